//! The triangles of marching cubes for each pattern of inside corners, worked out rather than listed.
//!
//! Corner `c` of a cell is at (c & 1, c >> 1 & 1, c >> 2). On a face with two inside corners that are
//! opposite, each is cut off by itself: both cells see the same signs, so they agree. No other triangle
//! edge lies in a face, so none can be repeated by the neighbour, and the result is always a manifold.

use std::sync::LazyLock;

use bevy::math::Vec3;

use super::edge::Edge;

/// The most triangles in a cell.
const MOST: usize = 5;

#[derive(Clone, Copy, Default)]
pub(super) struct Case {
    /// For each corner of each triangle, the [`Edge`] that it is on, in a block's first cell.
    pub edges: [u16; 3 * MOST],
    pub corner_count: u16,
}

pub(super) static CASES: LazyLock<[Case; 256]> = LazyLock::new(|| std::array::from_fn(case));

/// An edge of a cell by its corners, the lower first.
type CellEdge = [usize; 2];

fn case(inside: usize) -> Case {
    let mut segments = face_segments(inside);
    let mut case = Case::default();
    while let Some([start, mut next]) = segments.pop() {
        let mut polygon = vec![start];
        while let Some(index) = segments.iter().position(|segment| segment[0] == next) {
            polygon.push(next);
            next = segments.swap_remove(index)[1];
        }
        for [low, high] in triangulate(&polygon).1 {
            let axis = (low ^ high).trailing_zeros() as usize;
            case.edges[usize::from(case.corner_count)] = Edge::new([low & 1, low >> 1 & 1, low >> 2], axis).0;
            case.corner_count += 1;
        }
    }
    case
}

/// The lines in which the surface crosses the cell's faces, counter-clockwise seen from outside it.
fn face_segments(inside: usize) -> Vec<[CellEdge; 2]> {
    let mut segments = Vec::new();
    for (axis, side) in (0..3).flat_map(|axis| [(axis, 0), (axis, 1)]) {
        let (u, v) = (1 << ((axis + 1) % 3), 1 << ((axis + 2) % 3));
        let around = if side == 1 { [0, u, u | v, v] } else { [0, v, u | v, u] };
        let corner = |index: usize| around[index % 4] | side << axis;
        let is_inside = |index: usize| inside >> corner(index) & 1 == 1;
        let edge_after = |index: usize| [corner(index).min(corner(index + 1)), corner(index).max(corner(index + 1))];
        for enter in (0..4).filter(|&index| !is_inside(index) && is_inside(index + 1)) {
            let leave = (enter + 1..enter + 4).find(|&index| !is_inside(index + 1));
            segments.extend(leave.map(|leave| [edge_after(enter), edge_after(leave)]));
        }
    }
    segments
}

/// The triangles with the shortest diagonals, none of them in a face, and the length of those.
fn triangulate(polygon: &[CellEdge]) -> (f32, Vec<CellEdge>) {
    let last = polygon.len() - 1;
    let part = |part: &[CellEdge]| {
        if part.len() < 3 {
            return (0.0, Vec::new());
        }
        let (length, corners) = triangulate(part);
        (length + diagonal_length(part[0], part[part.len() - 1]), corners)
    };
    let with_apex = |apex: usize| {
        let (before, after) = (part(&polygon[..=apex]), part(&polygon[apex..]));
        (before.0 + after.0, [before.1, after.1, vec![polygon[0], polygon[apex], polygon[last]]].concat())
    };
    (1..last).map(with_apex).min_by(|first, second| first.0.total_cmp(&second.0)).unwrap_or_default()
}

fn diagonal_length(from: CellEdge, to: CellEdge) -> f32 {
    let corners = [from[0], from[1], to[0], to[1]];
    let is_in_a_face = (0..3).any(|axis| corners.iter().all(|corner| (corner ^ corners[0]) >> axis & 1 == 0));
    let middle =
        |[low, high]: CellEdge| Vec3::from([0, 1, 2].map(|axis| ((low >> axis & 1) + (high >> axis & 1)) as f32));
    if is_in_a_face { f32::INFINITY } else { middle(from).distance(middle(to)) }
}
