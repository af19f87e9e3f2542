//! Enforcing continuity, by moving the two handles at each joint and nothing else.

use bevy::math::DVec3;

use super::{Contour, SplineKind};
use crate::geometry::{Continuity, HandleMode, Limits, ShapeError, in_order};

/// Neighbouring joints of a cubic share their second derivatives' points. Each round over them at
/// least halves what is left of the disturbance.
const ROUNDS: usize = 32;

impl Contour {
    /// Makes the joints nearest to these parameters at least this smooth. If that changes anything,
    /// the contour becomes a Bézier of degree 3 or more.
    pub(crate) fn enforce_continuity(&mut self, parameters: &[f32], continuity: Continuity) -> Result<(), ShapeError> {
        let curve = self.curve(&Limits::default())?;
        let mut joints = in_order(parameters.iter().filter_map(|&parameter| curve.nearest_joint(parameter)).collect());
        if joints.iter().all(|&joint| curve.joint_has(joint, continuity)) {
            return Ok(());
        }
        self.edit(|contour| {
            contour.convert(SplineKind::Bezier { degree: curve.degree.max(3) as u32 })?;
            let is_second_order = matches!(continuity, Continuity::G2 | Continuity::C2);
            joints.retain(|&joint| is_second_order || !curve.joint_has(joint, continuity));
            if contour.kind == SplineKind::CUBIC_BEZIER {
                contour.handle_modes.resize(contour.anchor_count(), HandleMode::Free);
                joints.iter().for_each(|&joint| contour.handle_modes[joint] = HandleMode::Aligned);
            }
            for _ in 0..if is_second_order { ROUNDS } else { 1 } {
                joints.iter().for_each(|&joint| contour.smooth_joint(joint, continuity));
            }
            let smoothed = contour.curve(&Limits::default())?;
            match joints.iter().find(|&&joint| !smoothed.joint_has(joint, continuity)) {
                Some(joint) => Err(ShapeError::other(format!("no handles make joint {joint} {continuity:?}"))),
                None => Ok(()),
            }
        })
    }

    fn smooth_joint(&mut self, joint: usize, continuity: Continuity) {
        if continuity == Continuity::G1 {
            return self.line_up_handles(joint, false);
        }
        let [before, after] = [-1, 1].map(|side| Side::new(self, joint, side, continuity));
        let velocity = if continuity == Continuity::C1 {
            before.velocity.midpoint(after.velocity)
        } else {
            (after.pull - before.pull) / (after.stiffness + before.stiffness)
        };
        for side in [before, after] {
            self.points[side.handle] = (self.anchor(joint) + velocity * side.arm_per_velocity).as_vec3();
        }
    }
}

/// One side of a joint. Its acceleration is `pull`, less `stiffness` times the velocity away from the joint.
struct Side {
    handle: usize,
    velocity: DVec3,
    arm_per_velocity: f64,
    pull: DVec3,
    stiffness: f64,
}

impl Side {
    fn new(contour: &Contour, joint: usize, side: isize, continuity: Continuity) -> Self {
        let (stride, center) = (contour.kind.stride(), contour.anchor(joint));
        let point = |steps: isize| {
            ((joint * stride) as isize + side * steps).rem_euclid(contour.points.len() as isize) as usize
        };
        let arm = |steps| contour.points[point(steps)].as_dvec3() - center;
        let weight = |steps| contour.homogeneous(point(steps)).w / contour.homogeneous(point(0)).w;
        let edge = point(1) / stride;
        // G2 is C2 at any pace, and a pace that follows the chords bends the curve least.
        let chord = arm(stride as isize).length();
        let duration = if continuity == Continuity::G2 && chord > 0.0 {
            chord
        } else {
            contour.knot(edge + 1) - contour.knot(edge)
        };
        let degree = stride as f64;
        let arm_per_velocity = side as f64 * duration / (degree * weight(1));
        Self {
            handle: point(1),
            velocity: arm(1) / arm_per_velocity,
            arm_per_velocity,
            pull: arm(2) * (degree * (degree - 1.0) * weight(2) / (duration * duration)),
            stiffness: 2.0 * (degree * weight(1) - 1.0) / duration,
        }
    }
}
