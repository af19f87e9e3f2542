//! One shape four ways: as it is, simplified, remeshed, and rebuilt from points sampled on it.

mod common;

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};
use bevy_freeform::*;
use common::Caption;

fn main() -> AppExit {
    common::app("mesh processing", "The sliders rebuild the meshes in the background")
        .add_plugins(common::stage(vec3(0.0, 2.6, 8.6), vec3(0.0, 1.3, 0.0)))
        .add_systems(Startup, spawn)
        .add_systems(EguiPrimaryContextPass, (sliders, update_captions))
        .add_observer(sample_original)
        .add_observer(draw_wireframe)
        .run()
}

/// Marks the shape that the point cloud is sampled from.
#[derive(Component)]
struct Original;

/// A ring with five spokes.
fn wheel() -> Result<ControlMesh> {
    let ring = ControlMesh::torus(0.62, 0.33, [10, 4]);
    // Made anew to leave its UVs behind, since their seams would be kept. The turn brings a face outward.
    let turn = |point: &Vec3| {
        let centre = point.with_y(0.0).normalize() * 0.62;
        centre + Quat::from_axis_angle(centre.normalize().cross(Vec3::Y), 45_f32.to_radians()) * (*point - centre)
    };
    let mut wheel = ControlMesh::new(ring.points().iter().map(turn), ring.faces());
    for length in [0.15, 0.3] {
        wheel.extrude(&[0, 2, 4, 6, 8], length)?;
    }
    Ok(wheel)
}

fn spawn(mut commands: Commands, mut materials: ResMut<Assets<StandardMaterial>>) -> Result {
    let shape = (wheel()?, Subdivision::catmull_clark(2));
    let mut exhibit = |name: &'static str, x: f32, color: Color| {
        let place = Transform::from_xyz(x, 1.3, 0.0).with_rotation(Quat::from_rotation_x(1.1));
        let caption = Caption::at(vec3(0.0, 0.0, 1.65), name);
        (Name::new(name), place, MeshMaterial3d(materials.add(common::matte(color))), children![caption])
    };
    commands.spawn((exhibit("Original", -4.2, common::IVORY), shape.clone(), Original));
    commands.spawn((exhibit("Simplified", -1.4, common::AMBER), shape.clone(), Simplify::Share(0.2)));
    commands.spawn((exhibit("Remeshed", 1.4, common::TEAL), shape, Remesh::new(0.11)));
    commands.spawn((exhibit("Reconstructed", 4.2, common::CORAL), Reconstruction::default(), Tessellation::Steps(28)));
    Ok(())
}

fn sample_original(
    rebuilt: On<MeshRebuilt>,
    original: Query<&Mesh3d, With<Original>>,
    reconstructed: Single<Entity, With<Reconstruction>>,
    meshes: Res<Assets<Mesh>>,
    mut commands: Commands,
) -> Result {
    if let Some(mesh) = original.get(rebuilt.entity).ok().and_then(|handle| meshes.get(handle)) {
        commands.entity(*reconstructed).insert(PointCloud::from_mesh(mesh, 5000, 1)?);
    }
    Ok(())
}

fn draw_wireframe(
    rebuilt: On<MeshRebuilt>,
    handles: Query<&Mesh3d>,
    meshes: Res<Assets<Mesh>>,
    mut wireframes: ResMut<Assets<GizmoAsset>>,
    mut commands: Commands,
) -> Result {
    let Some(mesh) = meshes.get(handles.get(rebuilt.entity)?) else { return Ok(()) };
    let mut wireframe = GizmoAsset::new();
    for triangle in mesh.triangles()? {
        wireframe.lineloop(triangle.vertices, common::SLATE);
    }
    let line_config = GizmoLineConfig { width: 1.0, ..default() };
    commands.entity(rebuilt.entity).insert(Gizmo {
        handle: wireframes.add(wireframe),
        line_config,
        depth_bias: -0.0005,
    });
    Ok(())
}

fn update_captions(
    shapes: Query<(&Name, &MeshStats, Has<MeshPending>)>,
    mut captions: Query<(&mut Caption, &ChildOf)>,
) {
    for (mut caption, child_of) in &mut captions {
        if let Ok((name, stats, is_pending)) = shapes.get(child_of.parent()) {
            caption.0 = format!("{name}: {} triangles{}", stats.triangles, if is_pending { "…" } else { "" });
        }
    }
}

fn sliders(mut contexts: EguiContexts, mut simplify: Single<&mut Simplify>, mut remesh: Single<&mut Remesh>) -> Result {
    let Simplify::Share(mut share) = **simplify else { return Ok(()) };
    let mut edge_length = remesh.edge_length;
    common::panel("Processing").show(contexts.ctx_mut()?, |ui| {
        ui.add(egui::Slider::new(&mut share, 0.02..=1.0).logarithmic(true).text("share kept"));
        ui.add(egui::Slider::new(&mut edge_length, 0.04..=0.4).logarithmic(true).text("edge length"));
    });
    simplify.set_if_neq(Simplify::Share(share));
    remesh.set_if_neq(Remesh::new(edge_length));
    Ok(())
}
