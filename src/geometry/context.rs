use std::sync::{
    Arc, Mutex, PoisonError,
    atomic::{AtomicBool, Ordering},
};

use bevy::tasks::ComputeTaskPool;

use super::{Detail, Limits, PlanCache, ShapeError};

/// What a build may use. The default is one thread, default limits and automatic detail.
#[derive(Clone, Default)]
pub(crate) struct BuildContext {
    pub detail: Detail,
    pub limits: Limits,
    /// How many of the compute pool's threads may work beside the calling one.
    pub extra_threads: usize,
    pub plans: PlanCache,
    pub cancellation: Cancellation,
}

impl BuildContext {
    /// Runs `work` on every item, in no set order, sharing the items among the threads.
    ///
    /// Waking a thread takes tens of microseconds, so an item should be about that much work. The
    /// items must not depend on the thread count, or the result would too.
    pub(crate) fn for_each<I>(&self, items: I, work: impl Fn(I::Item) + Sync)
    where
        I: IntoIterator<IntoIter: Send>,
    {
        let items = items.into_iter();
        let most_items = items.size_hint().1.unwrap_or(usize::MAX);
        let extra_threads = self.extra_threads.min(most_items.saturating_sub(1));
        let Some(pool) = ComputeTaskPool::try_get().filter(|_| extra_threads > 0) else {
            return items.for_each(work);
        };
        let queue = Mutex::new(items);
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let drain = || std::iter::from_fn(next).for_each(&work);
        pool.scope(|scope| {
            for _ in 0..extra_threads {
                scope.spawn(async { drain() });
            }
            drain();
        });
    }

    /// [`for_each`](Self::for_each), collecting the results in the items' order.
    pub(crate) fn map<T: Send, R: Send>(
        &self,
        items: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> R + Sync,
    ) -> Vec<R> {
        let items: Vec<T> = items.into_iter().collect();
        let mut results: Vec<Option<R>> = items.iter().map(|_| None).collect();
        self.for_each(items.into_iter().zip(&mut results), |(item, result)| *result = Some(work(item)));
        results.into_iter().flatten().collect()
    }
}

/// Tells a long build that nobody waits for it any more.
#[derive(Clone, Default)]
pub(crate) struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    pub(crate) fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub(crate) fn check(&self) -> Result<(), ShapeError> {
        if self.0.load(Ordering::Relaxed) {
            return Err(ShapeError::other("a newer edit replaced this build"));
        }
        Ok(())
    }
}
