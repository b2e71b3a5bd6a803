//! Cuts a program into runs of bounded size and nesting, each to become one C function.
//!
//! Brackets that fit stay whole within a run. A bracket of a pair too large for that ends its run.
//! The bound on nesting is what lets every later stage recurse over a run.

use std::ops::Range;

use super::effect::weight;
use super::{Analysis, Tape};
use crate::languages::tru::instruction::{Code, Op};

/// Of brackets that stay whole. A run ends at its first pause past half of this.
const MOST_WEIGHT: usize = 6000;
const MOST_HEIGHT: usize = 24;

pub struct Run {
    pub span: Range<usize>,
    pub weight: usize,
    /// It lies within a loop that was too large to keep whole.
    pub in_loop: bool,
}

pub fn partition(code: &Code, analysis: &Analysis, tape: &Tape) -> Vec<Run> {
    let mut runs = Vec::new();
    let mut loops = 0;
    let mut run = Run { span: 0..0, weight: 0, in_loop: false };
    let mut cut = |run: &mut Run, loops: usize| {
        let next = Run { span: run.span.end..run.span.end, weight: 0, in_loop: loops > 0 };
        runs.extend(Some(std::mem::replace(run, next)).filter(|run| !run.span.is_empty()));
    };
    while run.span.end < code.len() {
        let index = run.span.end;
        let op = code.op(index);
        let whole = op.opens().map(|close| (close, analysis.summary(index))).filter(|(close, body)| {
            body.weight <= MOST_WEIGHT && body.height < MOST_HEIGHT && !tape.has_edge_in(index + 1..close + 1)
        });
        let (last, more) = whole.map_or((index, weight(op)), |(close, body)| (close, body.weight));
        // A cut in the middle of a calculation would put a half-finished value in memory.
        let is_pause = index > 0 && (code.op(index - 1) == Op::Move || code.op(index - 1).closes().is_some());
        let most = if is_pause { MOST_WEIGHT / 2 } else { MOST_WEIGHT };
        if run.weight > most || loops == 0 && tape.has_edge_in(index..index + 1) {
            cut(&mut run, loops);
        }
        run.span.end = last + 1;
        run.weight += more;
        if op.is_bracket() && whole.is_none() {
            loops += usize::from(code.repeats(index));
            loops -= usize::from(op.closes().is_some_and(|open| code.repeats(open)));
            cut(&mut run, loops);
        }
    }
    cut(&mut run, loops);
    runs
}
