//! Spreads independent work over a few threads.

use std::sync::Mutex;
use std::thread;

/// Each thread reserves address space, which may be capped.
const MOST_THREADS: usize = 4;
/// Fewer items than this for each thread are not worth starting it.
const LEAST_SHARE: usize = 8;

/// The results of `work` on each item, in order. If no thread can be started, this one does it all.
pub fn map<T: Send, U: Send>(items: Vec<T>, work: impl Fn(T) -> U + Sync) -> Vec<U> {
    if items.len() < 2 * LEAST_SHARE {
        return items.into_iter().map(work).collect();
    }
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let threads = cores.min(MOST_THREADS).min(items.len() / LEAST_SHARE);
    let mut results: Vec<Option<U>> = items.iter().map(|_| None).collect();
    let queue = Mutex::new(items.into_iter().zip(&mut results));
    let next = || queue.lock().ok()?.next();
    let drain = || std::iter::from_fn(next).for_each(|(item, result)| *result = Some(work(item)));
    thread::scope(|scope| {
        for _ in 1..threads {
            let _ = thread::Builder::new().spawn_scoped(scope, drain);
        }
        drain();
    });
    results.into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn results_keep_their_order() {
        assert_eq!(super::map(Vec::from_iter(0..999), |n| n + 1), Vec::from_iter(1..1000));
    }
}
