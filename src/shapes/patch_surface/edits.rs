use bevy::prelude::*;

use super::PatchSurface;
use crate::{
    geometry::{
        Continuity, ShapeError,
        patch::{Cut, CutKind, PatchBorder, PatchSet},
    },
    shapes::point_list,
};

/// Edits. They may renumber the control points, and one that is refused changes nothing.
impl PatchSurface {
    /// Adds a column of points to a patch where u has this value, keeping the shape.
    ///
    /// The column carries on through the neighbouring patches, so that they still share their borders.
    /// They become NURBS along u. If it reaches a triangle, they are [split](Self::split_at_u) instead.
    ///
    /// # Errors
    ///
    /// If the surface is invalid, there is no such patch, or the parameter is not inside its domain or is a
    /// knot too often already.
    pub fn insert_column(&mut self, patch: usize, u: f32) -> Result<(), ShapeError> {
        self.edit(|set| set.cut(Cut { patch, direction: 0, parameter: u }, CutKind::Knot))
    }

    /// Adds a row where v has this value, as [`insert_column`](Self::insert_column) adds a column.
    ///
    /// # Errors
    ///
    /// If the surface is invalid, there is no such patch, or the parameter is not inside its domain or is a
    /// knot too often already.
    pub fn insert_row(&mut self, patch: usize, v: f32) -> Result<(), ShapeError> {
        self.edit(|set| set.cut(Cut { patch, direction: 1, parameter: v }, CutKind::Knot))
    }

    /// Cuts a patch in two where u has this value, keeping the shape. The cut carries on through the
    /// neighbouring patches. First parts keep their indices, and the others are added at the end.
    ///
    /// A triangle is cut from that point of its side to the opposite corner.
    ///
    /// # Errors
    ///
    /// If the surface is invalid, there is no such patch, or the parameter is not inside its domain.
    pub fn split_at_u(&mut self, patch: usize, u: f32) -> Result<(), ShapeError> {
        self.edit(|set| set.cut(Cut { patch, direction: 0, parameter: u }, CutKind::Split))
    }

    /// Cuts where v has this value, as [`split_at_u`](Self::split_at_u) does for u.
    ///
    /// # Errors
    ///
    /// If the surface is invalid, there is no such patch, or the parameter is not inside its domain.
    pub fn split_at_v(&mut self, patch: usize, v: f32) -> Result<(), ShapeError> {
        self.edit(|set| set.cut(Cut { patch, direction: 1, parameter: v }, CutKind::Split))
    }

    /// Raises the degrees of every patch by one, keeping the shape. Catmull-Rom becomes NURBS.
    ///
    /// # Errors
    ///
    /// If the surface is invalid, or a degree would pass the limit.
    pub fn raise_degree(&mut self) -> Result<(), ShapeError> {
        self.edit(PatchSet::raise_degree)
    }

    /// Turns the surface inside out, by swapping u and v on every patch.
    ///
    /// # Errors
    ///
    /// If the surface is invalid.
    pub fn flip(&mut self) -> Result<(), ShapeError> {
        self.edit(PatchSet::flip)
    }

    /// Reflects the surface in the plane through the origin with this normal, and [flips](Self::flip) it
    /// so that it still faces outward.
    ///
    /// # Errors
    ///
    /// If the surface is invalid.
    pub fn mirror(&mut self, normal: Dir3) -> Result<(), ShapeError> {
        self.flip()?;
        point_list::reflect(&mut self.points, normal);
        Ok(())
    }

    /// Adds the mirror image across the plane through the origin with this normal. It faces outward
    /// if the original does, and the two share the points that lie in the plane.
    ///
    /// # Errors
    ///
    /// If the surface is invalid.
    pub fn add_mirror_image(&mut self, normal: Dir3) -> Result<(), ShapeError> {
        self.edit(|set| set.add_mirror_image(normal))
    }

    /// Merges each point into an earlier one that is within `distance`, or differs only by rounding.
    ///
    /// # Errors
    ///
    /// If the surface is invalid, or `distance` is negative.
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
    ///
    /// # Errors
    ///
    /// If the surface is invalid, `continuity` is G2 or C2, or the patches have too few points to reach it.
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
