//! Applies `Simplify` and `Remesh` to a finished mesh.

use std::time::Duration;

use bevy::prelude::*;

use super::MeshingApp;
use crate::{
    geometry::{
        BuildContext, MeshData, ShapeError,
        processing::{Goal, remesh, remeshed_triangles, simplify},
    },
    shapes::processing::{Remesh, Simplify},
};

/// About what either takes for each triangle that it reads or writes.
const SECONDS_PER_TRIANGLE: f64 = 3e-5;

pub(super) fn plugin(app: &mut App) {
    app.register_type::<Simplify>().register_type::<Remesh>();
    app.remesh_on_change::<Simplify>();
    app.remesh_on_change::<Remesh>();
}

/// A copy of an entity's processing settings.
#[derive(Clone, PartialEq)]
pub(super) struct Processing {
    remesh: Option<Remesh>,
    simplify: Option<Simplify>,
}

impl Processing {
    /// `None` if the entity has neither component.
    pub(super) fn of(entity: EntityRef) -> Option<Self> {
        let (remesh, simplify) = (entity.get().copied(), entity.get().copied());
        (remesh.is_some() || simplify.is_some()).then_some(Self { remesh, simplify })
    }

    /// A rough, cheap guess at how long [`apply`](Self::apply) takes.
    pub(super) fn time(&self, mesh: &Mesh) -> Duration {
        let area = || mesh.triangles().into_iter().flatten().map(|triangle| f64::from(triangle.area())).sum();
        let read = mesh.indices().map_or(0, |indices| indices.len() / 3) as f64;
        let written = self.remesh.map_or(0.0, |remesh| remeshed_triangles(area(), remesh.edge_length));
        Duration::try_from_secs_f64((read + written) * SECONDS_PER_TRIANGLE).unwrap_or_default()
    }

    /// A mesh of lines is left as it is.
    pub(super) fn apply(&self, mesh: Mesh, context: &BuildContext) -> Result<Mesh, ShapeError> {
        let mut data = MeshData::try_from(&mesh)?;
        drop(mesh);
        if let Some(Remesh { edge_length }) = self.remesh {
            data = remesh(data, edge_length, context)?;
        }
        match self.simplify {
            Some(Simplify::Share(share)) => simplify(data, Goal::Share(share), context),
            Some(Simplify::Tolerance(tolerance)) => simplify(data, Goal::Tolerance(tolerance), context),
            None => Ok(data),
        }
        .map(Mesh::from)
    }
}
