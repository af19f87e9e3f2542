use std::ops::Range;

use bevy::math::{DVec3, DVec4, Vec4Swizzles};

use super::{
    bezier::{self, Coefficients},
    roots::for_each_sign_change,
};
use crate::geometry::{bounds_of, distance_to_segment};

/// Lengths below this share of the coordinates' size are rounding errors.
const NOISE: f64 = 1e-13;

/// The five Gauss-Legendre nodes on -1..1, with their weights: exact up to degree 9.
const GAUSS_LEGENDRE: [(f64, f64); 5] = [
    (-0.906_179_845_938_664, 0.236_926_885_056_189_08),
    (-0.538_469_310_105_683_1, 0.478_628_670_499_366_47),
    (0.0, 0.568_888_888_888_888_9),
    (0.538_469_310_105_683_1, 0.478_628_670_499_366_47),
    (0.906_179_845_938_664, 0.236_926_885_056_189_08),
];

/// One (rational) Bézier span, whose own parameter `t` runs from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span<'a> {
    points: &'a [DVec4],
    /// If not, every weight is 1.
    rational: bool,
}

impl<'a> Span<'a> {
    pub(crate) fn new(points: &'a [DVec4], rational: bool) -> Self {
        Self { points, rational }
    }

    /// The control points, each times its weight and followed by it.
    pub(crate) fn points(self) -> &'a [DVec4] {
        self.points
    }

    /// The control points, whose convex hull holds the span.
    pub(crate) fn hull(self) -> impl DoubleEndedIterator<Item = DVec3> + Clone + 'a {
        self.points.iter().map(|&point| project(point))
    }

    pub(crate) fn start(self) -> DVec3 {
        project(self.points[0])
    }

    pub(crate) fn end(self) -> DVec3 {
        project(self.points[self.points.len() - 1])
    }

    #[inline]
    pub(crate) fn position(self, t: f64) -> DVec3 {
        self.derivatives(t)[0]
    }

    /// The position, and the first and second derivatives.
    #[inline(always)]
    pub(crate) fn derivatives(self, t: f64) -> [DVec3; 3] {
        if self.rational {
            return self.rational_derivatives(t);
        }
        let [value, first, second] = bezier::evaluate_with_derivatives(self.points, t);
        [value.xyz(), first.xyz(), second.xyz()]
    }

    fn rational_derivatives(self, t: f64) -> [DVec3; 3] {
        let [value, first, second] = bezier::evaluate_with_derivatives(self.points, t);
        // Only where the weights differ by more than `f64` can tell does the sum round to nothing.
        if value.w <= 0.0 {
            return [if t < 0.5 { self.start() } else { self.end() }, DVec3::ZERO, DVec3::ZERO];
        }
        let position = project(value);
        let velocity = (first.xyz() - position * first.w) / value.w;
        [position, velocity, (second.xyz() - velocity * (2.0 * first.w) - position * second.w) / value.w]
    }

    /// The unit direction of travel. Where the span stands still, this is the direction in which it
    /// sets off, or at its end the one in which it arrived. A span that is a point has none.
    #[inline]
    pub(crate) fn tangent(self, t: f64) -> Option<DVec3> {
        let [position, velocity, _] = self.derivatives(t);
        direction(position, velocity).or_else(|| self.limit_tangent(t))
    }

    /// A Bézier curve sets off toward the first control point that differs from its start.
    #[cold]
    fn limit_tangent(self, t: f64) -> Option<DVec3> {
        let [before, after] = bezier::split(self.points, t);
        let (here, noise) = (project(after[0]), self.noise());
        let ahead = after.iter().map(|&point| project(point) - here);
        let behind = before.iter().rev().map(|&point| here - project(point));
        ahead.chain(behind).find(|step| step.length() > noise).and_then(DVec3::try_normalize)
    }

    /// The vector toward the centre of the osculating circle, of length one over its radius. It is
    /// zero where the span stands still.
    pub(crate) fn curvature(self, t: f64) -> DVec3 {
        let [position, velocity, acceleration] = self.derivatives(t);
        direction(position, velocity)
            .map_or(DVec3::ZERO, |tangent| acceleration.reject_from_normalized(tangent) / velocity.length_squared())
    }

    pub(crate) fn is_point(self) -> bool {
        let (start, noise) = (self.start(), self.noise());
        self.hull().all(|point| point.distance(start) <= noise)
    }

    pub(super) fn noise(self) -> f64 {
        self.hull().map(|point| point.abs().max_element()).fold(0.0, f64::max) * NOISE
    }

    /// The length of a part over which the speed changes gently, by one round of quadrature.
    pub(crate) fn length(self, part: Range<f64>) -> f64 {
        let (middle, half) = (part.start.midpoint(part.end), (part.end - part.start) / 2.0);
        GAUSS_LEGENDRE.iter().map(|&(node, weight)| weight * self.speed(middle + half * node)).sum::<f64>() * half
    }

    pub(super) fn speed(self, t: f64) -> f64 {
        self.derivatives(t)[1].length()
    }

    /// The least and greatest corners of a box round the control points.
    pub(crate) fn hull_bounds(self) -> [DVec3; 2] {
        bounds_of(self.hull())
    }

    /// Visits every inner `t` at which a coordinate turns back.
    pub(super) fn for_each_extreme(self, mut visit: impl FnMut(f64)) {
        let velocity = self.velocity_numerator();
        for axis in 0..3 {
            let along_axis: Coefficients<f64> = velocity.iter().map(|vector| vector[axis]).collect();
            for_each_sign_change(&along_axis, &mut visit);
        }
    }

    /// The `t` nearest to a point, and the squared distance.
    pub(crate) fn nearest(self, target: DVec3) -> (f64, f64) {
        let offsets: Coefficients<DVec3> = self.points.iter().map(|point| point.xyz() - target * point.w).collect();
        let approach = bezier::product(&offsets, &self.velocity_numerator(), DVec3::dot);
        let mut best = (0.0, self.start().distance_squared(target));
        let mut consider = |t: f64| {
            let squared_distance = self.position(t).distance_squared(target);
            if squared_distance < best.1 {
                best = (t, squared_distance);
            }
        };
        for_each_sign_change(&approach, &mut consider);
        consider(1.0);
        best
    }

    /// A polynomial that is the velocity times a positive number: X′W − XW′.
    fn velocity_numerator(self) -> Coefficients<DVec3> {
        let derivative = bezier::derivative(self.points);
        if !self.rational {
            return derivative.iter().map(|vector| vector.xyz()).collect();
        }
        bezier::product(&derivative, self.points, |slope, point| slope.xyz() * point.w - point.xyz() * slope.w)
    }

    /// No point of the span is further than this from the line between its ends.
    pub(crate) fn deviation(self) -> f64 {
        let chord = [self.start(), self.end()];
        let degree = self.points.len() - 1;
        let (mut furthest, mut heaviest) = (0.0_f64, 0.0_f64);
        for &point in &self.points[1..degree] {
            furthest = furthest.max(distance_to_segment(project(point), chord));
            heaviest = heaviest.max(point.w);
        }
        // The two end points always hold at least 2^(1 − degree) of the Bernstein weights.
        let ends = 0.5_f64.powi(degree as i32 - 1);
        let inner = heaviest * (1.0 - ends);
        furthest * inner / (inner + ends * self.points[0].w.min(self.points[degree].w))
    }

    /// About how many lines [`flatten`](Self::flatten) makes.
    pub(crate) fn line_estimate(self, tolerance: f64) -> f64 {
        (self.deviation() / tolerance.max(self.noise())).sqrt().ceil().max(1.0)
    }

    /// Appends the `t` at the end of each line of a polyline that stays within `tolerance`.
    pub(crate) fn flatten(self, tolerance: f64, ends: &mut Vec<f64>) {
        self.flatten_part(0.0..1.0, tolerance.max(self.noise()), ends);
    }

    fn flatten_part(self, part: Range<f64>, tolerance: f64, ends: &mut Vec<f64>) {
        let points = bezier::segment(self.points, part.start, part.end);
        // The deviation falls with the square of the step.
        let lines = (Span::new(&points, self.rational).deviation() / tolerance).sqrt().ceil();
        if lines <= 1.0 || !lines.is_finite() || part.end - part.start < 1e-12 {
            return ends.push(part.end);
        }
        // Many lines are halved first, so that each half can choose the step that suits it.
        let count = if lines > 5.0 { 2 } else { lines as usize };
        let border = |index: usize| bezier::lerp(part.end, part.start, (count - index) as f64 / count as f64);
        for index in 0..count {
            self.flatten_part(border(index)..border(index + 1), tolerance, ends);
        }
    }
}

#[inline]
pub(crate) fn project(point: DVec4) -> DVec3 {
    point.xyz() / point.w
}

/// The unit velocity, unless it is lost in the rounding of `position`.
#[inline]
pub(super) fn direction(position: DVec3, velocity: DVec3) -> Option<DVec3> {
    let squared_speed = velocity.length_squared();
    let moves = squared_speed > position.length_squared() * (100.0 * NOISE).powi(2) && squared_speed.is_normal();
    moves.then(|| velocity * squared_speed.sqrt().recip())
}
