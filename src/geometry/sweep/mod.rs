//! Frames along curves, and the meshes that are made from curves.
//!
//! A [`Rail`](rail::Rail) gives the exact frame anywhere on a contour. Sweeps place their rings on
//! it, and [`SplineFrames`] is a fit to it that answers by distance.

mod bend;
mod frames;
mod lathe;
mod mesh_builder;
mod outline;
mod profile;
mod rail;
mod region;
mod solid;
mod strips;
mod stroke;

pub use bend::BendFit;
pub(crate) use bend::{Bending, bend};
pub(crate) use frames::TrackedFrames;
pub use frames::{SplineFrame, SplineFrames};
pub(crate) use lathe::{Revolution, lathe};
pub(crate) use outline::Outline;
pub(crate) use profile::ProfileShape;
pub(crate) use rail::{Framing, Rail};
pub(crate) use solid::{extrude, fill, fill_2d};
pub(crate) use strips::{SweepOptions, SweepPlan};
pub(crate) use stroke::stroke_2d;

use super::{
    BuildContext, ShapeError,
    curve::{Contour, SplineKind},
};

/// About this many spans are worth waking a thread for.
const SPANS_PER_TASK: usize = 32;

/// Whether the contour's corners only stand in for a smooth curve, and should be shaded as one.
fn has_soft_corners(contour: &Contour) -> bool {
    matches!(contour.kind, SplineKind::Chaikin { level: 1.. } | SplineKind::FourPoint { level: 1.. })
}

/// Runs `work` on each of some spans, in batches that are shared among the threads.
fn map_spans<R: Send>(
    context: &BuildContext,
    spans: &[usize],
    work: impl Fn(usize) -> Result<R, ShapeError> + Sync,
) -> Result<Vec<R>, ShapeError> {
    let batches = context.map(spans.chunks(SPANS_PER_TASK), |batch| {
        context.cancellation.check()?;
        batch.iter().map(|&span| work(span)).collect::<Result<Vec<R>, _>>()
    });
    let mut results = Vec::with_capacity(spans.len());
    for batch in batches {
        results.extend(batch?);
    }
    Ok(results)
}

/// The number of equal lines that keeps an arc of this angle within `tolerance` of its circle.
fn lines_for_arc(angle: f64, radius: f64, tolerance: f64) -> f64 {
    // A chord over the angle a is r (1 − cos(a / 2)) = 2 r sin²(a / 4) from its arc.
    (angle / (4.0 * (tolerance / (2.0 * radius)).min(0.5).sqrt().asin())).ceil()
}
