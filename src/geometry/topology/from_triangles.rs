//! Turns a mesh that was made for a renderer back into a cage.

use bevy::{math::Vec4, platform::collections::HashMap};

use super::{Faces, NONE, Polygons, Topology, pair_triangles, weld_render_vertices};
use crate::geometry::MeshData;

/// `mesh` must have finite positions and indices in range. Its other lists may be empty.
pub(crate) fn cage_from_triangles(mesh: &MeshData) -> Polygons {
    let welded = weld_render_vertices(&mesh.positions, &mesh.indices);
    let point = |vertex: u32| welded.indices[vertex as usize];
    let vertices = welded.distinct_triangles(&mesh.indices);

    let mut topology = Topology::default();
    let mut known = HashMap::new();
    let mut vertex_uvs = Vec::with_capacity(mesh.uvs.len());
    for (&point, &uv) in welded.indices.iter().zip(&mesh.uvs) {
        vertex_uvs.push(*known.entry((point, (uv + 0.0).to_array().map(f32::to_bits))).or_insert_with(|| {
            topology.uvs.push(uv);
            topology.uvs.len() as u32 - 1
        }));
    }

    let triangles = Faces::from_triangles(vertices.iter().map(|&vertex| point(vertex)).collect());
    let vertex = |corner: u32| vertices[corner as usize] as usize;
    let same_uv = |a: u32, b: u32| vertex_uvs.get(vertex(a)) == vertex_uvs.get(vertex(b));
    let same_normal = |a: u32, b: u32| mesh.normals.get(vertex(a)) == mesh.normals.get(vertex(b));
    let diagonals = pair_triangles(&welded.points, &triangles, same_uv, same_normal);

    let mut face_vertices = Faces::default();
    let after = |corner: usize, steps: usize| vertices[corner - corner % 3 + (corner + steps) % 3];
    for sides in triangles.ranges() {
        match sides.clone().find(|&side| diagonals[side] != NONE).map(|side| (side, diagonals[side] as usize)) {
            None => face_vertices.push(vertices[sides].iter().copied()),
            // The quad starts on its diagonal, so it is drawn as the same two triangles.
            Some((side, twin)) if side < twin => {
                face_vertices.push([after(side, 1), after(side, 2), after(side, 0), after(twin, 2)])
            }
            Some(_) => {}
        }
    }
    let Faces { indices: vertices, ends } = face_vertices;
    topology.faces = Faces { indices: vertices.iter().map(|&vertex| point(vertex)).collect(), ends };
    topology.uv_indices = vertices.iter().filter_map(|&vertex| vertex_uvs.get(vertex as usize)).copied().collect();
    topology.colors = mean_colors(&mesh.colors, &welded.indices, welded.points.len());
    if !mesh.normals.is_empty() {
        topology.give_normals(&welded.points, mesh.normals.clone(), vertices);
    }
    Polygons { points: welded.points, topology }
}

fn mean_colors(colors: &[Vec4], points: &[u32], point_count: usize) -> Vec<Vec4> {
    if colors.is_empty() {
        return Vec::new();
    }
    let mut means = vec![(Vec4::ZERO, 0.0); point_count];
    for (&color, &point) in colors.iter().zip(points) {
        let (mean, count) = &mut means[point as usize];
        *count += 1.0;
        *mean += (color - *mean) / *count;
    }
    means.into_iter().map(|(mean, _)| mean).collect()
}
