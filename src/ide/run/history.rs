//! Past moments of a run, from which any later one can be reached again.
//!
//! The input is fixed, so a run always goes the same way. A step back is then a short run forwards
//! from the last moment that was kept, and a step forwards has to record nothing.

use crate::machine::Integer;

/// The fewest steps between two kept moments, and so about the cost of a step back.
pub const INTERVAL: u64 = 1 << 16;
/// Past either bound, every second moment is dropped, which leaves the distant past the sparsest.
const MOST_MOMENTS: usize = 64;
const MOST_VALUES: usize = 1 << 22;

/// All that a run has come to, between two steps.
#[derive(Clone, Default)]
pub struct Moment {
    pub steps: u64,
    pub stacks: [Vec<Integer>; 2],
    pub selected: usize,
    /// The indices of the instructions that start the last word that ran, and the next.
    pub previous: Option<usize>,
    pub next: usize,
    /// In bytes.
    pub read: usize,
    pub printed: usize,
}

impl Moment {
    fn values(&self) -> usize {
        self.stacks.iter().map(Vec::len).sum()
    }
}

/// The start of the run is always known, and is not among the moments.
#[derive(Default)]
pub struct History {
    moments: Vec<Moment>,
}

impl History {
    /// Keeps a copy, if the steps since the last one have paid for it.
    pub fn offer(&mut self, now: &Moment) {
        let since = now.steps - self.moments.last().map_or(0, |last| last.steps);
        if since < INTERVAL.max(now.values() as u64) || now.values() > MOST_VALUES {
            return;
        }
        while self.moments.len() >= MOST_MOMENTS || self.values() + now.values() > MOST_VALUES {
            let mut is_kept = true;
            self.moments.retain(|_| {
                is_kept = !is_kept;
                is_kept
            });
        }
        self.moments.push(now.clone());
    }

    /// Forgets what came after so many steps, and gives the latest moment that is left.
    pub fn rewind(&mut self, steps: u64) -> Moment {
        self.moments.truncate(self.moments.partition_point(|moment| moment.steps <= steps));
        self.moments.last().cloned().unwrap_or_default()
    }

    fn values(&self) -> usize {
        self.moments.iter().map(Moment::values).sum()
    }
}
