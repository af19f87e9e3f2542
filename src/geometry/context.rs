use std::{
    collections::VecDeque,
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicBool, AtomicUsize, Ordering},
    },
};

use bevy::tasks::ComputeTaskPool;

use super::{Detail, Limits, PlanCache, ShapeError, Spares};

/// About a tenth of a millisecond.
const MOST_SPINS: usize = 4000;

/// What a build may use. The default is one thread, default limits and automatic detail.
#[derive(Clone, Default)]
pub(crate) struct BuildContext {
    pub detail: Detail,
    pub limits: Limits,
    /// How many of the compute pool's threads may work beside the calling one.
    pub extra_threads: usize,
    pub plans: PlanCache,
    pub spares: Spares,
    pub cancellation: Cancellation,
}

impl BuildContext {
    /// Runs `work` on every item, in no set order, sharing the items among the threads.
    ///
    /// Waking a thread takes tens of microseconds, so an item should be about that much work. The
    /// result must not depend on the thread count.
    pub(crate) fn for_each<I>(&self, items: I, work: impl Fn(I::Item) + Sync)
    where
        I: IntoIterator<Item: Send>,
    {
        let items = items.into_iter();
        let most_items = items.size_hint().1.unwrap_or(usize::MAX);
        let extra_threads = self.extra_threads.min(most_items.saturating_sub(1));
        let Some(pool) = ComputeTaskPool::try_get().filter(|_| extra_threads > 0) else {
            return items.for_each(work);
        };
        // Taking from opposite ends gives a thread the same part of the mesh each time, which its cache holds.
        let queue = Mutex::new(items.collect::<VecDeque<_>>());
        let drain = |take: fn(&mut VecDeque<I::Item>) -> Option<I::Item>| {
            std::iter::from_fn(|| take(&mut queue.lock().unwrap_or_else(PoisonError::into_inner))).for_each(&work);
        };
        let helping = AtomicUsize::new(0);
        pool.scope(|scope| {
            for _ in 0..extra_threads {
                scope.spawn(async {
                    helping.fetch_add(1, Ordering::Relaxed);
                    drain(VecDeque::pop_back);
                    helping.fetch_sub(1, Ordering::Relaxed);
                });
            }
            drain(VecDeque::pop_front);
            // The last items tend to end sooner than a sleeping thread would wake.
            (0..MOST_SPINS).take_while(|_| helping.load(Ordering::Relaxed) > 0).for_each(|_| std::hint::spin_loop());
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
