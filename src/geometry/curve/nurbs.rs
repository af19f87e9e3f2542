//! A contour as a B-spline: its knots, and the edits that refine them.

use std::iter::repeat_n;

use bevy::math::DVec4;

use super::{Contour, KnotVector, SplineKind, span::project};
use crate::geometry::{Limits, ShapeError};

/// An open NURBS curve.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Nurbs {
    pub knots: KnotVector,
    /// Each point times its weight, and the weight.
    pub points: Vec<DVec4>,
}

impl Nurbs {
    pub(crate) fn refined(&self, knots: KnotVector) -> Self {
        Self { points: self.knots.refine(&self.points, &knots), knots }
    }

    fn restricted(&self, start: f64, end: f64) -> Self {
        self.refined(self.knots.restricted(start, end))
    }
}

impl Contour {
    /// Exactly the same curve, with the same parameter, as a clamped NURBS.
    pub(crate) fn to_nurbs(&self, limits: &Limits) -> Result<Nurbs, ShapeError> {
        let curve = self.curve(limits)?;
        if let Some(nurbs) = self.own_nurbs() {
            let (start, end) = nurbs.knots.domain().into_inner();
            return Ok(nurbs.restricted(start, end));
        }
        let (degree, breaks) = (curve.degree, &curve.breaks);
        let inner = breaks.iter().flat_map(|&knot| repeat_n(knot, degree));
        let knots = [breaks[0]].into_iter().chain(inner).chain([breaks[breaks.len() - 1]]).collect();
        let later_points = curve.spans().flat_map(|span| &span.points()[1..]);
        let points: Vec<DVec4> = [&curve.points[0]].into_iter().chain(later_points).copied().collect();
        Ok(Nurbs { knots: KnotVector::new(degree, knots, points.len())?, points })
    }

    /// The knots of a valid B-spline of either kind. If it is closed, they are for its points
    /// followed by the first `degree` again.
    pub(crate) fn knot_vector(&self) -> Option<KnotVector> {
        let (degree, count) = (self.kind.b_spline_degree()?, self.points.len());
        match (self.has_knots(), self.closed) {
            (true, true) => Some(KnotVector::periodic(degree, &self.knots)),
            (true, false) => KnotVector::new(degree, self.knots.clone(), count).ok(),
            (false, true) => Some(KnotVector::uniform(degree, count + degree)),
            (false, false) if self.kind.takes_knots() => Some(KnotVector::clamped(degree, count)),
            (false, false) => Some(KnotVector::uniform(degree, count)),
        }
    }

    fn own_nurbs(&self) -> Option<Nurbs> {
        let knots = self.knot_vector()?;
        let points = (0..knots.point_count()).map(|index| self.homogeneous(index % self.points.len())).collect();
        Some(Nurbs { knots, points })
    }

    /// Sets the points, with weights unless they are all 1.
    pub(super) fn set_homogeneous(&mut self, points: &[DVec4]) {
        self.points = points.iter().map(|&point| project(point).as_vec3()).collect();
        self.weights = points.iter().map(|point| point.w as f32).collect();
        if self.weights.iter().all(|&weight| weight == 1.0) {
            self.weights.clear();
        }
    }

    pub(super) fn from_nurbs(nurbs: &Nurbs) -> Self {
        Self::b_spline(nurbs.knots.degree(), &nurbs.points, nurbs.knots.knots().to_vec(), false)
    }

    fn b_spline(degree: usize, points: &[DVec4], knots: Vec<f64>, closed: bool) -> Self {
        let mut contour = Self { kind: SplineKind::Nurbs { degree: degree as u32 }, closed, knots, ..Self::default() };
        contour.set_homogeneous(points);
        contour
    }

    /// The bare shape of a valid B-spline, as a NURBS with one more knot or one more degree, or as it is.
    pub(super) fn refined(&self, refinement: Refinement) -> Result<Self, ShapeError> {
        let nurbs = self.own_nurbs().ok_or_else(not_a_b_spline)?;
        if !self.closed {
            return Ok(Self::from_nurbs(&match refinement {
                Refinement::None => nurbs,
                Refinement::Knot(knot) => nurbs.refined(nurbs.knots.with_knot(knot)),
                Refinement::Degree => nurbs.refined(nurbs.knots.raised()),
            }));
        }
        let lap = &nurbs.points[..self.points.len()];
        let knots = match refinement {
            Refinement::None => {
                return Ok(Self::b_spline(nurbs.knots.degree(), lap, nurbs.knots.period().to_vec(), true));
            }
            Refinement::Knot(knot) => nurbs.knots.periodic_with_knot(knot),
            Refinement::Degree => nurbs.knots.periodic_raised(),
        };
        let (points, period) = (nurbs.knots.refine_lap(lap, &knots)?, knots.period());
        Ok(Self::b_spline(knots.degree(), &points[..period.len() - 1], period.to_vec(), true))
    }

    /// The bare shape of a part of a valid B-spline. On a closed one, the part may pass the seam.
    pub(super) fn b_spline_part(&self, start: f64, end: f64) -> Result<Self, ShapeError> {
        let mut nurbs = self.own_nurbs().ok_or_else(not_a_b_spline)?;
        if self.closed {
            let lap = &nurbs.points[..self.points.len()];
            (nurbs.knots, nurbs.points) = nurbs.knots.unrolled(lap, lap.len())?;
        }
        Ok(Self::from_nurbs(&nurbs.restricted(start, end)))
    }

    /// The bare shape of a valid Bézier, as a NURBS with every knot `degree` times.
    pub(super) fn bezier_as_nurbs(&self, limits: &Limits) -> Result<Self, ShapeError> {
        let nurbs = self.to_nurbs(limits)?;
        if !self.closed {
            return Ok(Self::from_nurbs(&nurbs));
        }
        let (degree, count) = (nurbs.knots.degree(), self.points.len());
        Ok(Self::b_spline(degree, &nurbs.points[..count], nurbs.knots.knots()[degree..=degree + count].to_vec(), true))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Refinement {
    None,
    Knot(f64),
    Degree,
}

fn not_a_b_spline() -> ShapeError {
    ShapeError::other("only a B-spline has knots to refine")
}
