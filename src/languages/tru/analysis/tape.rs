//! Finds the stretches of a program that use the two stacks as one tape.
//!
//! Where no loop or branch changes the total depth, the stacks can lie end to end in one array, and
//! a move only steps an index. Values past the tape's fixed length ride along in locals. Laying out
//! the tape takes time in proportion to the stacks, so a stretch starts only outside all loops.
//! `growth.rs` plans the stretches in which the length does change.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::effect::{Effect, TOTAL};
use super::{Analysis, Summary, Walk, growth};
use crate::languages::tru::analysis::size::MOST_SLOTS;
use crate::languages::tru::ir::TapeLayout;
use crate::languages::tru::syntax::instruction::{Code, Op};

/// A nest of loops that works on this many values, from both stacks, has cells rather than variables.
/// It is given a tape even if it never walks.
const LEAST_ROAMING: i32 = 16;

#[derive(Default)]
pub struct Tape {
    /// In order.
    stretches: Vec<Stretch>,
    grows: bool,
}

struct Stretch {
    start: usize,
    /// Before each instruction and after the last, how many values the stacks hold beyond the tape's length.
    excess: Vec<i32>,
    /// Each walk with riders has just as many as the tape leaves, so none has to shift cells.
    suits_every_walk: bool,
}

/// How many of the loops that move the head are suited by one length of the tape. Those that gain
/// most come first: a walk that counts needs no loop, and one that leaves cells unchanged no stores.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Votes {
    walks_with_riders: usize,
    keeping_cells: usize,
    all: usize,
}

impl Tape {
    pub fn find(code: &Code, analysis: &Analysis) -> Self {
        Self::among(code, analysis, true, false)
    }

    /// The loops that need a tape that grows, and those that a fixed one suits if `with_fixed`.
    pub fn growing(code: &Code, analysis: &Analysis, with_fixed: bool) -> Self {
        Self::among(code, analysis, with_fixed, true)
    }

    fn among(code: &Code, analysis: &Analysis, with_fixed: bool, may_grow: bool) -> Self {
        let (mut stretches, mut grows) = (Vec::new(), false);
        let mut index = 0;
        while index < code.len() {
            let Some(close) = code.op(index).opens() else {
                index += 1;
                continue;
            };
            let body = analysis.summary(index);
            let [left, right, _] = body.effects.map(|effect| effect.may_reach);
            let roams = body.has_loop && left.min(right) > 0 && left + right >= LEAST_ROAMING;
            let worthwhile = body.repeats_walk || (body.has_walk || roams) && code.repeats(index);
            let needs_growth = may_grow && code.repeats(index) && body.changes_total;
            if let Some(excess) = needs_growth.then(|| growth::plan(code, analysis, index)).flatten() {
                stretches.push(Stretch { start: index, excess, suits_every_walk: true });
                (index, grows) = (close + 1, true);
            } else if let Some(stretch) =
                (worthwhile && with_fixed).then(|| Stretch::from(code, analysis, index)).flatten()
            {
                index = stretch.end();
                stretches.push(stretch);
            } else if worthwhile && body.changes_total && !code.repeats(index) {
                index += 1;
            } else {
                index = close + 1;
            }
        }
        Self { stretches, grows }
    }

    pub fn is_used(&self) -> bool {
        !self.stretches.is_empty()
    }

    pub fn grows(&self) -> bool {
        self.grows
    }

    pub fn suits_every_walk(&self) -> bool {
        self.stretches.iter().all(|stretch| stretch.suits_every_walk)
    }

    /// The most values that an instruction needs off the tape, those that ride anyway included.
    pub fn most_riders(&self, code: &Code) -> usize {
        let each =
            self.stretches.iter().flat_map(|stretch| (stretch.start..stretch.end()).zip(&stretch.excess));
        let needed =
            |(index, &excess): (usize, &i32)| excess.max(0) as usize + code.op(index).arity().0 as usize;
        each.map(needed).max().unwrap_or_default()
    }

    /// The indices at which a stretch starts or stops, in order.
    pub fn edges(&self) -> Vec<usize> {
        self.stretches.iter().flat_map(|stretch| [stretch.start, stretch.end()]).collect()
    }

    /// How the stacks lie before the instruction `index`, if the instruction `within` is on the tape.
    pub fn layout(&self, analysis: &Analysis, within: usize, index: usize) -> Option<TapeLayout> {
        let stretch =
            self.stretches.get(self.stretches.partition_point(|stretch| stretch.end() <= within))?;
        (stretch.start <= within).then(|| layout(analysis, index, stretch.excess[index - stretch.start]))
    }
}

/// Takes the riders from the stack that is sure to have them.
fn layout(analysis: &Analysis, index: usize, excess: i32) -> TapeLayout {
    let count = excess.max(0) as usize;
    let side = analysis.selected(index).unwrap_or_default();
    let least = |side| analysis.depths(index).least(side) as usize;
    let mut riders = [0; 2];
    riders[1 - side] = count.saturating_sub(least(side)).min(least(1 - side));
    riders[side] = count - riders[1 - side];
    TapeLayout { riders, gap: excess.min(0).unsigned_abs() as usize }
}

impl Stretch {
    fn end(&self) -> usize {
        self.start + self.excess.len() - 1
    }

    /// The longest stretch from the brackets at `start` that ends with brackets.
    fn from(code: &Code, analysis: &Analysis, start: usize) -> Option<Self> {
        let mut excess = vec![0];
        let (mut now, mut length) = (0, 0);
        let mut enclosing = Vec::new();
        let mut votes = BTreeMap::<i32, Votes>::new();
        for index in start..code.len() {
            let op = code.op(index);
            now += Effect::of(op, None)[TOTAL].most_change;
            let strays = now.unsigned_abs() as usize > MOST_SLOTS / 4;
            let is_unfit = |body: &Summary| body.changes_total || body.is_indexed;
            if strays
                || matches!(op, Op::Pick | Op::Poke)
                || op.opens().is_some() && is_unfit(analysis.summary(index))
            {
                break;
            }
            if op.opens().is_some() {
                enclosing.push(now);
                if code.repeats(index) && analysis.summary(index).shifts_values() {
                    let walk = Walk::at(code, analysis, index).map(|walk| walk.all_riders());
                    let riders = walk.or_else(|| Walk::riders_past_cells(code, analysis, index));
                    let votes = votes.entry(now - riders.unwrap_or_default()).or_default();
                    votes.walks_with_riders += usize::from(walk > Some(0));
                    votes.keeping_cells += usize::from(riders.is_some());
                    votes.all += 1;
                }
            } else if op.closes().is_some() {
                let Some(level) = enclosing.pop() else { break };
                now = level;
                if enclosing.is_empty() {
                    length = excess.len();
                }
            }
            excess.push(now);
        }
        excess.truncate(length + 1);
        let suits_every_walk = votes.values().filter(|votes| votes.walks_with_riders > 0).count() <= 1;
        // Without a walk, the length is the one that the first loop has once it has popped its condition.
        let (level, _) = votes
            .into_iter()
            .max_by_key(|&(level, count)| (count, Reverse(level)))
            .unwrap_or((*excess.get(1)?, Votes::default()));
        excess.iter_mut().for_each(|excess| *excess -= level);
        (length > 0).then_some(Self { start, excess, suits_every_walk })
    }
}
