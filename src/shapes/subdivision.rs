//! How a cage is smoothed.

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use crate::geometry::subdivision::SubdivisionScheme;

/// Draws the [`ControlMesh`](crate::ControlMesh) on this entity as the surface that it controls.
///
/// Creases, holes and the rules for boundaries and UVs belong to the cage.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// fn spawn_pebble(mut commands: Commands) {
///     commands.spawn((ControlMesh::cube(1.0), Subdivision::catmull_clark(3)));
/// }
/// ```
#[derive(Component, Reflect, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
#[type_path = "bevy_freeform"]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Subdivision {
    /// Catmull-Clark by default.
    pub scheme: SubdivisionScheme,
    /// How many times the cage is refined: 2 by default. Each level has about four times the
    /// triangles of the one before, and level 0 draws the cage itself.
    #[reflect(@0..=6_u32)]
    pub level: u32,
    /// Whether the refined points then move onto the surface that endless refinement would give, as
    /// they do by default. Normals are that surface's either way.
    pub limit: bool,
}

impl Default for Subdivision {
    fn default() -> Self {
        Self::catmull_clark(2)
    }
}

impl Subdivision {
    /// Refines `level` times by any scheme.
    pub const fn new(scheme: SubdivisionScheme, level: u32) -> Self {
        Self { scheme, level, limit: true }
    }

    /// Refines `level` times by [`SubdivisionScheme::CatmullClark`].
    pub const fn catmull_clark(level: u32) -> Self {
        Self::new(SubdivisionScheme::CatmullClark, level)
    }

    /// Sets [`limit`](Self::limit).
    pub const fn with_limit(mut self, limit: bool) -> Self {
        self.limit = limit;
        self
    }
}
