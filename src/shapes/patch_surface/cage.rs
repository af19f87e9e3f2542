//! The lines and faces of the control nets.

use std::collections::BTreeSet;

use super::PatchSurface;
use crate::{
    geometry::patch::{Patch, PatchBasis},
    shapes::Cage,
};

/// A patch whose layout has been checked.
struct ControlNet<'a> {
    patch: &'a Patch,
    /// How many steps there are along u and along v. In a closed direction the last leads back.
    steps: [usize; 2],
}

impl ControlNet<'_> {
    /// `None` past a triangle's long side.
    fn point(&self, column: usize, row: usize) -> Option<usize> {
        let [(_, columns), (_, rows)] = self.patch.kind.directions();
        let exists = !self.patch.kind.is_triangle() || column + row < columns;
        exists.then(|| self.patch.indices[self.patch.slot(column % columns, row % rows)] as usize)
    }

    /// The rows and columns, and on a triangle the lines along its long side.
    fn lines(&self) -> Vec<Vec<usize>> {
        let [across, up] = self.steps;
        let rows = (0..=up).map(|row| (0..=across).filter_map(|column| self.point(column, row)).collect());
        let columns = (0..=across).map(|column| (0..=up).filter_map(|row| self.point(column, row)).collect());
        let slant = |sum: usize| (0..=sum).filter_map(|row| self.point(sum - row, row)).collect();
        rows.chain(columns).chain((1..=up).filter(|_| self.patch.kind.is_triangle()).map(slant)).collect()
    }

    fn faces(&self) -> Vec<Vec<usize>> {
        let shapes: &[&[(usize, usize)]] = if self.patch.kind.is_triangle() {
            &[&[(0, 0), (1, 0), (0, 1)], &[(1, 0), (1, 1), (0, 1)]]
        } else {
            &[&[(0, 0), (1, 0), (1, 1), (0, 1)]]
        };
        let mut faces = Vec::new();
        for (column, row) in (0..self.steps[1]).flat_map(|row| (0..self.steps[0]).map(move |column| (column, row))) {
            for shape in shapes {
                let corners = shape.iter().map(|(right, up)| self.point(column + right, row + up));
                let mut face: Vec<usize> = corners.collect::<Option<_>>().unwrap_or_default();
                // At a pole, two corners are one point.
                face.dedup();
                face.truncate(face.len() - usize::from(face.len() > 1 && face.first() == face.last()));
                faces.extend((face.len() >= 3).then_some(face));
            }
        }
        faces
    }

    /// All points but the inner ones of a Bézier direction, which only steer.
    fn main_points(&self) -> impl Iterator<Item = usize> {
        let [columns, rows] = self
            .patch
            .kind
            .directions()
            .map(|(basis, count)| (0..count).step_by(if *basis == PatchBasis::Bezier { count - 1 } else { 1 }));
        rows.flat_map(move |row| columns.clone().filter_map(move |column| self.point(column, row)))
    }
}

impl PatchSurface {
    fn nets(&self) -> impl Iterator<Item = ControlNet<'_>> {
        self.patches.iter().filter(|patch| patch.check_layout(self.points.len()).is_ok()).map(|patch| ControlNet {
            patch,
            steps: patch.kind.directions().map(|(basis, count)| count - usize::from(!basis.is_closed())),
        })
    }

    fn lines(&self) -> Vec<Vec<usize>> {
        let mut lines: Vec<Vec<usize>> = self.nets().flat_map(|net| net.lines()).collect();
        lines.iter_mut().for_each(Vec::dedup);
        lines.retain(|line| line.len() > 1);
        lines
    }

    pub(super) fn control_cage(&self) -> Cage {
        let lines = self.lines();
        let edges: BTreeSet<[usize; 2]> = lines.iter().flat_map(|line| line.windows(2)).map(sorted).collect();
        let mut is_main = vec![false; self.points.len()];
        self.nets().for_each(|net| net.main_points().for_each(|point| is_main[point] = true));
        Cage {
            edges: edges.into_iter().collect(),
            faces: self.nets().flat_map(|net| net.faces()).collect(),
            secondary_points: (0..self.points.len()).filter(|&point| !is_main[point]).collect(),
            ..Cage::default()
        }
    }

    /// The row or column with this edge, and those of other patches that carry straight on from it.
    pub(super) fn line_through(&self, edge: [usize; 2]) -> Option<BTreeSet<usize>> {
        let lines = self.lines();
        let first = lines.iter().find(|line| line.windows(2).any(|pair| sorted(pair) == sorted(&edge)))?;
        // Each end of each line, as the point there, the point next to it, and the line.
        let ends_of = |line: &[usize]| [(line[0], line[1]), (line[line.len() - 1], line[line.len() - 2])];
        let mut ends: Vec<_> =
            lines.iter().flat_map(|line| ends_of(line).map(|(end, next)| (end, next, line))).collect();
        ends.sort_unstable_by_key(|&(end, next, _)| (end, next));
        ends.dedup_by_key(|&mut (end, next, _)| (end, next));
        // Two edges that make a corner of a face do not carry on from one another.
        let faces: Vec<Vec<usize>> = self.nets().flat_map(|net| net.faces()).collect();
        let corner =
            |face: &[usize], at: usize| (face[(at + 1) % face.len()], sorted(&[face[at], face[(at + 2) % face.len()]]));
        let corners: BTreeSet<_> = faces.iter().flat_map(|face| (0..face.len()).map(|at| corner(face, at))).collect();

        let mut points: BTreeSet<usize> = first.iter().copied().collect();
        let mut waiting = ends_of(first).to_vec();
        while let Some((end, before)) = waiting.pop() {
            let here = ends[ends.partition_point(|other| other.0 < end)..].iter().take_while(|other| other.0 == end);
            let onward =
                here.filter(|&&(_, next, _)| next != before && !corners.contains(&(end, sorted(&[before, next]))));
            if let [&(_, _, line)] = onward.collect::<Vec<_>>()[..] {
                let count = points.len();
                points.extend(line);
                waiting.extend(ends_of(line).into_iter().filter(|_| points.len() > count));
            }
        }
        Some(points)
    }
}

fn sorted(edge: &[usize]) -> [usize; 2] {
    [edge[0].min(edge[1]), edge[0].max(edge[1])]
}
