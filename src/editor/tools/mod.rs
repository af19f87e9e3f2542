//! Turns pointer and key input into gestures, and gestures into edits.

mod adjustment;
mod amount;
mod click;
mod gizmo;
mod input;
mod keyboard;
mod manipulation;
mod pen;
mod pointer;
mod snap;

pub(super) use adjustment::Adjustment;
use bevy::{
    input::keyboard::KeyboardInput,
    picking::pointer::{PointerId, PointerInput},
    prelude::*,
};
pub(crate) use gizmo::Grip;
pub(super) use gizmo::{GripShape, TransformGizmo};
pub(crate) use input::Claims;
pub(super) use manipulation::{Constraint, Manipulation};
use pen::Pen;
#[cfg(feature = "inspector")]
pub(crate) use pen::free_ground;
pub(super) use pen::next_point;

use super::{
    EditorSettings, EditorSystems, events, history, is_or_was_editing,
    keys::Modifiers,
    picking::{Aim, Aims},
    view::{View, Views},
};

pub(super) fn plugin(app: &mut App) {
    let systems = (input::gather, handle_input.run_if(is_or_was_editing)).chain();
    app.add_message::<PointerInput>()
        .add_message::<KeyboardInput>()
        .init_resource::<Tools>()
        .init_resource::<Claims>()
        .init_resource::<input::Inbox>()
        .add_systems(PreUpdate, systems.in_set(EditorSystems::Input).after(bevy::input::InputSystems));
}

/// A run condition that is true while the editor is using the pointer: during a drag or other
/// gesture, and over the inspector. A game's camera controller should not run then.
///
/// It is up to date from [`EditorSystems::Input`] on, and false in an app without the editor.
pub fn editor_wants_pointer(world: &World) -> bool {
    world.get_resource::<Tools>().is_some_and(|tools| tools.wants_pointer)
}

#[derive(Resource, Default)]
pub(crate) struct Tools {
    pub(super) gesture: Option<Gesture>,
    /// What is under each pointer that is over the scene, and not over the game's UI or a panel.
    pub(crate) hovered: Vec<Aim>,
    pen: Pen,
    last_click: Option<click::Click>,
    wants_pointer: bool,
}

impl Tools {
    /// Whether a gesture has got past a mere press.
    pub(crate) fn is_dragging(&self) -> bool {
        self.gesture.as_ref().is_some_and(|gesture| !matches!(gesture.kind, GestureKind::Press(_)))
    }

    pub(crate) fn is_transforming(&self) -> bool {
        self.gesture.as_ref().is_some_and(|gesture| matches!(gesture.kind, GestureKind::Transform(_)))
    }

    /// Whether a gesture is changing shapes.
    pub(crate) fn is_editing(&self) -> bool {
        self.is_transforming()
            || self.gesture.as_ref().is_some_and(|gesture| matches!(gesture.kind, GestureKind::Adjust(_)))
    }

    /// What the gesture under way has done so far, in words.
    #[cfg(feature = "inspector")]
    pub(crate) fn progress(&self) -> Option<String> {
        match &self.gesture.as_ref()?.kind {
            GestureKind::Transform(manipulation) => Some(manipulation.to_string()),
            GestureKind::Adjust(adjustment) => Some(adjustment.to_string()),
            GestureKind::Press(_) | GestureKind::Box => None,
        }
    }
}

/// What one pointer is in the middle of.
pub(super) struct Gesture {
    pointer: PointerId,
    pub(super) camera: Entity,
    pub(super) start: Vec2,
    pub(super) position: Vec2,
    /// Begun by a key and ended by a click, rather than by letting go.
    is_modal: bool,
    typed: amount::TypedAmount,
    pub(super) kind: GestureKind,
}

pub(super) enum GestureKind {
    /// It becomes a click or a drag.
    Press(Aim),
    Box,
    Transform(Manipulation),
    Adjust(Adjustment),
}

/// What a gesture goes by in one update.
struct Steering<'a> {
    view: &'a View,
    start: Vec2,
    position: Vec2,
    snaps: bool,
    typed: Option<f32>,
}

impl Gesture {
    fn new(aim: &Aim, is_modal: bool, kind: GestureKind) -> Self {
        let Aim { pointer, camera, position, .. } = *aim;
        Self { pointer, camera, start: position, position, is_modal, typed: default(), kind }
    }

    /// Follows the pointer. False if the gesture cannot go on.
    fn update(&mut self, world: &mut World, modifiers: Modifiers) -> bool {
        let Some(view) = world.resource::<Views>().of_camera(self.camera).cloned() else { return false };
        let snaps = world.resource::<EditorSettings>().snap != modifiers.ctrl;
        let steering =
            Steering { view: &view, start: self.start, position: self.position, snaps, typed: self.typed.value() };
        match &mut self.kind {
            GestureKind::Press(_) | GestureKind::Box => true,
            GestureKind::Transform(manipulation) => manipulation.update(world, &steering),
            GestureKind::Adjust(adjustment) => adjustment.update(world, &steering),
        }
    }
}

fn take_gesture(world: &mut World) -> Option<Gesture> {
    world.resource_mut::<Tools>().gesture.take()
}

fn set_gesture(world: &mut World, gesture: Gesture) {
    world.resource_mut::<Tools>().gesture = Some(gesture);
}

fn update_gesture(world: &mut World, modifiers: Modifiers) {
    let Some(mut gesture) = take_gesture(world) else { return };
    if gesture.update(world, modifiers) {
        set_gesture(world, gesture);
    } else {
        history::commit(world);
    }
}

/// Ends any gesture, and keeps what it has done.
pub(crate) fn finish(world: &mut World) {
    take_gesture(world);
    history::commit(world);
}

/// Ends any gesture, and puts back what it has done.
pub(super) fn cancel(world: &mut World) {
    match take_gesture(world).map(|gesture| gesture.kind) {
        Some(GestureKind::Transform(mut manipulation)) => {
            manipulation.mover.follow_game(world);
            history::roll_back(world);
        }
        Some(GestureKind::Adjust(adjustment)) if adjustment.is_undisturbed(world) => history::roll_back(world),
        Some(GestureKind::Adjust(_)) => history::commit(world),
        _ => {}
    }
}

fn handle_input(world: &mut World) {
    let inbox = std::mem::take(&mut *world.resource_mut::<input::Inbox>());
    let is_enabled = world.resource::<EditorSettings>().enabled;
    if is_enabled {
        for input in &inbox.pointer {
            pointer::handle(world, input, &inbox);
        }
        for press in &inbox.keys {
            keyboard::handle(world, press, &inbox);
        }
        let gesture = world.resource::<Tools>().gesture.as_ref();
        if gesture.is_some_and(|gesture| !inbox.locations.iter().any(|(pointer, _)| *pointer == gesture.pointer)) {
            cancel(world);
        }
        update_gesture(world, inbox.modifiers);
        pen::tidy(world);
    } else {
        cancel(world);
        history::commit(world);
    }

    let aims = std::mem::take(&mut world.resource_mut::<Aims>().0);
    let hovered =
        aims.into_iter().filter(|_| !inbox.is_on_panel).filter_map(|aim| inbox.uncovered(world, aim)).collect();
    let boxes = world.resource::<EditorSettings>().box_select;
    let mut tools = world.resource_mut::<Tools>();
    tools.hovered = hovered;
    let holds_pointer = |gesture: &Gesture| match &gesture.kind {
        GestureKind::Press(aim) => boxes || pointer::takes_hold(aim),
        _ => true,
    };
    tools.wants_pointer = is_enabled && (inbox.is_on_panel || tools.gesture.as_ref().is_some_and(holds_pointer));
    events::trigger_deferred(world);
}
