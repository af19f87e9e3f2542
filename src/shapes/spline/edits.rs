use std::ops::RangeInclusive;

use bevy::{math::Affine3A, prelude::*};

use super::Spline;
use crate::geometry::{
    Continuity, ShapeError,
    curve::{Contour, SplineKind},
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
    pub fn convert(&mut self, kind: SplineKind) -> Result<(), ShapeError> {
        self.edit_all(|contour| contour.convert(kind))
    }

    /// Raises the degree of every contour by one, keeping the shape. B-splines become NURBS, and all
    /// other kinds Béziers.
    pub fn raise_degree(&mut self) -> Result<(), ShapeError> {
        self.edit_all(Contour::raise_degree)
    }

    /// Reverses the direction of every contour, keeping the shape.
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

    /// Adds a point at a parameter, and returns its index. On a B-spline this inserts a knot, and
    /// makes it a NURBS.
    ///
    /// The shape stays as it is, but for Catmull-Rom, Kochanek-Bartels and subdivision curves, which
    /// shift a little near the new point. [Convert](Self::convert) those to Béziers first if that matters.
    pub fn insert(&mut self, parameter: f32) -> Result<usize, ShapeError> {
        self.first_mut().insert(parameter.into())
    }

    /// Adds an anchor after the last, with that one's roll, scale and colour, and returns its index.
    pub fn push(&mut self, position: Vec3) -> Result<usize, ShapeError> {
        self.first_mut().push(position)
    }

    /// Removes a point. An anchor of a Bézier takes its handles along; a handle is drawn in to its anchor.
    pub fn remove(&mut self, point: usize) -> Result<(), ShapeError> {
        self.first_mut().remove(&[point])
    }

    /// Keeps only the part in a range of parameters, with its shape and its parameters. On a closed
    /// curve the range may run on past the seam.
    ///
    /// Polylines, Béziers and Hermite splines keep their kind. B-splines become NURBS, subdivision
    /// curves polylines, and the rest Béziers.
    pub fn trim(&mut self, range: RangeInclusive<f32>) -> Result<(), ShapeError> {
        self.first_mut().trim((*range.start()).into(), (*range.end()).into())
    }

    /// Cuts the curve in two at a parameter and returns the second part, both as if
    /// [trimmed](Self::trim). A closed curve is cut open there, and has no second part.
    pub fn split(&mut self, parameter: f32) -> Result<Option<Spline>, ShapeError> {
        self.split_contour(0, parameter.into())
    }

    /// Carries on from the end with another open curve, keeping both shapes. A gap between them is
    /// bridged by a straight line. The other's further contours are added as they are.
    ///
    /// Two polylines give a polyline, two B-splines a NURBS, and any other pair a Bézier.
    pub fn append(&mut self, other: &Spline) -> Result<(), ShapeError> {
        self.first_mut().join(other.first())?;
        self.contours.extend(other.contours.iter().skip(1).cloned());
        Ok(())
    }

    /// Makes the [joints](crate::SplineCurve::joints) nearest to these parameters at least this smooth,
    /// by moving their handles. Unless they are so already, the spline becomes a Bézier of degree 3 or more.
    ///
    /// On a cubic, this can cost the neighbouring joints their C2 or G2. Name those too to keep it.
    pub fn enforce_continuity(
        &mut self,
        joints: impl IntoIterator<Item = f32>,
        continuity: Continuity,
    ) -> Result<(), ShapeError> {
        self.first_mut().enforce_continuity(&joints.into_iter().collect::<Vec<_>>(), continuity)
    }

    fn edit_all(&mut self, edit: impl FnMut(&mut Contour) -> Result<(), ShapeError>) -> Result<(), ShapeError> {
        let mut contours = self.contours.clone();
        contours.iter_mut().try_for_each(edit)?;
        self.contours = contours;
        Ok(())
    }
}
