//! Changes of kind that keep the shape, exactly where the new kind can hold it.

use bevy::math::{DVec3, DVec4, Vec3};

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
            SplineKind::Chaikin { .. } if self.closed && self.kind.b_spline_degree().is_some() => {
                return Ok(self.same_points_as(kind));
            }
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
        let bezier = Contour::from_spans(degree, &points, &self.breaks, self.closed);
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

    fn to_uniform_b_spline(&self, degree: usize) -> Result<Contour, ShapeError> {
        let kind = SplineKind::BSpline { degree: degree as u32 };
        let empty = Contour { kind, closed: self.closed, ..Contour::default() };
        let point_count = |spans: usize| if self.closed { spans } else { spans + degree };
        // How many spans from the start the station of a point lies.
        let station = |point: usize| point as f64 - (degree - 1) as f64 / 2.0;

        if let Some(points) = self.uniform_b_spline_points(degree, point_count(self.span_count())) {
            let mut exact = Contour { points, ..empty };
            let parameter = |point| self.breaks[0] + self.duration(0) * station(point);
            exact.take_attributes(self, &(0..exact.points.len()).map(parameter).collect::<Vec<_>>());
            return Ok(exact);
        }
        // Otherwise the points lie evenly along the curve, and are doubled until it comes close.
        let (length, tolerance) = (self.total_length(), self.size() * SAMPLING_TOLERANCE);
        let on_curve = |distance: f64| self.position_at(self.locate_distance(distance));
        // Past an open end the curve is mirrored through that end, so that the B-spline reaches it.
        let extended = |distance: f64| {
            let end = if self.closed { distance } else { distance.clamp(0.0, length) };
            on_curve(end) * 2.0 - on_curve(2.0 * end - distance)
        };
        let mut spans = self.span_count().max(3);
        loop {
            let step = length / spans as f64;
            let distances = (0..point_count(spans)).map(|point| station(point) * step);
            let points = distances.clone().map(|distance| extended(distance).as_vec3()).collect();
            let mut sampled = Contour { points, ..empty.clone() };
            let curve = sampled.curve(&Limits::default())?;
            let gap = |at: f64| curve.position_at(curve.locate(at)).distance(on_curve(at * step));
            // No B-spline crosses a gap, or beats the rounding, so the doubling has an end.
            if step < tolerance
                || spans > 1024 * self.span_count()
                || (0..4 * spans).all(|quarter| gap(quarter as f64 / 4.0) <= 0.8 * tolerance)
            {
                let parameters = distances.map(|distance| self.parameter(self.locate_distance(distance)));
                sampled.take_attributes(self, &parameters.collect::<Vec<_>>());
                return Ok(sampled);
            }
            spans *= 2;
        }
    }

    /// The points of the uniform B-spline that this curve is, if all its spans agree on them.
    fn uniform_b_spline_points(&self, degree: usize, count: usize) -> Option<Vec<Vec3>> {
        if self.rational || self.degree > degree || count < 2 {
            return None;
        }
        let (bezier, tolerance) =
            (self.to_bezier(degree, false).ok()?.curve(&Limits::default()).ok()?, self.size() * FIT_TOLERANCE);
        let mut points: Vec<Option<DVec4>> = vec![None; count];
        for (index, span) in bezier.spans().enumerate() {
            for (place, point) in Basis::Bernstein.change(Basis::BSpline, span.points()).ok()?.into_iter().enumerate() {
                if points[(index + place) % count].get_or_insert(point).distance(point) > tolerance {
                    return None;
                }
            }
        }
        points.into_iter().map(|point| Some(point?.truncate().as_vec3())).collect()
    }
}
