//! The table of controls, with the keys as they are bound now.

use bevy::prelude::*;
use bevy_egui::egui;

use super::{InspectorSettings, brighten};
use crate::editor::{EditorAction, EditorKeys};

const POINTER: [(&str, &str); 9] = [
    ("Click", "Select a shape, point, edge or face"),
    ("Shift+click", "Select or deselect one more"),
    ("Drag", "Move a point, or select a box"),
    ("Ctrl+box", "Deselect"),
    ("Alt+click", "Select an edge loop"),
    ("Double-click", "Insert a point; on an edge, its loop"),
    ("Ctrl+click", "Insert a point, or extend a curve"),
    ("Ctrl in a drag", "Snap"),
    ("0-9 in a drag", "Give the exact amount"),
];

const TRANSFORM: [(EditorAction, &str); 15] = [
    (EditorAction::Move, "Move"),
    (EditorAction::Rotate, "Rotate"),
    (EditorAction::Scale, "Scale"),
    (EditorAction::LockX, "Along X; with Shift, across it"),
    (EditorAction::LockY, "Along Y"),
    (EditorAction::LockZ, "Along Z"),
    (EditorAction::Confirm, "Confirm"),
    (EditorAction::Cancel, "Cancel, or deselect"),
    (EditorAction::NextGizmo, "Next gizmo"),
    (EditorAction::Snap, "Snapping"),
    (EditorAction::SoftSelection, "Soft selection"),
    (EditorAction::Mirror, "Mirror editing"),
    (EditorAction::SelectAll, "Select all"),
    (EditorAction::SelectNone, "Select none"),
    (EditorAction::NextSelectMode, "Points, edges or faces"),
];

const BUILD: [(EditorAction, &str); 17] = [
    (EditorAction::Draw, "Draw a curve"),
    (EditorAction::Extrude, "Extrude, or extend"),
    (EditorAction::Inset, "Inset"),
    (EditorAction::LoopCut, "Loop cut"),
    (EditorAction::Crease, "Crease"),
    (EditorAction::Roll, "Roll"),
    (EditorAction::Thickness, "Thickness"),
    (EditorAction::Merge, "Merge"),
    (EditorAction::FillHoles, "Fill holes"),
    (EditorAction::ToggleClosed, "Open or close"),
    (EditorAction::Split, "Split"),
    (EditorAction::Join, "Join"),
    (EditorAction::Duplicate, "Duplicate"),
    (EditorAction::Delete, "Delete"),
    (EditorAction::Undo, "Undo"),
    (EditorAction::Redo, "Redo"),
    (EditorAction::Save, "Save"),
];

pub(super) fn key_of(action: EditorAction, keys: &EditorKeys) -> Option<String> {
    keys.shortcuts(action).next().map(|shortcut| shortcut.to_string())
}

/// A tooltip with its action's key after it.
pub(super) fn with_key(tip: &str, action: EditorAction, keys: &EditorKeys) -> String {
    key_of(action, keys).map_or_else(|| tip.to_owned(), |key| format!("{tip} ({key})"))
}

pub(super) fn show(world: &mut World, context: &egui::Context) {
    let mut settings = world.resource::<InspectorSettings>().clone();
    let keys = world.resource::<EditorKeys>();
    let bound = |&(action, what): &(EditorAction, &'static str)| Some((key_of(action, keys)?, what));
    let window = egui::Window::new("Controls").id("freeform controls".into()).collapsible(false).resizable(false);
    window.open(&mut settings.key_reference).default_pos([40.0, 110.0]).show(context, |ui| {
        brighten(ui);
        ui.horizontal_top(|ui| {
            table(ui, "Pointer", POINTER.into_iter().map(|(input, what)| (input.to_owned(), what)));
            table(ui, "Move and select", TRANSFORM.iter().filter_map(bound));
            table(ui, "Build", BUILD.iter().filter_map(bound));
        });
    });
    world.resource_mut::<InspectorSettings>().set_if_neq(settings);
}

fn table(ui: &mut egui::Ui, heading: &str, rows: impl Iterator<Item = (String, &'static str)>) {
    ui.vertical(|ui| {
        ui.weak(heading);
        egui::Grid::new(heading).striped(true).min_col_width(24.0).show(ui, |ui| {
            for (input, what) in rows {
                ui.strong(input);
                ui.label(what);
                ui.end_row();
            }
        });
    });
    ui.add_space(8.0);
}
