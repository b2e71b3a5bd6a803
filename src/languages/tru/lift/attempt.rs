//! Tries a way of lifting a loop, without committing to it.
//!
//! What a round does to the window shows only once it is lifted, so a loop may be lifted several times:
//!
//! 1. A walk that carries a counter is lifted on its riders alone, to find its length. That attempt
//!    is never kept: if it has a closed form, no loop is left (`walks.rs`).
//! 2. Any other loop is taken to keep its depths and, if its reach is bounded, to be pinned.
//! 3. If the round shows otherwise, the attempt is thrown away and leaves a hint (`loops.rs`): that
//!    the loop cannot be pinned, that a stack moves, or how many slots serve a stack best.
//!
//! Hints only accumulate, and last while the loops around are lifted again. So the attempts end, and
//! nesting does not multiply them.

use super::{Lifter, Path};
use crate::languages::tru::ir::Cell;
use crate::languages::tru::syntax::instruction::Side;

/// What the loops around an instruction mean for it.
#[derive(Clone, Copy, Default)]
pub struct Scope {
    pub is_in_loop: bool,
    /// One of them keeps all that it can reach in slots.
    pub is_pinned: bool,
}

/// What lifting has added up since the region's start.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    /// The places where a run may take long or stop. No guard is moved back across one.
    pub detours: usize,
    pub exit_stores: usize,
    pub tally: Tally,
}

/// What decides between a tape and excursions.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    /// The counted walks within loops, and the excursions there that ended in a copy of unknown length.
    pub walks: usize,
    pub copies: usize,
    /// The tape needs a rider from a stack that a correct program may have emptied.
    pub lacks_riders: bool,
}

/// A use of a stack's array, which tells how many slots the loop around it should have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// Slots were loaded, from this cell up.
    Loaded(Cell),
    /// A pick or poke may reach any cell up to this one.
    Indexed(Cell),
    /// The stack lent its cells for an excursion.
    Lent(Side),
}

/// Some code that has been lifted on a path of its own. Dropping it leaves no trace in the lifter.
#[must_use]
pub struct Attempt<T> {
    pub path: Path,
    pub result: T,
    counts: Counts,
    accesses: Vec<Access>,
}

impl Lifter<'_> {
    /// `work` starts from the state in hand, and sees only its own accesses.
    pub fn attempt<T>(&mut self, scope: Scope, work: impl FnOnce(&mut Self) -> T) -> Attempt<T> {
        use std::mem::{replace, take};
        let (mut path, counts, at) = (self.path.fork(), self.counts, self.at);
        let (outer, accesses) = (replace(&mut self.scope, scope), take(&mut self.accesses));
        let result = self.along(&mut path, work);
        (self.scope, self.at) = (outer, at);
        Attempt {
            path,
            result,
            counts: replace(&mut self.counts, counts),
            accesses: replace(&mut self.accesses, accesses),
        }
    }

    /// Takes on what an attempt has counted. The caller places its block.
    pub fn keep<T>(&mut self, attempt: Attempt<T>) -> (Path, T) {
        self.counts = attempt.counts;
        self.accesses.extend(attempt.accesses);
        (attempt.path, attempt.result)
    }
}
