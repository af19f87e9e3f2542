//! Splines and patches as free-form statements.

use std::borrow::Cow;

use bevy::prelude::*;

use super::{nurbs::divided, write_shapes::ShapeWriter};
use crate::{
    formats::FileError,
    geometry::{
        curve::{Contour, KnotVector, SplineKind},
        patch::{Patch, PatchBasis, PatchKind, TrimLoop},
    },
    shapes::{patch_surface::PatchSurface, spline::Spline},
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
            let first = self.points(&contour.points, bytemuck::cast_slice(&contour.colors))?;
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

    pub(super) fn surface(&mut self, surface: &PatchSurface) -> Result<(), FileError> {
        surface.validate(&self.limits)?;
        let is_plain = surface.patches().iter().all(|patch| directions(patch).is_some());
        let surface = if is_plain { Cow::Borrowed(surface) } else { Cow::Owned(surface.to_nurbs()?) };
        for patch in surface.patches() {
            let patch = if self.placement.mirrors() { Cow::Owned(patch.flipped()) } else { Cow::Borrowed(patch) };
            self.patch(&patch, surface.points())?;
        }
        Ok(())
    }

    /// Each patch has vertices of its own, since OBJ keeps weights with them. Reading joins them again.
    fn patch(&mut self, patch: &Patch, points: &[Vec3]) -> Result<(), FileError> {
        let (directions, is_bezier) = directions(patch).ok_or_else(|| FileError::new("a patch has no NURBS form"))?;
        let mut trim_curve = self.counts.trim_curves;
        patch.trims.iter().try_for_each(|trim_loop| self.trim_curves(trim_loop))?;
        let first = self.weighted_points(patch.indices.iter().map(|&index| points[index as usize]), &patch.weights)?;
        self.style(is_bezier, !patch.weights.is_empty(), &[directions[0].degree, directions[1].degree])?;
        self.text.push("surf");
        for (index, direction) in directions.iter().enumerate() {
            let [start, end] = direction.domain(is_bezier);
            let range = patch
                .range
                .map(|range| [range.min[index], range.max[index]].map(|value| f64::from(value).clamp(start, end)));
            self.text.numbers(range.unwrap_or([start, end]));
        }
        self.references(first, patch.indices.len(), 0)?;
        for (keyword, direction) in ["parm u", "parm v"].into_iter().zip(directions) {
            self.text.push(keyword).numbers(direction.parameters).end_line()?;
        }
        for trim_loop in &patch.trims {
            self.text.push(if trim_loop.hole { "hole" } else { "trim" });
            for _ in &trim_loop.spans {
                self.text.push(" 0 1").corner(trim_curve, None, None);
                trim_curve += 1;
            }
            self.text.end_line()?;
        }
        Ok(self.text.push("end").end_line()?)
    }

    fn trim_curves(&mut self, trim_loop: &TrimLoop) -> Result<(), FileError> {
        for span in &trim_loop.spans {
            for (index, point) in span.points.iter().enumerate() {
                self.text.push("vp").numbers(point.to_array()).numbers(span.weights.get(index).copied()).end_line()?;
            }
            self.style(true, !span.weights.is_empty(), &[span.points.len() - 1])?;
            self.text.push("curv2");
            self.references(self.counts.parameter_points, span.points.len(), 0)?;
            self.text.push("parm u 0 1\nend").end_line()?;
            self.counts.parameter_points += span.points.len();
            self.counts.trim_curves += 1;
        }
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

/// The directions of a patch that OBJ can state as it is, and whether it is a Bézier.
fn directions(patch: &Patch) -> Option<([Direction; 2], bool)> {
    let is_bezier = matches!(patch.kind, PatchKind::Tensor { u: PatchBasis::Bezier, v: PatchBasis::Bezier, .. });
    let [u, v] = patch.kind.directions().map(|(basis, count)| match basis {
        _ if patch.kind.is_triangle() => None,
        PatchBasis::Bezier if is_bezier => Some(Direction { degree: count - 1, parameters: vec![0.0, 1.0] }),
        PatchBasis::Bezier => Some(Direction::b_spline(&KnotVector::clamped(count - 1, count))),
        PatchBasis::Nurbs { degree, knots, closed: false } if !knots.is_empty() => {
            Some(Direction { degree: *degree as usize, parameters: knots.clone() })
        }
        _ => None,
    });
    Some(([u?, v?], is_bezier))
}
