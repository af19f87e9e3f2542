use std::{
    any::Any,
    sync::{Arc, Mutex, PoisonError},
};

/// Working memory that one job leaves for the next. For a small shape, getting it anew costs as
/// much as the work.
#[derive(Clone, Default)]
pub(crate) struct Spares(Arc<Mutex<Vec<Box<dyn Any + Send>>>>);

impl Spares {
    /// Lends `work` a value that no other thread has, as its last user left it.
    pub(crate) fn lend<T: Any + Default + Send>(&self, work: impl FnOnce(&mut T)) {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut value = lock().pop().and_then(|spare| spare.downcast::<T>().ok()).unwrap_or_default();
        work(&mut value);
        lock().push(value);
    }
}
