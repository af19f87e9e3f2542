//! A camera flight round a courtyard: pace, easing, repeats, facing and events.

mod common;

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};
use bevy_freeform::*;
use common::*;

const EYE: Vec3 = vec3(-2.0, 12.0, 21.0);
const FOCUS: Vec3 = vec3(-2.0, 1.5, 0.0);
const MARKERS: [(f32, &str); 3] = [(0.2, "first bend"), (0.5, "half way"), (0.8, "home straight")];

fn main() {
    app("camera_path", "Tick \"Ride along\" to see what the flying camera sees")
        .add_plugins(stage(EYE, FOCUS))
        .insert_resource(LastEvent("none yet".into()))
        .add_systems(Startup, spawn_scene)
        .add_systems(EguiPrimaryContextPass, show_controls)
        .run();
}

#[derive(Component)]
struct Flyer;

#[derive(Component)]
struct Vase;

#[derive(Resource)]
struct LastEvent(String);

fn spawn_scene(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let mut paint = |color| MeshMaterial3d(materials.add(glazed(color)));
    let outline =
        [(0.0, 0.0), (0.9, 0.1), (0.5, 0.5), (1.4, 2.0), (0.5, 3.4), (0.9, 4.0)].map(|(x, y)| vec3(x, y, 0.0));
    let middle = children![(Vase, Transform::from_xyz(0.0, 2.0, 0.0))];
    commands.spawn((Spline::catmull_rom(outline), Lathe::default(), paint(TEAL), middle));

    let column = (Mesh3d(meshes.add(Cylinder::new(0.25, 2.4))), paint(IVORY), Visibility::Hidden);
    let column = commands.spawn(column).id();
    let flat = Transform::default().looking_to(Dir3::NEG_Y, Dir3::NEG_Z);
    let ring = commands.spawn((Spline::circle(4.0), flat, Visibility::Hidden)).id();
    commands.spawn(Scatter::new(ring, column).with_facing(PathFacing::Upright).with_offset(Vec3::Y * 1.2));

    let points =
        [(-8.0, 1.5, 4.0), (0.0, 1.2, 7.0), (7.0, 3.0, 3.0), (5.0, 6.0, -6.0), (-2.0, 4.5, -4.0), (-8.0, 3.0, -3.0)];
    let flight = Spline::catmull_rom(points.map(Vec3::from)).closed();
    let flight = commands.spawn((flight, Sweep::tube(0.04), paint(AMBER))).id();
    for (share, name) in MARKERS {
        let post = FollowPath::new(flight).with_speed(0.0).with_progress(share.into());
        commands.spawn((
            post,
            Mesh3d(meshes.add(Sphere::new(0.13))),
            paint(AMBER),
            children![Caption::at(Vec3::Y * 0.6, name)],
        ));
    }

    let fly =
        FollowPath::new(flight).with_speed(4.0).with_facing(PathFacing::LookAhead(4.0)).with_offset(Vec3::Y * 0.4);
    let lens = Transform::from_xyz(0.0, 0.0, -0.5).looking_to(Dir3::NEG_Y, Dir3::Z);
    commands
        .spawn((
            Flyer,
            fly.with_markers(MARKERS.map(|(share, _)| share)).with_turns_around(true),
            Mesh3d(meshes.add(Cuboid::new(0.45, 0.55, 0.8))),
            paint(CORAL),
            children![(Mesh3d(meshes.add(Cone::new(0.3, 0.6))), paint(SLATE), lens)],
        ))
        .observe(|reached: On<PathMarkerReached>, mut last: ResMut<LastEvent>| {
            last.0 = MARKERS[reached.marker].1.into()
        })
        .observe(|reached: On<PathEndReached>, mut last: ResMut<LastEvent>| {
            last.0 = if reached.is_start { "the start" } else { "the end" }.into();
        });
}

fn show_controls(
    mut commands: Commands,
    mut contexts: EguiContexts,
    flyer: Single<(Entity, &mut FollowPath, &mut Visibility), With<Flyer>>,
    camera: Single<(Entity, Has<ChildOf>), With<Camera>>,
    vase: Single<Entity, With<Vase>>,
    last_event: Res<LastEvent>,
) -> Result {
    let ((flyer, mut follow, mut visibility), (camera, mut is_riding)) = (flyer.into_inner(), *camera);
    panel("FollowPath").show(contexts.ctx_mut()?, |ui| {
        // A camera can have a `FollowPath` of its own; this one borrows the flyer's.
        if ui.checkbox(&mut is_riding, "Ride along").changed() {
            let mut camera = commands.entity(camera);
            if is_riding {
                camera.remove::<Orbit>().insert((ChildOf(flyer), Transform::IDENTITY, Visibility::Visible));
            } else {
                camera.remove::<ChildOf>().insert(Orbit::new(EYE, FOCUS));
            }
            *visibility = if is_riding { Visibility::Hidden } else { Visibility::Inherited };
        }
        ui.checkbox(&mut follow.is_paused, "Paused");
        ui.add(
            egui::Slider::new(&mut follow.progress, 0.0..=1.0).clamping(egui::SliderClamping::Edits).text("progress"),
        );
        if let PathPace::Speed(speed) = &mut follow.pace {
            ui.add(egui::Slider::new(speed, -12.0..=12.0).text("speed"));
        }
        let facings = [
            (PathFacing::Forward, "forward"),
            (PathFacing::LookAhead(4.0), "ahead"),
            (PathFacing::Target(*vase), "the vase"),
        ];
        choose(ui, "Face", &mut follow.facing, facings);
        let repeats = [(PathRepeat::Once, "once"), (PathRepeat::Loop, "loop"), (PathRepeat::PingPong, "ping-pong")];
        choose(ui, "Repeat", &mut follow.repeat, repeats);
        let easings =
            [(EaseFunction::Linear, "none"), (EaseFunction::SmoothStep, "smooth"), (EaseFunction::BounceOut, "bounce")];
        choose(ui, "Easing", &mut follow.easing, easings);
        ui.label(format!("Last event: {}", last_event.0));
    });
    Ok(())
}

fn choose<T: PartialEq>(ui: &mut egui::Ui, label: &str, value: &mut T, options: [(T, &str); 3]) {
    ui.horizontal(|ui| {
        ui.label(label);
        for (option, name) in options {
            ui.selectable_value(value, option, name);
        }
    });
}
