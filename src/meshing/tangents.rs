//! Tangents by MikkTSpace's rule: the angle-weighted mean of the faces' directions of growing u.
//!
//! Bevy's generator always does the whole mesh, which is too slow while a point is dragged.

use bevy::{
    mesh::{PrimitiveTopology, VertexAttributeValues},
    platform::collections::HashMap,
    prelude::*,
};
use smallvec::{SmallVec, smallvec};

use super::job::merge;
use crate::{
    geometry::{VertexRanges, topology::position_bits},
    shapes::bevy_mesh::{attribute, positions_of},
};

/// UVs and normals this close are the same but for rounding.
const SAME: f32 = 1e-4;
/// Tangents further apart than this, about 45°, belong to two islands that happen to share a UV.
const MOST_TURN: f32 = 0.75;

/// Meshers repeat vertices along the borders of patches. Such twins must get one tangent.
///
/// Which vertices at a place are twins is decided at every update, since a flat cage may fold.
pub(super) struct TangentPlan {
    /// For each vertex, the first with its position.
    places: Vec<u32>,
}

impl TangentPlan {
    /// Gives tangents to a mesh of triangles.
    pub(super) fn insert_into(mesh: &mut Mesh) -> Option<Self> {
        if mesh.primitive_topology() != PrimitiveTopology::TriangleList {
            return None;
        }
        let positions = positions_of(mesh);
        let mut firsts = HashMap::with_capacity(positions.len());
        let place = |(position, vertex): (&Vec3, u32)| *firsts.entry(position_bits(*position)).or_insert(vertex);
        let plan = Self { places: positions.iter().zip(0..).map(place).collect() };
        let tangents = plan.tangents(mesh, &vec![true; positions.len()]);
        let tangents: Vec<[f32; 4]> = tangents.into_iter().map(|(_, tangent)| tangent).collect();
        mesh.insert_attribute(Mesh::ATTRIBUTE_TANGENT, tangents);
        Some(plan)
    }

    /// Follows the vertices in `moved`. Returns them with their neighbours, whose tangents change too.
    pub(super) fn update(&self, mesh: &mut Mesh, moved: &VertexRanges) -> VertexRanges {
        let mut has_moved = vec![false; self.places.len()];
        for vertex in moved.iter().cloned().flatten() {
            has_moved[self.place(vertex)] = true;
        }
        let mut wanted = has_moved.clone();
        self.for_each_triangle(mesh, &has_moved, |corners| {
            corners.into_iter().for_each(|vertex| wanted[self.place(vertex)] = true);
        });
        let changes = self.tangents(mesh, &wanted);
        if let Some(VertexAttributeValues::Float32x4(tangents)) = mesh.attribute_mut(Mesh::ATTRIBUTE_TANGENT) {
            for &(vertex, tangent) in &changes {
                tangents[vertex] = tangent;
            }
        }
        merge(changes.into_iter().map(|(vertex, _)| vertex..vertex + 1).collect())
    }

    /// The tangent of each vertex whose place is wanted.
    fn tangents(&self, mesh: &Mesh, wanted: &[bool]) -> Vec<(usize, [f32; 4])> {
        let (positions, normals, uvs) = vertices(mesh);
        let own = self.sums(mesh, wanted);
        let are_twins = |a: usize, b: usize| {
            positions[a] == positions[b]
                && uvs[a].abs_diff_eq(uvs[b], SAME)
                && normals[a].abs_diff_eq(normals[b], SAME)
                && tangent(own[a], normals[a]).distance(tangent(own[b], normals[b])) < MOST_TURN
        };
        let mut distinct: HashMap<usize, SmallVec<[u32; 4]>> = HashMap::new();
        let mut sums = own.clone();
        let mut first_twins = Vec::new();
        for vertex in (0..positions.len()).filter(|&vertex| wanted[self.place(vertex)]) {
            let place = self.place(vertex);
            let mut first_twin = place;
            if vertex != place {
                let here = distinct.entry(place).or_insert_with(|| smallvec![place as u32]);
                // The latest few are enough, and keep a mesh that has collapsed to a point quick.
                let mut latest = here.iter().rev().take(16).map(|&other| other as usize);
                first_twin = latest.find(|&other| are_twins(other, vertex)).unwrap_or(vertex);
                match first_twin == vertex {
                    true => here.push(vertex as u32),
                    false => sums[first_twin] += own[vertex],
                }
            }
            first_twins.push((vertex, first_twin));
        }
        first_twins.into_iter().map(|(vertex, first)| (vertex, tangent(sums[first], normals[vertex]).into())).collect()
    }

    /// For each vertex whose place is wanted, what its own triangles add to its tangent.
    fn sums(&self, mesh: &Mesh, wanted: &[bool]) -> Vec<Vec4> {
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
                sums[vertex] += flatten(along_u).extend(-uv_winding) * angle;
            }
        });
        sums
    }

    /// Visits the triangles at the marked places.
    fn for_each_triangle(&self, mesh: &Mesh, marked: &[bool], mut visit: impl FnMut([usize; 3])) {
        let mut indices = mesh.indices().into_iter().flat_map(|indices| indices.iter());
        while let (Some(a), Some(b), Some(c)) = (indices.next(), indices.next(), indices.next()) {
            if marked[self.place(a)] || marked[self.place(b)] || marked[self.place(c)] {
                visit([a, b, c]);
            }
        }
    }

    fn place(&self, vertex: usize) -> usize {
        self.places[vertex] as usize
    }
}

fn tangent(sum: Vec4, normal: Vec3) -> Vec4 {
    let direction = sum.truncate().try_normalize().unwrap_or_else(|| normal.any_orthonormal_vector());
    direction.extend(if sum.w < 0.0 { -1.0 } else { 1.0 })
}

fn vertices(mesh: &Mesh) -> (&[Vec3], &[Vec3], &[Vec2]) {
    (positions_of(mesh), attribute(mesh, Mesh::ATTRIBUTE_NORMAL), attribute(mesh, Mesh::ATTRIBUTE_UV_0))
}
