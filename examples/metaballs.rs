//! Blobs that melt into each other, moved by a system and by the mouse.

mod common;

use bevy::prelude::*;
use bevy_freeform::*;
use common::*;

const BLOB_COUNT: u8 = 9;

fn main() {
    app("metaballs", "Drag a centre or a radius  ·  The blobs wait while one is selected: click empty space to go on")
        .add_plugins((FreeformEditorPlugin, stage(vec3(1.0, 3.6, 8.5), vec3(0.5, 1.7, 0.0))))
        .add_systems(Startup, spawn_blobs)
        .add_systems(Update, drift)
        .run();
}

fn spawn_blobs(mut commands: Commands, mut materials: ResMut<Assets<StandardMaterial>>) {
    let blob = |index: u8| {
        let around = Vec2::from_angle(f32::from(index) * 2.4) * (0.5 + 0.14 * f32::from(index));
        let home = vec3(around.x * 1.2, 1.9 + around.y * 0.6, 0.0);
        Blob::new(home + sway(index.into(), 0.0), 0.58 - 0.03 * f32::from(index))
    };
    let hollow = Blob::new(vec3(0.0, 2.0, 0.7), 0.35).with_strength(-2.5);
    let surface = ImplicitSurface::from_blobs((0..BLOB_COUNT).map(blob).chain([hollow]));
    let material = materials.add(StandardMaterial { perceptual_roughness: 0.22, ..glazed(CORAL) });
    let entity = commands.spawn((Name::new("Metaballs"), surface, MeshMaterial3d(material), Editable)).id();
    commands.insert_resource(EditorSelection::shape(entity));
}

/// How far a blob is from its home at this time.
fn sway(index: usize, seconds: f32) -> Vec3 {
    let phase = index as f32;
    let angles = vec3(0.7, 0.9, 0.5) * seconds * (1.0 + 0.08 * phase) + vec3(1.3, 2.1, 3.7) * phase;
    angles.map(f32::sin) * vec3(0.6, 0.45, 0.6)
}

fn drift(
    mut surfaces: Query<(Entity, &mut ImplicitSurface)>,
    selection: Res<EditorSelection>,
    time: Res<Time>,
    mut seconds: Local<f32>,
) {
    if surfaces.iter().any(|(entity, _)| !selection.points(entity).is_empty()) {
        return;
    }
    let before = *seconds;
    *seconds += time.delta_secs();
    for (_, mut surface) in &mut surfaces {
        for (index, blob) in surface.blobs_mut().enumerate() {
            // By steps, so that a blob stays near wherever it was dragged to.
            blob.center += sway(index, *seconds) - sway(index, before);
        }
    }
}
