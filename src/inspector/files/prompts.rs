//! The questions that file commands ask, and what came of them.

use bevy_egui::egui;

use super::short_name;
use crate::{
    editor::{EditorFile, FileCommand, FileQuestion},
    inspector::{brighten, frame},
};

const NOTICE_SECONDS: f64 = 3.0;
const MOST_WARNINGS: usize = 6;

/// Returns the answer, once there is one. Esc, or a click beside the window, cancels.
pub(super) fn ask(context: &egui::Context, question: &FileQuestion) -> Option<FileCommand> {
    use FileCommand::{Cancel, Proceed, Save};
    let (title, text, answers): (_, _, &[(&str, FileCommand)]) = match question {
        FileQuestion::ChangedOnDisk(path) => (
            format!("{} has changed", short_name(path)),
            "Loading the new version discards your unsaved edits to its shapes.",
            &[("Keep my edits", Cancel), ("Discard and reload", Proceed)],
        ),
        FileQuestion::Replace(path) => (
            format!("Replace {}?", short_name(path)),
            "The file exists, and what it holds now will be lost.",
            &[("Replace", Proceed), ("Cancel", Cancel)],
        ),
        _ => (
            "Save your edits first?".into(),
            "The shapes have edits that are in no file.",
            &[("Save", Save), ("Discard", Proceed), ("Cancel", Cancel)],
        ),
    };
    let modal =
        egui::Modal::new("freeform file question".into()).frame(frame(context).inner_margin(14)).show(context, |ui| {
            brighten(ui);
            ui.set_width(320.0);
            ui.spacing_mut().button_padding = egui::vec2(10.0, 4.0);
            ui.heading(title);
            ui.label(text);
            ui.add_space(8.0);
            let buttons = |ui: &mut egui::Ui| answers.iter().filter(|(label, _)| ui.button(*label).clicked()).last();
            ui.horizontal(buttons).inner.map(|(_, answer)| answer.clone())
        });
    modal.inner.clone().or(modal.should_close().then_some(Cancel))
}

/// The last outcome. Success passes by itself; errors and warnings stay until they are dismissed.
#[derive(Default)]
pub(super) struct Notice {
    number: u64,
    shown_since: Option<f64>,
}

impl Notice {
    pub(super) fn show(&mut self, context: &egui::Context, file: &EditorFile) {
        let now = context.input(|input| input.time);
        if self.number != file.outcome.number {
            *self = Self { number: file.outcome.number, shown_since: Some(now) };
        }
        let stays = file.error().is_some() || !file.warnings().is_empty();
        self.shown_since.take_if(|since| !stays && now - *since > NOTICE_SECONDS);
        if self.shown_since.is_none() {
            return;
        }
        let area = egui::Area::new("freeform file notice".into()).anchor(egui::Align2::CENTER_BOTTOM, [0.0, -48.0]);
        area.interactable(stays).fade_in(false).default_width(480.0).show(context, |ui| {
            frame(context).show(ui, |ui| {
                brighten(ui);
                ui.set_max_width(480.0);
                let color =
                    if file.error().is_some() { ui.visuals().error_fg_color } else { ui.visuals().strong_text_color() };
                ui.colored_label(color, file.summary());
                for warning in file.warnings().iter().take(MOST_WARNINGS) {
                    let line = warning.line.map(|line| format!("Line {line}: ")).unwrap_or_default();
                    ui.colored_label(ui.visuals().warn_fg_color, line + &warning.message);
                }
                if file.warnings().len() > MOST_WARNINGS {
                    ui.weak("The log has the other warnings.");
                }
                if stays && ui.button("Dismiss").clicked() {
                    self.shown_since = None;
                }
            });
        });
    }
}
