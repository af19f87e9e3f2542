//! Patches. Every kind becomes a grid of rational Bézier spans, on which all else is written once.

mod axis;
mod b_spline;
mod borders;
mod constraints;
mod cuts;
mod definition;
mod edge;
mod fit;
mod hierarchy;
mod mesh;
mod nearest;
mod net;
mod part;
mod patch_set;
mod ray;
mod smoothing;
mod span_grid;
mod surface;
mod triangle;
mod trim;

use bevy::math::DVec3;
pub use borders::PatchBorder;
pub(crate) use cuts::{Cut, CutKind};
pub use definition::{Patch, PatchBasis, PatchKind, PatchSide, PatchUvs};
pub(crate) use mesh::{PatchInput, TrackedSurface};
pub use nearest::PatchPoint;
pub(crate) use patch_set::PatchSet;
use surface::Scale;
pub use surface::SplineSurface;
pub use trim::TrimLoop;
pub(crate) use trim::TrimSpan;

/// The least and greatest corners of the box round some points.
fn bounds_of(points: impl Iterator<Item = DVec3>) -> [DVec3; 2] {
    points.fold([DVec3::INFINITY, DVec3::NEG_INFINITY], |[min, max], point| [min.min(point), max.max(point)])
}
