//! A headless app with a window, a camera, a mouse and a keyboard.

use std::time::Duration;

use bevy::{
    camera::{RenderTarget, ScalingMode},
    input::{
        ButtonState, InputPlugin,
        keyboard::{Key, KeyboardInput, NativeKey},
        mouse::MouseButtonInput,
    },
    picking::{
        InteractionPlugin, PickingPlugin, PickingSettings,
        pointer::{Location, PointerAction, PointerId, PointerInput},
    },
    prelude::*,
    window::{ExitCondition, PrimaryWindow, WindowEvent},
};
use bevy_freeform::*;

use crate::support;

pub const SIZE: UVec2 = uvec2(1000, 700);
/// A place with nothing in it.
pub const EMPTY: Vec2 = vec2(30.0, 660.0);

pub struct Rig {
    pub app: App,
    pub window: Entity,
    pub camera: Entity,
    pub pointer: PointerId,
    position: Vec2,
}

/// Four points in the plane z = 0.
pub fn wave() -> Spline {
    Spline::catmull_rom([vec3(-3.0, 0.0, 0.0), vec3(-1.0, 1.5, 0.0), vec3(1.0, -1.0, 0.0), vec3(3.0, 0.5, 0.0)])
}

pub fn orthographic(height: f32) -> OrthographicProjection {
    OrthographicProjection {
        scaling_mode: ScalingMode::FixedVertical { viewport_height: height },
        ..OrthographicProjection::default_3d()
    }
}

#[track_caller]
pub fn assert_near(found: Vec3, expected: Vec3) {
    assert!(found.distance(expected) < 2e-3, "{found} is not {expected}");
}

impl Rig {
    /// Looking at the origin from along +Z.
    pub fn new() -> Self {
        Self::with(|_| {})
    }

    /// Looking at the origin from above and to the right.
    pub fn oblique() -> Self {
        let mut rig = Self::new();
        rig.look_from(vec3(5.0, 6.0, 8.0));
        rig
    }

    pub fn with(set_up: impl FnOnce(&mut App)) -> Self {
        let mut app = support::app();
        let windows = WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() };
        app.add_plugins((windows, InputPlugin, PickingPlugin, InteractionPlugin, FreeformEditorPlugin))
            .init_asset::<GizmoAsset>();
        set_up(&mut app);
        let world = app.world_mut();
        world.resource_mut::<PickingSettings>().multi_click_interval = Duration::ZERO;
        world.spawn(PointerId::Mouse);
        let window = world.spawn((Window { resolution: SIZE.into(), ..default() }, PrimaryWindow)).id();
        let camera = world.spawn(support::camera(SIZE, 1.0, PerspectiveProjection::default())).id();
        let mut rig = Self { app, window, camera, pointer: PointerId::Mouse, position: EMPTY };
        rig.look_from(vec3(0.0, 0.0, 10.0));
        rig.hover(EMPTY);
        rig
    }

    pub fn world(&mut self) -> &mut World {
        self.app.world_mut()
    }

    pub fn look_from(&mut self, eye: Vec3) {
        let camera = self.camera;
        self.world().entity_mut(camera).insert(Transform::from_translation(eye).looking_at(Vec3::ZERO, Vec3::Y));
        self.app.update();
    }

    pub fn spawn(&mut self, shape: impl Bundle) -> Entity {
        support::spawn(&mut self.app, (shape, Editable))
    }

    /// Spawns a shape with these of its points selected.
    pub fn spawn_selected(&mut self, shape: impl Bundle, points: impl IntoIterator<Item = usize>) -> Entity {
        let entity = self.spawn(shape);
        self.command(EditorCommand::Select(EditorSelection::default().with_points(entity, points)));
        entity
    }

    pub fn command(&mut self, command: EditorCommand) {
        self.world().commands().queue(command);
        self.world().flush();
        self.app.update();
    }

    pub fn settings(&mut self) -> Mut<'_, EditorSettings> {
        self.world().resource_mut()
    }

    pub fn selection(&self) -> &EditorSelection {
        self.app.world().resource()
    }

    pub fn selected(&self, entity: Entity) -> Vec<usize> {
        self.selection().points(entity).to_vec()
    }

    pub fn history(&self) -> &EditHistory {
        self.app.world().resource()
    }

    #[track_caller]
    pub fn get<C: Component>(&self, entity: Entity) -> &C {
        self.app.world().get(entity).unwrap()
    }

    pub fn points<S: ControlPoints>(&self, entity: Entity) -> Vec<Vec3> {
        self.get::<S>(entity).control_points().into_owned()
    }

    pub fn shapes(&mut self) -> Vec<Entity> {
        let world = self.world();
        let mut shapes: Vec<Entity> = world.query_filtered::<Entity, With<Editable>>().iter(world).collect();
        shapes.sort();
        shapes
    }

    /// Where Bevy itself says that a point of the world is on the screen.
    pub fn at(&self, point: Vec3) -> Vec2 {
        self.get::<Camera>(self.camera).world_to_viewport(self.get(self.camera), point).unwrap()
    }

    /// The place so many pixels from a point, in the direction on the screen of an axis through it.
    pub fn along(&self, point: Vec3, axis: Vec3, pixels: f32) -> Vec2 {
        self.at(point) + (self.at(point + 0.1 * axis) - self.at(point)).normalize() * pixels
    }

    pub fn send(&mut self, action: PointerAction) {
        let target = RenderTarget::default().normalize(Some(self.window)).unwrap();
        let input = PointerInput::new(self.pointer, Location { target, position: self.position }, action);
        self.world().write_message(input);

        // egui reads the window's events, as picking does in a real app.
        let (window, position) = (self.window, self.position);
        let button =
            |state| WindowEvent::MouseButtonInput(MouseButtonInput { button: MouseButton::Left, state, window });
        let event = match action {
            PointerAction::Move { delta } => {
                WindowEvent::CursorMoved(CursorMoved { window, position, delta: Some(delta) })
            }
            PointerAction::Press(PointerButton::Primary) => button(ButtonState::Pressed),
            PointerAction::Release(PointerButton::Primary) => button(ButtonState::Released),
            _ => return,
        };
        self.world().write_message(event);
    }

    pub fn act(&mut self, action: PointerAction) {
        self.send(action);
        self.app.update();
    }

    pub fn send_move(&mut self, position: Vec2) {
        let delta = position - std::mem::replace(&mut self.position, position);
        self.send(PointerAction::Move { delta });
    }

    pub fn hover(&mut self, position: Vec2) {
        self.send_move(position);
        self.app.update();
    }

    pub fn press(&mut self, position: Vec2) {
        self.hover(position);
        self.act(PointerAction::Press(PointerButton::Primary));
    }

    pub fn release(&mut self) {
        self.act(PointerAction::Release(PointerButton::Primary));
    }

    pub fn click(&mut self, position: Vec2) {
        self.press(position);
        self.release();
    }

    pub fn click_at(&mut self, point: Vec3) {
        self.click(self.at(point));
    }

    pub fn double_click_at(&mut self, point: Vec3) {
        self.click_at(point);
        self.world().resource_mut::<PickingSettings>().multi_click_interval = Duration::MAX;
        self.click_at(point);
        self.world().resource_mut::<PickingSettings>().multi_click_interval = Duration::ZERO;
    }

    /// Presses and moves, in two steps, without letting go.
    pub fn pull(&mut self, from: Vec2, to: Vec2) {
        self.press(from);
        self.hover(from.midpoint(to));
        self.hover(to);
    }

    pub fn drag(&mut self, from: Vec2, to: Vec2) {
        self.pull(from, to);
        self.release();
    }

    pub fn drag_at(&mut self, from: Vec3, to: Vec3) {
        self.drag(self.at(from), self.at(to));
    }

    pub fn send_key(&mut self, key_code: KeyCode, logical_key: Key, state: ButtonState) {
        let window = self.window;
        let text = if let Key::Character(text) = &logical_key { Some(text.clone()) } else { None };
        self.world().write_message(KeyboardInput { key_code, logical_key, state, text, repeat: false, window });
    }

    fn set_key(&mut self, key: KeyCode, state: ButtonState) {
        let logical = match key {
            KeyCode::Enter => Key::Enter,
            KeyCode::Delete => Key::Delete,
            KeyCode::Tab => Key::Tab,
            _ => Key::Unidentified(NativeKey::Unidentified),
        };
        self.send_key(key, logical, state);
    }

    /// Presses keys in order and lets them go, all within one frame.
    pub fn keys(&mut self, keys: &[KeyCode]) {
        keys.iter().for_each(|&key| self.set_key(key, ButtonState::Pressed));
        keys.iter().for_each(|&key| self.set_key(key, ButtonState::Released));
        self.app.update();
    }

    pub fn key(&mut self, key: KeyCode) {
        self.keys(&[key]);
    }

    /// Types letters and numbers, and Enter for a line break.
    pub fn type_text(&mut self, text: &str) {
        for character in text.chars() {
            if character == '\n' {
                self.key(KeyCode::Enter);
                continue;
            }
            for state in [ButtonState::Pressed, ButtonState::Released] {
                self.send_key(KeyCode::F35, Key::Character(character.to_string().into()), state);
            }
            self.app.update();
        }
    }

    pub fn holding(&mut self, key: KeyCode, act: impl FnOnce(&mut Self)) {
        self.set_key(key, ButtonState::Pressed);
        act(self);
        self.set_key(key, ButtonState::Released);
        self.app.update();
    }

    pub fn undo(&mut self) {
        self.keys(&[KeyCode::ControlLeft, KeyCode::KeyZ]);
    }

    pub fn redo(&mut self) {
        self.keys(&[KeyCode::ControlLeft, KeyCode::ShiftLeft, KeyCode::KeyZ]);
    }

    /// The lines that the editor draws for this camera, each with its width in physical pixels.
    pub fn strokes(&mut self) -> Vec<([Vec3; 2], f32, LinearRgba)> {
        let layers = self.get::<bevy::camera::visibility::RenderLayers>(self.camera).clone();
        let world = self.world();
        let mut strokes = Vec::new();
        for (gizmo, on) in world.query::<(&Gizmo, &bevy::camera::visibility::RenderLayers)>().iter(world) {
            let asset = world.resource::<Assets<GizmoAsset>>().get(&gizmo.handle).unwrap();
            let lines =
                asset.list_positions.chunks(2).zip(asset.list_colors.chunks(2)).filter(|_| on.intersects(&layers));
            strokes.extend(lines.map(|(ends, colors)| ([ends[0], ends[1]], gizmo.line_config.width, colors[0])));
        }
        strokes
    }

    /// The width in logical pixels of the widest mark that is centred on a point.
    pub fn handle_width(&mut self, point: Vec3) -> f32 {
        let on_screen: Vec<[Vec2; 2]> = self.strokes().iter().map(|(ends, ..)| ends.map(|end| self.at(end))).collect();
        let centred = on_screen.iter().filter(|[a, b]| a.midpoint(*b).distance(self.at(point)) < 0.1);
        centred.map(|[a, b]| a.distance(*b)).fold(0.0, f32::max)
    }
}

/// The points of a shape that pass a test.
pub fn points_where(shape: &impl ControlPoints, test: impl Fn(Vec3) -> bool) -> Vec<usize> {
    shape.control_points().iter().enumerate().filter(|(_, point)| test(**point)).map(|(index, _)| index).collect()
}

/// Collects the events of one type.
#[derive(Resource, Deref)]
pub struct Heard<E: Event>(Vec<E>);

pub fn listen<E: Event + Clone>(rig: &mut Rig) {
    rig.app.insert_resource(Heard::<E>(Vec::new()));
    rig.app.add_observer(|event: On<E>, mut heard: ResMut<Heard<E>>| heard.0.push(event.event().clone()));
}

pub fn heard<E: Event>(rig: &Rig) -> &[E] {
    rig.app.world().resource::<Heard<E>>()
}
