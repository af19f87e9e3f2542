//! The third phase: given its edges at every level, the inside of a face is smooth and regular.

use std::mem::swap;

use bevy::math::{Vec3, Vec3A};

use super::{
    edges::track_level,
    evaluation::space,
    lattice::Lattice,
    network::{Face, FaceCorner, Network},
    rules::Rules,
    unroll::{for_each_step, with_level},
};
use crate::geometry::{
    grid::{Grid, GridOutput, GridScratch},
    subdivision::output::Output,
};

/// Writes the inner vertices of faces.
pub(super) struct FacePhase<'a> {
    pub network: &'a Network,
    pub values: &'a [Vec3],
    pub centroids: &'a [Vec3A],
    pub tracks: &'a [Vec3A],
}

#[derive(Default)]
pub(super) struct FaceScratch {
    pub lattices: [Vec<Vec3A>; 2],
    /// The neighbours of a polygon's centre.
    pub neighbours: Vec<Vec3A>,
    grid: GridScratch,
}

impl FacePhase<'_> {
    #[inline]
    pub(super) fn evaluate<R: Rules>(&self, face: usize, scratch: &mut FaceScratch, mut output: Output) {
        match self.network.faces[face] {
            Face::Empty => return,
            Face::Sectors(tangents) => return self.refine_sectors(face, tangents, scratch, output),
            Face::Patch(net) if self.sample_patch(net, &mut scratch.grid, &mut output) => return,
            Face::Patch(_) | Face::Lattice => {}
        }
        let lattices = &mut scratch.lattices;
        with_level(
            self.network.levels,
            #[inline(always)]
            |levels| self.refine_lattice::<R>(face, levels, lattices, output),
        );
    }

    /// The points of an edge at one level, in the edge's direction.
    #[inline(always)]
    pub(super) fn track(&self, corner: &FaceCorner, level: usize) -> &[Vec3A] {
        &self.tracks[corner.edge as usize * track_level(self.network.levels).end..][track_level(level)]
    }

    /// Returns whether that gave every vertex a normal.
    fn sample_patch(&self, net: u32, scratch: &mut GridScratch, output: &mut Output) -> bool {
        let Some(basis) = self.network.patch_basis.as_ref().filter(|_| !output.normals.is_empty()) else {
            return false;
        };
        let points = self.network.nets[net as usize].map(|value| self.values[value as usize]);
        let grid = Grid { points: &points, weights: &[], row_length: 4, u: basis, v: basis };
        let (size, Output { positions, normals }) = (basis.len(), output);
        grid.evaluate(GridOutput { columns: 0..size, rows: 0..size, positions, normals, stride: size }, scratch)
            .is_empty()
    }

    #[inline(always)]
    fn refine_lattice<R: Rules>(&self, face: usize, levels: usize, buffers: &mut [Vec<Vec3A>; 2], output: Output) {
        let size = Lattice::of_face(levels).len();
        let [points, new_points] = buffers;
        let (mut points, mut new_points) = (space(points, size), space(new_points, size));
        let corners = &self.network.corners_of(face)[..R::SIDES];
        if R::HAS_DIAGONALS {
            points[4] = self.centroids[face];
        }
        self.fill_border::<R>(corners, 1, points);
        for_each_step(
            levels,
            #[inline(always)]
            |level| {
                Lattice::of_face(level).refine::<R>(points, new_points);
                swap(&mut points, &mut new_points);
                self.fill_border::<R>(corners, level + 1, points);
            },
        );
        Lattice::of_face(levels).write::<R>(points, self.network.limit, output);
    }

    #[inline(always)]
    fn fill_border<R: Rules>(&self, corners: &[FaceCorner], level: usize, points: &mut [Vec3A]) {
        let (lattice, segments) = (Lattice::of_face(level), 1 << level);
        let points = &mut points[..lattice.len()];
        for (side, corner) in corners.iter().enumerate() {
            let (track, (first, stride)) = (self.track(corner, level), lattice.side::<R>(side));
            let place = |step: usize| first.wrapping_add_signed(stride * step as isize);
            if corner.forward {
                (0..segments).for_each(|step| points[place(step)] = track[step]);
            } else {
                (0..segments).for_each(|step| points[place(step)] = track[segments - step]);
            }
        }
    }
}
