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

pub use borders::PatchBorder;
pub(crate) use cuts::{Cut, CutKind};
pub use definition::{Patch, PatchBasis, PatchKind, PatchSide, UvLayout};
pub(crate) use mesh::{PatchInput, TrackedSurface};
pub use nearest::PatchPoint;
pub(crate) use patch_set::PatchSet;
use surface::Scale;
pub use surface::SplineSurface;
pub use trim::TrimLoop;
pub(crate) use trim::TrimSpan;
