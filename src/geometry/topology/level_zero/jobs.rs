//! Shares runs of faces or points among the threads.

use std::{
    ops::Range,
    sync::atomic::{AtomicBool, Ordering},
};

use crate::geometry::BuildContext;

/// About this many faces or points are worth waking a thread for.
const JOB_SIZE: usize = 4096;

/// Rising runs of indices, none too long for one job.
pub(super) struct Jobs(pub Vec<Range<usize>>);

impl Jobs {
    pub(super) fn new(runs: impl Iterator<Item = Range<usize>>) -> Self {
        let cut =
            |run: Range<usize>| run.clone().step_by(JOB_SIZE).map(move |start| start..run.end.min(start + JOB_SIZE));
        Self(runs.flat_map(cut).collect())
    }

    pub(super) fn whole(count: usize) -> Self {
        Self::new(std::iter::once(0..count))
    }

    /// Runs `work` on each job with its output, on the threads if there is enough of it.
    pub(super) fn run<T: Send>(
        &self,
        context: &BuildContext,
        outputs: impl Iterator<Item = T> + Send,
        work: impl Fn(Range<usize>, T) + Sync,
    ) {
        let jobs = self.0.iter().cloned().zip(outputs);
        if self.0.iter().map(Range::len).sum::<usize>() > JOB_SIZE {
            context.for_each(jobs, |(run, output)| work(run, output));
        } else {
            jobs.for_each(|(run, output)| work(run, output));
        }
    }

    pub(super) fn all(&self, context: &BuildContext, holds: impl Fn(Range<usize>) -> bool + Sync) -> bool {
        let all_hold = AtomicBool::new(true);
        self.run(context, std::iter::repeat(()), |run, ()| {
            if all_hold.load(Ordering::Relaxed) && !holds(run) {
                all_hold.store(false, Ordering::Relaxed);
            }
        });
        all_hold.into_inner()
    }
}
