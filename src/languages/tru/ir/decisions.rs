//! What was decided about each loop, where the finished IR cannot tell. Only remarks read this.

use std::collections::BTreeMap;

use crate::languages::tru::obstacle::Miss;
use crate::source::Position;

/// By the position of a loop's opening bracket. A loop that is lifted again gets a new entry.
pub type Decisions = BTreeMap<Position, Decision>;

#[derive(Clone, Copy, Debug)]
pub enum Decision {
    Formula,
    /// A formula skips the rounds that take one path, though the whole has none.
    Split(Miss),
    /// Formulas skip all but the last of its rounds, which take two paths by turns.
    Periods,
    /// It only steps an index, on the excursion that began at this position.
    Walk(Position),
    /// It began an excursion, whose cells had to be copied at this position.
    Copied(Position),
    /// It is a walk whose length has no formula.
    Uncounted(Miss),
    Loop(Miss),
}
