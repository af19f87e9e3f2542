//! Polygon meshes and how their faces connect.

mod edges;
mod faces;
mod from_triangles;
mod half_edge;
mod level_zero;
mod lists;
mod modelling;
mod polygons;
pub(crate) mod primitives;
mod quads;
mod rules;
mod sets;
#[cfg(test)]
pub(crate) mod tests;
mod triangulate;
mod validate;
mod weld;

pub(crate) use edges::{Edges, edge_key};
pub(crate) use faces::Faces;
pub(crate) use from_triangles::cage_from_triangles;
pub use half_edge::{EdgeId, FaceId, HalfEdgeId, HalfEdgeMesh, TopologyReport, VertexId, Wing, WingedEdge};
pub(crate) use level_zero::LevelZeroPlan;
pub(crate) use lists::Lists;
pub(crate) use modelling::{Draft, validate_for_editing};
pub(crate) use polygons::{Corner, Crease, GivenNormals, Polygons, Topology, position_bits};
use quads::pair_triangles;
pub use rules::{BoundaryRule, CreaseDecay, Shading, UvRule};
pub(crate) use sets::Sets;
pub(crate) use triangulate::{Triangulator, area_vector, face_normal};
pub(crate) use validate::{validate, validate_faces};
pub(crate) use weld::{Welded, weld_points, weld_render_vertices};

/// Stands for a missing index.
pub(crate) const NONE: u32 = u32::MAX;
