//! Curves. Every kind becomes (rational) Bézier spans, on which all else is written once.

pub(crate) mod bezier;
pub(crate) mod quintic;

mod arc_length;
mod attributes;
mod basis;
mod buckets;
mod contour;
mod edit;
mod evaluable;
mod fit;
mod joints;
mod kind;
mod knots;
mod nurbs;
mod polynomial;
mod queries;
mod roots;
mod span;
mod span_source;
mod subdivide;
mod tracked;

#[cfg(test)]
mod tests;

pub use arc_length::CurveByDistance;
pub use basis::Basis;
pub(crate) use bezier::Linear;
pub(crate) use buckets::Buckets;
pub(crate) use contour::Contour;
pub(crate) use evaluable::Location;
pub use evaluable::SplineCurve;
pub use kind::{FillRule, FrameMode, KnotSpacing, SplineKind};
pub(crate) use knots::{KnotVector, check_domain, check_knots, snap};
pub(crate) use nurbs::Nurbs;
pub use queries::CurvePoint;
pub(crate) use roots::for_each_sign_change;
pub(crate) use span::{Span, project};
pub(crate) use tracked::{CurveChange, TrackedCurve};
