//! One cage under each subdivision scheme, with sliders for the level and a crease.

mod common;

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};
use bevy_freeform::*;
use common::Caption;

const SCHEMES: [(SubdivisionScheme, &str); 5] = [
    (SubdivisionScheme::Linear, "Linear"),
    (SubdivisionScheme::CatmullClark, "Catmull-Clark"),
    (SubdivisionScheme::Loop, "Loop"),
    (SubdivisionScheme::DooSabin, "Doo-Sabin"),
    (SubdivisionScheme::DooSabinCosine, "Doo-Sabin, cosine"),
];

/// The height and half-width of each square of the cage, from the foot up and then down the inside.
const PROFILE: [(f32, f32); 7] =
    [(0.0, 0.55), (0.2, 0.55), (0.45, 0.12), (1.0, 0.2), (1.25, 0.7), (2.1, 0.65), (1.4, 0.35)];
/// The squares that are creased: the foot and the lip.
const CREASED: [u32; 2] = [0, 5];

#[derive(Resource, Clone, Copy, PartialEq)]
struct Controls {
    subdivision: Subdivision,
    sharpness: f32,
    show_cages: bool,
}

fn main() {
    common::app(
        "subdivision",
        "A crease stays sharp for as many levels as its sharpness. Doo-Sabin keeps any from 1 up.",
    )
    .add_plugins(common::stage(vec3(0.0, 4.6, 8.8), vec3(0.0, 1.3, 0.0)))
    .insert_resource(Controls { subdivision: Subdivision::catmull_clark(4), sharpness: 2.0, show_cages: true })
    .add_systems(Startup, spawn_goblets)
    .add_systems(Update, (apply_controls.run_if(resource_changed::<Controls>), draw_cages))
    .add_systems(EguiPrimaryContextPass, show_controls)
    .run();
}

fn goblet(sharpness: f32) -> ControlMesh {
    let square = |(y, half): (f32, f32)| {
        [(1.0, 1.0), (1.0, -1.0), (-1.0, -1.0), (-1.0, 1.0)].map(|(x, z)| vec3(x * half, y, z * half))
    };
    let edges = |square: u32| (0..4).map(move |side| [4 * square + side, 4 * square + (side + 1) % 4]);
    let last = PROFILE.len() as u32 - 1;
    let walls = (0..last).flat_map(edges).map(|[a, b]| [a, b, b + 4, a + 4]);
    let lids = [[3, 2, 1, 0], [0, 1, 2, 3].map(|corner| 4 * last + corner)];
    ControlMesh::new(PROFILE.into_iter().flat_map(square), walls.chain(lids))
        .with_creases(CREASED.into_iter().flat_map(edges).map(|edge| (edge, sharpness)))
}

fn spawn_goblets(mut commands: Commands, controls: Res<Controls>, mut materials: ResMut<Assets<StandardMaterial>>) {
    for (index, ((scheme, name), color)) in SCHEMES.into_iter().zip(common::PALETTE).enumerate() {
        let place = Vec3::X * 2.1 * (index as f32 - 2.0);
        commands.spawn((
            goblet(controls.sharpness),
            Subdivision::new(scheme, controls.subdivision.level),
            MeshMaterial3d(materials.add(common::glazed(color))),
            Transform::from_translation(place + Vec3::Y * 0.01).with_rotation(Quat::from_rotation_y(0.45)),
        ));
        commands.spawn(Caption::at(place + Vec3::Z * 1.3, name));
    }
}

fn apply_controls(controls: Res<Controls>, mut goblets: Query<(&mut ControlMesh, &mut Subdivision)>) {
    for (mut cage, mut subdivision) in &mut goblets {
        cage.set_if_neq(goblet(controls.sharpness));
        subdivision.level = controls.subdivision.level;
        subdivision.limit = controls.subdivision.limit;
    }
}

fn draw_cages(mut gizmos: Gizmos, controls: Res<Controls>, goblets: Query<(&ControlMesh, &GlobalTransform)>) {
    if !controls.show_cages {
        return;
    }
    for (cage, transform) in &goblets {
        for face in cage.faces() {
            let corners = face.iter().map(|&point| transform.transform_point(cage.points()[point as usize]));
            gizmos.lineloop(corners, common::IVORY.with_alpha(0.25));
        }
    }
}

fn show_controls(mut contexts: EguiContexts, mut controls: ResMut<Controls>, meshes: Query<&MeshStats>) -> Result {
    let mut edited = *controls;
    common::panel("Subdivision").show(contexts.ctx_mut()?, |ui| {
        ui.add(egui::Slider::new(&mut edited.subdivision.level, 0..=6).text("level"));
        ui.add(egui::Slider::new(&mut edited.sharpness, 0.0..=6.0).text("sharpness"));
        ui.checkbox(&mut edited.subdivision.limit, "Move points to the limit surface");
        ui.checkbox(&mut edited.show_cages, "Show the cages");
        ui.label(format!("{} triangles", meshes.iter().map(|stats| stats.triangles).sum::<usize>()));
    });
    controls.set_if_neq(edited);
    Ok(())
}
