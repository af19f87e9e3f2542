//! Meshes a [`PatchSurface`].

use std::time::Duration;

use bevy::prelude::*;

use super::{Mesher, MeshingApp};
use crate::{
    geometry::{BuildContext, ShapeError, Update, Vertices, patch::TrackedSurface},
    shapes::patch_surface::PatchSurface,
};

pub(super) fn plugin(app: &mut App) {
    app.register_type::<PatchSurface>().add_mesher::<TrackedSurface>();
}

impl Mesher for TrackedSurface {
    type Shape = PatchSurface;
    type Style = ();

    fn style(_: EntityRef, _: &World) {}

    fn build_time(shape: &PatchSurface, _: &(), context: &BuildContext) -> Duration {
        shape.input().build_time(context.detail)
    }

    fn build(shape: &PatchSurface, _: &(), context: &BuildContext) -> Result<(Self, Mesh), ShapeError> {
        let (tracked, mesh) = Self::new(shape.input(), context)?;
        Ok((tracked, mesh.into()))
    }

    fn update(
        &mut self,
        shape: &PatchSurface,
        _: &(),
        context: &BuildContext,
        vertices: Vertices,
    ) -> Result<Update, ShapeError> {
        self.follow(shape.input(), context, vertices)
    }
}
