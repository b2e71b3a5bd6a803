//! Turns a loop that only steps counters into arithmetic.
//!
//! `while r >= d { r -= d }` becomes `r %= d`, guarded by `d > 0`. The loop stays as the other
//! branch, so a program that never ended still never ends. Inner loops go first, and an outer loop
//! sees their arithmetic. Values are still exact here, so skipping the rounds changes no result.

mod polynomial;
mod round;
mod solve;
mod write;

use rustc_hash::FxHashMap;

use crate::languages::tru::ir::{Binary, Block, If, Kind, Loop, Merge, Region, Statement, Value, Values};
use crate::source::Position;
use round::Round;
use write::Writer;

pub fn run(region: &mut Region) {
    region.hides_growth |= close_loops(&mut region.body, &mut region.values);
}

/// Returns whether the rounds that are skipped might have made big values.
fn close_loops(block: &mut Block, values: &mut Values) -> bool {
    let mut hides_growth = false;
    for Statement { mut kind, at } in std::mem::take(block) {
        for inner in kind.blocks_mut() {
            hides_growth |= close_loops(inner, values);
        }
        if let Kind::Loop(repeat) = &mut kind
            && let Some(Shortcut { mut test, condition, arithmetic, results, hides }) =
                shortcut(repeat, values, at)
        {
            hides_growth |= hides;
            let merge = |((outer, _), closed): (&mut (Value, Value), Value)| {
                let result = std::mem::replace(outer, values.fresh());
                Merge { result, from: [closed, *outer] }
            };
            let merges = repeat.results.iter_mut().zip(results).map(merge).collect();
            let arms = [arithmetic, vec![Statement { kind, at }]];
            kind = Kind::If(Box::new(If { condition, arms, merges, is_shortcut: true }));
            block.append(&mut test);
        }
        block.push(Statement { kind, at });
    }
    hides_growth
}

struct Shortcut {
    /// Computes `condition`, which says whether the arithmetic applies.
    test: Block,
    condition: Value,
    arithmetic: Block,
    results: Vec<Value>,
    hides: bool,
}

fn shortcut(repeat: &Loop, values: &mut Values, at: Position) -> Option<Shortcut> {
    let solution = solve::solve(repeat, Round::describe(repeat, values)?)?;
    let mut writer = Writer {
        values,
        derivations: &solution.derivations,
        exit: repeat.entry?,
        at,
        block: Block::new(),
        written: FxHashMap::default(),
        is_guarded: false,
    };
    let mut condition = Value::ONE;
    for requirement in &solution.requirements {
        match requirement.verdict() {
            Some(true) => {}
            Some(false) => return None,
            None => {
                let holds = writer.test(requirement)?;
                condition = if condition == Value::ONE {
                    holds
                } else {
                    writer.binary(Binary::And, condition, holds)
                };
            }
        }
    }
    let test = std::mem::take(&mut writer.block);
    writer.is_guarded = true;
    let results = solution.results.iter().map(|result| writer.number(result)).collect::<Option<_>>()?;
    Some(Shortcut { test, condition, arithmetic: writer.block, results, hides: solution.hides_growth })
}
