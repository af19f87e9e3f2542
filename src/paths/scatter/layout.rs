//! Where each copy goes.

use bevy::{math::Affine3A, prelude::*};

use super::{Scatter, ScatterSpacing};
use crate::{
    geometry::{Limits, ShapeError, require_positive, scramble},
    paths::{facing::Stance, problem::require_numbers, tracks::Path},
};

const MOST_COPIES: u64 = 1_000_000;

/// All that the copies' transforms depend on.
#[derive(Clone, PartialEq)]
pub(super) struct Layout {
    pub scatter: Scatter,
    pub path: Path,
    /// From the space of the copies' parent to the world.
    pub to_world: Affine3A,
    pub template: Transform,
    pub target: Option<Vec3>,
}

/// Evenly spaced distances along the path.
pub(super) struct Row {
    pub count: u32,
    start: f64,
    step: f64,
}

impl Layout {
    pub(super) fn row(&self, limits: &Limits) -> Result<Row, ShapeError> {
        let Self { scatter, path, .. } = self;
        scatter.facing.validate()?;
        require_numbers("the offset", &scatter.offset.to_array())?;
        let jitters = [scatter.position_jitter, scatter.rotation_jitter, Vec3::splat(scatter.scale_jitter)];
        require_numbers("the jitter", jitters.map(|jitter| jitter.to_array()).as_flattened())?;

        let shares = path.shares(scatter.start, scatter.end)?;
        let (start, length) = (shares.start * path.length(), (shares.end - shares.start) * path.length());
        let is_loop = path.frames.is_closed() && shares == (0.0..1.0);
        let (count, step) = match scatter.spacing {
            ScatterSpacing::Count(count) => {
                (count.into(), length / (f64::from(count) - if is_loop { 0.0 } else { 1.0 }).max(1.0))
            }
            ScatterSpacing::Distance(distance) => {
                require_positive("the spacing", distance)?;
                let gaps = length / f64::from(distance);
                match is_loop {
                    true => (gaps.round().max(1.0), length / gaps.round().max(1.0)),
                    // Rounding must not lose the copy at the very end.
                    false => ((gaps * (1.0 + 1e-6)).floor() + 1.0, distance.into()),
                }
            }
        };
        let count = if length < 0.0 { 0 } else { count as u64 };
        Limits { points: limits.points.min(MOST_COPIES), ..*limits }.check_points("copies", count)?;
        Ok(Row { count: count as u32, start, step })
    }

    /// `None` where a transform would not be finite.
    pub(super) fn transforms(&self, row: &Row) -> impl Iterator<Item = Option<Transform>> {
        let (scatter, world_to_parent) = (&self.scatter, self.to_world.inverse());
        (0..row.count).map(move |index| {
            let [shift, turn, growth] = [0, 1, 2].map(|draw| jitter(scatter.seed, index, draw));
            let distance = row.start + row.step * f64::from(index);
            let offset = scatter.offset + scatter.position_jitter * shift;
            let pose =
                Stance { facing: scatter.facing, offset, is_reversed: false }.pose(&self.path, distance, self.target);
            let mut transform = pose.applied_to(Transform::IDENTITY, world_to_parent)?;
            let turn = scatter.rotation_jitter * turn;
            transform.rotation *= Quat::from_euler(EulerRot::YXZ, turn.y, turn.x, turn.z) * self.template.rotation;
            transform.scale =
                self.template.scale * self.path.at(distance).scale * (1.0 + scatter.scale_jitter * growth.x);
            transform.is_finite().then_some(transform)
        })
    }
}

/// Three numbers from -1 to 1, by the mixing function of SplitMix64 (Steele, Lea and Flood 2014).
fn jitter(seed: u64, index: u32, draw: u64) -> Vec3 {
    let mix = |bits: u64| scramble(bits.wrapping_add(0x9e37_79b9_7f4a_7c15));
    let bits = mix(mix(seed) ^ (u64::from(index) << 2 | draw));
    Vec3::from_array([0, 21, 42].map(|shift| ((bits >> shift) & 0x1f_ffff) as f32 / 0x10_0000 as f32 - 1.0))
}
