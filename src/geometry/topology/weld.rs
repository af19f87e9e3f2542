use bevy::{
    math::{DVec3, Vec3},
    platform::collections::HashMap,
};
use smallvec::SmallVec;

use super::{Edges, Faces, position_bits};
use crate::geometry::diagonal;

/// The points that are left after welding, in order of first appearance.
pub(crate) struct Welded {
    pub points: Vec<Vec3>,
    /// Which of them each original point became.
    pub indices: Vec<u32>,
}

impl Welded {
    /// The triangles whose three vertices became three different points.
    pub(crate) fn distinct_triangles(&self, triangles: &[u32]) -> Vec<u32> {
        let is_distinct = |triangle: &&[u32; 3]| {
            let [a, b, c] = triangle.map(|vertex| self.indices[vertex as usize]);
            a != b && b != c && c != a
        };
        triangles.as_chunks().0.iter().filter(is_distinct).flatten().copied().collect()
    }
}

/// Joins each finite point to an earlier one that stayed, if that is within `distance`.
pub(crate) fn weld_points(points: &[Vec3], distance: f32) -> Welded {
    let mut kept = Vec::new();
    let mut keep = |point: Vec3| {
        kept.push(point);
        kept.len() as u32 - 1
    };
    let indices = if distance == 0.0 {
        let mut known = HashMap::new();
        points.iter().map(|&point| *known.entry(position_bits(point)).or_insert_with(|| keep(point))).collect()
    } else {
        let mut grid = Grid { reach: f64::from(distance.min(f32::MAX)), cells: HashMap::new() };
        points.iter().map(|&point| grid.find(point).unwrap_or_else(|| grid.insert(point, keep(point)))).collect()
    };
    Welded { points: kept, indices }
}

/// Joins the vertices that a renderer keeps apart for their normals and UVs.
///
/// Those are equal, except where a generator has closed a circle by computing its end again. So
/// points on boundaries are joined also if they differ by no more than rounding.
pub(crate) fn weld_render_vertices(positions: &[Vec3], triangles: &[u32]) -> Welded {
    let exact = weld_points(positions, 0.0);
    let corners = exact.distinct_triangles(triangles).into_iter().map(|vertex| exact.indices[vertex as usize]);
    let faces = Faces::from_triangles(corners.collect());
    let edges = Edges::new(exact.points.len(), &faces, &faces.next_corners());
    let mut on_boundary = vec![false; exact.points.len()];
    for (ends, _) in edges.points.iter().zip(edges.corners.iter()).filter(|(_, corners)| corners.len() == 1) {
        ends.iter().for_each(|&point| on_boundary[point as usize] = true);
    }
    let reach = (1e-6 * diagonal(&exact.points)).max(f64::from(f32::MIN_POSITIVE));
    let mut grid = Grid { reach, cells: HashMap::new() };
    let mut points = Vec::new();
    let mut renumbered = Vec::with_capacity(exact.points.len());
    for (&point, on_boundary) in exact.points.iter().zip(on_boundary) {
        let found = if on_boundary { grid.find(point) } else { None };
        renumbered.push(found.unwrap_or(points.len() as u32));
        if found.is_none() {
            if on_boundary {
                grid.insert(point, points.len() as u32);
            }
            points.push(point);
        }
    }
    Welded { points, indices: exact.indices.iter().map(|&point| renumbered[point as usize]).collect() }
}

struct Grid {
    reach: f64,
    cells: HashMap<[u64; 3], SmallVec<[(Vec3, u32); 1]>>,
}

impl Grid {
    /// Cells are much wider than the reach, so most searches look in only one. They are numbered
    /// in floating point, which cannot overflow.
    fn cell(&self, point: DVec3) -> [u64; 3] {
        ((point / (8.0 * self.reach)).round() + 0.0).to_array().map(f64::to_bits)
    }

    fn insert(&mut self, point: Vec3, index: u32) -> u32 {
        self.cells.entry(self.cell(point.as_dvec3())).or_default().push((point, index));
        index
    }

    fn find(&self, point: Vec3) -> Option<u32> {
        let point = point.as_dvec3();
        let ends = [self.cell(point - self.reach), self.cell(point + self.reach)];
        let span = move |axis: usize| {
            ends.into_iter().take(1 + usize::from(ends[0][axis] != ends[1][axis])).map(move |end| end[axis])
        };
        let cells = span(0).flat_map(|x| span(1).flat_map(move |y| span(2).map(move |z| [x, y, z])));
        let candidates = cells.filter_map(|cell| self.cells.get(&cell)).flatten();
        candidates.filter(|(other, _)| other.as_dvec3().distance(point) <= self.reach).map(|&(_, index)| index).min()
    }
}
