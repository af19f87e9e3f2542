//! Things that go along a spline: followers, scattered copies and bent meshes.

mod bend;
mod facing;
mod follow;
mod problem;
mod scatter;
mod space;
mod subtree;
mod tracks;

pub use bend::Bend;
use bevy::{camera::visibility::VisibilitySystems, prelude::*};
pub use facing::PathFacing;
pub use follow::{FollowPath, PathEndReached, PathMarkerReached, PathPace, PathRepeat};
pub use scatter::{Scatter, ScatterSpacing, ScatteredCopy};
#[cfg(feature = "editor")]
pub(crate) use space::{lineage, parent_to_world, to_world};
pub(crate) use subtree::Subtree;

use crate::meshing::FreeformSystems;

pub(crate) fn plugin(app: &mut App) {
    // Followers go first, since they may carry the splines of the others.
    let systems = (
        follow::move_followers.run_if(any_with_component::<FollowPath>),
        scatter::place_copies.run_if(any_with_component::<Scatter>),
        bend::track_paths.run_if(any_with_component::<Bend>),
        tracks::forget_unused.run_if(|tracks: Res<tracks::Tracks>| !tracks.is_empty()),
    );
    let set = FreeformSystems::Paths
        .before(FreeformSystems::Mesh)
        .before(TransformSystems::Propagate)
        .before(VisibilitySystems::VisibilityPropagate);
    app.init_resource::<tracks::Tracks>()
        .register_type::<FollowPath>()
        .add_observer(follow::forget_problem)
        .configure_sets(PostUpdate, set)
        .add_systems(PostUpdate, systems.chain_ignore_deferred().in_set(FreeformSystems::Paths))
        .add_plugins((scatter::plugin, bend::plugin));
}
