//! Doo and Sabin, "Behaviour of recursive division surfaces near extraordinary points", 1978.
//!
//! Its mesh is the dual of the quads that linear splitting gives at the same level: a point for each
//! quad, and a face for each fan of quads. So only the links of those quads are refined. Where a side
//! is not joined, a *rim* point on it follows Chaikin's rule, the same for every face along the edge.

mod layout;
mod quads;
mod stage;
mod surface;

pub(super) use surface::build;
