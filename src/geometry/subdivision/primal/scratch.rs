//! Working memory, which each thread keeps: for a small cage, getting it anew costs as much as refining.

use std::{any::Any, cell::Cell};

use fearless_simd::Simd;

use crate::geometry::{Vec3x8, grid::GridScratch};

/// A thread keeps at most about a megabyte.
const MOST_KEPT_POINTS: usize = 10_000;

thread_local! {
    static KEPT: Cell<Option<Box<dyn Any>>> = const { Cell::new(None) };
}

pub(super) struct Scratch<S: Simd> {
    /// For refining.
    pub points: Buffer<S>,
    /// For the positions and normals that wait to be written.
    pub vertices: [Buffer<S>; 2],
    pub grid: GridScratch,
}

pub(super) struct Buffer<S: Simd>(Vec<Vec3x8<S>>);

impl<S: Simd> Scratch<S> {
    pub(super) fn lend(work: impl FnOnce(&mut Self)) {
        let empty = || Buffer(Vec::new());
        let new = || Box::new(Self { points: empty(), vertices: [empty(), empty()], grid: GridScratch::default() });
        let mut scratch = KEPT.take().and_then(|kept| kept.downcast::<Self>().ok()).unwrap_or_else(new);
        work(&mut scratch);
        if scratch.points.0.len() <= MOST_KEPT_POINTS {
            KEPT.set(Some(scratch));
        }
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
