//! A window in which to choose a path.

use std::{
    fs,
    path::{self, Path, PathBuf},
};

use bevy_egui::egui;

use super::short_name;
use crate::{
    editor::FileCommand,
    formats::file_name,
    inspector::{brighten, frame},
};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Open,
    Import,
    SaveAs,
    ExportMeshes,
    ExportShapes,
}

impl Purpose {
    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Open => "Open",
            Self::Import => "Import",
            Self::SaveAs => "Save as",
            Self::ExportMeshes => "Export meshes",
            Self::ExportShapes => "Export shapes",
        }
    }

    pub(super) fn explanation(self) -> &'static str {
        match self {
            Self::Open => "In place of the shapes that are here. You can also drop a file on the window.",
            Self::Import => "Beside the shapes that are here.",
            Self::SaveAs => "Every shape and setting, as .freeform.ron.",
            Self::ExportMeshes if cfg!(feature = "gltf") => "The triangles that are drawn, as .obj or .glb.",
            Self::ExportMeshes => "The triangles that are drawn, as .obj.",
            Self::ExportShapes => "Cages with their creases, curves and patches, as .obj.",
        }
    }

    fn lists(self, name: &str) -> bool {
        let extension = file_name::extension(name);
        match self {
            Self::Open | Self::Import => file_name::is_readable(name),
            Self::SaveAs => extension == "ron",
            Self::ExportMeshes => extension == "obj" || extension == "glb",
            Self::ExportShapes => extension == "obj",
        }
    }

    fn command(self, path: PathBuf) -> FileCommand {
        let exported = if path.extension().is_some() { path.clone() } else { path.with_extension("obj") };
        match self {
            Self::Open => FileCommand::Open(path),
            Self::Import => FileCommand::Import(path),
            Self::SaveAs => FileCommand::SaveAs(path),
            Self::ExportMeshes => FileCommand::ExportMeshes(exported),
            Self::ExportShapes => FileCommand::ExportShapes(exported),
        }
    }
}

pub(super) struct Browser {
    purpose: Purpose,
    folder: PathBuf,
    /// Folders first, each kind by name; or why they cannot be listed.
    entries: Result<Vec<Entry>, String>,
    /// A name in the folder, or any path.
    typed: String,
    wants_focus: bool,
}

#[derive(Clone)]
struct Entry {
    path: PathBuf,
    is_folder: bool,
}

impl Browser {
    /// Starts beside the file `near`, or else in the working folder.
    pub(super) fn new(purpose: Purpose, near: Option<&Path>) -> Self {
        let near = path::absolute(near.unwrap_or(Path::new("shapes"))).unwrap_or_default();
        let name = short_name(&near);
        let stem = file_name::stem(&name);
        let typed = match purpose {
            Purpose::Open | Purpose::Import => String::new(),
            Purpose::SaveAs => format!("{stem}.freeform.ron"),
            Purpose::ExportMeshes => format!("{stem}_mesh.{}", if cfg!(feature = "gltf") { "glb" } else { "obj" }),
            Purpose::ExportShapes => format!("{stem}_shapes.obj"),
        };
        let mut browser = Self { purpose, folder: PathBuf::new(), entries: Ok(Vec::new()), typed, wants_focus: true };
        browser.enter(near.parent().unwrap_or(Path::new(".")).to_owned());
        browser
    }

    /// Returns the command for the chosen path, or `Cancel`, when the window is done with.
    pub(super) fn show(&mut self, context: &egui::Context) -> Option<FileCommand> {
        let modal = egui::Modal::new("freeform file browser".into()).frame(frame(context).inner_margin(14)).show(
            context,
            |ui| {
                brighten(ui);
                ui.set_width(440.0);
                ui.heading(self.purpose.title());
                ui.weak(self.purpose.explanation());
                ui.add_space(4.0);
                self.show_folder(ui);
                ui.separator();
                let picked = self.show_entries(ui);
                ui.separator();
                self.show_name(ui).or(picked.map(|path| self.purpose.command(path)))
            },
        );
        modal.inner.clone().or(modal.should_close().then_some(FileCommand::Cancel))
    }

    fn show_folder(&mut self, ui: &mut egui::Ui) {
        ui.horizontal(|ui| {
            let parent = self.folder.parent().map(Path::to_owned);
            if let (true, Some(parent)) = (ui.add_enabled(parent.is_some(), egui::Button::new("Up")).clicked(), parent)
            {
                self.enter(parent);
            }
            ui.add(egui::Label::new(self.folder.display().to_string()).truncate());
        });
    }

    /// Returns a file that was double-clicked.
    fn show_entries(&mut self, ui: &mut egui::Ui) -> Option<PathBuf> {
        let entries = self.entries.as_deref().unwrap_or_default();
        let mut clicked = None;
        if let Err(cause) = &self.entries {
            ui.colored_label(ui.visuals().error_fg_color, cause);
        }
        let list = egui::ScrollArea::vertical()
            .id_salt(&self.folder)
            .min_scrolled_height(240.0)
            .max_height(240.0)
            .auto_shrink(false);
        list.show_rows(ui, ui.spacing().interact_size.y, entries.len(), |ui, rows| {
            ui.with_layout(egui::Layout::top_down_justified(egui::Align::LEFT), |ui| {
                for entry in &entries[rows] {
                    let name = short_name(&entry.path);
                    let row = ui.selectable_label(
                        name == self.typed,
                        format!("{} {name}", if entry.is_folder { "🗀" } else { "🗋" }),
                    );
                    if row.clicked() {
                        clicked = Some((entry.clone(), row.double_clicked()));
                    }
                }
            });
        });
        let (Entry { path, is_folder }, twice) = clicked?;
        self.wants_focus = true;
        if is_folder {
            self.enter(path);
            return None;
        }
        // The first click of a double click may have been on the folder.
        let was_chosen = std::mem::replace(&mut self.typed, short_name(&path)) == self.typed;
        (twice && was_chosen).then_some(path)
    }

    fn show_name(&mut self, ui: &mut egui::Ui) -> Option<FileCommand> {
        let field = ui.add(
            egui::TextEdit::singleline(&mut self.typed).hint_text("A name, or a path").desired_width(f32::INFINITY),
        );
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
        if std::mem::replace(&mut self.wants_focus, entered) {
            field.request_focus();
        }
        ui.add_space(6.0);
        ui.spacing_mut().button_padding = egui::vec2(10.0, 4.0);
        let has_name = !self.typed.trim().is_empty();
        let buttons = ui
            .horizontal(|ui| [ui.add_enabled(has_name, egui::Button::new(self.purpose.title())), ui.button("Cancel")]);
        let [chosen, cancelled] = buttons.inner.map(|button| button.clicked());
        if !(chosen || entered && has_name) {
            return cancelled.then_some(FileCommand::Cancel);
        }
        let path = self.folder.join(self.typed.trim());
        if path.is_dir() {
            self.typed.clear();
            self.enter(fs::canonicalize(&path).unwrap_or(path));
            return None;
        }
        Some(self.purpose.command(path))
    }

    fn enter(&mut self, folder: PathBuf) {
        let listed = |entry: &Entry| {
            let name = short_name(&entry.path);
            !name.starts_with('.') && (entry.is_folder || self.purpose.lists(&name))
        };
        self.entries = fs::read_dir(&folder).map_err(|error| error.to_string()).map(|listing| {
            let entries = listing.flatten().map(|entry| Entry { is_folder: entry.path().is_dir(), path: entry.path() });
            let mut entries: Vec<Entry> = entries.filter(listed).collect();
            entries.sort_by_cached_key(|entry| (!entry.is_folder, short_name(&entry.path).to_lowercase()));
            entries
        });
        self.folder = folder;
    }
}
