//! Tangents by MikkTSpace's rule: the angle-weighted mean of the faces' directions of growing u.
//!
//! Bevy's generator always does the whole mesh, which is too slow while a point is dragged.

use bevy::{
    mesh::{PrimitiveTopology, VertexAttributeValues},
    prelude::*,
};

use super::{
    convert::{attribute, positions_of},
    job::merge,
};
use crate::geometry::VertexRanges;

pub(super) fn insert(mesh: &mut Mesh) {
    let wanted = vec![true; positions_of(mesh).len()];
    if let Some(sums) = sum_at_vertices(mesh, &wanted) {
        let normals: &[Vec3] = attribute(mesh, Mesh::ATTRIBUTE_NORMAL);
        let tangents: Vec<[f32; 4]> =
            sums.into_iter().zip(normals).map(|(sum, &normal)| tangent(sum, normal)).collect();
        mesh.insert_attribute(Mesh::ATTRIBUTE_TANGENT, tangents);
    }
}

/// Follows the vertices in `moved`. Returns them with their neighbours, whose tangents change too.
pub(super) fn update(mesh: &mut Mesh, moved: VertexRanges) -> VertexRanges {
    let mut has_moved = vec![false; positions_of(mesh).len()];
    for range in &moved {
        has_moved[range.clone()].fill(true);
    }
    let mut wanted = has_moved.clone();
    for_each_triangle(mesh, &has_moved, |corners| corners.into_iter().for_each(|vertex| wanted[vertex] = true));
    let Some(sums) = sum_at_vertices(mesh, &wanted) else { return moved };

    let normals: &[Vec3] = attribute(mesh, Mesh::ATTRIBUTE_NORMAL);
    let vertices = (0..wanted.len()).filter(|&vertex| wanted[vertex]);
    let changes: Vec<(usize, [f32; 4])> =
        vertices.map(|vertex| (vertex, tangent(sums[vertex], normals[vertex]))).collect();
    if let Some(VertexAttributeValues::Float32x4(tangents)) = mesh.attribute_mut(Mesh::ATTRIBUTE_TANGENT) {
        for &(vertex, tangent) in &changes {
            tangents[vertex] = tangent;
        }
    }
    merge(changes.into_iter().map(|(vertex, _)| vertex..vertex + 1).collect())
}

/// Direction and handedness, summed over the faces at each wanted vertex.
fn sum_at_vertices(mesh: &Mesh, wanted: &[bool]) -> Option<Vec<Vec4>> {
    let positions = positions_of(mesh);
    let normals: &[Vec3] = attribute(mesh, Mesh::ATTRIBUTE_NORMAL);
    let uvs: &[Vec2] = attribute(mesh, Mesh::ATTRIBUTE_UV_0);
    if mesh.primitive_topology() != PrimitiveTopology::TriangleList
        || [normals.len(), uvs.len()] != [positions.len(); 2]
    {
        return None;
    }
    let mut sums = vec![Vec4::ZERO; positions.len()];
    for_each_triangle(mesh, wanted, |[a, b, c]| {
        let (uv_b, uv_c) = (uvs[b] - uvs[a], uvs[c] - uvs[a]);
        let uv_winding = uv_b.perp_dot(uv_c).signum();
        let along_u = ((positions[b] - positions[a]) * uv_c.y - (positions[c] - positions[a]) * uv_b.y) * uv_winding;
        for [vertex, next, previous] in [[a, b, c], [b, c, a], [c, a, b]] {
            let flatten = |vector: Vec3| vector.reject_from_normalized(normals[vertex]).normalize_or_zero();
            let [to_next, to_previous] = [next, previous].map(|other| flatten(positions[other] - positions[vertex]));
            let angle = ops::acos(to_next.dot(to_previous).clamp(-1.0, 1.0));
            // Bevy's v runs down the image, which turns the handedness round.
            sums[vertex] += flatten(along_u).extend(-uv_winding) * angle;
        }
    });
    Some(sums)
}

/// Visits the triangles that have a marked vertex.
fn for_each_triangle(mesh: &Mesh, marked: &[bool], mut visit: impl FnMut([usize; 3])) {
    let mut indices = mesh.indices().into_iter().flat_map(|indices| indices.iter());
    while let (Some(a), Some(b), Some(c)) = (indices.next(), indices.next(), indices.next()) {
        if marked[a] || marked[b] || marked[c] {
            visit([a, b, c]);
        }
    }
}

fn tangent(sum: Vec4, normal: Vec3) -> [f32; 4] {
    let direction = sum.truncate().try_normalize().unwrap_or_else(|| normal.any_orthonormal_vector());
    direction.extend(if sum.w < 0.0 { -1.0 } else { 1.0 }).into()
}
