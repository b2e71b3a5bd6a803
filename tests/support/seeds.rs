//! Drives seeded property tests.

use std::sync::atomic::{AtomicUsize, Ordering};

/// Calls `check` on each item, using every core.
pub fn in_parallel<T: Sync>(items: &[T], check: impl Fn(&T) + Sync) {
    let next = AtomicUsize::new(0);
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some(item) = items.get(next.fetch_add(1, Ordering::Relaxed)) {
                    check(item);
                }
            });
        }
    });
}

/// The seeds of a property test: `quick` of them, times `TRU2C_TEST_SCALE`, from `TRU2C_TEST_SEED`.
pub fn seeds(quick: u64) -> Vec<u64> {
    let setting = |name, default| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let first = setting("TRU2C_TEST_SEED", 0);
    (first..first + quick * setting("TRU2C_TEST_SCALE", 1)).collect()
}
