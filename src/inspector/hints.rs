//! One line below the toolbar that says what can be done now, or why something could not.

use bevy::prelude::*;
use bevy_egui::egui;

use super::key_reference::key_of;
use crate::{
    editor::{EditRefused, EditorAction, EditorKeys, EditorSelection, EditorSettings, EditorTool, edits, tools::Tools},
    shapes::Operation,
};

const REFUSAL_SECONDS: f64 = 5.0;

/// The last refusal, and when it was first shown.
#[derive(Resource, Default)]
pub(super) struct Refusal(Option<(String, Option<f64>)>);

pub(super) fn note_refusal(refused: On<EditRefused>, mut refusal: ResMut<Refusal>) {
    refusal.0 = Some((format!("Not done: {}", refused.error), None));
}

/// It is painted rather than laid out, so that it never takes a click from the scene.
pub(super) fn show(world: &mut World, context: &egui::Context, below: egui::Pos2) {
    let now = context.input(|input| input.time);
    let refusal = &mut world.resource_mut::<Refusal>().into_inner().0;
    refusal.take_if(|(_, since)| now - *since.get_or_insert(now) > REFUSAL_SECONDS);
    let (text, fill) = match refusal.clone() {
        Some((text, _)) => (Some(text), egui::Color32::from_rgb(150, 40, 35)),
        None => (hint(world), egui::Color32::from_black_alpha(140)),
    };
    let Some(text) = text else { return };
    let painter = context.layer_painter(egui::LayerId::background());
    let galley = painter.layout(text, egui::FontId::proportional(12.5), egui::Color32::WHITE, 540.0);
    let rect = egui::Align2::CENTER_TOP.anchor_size(below + egui::vec2(0.0, 9.0), galley.size());
    painter.rect_filled(rect.expand2(egui::vec2(8.0, 3.0)), 5.0, fill);
    painter.galley(rect.min, galley, egui::Color32::WHITE);
}

fn hint(world: &World) -> Option<String> {
    use EditorAction as Action;
    let (tools, selection) = (world.resource::<Tools>(), world.resource::<EditorSelection>());
    let keys = world.resource::<EditorKeys>();
    let key = |action, what: &str| key_of(action, keys).map(|key| format!("{key}: {what}"));
    let text = |text: &str| Some(text.to_owned());

    let parts = if let Some(progress) = tools.progress() {
        let axes = [Action::LockX, Action::LockY, Action::LockZ].map(|lock| key_of(lock, keys).unwrap_or_default());
        let axes = tools.is_transforming().then(|| format!("{}: axis", axes.join(" ")));
        vec![Some(progress), axes, text("Ctrl: snap"), text("or type a number"), key(Action::Cancel, "cancel")]
    } else if world.resource::<EditorSettings>().tool == EditorTool::Draw {
        vec![text("Click to add a point"), text("Click the first point to close"), key(Action::Confirm, "finish")]
    } else if selection.is_empty() || tools.is_dragging() {
        return None;
    } else {
        let offers = edits::offers(world);
        let offered = |wanted: fn(&Operation) -> bool, hint: Option<String>| hint.filter(|_| offers.iter().any(wanted));
        let has_points = selection.has_points();
        vec![
            text(if has_points { "Shift+click: select more" } else { "Drag a point, or drag a box" }),
            offered(|offer| matches!(offer, Operation::Insert(_)), text("Double-click: insert")),
            offered(|offer| matches!(offer, Operation::Extend(_)), key(Action::Extrude, "extend"))
                .filter(|_| has_points),
            offered(|offer| matches!(offer, Operation::Extrude(_)), key(Action::Extrude, "extrude")),
            offered(|offer| matches!(offer, Operation::Inset(_)), key(Action::Inset, "inset")),
            offered(|offer| matches!(offer, Operation::LoopCut), key(Action::LoopCut, "loop cut")),
            key(Action::Move, if has_points { "move" } else { "move the shape" }),
            key(Action::Cancel, "deselect"),
        ]
    };
    Some(parts.into_iter().flatten().take(5).collect::<Vec<_>>().join("   ·   "))
}
