//! Evaluates parts of one kind eight at a time, a lane each.
//!
//! Lanes never mix, so a part's bits do not depend on its company, and batches can be formed freely.

use std::ops::Range;

use bevy::math::Vec3;
use fearless_simd::Simd;
use smallvec::{SmallVec, smallvec};

use super::{
    network::Starts,
    scratch::{Buffer, Scratch},
    writer::Writer,
};
use crate::geometry::{
    BuildContext, LANES, Vec3x8, carve, grid::GridScratch, map_lanes, subdivision::output::Output, vectorized,
};

/// Less work than this, in points, does not pay for waking a thread.
const LEAST_POINTS_PER_JOB: usize = 16_384;
/// More jobs even out the threads, but each leaves some batches half empty.
const JOBS_PER_THREAD: usize = 8;

/// One step of an evaluation: the rings, the edges or the faces.
pub(super) trait Phase: Sync {
    /// About how many points one part computes.
    fn points_each(&self) -> usize;

    fn kind_count(&self) -> usize;

    /// Parts of one kind take the same steps.
    fn kind(&self, part: usize) -> usize;

    /// The vertices that each part writes.
    fn vertices(&self) -> &Starts;

    /// Where a part keeps its points for the next phase.
    fn kept(&self, part: usize) -> Range<usize>;

    fn evaluate<S: Simd>(&self, simd: S, batch: &Batch, job: &mut Job<S>);
}

/// Parts of one kind. Lanes to spare repeat the first.
#[derive(Clone, Copy, Default)]
pub(super) struct Batch {
    pub lanes: [usize; LANES],
    count: usize,
}

impl Batch {
    pub(super) fn of_one(part: usize) -> Self {
        Self { lanes: [part; LANES], count: 1 }
    }

    pub(super) fn parts(&self) -> &[usize] {
        &self.lanes[..self.count]
    }

    fn push(&mut self, part: usize) {
        if self.count == 0 {
            self.lanes = [part; LANES];
        }
        self.lanes[self.count] = part;
        self.count += 1;
    }
}

/// What one thread works on.
pub(super) struct Job<'a, S: Simd> {
    pub writer: Writer<'a, S>,
    pub kept: Kept<'a>,
    pub scratch: &'a mut Buffer<S>,
    pub grid: &'a mut GridScratch,
}

/// A job's share of the points that a phase keeps.
pub(super) struct Kept<'a> {
    points: &'a mut [Vec3],
    first: usize,
}

impl Kept<'_> {
    /// Keeps each lane of `points` as a run, from that lane's start.
    #[inline(always)]
    pub(super) fn store<S: Simd>(&mut self, starts: [usize; LANES], points: &[Vec3x8<S>]) {
        Vec3x8::write_runs(points, &map_lanes(&starts, |start| start - self.first), self.points);
    }
}

/// Evaluates `parts`, which rise, sharing them among the threads.
pub(super) fn run(phase: &impl Phase, parts: &[usize], kept: &mut [Vec3], output: &mut Output, context: &BuildContext) {
    let job_count = if context.extra_threads == 0 { 1 } else { JOBS_PER_THREAD * (context.extra_threads + 1) };
    let job_size = parts.len().div_ceil(job_count).max(LEAST_POINTS_PER_JOB.div_ceil(phase.points_each()));
    let run_share = |parts: &[usize], kept: Kept, output: Output, first_vertex: usize| {
        vectorized!(simd => context.spares.lend(|Scratch { points, vertices, grid }| {
            let writer = Writer::new(simd, output, first_vertex, vertices);
            run_job(simd, phase, parts, Job { writer, kept, scratch: points, grid });
        }));
    };
    if parts.len() <= job_size {
        return run_share(parts, Kept { points: kept, first: 0 }, output.part(0..output.positions.len()), 0);
    }
    let shares = parts.chunks(job_size.next_multiple_of(LANES));
    let spans = |range: &dyn Fn(usize) -> Range<usize>| -> Vec<Range<usize>> {
        shares.clone().map(|parts| range(parts[0]).start..range(parts[parts.len() - 1]).end).collect()
    };
    let (kept_spans, vertices) = (spans(&|part| phase.kept(part)), spans(&|part| phase.vertices().get(part)));
    let kept = carve(kept, &kept_spans).zip(&kept_spans).map(|(points, span)| Kept { points, first: span.start });
    let outputs = carve(output.positions, &vertices).zip(carve(output.normals, &vertices));
    let jobs = shares.zip(kept).zip(outputs.map(|(positions, normals)| Output { positions, normals }));
    context
        .for_each(jobs, |((parts, kept), output)| run_share(parts, kept, output, phase.vertices().get(parts[0]).start));
}

fn run_job<S: Simd>(simd: S, phase: &impl Phase, parts: &[usize], mut job: Job<S>) {
    let mut batches: SmallVec<[Batch; 8]> = smallvec![Batch::default(); phase.kind_count()];
    for &part in parts {
        let batch = &mut batches[phase.kind(part)];
        batch.push(part);
        if batch.count == LANES {
            phase.evaluate(simd, batch, &mut job);
            batch.count = 0;
        }
    }
    for batch in batches.iter().filter(|batch| batch.count > 0) {
        phase.evaluate(simd, batch, &mut job);
    }
    job.writer.flush();
}
