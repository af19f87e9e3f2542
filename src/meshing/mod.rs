//! From a changed component to an updated `Mesh`.
//!
//! Each frame [`stale`] finds the entities whose shape or settings changed, [`rebuild`] runs a
//! [`job`] for each, and [`output`] puts the results on them.

mod control_mesh;
mod custom_shape;
mod implicit_surface;
mod patch_surface;
mod point_cloud;
mod source_mesh;
mod spline;

mod background;
mod bounds;
mod diagnostics;
mod job;
mod level_of_detail;
mod mesher;
mod output;
#[cfg(feature = "partial_upload")]
mod partial_upload;
mod processing;
mod rebuild;
mod settings;
mod stale;
mod status;
mod tangents;

use bevy::{asset::AssetEventSystems, prelude::*};
pub use custom_shape::{CustomShape, CustomShapeApp};
pub use diagnostics::FreeformDiagnosticsPlugin;
pub(crate) use mesher::Mesher;
pub use settings::FreeformSettings;
pub use source_mesh::SourceMesh;
pub(crate) use stale::StaleMeshes;
pub use status::{MeshPending, MeshRebuilt, MeshStats};

use crate::shapes::{Tangents, Tessellation};

/// The plugin's work in `PostUpdate`. A change made before it is drawn in the same frame.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FreeformSystems {
    /// Moves followers, scattered copies and bent meshes along their splines, before transforms
    /// are propagated.
    Paths,
    /// Rebuilds the meshes of changed shapes, and triggers [`MeshRebuilt`].
    Mesh,
}

/// Adds shapes and their settings to the pipeline.
pub(crate) trait MeshingApp {
    /// Meshes every entity that has `M::Shape`, whenever that changes.
    fn add_mesher<M: Mesher>(&mut self) -> &mut Self;

    /// Meshes an entity again when its `C` is added, changed or removed.
    fn remesh_on_change<C: Component>(&mut self) -> &mut Self;
}

impl MeshingApp for App {
    fn add_mesher<M: Mesher>(&mut self) -> &mut Self {
        self.world_mut().get_resource_or_init::<job::Meshers>().add::<M>();
        self.remesh_on_change::<M::Shape>()
    }

    fn remesh_on_change<C: Component>(&mut self) -> &mut Self {
        stale::watch::<C>(self.world_mut());
        self
    }
}

pub(crate) fn plugin(app: &mut App) {
    if !app.world().contains_resource::<Assets<Mesh>>() {
        app.init_asset::<Mesh>();
    }
    let systems = (
        level_of_detail::choose_tolerances,
        source_mesh::follow_assets,
        stale::find_changes,
        background::finish_builds.run_if(any_with_component::<MeshPending>),
        rebuild::rebuild_stale_meshes.run_if(|stale: Res<StaleMeshes>| !stale.is_empty()),
    );
    app.init_resource::<FreeformSettings>()
        .init_resource::<rebuild::SharedPlans>()
        .init_resource::<diagnostics::FrameTotals>()
        .register_type::<FreeformSettings>()
        .register_type::<Tessellation>()
        .register_type::<Tangents>()
        .remesh_on_change::<Tessellation>()
        .remesh_on_change::<Tangents>()
        .remesh_on_change::<level_of_detail::ScreenTolerance>()
        .add_observer(stale::mark_enabled)
        .configure_sets(PostUpdate, FreeformSystems::Mesh.before(AssetEventSystems))
        .add_systems(PostUpdate, systems.chain_ignore_deferred().in_set(FreeformSystems::Mesh))
        .add_plugins((
            spline::plugin,
            patch_surface::plugin,
            control_mesh::plugin,
            implicit_surface::plugin,
            point_cloud::plugin,
            source_mesh::plugin,
            processing::plugin,
        ));
    #[cfg(feature = "partial_upload")]
    app.add_plugins(partial_upload::plugin);
}
