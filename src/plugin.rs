use bevy::prelude::*;

use crate::{formats, meshing, paths};

/// Meshes shapes when they change, moves things along splines, and loads shape files.
///
/// Add it after `DefaultPlugins`, or after `MinimalPlugins` and `AssetPlugin` in a headless app.
#[derive(Clone, Debug, Default)]
pub struct FreeformPlugin;

impl Plugin for FreeformPlugin {
    fn build(&self, app: &mut App) {
        let has_assets = app.world().contains_resource::<AssetServer>();
        assert!(has_assets, "add `DefaultPlugins` or `AssetPlugin` before `FreeformPlugin`");
        app.add_plugins((meshing::plugin, paths::plugin, formats::plugin));
    }
}

/// Lets the user select and edit every [`Editable`](crate::Editable) shape with the pointer and
/// the keyboard.
///
/// It needs [`FreeformPlugin`] and Bevy's picking plugins, which are part of
/// `DefaultPlugins`. With the `inspector` feature, it shows its windows in an app that has
/// `EguiPlugin`.
///
/// ```no_run
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// # fn orbit_camera() {}
/// App::new()
///     .add_plugins((DefaultPlugins, FreeformPlugin, FreeformEditorPlugin))
///     .add_systems(Update, orbit_camera.run_if(not(editor_wants_pointer)))
///     .run();
/// ```
#[cfg(feature = "editor")]
#[derive(Clone, Debug, Default)]
pub struct FreeformEditorPlugin;

#[cfg(feature = "editor")]
impl Plugin for FreeformEditorPlugin {
    fn build(&self, app: &mut App) {
        app.add_plugins(crate::editor::plugin);
        #[cfg(feature = "inspector")]
        app.add_plugins(crate::inspector::plugin);
    }
}
