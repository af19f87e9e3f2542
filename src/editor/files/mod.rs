//! Opening, saving and exporting the editable shapes, without ever losing an edit unasked.

mod command;
mod scene;
mod watch;

use std::path::{Path, PathBuf};

use bevy::{prelude::*, window::WindowCloseRequested};
pub use command::FileCommand;
use watch::Stamp;

use super::{EditorSystems, is_editing};
use crate::formats::{FileError, FileWarning};

pub(super) fn plugin(app: &mut App) {
    let while_editing = (watch::open_dropped_files, watch::reload_changed_file, watch::ask_about_held_assets);
    app.init_resource::<EditorFile>()
        .add_message::<FileDragAndDrop>()
        .add_message::<WindowCloseRequested>()
        .add_systems(
            PreUpdate,
            (while_editing.chain().run_if(is_editing), watch::guard_close).chain().after(EditorSystems::Input),
        );
}

/// The file that the editor saves to. All [`Editable`](crate::Editable) shapes belong to it.
///
/// [`EditHistory::is_modified`](crate::EditHistory::is_modified) says whether there are unsaved edits.
#[derive(Resource, Debug, Default)]
pub struct EditorFile {
    /// Whether closing the primary window with unsaved edits asks first. Off by default: turn it on
    /// only if the inspector, or your own interface, shows the [`question`](Self::question).
    pub guard_close: bool,
    /// The entity whose space files are in, and whose children opened shapes become. By default
    /// files are in the world's space.
    pub origin: Option<Entity>,
    current: Option<Current>,
    /// The files that shapes were read from, which no export replaces. An asset's path is relative.
    imported: Vec<PathBuf>,
    question: Option<FileQuestion>,
    /// What saving or discarding the edits leads on to.
    interrupted: Option<Interrupted>,
    /// What agreeing to replace a file carries out.
    unconfirmed: Option<FileCommand>,
    pub(crate) outcome: Outcome,
}

#[derive(Debug)]
struct Current {
    path: PathBuf,
    /// As it was when it was read or written.
    synced: Option<Stamp>,
    /// As it was when a change was last acted on.
    seen: Option<Stamp>,
}

#[derive(Debug)]
enum Interrupted {
    Open(PathBuf),
    Close(Entity),
    ReloadAsset(Entity),
}

/// What came of the last command that read or wrote a file.
#[derive(Debug, Default)]
pub(crate) struct Outcome {
    /// Goes up with each, so that an interface can tell a new one.
    pub number: u64,
    summary: String,
    error: Option<FileError>,
    warnings: Vec<FileWarning>,
}

impl EditorFile {
    /// The file that was last opened or saved.
    pub fn path(&self) -> Option<&Path> {
        self.current.as_ref().map(|current| &*current.path)
    }

    /// What the user must decide before a command goes on. The inspector shows it.
    pub fn question(&self) -> Option<&FileQuestion> {
        self.question.as_ref()
    }

    /// What came of the last reading or writing, in a line such as "Saved boat.freeform.ron". It is
    /// empty before the first.
    pub fn summary(&self) -> &str {
        &self.outcome.summary
    }

    /// Why the last reading or writing failed, if it did. Nothing was changed then.
    pub fn error(&self) -> Option<&FileError> {
        self.outcome.error.as_ref()
    }

    /// What the last reading or writing left out.
    pub fn warnings(&self) -> &[FileWarning] {
        &self.outcome.warnings
    }
}

/// A decision that a [`FileCommand`] waits for. [`FileCommand::Cancel`] answers any of them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileQuestion {
    /// Opening a file or closing the window would lose edits. Answer with `Save`, or with `Proceed`
    /// to discard them.
    UnsavedEdits,
    /// This file has changed while its shapes have unsaved edits. `Proceed` loads it in their place.
    ChangedOnDisk(PathBuf),
    /// This file exists, or has changed since it was read. `Proceed` replaces it.
    Replace(PathBuf),
    /// There is no `.freeform.ron` file to save to yet. Answer with `SaveAs`; this path is a suggestion.
    WhereToSave(PathBuf),
}

/// Triggered when the editor has opened or imported a file, but not when it reloads one.
#[derive(Event, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FileOpened {
    /// The file.
    pub path: PathBuf,
    /// The entities that have its shapes.
    pub entities: Vec<Entity>,
    /// Whether they joined the other shapes, rather than taking their place.
    pub is_import: bool,
}
