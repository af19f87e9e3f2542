//! The app runs on one thread and the user on another, who waits for states and never for a time.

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

const TITLE: &str = "bevy_freeform window test";
/// Only a failure takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// Shows the editor and a scene in a window for as long as `script` runs.
pub fn run_window(scene: impl Plugin, script: fn(&User)) {
    let (errands, inbox) = channel::<Errand>();
    let user = thread::spawn(move || script(&User { errands }));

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
        .add_plugins((plugins, EguiPlugin::default(), FreeformPlugin, FreeformEditorPlugin, scene))
        .insert_resource(ClearColor(Color::srgb(0.3, 0.3, 0.3)))
        .add_systems(Last, run_errands)
        .run();
    user.join().expect("the user's checks pass");
}

type Errand = Box<dyn FnOnce(&mut World) + Send>;

pub struct User {
    errands: Sender<Errand>,
}

impl User {
    /// Looks at the world at the end of the next frame.
    pub fn ask<T: Send + 'static>(&self, question: impl FnOnce(&mut World) -> T + Send + 'static) -> T {
        let (reply, answer) = channel();
        self.errands.send(Box::new(move |world| drop(reply.send(question(world))))).expect("the app is running");
        answer.recv_timeout(PATIENCE).expect("the app draws frames")
    }

    pub fn until<T: Send + 'static>(
        &self,
        what: &str,
        question: impl Fn(&mut World) -> Option<T> + Clone + Send + 'static,
    ) -> T {
        retry(what, || self.ask(question.clone()))
    }

    pub fn wait(&self, what: &str, is_so: impl Fn(&mut World) -> bool + Clone + Send + 'static) {
        self.until(what, move |world| is_so(world).then_some(()));
    }

    pub fn screenshot(&self) -> Image {
        let (reply, answer) = channel();
        self.ask(move |world| {
            let send = move |shot: On<ScreenshotCaptured>| drop(reply.send(shot.image.clone()));
            world.spawn(Screenshot::primary_window()).observe(send);
        });
        answer.recv_timeout(PATIENCE).expect("a screenshot is taken")
    }

    pub fn focus(&self) {
        self.xdotool(&format!("search --name {} windowfocus --sync", TITLE.replace(' ', ".")));
    }

    pub fn at(&self, point: Vec3) -> Vec2 {
        self.until("the camera is ready", move |world| {
            let (camera, transform) = world.query::<(&Camera, &GlobalTransform)>().single(world).ok()?;
            camera.world_to_viewport(transform, point).ok()
        })
    }

    pub fn xdotool(&self, words: &str) {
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
    pub fn click(&self, place: Vec2) {
        self.point_at(place);
        self.xdotool("click 1");
    }

    pub fn drag(&self, from: Vec2, to: Vec2) {
        self.point_at(from);
        self.set_button(true);
        self.point_at(from.midpoint(to));
        self.point_at(to);
        self.set_button(false);
    }
}

pub fn retry<T>(what: &str, attempt: impl Fn() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(answer) = attempt() {
            return answer;
        }
        assert!(started.elapsed() < PATIENCE, "gave up waiting until {what}");
    }
}
