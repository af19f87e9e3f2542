//! Editing shapes in the running game.
//!
//! `picking` finds what is under a pointer, `tools` turns pointer and key input into `edits`,
//! `history` records those, and `drawing` shows it all. Shapes are known only as `shape::AnyShape`.

pub(crate) mod command;
pub(crate) mod drawing;
pub(crate) mod edits;
pub(crate) mod events;
mod file_assets;
#[cfg(not(target_arch = "wasm32"))]
mod files;
pub(crate) mod history;
mod keys;
pub(crate) mod picking;
pub(crate) mod selection;
mod settings;
pub(crate) mod shape;
pub(crate) mod tools;
pub(crate) mod view;

use bevy::{picking::PickingSystems, prelude::*};
pub use command::{ComponentEdit, EditorCommand};
pub use edits::presets::ShapePreset;
pub use events::{EditFinished, EditRefused, SelectionChanged, ShapeAdded};
#[cfg(not(target_arch = "wasm32"))]
pub use files::{EditorFile, FileCommand, FileOpened, FileQuestion};
pub use history::EditHistory;
pub use keys::{EditorAction, EditorKeys, Shortcut};
pub use selection::EditorSelection;
pub use settings::{DrawStyle, EditorOverlays, EditorSettings, EditorTool, SelectMode, SnapTarget};
pub use shape::EditableShapeApp;
pub use tools::editor_wants_pointer;

use crate::meshing::FreeformSystems;

pub(crate) fn plugin(app: &mut App) {
    app.register_type::<Editable>()
        .register_type::<EditorSettings>()
        .init_resource::<EditorSettings>()
        .init_resource::<EditorKeys>()
        .init_resource::<EditHistory>()
        .configure_sets(PreUpdate, EditorSystems::Input.after(PickingSystems::Last))
        .configure_sets(PostUpdate, EditorSystems::Draw.after(FreeformSystems::Mesh).after(TransformSystems::Propagate))
        .add_plugins((shape::plugin, selection::plugin, picking::plugin, tools::plugin, drawing::plugin))
        .add_plugins(file_assets::plugin);
    #[cfg(not(target_arch = "wasm32"))]
    app.add_plugins(files::plugin);
}

/// Lets the editor select and change the shape on this entity.
#[derive(Component, Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[require(Transform, Visibility)]
pub struct Editable;

/// The editor's work in a frame.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EditorSystems {
    /// In `PreUpdate`, after picking: pointer and key input changes the selection and the shapes.
    Input,
    /// In `PostUpdate`, after meshing: handles and overlays are drawn.
    Draw,
}

pub(crate) fn is_editing(settings: Res<EditorSettings>) -> bool {
    settings.enabled
}

/// Runs a system once more after editing is switched off, so that it can tidy up.
fn is_or_was_editing(settings: Res<EditorSettings>, mut was_enabled: Local<bool>) -> bool {
    std::mem::replace(&mut *was_enabled, settings.enabled) || settings.enabled
}
