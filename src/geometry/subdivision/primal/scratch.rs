//! The working memory of a job.

use fearless_simd::Simd;

use crate::geometry::{Vec3x8, grid::GridScratch};

pub(super) struct Scratch<S: Simd> {
    /// For refining.
    pub points: Buffer<S>,
    /// For the positions and normals that wait to be written.
    pub vertices: [Buffer<S>; 2],
    pub grid: GridScratch,
}

pub(super) struct Buffer<S: Simd>(Vec<Vec3x8<S>>);

impl<S: Simd> Default for Scratch<S> {
    fn default() -> Self {
        let empty = || Buffer(Vec::new());
        Self { points: empty(), vertices: [empty(), empty()], grid: GridScratch::default() }
    }
}

impl<S: Simd> Buffer<S> {
    /// Its first points, which hold whatever was there last.
    #[inline(always)]
    pub(super) fn space(&mut self, simd: S, length: usize) -> &mut [Vec3x8<S>] {
        if self.0.len() < length {
            self.0.resize(length, Vec3x8::zero(simd));
        }
        &mut self.0[..length]
    }
}
