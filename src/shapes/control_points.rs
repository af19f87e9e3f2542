use std::borrow::Cow;

use bevy::{ecs::component::Mutable, math::Affine3A, prelude::*};

use super::{Operation, Property, ShapeSelection};
use crate::geometry::{Continuity, ShapeError};

/// All that the editor knows of a shape. Implement it to make a component of your own editable.
///
/// Positions are in the shape's own space. No method may panic, whatever the shape holds and
/// whichever indices it is given.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// # use std::borrow::Cow;
/// #[derive(Component, Clone, PartialEq)]
/// struct Patrol(Vec<Vec3>);
///
/// impl ControlPoints for Patrol {
///     fn control_points(&self) -> Cow<'_, [Vec3]> {
///         Cow::Borrowed(&self.0)
///     }
///
///     fn move_points(&mut self, moves: &[(usize, Vec3)]) {
///         for &(index, position) in moves {
///             if let Some(stop) = self.0.get_mut(index) {
///                 *stop = position;
///             }
///         }
///     }
/// }
/// ```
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

    /// The line of edges that carries on from the edge between two points. Where none does, or
    /// the shape has no such edge, it is just that edge.
    fn edge_loop(&self, edge: [usize; 2]) -> ShapeSelection {
        ShapeSelection::from_edges([edge])
    }

    /// The operations to offer for this selection, each with a value that suits the shape's size.
    fn operations(&self, _selection: &ShapeSelection) -> Vec<Operation> {
        Vec::new()
    }

    /// Carries out an operation, and changes `selection` to what should be selected afterwards.
    ///
    /// Returns the part that was split off, if any.
    ///
    /// # Errors
    ///
    /// If the shape [lacks the operation](Operation::unsupported) or cannot carry it out. The shape and the
    /// selection must then be as they were.
    fn perform(&mut self, operation: &Operation, _selection: &mut ShapeSelection) -> Result<Option<Self>, ShapeError> {
        Err(operation.unsupported())
    }

    /// Takes in another shape, whose space `other_to_self` maps into this one's.
    ///
    /// # Errors
    ///
    /// If the two cannot be joined. The shape must then be as it was.
    fn join(&mut self, _other: &Self, _other_to_self: Affine3A) -> Result<(), ShapeError> {
        Err(ShapeError::other("shapes of this type cannot be joined"))
    }

    /// What [`Operation::Set`] can change on this selection, with the first selected item's values.
    fn properties(&self, _selection: &ShapeSelection) -> Vec<(Property, f32)> {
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

impl Cage {
    /// These lines, and nothing else.
    pub fn from_edges(edges: impl IntoIterator<Item = [usize; 2]>) -> Self {
        Self { edges: edges.into_iter().collect(), ..default() }
    }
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
