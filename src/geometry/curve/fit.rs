//! Bézier contours from spans that are given, or fitted to a function.

use std::iter::repeat_n;

use bevy::math::{DVec3, DVec4};

use super::{
    Contour, SplineKind,
    bezier::{self, Coefficients, lerp},
    span::project,
};

/// Bounds the work on a function that no spline can follow.
const MOST_SPANS: usize = 100_000;
const MOST_ROUNDS: usize = 24;

/// Where a fit is checked. They are uneven, so that no wave can hide between them.
const CHECKS: [f64; 9] = [0.04, 0.13, 0.27, 0.38, 0.5, 0.61, 0.74, 0.86, 0.96];

impl Contour {
    /// A curve from spans of `degree + 1` homogeneous points each. It is a Bézier, unless it has a
    /// gap: only an open NURBS can hold that.
    pub(super) fn from_spans(degree: usize, spans: &[DVec4], breaks: &[f64], closed: bool) -> Self {
        let mut contour = Self { kind: SplineKind::Bezier { degree: degree as u32 }, ..Self::default() };
        let mut points: Vec<DVec4> = spans.iter().take(1).copied().collect();
        for span in spans.chunks_exact(degree + 1) {
            let joint = points[points.len() - 1];
            let size = span.iter().map(|&point| project(point).length()).fold(0.0, f64::max);
            if project(joint).distance(project(span[0])) > size * 1e-5 {
                contour.kind = SplineKind::Nurbs { degree: degree as u32 };
                contour.knots = breaks.iter().flat_map(|&knot| repeat_n(knot, degree + 1)).collect();
                contour.set_homogeneous(spans);
                return contour;
            }
            // Scaling all the weights of a span changes nothing.
            points.extend(span[1..].iter().map(|&point| point * (joint.w / span[0].w)));
        }
        if closed {
            points.pop();
        }
        contour.closed = closed;
        contour.set_homogeneous(&points);
        contour.set_knots(breaks);
        contour
    }

    /// Sets a knot for each anchor, or none if they count up from 0.
    pub(super) fn set_knots(&mut self, knots: &[f64]) {
        let counts_up = knots.iter().enumerate().all(|(index, &knot)| knot == index as f64);
        self.knots = if counts_up { Vec::new() } else { knots.to_vec() };
    }

    /// A Bézier within `tolerance` of a function at every parameter checked. The function may have
    /// corners at the `breaks`. The degree is 2 or 3.
    pub(crate) fn fit(function: impl Fn(f64) -> DVec3, breaks: &[f64], degree: usize, tolerance: f64) -> Self {
        let fit = |start, end| Fit::new(&function, start, end, degree, tolerance);
        let mut fits: Vec<Fit> = breaks.windows(2).map(|pair| fit(pair[0], pair[1])).collect();
        for _ in 0..MOST_ROUNDS {
            if fits.len() > MOST_SPANS.max(16 * breaks.len()) || fits.iter().all(|fit| fit.is_close) {
                break;
            }
            for old in std::mem::take(&mut fits) {
                let middle = old.start.midpoint(old.end);
                if old.is_close || !(old.start < middle && middle < old.end) {
                    fits.push(old);
                } else {
                    fits.extend([fit(old.start, middle), fit(middle, old.end)]);
                }
            }
        }
        let (mut points, mut knots) = (vec![function(breaks[0])], vec![breaks[0]]);
        for fit in fits {
            points.extend(&fit.points[1..]);
            knots.extend((degree == 2).then(|| fit.start.midpoint(fit.end)).into_iter().chain([fit.end]));
        }
        let mut contour =
            Self::new(SplineKind::Bezier { degree: degree as u32 }, points.iter().map(|point| point.as_vec3()));
        contour.set_knots(&knots);
        contour.align_smooth_handles();
        contour
    }
}

/// One cubic, or two quadratics, with the function's values and derivatives at both ends.
struct Fit {
    start: f64,
    end: f64,
    points: Coefficients<DVec3>,
    is_close: bool,
}

impl Fit {
    fn new(function: &impl Fn(f64) -> DVec3, start: f64, end: f64, degree: usize, tolerance: f64) -> Self {
        let at = |t: f64| function(lerp(start, end, t));
        let (first, last) = (function(start), function(end));
        // One-sided, for the sake of corners, and wide enough for a function that rounds to `f32`.
        let inward = |from: DVec3, t: f64, step: f64| {
            ((at(t + step) - from) * 18.0 - (at(t + 2.0 * step) - from) * 9.0 + (at(t + 3.0 * step) - from) * 2.0)
                / (6.0 * step.abs())
        };
        let (leaving, returning) = (inward(first, 0.0, 1.0 / 32.0), inward(last, 1.0, -1.0 / 32.0));
        let points: Coefficients<DVec3> = if degree == 2 {
            let (a, b) = (first + leaving / 4.0, last + returning / 4.0);
            [first, a, a.midpoint(b), b, last][..].into()
        } else {
            [first, first + leaving / 3.0, last + returning / 3.0, last][..].into()
        };
        let fitted = |t: f64| match degree {
            2 if t < 0.5 => bezier::evaluate(&points[..3], 2.0 * t),
            2 => bezier::evaluate(&points[2..], 2.0 * t - 1.0),
            _ => bezier::evaluate(&points, t),
        };
        // Half is kept back for the places between the checks. No fit can beat the rounding.
        let allowed = (tolerance / 2.0).max(first.length().max(last.length()) * 4.0 * f64::from(f32::EPSILON));
        // NaN counts as close: halving would not mend it, and the contour's own check will name it.
        let is_close = !CHECKS.iter().any(|&t| fitted(t).distance(at(t)) > allowed);
        Self { start, end, points, is_close }
    }
}
