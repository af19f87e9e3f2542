//! Meshes a [`ControlMesh`]: the cage itself, or the surface that a [`Subdivision`] makes of it.

use std::time::Duration;

use bevy::prelude::*;

use super::{Mesher, MeshingApp};
use crate::{
    geometry::{
        BuildContext, ShapeError, Update, Vertices,
        subdivision::{Refinement, SubdivisionPlan, SubdivisionScheme},
        topology::LevelZeroPlan,
    },
    shapes::{control_mesh::ControlMesh, subdivision::Subdivision},
};

pub(super) fn plugin(app: &mut App) {
    app.register_type::<ControlMesh>()
        .register_type::<Subdivision>()
        .add_mesher::<ControlMeshPlan>()
        .remesh_on_change::<Subdivision>();
}

enum ControlMeshPlan {
    Cage(Box<LevelZeroPlan>),
    Surface(Box<SubdivisionPlan>),
}

impl Mesher for ControlMeshPlan {
    type Shape = ControlMesh;
    /// None for the cage itself.
    type Style = Option<Refinement>;

    fn style(entity: EntityRef, _world: &World) -> Self::Style {
        let &Subdivision { scheme, level, limit } = entity.get()?;
        (level > 0).then_some(Refinement { scheme, level, limit })
    }

    fn build_time(cage: &ControlMesh, style: &Self::Style, _context: &BuildContext) -> Duration {
        let faces = &cage.topology.faces;
        let refining = style.map_or(0, |refinement| {
            let is_dual = matches!(refinement.scheme, SubdivisionScheme::DooSabin | SubdivisionScheme::DooSabinCosine);
            refinement.triangle_count(faces).saturating_mul(if is_dual { 150 } else { 25 })
        });
        Duration::from_nanos(refining.saturating_add(200 * faces.indices.len() as u64))
    }

    fn build(cage: &ControlMesh, style: &Self::Style, context: &BuildContext) -> Result<(Self, Mesh), ShapeError> {
        let ControlMesh { points, topology } = cage;
        if let Some(refinement) = *style {
            let (plan, mesh) = SubdivisionPlan::build(points, topology, refinement, context)?;
            return Ok((Self::Surface(Box::new(plan)), mesh.into()));
        }
        let (plan, mesh) = LevelZeroPlan::build(points, topology, context)?;
        Ok((Self::Cage(Box::new(plan)), mesh.into()))
    }

    fn update(
        &mut self,
        cage: &ControlMesh,
        _style: &Self::Style,
        context: &BuildContext,
        vertices: Vertices,
    ) -> Result<Update, ShapeError> {
        match self {
            Self::Cage(plan) => plan.update(&cage.points, &cage.topology, context, vertices),
            Self::Surface(plan) => plan.update(&cage.points, &cage.topology, context, vertices),
        }
    }
}
