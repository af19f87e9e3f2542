//! The inside of a polygon other than a quad: one lattice for each corner, around the centre.
//!
//! In a sector, x runs from the centre to the middle of the side that arrives at the corner, and y to
//! the middle of the side that leaves it. Its lattice starts at y = −1, in the sector before. That
//! makes the line y = 0 an inner row, which refines like any other.

use std::mem::swap;

use bevy::math::Vec3A;

use super::{
    catmull_clark::CatmullClark,
    evaluation::space,
    faces::{FacePhase, FaceScratch},
    lattice::Lattice,
    network::FaceCorner,
    rings::Neighbours,
    rules::Rules,
    unroll::{for_each_step, with_level},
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
    #[inline(always)]
    fn reach(self) -> usize {
        1 << (self.level - 1)
    }

    #[inline(always)]
    fn lattice(self) -> Lattice {
        Lattice { width: self.reach() + 1, height: self.reach() + 2 }
    }

    /// The space of one sector. It starts with a spare row at y = −2, which refining skips over.
    #[inline(always)]
    fn size(self) -> usize {
        self.lattice().len() + self.lattice().width
    }

    /// A place in a sector's space. Its lattice starts at `at(0, -1)`.
    #[inline(always)]
    fn at(self, x: usize, y: isize) -> usize {
        (y + 2) as usize * self.lattice().width + x
    }

    /// The spaces of a sector and of the one before it.
    #[inline(always)]
    fn with_previous(self, points: &mut [Vec3A], sector: usize) -> [&mut [Vec3A]; 2] {
        let (front, back) = points.split_at_mut(sector.max(1) * self.size());
        match sector {
            0 => [&mut front[..self.size()], &mut back[(self.count - 2) * self.size()..][..self.size()]],
            _ => [&mut back[..self.size()], &mut front[(sector - 1) * self.size()..][..self.size()]],
        }
    }

    /// Copies out the point at `place` in every sector.
    #[inline(always)]
    fn gather(self, points: &[Vec3A], place: usize, ring: &mut [Vec3A]) {
        for (point, sector) in ring.iter_mut().zip(points.chunks_exact(self.size())) {
            *point = sector[place];
        }
    }
}

impl FacePhase<'_> {
    /// Writes the centre, and then for each sector the rows from y = 0 without their ends.
    pub(super) fn refine_sectors(&self, face: usize, tangents: u32, scratch: &mut FaceScratch, mut output: Output) {
        let (network, corners) = (self.network, self.network.corners_of(face));
        let (count, FaceScratch { lattices: [points, new_points], neighbours, .. }) = (corners.len(), scratch);
        let size = count * Sectors { count, level: network.levels }.size();
        let (mut points, mut new_points) = (space(points, size), space(new_points, size));
        let (spokes, diagonals) = space(neighbours, 2 * count).split_at_mut(count);
        let weights = CatmullClark::smooth_weights(count);

        let mut centre = self.centroids[face];
        self.fill_borders(corners, Sectors { count, level: 1 }, centre, points);
        for_each_step(
            network.levels,
            #[inline(always)]
            |level| {
                let (old, new) = (Sectors { count, level }, Sectors { count, level: level + 1 });
                for (sector, refined) in
                    points.chunks_exact(old.size()).zip(new_points.chunks_exact_mut(new.size())).take(count)
                {
                    if network.linear {
                        split_linearly(old.lattice(), &sector[old.at(0, -1)..], refined);
                    } else {
                        old.lattice().refine::<CatmullClark>(&sector[old.at(0, -1)..], refined);
                    }
                }
                if !network.linear {
                    old.gather(points, old.at(1, 0), spokes);
                    new.gather(new_points, new.at(1, 1), diagonals);
                    centre += Neighbours { centre, spokes, diagonals }.pull::<CatmullClark>(weights.refine);
                }
                swap(&mut points, &mut new_points);
                self.fill_borders(corners, new, centre, points);
            },
        );

        let middle = output.take(1);
        with_level(
            network.levels,
            #[inline(always)]
            |level| {
                let last = Sectors { count, level };
                last.gather(points, last.at(1, 0), spokes);
                last.gather(points, last.at(1, 1), diagonals);
                for sector in points.chunks_exact(last.size()).filter(|_| level > 1) {
                    let inner = output.take(last.reach() * (last.reach() - 1));
                    last.lattice().write::<CatmullClark>(&sector[last.at(0, -1)..], network.limit, inner);
                }
            },
        );
        let neighbours = Neighbours { centre, spokes, diagonals };
        middle.positions[0] =
            if network.limit { centre + neighbours.pull::<CatmullClark>(weights.limit) } else { centre }.into();
        if let [normal] = middle.normals {
            *normal = neighbours.normal::<CatmullClark>(&network.tangents[tangents as usize], 0, count).into();
        }
    }

    /// Fills the border of every sector, from the polygon's sides, its centre and the sectors beside.
    #[inline(always)]
    fn fill_borders(&self, corners: &[FaceCorner], sectors: Sectors, centre: Vec3A, points: &mut [Vec3A]) {
        let reach = sectors.reach();
        let mut arriving = &corners[sectors.count - 1];
        for (index, leaving) in corners.iter().enumerate() {
            let [sector, previous] = sectors.with_previous(points, index);
            let track = self.track(arriving, sectors.level);
            let point = |step: usize| track[if arriving.forward { step } else { 2 * reach - step }];
            for x in 0..reach + 1 {
                previous[sectors.at(x, reach as isize)] = point(reach - x);
            }
            for row in 0..reach + 2 {
                sector[sectors.at(reach, row as isize - 1)] = point(reach + row - 1);
            }
            for step in 1..reach {
                previous[sectors.at(0, step as isize)] = sector[sectors.at(step, 0)];
            }
            sector[sectors.at(0, 0)] = centre;
            arriving = leaving;
        }
        // At the first level this point is on a side, so it had to wait for all of them.
        for index in 0..sectors.count {
            let [sector, previous] = sectors.with_previous(points, index);
            sector[sectors.at(0, -1)] = previous[sectors.at(1, 0)];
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
