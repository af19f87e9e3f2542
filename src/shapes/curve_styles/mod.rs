//! The components that say how a [`Spline`](crate::Spline) is drawn.
//!
//! An entity has one mesh, so of several styles the first in this order is drawn: [`Sweep`],
//! [`Lathe`], [`Extrude`], the 2D styles (which combine), [`Fill`].

mod flat;
mod solid;
mod sweep;

pub use flat::{Fill2d, Stroke2d, StrokeCap, StrokeJoin};
pub use solid::{Extrude, Fill, Lathe};
pub use sweep::{Sweep, SweepProfile};
