//! Plans a tape that grows and shrinks, for a loop that counts its walks but changes the stacks' total.
//!
//! Such a tape is a gap buffer whose free space moves lazily. It is resized just before a walk that
//! would otherwise have the wrong number of riders, and at the end of a body that has changed the total.
//! Only then does the free space come to the head, so no more cells move than the walks would have moved.

use super::effect::{Effect, TOTAL};
use super::{Analysis, Walk};
use crate::languages::tru::analysis::size::MOST_SLOTS;
use crate::languages::tru::syntax::instruction::{Code, Op};

/// What a pair of brackets is to the plan.
#[derive(Clone, Copy)]
struct Level {
    /// The excess once its condition is popped, which its body must restore.
    excess: i32,
    /// It is, or lies in, a loop without a counted walk, and that runs as often as the walks do.
    is_busy: bool,
    /// A loop right within it runs less often than the walks do.
    is_quiet: bool,
}

fn change(op: Op) -> i32 {
    Effect::of(op, None)[TOTAL].most_change
}

/// Before each instruction of the loop at `start` and after it, how many values the stacks should hold
/// beyond the tape's length. Gives nothing if the loop has no counted walk, or resizing would be its
/// main work: a push in each round of a plain loop is many times cheaper on a stack.
pub fn plan(code: &Code, analysis: &Analysis, start: usize) -> Option<Vec<i32>> {
    let end = code.op(start).opens()? + 1;
    let wanted = wanted_by_loops(code, analysis, start..end);
    let (mut now, mut all, mut levels) = (wanted[0]?, Vec::new(), Vec::<Level>::new());
    for (index, wanted) in (start..end).zip(wanted) {
        let op = code.op(index);
        if op.closes().is_some() {
            let level = levels.pop()?;
            let restored = level.excess - change(op);
            if level.is_busy && now != restored && code.op(index - 1) != Op::End {
                return None;
            }
            now = restored;
        }
        now = wanted.unwrap_or(now);
        all.push(now);
        now += change(op);
        if now.unsigned_abs() as usize > MOST_SLOTS / 4 || matches!(op, Op::Pick | Op::Poke) {
            return None;
        }
        if op.opens().is_some() {
            let (outer, repeats) = (levels.last().copied(), code.repeats(index));
            let is_plain_loop = repeats && wanted.is_none();
            let is_busy = outer.is_some_and(|outer| outer.is_busy || is_plain_loop && !outer.is_quiet);
            let is_quiet = wanted.is_none() || analysis.summary(index).repeats_walk;
            levels.push(Level { excess: now, is_busy, is_quiet });
        }
    }
    all.push(now);
    Some(all)
}

/// For the opening bracket of each loop with a counted walk in it, the excess that suits the first.
fn wanted_by_loops(code: &Code, analysis: &Analysis, span: std::ops::Range<usize>) -> Vec<Option<i32>> {
    let mut wanted = vec![None; span.len()];
    // For the next walk in the body in hand, and for the next after each pair of brackets around it.
    let (mut next, mut later) = (None, Vec::new());
    for index in span.clone().rev() {
        let op = code.op(index);
        if op.closes().is_some() {
            later.push(next.take());
        } else if op.opens().is_some() {
            let after = later.pop().flatten();
            if code.repeats(index) {
                let own = Walk::at(code, analysis, index).filter(Walk::has_riders);
                let inner = own.map(|walk| walk.all_riders()).or(next);
                wanted[index - span.start] = inner.map(|excess| excess - change(op));
                next = inner.or(after);
            } else {
                // A walk that always runs counts for more than one in a branch.
                next = after.or(next);
            }
        }
        next = next.map(|excess| excess - change(op));
    }
    wanted
}
