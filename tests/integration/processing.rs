//! `Simplify` and `Remesh` on shapes and on plain meshes.

use std::time::Duration;

use bevy::prelude::*;
use bevy_freeform::*;

use crate::support::*;

fn ring() -> ControlMesh {
    ControlMesh::torus(1.0, 0.4, [20, 10])
}

#[test]
fn the_mesh_follows_the_settings_and_the_shape() {
    let mut app = app();
    let entity = spawn(&mut app, (ring(), Simplify::Share(0.5)));
    assert_eq!(stats(&app, entity).triangles, 200);
    edit(&mut app, entity, |simplify: &mut Simplify| *simplify = Simplify::Share(0.25));
    assert_eq!(stats(&app, entity).triangles, 100);
    edit(&mut app, entity, |cage: &mut ControlMesh| cage.points_mut()[0].y = 2.0);
    assert!(positions(mesh(&app, entity)).iter().any(|position| position.y > 1.9));
    assert_eq!(open_edges(mesh(&app, entity)), 0);
    assert_well_formed(mesh(&app, entity));

    app.world_mut().entity_mut(entity).remove::<Simplify>();
    app.update();
    assert_eq!(stats(&app, entity).triangles, 400);
}

#[test]
fn simplifying_comes_after_remeshing() {
    let even = fresh_mesh((ControlMesh::cube(1.0), Remesh::new(0.25)));
    let both = fresh_mesh((ControlMesh::cube(1.0), Remesh::new(0.25), Simplify::Share(0.5)));
    assert!(triangles(&even).len() > 150 && triangles(&both).len().abs_diff(triangles(&even).len() / 2) <= 1);
}

#[test]
fn a_plain_mesh_is_processed_without_being_touched() {
    let mut app = app();
    let sphere = Sphere::new(1.0).mesh().uv(24, 12);
    let source = app.world_mut().add_asset(sphere.clone());
    let entity = spawn(&mut app, (SourceMesh(source.clone()), Remesh::new(0.3)));
    assert_eq!(open_edges(mesh(&app, entity)), 0);
    assert!((volume(mesh(&app, entity)) / volume(&sphere) - 1.0).abs() < 0.06);
    assert_eq!(positions(app.world().resource::<Assets<Mesh>>().get(&source).unwrap()), positions(&sphere));
}

#[test]
fn too_short_an_edge_is_refused_and_the_last_mesh_stays() {
    let mut app = app();
    let entity = spawn(&mut app, (ControlMesh::cube(1.0), Remesh::new(0.5)));
    let before = positions(mesh(&app, entity));
    edit(&mut app, entity, |remesh: &mut Remesh| remesh.edge_length = 1e-5);
    assert!(error(&app, entity).unwrap().contains("triangles, but the limit is 32000000"));
    assert_eq!(positions(mesh(&app, entity)), before);
}

#[test]
fn a_background_build_gives_the_same_mesh() {
    let mut app = app();
    settings(&mut app).background_above = Some(Duration::from_millis(1));
    let entity = spawn(&mut app, (ring(), Remesh::new(0.3)));
    update_until(&mut app, |world| world.get::<Mesh3d>(entity).is_some());
    assert_eq!(positions(mesh(&app, entity)), positions(&fresh_mesh((ring(), Remesh::new(0.3)))));
}

#[test]
fn a_line_is_left_as_it_is() {
    let line = Spline::polyline([Vec3::ZERO, Vec3::X, Vec3::Y]);
    assert_eq!(
        positions(&fresh_mesh((line.clone(), Simplify::default(), Remesh::default()))),
        positions(&fresh_mesh(line))
    );
}
