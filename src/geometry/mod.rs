//! The mathematics behind the shapes: plain types and functions that need no `App`.

pub(crate) mod cloud;
pub(crate) mod curve;
pub(crate) mod grid;
pub(crate) mod implicit;
pub(crate) mod patch;
pub(crate) mod processing;
pub(crate) mod subdivision;
pub(crate) mod sweep;
pub(crate) mod topology;

mod bounds;
mod changes;
mod checks;
mod context;
mod continuity;
mod detail;
mod error;
mod lanes;
mod limits;
mod magnitude;
mod mesh_data;
mod nearest;
mod plan_cache;
mod scramble;
mod simd;
mod spares;

pub(crate) use bounds::{bounds_of, diagonal, largest_coordinate, ray_through_box};
pub(crate) use changes::{carve, differences, distinct, in_order, runs};
pub(crate) use checks::{
    require_all_finite, require_at_least, require_finite, require_index, require_indices, require_none_or,
    require_not_negative, require_positive, require_that, widen,
};
pub(crate) use context::{BuildContext, Cancellation};
pub use continuity::{Continuity, HandleMode};
pub(crate) use detail::Detail;
pub use error::ShapeError;
pub(crate) use lanes::{LANES, Vec3x8, map_lanes};
pub use limits::Limits;
pub(crate) use magnitude::{Magnitude, require_length};
pub(crate) use mesh_data::{MeshData, Primitive, Update, VertexRanges, Vertices};
pub(crate) use nearest::{distance_to_segment, nearest_on_segment, nearest_on_triangle, weighted_point};
pub(crate) use plan_cache::PlanCache;
pub(crate) use scramble::scramble;
pub(crate) use simd::vectorized;
pub(crate) use spares::Spares;
