use bevy::prelude::*;

use crate::geometry::{Continuity, HandleMode, ShapeError};

/// An edit to a shape, at or on its selected points. Positions are in the shape's own space.
///
/// [`ControlPoints::perform`](crate::ControlPoints::perform) carries it out, as the editor does.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// let mut cube = ControlMesh::cube(1.0);
/// let mut selection = ShapeSelection::from_faces(&cube.cage().faces[..1]);
/// cube.perform(&Operation::Inset(0.3), &mut selection)?;
/// cube.perform(&Operation::Extrude(0.5), &mut selection)?;
/// assert_eq!(cube.faces().len(), 14);
/// # Ok::<(), ShapeError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Operation {
    /// Adds a point where the shape passes nearest to this position, keeping the shape if it can.
    Insert(Vec3),
    /// Adds a point at this position: after the selected end of a curve, or loose in a set.
    Extend(Vec3),
    /// Removes the selected points, or the selected faces or edges of a cage.
    Delete,
    /// Closes an open curve, or opens a closed one.
    ToggleClosed,
    /// Cuts a curve or patch in two at the selection.
    Split,
    /// Reverses a curve, or turns a surface inside out.
    Flip,
    /// Adds the mirror image across the plane through the origin with this normal.
    AddMirrorImage(Dir3),
    /// Raises the degree by one, keeping the shape.
    RaiseDegree,
    /// Adds a row of points to a patch, keeping the shape.
    InsertRow,
    /// Adds a column of points to a patch, keeping the shape.
    InsertColumn,
    /// Pulls the selected faces out by this distance.
    Extrude(f32),
    /// Shrinks the selected faces inside a new border, by this share of their size.
    Inset(f32),
    /// Cuts a loop of edges across the selected edge.
    LoopCut,
    /// Makes the selected points one.
    Merge,
    /// Closes the holes that the selection touches.
    FillHoles,
    /// Gives a cloud the normals that fit its points.
    EstimateNormals,
    /// Sets a number on the selected points or edges.
    Set(Property, f32),
    /// Sets how the handles of the selected anchors follow each other.
    SetHandleMode(HandleMode),
    /// Makes the selected joints or borders this smooth.
    EnforceContinuity(Continuity),
    /// An operation of a game's own shape, by name.
    Custom(&'static str),
}

impl Operation {
    /// What a button for it says.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Insert(_) => "Insert point",
            Self::Extend(_) => "Extend",
            Self::Delete => "Delete",
            Self::ToggleClosed => "Open or close",
            Self::Split => "Split",
            Self::Flip => "Flip",
            Self::AddMirrorImage(_) => "Mirror",
            Self::RaiseDegree => "Raise degree",
            Self::InsertRow => "Insert row",
            Self::InsertColumn => "Insert column",
            Self::Extrude(_) => "Extrude",
            Self::Inset(_) => "Inset",
            Self::LoopCut => "Loop cut",
            Self::Merge => "Merge",
            Self::FillHoles => "Fill holes",
            Self::EstimateNormals => "Estimate normals",
            Self::Set(property, _) => property.name(),
            Self::SetHandleMode(_) => "Handle mode",
            Self::EnforceContinuity(_) => "Continuity",
            Self::Custom(name) => name,
        }
    }

    /// The error with which a shape refuses an operation that it does not have.
    pub fn unsupported(&self) -> ShapeError {
        ShapeError::other(format!("\"{}\" does not apply to this shape", self.name()))
    }
}

/// A number that a control point or a cage's edge has beside its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Property {
    /// The turn of a spline's frame about its tangent, in radians.
    Roll,
    /// The size of a spline's cross-section.
    Scale,
    /// The pull of a point of a rational curve or patch.
    Weight,
    /// Kochanek-Bartels tension.
    Tension,
    /// Kochanek-Bartels bias.
    Bias,
    /// Kochanek-Bartels continuity.
    Continuity,
    /// The sharpness of a cage's edges, from 0 to 10.
    Crease,
    /// The sharpness of a cage's points, from 0 to 10.
    Corner,
    /// The radius of a blob, a sphere or a cylinder, of the tube of a torus, or of the waist of a hyperboloid.
    Radius,
    /// The strength of a blob.
    Strength,
    /// A number of a game's own shape, by name.
    Custom(&'static str),
}

impl Property {
    /// What a field for it is labelled.
    pub fn name(self) -> &'static str {
        match self {
            Self::Roll => "Roll",
            Self::Scale => "Scale",
            Self::Weight => "Weight",
            Self::Tension => "Tension",
            Self::Bias => "Bias",
            Self::Continuity => "Continuity",
            Self::Crease => "Crease",
            Self::Corner => "Corner",
            Self::Radius => "Radius",
            Self::Strength => "Strength",
            Self::Custom(name) => name,
        }
    }
}
