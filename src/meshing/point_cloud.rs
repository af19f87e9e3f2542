//! Meshes a [`PointCloud`], as beads or as its [`Reconstruction`].

use std::time::Duration;

use bevy::prelude::*;

use super::{Mesher, MeshingApp};
use crate::{
    geometry::{
        BuildContext, Detail, ShapeError, Update, Vertices,
        cloud::{BeadPlan, reconstruct},
    },
    shapes::point_cloud::{PointCloud, Reconstruction},
};

pub(super) fn plugin(app: &mut App) {
    app.register_type::<PointCloud>()
        .register_type::<Reconstruction>()
        .add_mesher::<CloudMesher>()
        .remesh_on_change::<Reconstruction>();
}

/// A reconstruction keeps nothing: every point has a say in its grid and its normals.
struct CloudMesher(Option<BeadPlan>);

impl Mesher for CloudMesher {
    type Shape = PointCloud;
    type Style = Option<Reconstruction>;

    fn style(entity: EntityRef, _world: &World) -> Self::Style {
        entity.get().copied()
    }

    fn build_time(cloud: &PointCloud, style: &Self::Style, context: &BuildContext) -> Duration {
        let count = cloud.points().len() as u64;
        let nanoseconds = match (style, context.detail) {
            (None, _) => 150 * count,
            (Some(_), Detail::Steps(steps)) => 10_000 * count + 20_000 * u64::from(steps.min(1 << 20)).pow(2),
            (Some(_), _) => 10_000 * count + 10_000_000,
        };
        Duration::from_nanos(nanoseconds)
    }

    fn build(cloud: &PointCloud, style: &Self::Style, context: &BuildContext) -> Result<(Self, Mesh), ShapeError> {
        Ok(match style {
            Some(style) => (Self(None), reconstruct(cloud.data(), style.smoothing, context)?.into()),
            None => BeadPlan::build(cloud.data(), context).map(|(plan, mesh)| (Self(Some(plan)), mesh.into()))?,
        })
    }

    fn update(
        &mut self,
        cloud: &PointCloud,
        _style: &Self::Style,
        context: &BuildContext,
        vertices: Vertices,
    ) -> Result<Update, ShapeError> {
        self.0.as_mut().map_or(Ok(Update::Outgrown), |beads| beads.update(cloud.data(), context, vertices))
    }
}
