use std::time::Duration;

use bevy::prelude::*;

/// Triggered on an entity when its mesh has been built or changed, or has become empty.
///
/// The asset and the `Aabb` are up to date by then. An empty mesh leaves no `Mesh3d`.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// fn watch(commands: &mut Commands, road: Entity) {
///     commands.entity(road).observe(|rebuilt: On<MeshRebuilt>, stats: Query<&MeshStats>| {
///         info!("{:?}", stats.get(rebuilt.entity));
///     });
/// }
/// ```
#[derive(EntityEvent, Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MeshRebuilt {
    /// The entity with the shape.
    pub entity: Entity,
    /// Whether vertices only moved, so that the indices are as before.
    pub has_same_topology: bool,
}

/// The size of the mesh that was made for this entity, and what its last rebuild cost.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MeshStats {
    /// How many vertices the mesh has.
    pub vertices: usize,
    /// How many triangles it has: none if it is a line.
    pub triangles: usize,
    /// How many vertices the last rebuild wrote.
    pub rebuilt_vertices: usize,
    /// How long the last rebuild took.
    pub rebuild_time: Duration,
}

/// Marks an entity whose mesh is being built in the background.
#[derive(Component, Debug)]
#[component(storage = "SparseSet", clone_behavior = Ignore)]
#[non_exhaustive]
pub struct MeshPending;
