//! The Utah teapot meshed twice to about the same accuracy, and rays against its exact surface.

mod common;

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};
use bevy_freeform::*;
use common::*;

const HELP: &str = "Point at a teapot to cast a ray at its exact surface  ·  W: wireframe";

#[derive(Resource, Clone, Copy, PartialEq)]
struct Controls {
    tolerance: f32,
    wireframe: bool,
}

#[derive(Component)]
struct Teapot {
    is_adaptive: bool,
    caption: Entity,
}

/// Kept between frames, since it builds a tree of boxes for the first ray.
#[derive(Component)]
struct Exact(SplineSurface);

/// Where the cursor's ray meets a teapot, in the teapot's own space.
#[derive(Resource, Default)]
struct Hit(Option<PatchPoint>);

fn main() {
    app("teapot", HELP)
        .add_plugins(stage(vec3(0.0, 6.0, 12.0), vec3(0.0, 1.7, 0.0)))
        .insert_resource(Controls { tolerance: 0.015, wireframe: true })
        .init_resource::<Hit>()
        .add_systems(Startup, spawn)
        .add_systems(Update, (apply_controls, describe, cast_ray))
        .add_systems(EguiPrimaryContextPass, show_panel)
        .run();
}

fn spawn(mut commands: Commands, assets: Res<AssetServer>, mut materials: ResMut<Assets<StandardMaterial>>) {
    for (x, color, is_adaptive) in [(-3.6, AMBER, false), (3.3, TEAL, true)] {
        let caption = commands.spawn(Caption::at(vec3(x, 0.0, 2.8), "")).id();
        commands.spawn((
            Teapot { is_adaptive, caption },
            ShapeFile(assets.load("teapot.bpt")),
            Tessellation::default(),
            // The file has Z up.
            Transform::from_xyz(x, 0.0, 0.0).looking_to(Dir3::NEG_Y, Dir3::NEG_Z),
            MeshMaterial3d(materials.add(glazed(color))),
        ));
    }
}

fn show_panel(
    mut contexts: EguiContexts,
    mut controls: ResMut<Controls>,
    hit: Res<Hit>,
    keys: Res<ButtonInput<KeyCode>>,
) -> Result {
    let mut wanted = *controls;
    wanted.wireframe ^= keys.just_pressed(KeyCode::KeyW);
    panel("Teapot").show(contexts.ctx_mut()?, |ui| {
        ui.add(egui::Slider::new(&mut wanted.tolerance, 0.002..=0.2).logarithmic(true).text("Tolerance"));
        ui.checkbox(&mut wanted.wireframe, "Wireframe");
        ui.label(match hit.0 {
            Some(hit) => format!("Patch {} at {:.3}, {:.3} away", hit.patch, hit.uv, hit.distance),
            None => "The ray misses".into(),
        });
    });
    controls.set_if_neq(wanted);
    Ok(())
}

fn apply_controls(controls: Res<Controls>, mut teapots: Query<(&Teapot, &mut Tessellation)>) {
    // The error of even steps falls with their square, and on this model it is about 1.6 at one step.
    let even = Tessellation::Steps((1.6 / controls.tolerance).sqrt().round() as u32);
    for (teapot, mut tessellation) in &mut teapots {
        tessellation.set_if_neq(if teapot.is_adaptive { Tessellation::Tolerance(controls.tolerance) } else { even });
    }
}

/// Keeps each teapot's caption, wireframe and exact surface up with its mesh.
fn describe(
    controls: Res<Controls>,
    teapots: Query<(Entity, &Teapot, &PatchSurface, &Mesh3d, Ref<MeshStats>)>,
    meshes: Res<Assets<Mesh>>,
    mut wireframes: ResMut<Assets<GizmoAsset>>,
    mut commands: Commands,
) -> Result {
    for (entity, teapot, shape, mesh, stats) in &teapots {
        let Some(mesh) = meshes.get(mesh).filter(|_| stats.is_changed() || controls.is_changed()) else { continue };
        let method = if teapot.is_adaptive { "Adaptive" } else { "Even steps" };
        commands.entity(teapot.caption).insert(Caption(format!("{method}: {} triangles", stats.triangles)));
        commands.entity(entity).insert(Exact(shape.surface()?)).remove::<Gizmo>();
        if controls.wireframe {
            let mut lines = GizmoAsset::new();
            mesh.triangles()?.for_each(|triangle| lines.lineloop(triangle.vertices, SLATE));
            let line_config = GizmoLineConfig { width: 1.0, ..default() };
            commands.entity(entity).insert(Gizmo { handle: wireframes.add(lines), line_config, depth_bias: -0.0005 });
        }
    }
    Ok(())
}

fn cast_ray(
    window: Single<&Window>,
    camera: Single<(&Camera, &GlobalTransform)>,
    teapots: Query<(&Exact, &GlobalTransform)>,
    mut latest: ResMut<Hit>,
    mut gizmos: Gizmos,
) {
    let (camera, eye) = *camera;
    let ray = window.cursor_position().and_then(|cursor| camera.viewport_to_world(eye, cursor).ok());
    let hits = teapots.iter().filter_map(|(Exact(surface), place)| {
        let origin = place.affine().inverse().transform_point3(ray?.origin);
        Some((surface.ray_hit(Ray3d::new(origin, place.rotation().inverse() * ray?.direction))?, place))
    });
    let nearest = hits.min_by(|a, b| a.0.distance.total_cmp(&b.0.distance));
    latest.0 = nearest.map(|(hit, _)| hit);
    if let Some((hit, place)) = nearest {
        let (position, normal) = (place.transform_point(hit.position), place.rotation() * *hit.normal);
        let lying = Isometry3d::new(position + normal * 0.02, Quat::from_rotation_arc(Vec3::Z, normal));
        gizmos.arrow(position, position + normal, Color::WHITE);
        for radius in [0.05, 0.1, 0.15] {
            gizmos.circle(lying, radius, Color::WHITE);
        }
    }
}
