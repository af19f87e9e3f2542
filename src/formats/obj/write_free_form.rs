//! Splines and patches as free-form statements.

use std::borrow::Cow;

use bevy::prelude::*;

use super::{nurbs::divided, write_shapes::ShapeWriter};
use crate::{
    formats::FileError,
    geometry::curve::{Contour, KnotVector, SplineKind},
    shapes::spline::Spline,
};

/// One direction of an element: its `deg` and its `parm`.
struct Direction {
    degree: usize,
    parameters: Vec<f64>,
}

impl Direction {
    fn b_spline(knots: &KnotVector) -> Self {
        Self { degree: knots.degree(), parameters: knots.knots().to_vec() }
    }

    fn domain(&self, is_bezier: bool) -> [f64; 2] {
        let outside = if is_bezier { 0 } else { self.degree };
        [self.parameters[outside], self.parameters[self.parameters.len() - 1 - outside]]
    }
}

impl ShapeWriter<'_> {
    pub(super) fn spline(&mut self, spline: &Spline) -> Result<(), FileError> {
        spline.validate(&self.limits)?;
        spline.contours.iter().try_for_each(|contour| self.contour(contour))
    }

    /// Polylines, Béziers and B-splines keep their own points. Other kinds become Bézier spans.
    fn contour(&mut self, contour: &Contour) -> Result<(), FileError> {
        let weights = if contour.is_rational() { &contour.weights[..] } else { &[] };
        if contour.kind == SplineKind::Polyline {
            let first = self.points(&contour.points, &contour.colors)?;
            self.text.push("l");
            return self.references(first, contour.points.len(), usize::from(contour.closed));
        }
        if let Some(knots) = contour.knot_vector() {
            return self.curve(&contour.points, weights, Direction::b_spline(&knots), false);
        }
        let nurbs = contour.to_nurbs(&self.limits)?;
        let mut joints = nurbs.knots.knots().to_vec();
        joints.dedup();
        let count = nurbs.points.len() - usize::from(contour.closed);
        let points = nurbs.points[..count].iter().map(|&point| divided(point).as_vec4());
        let weights: Vec<f32> = points.clone().filter(|_| contour.is_rational()).map(|point| point.w).collect();
        let direction = Direction { degree: nurbs.knots.degree(), parameters: joints };
        self.curve(&points.map(Vec4::truncate).collect::<Vec<_>>(), &weights, direction, true)
    }

    fn curve(
        &mut self,
        points: &[Vec3],
        weights: &[f32],
        direction: Direction,
        is_bezier: bool,
    ) -> Result<(), FileError> {
        let first = self.weighted_points(points.iter().copied(), weights)?;
        let Direction { degree, ref parameters } = direction;
        let listed = if is_bezier { (parameters.len() - 1) * degree + 1 } else { parameters.len() - degree - 1 };
        self.style(is_bezier, !weights.is_empty(), &[degree])?;
        self.text.push("curv").numbers(direction.domain(is_bezier));
        self.references(first, points.len(), listed - points.len())?;
        self.text.push("parm u").numbers(direction.parameters).push("\nend").end_line()?;
        Ok(())
    }

    fn weighted_points(&mut self, points: impl Iterator<Item = Vec3>, weights: &[f32]) -> Result<usize, FileError> {
        let first = self.counts.points;
        for (index, point) in points.enumerate() {
            self.text
                .push("v")
                .numbers(self.placement.point(point)?)
                .numbers(weights.get(index).copied())
                .end_line()?;
            self.counts.points += 1;
        }
        Ok(first)
    }

    fn style(&mut self, is_bezier: bool, is_rational: bool, degrees: &[usize]) -> Result<(), FileError> {
        self.text.push(if is_rational { "cstype rat " } else { "cstype " }).push(if is_bezier {
            "bezier"
        } else {
            "bspline"
        });
        Ok(self.text.push("\ndeg").numbers(degrees.iter().map(|&degree| degree as f64)).end_line()?)
    }

    /// Ends a statement with `count` vertices from `first`, going round again for `repeated` more.
    fn references(&mut self, first: usize, count: usize, repeated: usize) -> Result<(), FileError> {
        for index in (0..count).cycle().take(count + repeated) {
            self.text.corner(first + index, None, None);
        }
        Ok(self.text.end_line()?)
    }
}
