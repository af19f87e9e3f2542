//! What happens outside the editor: dropped files, changed files and the window's close button.

use std::{
    fs,
    path::Path,
    time::{Duration, SystemTime},
};

use bevy::{
    prelude::*,
    window::{PrimaryWindow, WindowCloseRequested},
};

use super::{EditorFile, FileCommand, FileQuestion, Interrupted, command};
use crate::{
    editor::{EditHistory, events, history},
    formats::{HoldReload, ShapeFile},
};

const LOOK_EVERY: Duration = Duration::from_millis(500);

/// Tells one version of a file from another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stamp(Option<SystemTime>, u64);

impl Stamp {
    pub(super) fn of(path: &Path) -> Option<Self> {
        fs::metadata(path).ok().map(|metadata| Self(metadata.modified().ok(), metadata.len()))
    }
}

/// One file is opened; several at once are imported.
pub(super) fn open_dropped_files(mut drops: MessageReader<FileDragAndDrop>, mut commands: Commands) {
    let dropped = |drop: &FileDragAndDrop| match drop {
        FileDragAndDrop::DroppedFile { path_buf, .. } => Some(path_buf.clone()),
        _ => None,
    };
    let paths: Vec<_> = drops.read().filter_map(dropped).collect();
    let command = if paths.len() == 1 { FileCommand::Open } else { FileCommand::Import };
    paths.into_iter().for_each(|path| commands.queue(command(path)));
}

pub(super) fn reload_changed_file(world: &mut World, mut last_look: Local<Duration>) {
    let Some(now) = world.get_resource::<Time<Real>>().map(Time::elapsed) else { return };
    if now < *last_look + LOOK_EVERY || is_busy(world) {
        return;
    }
    *last_look = now;
    let mut file = world.resource_mut::<EditorFile>();
    let Some(current) = &mut file.bypass_change_detection().current else { return };
    // A program that saves by renaming leaves no file for a moment.
    let Some(stamp) = Stamp::of(&current.path).filter(|&stamp| current.seen != Some(stamp)) else { return };
    current.seen = Some(stamp);
    let path = current.path.clone();
    if world.resource::<EditHistory>().is_modified() {
        command::ask(world, FileQuestion::ChangedOnDisk(path.clone()), Interrupted::Open(path));
    } else {
        command::open(world, path);
        events::trigger_deferred(world);
    }
}

pub(super) fn ask_about_held_assets(world: &mut World, roots: &mut QueryState<(Entity, &ShapeFile, &mut HoldReload)>) {
    // Without edits, as after a cancelled drag, the hold is about to be lifted.
    if is_busy(world) || !world.resource::<EditHistory>().is_modified() {
        return;
    }
    let Some((root, file, mut hold)) = roots.iter_mut(world).find(|(.., hold)| hold.is_waiting) else { return };
    hold.is_waiting = false;
    let path = file.0.path().map(|path| path.path().to_owned()).unwrap_or_default();
    command::ask(world, FileQuestion::ChangedOnDisk(path), Interrupted::ReloadAsset(root));
}

fn is_busy(world: &World) -> bool {
    world.resource::<EditorFile>().question.is_some() || history::open_step(world).is_some()
}

/// Takes the request away before Bevy acts on it at the end of the frame.
pub(super) fn guard_close(
    mut requests: ResMut<Messages<WindowCloseRequested>>,
    primary: Query<(), With<PrimaryWindow>>,
    file: Res<EditorFile>,
    history: Res<EditHistory>,
    mut commands: Commands,
) {
    if requests.is_empty() || !file.guard_close || !history.is_modified() {
        return;
    }
    let is_primary = |request: &WindowCloseRequested| primary.contains(request.window);
    let Some(window) =
        requests.get_cursor().read(&requests).find(|request| is_primary(request)).map(|request| request.window)
    else {
        return;
    };
    let others: Vec<_> = requests.drain().filter(|request| !is_primary(request)).collect();
    requests.write_batch(others);
    commands
        .queue(move |world: &mut World| command::ask(world, FileQuestion::UnsavedEdits, Interrupted::Close(window)));
}
