//! Cuts a reconstruction back to where there are points, and leaves it a manifold.

use bevy::platform::collections::HashSet;

use crate::geometry::{MeshData, topology::Sets};

/// Random samples of a surface hardly ever leave a gap that is more remote than this.
const MOST_REMOTE: f32 = 1.0;

/// A part that has no vertex less remote than this passes through no points.
const ON_A_POINT: f32 = 0.3;

/// `remoteness` is each vertex's distance to the nearest point, in radii of that point's neighbourhood.
pub(super) fn trim(mesh: &mut MeshData, remoteness: &[f32]) {
    let mut triangles = mesh.indices.as_chunks::<3>().0.to_vec();
    triangles.retain(|triangle| triangle.iter().all(|&corner| remoteness[corner as usize] <= MOST_REMOTE));
    remove_pinches(&mut triangles, remoteness.len());
    remove_scraps(&mut triangles, remoteness);
    mesh.indices = triangles.into_flattened();
    remove_unused_vertices(mesh);
}

/// Removes the parts that arise at the fringe of the field, where a few planes disagree.
fn remove_scraps(triangles: &mut Vec<[u32; 3]>, remoteness: &[f32]) {
    let mut parts = Sets::new(remoteness.len());
    for &[a, b, c] in triangles.iter() {
        parts.join(a, b);
        parts.join(a, c);
    }
    let mut is_supported = vec![false; remoteness.len()];
    for (vertex, &remoteness) in (0..).zip(remoteness) {
        is_supported[parts.find(vertex) as usize] |= remoteness < ON_A_POINT;
    }
    triangles.retain(|triangle| is_supported[parts.find(triangle[0]) as usize]);
}

/// Removes the triangles around each vertex at which two borders touch, as they can where the field ends.
fn remove_pinches(triangles: &mut Vec<[u32; 3]>, vertex_count: usize) {
    let sides = |&[a, b, c]: &[u32; 3]| [(a, b), (b, c), (c, a)];
    let mut edges: HashSet<(u32, u32)> = triangles.iter().flat_map(sides).collect();
    loop {
        let mut borders_leaving = vec![0_u32; vertex_count];
        for &(from, to) in &edges {
            borders_leaving[from as usize] += u32::from(!edges.contains(&(to, from)));
        }
        let is_pinched = |triangle: &mut [u32; 3]| triangle.iter().any(|&corner| borders_leaving[corner as usize] > 1);
        let removed: Vec<[u32; 3]> = triangles.extract_if(.., is_pinched).collect();
        if removed.is_empty() {
            break;
        }
        for edge in removed.iter().flat_map(sides) {
            edges.remove(&edge);
        }
    }
}

fn remove_unused_vertices(mesh: &mut MeshData) {
    let mut numbers = vec![None; mesh.positions.len()];
    let mut used = Vec::new();
    for index in &mut mesh.indices {
        let old = *index as usize;
        *index = *numbers[old].get_or_insert_with(|| {
            used.push(old);
            used.len() as u32 - 1
        });
    }
    mesh.positions = used.iter().map(|&old| mesh.positions[old]).collect();
    mesh.normals = used.iter().map(|&old| mesh.normals[old]).collect();
    mesh.uvs = used.iter().map(|&old| mesh.uvs[old]).collect();
    mesh.colors = used.iter().filter_map(|&old| mesh.colors.get(old).copied()).collect();
}
