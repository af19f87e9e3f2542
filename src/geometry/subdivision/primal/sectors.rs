//! The inside of a polygon other than a quad: one lattice for each corner, around the centre.
//!
//! In a sector, x runs from the centre to the middle of the side that arrives at the corner, and y to
//! the middle of the side that leaves it. Its lattice starts at y = −1, in the sector before. That
//! makes the line y = 0 an inner row, which refines like any other.

use std::mem::swap;

use bevy::math::Vec3A;

use super::{
    catmull_clark::CatmullClark,
    faces::{FacePhase, FaceScratch},
    lattice::Lattice,
    network::FaceCorner,
    rings::Neighbours,
    rules::Rules,
};
use crate::geometry::subdivision::output::Output;

/// How the sectors of one polygon are stored at one level.
#[derive(Clone, Copy)]
struct Sectors {
    count: usize,
    level: usize,
}

impl Sectors {
    /// The segments from the centre to a side.
    fn reach(self) -> usize {
        1 << (self.level - 1)
    }

    fn lattice(self) -> Lattice {
        Lattice { width: self.reach() + 1, height: self.reach() + 2 }
    }

    /// Where a sector's space starts: with a spare row at y = −2, which refining skips over.
    fn start(self, sector: usize) -> usize {
        sector * (self.lattice().len() + self.lattice().width)
    }

    fn lattice_start(self, sector: usize) -> usize {
        self.start(sector) + self.lattice().width
    }

    fn at(self, sector: usize, x: usize, y: usize) -> usize {
        self.start(sector) + (y + 2) * self.lattice().width + x
    }

    fn before(self, sector: usize) -> usize {
        sector.checked_sub(1).unwrap_or(self.count - 1)
    }

    /// Copies out the point at `x`, `y` of every sector.
    fn gather(self, points: &[Vec3A], [x, y]: [usize; 2], ring: &mut Vec<Vec3A>) {
        ring.clear();
        ring.extend((0..self.count).map(|sector| points[self.at(sector, x, y)]));
    }

    /// Fills the column x = 0 of every sector, from the centre and the sectors on either side.
    fn join(self, centre: Vec3A, points: &mut [Vec3A]) {
        for sector in 0..self.count {
            let before = self.before(sector);
            points[self.lattice_start(sector)] = points[self.at(before, 1, 0)];
            points[self.at(sector, 0, 0)] = centre;
            for step in 1..=self.reach() {
                points[self.at(before, 0, step)] = points[self.at(sector, step, 0)];
            }
        }
    }
}

impl FacePhase<'_> {
    /// Writes the centre, and then for each sector the rows from y = 0 without their ends.
    pub(super) fn refine_sectors(&self, face: usize, tangents: u32, scratch: &mut FaceScratch, mut output: Output) {
        let (network, corners) = (self.network, self.network.corners_of(face));
        let FaceScratch { lattices: [points, new_points], spokes, diagonals, .. } = scratch;
        let last = Sectors { count: corners.len(), level: network.levels };
        points.resize(last.start(last.count), Vec3A::ZERO);
        new_points.resize(points.len(), Vec3A::ZERO);
        let weights = CatmullClark::smooth_weights(last.count);

        let mut centre = self.centroids[face];
        let mut sectors = Sectors { level: 1, ..last };
        self.fill_sides(corners, sectors, points);
        sectors.join(centre, points);
        while sectors.level < last.level {
            let new = Sectors { level: sectors.level + 1, ..sectors };
            for sector in 0..sectors.count {
                let (old, refined) = (&points[sectors.lattice_start(sector)..], &mut new_points[new.start(sector)..]);
                if network.linear {
                    split_linearly(sectors.lattice(), old, refined);
                } else {
                    sectors.lattice().refine::<CatmullClark>(old, refined);
                }
            }
            if !network.linear {
                sectors.gather(points, [1, 0], spokes);
                new.gather(new_points, [1, 1], diagonals);
                centre += Neighbours { centre, spokes, diagonals }.pull::<CatmullClark>(weights.refine);
            }
            swap(points, new_points);
            sectors = new;
            self.fill_sides(corners, sectors, points);
            sectors.join(centre, points);
        }

        last.gather(points, [1, 0], spokes);
        last.gather(points, [1, 1], diagonals);
        let neighbours = Neighbours { centre, spokes, diagonals };
        let middle = output.take(1);
        let position = if network.limit { centre + neighbours.pull::<CatmullClark>(weights.limit) } else { centre };
        middle.positions.fill(position.into());
        middle
            .normals
            .fill(neighbours.normal::<CatmullClark>(&network.tangents[tangents as usize], 0, last.count).into());
        if last.level > 1 {
            for sector in 0..last.count {
                let inner = output.take(last.reach() * (last.reach() - 1));
                last.lattice().write::<CatmullClark>(&points[last.lattice_start(sector)..], network.limit, inner);
            }
        }
    }

    /// Fills the last column and the last row of every sector, from the polygon's sides.
    fn fill_sides(&self, corners: &[FaceCorner], sectors: Sectors, points: &mut [Vec3A]) {
        let (reach, width) = (sectors.reach(), sectors.lattice().width);
        for arrived_at in 0..sectors.count {
            let left_from = sectors.before(arrived_at);
            let track = self.track(&corners[left_from], self.network.levels, sectors.level);
            let point = |step: usize| track[if corners[left_from].forward { step } else { 2 * reach - step }];
            for x in 0..=reach {
                points[sectors.at(left_from, x, reach)] = point(reach - x);
            }
            for row in 0..reach + 2 {
                points[sectors.lattice_start(arrived_at) + row * width + reach] = point(reach + row - 1);
            }
        }
    }
}

fn split_linearly(lattice: Lattice, points: &[Vec3A], new_points: &mut [Vec3A]) {
    let new_width = 2 * lattice.width - 1;
    for y in 0..2 * lattice.height - 1 {
        for x in 0..new_width {
            let on_row = |row: usize| points[row * lattice.width + x / 2] + points[row * lattice.width + x.div_ceil(2)];
            new_points[y * new_width + x] = (on_row(y / 2) + on_row(y.div_ceil(2))) * 0.25;
        }
    }
}
