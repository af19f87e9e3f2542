//! The inside of a polygon other than a quad: one lattice for each corner, around the centre.
//!
//! In a sector, x runs from the centre to the middle of the side that arrives at the corner, and y to
//! the middle of the side that leaves it. Its lattice starts at y = −1, in the sector before. That
//! makes the line y = 0 an inner row, which refines like any other.

use std::mem::swap;

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::{
    batch::{Batch, Job},
    catmull_clark::CatmullClark,
    faces::FacePhase,
    lattice::Lattice,
    neighbours::Neighbours,
    rules::Rules,
};
use crate::geometry::{LANES, Vec3x8, map_lanes};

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
    fn with_previous<T>(self, points: &mut [T], sector: usize) -> [&mut [T]; 2] {
        let (front, back) = points.split_at_mut(sector.max(1) * self.size());
        match sector {
            0 => [&mut front[..self.size()], &mut back[(self.count - 2) * self.size()..][..self.size()]],
            _ => [&mut back[..self.size()], &mut front[(sector - 1) * self.size()..][..self.size()]],
        }
    }

    /// Copies out the point at `place` in every sector.
    #[inline(always)]
    fn gather<T: Copy>(self, points: &[T], place: usize, ring: &mut [T]) {
        for (point, sector) in ring.iter_mut().zip(points.chunks_exact(self.size())) {
            *point = sector[place];
        }
    }
}

/// Writes the centre, and then for each sector the rows from y = 0 without their ends.
#[simd]
pub(super) fn refine_sectors<S: Simd, R: Rules>(
    simd: S,
    phase: &FacePhase<R>,
    batch: &Batch,
    tangents: u32,
    job: &mut Job<S>,
) {
    let network = phase.network;
    let count = network.corners_of(batch.lanes[0]).len();
    let last = Sectors { count, level: network.levels };
    let sizes = [last, Sectors { count, level: (last.level - 1).max(1) }].map(|sectors| count * sectors.size());
    let (spokes, rest) = job.scratch.space(simd, 2 * count + sizes[0] + sizes[1]).split_at_mut(count);
    let (diagonals, rest) = rest.split_at_mut(count);
    let (mut points, mut old_points) = rest.split_at_mut(sizes[0]);
    // The last level must land in the larger space.
    if last.level.is_multiple_of(2) {
        swap(&mut points, &mut old_points);
    }
    let weights = CatmullClark::smooth_weights(count);
    let first_corners = map_lanes(&batch.lanes, |face| network.face_corners.get(face).start);

    let mut centre = Vec3x8::gather(simd, |lane| phase.centroids[batch.lanes[lane]]);
    for level in 1..=last.level {
        let new = Sectors { count, level };
        if level > 1 {
            let old = Sectors { count, level: level - 1 };
            swap(&mut points, &mut old_points);
            for index in 0..count {
                let (sector, refined) = (&old_points[index * old.size()..], &mut points[index * new.size()..]);
                if network.linear {
                    split_linearly(old.lattice(), &sector[old.at(0, -1)..], refined);
                } else {
                    old.lattice().refine::<S, CatmullClark>(&sector[old.at(0, -1)..], refined);
                }
            }
            if !network.linear {
                old.gather(old_points, old.at(1, 0), spokes);
                new.gather(points, new.at(1, 1), diagonals);
                centre = centre + Neighbours { centre, spokes, diagonals }.pull::<CatmullClark>(weights.refine);
            }
        }
        fill_borders(phase, &first_corners, new, centre, points);
    }

    last.gather(points, last.at(1, 0), spokes);
    last.gather(points, last.at(1, 1), diagonals);
    let neighbours = Neighbours { centre, spokes, diagonals };
    job.writer.begin(map_lanes(&batch.lanes, |face| network.face_vertices.get(face).start));
    let middle = job.writer.next(1);
    middle.positions[0] = if network.limit { centre + neighbours.pull::<CatmullClark>(weights.limit) } else { centre };
    if let [normal] = middle.normals {
        *normal = neighbours.normal::<CatmullClark>(&network.tangents[tangents as usize], 0, count);
    }
    for sector in points.chunks_exact(last.size()).filter(|_| last.level > 1) {
        last.lattice().write::<S, CatmullClark>(&sector[last.at(0, -1)..], network.limit, &mut job.writer);
    }
}

/// Fills the border of every sector, from the polygon's sides, its centre and the sectors beside.
#[inline(always)]
fn fill_borders<S: Simd, R: Rules>(
    phase: &FacePhase<R>,
    first_corners: &[usize; LANES],
    sectors: Sectors,
    centre: Vec3x8<S>,
    points: &mut [Vec3x8<S>],
) {
    let reach = sectors.reach();
    for index in 0..sectors.count {
        let [sector, previous] = sectors.with_previous(points, index);
        let side = index.checked_sub(1).unwrap_or(sectors.count - 1);
        let arriving = map_lanes(first_corners, |first| &phase.network.corners[first + side]);
        phase.walk_side(
            centre.x.simd,
            arriving,
            [sectors.level, 2 * reach + 1],
            #[inline(always)]
            |step, point| {
                if step <= reach {
                    previous[sectors.at(reach - step, reach as isize)] = point;
                }
                if step + 1 >= reach {
                    sector[sectors.at(reach, step as isize - reach as isize)] = point;
                }
            },
        );
        for step in 1..reach {
            previous[sectors.at(0, step as isize)] = sector[sectors.at(step, 0)];
        }
        sector[sectors.at(0, 0)] = centre;
    }
    // At the first level this point is on a side, so it had to wait for all of them.
    for index in 0..sectors.count {
        let [sector, previous] = sectors.with_previous(points, index);
        sector[sectors.at(0, -1)] = previous[sectors.at(1, 0)];
    }
}

#[inline(always)]
fn split_linearly<S: Simd>(lattice: Lattice, points: &[Vec3x8<S>], new_points: &mut [Vec3x8<S>]) {
    let new_width = 2 * lattice.width - 1;
    for y in 0..2 * lattice.height - 1 {
        let (below, above) = (&points[y / 2 * lattice.width..], &points[y.div_ceil(2) * lattice.width..]);
        for x in 0..new_width {
            let (left, right) = (x / 2, x.div_ceil(2));
            new_points[y * new_width + x] = ((below[left] + below[right]) + (above[left] + above[right])) * 0.25;
        }
    }
}
