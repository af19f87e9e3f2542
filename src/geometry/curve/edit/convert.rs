//! Changes of kind that keep the shape, exactly where the new kind can hold it.

use bevy::math::{DVec3, DVec4};

use super::{Contour, SplineKind};
use crate::geometry::{
    Limits, ShapeError,
    curve::{
        Basis, SplineCurve,
        bezier::{self, Coefficients},
        nurbs::Refinement,
    },
};

/// How close a Bézier of too low a degree comes, as a share of the curve's size.
const FIT_TOLERANCE: f64 = 1e-4;
/// The same for a polyline.
const POLYLINE_TOLERANCE: f64 = 1e-3;
/// The same for the polygon whose corners become the points of a curve that passes through them.
const SAMPLING_TOLERANCE: f64 = 1e-2;

impl Contour {
    pub(crate) fn convert(&mut self, kind: SplineKind) -> Result<(), ShapeError> {
        self.edit(|contour| {
            let curve = contour.curve(&Limits::default())?;
            if contour.kind != kind {
                Self { kind, ..Self::default() }.check_size(&Limits::default())?;
                *contour = contour.converted(&curve, kind)?;
            }
            Ok(())
        })
    }

    pub(crate) fn raise_degree(&mut self) -> Result<(), ShapeError> {
        let degree = self.curve(&Limits::default())?.degree as u32 + 1;
        self.convert(if self.kind.b_spline_degree().is_some() {
            SplineKind::Nurbs { degree }
        } else {
            SplineKind::Bezier { degree }
        })
    }

    fn converted(&self, curve: &SplineCurve, kind: SplineKind) -> Result<Self, ShapeError> {
        let mut converted = match kind {
            SplineKind::Polyline => curve.polygon(kind, POLYLINE_TOLERANCE)?,
            SplineKind::Bezier { degree } => curve.to_bezier(degree as usize, true)?,
            SplineKind::Nurbs { degree } => self.to_nurbs_kind(curve, degree as usize)?,
            SplineKind::Hermite => return curve.to_hermite(),
            SplineKind::BSpline { .. } if self.has_uniform_knots(kind) => return Ok(self.same_points_as(kind)),
            SplineKind::BSpline { degree } => return curve.to_uniform_b_spline(degree as usize),
            SplineKind::Chaikin { .. } if self.kind.b_spline_degree().is_some() => return Ok(self.same_points_as(kind)),
            _ if self.kind.takes_weights() => curve.polygon(SplineKind::Polyline, SAMPLING_TOLERANCE)?,
            _ => return Ok(self.same_points_as(kind)),
        };
        converted.validate(&Limits::default())?;
        converted.take_attributes(curve, &converted.stations());
        converted.align_smooth_handles();
        Ok(if converted.kind == kind { converted } else { converted.same_points_as(kind) })
    }

    /// The anchors, with their roll, scale and colour, as the points of another kind.
    fn same_points_as(&self, kind: SplineKind) -> Self {
        let mut contour = Self { kind, knots: Vec::new(), ..self.clone() };
        contour.drop_unused_lists();
        contour
    }

    fn has_uniform_knots(&self, kind: SplineKind) -> bool {
        let Some(knots) = self.knot_vector().filter(|knots| Some(knots.degree()) == kind.b_spline_degree()) else {
            return false;
        };
        let step = knots.knots()[1] - knots.knots()[0];
        knots.knots().windows(2).all(|pair| (pair[1] - pair[0] - step).abs() <= step * 1e-6)
    }

    fn to_nurbs_kind(&self, curve: &SplineCurve, degree: usize) -> Result<Self, ShapeError> {
        if self.kind.b_spline_degree().is_none_or(|own| own > degree) {
            return curve.to_bezier(degree, true)?.bezier_as_nurbs(&Limits::default());
        }
        let mut nurbs = self.refined(Refinement::None)?;
        for _ in curve.degree..degree {
            nurbs.validate(&Limits::default())?;
            nurbs = nurbs.refined(Refinement::Degree)?;
        }
        Ok(nurbs)
    }
}

impl SplineCurve {
    fn size(&self) -> f64 {
        let bounds = self.bounds();
        bounds.min.as_dvec3().distance(bounds.max.as_dvec3())
    }

    /// `tolerance` is a share of the size.
    fn polygon(&self, kind: SplineKind, tolerance: f64) -> Result<Contour, ShapeError> {
        let locations = self.flatten_within((self.size() * tolerance).max(f64::MIN_POSITIVE), &Limits::default())?;
        let corners = &locations[..locations.len() - usize::from(self.closed)];
        let mut polygon = Contour::new(kind, corners.iter().map(|&location| self.position_at(location).as_vec3()));
        polygon.closed = self.closed;
        polygon.set_knots(&locations.iter().map(|&location| self.parameter(location)).collect::<Vec<_>>());
        Ok(polygon)
    }

    /// The bare shape, with the same parameter.
    fn to_bezier(&self, degree: usize, may_be_rational: bool) -> Result<Contour, ShapeError> {
        let kind = SplineKind::Bezier { degree: degree as u32 };
        if self.degree > degree || (self.rational && !may_be_rational) {
            if degree == 1 {
                return self.polygon(kind, POLYLINE_TOLERANCE);
            }
            let position = |parameter| self.position_at(self.locate(parameter));
            let mut fitted = Contour::fit(position, &self.breaks, degree.min(3), self.size() * FIT_TOLERANCE);
            fitted.set_closed(self.closed);
            return fitted.curve(&Limits::default())?.to_bezier(degree, false);
        }
        Limits::default().check_points("Bézier points", (self.span_count() * degree) as u64)?;
        let raise = |points: &[DVec4]| {
            (self.degree..degree).fold(Coefficients::from_slice(points), |points, _| bezier::elevate(&points))
        };
        let points: Vec<DVec4> = self.spans().flat_map(|span| raise(span.points())).collect();
        let bezier = Contour::from_spans_at(degree, &points, &self.breaks, self.closed);
        if bezier.kind != kind {
            return Err(ShapeError::other("the curve has a gap, which only a NURBS can hold"));
        }
        Ok(bezier)
    }

    /// Exact for cubics without corners: the knots are chosen so that the speeds agree at each point.
    fn to_hermite(&self) -> Result<Contour, ShapeError> {
        let cubic = self.to_bezier(3, false)?;
        let arms = |anchor: usize| {
            cubic
                .handles(anchor)
                .map(|handle| handle.map(|handle| cubic.points[handle].as_dvec3() - cubic.anchor(anchor)))
        };
        let given = |edge: usize| cubic.knot(edge + 1) - cubic.knot(edge);
        let mut durations = vec![given(0)];
        for edge in 1..cubic.edge_count() {
            let [back, ahead] = arms(edge).map(|arm| arm.map_or(0.0, DVec3::length));
            let matched = durations[edge - 1] * ahead / back;
            let change = matched / given(edge);
            let is_needed = (1e-4..1e4).contains(&change) && (change - 1.0).abs() > 1e-4;
            durations.push(if is_needed { matched } else { given(edge) });
        }
        let mut hermite = Contour::new(SplineKind::Hermite, cubic.points.iter().copied().step_by(3));
        hermite.closed = self.closed;
        for anchor in 0..hermite.points.len() {
            let [back, ahead] = arms(anchor);
            let arriving = back.map(|arm| arm * -3.0 / durations[(anchor + durations.len() - 1) % durations.len()]);
            let leaving = ahead.map(|arm| arm * 3.0 / durations[anchor]);
            let [a, b] = [arriving.or(leaving), leaving.or(arriving)].map(Option::unwrap_or_default);
            hermite.tangents.push(a.midpoint(b).as_vec3());
        }
        let mut knots = vec![cubic.knot(0)];
        durations.iter().for_each(|duration| knots.push(knots[knots.len() - 1] + duration));
        hermite.set_knots(&knots);
        hermite.take_attributes(self, &cubic.stations());
        Ok(hermite)
    }

    /// Each point comes from the span in the middle of those that it shapes, which is exact if the
    /// curve is a uniform B-spline already, and near if not.
    fn to_uniform_b_spline(&self, degree: usize) -> Result<Contour, ShapeError> {
        let bezier = self.to_bezier(degree, false)?.curve(&Limits::default())?;
        let spans = bezier.span_count();
        let mut contour =
            Contour { kind: SplineKind::BSpline { degree: degree as u32 }, closed: self.closed, ..Contour::default() };
        let mut stations = Vec::new();
        for point in 0..if self.closed { spans } else { spans + degree } {
            let middle = point as isize - degree as isize / 2;
            let unrolled = if self.closed { middle } else { middle.clamp(0, spans as isize - 1) };
            let span = unrolled.rem_euclid(spans as isize) as usize;
            let points = Basis::Bernstein.change(Basis::BSpline, bezier.span(span).points())?;
            let place = (point as isize - unrolled) as usize;
            contour.points.push(points[place].truncate().as_vec3());
            stations.push(bezier.breaks[span] + bezier.duration(span) * (place as f64 - (degree - 1) as f64 / 2.0));
        }
        contour.take_attributes(self, &stations);
        Ok(contour)
    }
}
