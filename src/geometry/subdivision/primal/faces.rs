//! The third phase: given its edges at every level, the inside of a face is smooth and regular.

use std::{marker::PhantomData, mem::swap, ops::Range};

use bevy::math::{Vec3, Vec3A};
use fearless_simd::{f32x8, prelude::*};
use fearless_simd_macros::simd;

use super::{
    batch::{Batch, Job, Phase},
    edges::track_level,
    lattice::Lattice,
    network::{Face, FaceCorner, Network, Starts},
    rules::Rules,
    sectors::refine_sectors,
};
use crate::geometry::{
    LANES, Vec3x8,
    grid::{Grid, GridOutput},
    map_lanes,
    subdivision::output::Output,
};

/// Writes the inner vertices of faces.
pub(super) struct FacePhase<'a, R> {
    pub network: &'a Network,
    pub values: &'a [Vec3],
    pub centroids: &'a [Vec3A],
    pub tracks: &'a [Vec3],
    pub scheme: PhantomData<R>,
}

impl<R: Rules> Phase for FacePhase<'_, R> {
    fn points_each(&self) -> usize {
        self.network.segments().pow(2)
    }

    fn kind_count(&self) -> usize {
        3 + self.network.tangents.len()
    }

    fn kind(&self, face: usize) -> usize {
        match self.network.faces[face] {
            Face::Empty => 0,
            Face::Lattice => 1,
            Face::Patch(_) => 2,
            Face::Sectors(tangents) => 3 + tangents as usize,
        }
    }

    fn vertices(&self) -> &Starts {
        &self.network.face_vertices
    }

    fn kept(&self, _face: usize) -> Range<usize> {
        0..0
    }

    fn evaluate<S: Simd>(&self, simd: S, batch: &Batch, job: &mut Job<S>) {
        match self.network.faces[batch.lanes[0]] {
            Face::Empty => {}
            Face::Lattice => refine_lattices(simd, self, batch, job),
            Face::Patch(_) => {
                for &face in batch.parts() {
                    if !self.sample_patch(face, job) {
                        refine_lattices(simd, self, &Batch::of_one(face), job);
                    }
                }
            }
            Face::Sectors(tangents) if R::HAS_DIAGONALS => refine_sectors(simd, self, batch, tangents, job),
            Face::Sectors(_) => unreachable!("a scheme for triangles is given only triangles"),
        }
    }
}

impl<R: Rules> FacePhase<'_, R> {
    /// Visits the first `count` points of one side of each face at one level, in the faces' direction.
    #[inline(always)]
    pub(super) fn walk_side<S: Simd>(
        &self,
        simd: S,
        corners: [&FaceCorner; LANES],
        [level, count]: [usize; 2],
        mut visit: impl FnMut(usize, Vec3x8<S>),
    ) {
        let (length, places) = (track_level(self.network.levels).end, track_level(level));
        // Where some points start, of which the faces meet the first at `step`.
        let starts = |step: usize, count: usize| {
            let offsets = [places.end - step - count, places.start + step];
            map_lanes(&corners, |corner| corner.edge as usize * length + offsets[usize::from(corner.forward)])
        };
        let forward = f32x8::load_array(simd, map_lanes(&corners, |corner| f32::from(corner.forward))).simd_gt(0.0);
        for step in (0..count / 4).map(|group| 4 * group) {
            let points = Vec3x8::read_four(simd, self.tracks, &starts(step, 4));
            for index in 0..4 {
                visit(step + index, points[index].or(forward, points[3 - index]));
            }
        }
        for step in count / 4 * 4..count {
            let starts = starts(step, 1);
            visit(step, Vec3x8::gather(simd, |lane| self.tracks[starts[lane]].into()));
        }
    }

    /// Returns whether that gave every vertex a normal.
    fn sample_patch<S: Simd>(&self, face: usize, job: &mut Job<S>) -> bool {
        let network = self.network;
        let (Face::Patch(net), Some(basis)) = (network.faces[face], &network.patch_basis) else { return false };
        let Output { positions, normals } = job.writer.direct(network.face_vertices.get(face));
        let points = network.nets[net as usize].map(|value| self.values[value as usize]);
        let (grid, size) = (Grid { points: &points, weights: &[], row_length: 4, u: basis, v: basis }, basis.len());
        let output = GridOutput { columns: 0..size, rows: 0..size, positions, normals, stride: size };
        !output.normals.is_empty() && grid.evaluate(output, job.grid).is_empty()
    }
}

#[simd]
fn refine_lattices<S: Simd, R: Rules>(simd: S, phase: &FacePhase<R>, batch: &Batch, job: &mut Job<S>) {
    let (network, levels) = (phase.network, phase.network.levels);
    let sizes = [Lattice::of_face(levels).len(), Lattice::of_face(levels - 1).len()];
    let (mut points, mut old_points) = job.scratch.space(simd, sizes[0] + sizes[1]).split_at_mut(sizes[0]);
    // The last level must land in the larger space.
    if levels.is_multiple_of(2) {
        swap(&mut points, &mut old_points);
    }
    let first_corners = map_lanes(&batch.lanes, |face| network.face_corners.get(face).start);
    if R::HAS_DIAGONALS {
        points[4] = Vec3x8::gather(simd, |lane| phase.centroids[batch.lanes[lane]]);
    }
    for level in 1..=levels {
        if level > 1 {
            swap(&mut points, &mut old_points);
            Lattice::of_face(level - 1).refine::<S, R>(old_points, points);
        }
        for index in 0..R::SIDES {
            let corners = map_lanes(&first_corners, |first| &network.corners[first + index]);
            let (first, stride) = Lattice::of_face(level).side::<R>(index);
            phase.walk_side(
                simd,
                corners,
                [level, 1 << level],
                #[inline(always)]
                |step, point| {
                    points[first.wrapping_add_signed(stride * step as isize)] = point;
                },
            );
        }
    }
    job.writer.begin(map_lanes(&batch.lanes, |face| network.face_vertices.get(face).start));
    Lattice::of_face(levels).write::<S, R>(points, network.limit, &mut job.writer);
}
