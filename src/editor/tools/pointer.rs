//! Follows a pointer from press to release.

use bevy::{
    input::mouse::MouseScrollUnit,
    picking::pointer::{PointerAction, PointerInput},
    prelude::*,
};

use super::{
    Claims, Gesture, GestureKind, Manipulation, Tools, cancel,
    click::{click, select, select_box},
    finish,
    input::Inbox,
    set_gesture, take_gesture, update_gesture,
};
use crate::editor::{
    EditorSelection, EditorSettings, EditorTool, history,
    keys::Modifiers,
    picking::{self, Aim, Part},
    view::Views,
};

pub(super) fn handle(world: &mut World, input: &PointerInput, inbox: &Inbox) {
    let Some(gesture) = &mut world.resource_mut::<Tools>().into_inner().gesture else {
        if input.button_just_pressed(PointerButton::Primary) {
            press(world, input, inbox);
        }
        return;
    };
    let is_editing = matches!(gesture.kind, GestureKind::Transform(_) | GestureKind::Adjust(_));
    if gesture.pointer != input.pointer_id {
        // A second finger means a pinch, which is the camera's.
        if !is_editing && input.pointer_id.is_touch() && input.button_just_pressed(PointerButton::Primary) {
            cancel(world);
        }
        return;
    }
    match input.action {
        PointerAction::Move { .. } if input.location.position.is_finite() => {
            gesture.position = input.location.position;
            begin_drag(world, inbox.modifiers);
        }
        PointerAction::Press(PointerButton::Primary) if gesture.is_modal => release(world, inbox.modifiers),
        PointerAction::Press(PointerButton::Primary) => {
            // The release was lost, as happens outside some windows.
            finish(world);
            press(world, input, inbox);
        }
        PointerAction::Release(PointerButton::Primary) if !gesture.is_modal => release(world, inbox.modifiers),
        PointerAction::Press(PointerButton::Secondary) | PointerAction::Cancel => cancel(world),
        PointerAction::Scroll { y, unit, .. } if is_editing => {
            let notches = if unit == MouseScrollUnit::Line { y } else { y / 40.0 };
            let mut settings = world.resource_mut::<EditorSettings>();
            if settings.soft_selection && notches.is_finite() {
                settings.soft_radius *= ops::powf(1.15, notches.clamp(-10.0, 10.0));
            }
        }
        _ => {}
    }
}

fn press(world: &mut World, input: &PointerInput, inbox: &Inbox) {
    if world.resource::<Claims>().covers(&input.location) {
        return;
    }
    let aim = picking::aim(world, input.pointer_id, &input.location).and_then(|aim| inbox.uncovered(world, aim));
    if let Some(aim) = aim {
        history::commit(world);
        set_gesture(world, Gesture::new(&aim.clone(), false, GestureKind::Press(aim)));
    }
}

/// Whether the press was on something that a drag would move whatever is selected.
pub(super) fn takes_hold(aim: &Aim) -> bool {
    aim.grip.is_some() || aim.hit.as_ref().is_some_and(|hit| matches!(hit.part, Part::Point(_) | Part::Edge(_)))
}

/// Turns a press into a drag once the pointer has gone far enough.
fn begin_drag(world: &mut World, modifiers: Modifiers) {
    let Some(mut gesture) = take_gesture(world) else { return };
    let slack = if gesture.pointer.is_touch() { 8.0 } else { 3.0 };
    if let GestureKind::Press(aim) = &gesture.kind
        && gesture.position.distance(gesture.start) >= slack
    {
        let boxes = world.resource::<EditorSettings>().box_select;
        let transform = take_hold(world, aim, modifiers).map(GestureKind::Transform);
        let Some(kind) = transform.or(boxes.then_some(GestureKind::Box)) else { return };
        gesture.kind = kind;
    }
    set_gesture(world, gesture);
}

/// A point is dragged at once; an edge or face only when selected, so that a box can start on one.
fn take_hold(world: &mut World, aim: &Aim, modifiers: Modifiers) -> Option<Manipulation> {
    if let Some(grip) = aim.grip {
        return Manipulation::begin(world, grip.tool, grip.constraint, None);
    }
    let hit = aim.hit.as_ref().filter(|hit| hit.part != Part::Surface)?;
    if !hit.part.is_in(world.resource::<EditorSelection>().parts(hit.entity)) {
        let Part::Point(_) = hit.part else { return None };
        select(world, hit.entity, hit.part.to_selection(), modifiers.shift);
    }
    Manipulation::begin(world, EditorTool::Move, default(), Some(hit.position))
}

fn release(world: &mut World, modifiers: Modifiers) {
    update_gesture(world, modifiers);
    let Some(gesture) = take_gesture(world) else { return };
    history::commit(world);
    let Some(view) = world.resource::<Views>().of_camera(gesture.camera).cloned() else { return };
    match gesture.kind {
        GestureKind::Press(aim) => click(world, &view, &aim, modifiers),
        GestureKind::Box => select_box(world, &view, Rect::from_corners(gesture.start, gesture.position), modifiers),
        GestureKind::Transform(_) | GestureKind::Adjust(_) => {}
    }
}
