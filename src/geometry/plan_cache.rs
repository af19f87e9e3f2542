use std::{
    any::Any,
    hash::{BuildHasher, Hash},
    sync::{Arc, Mutex, MutexGuard, PoisonError, Weak},
};

use bevy::platform::{collections::HashMap, hash::FixedHasher};

use super::ShapeError;

type Plans = HashMap<u64, Vec<Weak<dyn Any + Send + Sync>>>;

/// Lets shapes of equal topology share one plan, for as long as any of them holds it.
#[derive(Clone, Default)]
pub(crate) struct PlanCache(Arc<Mutex<Plans>>);

impl PlanCache {
    /// The living plan that was stored under `key` and `fits`, or else a new one.
    pub(crate) fn get_or_build<P: Any + Send + Sync>(
        &self,
        key: impl Hash,
        fits: impl Fn(&P) -> bool,
        build: impl FnOnce() -> Result<P, ShapeError>,
    ) -> Result<Arc<P>, ShapeError> {
        let key = FixedHasher.hash_one(key);
        let find = |plans: &Plans| {
            let living = plans.get(&key)?.iter().filter_map(Weak::upgrade);
            living.filter_map(|plan| plan.downcast::<P>().ok()).find(|plan| fits(plan))
        };
        if let Some(plan) = find(&self.lock()) {
            return Ok(plan);
        }
        // Built outside the lock, so two threads may both build it; the first to finish wins.
        let built = Arc::new(build()?);
        let mut plans = self.lock();
        if let Some(plan) = find(&plans) {
            return Ok(plan);
        }
        if plans.len() == plans.capacity() {
            retain_living(&mut plans);
        }
        let bucket = plans.entry(key).or_default();
        bucket.retain(|plan| plan.strong_count() > 0);
        bucket.push(Arc::<P>::downgrade(&built));
        Ok(built)
    }

    /// Frees the entries of plans that nothing holds. Otherwise they stay until the map is full.
    pub(crate) fn forget_unused(&self) {
        let mut plans = self.lock();
        retain_living(&mut plans);
        let room = 2 * plans.len();
        plans.shrink_to(room);
    }

    fn lock(&self) -> MutexGuard<'_, Plans> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn retain_living(plans: &mut Plans) {
    plans.retain(|_, bucket| bucket.iter().any(|plan| plan.strong_count() > 0));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_unused_plans_are_forgotten() {
        let cache = PlanCache::default();
        let plan = |key: u32| cache.get_or_build(key, |_| true, || Ok(key)).unwrap();
        let mut held: Vec<Arc<u32>> = (0..1000).map(plan).collect();
        held.truncate(1);
        cache.forget_unused();
        assert!(Arc::ptr_eq(&plan(0), &held[0]));
        assert!(cache.lock().capacity() < 10);
    }
}
