//! The whole editor, on a tube, a teapot and a creased model, or on the file that is named:
//! `cargo run --example editor -- model.obj`.

mod common;

use std::f32::consts::FRAC_PI_2;

use bevy::{camera::primitives::Aabb, prelude::*};
use bevy_egui::input::egui_wants_any_keyboard_input;
use bevy_freeform::*;
use common::*;

const HELP: &str = "Click a shape, then drag its points  ·  Add: new shapes  ·  ?: all controls  ·  F: frame";

fn main() -> AppExit {
    let mut app = app("editor", HELP);
    app.add_plugins((FreeformEditorPlugin, stage(vec3(1.3, 4.6, 8.8), vec3(1.5, 0.9, 0.0))))
        .add_systems(Update, frame_selection.run_if(not(egui_wants_any_keyboard_input)))
        .add_systems(Last, fit_stand)
        .add_observer(paint_new_shape)
        .add_observer(reset_stand);
    let stand = app.world_mut().spawn((Transform::IDENTITY, Visibility::default())).id();
    let mut file = app.world_mut().resource_mut::<EditorFile>();
    (file.origin, file.guard_close) = (Some(stand), true);
    app.world_mut().resource_mut::<InspectorSettings>().shape_list = true;
    if let Some(path) = std::env::args_os().nth(1) {
        app.add_systems(Startup, move |mut commands: Commands| commands.queue(FileCommand::Open(path.clone().into())));
    } else {
        app.add_systems(Startup, spawn_scene);
    }
    app.run()
}

fn spawn_scene(mut commands: Commands, assets: Res<AssetServer>) -> Result {
    let paint = |color| MeshMaterial3d(assets.add(glazed(color)));
    let coil = |step: f32| Quat::from_rotation_y(1.25 * step) * vec3(-0.95 + 0.045 * step, 0.2 + 0.24 * step, 0.0);
    commands.spawn((
        Name::new("Tube"),
        Spline::catmull_rom((0..11_u8).map(f32::from).map(coil)),
        Sweep::tube(0.17),
        Transform::from_xyz(-2.9, 0.0, 0.0),
        paint(CORAL),
        Editable,
    ));
    commands.spawn((
        Name::new("Teapot"),
        ShapeFile(assets.load("teapot.bpt")),
        Transform::from_rotation(Quat::from_rotation_x(-FRAC_PI_2)).with_scale(Vec3::splat(0.56)),
        paint(IVORY),
        Editable,
    ));
    commands.spawn((
        Name::new("Hub"),
        hub()?,
        Subdivision::catmull_clark(3),
        Transform::from_xyz(2.9, 0.95, 1.0).with_rotation(Quat::from_rotation_y(0.45)),
        paint(TEAL),
        Editable,
    ));
    Ok(())
}

/// A cube with an arm on each face, and a crease around each arm's end.
fn hub() -> Result<ControlMesh, ShapeError> {
    let mut hub = ControlMesh::cube(0.7);
    for face in 0..6 {
        hub.extrude(&[face], 0.6)?;
    }
    let sides = |face: &[u32]| [0, 1, 2, 3].map(|side| [face[side], face[(side + 1) % 4]]);
    let rims: Vec<[u32; 2]> = hub.faces().take(6).flat_map(sides).collect();
    hub.set_creases(&rims, 3.0)?;
    Ok(hub)
}

fn paint_new_shape(added: On<ShapeAdded>, assets: Res<AssetServer>, mut count: Local<usize>, mut commands: Commands) {
    *count += 1;
    let color = [LEAF, VIOLET, SKY][*count % 3];
    commands.entity(added.entity).insert(MeshMaterial3d(assets.add(glazed(color))));
}

/// Marks the stand, which holds an opened file in its own units, until it is scaled to fill the stage.
#[derive(Component)]
struct Unfitted;

fn reset_stand(
    opened: On<FileOpened>,
    file: Res<EditorFile>,
    cages: Query<(Entity, &ControlMesh), Without<Subdivision>>,
    mut commands: Commands,
) {
    let has_extension = |wanted| opened.path.extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted));
    // An OBJ file with crease tags is meant to be subdivided. Like patch files, most have Z up.
    let mut is_z_up = has_extension("bpt");
    for (entity, cage) in cages.iter_many(&opened.entities) {
        if has_extension("obj") && cage.creases().len() > 0 {
            commands.entity(entity).insert(Subdivision::catmull_clark(2));
            is_z_up = true;
        }
    }
    let Some(stand) = file.origin.filter(|_| !opened.is_import) else { return };
    let upright = Quat::from_rotation_x(if is_z_up { -FRAC_PI_2 } else { 0.0 });
    commands.entity(stand).insert((Unfitted, Transform::from_rotation(upright)));
}

fn fit_stand(
    stand: Single<(Entity, &mut Transform), With<Unfitted>>,
    shapes: Query<(&Aabb, &GlobalTransform), With<Editable>>,
    pending: Query<(), With<MeshPending>>,
    mut commands: Commands,
) {
    let (stand, mut transform) = stand.into_inner();
    let Some((min, max)) = bounds(shapes.iter()).filter(|_| pending.is_empty()) else { return };
    let scale = 1.0 / ((max - min) / vec3(7.0, 3.0, 5.0)).max_element().max(f32::EPSILON);
    transform.scale = Vec3::splat(scale);
    transform.translation = 0.01 * Vec3::Y - scale * min.midpoint(max).with_y(min.y);
    commands.entity(stand).remove::<Unfitted>();
}

fn frame_selection(
    keys: Res<ButtonInput<KeyCode>>,
    selection: Res<EditorSelection>,
    shapes: Query<(Entity, (&Aabb, &GlobalTransform)), With<Editable>>,
    mut orbit: Single<&mut Orbit>,
) {
    if !keys.just_pressed(KeyCode::KeyF) || keys.any_pressed([KeyCode::AltLeft, KeyCode::AltRight]) {
        return;
    }
    let framed = shapes.iter().filter(|(entity, _)| selection.is_empty() || selection.contains(*entity));
    if let Some((min, max)) = bounds(framed.map(|(_, placed)| placed)) {
        orbit.focus = min.midpoint(max);
        orbit.distance = 2.2 * min.distance(max).max(0.01);
    }
}

/// The least and greatest corners of the box in the world around some meshes.
fn bounds<'a>(meshes: impl Iterator<Item = (&'a Aabb, &'a GlobalTransform)>) -> Option<(Vec3, Vec3)> {
    let boxes = meshes.map(|(aabb, transform)| {
        let centre = transform.transform_point(aabb.center.into());
        let reach = transform.affine().matrix3.abs() * Vec3::from(aabb.half_extents);
        (centre - reach, centre + reach)
    });
    boxes.reduce(|(min, max), (low, high)| (min.min(low), max.max(high)))
}
