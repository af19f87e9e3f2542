//! From a changed component to an updated `Mesh`.

mod control_mesh;
mod implicit_surface;
mod patch_surface;
mod point_cloud;
mod spline;

mod mesher;

use bevy::prelude::*;
pub(crate) use mesher::Mesher;

pub(crate) fn plugin(app: &mut App) {
    app.add_plugins((spline::plugin, patch_surface::plugin, control_mesh::plugin, implicit_surface::plugin, point_cloud::plugin));
}
