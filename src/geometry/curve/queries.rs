use bevy::math::{DVec3, Vec3, bounding::Aabb3d};

use super::{Location, Span, SplineCurve};
use crate::geometry::{Continuity, Limits, ShapeError, bounds_of, require_positive};

/// A point on a [`SplineCurve`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The curve's parameter there.
    pub parameter: f32,
    /// Where it is.
    pub position: Vec3,
}

impl SplineCurve {
    /// The smallest box round the curve itself, rather than round its control points.
    pub fn bounds(&self) -> Aabb3d {
        let [mut min, mut max] = bounds_of(self.spans().flat_map(|span| [span.start(), span.end()]));
        for span in self.spans() {
            let [hull_min, hull_max] = span.hull_bounds();
            if hull_min.cmplt(min).any() || hull_max.cmpgt(max).any() {
                span.for_each_extreme(|t| (min, max) = (min.min(span.position(t)), max.max(span.position(t))));
            }
        }
        Aabb3d { min: min.as_vec3a(), max: max.as_vec3a() }
    }

    /// The point of the curve that is nearest to `target`: solved for, not picked among samples.
    pub fn nearest_point(&self, target: Vec3) -> CurvePoint {
        let location = self.nearest_location(target.as_dvec3());
        CurvePoint { parameter: self.parameter(location) as f32, position: self.position_at(location).as_vec3() }
    }

    pub(crate) fn nearest_location(&self, target: DVec3) -> Location {
        // The nearest start of a span rules out most others by their boxes.
        let starts = self.spans().map(|span| span.start().distance_squared(target)).enumerate();
        let (span, mut least) = starts.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        let mut nearest = Location { span, t: 0.0 };
        for (index, span) in self.spans().enumerate() {
            let [min, max] = span.hull_bounds();
            if target.max(min).min(max).distance_squared(target) < least {
                let (t, squared_distance) = span.nearest(target);
                if squared_distance < least {
                    (nearest, least) = (Location { span: index, t }, squared_distance);
                }
            }
        }
        nearest
    }

    /// A polyline that stays within `tolerance` of the curve, with its points on the curve. That of
    /// a closed curve ends with its first point again.
    pub fn flatten(&self, tolerance: f32) -> Result<Vec<Vec3>, ShapeError> {
        require_positive("the tolerance", tolerance)?;
        let locations = self.flatten_within(tolerance.into(), &Limits::default())?;
        Ok(locations.into_iter().map(|location| self.position_at(location).as_vec3()).collect())
    }

    /// The start of the curve, and then the end of each line.
    pub(crate) fn flatten_within(&self, tolerance: f64, limits: &Limits) -> Result<Vec<Location>, ShapeError> {
        limits.check_triangles(self.spans().map(|span| span.line_estimate(tolerance)).sum::<f64>() as u64)?;
        let (mut locations, mut ends) = (vec![Location::default()], Vec::new());
        for (index, span) in self.spans().enumerate() {
            span.flatten(tolerance, &mut ends);
            locations.extend(ends.drain(..).map(|t| Location { span: index, t }));
        }
        Ok(locations)
    }

    /// The parameters at which one span meets the next, starting with the seam of a closed curve.
    pub fn joints(&self) -> impl Iterator<Item = f32> + '_ {
        self.breaks[usize::from(!self.closed)..self.span_count()].iter().map(|&parameter| parameter as f32)
    }

    /// The best continuity at the [joint](Self::joints) nearest to a parameter, in the order C0, G1,
    /// C1, G2, C2. There is none if the curve has no joint, or has a gap there.
    pub fn continuity(&self, parameter: f32) -> Option<Continuity> {
        let joint = self.nearest_joint(parameter)?;
        let order = [Continuity::C2, Continuity::G2, Continuity::C1, Continuity::G1, Continuity::C0];
        order.into_iter().find(|&continuity| self.joint_has(joint, continuity))
    }

    /// A joint is known by the span that starts there.
    pub(super) fn nearest_joint(&self, parameter: f32) -> Option<usize> {
        let location = self.locate(parameter.into());
        let (joint, count) = (location.span + usize::from(location.t > 0.5), self.span_count());
        if self.closed { Some(joint % count) } else { (count > 1).then(|| joint.clamp(1, count - 1)) }
    }

    pub(super) fn joint_has(&self, joint: usize, continuity: Continuity) -> bool {
        let before = Side::new(self, Location { span: (joint + self.span_count() - 1) % self.span_count(), t: 1.0 });
        let after = Side::new(self, Location { span: joint, t: 0.0 });
        let agree = |measure: fn(&Side) -> Measured| {
            let (a, b) = (measure(&before), measure(&after));
            a.value.distance(b.value) <= a.error + b.error
        };
        let touches = agree(|side| side.position);
        match continuity {
            Continuity::C0 => touches,
            Continuity::G1 => touches && agree(|side| side.tangent),
            Continuity::C1 => touches && agree(|side| side.tangent) && agree(|side| side.velocity),
            Continuity::G2 => touches && agree(|side| side.tangent) && agree(|side| side.curvature),
            Continuity::C2 => self.joint_has(joint, Continuity::C1) && agree(|side| side.acceleration),
        }
    }
}

/// A vector, and how far off it may be because control points are rounded to `f32`.
#[derive(Clone, Copy)]
struct Measured {
    value: DVec3,
    error: f64,
}

/// One side of a joint.
struct Side {
    position: Measured,
    velocity: Measured,
    acceleration: Measured,
    tangent: Measured,
    curvature: Measured,
}

impl Side {
    fn new(curve: &SplineCurve, location: Location) -> Self {
        let span: Span = curve.span(location.span);
        let [position, velocity, acceleration] = curve.derivatives_at(location);
        let rounding = span.hull().map(DVec3::length).fold(0.0, f64::max) * f64::from(f32::EPSILON);
        let rate = 2.0 * curve.degree as f64 / curve.duration(location.span);
        let measured = |value: DVec3, error: f64| Measured { value, error: error + value.length() * 1e-4 };
        // A handle of no length says nothing of the direction's error, nor of the curvature's.
        let speed = if velocity.length() > rounding * rate { velocity.length() } else { f64::INFINITY };
        Self {
            position: Measured { value: position, error: rounding },
            velocity: measured(velocity, rounding * rate),
            acceleration: measured(acceleration, rounding * rate * rate),
            tangent: measured(curve.tangent_at(location), rounding * rate / speed),
            curvature: measured(span.curvature(location.t), rounding * (rate / speed).powi(2)),
        }
    }
}
