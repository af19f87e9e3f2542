//! Takes the vertices of a batch from its lanes to their places in the mesh.

use std::ops::Range;

use bevy::math::Vec3A;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::scratch::Buffer;
use crate::geometry::{
    LANES, Vec3x8, map_lanes,
    subdivision::output::{Output, unit_normal},
};

/// So many vertices wait before they are written: enough for long stores, few enough to stay in the nearest cache.
const FULL: usize = 24;

/// Collects a run of vertices in each lane.
pub(super) struct Writer<'a, S: Simd> {
    simd: S,
    output: Output<'a>,
    /// The vertex of the mesh at which `output` starts.
    first_vertex: usize,
    /// Where in `output` the waiting vertices of each lane go.
    starts: [usize; LANES],
    waiting: usize,
    positions: &'a mut Buffer<S>,
    normals: &'a mut Buffer<S>,
}

/// Room for some vertices. Like an [`Output`], it may have none for normals.
pub(super) struct Run<'a, S: Simd> {
    pub positions: &'a mut [Vec3x8<S>],
    pub normals: &'a mut [Vec3x8<S>],
}

impl<S: Simd> Run<'_, S> {
    #[inline(always)]
    pub(super) fn part(&mut self, vertices: Range<usize>) -> Run<'_, S> {
        let normals = self.normals.get_mut(vertices.clone()).unwrap_or_default();
        Run { positions: &mut self.positions[vertices], normals }
    }

    /// Makes the second half like the first.
    #[inline(always)]
    pub(super) fn repeat(&mut self) {
        for points in [&mut *self.positions, &mut *self.normals] {
            points.copy_within(..points.len() / 2, points.len() / 2);
        }
    }
}

impl<'a, S: Simd> Writer<'a, S> {
    pub(super) fn new(
        simd: S,
        output: Output<'a>,
        first_vertex: usize,
        [positions, normals]: &'a mut [Buffer<S>; 2],
    ) -> Self {
        Self { simd, output, first_vertex, starts: [0; LANES], waiting: 0, positions, normals }
    }

    /// Starts each lane's run at this vertex of the mesh.
    #[inline(always)]
    pub(super) fn begin(&mut self, vertices: [usize; LANES]) {
        self.flush();
        self.starts = map_lanes(&vertices, |vertex| vertex - self.first_vertex);
    }

    /// The next vertices of the runs, to be filled in.
    #[inline(always)]
    pub(super) fn next(&mut self, count: usize) -> Run<'_, S> {
        if self.waiting >= FULL {
            self.flush();
        }
        let start = self.waiting;
        self.waiting += count;
        let normals = if self.output.normals.is_empty() {
            &mut []
        } else {
            &mut self.normals.space(self.simd, self.waiting)[start..]
        };
        Run { positions: &mut self.positions.space(self.simd, self.waiting)[start..], normals }
    }

    /// Some vertices of the mesh, for what does not work in lanes.
    pub(super) fn direct(&mut self, vertices: Range<usize>) -> Output<'_> {
        self.output.part(vertices.start - self.first_vertex..vertices.end - self.first_vertex)
    }

    #[inline(always)]
    pub(super) fn flush(&mut self) {
        if self.waiting > 0 {
            write_waiting(self.simd, self);
        }
    }
}

#[simd]
fn write_waiting<S: Simd>(simd: S, writer: &mut Writer<S>) {
    let Writer { output, starts, waiting, positions, normals, .. } = writer;
    Vec3x8::write_runs(positions.space(simd, *waiting), starts, output.positions);
    if !output.normals.is_empty() {
        Vec3x8::write_runs(normals.space(simd, *waiting), starts, output.normals);
    }
    *starts = map_lanes(starts, |start| start + *waiting);
    *waiting = 0;
}

/// The unit vectors along `along × across`. Where one vanishes, `fallback` is asked for that lane.
#[inline(always)]
pub(super) fn unit_normals<S: Simd>(
    along: Vec3x8<S>,
    across: Vec3x8<S>,
    fallback: impl Fn(usize) -> Vec3A,
) -> Vec3x8<S> {
    let (normals, sound) = along.cross(across).normalize();
    if sound.all_true() { normals } else { mend_normals([normals, along, across], sound.to_bitmask(), &fallback) }
}

#[cold]
#[inline(never)]
fn mend_normals<S: Simd>(
    [mut normals, along, across]: [Vec3x8<S>; 3],
    sound_bits: u64,
    fallback: &dyn Fn(usize) -> Vec3A,
) -> Vec3x8<S> {
    for lane in (0..LANES).filter(|lane| sound_bits & (1 << lane) == 0) {
        normals.set_lane(lane, unit_normal(along.lane(lane), across.lane(lane), || fallback(lane)));
    }
    normals
}
