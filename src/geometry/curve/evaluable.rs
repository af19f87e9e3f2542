use std::{ops::Range, sync::OnceLock};

use bevy::{
    color::{ColorToComponents, LinearRgba},
    math::{
        DVec3, DVec4, Dir3, Vec3, WithDerivative, WithTwoDerivatives,
        curve::{
            Curve, Interval,
            derivatives::{SampleDerivative, SampleTwoDerivatives},
        },
    },
    reflect::Reflect,
};

use super::{Span, arc_length::ArcLength, attributes::Attributes, bezier, span::project};

/// How many spans away a run of repeated points looks for its direction.
const DIRECTION_REACH: usize = 256;

/// A [`Spline`](crate::Spline) made ready to evaluate, by [`Spline::curve`](crate::Spline::curve).
///
/// It is a snapshot: it does not follow later edits. The *parameter* runs over
/// [`domain`](Curve::domain): that of the knots if there are any, and otherwise from 0 to the number
/// of spans. Past the ends, parameters and distances wrap on a closed curve and stop on an open one.
///
/// As a [`Curve`] it can be drawn with gizmos or drive an animation.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_freeform::*;
/// let curve = Spline::catmull_rom([Vec3::ZERO, Vec3::X, vec3(1.0, 3.0, 0.0)]).curve()?;
/// assert_eq!(curve.position(1.0), Vec3::X);
///
/// let half_way = curve.parameter_at(curve.length() / 2.0);
/// let pose = Transform::from_translation(curve.position(half_way)).looking_to(curve.tangent(half_way), Dir3::Z);
/// # Ok::<(), ShapeError>(())
/// ```
#[derive(Reflect, Clone, Debug)]
#[reflect(opaque, Clone, Debug)]
#[type_path = "bevy_freeform"]
pub struct SplineCurve {
    pub(super) degree: usize,
    /// `degree + 1` homogeneous points for each span.
    pub(super) points: Vec<DVec4>,
    /// The rising parameters at which the spans start, and the last one ends.
    pub(super) breaks: Vec<f64>,
    pub(super) closed: bool,
    pub(super) rational: bool,
    pub(super) attributes: Attributes,
    /// Measured when first asked for.
    pub(super) arc_length: OnceLock<ArcLength>,
}

/// A place on a curve: a span, and that span's own parameter from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Location {
    pub span: usize,
    pub t: f64,
}

impl SplineCurve {
    /// Whether the curve ends where it starts, by design.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// The point at a parameter.
    pub fn position(&self, parameter: f32) -> Vec3 {
        self.position_at(self.locate(parameter.into())).as_vec3()
    }

    /// The first derivative.
    pub fn velocity(&self, parameter: f32) -> Vec3 {
        self.derivatives_at(self.locate(parameter.into()))[1].as_vec3()
    }

    /// The second derivative.
    pub fn acceleration(&self, parameter: f32) -> Vec3 {
        self.derivatives_at(self.locate(parameter.into()))[2].as_vec3()
    }

    /// The direction of travel, also where the velocity is zero, as at a handle of no length.
    ///
    /// A curve that never moves points along -Z.
    pub fn tangent(&self, parameter: f32) -> Dir3 {
        Dir3::new(self.tangent_at(self.locate(parameter.into())).as_vec3()).unwrap_or(Dir3::NEG_Z)
    }

    /// The vector toward the centre of the bend, whose length is one over the bend's radius.
    ///
    /// It is zero where the curve is straight or its velocity is zero.
    pub fn curvature(&self, parameter: f32) -> Vec3 {
        let location = self.locate(parameter.into());
        self.span(location.span).curvature(location.t).as_vec3()
    }

    /// The turn of the frame about the tangent, in radians.
    pub fn roll(&self, parameter: f32) -> f32 {
        self.roll_at(self.locate(parameter.into()))
    }

    /// The size of the cross-section.
    pub fn scale(&self, parameter: f32) -> f32 {
        self.scale_at(self.locate(parameter.into()))
    }

    /// The colour.
    pub fn color(&self, parameter: f32) -> LinearRgba {
        LinearRgba::from_vec4(self.color_at(self.locate(parameter.into())))
    }

    /// De Casteljau's construction of the point at a parameter: first the Bézier points of its span,
    /// then each round with one point fewer, and last the point itself.
    pub fn de_casteljau(&self, parameter: f32) -> Vec<Vec<Vec3>> {
        let location = self.locate(parameter.into());
        let mut points = bezier::Coefficients::from_slice(self.span(location.span).points());
        let mut rounds = Vec::new();
        while !points.is_empty() {
            rounds.push(points.iter().map(|&point| project(point).as_vec3()).collect());
            bezier::reduce(&mut points, location.t);
        }
        rounds
    }

    pub(crate) fn span_count(&self) -> usize {
        self.breaks.len() - 1
    }

    #[inline]
    pub(crate) fn span(&self, index: usize) -> Span<'_> {
        Span::new(&self.points[self.span_points(index)], self.rational)
    }

    pub(crate) fn spans(&self) -> impl ExactSizeIterator<Item = Span<'_>> + Clone {
        self.points.chunks_exact(self.degree + 1).map(|points| Span::new(points, self.rational))
    }

    #[inline]
    pub(super) fn span_points(&self, index: usize) -> Range<usize> {
        index * (self.degree + 1)..(index + 1) * (self.degree + 1)
    }

    pub(crate) fn locate(&self, parameter: f64) -> Location {
        let (start, end) = (self.breaks[0], self.breaks[self.span_count()]);
        // The ends of the `f32` domain may lie just outside, and must not wrap.
        let parameter = if self.domain().contains(parameter as f32) {
            parameter.clamp(start, end)
        } else {
            start + self.wrap(parameter - start, end - start)
        };
        // Most curves have one span for each unit of the parameter.
        let guess = (parameter as usize).min(self.span_count() - 1);
        let span = if (self.breaks[guess]..self.breaks[guess + 1]).contains(&parameter) {
            guess
        } else {
            self.breaks[1..self.span_count()].partition_point(|&start| start <= parameter)
        };
        Location { span, t: ((parameter - self.breaks[span]) / self.duration(span)).min(1.0) }
    }

    /// Brings any number into `0..=length`; NaN becomes 0.
    #[inline]
    pub(super) fn wrap(&self, value: f64, length: f64) -> f64 {
        if (0.0..=length).contains(&value) {
            return value;
        }
        let wrapped = if self.closed { value.rem_euclid(length) } else { value.clamp(0.0, length) };
        if wrapped.is_nan() { 0.0 } else { wrapped }
    }

    #[inline]
    pub(crate) fn parameter(&self, location: Location) -> f64 {
        self.breaks[location.span] + self.duration(location.span) * location.t
    }

    #[inline]
    pub(super) fn duration(&self, span: usize) -> f64 {
        self.breaks[span + 1] - self.breaks[span]
    }

    #[inline]
    pub(crate) fn position_at(&self, location: Location) -> DVec3 {
        self.span(location.span).position(location.t)
    }

    /// The position and its derivatives by the curve's parameter.
    pub(super) fn derivatives_at(&self, location: Location) -> [DVec3; 3] {
        let [position, first, second] = self.span(location.span).derivatives(location.t);
        let duration = self.duration(location.span);
        [position, first / duration, second / duration / duration]
    }

    /// The unit tangent. A span that is a point takes that of the nearest span that is not.
    #[inline]
    pub(crate) fn tangent_at(&self, location: Location) -> DVec3 {
        self.span(location.span).tangent(location.t).unwrap_or_else(|| self.borrowed_tangent(location.span))
    }

    #[cold]
    fn borrowed_tangent(&self, span: usize) -> DVec3 {
        let from_neighbors = |steps: usize| {
            let ahead = Some(span + steps).filter(|&index| index < self.span_count());
            let setting_off = ahead.and_then(|index| self.span(index).tangent(0.0));
            setting_off.or_else(|| self.span(span.checked_sub(steps)?).tangent(1.0))
        };
        (1..self.span_count().min(DIRECTION_REACH)).find_map(from_neighbors).unwrap_or(DVec3::NEG_Z)
    }
}

impl Curve<Vec3> for SplineCurve {
    fn domain(&self) -> Interval {
        Interval::new(self.breaks[0] as f32, self.breaks[self.span_count()] as f32).unwrap_or(Interval::UNIT)
    }

    fn sample_unchecked(&self, t: f32) -> Vec3 {
        self.position(t)
    }
}

impl SampleDerivative<Vec3> for SplineCurve {
    fn sample_with_derivative_unchecked(&self, t: f32) -> WithDerivative<Vec3> {
        let WithTwoDerivatives { value, derivative, .. } = self.sample_with_two_derivatives_unchecked(t);
        WithDerivative { value, derivative }
    }
}

impl SampleTwoDerivatives<Vec3> for SplineCurve {
    fn sample_with_two_derivatives_unchecked(&self, t: f32) -> WithTwoDerivatives<Vec3> {
        let [value, derivative, second_derivative] = self.derivatives_at(self.locate(t.into())).map(|v| v.as_vec3());
        WithTwoDerivatives { value, derivative, second_derivative }
    }
}
