//! Applies `Simplify` and `Remesh` to a finished mesh.

use std::time::Duration;

use bevy::prelude::*;

use crate::geometry::{BuildContext, ShapeError};

/// Registers the components and calls `remesh_on_change` for them.
pub(super) fn plugin(_app: &mut App) {}

/// A copy of an entity's processing settings.
#[derive(Clone, PartialEq)]
pub(super) struct Processing;

impl Processing {
    /// `None` if the entity has neither component.
    pub(super) fn of(_entity: EntityRef) -> Option<Self> {
        None
    }

    /// A rough, cheap guess at how long [`apply`](Self::apply) takes.
    pub(super) fn time(&self, _mesh: &Mesh) -> Duration {
        Duration::ZERO
    }

    /// The mesh may be empty or a line; `MeshData::try_from(&mesh)` converts it.
    pub(super) fn apply(&self, mesh: Mesh, _context: &BuildContext) -> Result<Mesh, ShapeError> {
        Ok(mesh)
    }
}
