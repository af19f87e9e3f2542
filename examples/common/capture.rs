//! With `FREEFORM_SCREENSHOT=file.png`, an example saves a picture of its finished scene and quits.

use std::{path::PathBuf, time::Duration};

use bevy::{
    prelude::*,
    render::view::screenshot::{Screenshot, ScreenshotCaptured, save_to_disk},
    time::TimeUpdateStrategy,
};
use bevy_freeform::MeshPending;

/// Frames without a background build, in which files load and shaders compile.
const QUIET_FRAMES: u32 = 12;

pub fn plugin(app: &mut App) {
    let Some(path) = std::env::var_os("FREEFORM_SCREENSHOT").map(PathBuf::from) else { return };
    let capture = move |mut commands: Commands, pending: Query<&MeshPending>, mut quiet_frames: Local<u32>| {
        *quiet_frames = if pending.is_empty() { *quiet_frames + 1 } else { 0 };
        if *quiet_frames == QUIET_FRAMES {
            commands.spawn(Screenshot::primary_window()).observe(save_to_disk(path.clone())).observe(quit);
        }
    };
    app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(100))).add_systems(Update, capture);
}

fn quit(_: On<ScreenshotCaptured>, mut exit: MessageWriter<AppExit>) {
    exit.write(AppExit::Success);
}
