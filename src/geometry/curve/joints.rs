//! Where spans meet, and how smoothly.

use bevy::math::DVec3;

use super::{Location, SplineCurve};
use crate::geometry::Continuity;

impl SplineCurve {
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
        let span = curve.span(location.span);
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
