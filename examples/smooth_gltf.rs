//! Turns a low-polygon glTF model back into a cage, and subdivides it.
//!
//! To try a model of your own, put it in `assets` and name it on the command line.

mod common;

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};
use bevy_freeform::*;
use common::Caption;

fn main() -> AppExit {
    common::app("smoothing a glTF model", "Lower the crease angle to keep more edges sharp")
        .add_plugins(common::stage(vec3(0.0, 4.2, 7.0), vec3(0.0, 1.1, 0.0)))
        .insert_resource(Smoothing { level: 3, crease_degrees: 80.0, sharpness: 1.0 })
        .add_systems(Startup, spawn)
        .add_systems(Update, (recover_cages, smooth).chain())
        .add_systems(EguiPrimaryContextPass, sliders)
        .run()
}

#[derive(Resource, Clone, PartialEq)]
struct Smoothing {
    level: u32,
    crease_degrees: f32,
    sharpness: f32,
}

/// Marks the root of a model whose meshes are to be smoothed.
#[derive(Component)]
struct Smoothed;

/// A mesh's cage, before any creases.
#[derive(Component)]
struct Recovered(ControlMesh);

fn spawn(mut commands: Commands, assets: Res<AssetServer>) {
    let path = std::env::args().nth(1).unwrap_or("aeroplane.glb".into());
    let model = WorldAssetRoot(assets.load(GltfAssetLabel::Scene(0).from_asset(path)));
    let place = |x: f32| Transform::from_xyz(x, 1.2, 0.0).with_rotation(Quat::from_rotation_y(0.6));
    commands.spawn((model.clone(), place(-2.4)));
    commands.spawn((model, place(2.4), Smoothed));
    commands.spawn(Caption::at(vec3(-2.2, 0.0, 2.0), "As loaded"));
    commands.spawn(Caption::at(vec3(2.2, 0.0, 2.0), "Catmull-Clark"));
}

fn recover_cages(
    mut commands: Commands,
    parts: Query<(Entity, &Mesh3d), Added<Mesh3d>>,
    parents: Query<&ChildOf>,
    smoothed: Query<(), With<Smoothed>>,
    meshes: Res<Assets<Mesh>>,
) -> Result {
    for (entity, handle) in parts.iter().filter(|&(entity, _)| smoothed.contains(parents.root_ancestor(entity))) {
        if let Some(mesh) = meshes.get(handle) {
            commands.entity(entity).insert_if_new(Recovered(ControlMesh::from_mesh(mesh)?));
        }
    }
    Ok(())
}

/// The entity keeps its material and gets a mesh of its own; the loaded one is left as it is.
fn smooth(mut commands: Commands, smoothing: Res<Smoothing>, parts: Query<(Entity, Ref<Recovered>)>) -> Result {
    for (entity, recovered) in parts.iter().filter(|(_, recovered)| smoothing.is_changed() || recovered.is_added()) {
        let mut cage = recovered.0.clone();
        cage.crease_by_angle(smoothing.crease_degrees.to_radians(), smoothing.sharpness)?;
        commands.entity(entity).insert((cage, Subdivision::catmull_clark(smoothing.level)));
    }
    Ok(())
}

fn sliders(mut contexts: EguiContexts, mut smoothing: ResMut<Smoothing>) -> Result {
    let mut wanted = smoothing.clone();
    common::panel("Smoothing").show(contexts.ctx_mut()?, |ui| {
        ui.add(egui::Slider::new(&mut wanted.level, 0..=4).text("level"));
        ui.add(egui::Slider::new(&mut wanted.crease_degrees, 0.0..=180.0).suffix("°").text("crease angle"));
        ui.add(egui::Slider::new(&mut wanted.sharpness, 0.0..=10.0).text("sharpness"));
    });
    smoothing.set_if_neq(wanted);
    Ok(())
}
