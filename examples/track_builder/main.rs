//! A small racing game whose track you reshape while you play.
//!
//! Drive round and collect the rings. Press Tab, drag the track or the hills, save, and drive on:
//! rails, pillars, trees, rings and the car all follow the spline.

#[path = "../common/mod.rs"]
mod common;

mod car;
mod course;
mod race;

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiInput, EguiPrimaryContextPass, egui, input::egui_wants_any_keyboard_input};
use bevy_freeform::*;
use car::Car;
use common::Orbit;
use course::Track;
use race::Race;

const HELP: &str = "W, S: faster, slower  ·  A, D: steer  ·  Tab: reshape the track, or drive on";
const SAVED_TRACK: &str = "track.freeform.ron";
const HAZE: Color = Color::srgb(0.60, 0.76, 0.93);

fn main() {
    common::app("track builder", HELP)
        .add_plugins((FreeformEditorPlugin, common::lights(360.0)))
        .insert_resource(editor_settings())
        .insert_resource(ClearColor(HAZE))
        .init_resource::<Race>()
        .add_systems(Startup, (course::spawn, car::spawn, spawn_camera, open_saved_track).chain())
        .add_systems(
            Update,
            (
                switch_mode.run_if(not(egui_wants_any_keyboard_input)),
                course::measure,
                (car::drive, race::run_clock, race::collect_rings).run_if(is_driving),
            )
                .chain(),
        )
        .add_systems(
            PostUpdate,
            chase.run_if(is_driving).after(FreeformSystems::Paths).before(TransformSystems::Propagate),
        )
        .add_systems(
            EguiPrimaryContextPass,
            (race::show_dashboard.run_if(is_driving), show_save_button.run_if(not(is_driving))),
        )
        .add_observer(race::finish_lap)
        .run();
}

/// The game starts in play. Level drags keep a bend from being pulled under the ground.
fn editor_settings() -> EditorSettings {
    let mut settings = EditorSettings::disabled();
    settings.level_drag = true;
    settings
}

fn is_driving(editor: Res<EditorSettings>) -> bool {
    !editor.enabled
}

fn spawn_camera(mut commands: Commands) {
    let fog = DistanceFog { color: HAZE, falloff: FogFalloff::Linear { start: 120.0, end: 620.0 }, ..default() };
    commands.spawn((Camera3d::default(), Projection::from(PerspectiveProjection { fov: 1.0, ..default() }), fog));
}

/// Shapes in the file replace those of the same name, so all that follows the track stays linked to it.
fn open_saved_track(mut commands: Commands, mut file: ResMut<EditorFile>) {
    file.guard_close = true;
    if std::path::Path::new(SAVED_TRACK).exists() {
        commands.queue(FileCommand::Open(SAVED_TRACK.into()));
    }
}

fn switch_mode(
    mut commands: Commands,
    keys: Res<ButtonInput<KeyCode>>,
    mut editor: ResMut<EditorSettings>,
    mut car: Single<&mut FollowPath, With<Car>>,
    camera: Single<Entity, With<Camera>>,
    track: Single<Entity, With<Track>>,
    mut egui_input: Single<&mut EguiInput>,
) {
    if !keys.just_pressed(KeyCode::Tab) {
        return;
    }
    // egui would take Tab to focus a button, and then keep the keyboard.
    egui_input.events.retain(|event| !matches!(event, egui::Event::Key { key: egui::Key::Tab, .. }));
    editor.enabled = !editor.enabled;
    car.is_paused = editor.enabled;
    if editor.enabled {
        commands.entity(*camera).insert(Orbit::new(vec3(18.0, 105.0, 115.0), vec3(18.0, 0.0, 12.0)));
        commands.queue(EditorCommand::Select(EditorSelection::shape(*track)));
    } else {
        commands.entity(*camera).remove::<Orbit>();
    }
}

/// Swings in behind the car, from wherever the camera was.
fn chase(
    mut camera: Single<&mut Transform, With<Camera>>,
    car: Single<&Transform, (With<Car>, Without<Camera>)>,
    time: Res<Time>,
) {
    let eye = car.transform_point(vec3(0.0, 3.6, 6.0));
    let wanted = Transform::from_translation(eye)
        .looking_at(car.transform_point(vec3(0.0, 1.0, -7.0)), car.up().midpoint(Vec3::Y));
    camera.translation.smooth_nudge(&wanted.translation, 8.0, time.delta_secs());
    camera.rotation.smooth_nudge(&wanted.rotation, 8.0, time.delta_secs());
}

fn show_save_button(
    mut commands: Commands,
    mut contexts: EguiContexts,
    history: Res<EditHistory>,
    file: Res<EditorFile>,
) -> Result {
    let window = egui::Window::new("save").title_bar(false).resizable(false);
    window.anchor(egui::Align2::CENTER_BOTTOM, [60.0, -10.0]).show(contexts.ctx_mut()?, |ui| {
        let button = egui::Button::new(egui::RichText::new("Save the track").size(18.0));
        if ui.add_enabled(history.is_modified(), button).clicked() {
            commands.queue(if file.path().is_some() {
                FileCommand::Save
            } else {
                FileCommand::SaveAs(SAVED_TRACK.into())
            });
        }
    });
    Ok(())
}
