use std::time::Duration;

use bevy::math::Vec3;

use crate::geometry::{
    Detail,
    patch::{Patch, PatchBasis, Scale, UvLayout},
};

/// What a mesh of patches is made from.
#[derive(Clone, Copy)]
pub(crate) struct PatchInput<'a> {
    pub points: &'a [Vec3],
    pub patches: &'a [Patch],
    pub uvs: UvLayout,
}

impl PatchInput<'_> {
    /// A rough guess, for any input.
    pub(crate) fn build_time(self, detail: Detail) -> Duration {
        let span_count = |patch: &Patch| -> f64 {
            let spans = patch
                .kind
                .directions()
                .map(|(basis, count)| if *basis == PatchBasis::Bezier { 1.0 } else { count as f64 });
            (spans[0] * spans[1]).min(patch.indices.len() as f64)
        };
        let spans: f64 = self.patches.iter().map(span_count).sum();
        let size = Scale::new(self.points).map_or(0.0, |scale| scale.size);
        // A curved shape takes a few cells for each tolerance that fits in its size, and each is measured.
        let adaptive = |fineness: f64| spans * 20_000.0 + fineness * 5_000.0;
        let nanoseconds = match detail {
            Detail::Steps(steps) => {
                let steps = f64::from(steps);
                spans * (500.0 + 40.0 * steps * steps) + self.patches.len() as f64 * (10_000.0 + 1_500.0 * steps)
            }
            Detail::Tolerance(tolerance) => adaptive(size / f64::from(tolerance)),
            Detail::Automatic => adaptive(2000.0),
        };
        Duration::from_nanos(nanoseconds as u64)
    }
}
