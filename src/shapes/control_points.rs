use std::borrow::Cow;

use bevy::{ecs::component::Mutable, math::Affine3A, prelude::*};

use super::{Operation, Property};
use crate::geometry::{Continuity, ShapeError};

/// All that the editor knows of a shape. Implement it to make a component of your own editable.
///
/// Positions are in the shape's own space. A selection is a sorted list of point indices; an edge
/// or face is selected when all its points are. No method may panic, whatever the shape holds and
/// whichever indices it is given.
pub trait ControlPoints: Component<Mutability = Mutable> + Clone + PartialEq {
    /// Where the handles are.
    fn control_points(&self) -> Cow<'_, [Vec3]>;

    /// Puts each listed point at its position, and moves whatever must move with it.
    ///
    /// During a drag it is called on a copy of the shape as it was at the press.
    fn move_points(&mut self, moves: &[(usize, Vec3)]);

    /// The lines and faces between the points.
    fn cage(&self) -> Cage {
        Cage::default()
    }

    /// The line of edges that carries on from the edge between two points, as its points.
    fn edge_loop(&self, edge: [usize; 2]) -> Vec<usize> {
        edge.to_vec()
    }

    /// The operations to offer for this selection, each with a value that suits the shape's size.
    fn operations(&self, _selection: &[usize]) -> Vec<Operation> {
        Vec::new()
    }

    /// Carries out an operation, and changes `selection` to what should be selected afterwards.
    ///
    /// Returns the part that was split off, if any. On an error the shape is left as it was.
    fn perform(&mut self, operation: &Operation, _selection: &mut Vec<usize>) -> Result<Option<Self>, ShapeError> {
        Err(operation.unsupported())
    }

    /// Takes in another shape, whose space `other_to_self` maps into this one's.
    fn join(&mut self, _other: &Self, _other_to_self: Affine3A) -> Result<(), ShapeError> {
        Err(ShapeError::other("shapes of this type cannot be joined"))
    }

    /// What [`Operation::Set`] can change on this selection, with the first selected item's values.
    fn properties(&self, _selection: &[usize]) -> Vec<(Property, f32)> {
        Vec::new()
    }

    /// Marks that show how smooth the shape is.
    fn smoothness(&self) -> Smoothness {
        Smoothness::default()
    }

    /// About how many bytes a copy of the shape takes, which bounds the undo history.
    fn memory_size(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.control_points())
    }
}

/// How a shape's control points connect, by their indices.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Cage {
    /// The lines to draw.
    pub edges: Vec<[usize; 2]>,
    /// Those of the lines that are creased.
    pub creases: Vec<[usize; 2]>,
    /// The polygons that can be selected as a whole.
    pub faces: Vec<Vec<usize>>,
    /// The points that only steer another, such as Bézier handles. They are drawn smaller.
    pub secondary_points: Vec<usize>,
}

/// What the editor's curvature and continuity overlays draw for a shape.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Smoothness {
    /// Points along the shape, each with its curvature vector there.
    pub curvature: Vec<(Vec3, Vec3)>,
    /// Each joint (one point) or border (a line of points), with its continuity.
    pub joints: Vec<(Vec<Vec3>, Continuity)>,
}
