use bevy::{math::Affine3A, prelude::*};

use super::PatchSurface;
use crate::geometry::{
    Continuity, ShapeError,
    patch::{Cut, CutKind, PatchBorder, PatchSet},
};

/// Edits. They may renumber the control points, and one that is refused changes nothing.
impl PatchSurface {
    /// Adds a column of points to a patch where u has this value, keeping the shape.
    ///
    /// The column carries on through the neighbouring patches, so that they still share their borders.
    /// They become NURBS along u. If it reaches a triangle, they are [split](Self::split_at_u) instead.
    pub fn insert_column(&mut self, patch: usize, u: f32) -> Result<(), ShapeError> {
        self.edit(|set| set.cut(Cut { patch, direction: 0, parameter: u }, CutKind::Knot))
    }

    /// Adds a row where v has this value, as [`insert_column`](Self::insert_column) adds a column.
    pub fn insert_row(&mut self, patch: usize, v: f32) -> Result<(), ShapeError> {
        self.edit(|set| set.cut(Cut { patch, direction: 1, parameter: v }, CutKind::Knot))
    }

    /// Cuts a patch in two where u has this value, keeping the shape. The cut carries on through the
    /// neighbouring patches. First parts keep their indices, and the others are added at the end.
    ///
    /// A triangle is cut from that point of its side to the opposite corner.
    pub fn split_at_u(&mut self, patch: usize, u: f32) -> Result<(), ShapeError> {
        self.edit(|set| set.cut(Cut { patch, direction: 0, parameter: u }, CutKind::Split))
    }

    /// Cuts where v has this value, as [`split_at_u`](Self::split_at_u) does for u.
    pub fn split_at_v(&mut self, patch: usize, v: f32) -> Result<(), ShapeError> {
        self.edit(|set| set.cut(Cut { patch, direction: 1, parameter: v }, CutKind::Split))
    }

    /// Raises the degrees of every patch by one, keeping the shape. Catmull-Rom becomes NURBS.
    pub fn raise_degree(&mut self) -> Result<(), ShapeError> {
        self.edit(PatchSet::raise_degree)
    }

    /// Turns the surface inside out, by swapping u and v on every patch.
    pub fn flip(&mut self) -> Result<(), ShapeError> {
        self.edit(PatchSet::flip)
    }

    /// Adds the mirror image across the plane through the origin with this normal. It faces outward
    /// if the original does, and the two share the points that lie in the plane.
    pub fn add_mirror_image(&mut self, normal: Dir3) -> Result<(), ShapeError> {
        self.edit(|set| set.add_mirror_image(normal))
    }

    /// Adds another surface, whose space `other_to_self` maps into this one's, and shares the points
    /// that coincide. For many surfaces, collecting them is faster.
    pub fn join(&mut self, other: &Self, other_to_self: Affine3A) -> Result<(), ShapeError> {
        self.edit(|set| set.join(other.to_set(), other_to_self))
    }

    /// Merges each point into an earlier one that is within `distance`, or differs only by rounding.
    pub fn weld(&mut self, distance: f32) -> Result<(), ShapeError> {
        self.edit(|set| set.weld(distance))
    }

    /// Makes [borders](crate::SplineSurface::borders) G1 or C1 by moving points as little as will do,
    /// and keeps them so under [`move_points`](crate::ControlPoints::move_points) and in the editor.
    /// C0 lets them go again. At every level, their patches come to share the points that coincide.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_freeform::*;
    /// let mut mounds = PatchSurface::default();
    /// mounds.join(&PatchSurface::default(), bevy::math::Affine3A::from_translation(Vec3::X * 2.0))?;
    /// let borders = mounds.surface()?.borders();
    /// assert_eq!(borders[0].continuity, Continuity::C0);
    ///
    /// mounds.enforce_continuity(borders, Continuity::C1)?;
    /// assert_ne!(mounds.surface()?.borders()[0].continuity, Continuity::C0);
    /// # Ok::<(), ShapeError>(())
    /// ```
    pub fn enforce_continuity(
        &mut self,
        borders: impl IntoIterator<Item = PatchBorder>,
        continuity: Continuity,
    ) -> Result<(), ShapeError> {
        self.edit(|set| set.enforce_continuity(&borders.into_iter().collect::<Vec<_>>(), continuity))
    }

    /// The same shape, with every patch a tensor product of open B-splines whose knots are given.
    pub(crate) fn to_nurbs(&self) -> Result<Self, ShapeError> {
        let mut nurbs = self.clone();
        nurbs.edit(PatchSet::convert_to_nurbs)?;
        Ok(nurbs)
    }

    pub(super) fn edit(
        &mut self,
        edit: impl FnOnce(&mut PatchSet) -> Result<(), ShapeError>,
    ) -> Result<(), ShapeError> {
        let mut set = self.to_set();
        edit(&mut set)?;
        (self.points, self.patches) = (set.points, set.patches);
        Ok(())
    }
}
