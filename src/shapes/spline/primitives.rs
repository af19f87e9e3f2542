use std::{
    f64::consts::{FRAC_PI_2, TAU},
    ops::RangeInclusive,
};

use bevy::{
    math::{DVec2, DVec3},
    prelude::*,
};

use super::Spline;
use crate::geometry::curve::{Basis, Contour, bezier};

/// A function is first looked at in this many parts.
const FIRST_PARTS: usize = 16;
/// An arc of more quarter turns than this has no meaning in `f32`.
const MOST_QUARTERS: f64 = 1e5;

/// Exact conics, which lie in the XY plane, and curves from formulas.
impl Spline {
    /// A circle about the origin, counter-clockwise from +X.
    pub fn circle(radius: f32) -> Self {
        Self::ellipse(Vec2::splat(radius))
    }

    /// An ellipse about the origin, counter-clockwise from +X.
    pub fn ellipse(half_size: Vec2) -> Self {
        let corners = [Vec2::X, Vec2::ONE, Vec2::Y, vec2(-1.0, 1.0)];
        let points =
            corners.into_iter().chain(corners.map(|corner| -corner)).map(|point| (point * half_size).extend(0.0));
        Self::piecewise_bezier(2, points).with_weights([1.0, std::f32::consts::FRAC_1_SQRT_2].repeat(4)).closed()
    }

    /// A part of a circle about the origin. Its angles are in radians from +X toward +Y, and may fall.
    pub fn arc(radius: f32, start_angle: f32, end_angle: f32) -> Self {
        let (start, sweep) = (f64::from(start_angle), f64::from(end_angle) - f64::from(start_angle));
        let quarters = (sweep.abs() / FRAC_PI_2 - 1e-6).ceil();
        let spans = if quarters <= MOST_QUARTERS { quarters.max(1.0) as usize } else { 4 };
        let half_span = if quarters > MOST_QUARTERS { TAU.copysign(sweep) } else { sweep } / (2 * spans) as f64;
        let weight = |point: usize| if point.is_multiple_of(2) { 1.0 } else { half_span.cos() };
        let position = |point| DVec2::from_angle(start + half_span * point as f64) * f64::from(radius) / weight(point);
        let points = (0..=2 * spans).map(|point| position(point).as_vec2().extend(0.0));
        Self::piecewise_bezier(2, points).with_weights((0..=2 * spans).map(|point| weight(point) as f32))
    }

    /// The parabola y = x² / (4 · `focal_length`) over a range of x.
    pub fn parabola(focal_length: f32, x: RangeInclusive<f32>) -> Self {
        Self::polynomial([Vec3::ZERO, Vec3::X, Vec3::Y / (4.0 * focal_length)], x)
    }

    /// The branch on the +X side of the hyperbola x²/a² − y²/b² = 1, over a range of y.
    pub fn hyperbola(a: f32, b: f32, y: RangeInclusive<f32>) -> Self {
        let [start, end] = [y.start(), y.end()].map(|&y| (f64::from(y) / f64::from(b)).asinh());
        let weight = ((end - start) / 2.0).cosh();
        let at = |angle: f64, weight: f64| (DVec2::new(angle.cosh(), angle.sinh()) / weight).as_vec2() * vec2(a, b);
        let points = [at(start, 1.0), at(start.midpoint(end), weight), at(end, 1.0)];
        Self::bezier(points.map(|point| point.extend(0.0))).with_weights([1.0, weight as f32, 1.0])
    }

    /// The curve c₀ + c₁t + c₂t² + … over a range of t, as one Bézier span with that domain.
    pub fn polynomial(coefficients: impl IntoIterator<Item = Vec3>, t: RangeInclusive<f32>) -> Self {
        let mut coefficients: Vec<DVec3> = coefficients.into_iter().map(|coefficient| coefficient.as_dvec3()).collect();
        coefficients.resize(coefficients.len().max(2), DVec3::ZERO);
        // Move the origin to the start of the range by Horner's rule, and then stretch the range to 1.
        let (start, end) = (f64::from(*t.start()), f64::from(*t.end()));
        for settled in 0..coefficients.len() {
            for power in (settled + 1..coefficients.len()).rev() {
                let carried = coefficients[power] * start;
                coefficients[power - 1] += carried;
            }
            coefficients[settled] *= (end - start).powi(settled as i32);
        }
        let points = Basis::Power.change(Basis::Bernstein, &coefficients).unwrap_or_default();
        Self::bezier(points.iter().map(|point| point.as_vec3())).with_knots([start, end])
    }

    /// A cubic Bézier within `tolerance` of a function, with the same parameter.
    ///
    /// The function is called only here. It is checked at about 150 places at first, and more
    /// closely where it bends, so a spike narrower than that can be missed.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_freeform::*;
    /// let helix = Spline::from_fn(0.0..=20.0, 0.001, |t| vec3(t.cos(), 0.1 * t, t.sin()));
    /// ```
    pub fn from_fn(domain: RangeInclusive<f32>, tolerance: f32, function: impl Fn(f32) -> Vec3) -> Self {
        let (start, end) = (f64::from(*domain.start()), f64::from(*domain.end()));
        let breaks: Vec<f64> =
            (0..=FIRST_PARTS).map(|part| bezier::lerp(start, end, part as f64 / FIRST_PARTS as f64)).collect();
        Self::from_contours(vec![Contour::fit(|t| function(t as f32).as_dvec3(), &breaks, 3, tolerance.into())])
    }

    /// [`from_fn`](Self::from_fn) for any of Bevy's curves whose domain is bounded.
    pub fn from_curve(curve: impl Curve<Vec3>, tolerance: f32) -> Self {
        let domain = curve.domain();
        Self::from_fn(domain.start()..=domain.end(), tolerance, |t| {
            if t.is_finite() { curve.sample_clamped(t) } else { Vec3::NAN }
        })
    }
}
