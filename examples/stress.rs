//! Animates one dense surface or many small ones, and shows what that costs through Bevy's diagnostics.
//!
//! Run it with `--release` for figures that mean something.

mod common;

use bevy::{
    diagnostic::{DiagnosticPath, DiagnosticsStore, FrameTimeDiagnosticsPlugin},
    prelude::*,
};
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};
use bevy_freeform::*;
use common::*;

fn main() {
    app("stress", "Raise the level or the count, and watch the rebuild time")
        .add_plugins((FreeformDiagnosticsPlugin, FrameTimeDiagnosticsPlugin::default()))
        .add_plugins(stage(vec3(-0.8, 6.5, 8.5), vec3(-0.8, 0.4, 0.0)))
        .insert_resource(Load { side: 1, level: 2, moves_all: true })
        .add_systems(Update, (respawn.run_if(resource_changed::<Load>), ripple).chain())
        .add_systems(EguiPrimaryContextPass, show_panel)
        .run();
}

#[derive(Resource, Clone, Copy, PartialEq)]
struct Load {
    /// There are this many shapes along each side of a square.
    side: u32,
    level: u32,
    moves_all: bool,
}

/// The cage as it is at rest.
#[derive(Component)]
struct Rest(Vec<Vec3>);

fn respawn(mut commands: Commands, load: Res<Load>, old: Query<Entity, With<Rest>>, assets: Res<AssetServer>) {
    for entity in &old {
        commands.entity(entity).despawn();
    }
    // The shapes share about the same number of faces between them.
    let steps = [(64 / load.side).max(4), (32 / load.side).max(3)];
    let cage = ControlMesh::torus(2.3, 0.85, steps);
    let paints = [TEAL, CORAL, AMBER, SKY, VIOLET].map(|color| assets.add(glazed(color)));
    let side = load.side as f32;
    for index in 0..load.side * load.side {
        let place = (uvec2(index % load.side, index / load.side).as_vec2() + 0.5) / side * 7.0 - 3.5;
        commands.spawn((
            Rest(cage.points().to_vec()),
            cage.clone(),
            Subdivision::catmull_clark(load.level),
            MeshMaterial3d(paints[index as usize % paints.len()].clone()),
            Transform::from_xyz(place.x, 1.2 / side, place.y).with_scale(Vec3::splat(1.0 / side)),
        ));
    }
}

fn ripple(mut shapes: Query<(&mut ControlMesh, &Rest)>, load: Res<Load>, time: Res<Time>) {
    let phase = 2.0 * time.elapsed_secs();
    for (mut cage, rest) in &mut shapes {
        let (count, height) = if load.moves_all { (usize::MAX, 0.16) } else { (1, 1.5) };
        for (point, rest) in cage.points_mut().iter_mut().zip(&rest.0).take(count) {
            point.y = rest.y + height * ops::sin(4.0 * rest.x + phase) * ops::cos(4.0 * rest.z);
        }
    }
}

fn show_panel(
    mut contexts: EguiContexts,
    mut load: ResMut<Load>,
    mut settings: ResMut<FreeformSettings>,
    diagnostics: Res<DiagnosticsStore>,
) -> Result {
    let read =
        |path: DiagnosticPath| diagnostics.get(&path).and_then(|diagnostic| diagnostic.smoothed()).unwrap_or_default();
    let mut wanted = *load;
    panel("Stress").show(contexts.ctx_mut()?, |ui| {
        ui.add(egui::Slider::new(&mut wanted.level, 1..=5).text("Level"));
        ui.add(egui::Slider::new(&mut wanted.side, 1..=32).text("Shapes a side"));
        ui.checkbox(&mut wanted.moves_all, "Move every point");
        ui.checkbox(&mut settings.partial_upload, "Upload only what moved");
        ui.separator();
        ui.label(format!("Triangles: {:.0}", read(FreeformDiagnosticsPlugin::TRIANGLES)));
        ui.label(format!("Meshes rebuilt: {:.0}", read(FreeformDiagnosticsPlugin::REBUILT_MESHES)));
        ui.label(format!("Rebuild time: {:.2} ms", read(FreeformDiagnosticsPlugin::REBUILD_TIME)));
        ui.label(format!("Partial uploads: {:.0} kB", read(FreeformDiagnosticsPlugin::PARTIAL_UPLOAD_BYTES) / 1000.0));
        ui.label(format!("Frame time: {:.1} ms", read(FrameTimeDiagnosticsPlugin::FRAME_TIME)));
    });
    load.set_if_neq(wanted);
    Ok(())
}
