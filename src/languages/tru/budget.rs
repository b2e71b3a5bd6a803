//! Decides what is worth the C compiler's time. Any choice is sound, as the table runs the rest.

use std::ops::Range;

use super::analysis::{Analysis, Run};
use super::instruction::Code;

/// Code outside all loops is not worth compiling in a program of more than this weight.
const LARGE_PROGRAM: usize = 12_000;
/// Runs this light come from deep nests of large loops, and only so many are compiled.
const LIGHT_RUN: usize = 200;
const MOST_LIGHT_RUNS: usize = 256;
/// The weight of the loops that are compiled again on their own, with a share for each function.
const LOOP_BUDGET: usize = 20_000;
const FUNCTION_WEIGHT: usize = 100;

/// For each run, whether it is worth compiling even if it has no loop of its own.
pub fn warmth(runs: &[Run]) -> impl Iterator<Item = bool> {
    let is_small = runs.iter().map(|run| run.weight).sum::<usize>() <= LARGE_PROGRAM;
    let mut light_runs = 0;
    runs.iter().map(move |run| {
        light_runs += usize::from(run.weight < LIGHT_RUN);
        is_small || run.in_loop && (run.weight >= LIGHT_RUN || light_runs <= MOST_LIGHT_RUNS)
    })
}

/// The bodies of the loops that can have regions of their own, innermost first, and whether that is all.
pub fn affordable_loops(code: &Code, analysis: &Analysis, runs: &[Run]) -> (Vec<Range<usize>>, bool) {
    let mut bodies = Vec::new();
    for Run { span, .. } in runs {
        let whole =
            |open: usize| Some(open + 1..code.op(open).opens().filter(|close| span.contains(close))? + 1);
        let reached = |&open: &usize| code.repeats(open) && analysis.depths(open + 1).is_reachable();
        bodies.extend(span.clone().filter(reached).filter_map(whole));
    }
    bodies.sort_by_key(|body| analysis.summary(body.start - 1).height);
    let count = bodies.len();
    let mut budget = LOOP_BUDGET;
    bodies.retain(|body| {
        let left = budget.checked_sub(analysis.summary(body.start - 1).weight + FUNCTION_WEIGHT);
        budget = left.unwrap_or(budget);
        left.is_some()
    });
    let is_all = bodies.len() == count && !runs.iter().any(|run| run.in_loop);
    (bodies, is_all)
}
