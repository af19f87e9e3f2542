use std::ops::RangeInclusive;

use bevy::{math::Affine3A, prelude::*};

use super::Spline;
use crate::geometry::{
    Continuity, ShapeError,
    curve::{Contour, SplineKind},
    in_order,
};

/// Edits. One that is refused changes nothing. Parameters are those of the spline's [curve](Self::curve).
impl Spline {
    /// Changes the kind of every contour, keeping the shape as well as the new kind can.
    ///
    /// | To | Result |
    /// |---|---|
    /// | Bézier or NURBS | Exact if the degree is no lower; else within 1/10,000 of the size |
    /// | Polyline, or degree 1 | Within 1/1,000 of the size |
    /// | Hermite | As for a cubic Bézier, with any corners rounded |
    /// | Uniform B-spline | Exact if the curve is one already; else within 1/100 of the size |
    /// | The others | The same points, or samples of a Bézier, B-spline or NURBS |
    ///
    /// # Errors
    ///
    /// If the spline is invalid, or the new kind cannot hold it.
    pub fn convert(&mut self, kind: SplineKind) -> Result<(), ShapeError> {
        self.edit_all(|contour| contour.convert(kind))
    }

    /// Raises the degree of every contour by one, keeping the shape. B-splines become NURBS, and all
    /// other kinds Béziers.
    ///
    /// # Errors
    ///
    /// If the spline is invalid, or the degree would pass the limit.
    pub fn raise_degree(&mut self) -> Result<(), ShapeError> {
        self.edit_all(Contour::raise_degree)
    }

    /// Reverses the direction of every contour, keeping the shape.
    ///
    /// # Errors
    ///
    /// If the spline is invalid.
    pub fn flip(&mut self) -> Result<(), ShapeError> {
        self.edit_all(Contour::flip)
    }

    /// Moves every contour. Unlike the entity's `Transform`, this leaves [`up`](Self::up) and the size
    /// of a swept profile alone.
    pub fn transform(&mut self, transform: Affine3A) {
        self.contours.iter_mut().for_each(|contour| contour.transform(transform));
    }

    /// Reflects every contour in the plane through the origin with this normal.
    pub fn mirror(&mut self, normal: Dir3) {
        let [x, y, z] = Vec3::AXES.map(|axis| axis.reflect(*normal));
        self.transform(Affine3A::from_mat3(Mat3::from_cols(x, y, z)));
    }

    /// Adds the mirror image of every contour, across the plane through the origin with this normal.
    /// One with an end in the plane carries on into its image; any other image is a new contour.
    ///
    /// # Errors
    ///
    /// If the spline is invalid.
    pub fn add_mirror_image(&mut self, normal: Dir3) -> Result<(), ShapeError> {
        let mut edited = self.clone();
        (0..self.contours.len()).try_for_each(|contour| edited.add_image_of_contour(contour, normal))?;
        *self = edited;
        Ok(())
    }

    /// Closes the curve as [`closed`](Self::closed) does, or opens it.
    ///
    /// # Errors
    ///
    /// If the spline is invalid, or would be.
    pub fn set_closed(&mut self, closed: bool) -> Result<(), ShapeError> {
        if self.is_closed() == closed { Ok(()) } else { self.edit_first(Contour::toggle_closed) }
    }

    /// Adds a point at a parameter, and returns its index. On a B-spline this inserts a knot, and
    /// makes it a NURBS.
    ///
    /// The shape stays as it is, but for Catmull-Rom, Kochanek-Bartels and subdivision curves, which
    /// shift a little near the new point. [Convert](Self::convert) those to Béziers first if that matters.
    ///
    /// # Errors
    ///
    /// If the spline is invalid, or `parameter` is not finite or has a point already.
    pub fn insert_point(&mut self, parameter: f32) -> Result<usize, ShapeError> {
        self.edit_first(|contour| contour.insert(parameter.into()))
    }

    /// Adds an anchor after the last, with that one's roll, scale and colour, and returns its index.
    ///
    /// # Errors
    ///
    /// If `position` is not finite, or the lists of the spline do not fit its points.
    pub fn push_point(&mut self, position: Vec3) -> Result<usize, ShapeError> {
        self.edit_first(|contour| contour.push(position))
    }

    /// Removes points. An anchor of a Bézier takes its handles along; a handle is drawn in to its anchor.
    ///
    /// # Errors
    ///
    /// If the spline is invalid, a point does not exist, or too few would be left.
    pub fn delete_points(&mut self, points: &[usize]) -> Result<(), ShapeError> {
        self.edit_first(|contour| contour.remove(&in_order(points.to_vec())))
    }

    /// Keeps only the part in a range of parameters, with its shape and its parameters. On a closed
    /// curve the range may run on past the seam.
    ///
    /// Polylines, Béziers and Hermite splines keep their kind. B-splines become NURBS, subdivision
    /// curves polylines, and the rest Béziers.
    ///
    /// # Errors
    ///
    /// If the spline is invalid, or the range holds nothing of it.
    pub fn trim(&mut self, range: RangeInclusive<f32>) -> Result<(), ShapeError> {
        self.edit_first(|contour| contour.trim((*range.start()).into(), (*range.end()).into()))
    }

    /// Cuts the curve in two at a parameter and returns the second part, both as if
    /// [trimmed](Self::trim). A closed curve is cut open there, and has no second part.
    ///
    /// # Errors
    ///
    /// If the spline is invalid, or `parameter` is not finite or is at an end.
    pub fn split(&mut self, parameter: f32) -> Result<Option<Spline>, ShapeError> {
        self.split_contour(0, parameter.into())
    }

    /// Carries on from the end with another open curve, keeping both shapes. A gap between them is
    /// bridged by a straight line. The other's further contours are added as they are.
    ///
    /// Two polylines give a polyline, two B-splines a NURBS, and any other pair a Bézier.
    ///
    /// # Errors
    ///
    /// If either spline is invalid or closed.
    pub fn append(&mut self, other: &Spline) -> Result<(), ShapeError> {
        self.edit_first(|contour| contour.join(other.first()))?;
        self.contours.extend(other.contours.iter().skip(1).cloned());
        Ok(())
    }

    /// Makes the [joints](crate::SplineCurve::joints) nearest to these parameters at least this smooth,
    /// by moving their handles. Unless they are so already, the spline becomes a Bézier of degree 3 or more.
    ///
    /// On a cubic, this can cost the neighbouring joints their C2 or G2. Name those too to keep it.
    ///
    /// # Errors
    ///
    /// If the spline is invalid, or no handles can make a joint that smooth.
    pub fn enforce_continuity(
        &mut self,
        joints: impl IntoIterator<Item = f32>,
        continuity: Continuity,
    ) -> Result<(), ShapeError> {
        let joints: Vec<f32> = joints.into_iter().collect();
        self.edit_first(|contour| contour.enforce_continuity(&joints, continuity))
    }

    /// A spline without contours gains one only if the edit succeeds.
    fn edit_first<T>(&mut self, edit: impl FnOnce(&mut Contour) -> Result<T, ShapeError>) -> Result<T, ShapeError> {
        if let Some(first) = self.contours.first_mut() {
            return edit(first);
        }
        let mut first = Contour::default();
        let outcome = edit(&mut first)?;
        self.contours.push(first);
        Ok(outcome)
    }

    fn edit_all(&mut self, edit: impl FnMut(&mut Contour) -> Result<(), ShapeError>) -> Result<(), ShapeError> {
        let mut contours = self.contours.clone();
        contours.iter_mut().try_for_each(edit)?;
        self.contours = contours;
        Ok(())
    }
}
