use bevy::prelude::*;

use crate::{formats, meshing, paths};

/// Meshes shapes when they change, moves things along splines, and loads shape files.
///
/// Add it after `DefaultPlugins`, or after `MinimalPlugins` and `AssetPlugin` in a headless app.
#[derive(Default)]
pub struct FreeformPlugin;

impl Plugin for FreeformPlugin {
    fn build(&self, app: &mut App) {
        let has_assets = app.world().contains_resource::<AssetServer>();
        assert!(has_assets, "add `DefaultPlugins` or `AssetPlugin` before `FreeformPlugin`");
        app.add_plugins((meshing::plugin, paths::plugin, formats::plugin));
    }
}
