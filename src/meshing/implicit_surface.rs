//! Meshes an [`ImplicitSurface`].

use std::time::Duration;

use bevy::prelude::*;

use super::{Mesher, MeshingApp};
use crate::{
    geometry::{BuildContext, ShapeError, Update, Vertices, implicit::ImplicitPlan},
    shapes::implicit_surface::ImplicitSurface,
};

pub(super) fn plugin(app: &mut App) {
    app.register_type::<ImplicitSurface>().add_mesher::<ImplicitPlan>();
}

impl Mesher for ImplicitPlan {
    type Shape = ImplicitSurface;
    type Style = ();

    fn style(_entity: EntityRef, _world: &World) {}

    fn build_time(surface: &ImplicitSurface, _style: &(), context: &BuildContext) -> Duration {
        let estimate = |()| Self::estimate_time(surface.nodes(), surface.clip_region(), context);
        surface.validate(&context.limits).map_or(Duration::ZERO, estimate)
    }

    fn build(surface: &ImplicitSurface, _style: &(), context: &BuildContext) -> Result<(Self, Mesh), ShapeError> {
        surface.validate(&context.limits)?;
        let (plan, mesh) = Self::new(surface.nodes(), surface.clip_region(), context)?;
        Ok((plan, mesh.into()))
    }

    fn update(
        &mut self,
        surface: &ImplicitSurface,
        _style: &(),
        context: &BuildContext,
        _vertices: Vertices,
    ) -> Result<Update, ShapeError> {
        surface.validate(&context.limits)?;
        self.follow(surface.nodes(), surface.clip_region(), context)
    }
}
