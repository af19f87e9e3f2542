use std::time::Duration;

use bevy::prelude::*;

use crate::geometry::{BuildContext, ShapeError, Update, Vertices};

/// Turns one type of shape into a mesh. A value of this type is the plan that one entity keeps
/// between builds.
pub(crate) trait Mesher: Sized + Send + Sync + 'static {
    type Shape: Component + Clone;
    /// A copy of whatever else says how the shape is drawn. When it differs from the last one, or
    /// the context's detail or limits do, the plan is dropped.
    type Style: PartialEq + Send + Sync + 'static;

    fn style(entity: EntityRef, world: &World) -> Self::Style;

    /// A rough, cheap guess at how long [`build`](Self::build) takes; the shape may be invalid.
    fn build_time(shape: &Self::Shape, style: &Self::Style, context: &BuildContext) -> Duration;

    /// Checks the shape, plans and evaluates. The mesh may be empty.
    fn build(shape: &Self::Shape, style: &Self::Style, context: &BuildContext) -> Result<(Self, Mesh), ShapeError>;

    /// Follows a change of the shape within the frame. On an error nothing may have been written.
    fn update(
        &mut self,
        _shape: &Self::Shape,
        _style: &Self::Style,
        _context: &BuildContext,
        _vertices: Vertices,
    ) -> Result<Update, ShapeError> {
        Ok(Update::Outgrown)
    }

    /// Whether the mesh goes into a `Mesh2d` rather than a `Mesh3d`.
    fn is_2d(_style: &Self::Style) -> bool {
        false
    }
}
