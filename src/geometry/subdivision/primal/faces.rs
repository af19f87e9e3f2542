//! The third phase: given its edges at every level, the inside of a face is smooth and regular.

use std::{marker::PhantomData, mem::swap, ops::Range};

use bevy::math::{Vec3, Vec3A};
use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::{
    batch::{Batch, Job, Phase},
    edges::track_level,
    lattice::Lattice,
    network::{Face, Network, Starts},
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
    pub tracks: &'a [Vec3A],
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

/// One side of each face of a batch, at one level.
pub(super) struct Side<'a> {
    tracks: &'a [Vec3A],
    starts: [usize; LANES],
    strides: [isize; LANES],
}

impl Side<'_> {
    /// Counted in the faces' direction.
    #[inline(always)]
    pub(super) fn point<S: Simd>(&self, simd: S, step: usize) -> Vec3x8<S> {
        let place = |lane: usize| self.starts[lane].wrapping_add_signed(self.strides[lane] * step as isize);
        Vec3x8::gather(simd, |lane| self.tracks[place(lane)])
    }
}

impl<R: Rules> FacePhase<'_, R> {
    #[inline(always)]
    pub(super) fn side(&self, first_corners: &[usize; LANES], side: usize, level: usize) -> Side<'_> {
        let (length, places) = (track_level(self.network.levels).end, track_level(level));
        let mut found = Side { tracks: self.tracks, starts: [0; LANES], strides: [0; LANES] };
        for (lane, first) in first_corners.iter().enumerate() {
            let corner = &self.network.corners[first + side];
            let (start, stride) = if corner.forward { (places.start, 1) } else { (places.end - 1, -1) };
            (found.starts[lane], found.strides[lane]) = (corner.edge as usize * length + start, stride);
        }
        found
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
            let side = phase.side(&first_corners, index, level);
            let (first, stride) = Lattice::of_face(level).side::<R>(index);
            for step in 0..1 << level {
                points[first.wrapping_add_signed(stride * step as isize)] = side.point(simd, step);
            }
        }
    }
    job.writer.begin(map_lanes(&batch.lanes, |face| network.face_vertices.get(face).start));
    Lattice::of_face(levels).write::<S, R>(points, network.limit, &mut job.writer);
}
