//! What the keys do.

use bevy::prelude::*;

use super::{
    Adjustment, Claims, Constraint, Gesture, GestureKind, Manipulation, Tools, cancel,
    click::select,
    finish,
    input::{Inbox, KeyPress},
    set_gesture, update_gesture,
};
use crate::{
    editor::{
        EditorAction, EditorCommand, EditorKeys, EditorSelection, EditorSettings, EditorTool, SelectMode, command,
        edits, history,
        picking::{self, Aim, Hit, Part},
        shape,
        view::Views,
    },
    shapes::{Operation, Property, ShapeSelection},
};

pub(super) fn handle(world: &mut World, press: &KeyPress, inbox: &Inbox) {
    if world.resource::<Tools>().gesture.is_some() {
        return steer_gesture(world, press, inbox);
    }
    let action = world.resource::<EditorKeys>().actions(press.shortcut).find(|action| !action.steers_gesture());
    let Some(action) = action else { return };
    if press.is_repeat && !matches!(action, EditorAction::Undo | EditorAction::Redo) {
        return;
    }
    let in_scene = inbox.locations.iter().filter(|(pointer, _)| !pointer.is_touch());
    let aim = in_scene.into_iter().find_map(|(pointer, location)| {
        let mut aim = picking::aim(world, *pointer, location)?;
        aim.hit = aim.hit.filter(|_| !world.resource::<Claims>().covers(location));
        Some(aim)
    });
    act(world, action, aim.as_ref());
}

fn steer_gesture(world: &mut World, press: &KeyPress, inbox: &Inbox) {
    let keys = world.resource::<EditorKeys>();
    // Ctrl may be held for snapping, and Shift turns an axis into its plane.
    let bare = keys.actions(press.shortcut.key.into());
    let actions: Vec<EditorAction> = keys.actions(press.shortcut).chain(bare).collect();
    let locks = [EditorAction::LockX, EditorAction::LockY, EditorAction::LockZ];
    let Some(gesture) = &mut world.resource_mut::<Tools>().into_inner().gesture else { return };

    if actions.contains(&EditorAction::Cancel) || actions.first() == Some(&EditorAction::Undo) {
        cancel(world);
    } else if actions.contains(&EditorAction::Confirm) {
        update_gesture(world, inbox.modifiers);
        finish(world);
    } else if press.shortcut.key == KeyCode::Backspace {
        gesture.typed.erase();
    } else if press.character.is_some_and(|character| gesture.typed.push(character)) || press.is_repeat {
    } else if let Some(axis) = locks.iter().position(|lock| actions.contains(lock)) {
        if let GestureKind::Transform(manipulation) = &mut gesture.kind {
            let wanted = if press.shortcut.modifiers.shift { Constraint::Plane(axis) } else { Constraint::Axis(axis) };
            manipulation.constraint = if manipulation.constraint == wanted { Constraint::View } else { wanted };
        }
    } else if let Some(&action) = actions.first() {
        toggle_setting(world, action);
    }
}

/// Does what a key does. Without a pointer in the scene, actions that would follow it do not.
fn act(world: &mut World, action: EditorAction, aim: Option<&Aim>) {
    use EditorAction as Action;
    let is_drawing = world.resource::<EditorSettings>().tool == EditorTool::Draw;
    let has_selection = !world.resource::<EditorSelection>().is_empty();
    match action {
        Action::Confirm | Action::Cancel if is_drawing => toggle_setting(world, Action::Draw),
        Action::Cancel | Action::SelectNone => command::run(world, EditorCommand::SelectNone),
        Action::SelectAll => command::run(world, EditorCommand::SelectAll),
        Action::Undo => command::run(world, EditorCommand::Undo),
        Action::Redo => command::run(world, EditorCommand::Redo),
        Action::Save => {
            #[cfg(not(target_arch = "wasm32"))]
            crate::editor::FileCommand::Save.apply(world);
        }
        Action::NextGizmo | Action::Draw | Action::NextSelectMode => toggle_setting(world, action),
        Action::Snap | Action::SoftSelection | Action::Mirror => toggle_setting(world, action),
        _ if !has_selection => {}
        Action::Move => follow_pointer(world, EditorTool::Move, aim),
        Action::Rotate => follow_pointer(world, EditorTool::Rotate, aim),
        Action::Scale => follow_pointer(world, EditorTool::Scale, aim),
        Action::Extrude => extrude(world, aim),
        Action::Inset => {
            let offer = edits::offered(world, |offer| matches!(offer, Operation::Inset(_)));
            adjust(world, offer.map_or(Operation::Inset(0.25), |(_, offer)| offer), aim);
        }
        Action::Crease => adjust_property(world, &[Property::Crease, Property::Corner], aim),
        Action::Roll => adjust_property(world, &[Property::Roll], aim),
        Action::Thickness => adjust_property(world, &[Property::Scale, Property::Radius], aim),
        Action::LoopCut => loop_cut(world, aim.and_then(|aim| aim.hit.as_ref())),
        Action::Merge => command::run(world, EditorCommand::Perform(Operation::Merge)),
        Action::FillHoles => command::run(world, EditorCommand::Perform(Operation::FillHoles)),
        Action::ToggleClosed => command::run(world, EditorCommand::Perform(Operation::ToggleClosed)),
        Action::Split => command::run(world, EditorCommand::Perform(Operation::Split)),
        Action::Join => command::run(world, EditorCommand::Join),
        Action::Delete => command::run(world, EditorCommand::Delete),
        Action::Duplicate => edit_then_move(world, "Duplicate", aim, edits::duplicate),
        Action::Confirm | Action::LockX | Action::LockY | Action::LockZ => {}
    }
}

fn toggle_setting(world: &mut World, action: EditorAction) {
    let mut settings = world.resource_mut::<EditorSettings>();
    match action {
        EditorAction::Snap => settings.snap = !settings.snap,
        EditorAction::SoftSelection => settings.soft_selection = !settings.soft_selection,
        EditorAction::Mirror => settings.mirror = settings.mirror.xor(Some(Dir3::X)),
        EditorAction::Draw if settings.tool == EditorTool::Draw => settings.tool = EditorTool::Move,
        EditorAction::Draw => settings.tool = EditorTool::Draw,
        EditorAction::NextGizmo => {
            settings.tool = match settings.tool {
                EditorTool::Move => EditorTool::Rotate,
                EditorTool::Rotate => EditorTool::Scale,
                EditorTool::Scale | EditorTool::Draw => EditorTool::Move,
            }
        }
        EditorAction::NextSelectMode => {
            settings.select_mode = match settings.select_mode {
                SelectMode::Any => SelectMode::Points,
                SelectMode::Points => SelectMode::Edges,
                SelectMode::Edges => SelectMode::Faces,
                SelectMode::Faces => SelectMode::Any,
            }
        }
        _ => {}
    }
}

fn follow_pointer(world: &mut World, tool: EditorTool, aim: Option<&Aim>) {
    if let Some(aim) = aim
        && let Some(manipulation) = Manipulation::begin(world, tool, Constraint::View, None)
    {
        set_gesture(world, Gesture::new(aim, true, GestureKind::Transform(manipulation)));
    }
}

/// Makes an edit and moves what it has selected, as one step.
fn edit_then_move(
    world: &mut World,
    name: &'static str,
    aim: Option<&Aim>,
    change: impl FnOnce(&mut World) -> Result<(), crate::geometry::ShapeError>,
) {
    history::begin(world, name);
    if let Err(error) = change(world) {
        return command::refuse(world, error);
    }
    match aim.zip(Manipulation::within_step(world, EditorTool::Move, Constraint::View, None)) {
        Some((aim, manipulation)) => set_gesture(world, Gesture::new(aim, true, GestureKind::Transform(manipulation))),
        None => history::commit(world),
    }
}

fn extrude(world: &mut World, aim: Option<&Aim>) {
    match edits::offered(world, |offer| matches!(offer, Operation::Extrude(_) | Operation::Extend(_))) {
        Some((entity, Operation::Extend(suggested))) => {
            let under_pointer = |aim: &Aim| {
                let position = world
                    .resource::<Views>()
                    .of_camera(aim.camera)?
                    .unproject(aim.position, edits::selection_centre(world)?);
                Some(shape::world_from_local(world, entity).inverse().transform_point3(position))
            };
            // With the pointer still on the end, the new point would hide under it.
            let is_clear = |aim: &&Aim| !aim.hit.as_ref().is_some_and(|hit| matches!(hit.part, Part::Point(_)));
            let operation = Operation::Extend(aim.filter(is_clear).and_then(under_pointer).unwrap_or(suggested));
            edit_then_move(world, operation.name(), aim, |world| edits::operate_on(world, entity, &operation));
        }
        offer => adjust(world, offer.map_or(Operation::Extrude(0.0), |(_, offer)| offer), aim),
    }
}

/// Adjusts the first of these properties that the selection has.
fn adjust_property(world: &mut World, wanted: &[Property], aim: Option<&Aim>) {
    let selection = world.resource::<EditorSelection>();
    let values = selection.targets().filter_map(|(entity, parts)| Some(shape::get(world, entity)?.values(parts)));
    let values: Vec<(Property, f32)> = values.flatten().collect();
    if let Some(&(property, value)) = wanted.iter().find_map(|wanted| values.iter().find(|(has, _)| has == wanted)) {
        adjust(world, Operation::Set(property, value), aim);
    }
}

fn adjust(world: &mut World, operation: Operation, aim: Option<&Aim>) {
    let Some(aim) = aim else { return command::run(world, EditorCommand::Perform(operation)) };
    if let Some(adjustment) = Adjustment::begin(world, operation) {
        set_gesture(world, Gesture::new(aim, true, GestureKind::Adjust(adjustment)));
    }
}

fn loop_cut(world: &mut World, hovered: Option<&Hit>) {
    command::edit(world, Operation::LoopCut.name(), |world| {
        if let Some(Hit { entity, part: Part::Edge(edge), .. }) = hovered {
            select(world, *entity, ShapeSelection::from_edges([*edge]), false);
        }
        edits::operate(world, &Operation::LoopCut)
    });
}
