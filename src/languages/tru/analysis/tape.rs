//! Finds the stretches of a program that use the two stacks as one tape.
//!
//! Where no loop or branch changes the total depth, the stacks can lie end to end in one array, and
//! a move only steps an index. Values past the tape's fixed length ride along in locals. Laying out
//! the tape takes time in proportion to the stacks, so a stretch starts only outside all loops.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use super::Analysis;
use super::effect::{Effect, TOTAL};
use crate::languages::tru::instruction::{Code, Op};

const MOST_STRETCHES: usize = 16;
/// How far the total depth may stray within a stretch.
const MOST_SWING: i32 = 64;
const MOST_RIDERS: usize = 8;

#[derive(Default)]
pub struct Tape {
    stretches: Vec<Stretch>,
}

struct Stretch {
    start: usize,
    /// For each instruction, how many values the stacks hold beyond the tape's length.
    excess: Vec<i32>,
}

impl Tape {
    pub fn find(code: &Code, analysis: &Analysis) -> Self {
        let mut stretches = Vec::new();
        let mut index = 0;
        while index < code.len() && stretches.len() < MOST_STRETCHES {
            let Some(close) = code.op(index).opens() else {
                index += 1;
                continue;
            };
            let body = analysis.summary(index);
            let worthwhile = body.repeats_walk || body.has_walk && code.repeats(index);
            if let Some(stretch) = worthwhile.then(|| Stretch::from(code, analysis, index)).flatten() {
                index += stretch.excess.len();
                stretches.push(stretch);
            } else if worthwhile && body.changes_total && !code.repeats(index) {
                index += 1;
            } else {
                index = close + 1;
            }
        }
        Self { stretches }
    }

    pub fn is_used(&self) -> bool {
        !self.stretches.is_empty()
    }

    /// Before an instruction on the tape: how many values ride, or if negative, how wide a gap is.
    pub fn excess(&self, index: usize) -> Option<i32> {
        self.stretches
            .iter()
            .find_map(|stretch| stretch.excess.get(index.checked_sub(stretch.start)?).copied())
    }

    /// Whether a stretch starts or stops just before one of `indices`.
    pub fn has_edge_in(&self, indices: Range<usize>) -> bool {
        let edges = |stretch: &Stretch| [stretch.start, stretch.start + stretch.excess.len()];
        self.stretches.iter().flat_map(edges).any(|edge| indices.contains(&edge))
    }
}

/// The fewest riders on each stack with which the loop at `open` leaves the tape untouched.
pub fn riders_of_walk(code: &Code, analysis: &Analysis, open: usize) -> Option<[usize; 2]> {
    let body = open + 1..code.op(open).opens()? + 1;
    let summary = analysis.summary(open);
    if summary.height > 0 || !summary.shifts_values() || body.len() > 1000 {
        return None;
    }
    // Runs the body on labelled cells. A computed value has no label.
    let label = |side: usize| (0..2 * body.len() + MOST_RIDERS).map(|cell| Some((side, cell))).collect();
    let before: [Vec<_>; 2] = [0, 1].map(label);
    let mut after = before.clone();
    for index in body {
        let (op, side) = (code.op(index), analysis.selected(index).unwrap_or_default());
        let (pops, pushes) = op.arity();
        let popped = after[side].split_off(after[side].len() - usize::from(pops));
        match op {
            Op::Move => after[1 - side].extend(popped),
            Op::Dup => after[side].extend([popped[0]; 2]),
            Op::Swap => after[side].extend([popped[1], popped[0]]),
            _ => after[side].extend((0..pushes).map(|_| None)),
        }
    }
    let tape = |[left, right]: &[Vec<_>; 2], riders: [usize; 2]| -> Vec<Option<(usize, usize)>> {
        let (left, right) = (&left[..left.len() - riders[0]], &right[..right.len() - riders[1]]);
        left.iter().chain(right.iter().rev()).copied().collect()
    };
    let mut choices = (0..=MOST_RIDERS).flat_map(|all| (0..=all).map(move |right| [all - right, right]));
    choices.find(|&riders| tape(&before, riders) == tape(&after, riders))
}

impl Stretch {
    /// The longest stretch from the brackets at `start` that ends with brackets.
    fn from(code: &Code, analysis: &Analysis, start: usize) -> Option<Self> {
        let mut excess = Vec::new();
        let (mut now, mut length) = (0, 0);
        let mut enclosing = Vec::new();
        let mut votes = BTreeMap::<i32, usize>::new();
        for index in start..code.len() {
            let op = code.op(index);
            excess.push(now);
            now += Effect::of(op, None)[TOTAL].most_change;
            if now.abs() > MOST_SWING || op.opens().is_some() && analysis.summary(index).changes_total {
                break;
            }
            if op.opens().is_some() {
                enclosing.push(now);
                if code.repeats(index) && analysis.summary(index).shifts_values() {
                    // The tape's length is the one that suits the most walks.
                    let riders = riders_of_walk(code, analysis, index);
                    let count = riders.map_or(0, |[left, right]| left + right) as i32;
                    *votes.entry(now - count).or_default() += usize::from(riders.is_some());
                }
            } else if op.closes().is_some() {
                let Some(level) = enclosing.pop() else { break };
                now = level;
                if enclosing.is_empty() {
                    length = excess.len();
                }
            }
        }
        excess.truncate(length);
        let (level, _) = votes.into_iter().max_by_key(|&(level, count)| (count, Reverse(level)))?;
        excess.iter_mut().for_each(|excess| *excess -= level);
        (length > 0).then_some(Self { start, excess })
    }
}
