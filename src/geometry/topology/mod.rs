//! Polygon meshes and how their faces connect.

mod edges;
mod faces;
mod level_zero;
mod lists;
mod polygons;
pub(crate) mod primitives;
mod rules;
mod triangulate;
mod validate;

pub(crate) use edges::{Edges, edge_key};
pub(crate) use faces::Faces;
pub(crate) use level_zero::LevelZeroPlan;
pub(crate) use lists::{Lists, Sets};
pub(crate) use polygons::{Corner, Crease, GivenNormals, Polygons, Topology, position_bits};
pub use rules::{BoundaryRule, CreaseDecay, Shading, UvRule};
pub(crate) use triangulate::{Triangulator, area_vector, face_normal};
pub(crate) use validate::{require_index, require_indices, require_not_negative, validate, validate_faces};

/// Stands for a missing index.
pub(crate) const NONE: u32 = u32::MAX;
