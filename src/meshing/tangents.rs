//! Tangents by MikkTSpace's rule: the angle-weighted mean of the faces' directions of growing u.
//!
//! Bevy's generator always does the whole mesh, which is too slow while a point is dragged.

use bevy::{
    mesh::{PrimitiveTopology, VertexAttributeValues},
    platform::collections::HashMap,
    prelude::*,
};
use smallvec::SmallVec;

use super::job::merge;
use crate::{
    geometry::VertexRanges,
    shapes::bevy_mesh::{attribute, positions_of},
};

/// UVs and normals this close are the same but for rounding.
const SAME: f32 = 1e-4;
/// Tangents further apart than this, about 45°, belong to two islands that happen to share a UV.
const MOST_TURN: f32 = 0.75;

/// Meshers repeat vertices along the borders of patches. Such twins must get one tangent.
pub(super) struct TangentPlan {
    /// For each vertex, the first with its position, normal and UV.
    first_twins: Vec<u32>,
}

impl TangentPlan {
    /// Gives tangents to a mesh of triangles.
    pub(super) fn insert_into(mesh: &mut Mesh) -> Option<Self> {
        let (positions, normals, uvs) = vertices(mesh);
        if mesh.primitive_topology() != PrimitiveTopology::TriangleList {
            return None;
        }
        let count = positions.len();
        let apart = Self { first_twins: (0..count as u32).collect() };
        let own: Vec<Vec4> = apart.tangents(mesh, &vec![true; count]).map(|(_, tangent)| tangent.into()).collect();
        let mut distinct: HashMap<[u32; 3], SmallVec<[u32; 4]>> = HashMap::with_capacity(count);
        let first_twin = |vertex: usize| {
            let here = distinct.entry(positions[vertex].to_array().map(f32::to_bits)).or_default();
            let is_twin = |other: usize| {
                uvs[other].abs_diff_eq(uvs[vertex], SAME)
                    && normals[other].abs_diff_eq(normals[vertex], SAME)
                    && own[other].distance(own[vertex]) < MOST_TURN
            };
            // The latest few are enough, and keep a mesh that has collapsed to a point quick.
            here.iter().rev().take(16).copied().find(|&other| is_twin(other as usize)).unwrap_or_else(|| {
                here.push(vertex as u32);
                vertex as u32
            })
        };
        let plan = Self { first_twins: (0..count).map(first_twin).collect() };
        let tangents: Vec<[f32; 4]> = plan.tangents(mesh, &vec![true; count]).map(|(_, tangent)| tangent).collect();
        mesh.insert_attribute(Mesh::ATTRIBUTE_TANGENT, tangents);
        Some(plan)
    }

    /// Follows the vertices in `moved`. Returns them with their neighbours, whose tangents change too.
    pub(super) fn update(&self, mesh: &mut Mesh, moved: &VertexRanges) -> VertexRanges {
        let mut has_moved = vec![false; self.first_twins.len()];
        for vertex in moved.iter().cloned().flatten() {
            has_moved[self.first_twin(vertex)] = true;
        }
        let mut wanted = has_moved.clone();
        self.for_each_triangle(mesh, &has_moved, |corners| {
            corners.into_iter().for_each(|vertex| wanted[self.first_twin(vertex)] = true);
        });
        let changes: Vec<(usize, [f32; 4])> = self.tangents(mesh, &wanted).collect();
        if let Some(VertexAttributeValues::Float32x4(tangents)) = mesh.attribute_mut(Mesh::ATTRIBUTE_TANGENT) {
            for &(vertex, tangent) in &changes {
                tangents[vertex] = tangent;
            }
        }
        merge(changes.into_iter().map(|(vertex, _)| vertex..vertex + 1).collect())
    }

    /// The tangent of each vertex whose first twin is wanted.
    fn tangents<'a>(&'a self, mesh: &'a Mesh, wanted: &'a [bool]) -> impl Iterator<Item = (usize, [f32; 4])> + 'a {
        let (positions, normals, uvs) = vertices(mesh);
        let mut sums = vec![Vec4::ZERO; positions.len()];
        self.for_each_triangle(mesh, wanted, |[a, b, c]| {
            let (uv_b, uv_c) = (uvs[b] - uvs[a], uvs[c] - uvs[a]);
            let uv_winding = uv_b.perp_dot(uv_c).signum();
            let along_u =
                ((positions[b] - positions[a]) * uv_c.y - (positions[c] - positions[a]) * uv_b.y) * uv_winding;
            for [vertex, next, previous] in [[a, b, c], [b, c, a], [c, a, b]] {
                let flatten = |vector: Vec3| vector.reject_from_normalized(normals[vertex]).normalize_or_zero();
                let [to_next, to_previous] =
                    [next, previous].map(|other| flatten(positions[other] - positions[vertex]));
                let angle = ops::acos(to_next.dot(to_previous).clamp(-1.0, 1.0));
                // Bevy's v runs down the image, which turns the handedness round.
                sums[self.first_twin(vertex)] += flatten(along_u).extend(-uv_winding) * angle;
            }
        });
        (0..positions.len()).filter(|&vertex| wanted[self.first_twin(vertex)]).map(move |vertex| {
            let sum = sums[self.first_twin(vertex)];
            let direction = sum.truncate().try_normalize().unwrap_or_else(|| normals[vertex].any_orthonormal_vector());
            (vertex, direction.extend(if sum.w < 0.0 { -1.0 } else { 1.0 }).into())
        })
    }

    /// Visits the triangles at the marked first twins.
    fn for_each_triangle(&self, mesh: &Mesh, marked: &[bool], mut visit: impl FnMut([usize; 3])) {
        let mut indices = mesh.indices().into_iter().flat_map(|indices| indices.iter());
        while let (Some(a), Some(b), Some(c)) = (indices.next(), indices.next(), indices.next()) {
            if marked[self.first_twin(a)] || marked[self.first_twin(b)] || marked[self.first_twin(c)] {
                visit([a, b, c]);
            }
        }
    }

    fn first_twin(&self, vertex: usize) -> usize {
        self.first_twins[vertex] as usize
    }
}

fn vertices(mesh: &Mesh) -> (&[Vec3], &[Vec3], &[Vec2]) {
    (positions_of(mesh), attribute(mesh, Mesh::ATTRIBUTE_NORMAL), attribute(mesh, Mesh::ATTRIBUTE_UV_0))
}
