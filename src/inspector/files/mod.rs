//! The File menu, and the windows that go with it.

mod browser;
mod prompts;

use bevy::prelude::*;
use bevy_egui::{EguiContext, EguiPrimaryContextPass, PrimaryEguiContext, egui};
use browser::{Browser, Purpose};

use super::{ToolbarMenus, key_reference::key_of};
use crate::editor::{EditHistory, EditorAction, EditorFile, FileCommand, FileQuestion};

pub(super) fn plugin(app: &mut App) {
    app.world_mut().resource_mut::<ToolbarMenus>().0.push(menu);
    // Also while editing is off, when closing the window may still ask about edits.
    app.init_resource::<Windows>().add_systems(EguiPrimaryContextPass, show.after(super::show));
}

#[derive(Resource, Default)]
struct Windows {
    browser: Option<Browser>,
    notice: prompts::Notice,
}

fn menu(world: &mut World, ui: &mut egui::Ui) {
    let is_modified = world.resource::<EditHistory>().is_modified();
    let name = world.resource::<EditorFile>().path().map_or("No file yet".into(), short_name);
    let status = if is_modified { format!("{name}, with unsaved edits") } else { name };
    let menu = ui.menu_button("File", |ui| {
        ui.label(&status);
        ui.separator();
        browse_button(world, ui, Purpose::Open);
        browse_button(world, ui, Purpose::Import);
        ui.separator();
        let key = key_of(EditorAction::Save, world.resource()).unwrap_or_default();
        if ui.add(egui::Button::new("Save").shortcut_text(key)).clicked() {
            FileCommand::Save.apply(world);
        }
        browse_button(world, ui, Purpose::SaveAs);
        ui.separator();
        browse_button(world, ui, Purpose::ExportMeshes);
        browse_button(world, ui, Purpose::ExportShapes);
    });
    // Painted, so that the toolbar keeps its width.
    if is_modified {
        ui.painter().circle_filled(
            menu.response.rect.right_top() + egui::vec2(-3.0, 4.0),
            3.0,
            ui.visuals().warn_fg_color,
        );
    }
    menu.response.on_hover_text(status);
}

fn browse_button(world: &mut World, ui: &mut egui::Ui, purpose: Purpose) {
    if ui.button(format!("{}…", purpose.title())).on_hover_text(purpose.explanation()).clicked() {
        let browser = Browser::new(purpose, world.resource::<EditorFile>().path());
        world.resource_mut::<Windows>().browser = Some(browser);
    }
}

fn show(world: &mut World, contexts: &mut QueryState<&mut EguiContext, With<PrimaryEguiContext>>) {
    let Ok(context) = contexts.single_mut(world).map(|mut context| context.get_mut().clone()) else { return };
    let command = world.resource_scope(|world, mut windows: Mut<Windows>| {
        let (file, windows) = (world.resource::<EditorFile>(), windows.bypass_change_detection());
        windows.notice.show(&context, file);
        match file.question() {
            Some(FileQuestion::WhereToSave(suggestion)) => {
                windows.browser.get_or_insert_with(|| Browser::new(Purpose::SaveAs, Some(suggestion)));
            }
            Some(question) => {
                windows.browser = None;
                return prompts::ask(&context, question);
            }
            None => {}
        }
        windows.browser.as_mut()?.show(&context).inspect(|_| windows.browser = None)
    });
    if let Some(command) = command {
        command.apply(world);
    }
}

fn short_name(path: &std::path::Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}
