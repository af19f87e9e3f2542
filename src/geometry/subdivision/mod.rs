//! Subdivision surfaces: a cage and a scheme, to a mesh that follows the cage's points.

mod doo_sabin;
mod links;
mod output;
mod plan;
mod primal;
mod scheme;
#[cfg(test)]
mod tests;
mod tolerance;

pub(crate) use plan::SubdivisionPlan;
use plan::Surface;
pub(crate) use scheme::Refinement;
pub use scheme::SubdivisionScheme;
