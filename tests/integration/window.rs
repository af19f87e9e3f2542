//! The editor in a real window, driven by `xdotool`. It needs an X display to itself:
//! `xvfb-run cargo test --test integration -- --ignored window`.
//!
//! The app runs on one thread and the user on another, who waits for states and never for a time.
#![cfg(target_os = "linux")]

use std::{
    process,
    sync::mpsc::{Sender, channel},
    thread,
    time::{Duration, Instant},
};

use bevy::{
    picking::pointer::PointerLocation,
    prelude::*,
    render::view::screenshot::{Screenshot, ScreenshotCaptured},
    winit::WinitPlugin,
};
use bevy_egui::EguiPlugin;
use bevy_freeform::*;

use crate::editor::labels::{self, Labels};

const TITLE: &str = "bevy_freeform window test";
const POINTS: [Vec3; 4] = [vec3(-4.0, -1.0, 0.0), vec3(-2.5, 0.0, 0.0), vec3(-1.0, -1.0, 0.0), vec3(1.0, -1.0, 0.0)];
/// Only a failure takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

#[test]
#[ignore = "needs an X display and xdotool"]
fn a_user_drags_box_selects_uses_the_gizmo_inserts_undoes_and_types() {
    let (errands, inbox) = channel::<Errand>();
    let user = thread::spawn(move || edit_a_tube(&User { errands }));

    let window = Window { title: TITLE.into(), resolution: (900, 560).into(), ..default() };
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window: Some(window), ..default() })
        .set(WinitPlugin { run_on_any_thread: true });
    let inbox = std::sync::Mutex::new(inbox);
    let run_errands = move |world: &mut World| match inbox.lock().unwrap().try_recv() {
        Ok(errand) => errand(world),
        Err(std::sync::mpsc::TryRecvError::Disconnected) => drop(world.write_message(AppExit::Success)),
        Err(std::sync::mpsc::TryRecvError::Empty) => {}
    };
    App::new()
        .add_plugins((plugins, EguiPlugin::default(), FreeformPlugin, FreeformEditorPlugin, labels::plugin))
        .insert_resource(ClearColor(Color::srgb(0.3, 0.3, 0.3)))
        .add_systems(Startup, spawn_scene)
        .add_systems(Last, run_errands)
        .run();
    user.join().expect("the user's checks pass");
}

fn spawn_scene(mut commands: Commands, mut materials: ResMut<Assets<StandardMaterial>>) {
    commands.spawn((Camera3d::default(), Msaa::Off, Transform::from_xyz(0.0, 0.0, 10.0)));
    let magenta = materials.add(StandardMaterial { base_color: Color::srgb(0.9, 0.0, 0.9), unlit: true, ..default() });
    commands.spawn((Spline::catmull_rom(POINTS), Sweep::tube(0.4), MeshMaterial3d(magenta), Editable));
}

fn edit_a_tube(user: &User) {
    let raised = vec3(1.0, 2.0, 0.0);
    // Inside the tube's end once it is at `raised`, and clear of the handles.
    let near_raised = vec3(0.55, 1.65, 0.0);
    user.wait_for_tube(vec3(0.0, -1.25, 0.0), true);
    user.xdotool(&format!("search --name {} windowfocus --sync", TITLE.replace(' ', ".")));
    user.wait_for_tube(near_raised, false);

    user.click(user.at(vec3(0.0, -1.25, 0.0)));
    user.wait("the tube is selected", |world| !world.resource::<EditorSelection>().is_empty());
    user.drag(user.at(POINTS[3]), user.at(raised));
    user.wait_for_point(3, raised);
    user.wait_for_tube(near_raised, true);
    user.wait_for_tube(vec3(0.7, -1.0, 0.0), false);

    user.drag(user.at(vec3(-5.0, 1.5, 0.0)), user.at(vec3(-2.0, -2.5, 0.0)));
    user.wait("the box selects two points", |world| selected(world) == [0, 1]);
    let centre = POINTS[0].midpoint(POINTS[1]);
    let arrow = user.at(centre) - 50.0 * Vec2::Y;
    user.drag(arrow, arrow + user.at(centre + vec3(0.6, -1.5, 0.0)) - user.at(centre));
    user.wait_for_point(0, POINTS[0] - 1.5 * Vec3::Y);
    user.wait_for_tube(vec3(-3.85, -2.15, 0.0), true);

    user.xdotool("keydown ctrl");
    user.wait("Ctrl is down", |world| world.resource::<ButtonInput<KeyCode>>().pressed(KeyCode::ControlLeft));
    user.click(user.at(vec3(0.1, 0.5, 0.0)));
    user.wait("a point is inserted", |world| points(world).len() == 5 && selected(world) == [3]);
    user.xdotool("key z key z keyup ctrl");
    user.wait("the insertion is undone", |world| points(world).len() == 4);
    user.wait_for_point(0, POINTS[0]);
    user.wait_for_tube(vec3(-3.85, -2.15, 0.0), false);

    user.click(user.at(raised));
    user.wait("the panel shows the point", |world| world.resource::<Labels>().find("Point 3").is_some());
    user.click(user.until("the field is shown", |world| world.resource::<Labels>().beside("Position", 1)));
    user.wait("the field has the keyboard", |world| {
        world.resource::<bevy_egui::input::EguiWantsInput>().wants_keyboard_input()
    });
    user.xdotool("key minus 3 Return");
    user.wait("the typed number arrives", |world| points(world)[3].y == -3.0);
    user.wait_for_tube(near_raised, false);
}

fn points(world: &mut World) -> Vec<Vec3> {
    world.query::<&Spline>().single(world).unwrap().points().to_vec()
}

fn selected(world: &World) -> &[usize] {
    let selection = world.resource::<EditorSelection>();
    selection.active().map_or(&[], |tube| selection.points(tube))
}

type Errand = Box<dyn FnOnce(&mut World) + Send>;

struct User {
    errands: Sender<Errand>,
}

impl User {
    /// Looks at the world at the end of the next frame.
    fn ask<T: Send + 'static>(&self, question: impl FnOnce(&mut World) -> T + Send + 'static) -> T {
        let (reply, answer) = channel();
        self.errands.send(Box::new(move |world| drop(reply.send(question(world))))).expect("the app is running");
        answer.recv_timeout(PATIENCE).expect("the app draws frames")
    }

    fn until<T: Send + 'static>(
        &self,
        what: &str,
        question: impl Fn(&mut World) -> Option<T> + Clone + Send + 'static,
    ) -> T {
        retry(what, || self.ask(question.clone()))
    }

    fn wait(&self, what: &str, is_so: impl Fn(&mut World) -> bool + Clone + Send + 'static) {
        self.until(what, move |world| is_so(world).then_some(()));
    }

    /// Within two pixels.
    fn wait_for_point(&self, point: usize, place: Vec3) {
        self.wait(&format!("point {point} is at {place}"), move |world| points(world)[point].distance(place) < 0.03);
    }

    fn wait_for_tube(&self, place: Vec3, is_there: bool) {
        let pixel = self.at(place).as_uvec2();
        retry(&format!("the tube is drawn at {place}: {is_there}"), || {
            let (reply, answer) = channel();
            self.ask(move |world| {
                let read =
                    move |shot: On<ScreenshotCaptured>| drop(reply.send(shot.image.get_color_at(pixel.x, pixel.y)));
                world.spawn(Screenshot::primary_window()).observe(read);
            });
            let color = answer.recv_timeout(PATIENCE).expect("a screenshot is taken").unwrap().to_srgba();
            let is_magenta = color.red.min(color.blue) > color.green + 0.3;
            (is_magenta == is_there).then_some(())
        });
    }

    fn at(&self, point: Vec3) -> Vec2 {
        self.until("the camera is ready", move |world| {
            let (camera, transform) = world.query::<(&Camera, &GlobalTransform)>().single(world).ok()?;
            camera.world_to_viewport(transform, point).ok()
        })
    }

    fn xdotool(&self, words: &str) {
        let status = process::Command::new("xdotool").args(words.split(' ')).status().expect("xdotool is installed");
        assert!(status.success(), "xdotool {words}");
    }

    fn point_at(&self, place: Vec2) {
        let place = place.round();
        self.xdotool(&format!(
            "search --name {} mousemove --window %1 {} {}",
            TITLE.replace(' ', "."),
            place.x,
            place.y
        ));
        self.wait("the pointer arrives", move |world| {
            let mut pointers = world.query::<&PointerLocation>();
            pointers.iter(world).filter_map(PointerLocation::location).any(|location| location.position == place)
        });
    }

    fn set_button(&self, is_down: bool) {
        self.xdotool(if is_down { "mousedown 1" } else { "mouseup 1" });
        self.wait("the button arrives", move |world| {
            world.resource::<ButtonInput<MouseButton>>().pressed(MouseButton::Left) == is_down
        });
    }

    /// Down and up at once, since egui takes a slow click for a long press.
    fn click(&self, place: Vec2) {
        self.point_at(place);
        self.xdotool("click 1");
    }

    fn drag(&self, from: Vec2, to: Vec2) {
        self.point_at(from);
        self.set_button(true);
        self.point_at(from.midpoint(to));
        self.point_at(to);
        self.set_button(false);
    }
}

fn retry<T>(what: &str, attempt: impl Fn() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(answer) = attempt() {
            return answer;
        }
        assert!(started.elapsed() < PATIENCE, "gave up waiting until {what}");
    }
}
