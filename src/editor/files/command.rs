use std::{
    fs,
    path::{Path, PathBuf},
};

use bevy::{prelude::*, window::WindowCloseRequested};

use super::{Current, EditorFile, FileOpened, FileQuestion, Interrupted, Outcome, scene, watch::Stamp};
use crate::{
    editor::{EditHistory, events, history, tools},
    formats::{FileError, FileWarning, HoldReload, ShapeDocument, ShapeFile, file_name},
    meshing::FreeformSettings,
};

/// Opens, saves or exports the editable shapes, as the File menu does.
///
/// One that would lose edits or replace a file waits with a [`FileQuestion`] in [`EditorFile`],
/// which also has the outcome. Paths are those of the file system, not of assets.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// fn open_level(mut commands: Commands) {
///     commands.queue(FileCommand::Open("levels/harbour.freeform.ron".into()));
/// }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileCommand {
    /// Replaces the editable shapes with a file's, clears the history, and reloads the file when it
    /// changes. An entity with the name of one of its shapes is kept, with its other components.
    Open(PathBuf),
    /// Adds a file's shapes, as one step to undo.
    Import(PathBuf),
    /// Saves to the current `.freeform.ron` file, or asks for one.
    Save,
    /// Saves to this file from now on. Its name is made to end in `.freeform.ron`. Shapes that came
    /// through a [`ShapeFile`] stop following it: that component is removed.
    SaveAs(PathBuf),
    /// Writes the meshes as they are drawn, as `.obj` or `.glb`.
    ExportMeshes(PathBuf),
    /// Writes cages with their creases, and curves and patches as free-form, as `.obj`.
    ExportShapes(PathBuf),
    /// Answers the question with yes: the edits are discarded, or the file is replaced.
    Proceed,
    /// Answers the question with no, and drops the command that asked.
    Cancel,
}

impl Command for FileCommand {
    type Out = ();

    fn apply(self, world: &mut World) {
        if !world.contains_resource::<EditorFile>() {
            warn!("{self:?} was ignored: add `FreeformEditorPlugin` to the app");
            return;
        }
        tools::finish(world);
        history::commit(world);
        let mut file = world.resource_mut::<EditorFile>();
        let (question, unconfirmed) = (file.question.take(), file.unconfirmed.take());
        let is_saving = matches!(self, Self::Save | Self::SaveAs(_));
        if !is_saving && self != Self::Proceed {
            file.interrupted = None;
        }
        match (self, question, unconfirmed) {
            (Self::Proceed, _, Some(command)) => write(world, command, true),
            (Self::Proceed, Some(FileQuestion::UnsavedEdits | FileQuestion::ChangedOnDisk(_)), _) => resume(world),
            (Self::Proceed, question, _) => file.question = question,
            (Self::Cancel, ..) => {}
            (Self::Open(path), ..) => open_or_ask(world, path),
            (Self::Import(path), ..) => import(world, path),
            (command, question, _) => {
                // Saving keeps the edits, so the changed file must not take their place after all.
                if matches!(question, Some(FileQuestion::ChangedOnDisk(_))) {
                    file.interrupted = None;
                }
                write(world, command, false);
            }
        }
        events::trigger_deferred(world);
    }
}

pub(super) fn ask(world: &mut World, question: FileQuestion, interrupted: Interrupted) {
    let mut file = world.resource_mut::<EditorFile>();
    (file.question, file.interrupted, file.unconfirmed) = (Some(question), Some(interrupted), None);
}

/// Goes on with what the unsaved edits held up.
fn resume(world: &mut World) {
    match world.resource_mut::<EditorFile>().interrupted.take() {
        Some(Interrupted::Open(path)) => open(world, path),
        Some(Interrupted::Close(window)) => {
            world.resource_mut::<EditHistory>().mark_saved();
            world.write_message(WindowCloseRequested { window });
        }
        Some(Interrupted::ReloadAsset(root)) => {
            // Undo must not bring back parts of the old version.
            history::clear(world);
            HoldReload::reload(world, root);
        }
        None => {}
    }
}

fn open_or_ask(world: &mut World, path: PathBuf) {
    if world.resource::<EditHistory>().is_modified() {
        ask(world, FileQuestion::UnsavedEdits, Interrupted::Open(path));
    } else {
        open(world, path);
    }
}

pub(super) fn open(world: &mut World, path: PathBuf) {
    // Taken first, so that a change during the reading is noticed later.
    let stamp = Stamp::of(&path);
    let Some(document) = read(world, &path, "Opened") else { return };
    history::clear(world);
    let entities = scene::replace(world, document.shapes);
    world.resource_mut::<EditHistory>().mark_saved();
    let current = Current { path: path.clone(), synced: stamp, seen: stamp };
    let previous = world.resource_mut::<EditorFile>().current.replace(current);
    if previous.is_none_or(|previous| previous.path != path) {
        events::defer(world, FileOpened { path, entities, is_import: false });
    }
}

fn import(world: &mut World, path: PathBuf) {
    let Some(document) = read(world, &path, "Imported") else { return };
    let entities = scene::add(world, document.shapes);
    events::defer(world, FileOpened { path, entities, is_import: true });
}

fn read(world: &mut World, path: &Path, verb: &str) -> Option<ShapeDocument> {
    let document = ShapeDocument::open(path, &world.resource::<FreeformSettings>().limits);
    report(world, verb, path, document.as_ref().map(|document| document.warnings.clone()).map_err(Clone::clone));
    let imported = fs::canonicalize(path).ok().filter(|_| document.is_ok() && !is_native(path));
    world.resource_mut::<EditorFile>().imported.extend(imported);
    document.ok()
}

fn write(world: &mut World, command: FileCommand, may_replace: bool) {
    let file = world.resource::<EditorFile>();
    let (path, is_export) = match (&command, file.path()) {
        (FileCommand::SaveAs(path), _) => (with_native_extension(path), false),
        (FileCommand::ExportMeshes(path) | FileCommand::ExportShapes(path), _) => (path.clone(), true),
        (_, Some(path)) if is_native(path) => (path.to_owned(), false),
        (_, path) => {
            let suggestion = with_native_extension(path.unwrap_or(Path::new("shapes")));
            world.resource_mut::<EditorFile>().question = Some(FileQuestion::WhereToSave(suggestion));
            return;
        }
    };
    if is_export && (is_native(&path) || is_imported(world, &path)) {
        let cause = "an export must not replace a file that shapes were read from or saved to: choose another name";
        return report(world, "", &path, Err(FileError::new(cause).in_file(path.display())));
    }
    let on_disk = Stamp::of(&path);
    let is_ours = file.current.as_ref().is_some_and(|current| current.path == path && current.synced == on_disk);
    if on_disk.is_some() && !is_ours && !may_replace {
        let mut file = world.resource_mut::<EditorFile>();
        (file.question, file.unconfirmed) = (Some(FileQuestion::Replace(path)), Some(command));
        return;
    }

    let result = match command {
        FileCommand::ExportMeshes(_) => scene::save_meshes(world, &path),
        _ => scene::save_shapes(world, &path, is_export),
    };
    let is_saved = result.is_ok() && !is_export;
    report(world, if is_export { "Exported" } else { "Saved" }, &path, result);
    if is_saved {
        scene::detach_from_assets(world);
        let stamp = Stamp::of(&path);
        world.resource_mut::<EditorFile>().current = Some(Current { path, synced: stamp, seen: stamp });
        world.resource_mut::<EditHistory>().mark_saved();
        resume(world);
    }
}

fn report(world: &mut World, verb: &str, path: &Path, result: Result<Vec<FileWarning>, FileError>) {
    let mut file = world.resource_mut::<EditorFile>();
    let number = file.outcome.number + 1;
    file.outcome = match result {
        Ok(warnings) => {
            warnings.iter().for_each(|warning| warn!("{warning}"));
            Outcome { number, summary: format!("{verb} {}", path.display()), error: None, warnings }
        }
        Err(error) => {
            warn!("{error}");
            file.interrupted = None;
            Outcome { number, summary: error.to_string(), error: Some(error), warnings: Vec::new() }
        }
    };
}

fn is_native(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ron"))
}

/// `boat.freeform.ron` for `boat` and `boat.obj`, but `boat.v2.freeform.ron` for `boat.v2`.
fn with_native_extension(path: &Path) -> PathBuf {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    if name.to_ascii_lowercase().ends_with(".freeform.ron") {
        return path.to_owned();
    }
    let stem = if file_name::is_readable(&name) { file_name::stem(&name) } else { &name };
    path.with_file_name(format!("{stem}.freeform.ron"))
}

/// An asset's folder is not known, so any path that ends as a `ShapeFile`'s does counts as that.
fn is_imported(world: &World, path: &Path) -> bool {
    let Ok(path) = fs::canonicalize(path) else { return false };
    let is_asset = |file: &ShapeFile| file.0.path().is_some_and(|asset| path.ends_with(asset.path()));
    world.resource::<EditorFile>().imported.iter().any(|imported| path.ends_with(imported))
        || world.try_query::<&ShapeFile>().is_some_and(|mut files| files.iter(world).any(is_asset))
}
