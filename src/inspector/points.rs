//! The selection within the active shape: where it is, its numbers, and what can be done to it.

use std::fmt::Debug;

use bevy::prelude::*;
use bevy_egui::egui;

use super::{
    fields::{self, vector},
    in_words,
    key_reference::with_key,
    panel::{row, section},
    requests::Requests,
};
use crate::{
    editor::{
        EditorAction, EditorCommand, EditorSelection, EditorSettings,
        edits::{self, Motion, Mover},
        history,
        shape::{self, AnyShape},
    },
    geometry::{Continuity, HandleMode, ShapeError},
    shapes::{Operation, Property},
};

pub(super) const CONTINUITIES: [Continuity; 5] =
    [Continuity::C0, Continuity::G1, Continuity::C1, Continuity::G2, Continuity::C2];
const HANDLE_MODES: [HandleMode; 5] =
    [HandleMode::Automatic, HandleMode::Mirrored, HandleMode::Aligned, HandleMode::Free, HandleMode::Straight];

pub(super) fn show(world: &World, ui: &mut egui::Ui, entity: Entity, requests: &mut Requests) {
    let Some(shape) = shape::get(world, entity) else { return };
    let parts = world.resource::<EditorSelection>().parts(entity);
    let selected = parts.points();
    let heading = match selected {
        [] => "Whole shape".to_owned(),
        [point] => format!("Point {point}"),
        _ => format!("{} points", selected.len()),
    };
    section(ui, &heading, false, |ui| {
        // Half-typed text must not pass on to the next selection.
        ui.push_id((selected.first(), selected.last()), |ui| {
            if selected.is_empty() {
                show_transform(world, ui, entity, requests);
            } else {
                show_position(ui, entity, shape, selected, requests);
                show_properties(ui, &shape.values(parts), requests);
            }
            show_operations(world, ui, shape.offers(parts), requests);
        });
    });
}

fn show_transform(world: &World, ui: &mut egui::Ui, entity: Entity, requests: &mut Requests) {
    let Some(mut transform) = world.get::<Transform>(entity).copied() else { return };
    let moved = row(ui, "Position", |ui| vector(ui, transform.translation.as_mut(), 0.01));
    let turned = row(ui, "Rotation", |ui| fields::rotation(ui, &mut transform.rotation));
    let scaled = row(ui, "Scale", |ui| vector(ui, transform.scale.as_mut(), 0.01));
    if moved || turned || scaled {
        requests.change("Transform", move |world| {
            history::write(world, entity, Some(transform));
            Ok(())
        });
    }
}

/// The mean of the selected points, in the shape's own space.
fn show_position(ui: &mut egui::Ui, entity: Entity, shape: &dyn AnyShape, selected: &[usize], requests: &mut Requests) {
    let points = shape.positions();
    let before = selected.iter().filter_map(|&point| points.get(point)).sum::<Vec3>() / selected.len() as f32;
    let mut after = before;
    if row(ui, "Position", |ui| vector(ui, after.as_mut(), 0.01)) {
        let only = if let [point] = selected { Some(*point) } else { None };
        requests.change("Move", move |world| move_selection(world, entity, only, [before, after]));
    }
}

fn move_selection(
    world: &mut World,
    entity: Entity,
    only: Option<usize>,
    [from, to]: [Vec3; 2],
) -> Result<(), ShapeError> {
    let motion = Motion::Move(shape::world_from_local(world, entity).transform_vector3(to - from));
    if motion.is_finite() {
        Mover::new(world, motion, None)?.apply(world, motion);
    }
    // A typed number is meant exactly, and also mends a point that was not finite.
    if let Some((point, mut shape)) = only.zip(shape::get(world, entity).map(AnyShape::copy)) {
        let is_near = |now: &Vec3| !now.is_finite() || now.distance(to) <= 1e-4 * (1.0 + to.length());
        if shape.positions().get(point).is_some_and(is_near) {
            shape.place(&[(point, to)]);
            shape.write(world, entity);
        }
    }
    Ok(())
}

fn show_properties(ui: &mut egui::Ui, properties: &[(Property, f32)], requests: &mut Requests) {
    for &(property, mut value) in properties {
        let changed = row(ui, property.name(), |ui| match property {
            Property::Roll => {
                ui.spacing_mut().interact_size.x = ui.available_width();
                ui.drag_angle(&mut value).changed()
            }
            Property::Crease | Property::Corner => fields::number(ui, &mut value, Some(0.0..=10.0)),
            Property::Tension | Property::Bias | Property::Continuity => {
                fields::number(ui, &mut value, Some(-1.0..=1.0))
            }
            _ => fields::number(ui, &mut value, None),
        });
        if changed {
            requests.change(property.name(), move |world| edits::operate(world, &Operation::Set(property, value)));
        }
    }
}

fn show_operations(world: &World, ui: &mut egui::Ui, offers: Vec<Operation>, requests: &mut Requests) {
    let selection = world.resource::<EditorSelection>();
    let can_delete = !selection.has_points() || offers.contains(&Operation::Delete);
    let mut buttons = Vec::new();
    let mut shown = Vec::new();
    // A shape that names one continuity only suggests it.
    let mut continuities = CONTINUITIES.to_vec();
    continuities.retain(|&continuity| offers.contains(&Operation::EnforceContinuity(continuity)));
    if continuities.len() == 1 {
        continuities = CONTINUITIES.to_vec();
    }
    for offer in offers {
        // Inserting needs a place, which only the pointer can give.
        if matches!(offer, Operation::Set(..) | Operation::Delete | Operation::Insert(_))
            || shown.contains(&offer.name())
        {
            continue;
        }
        shown.push(offer.name());
        let chosen = match offer {
            Operation::SetHandleMode(mode) => {
                choose(ui, offer.name(), Some(mode), &HANDLE_MODES).map(Operation::SetHandleMode)
            }
            Operation::EnforceContinuity(_) => {
                choose(ui, offer.name(), None, &continuities).map(Operation::EnforceContinuity)
            }
            Operation::AddMirrorImage(normal) => {
                let normal = world.resource::<EditorSettings>().mirror.unwrap_or(normal);
                buttons.push(("Add mirror half", EditorCommand::Perform(Operation::AddMirrorImage(normal))));
                None
            }
            _ if offer.amount().is_some() => show_amount(world, ui, &offer),
            _ => {
                buttons.push((offer.name(), EditorCommand::Perform(offer)));
                None
            }
        };
        chosen.into_iter().for_each(|operation| requests.command(EditorCommand::Perform(operation)));
    }
    if shown.contains(&Operation::LoopCut.name()) || shown.contains(&Operation::InsertRow.name()) {
        buttons.extend(
            (selection.iter().any(|(_, parts)| parts.points().len() > 1))
                .then_some(("Select loop", EditorCommand::SelectLoop)),
        );
    }
    buttons.extend((selection.shapes().len() > 1).then_some(("Join", EditorCommand::Join)));
    buttons.extend((!selection.has_points()).then_some(("Duplicate", EditorCommand::Duplicate)));
    buttons.extend(can_delete.then_some(("Delete", EditorCommand::Delete)));

    ui.add_space(2.0);
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = egui::vec2(4.0, 4.0);
        for (label, command) in buttons {
            let button = ui.add(egui::Button::new(label).wrap_mode(egui::TextWrapMode::Extend));
            if button.on_hover_text(tooltip(world, &command)).clicked() {
                requests.command(command);
            }
        }
    });
}

fn choose<T: Copy + PartialEq + Debug>(ui: &mut egui::Ui, label: &str, current: Option<T>, choices: &[T]) -> Option<T> {
    let name = |choice: T| in_words(&format!("{choice:?}"));
    let list = |ui: &mut egui::Ui| {
        let clicked = choices
            .iter()
            .copied()
            .filter(|&choice| ui.selectable_label(Some(choice) == current, name(choice)).clicked());
        clicked.reduce(|first, _| first)
    };
    let text = current.map_or_else(|| "Set to…".to_owned(), name);
    row(ui, label, |ui| fields::combo_box(ui, label, &text).show_ui(ui, list).inner.flatten())
}

/// An operation's number, which is remembered, and the button that carries it out.
fn show_amount(world: &World, ui: &mut egui::Ui, offer: &Operation) -> Option<Operation> {
    let id = egui::Id::new(("freeform amount", offer.name(), world.resource::<EditorSelection>().active()));
    let mut amount = ui.data(|data| data.get_temp(id)).or(offer.amount())?;
    row(ui, offer.name(), |ui| {
        if ui
            .add_sized(
                [80.0, ui.spacing().interact_size.y],
                egui::DragValue::new(&mut amount).speed(0.01).max_decimals(3),
            )
            .changed()
        {
            ui.data_mut(|data| data.insert_temp(id, amount));
        }
        let button = ui.add_sized([ui.available_width(), ui.spacing().interact_size.y], egui::Button::new("Apply"));
        button
            .on_hover_text(tooltip(world, &EditorCommand::Perform(offer.clone())))
            .clicked()
            .then(|| offer.with_amount(amount))
    })
}

fn tooltip(world: &World, command: &EditorCommand) -> String {
    use EditorAction as Action;
    let (tip, action) = match command {
        EditorCommand::Perform(operation) => match operation {
            Operation::Extend(_) => ("Add a point after the selected one", Some(Action::Extrude)),
            Operation::Extrude(_) => ("Pull the selected faces out", Some(Action::Extrude)),
            Operation::Inset(_) => ("Shrink the selected faces inside a new border", Some(Action::Inset)),
            Operation::LoopCut => ("Cut a loop across the selected edge", Some(Action::LoopCut)),
            Operation::Merge => ("Make the selected points one", Some(Action::Merge)),
            Operation::FillHoles => ("Close the holes that the selection touches", Some(Action::FillHoles)),
            Operation::ToggleClosed => ("Close an open curve, or open a closed one", Some(Action::ToggleClosed)),
            Operation::Split => ("Cut the shape in two at the selection", Some(Action::Split)),
            Operation::Flip => ("Reverse a curve, or turn a surface inside out", None),
            Operation::AddMirrorImage(_) => ("Add the mirror image across the toolbar's mirror plane, or else X", None),
            Operation::RaiseDegree | Operation::InsertRow | Operation::InsertColumn => {
                ("Add points, keeping the shape", None)
            }
            Operation::EstimateNormals => ("Give the points the normals that fit their neighbours", None),
            other => (other.name(), None),
        },
        EditorCommand::SelectLoop => ("Extend the selected edges to their loops (Alt+click)", None),
        EditorCommand::Join => ("Join the selected shapes into the active one", Some(Action::Join)),
        EditorCommand::Duplicate => ("Copy the selected shapes", Some(Action::Duplicate)),
        _ => ("Delete the selection", Some(Action::Delete)),
    };
    action.map_or_else(|| tip.to_owned(), |action| with_key(tip, action, world.resource()))
}
