//! Surfaces on which a function is zero.

mod blobs;
mod field;
mod mesher;
mod nearest;
mod node;
mod overview;
mod plan;
mod program;
mod quadric;
mod ray;
mod region;
mod solid;
#[cfg(test)]
pub(crate) mod tests;
mod trace;
mod validate;

pub(crate) use field::{Field, Lattice, ROW, Row, Sample, SampleRow, Values, lane_of};
pub(crate) use mesher::{Grid, Settings, mesh_field};
pub(crate) use nearest::nearest_point;
pub use node::{Blob, ImplicitFunction, ImplicitNode, ImplicitSolid, SolidForm};
pub(crate) use overview::Overview;
pub(crate) use plan::ImplicitPlan;
pub(crate) use program::Program;
pub(crate) use ray::first_hit;
pub(crate) use region::Region;
pub(crate) use trace::{Branch, trace};
pub(crate) use validate::{operand_count, require_position, validate};
