use bevy::{camera::visibility::RenderLayers, prelude::*};
use bevy_freeform::*;

use super::{recording_app, take_rebuilds};
use crate::support::*;

fn spawn_camera(app: &mut App, distance: f32) -> Entity {
    let camera = camera(uvec2(800, 600), 1.0, PerspectiveProjection::default());
    spawn(app, (camera, Transform::from_xyz(0.0, 0.0, distance)))
}

fn move_to(app: &mut App, camera: Entity, distance: f32) {
    edit(app, camera, |transform: &mut Transform| transform.translation.z = distance);
}

#[test]
fn a_scaled_sphere_stays_within_the_pixels_at_any_distance() {
    let mut app = app();
    let camera = spawn_camera(&mut app, 10.0);
    let sphere = spawn(
        &mut app,
        (PatchSurface::sphere(1.0), Tessellation::Pixels(1.0), Transform::from_scale(Vec3::splat(3.0))),
    );
    for distance in [400.0, 150.0, 40.0, 12.0, 90.0] {
        move_to(&mut app, camera, distance);
        let depth = |[a, b, c]: [Vec3; 3]| 1.0 - ((a + b + c) / 3.0).length();
        let error = 3.0 * triangles(mesh(&app, sphere)).into_iter().map(depth).fold(0.0, f32::max);
        let pixel = 2.0 * (distance - 3.0) * (PerspectiveProjection::default().fov / 2.0).tan() / 600.0;
        assert!((0.05..=1.0).contains(&(error / pixel)), "{} pixels at {distance}", error / pixel);
    }
}

#[test]
fn sweeps_patches_and_subdivision_coarsen_with_distance() {
    let mut app = app();
    let camera = spawn_camera(&mut app, 6.0);
    let shapes = [
        spawn(&mut app, (Spline::default(), Sweep::tube(0.3), Tessellation::Pixels(1.0))),
        spawn(&mut app, (PatchSurface::torus(1.0, 0.3), Tessellation::Pixels(1.0))),
        spawn(&mut app, (ControlMesh::cube(2.0), Subdivision::catmull_clark(5), Tessellation::Pixels(1.0))),
    ];
    app.update();
    let near = shapes.map(|shape| stats(&app, shape).triangles);
    move_to(&mut app, camera, 120.0);
    for (shape, near) in shapes.into_iter().zip(near) {
        assert!(4 * stats(&app, shape).triangles <= near);
    }
}

#[test]
fn a_moving_camera_seldom_causes_a_rebuild() {
    let mut app = recording_app();
    let camera = spawn_camera(&mut app, 20.0);
    spawn(&mut app, (PatchSurface::sphere(1.0), Tessellation::Pixels(1.0)));
    app.update();
    take_rebuilds(&mut app);
    for frame in 0..100 {
        move_to(&mut app, camera, 20.0 + 6.0 * (frame as f32).sin());
    }
    assert_eq!(take_rebuilds(&mut app).len(), 0);
    for frame in 0..140 {
        move_to(&mut app, camera, 20.0 + 2.0 * frame as f32);
    }
    assert_eq!(take_rebuilds(&mut app).len(), 3);
}

#[test]
fn only_active_cameras_that_see_the_layer_count() {
    let mut app = app();
    spawn_camera(&mut app, 200.0);
    let sphere = spawn(&mut app, (PatchSurface::sphere(1.0), Tessellation::Pixels(1.0)));
    app.update();
    let far = stats(&app, sphere).triangles;
    let near = spawn_camera(&mut app, 5.0);
    assert!(stats(&app, sphere).triangles > 8 * far);

    edit(&mut app, near, |camera: &mut Camera| camera.is_active = false);
    assert!(stats(&app, sphere).triangles < 2 * far);
    app.world_mut().entity_mut(near).insert(RenderLayers::layer(3));
    edit(&mut app, near, |camera: &mut Camera| camera.is_active = true);
    assert!(stats(&app, sphere).triangles < 2 * far);
}

#[test]
fn an_orthographic_camera_goes_by_its_zoom() {
    let triangles_at = |scale| {
        let mut app = app();
        let projection = OrthographicProjection { scale, ..OrthographicProjection::default_3d() };
        spawn(&mut app, (camera(uvec2(800, 600), 1.0, projection), Transform::from_xyz(0.0, 0.0, 2.0)));
        let sphere = spawn(&mut app, (PatchSurface::sphere(1.0), Tessellation::Pixels(1.0)));
        app.update();
        stats(&app, sphere).triangles
    };
    assert!(triangles_at(0.01) > 8 * triangles_at(0.2));
}
