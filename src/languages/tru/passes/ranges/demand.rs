//! Finds the values that every round of a loop needs to be small, so that one guard before the loop
//! can serve all rounds. A value that only some rounds use is left alone: it may well be big.

use rustc_hash::FxHashSet;

use crate::languages::tru::ir::{Binary, Block, Expr, Guard, Kind, Loop, Mode, Origin, Value, Values, walk};
use crate::languages::tru::passes::labels::repeats;

/// The values to check before the loop, in a fixed order.
pub fn before(repeat: &Loop, values: &Values) -> Vec<Value> {
    let mut inner: FxHashSet<Value> = repeat.carried.iter().map(|carried| carried.parameter).collect();
    walk(&repeat.body, &mut |kind| kind.for_each_result(|value| _ = inner.insert(value)));
    let rank = |value: Value| match values.origin(value) {
        Origin::Small(_) => 0,
        Origin::Computed if !inner.contains(&value) => 1,
        Origin::Computed if repeat.carried.iter().any(|carried| carried.parameter == value) => 2,
        _ => 3,
    };
    let mut needed = in_block(&repeat.body, values, &rank);
    // A value that only passes from one variable to another is needed a round later.
    loop {
        let count = needed.len();
        for carried in &repeat.carried {
            if needed.contains(&carried.parameter) {
                needed.insert(carried.next);
            }
        }
        if needed.len() == count {
            break;
        }
    }
    let firsts = repeat
        .carried
        .iter()
        .filter(|carried| needed.contains(&carried.parameter))
        .map(|carried| carried.first);
    let mut outer: Vec<Value> =
        needed.iter().copied().filter(|value| !inner.contains(value)).chain(firsts).collect();
    outer.sort();
    outer
}

/// The values from before the loop that every round adds or multiplies to get an index.
pub fn parts_of_indices(repeat: &Loop, values: &Values) -> Vec<Value> {
    let mut parts = FxHashSet::default();
    for statement in repeat.body.iter().rev() {
        match statement.kind {
            Kind::Guard(Guard { check, when: Value::ONE, .. }) if values.as_small(check.high).is_none() => {
                _ = parts.insert(check.low)
            }
            Kind::Let(value, Expr::Binary(Binary::Add | Binary::Mul, a, b), _) if parts.remove(&value) => {
                parts.extend([a, b])
            }
            ref kind => kind.for_each_result(|value| _ = parts.remove(&value)),
        }
    }
    let first = |value| {
        repeat
            .carried
            .iter()
            .find(|carried| carried.parameter == value)
            .map_or(value, |carried| carried.first)
    };
    let mut outer = Vec::from_iter(
        parts.into_iter().map(first).filter(|&value| values.origin(value) == Origin::Computed),
    );
    outer.sort();
    outer
}

fn in_block(block: &Block, values: &Values, rank: &impl Fn(Value) -> u8) -> FxHashSet<Value> {
    let mut needed = FxHashSet::default();
    for statement in block {
        match &statement.kind {
            Kind::Let(_, Expr::Binary(op, a, b), Mode::Open(_)) if op.is_arithmetic() => {
                needed.extend([a, b])
            }
            // One small side is enough to compare, and the steadier one is cheaper to check.
            Kind::Let(_, Expr::Binary(_, a, b), Mode::Open(_)) => {
                needed.extend([b, a].into_iter().min_by_key(|&&side| rank(side)))
            }
            Kind::Let(_, Expr::Congruent(a, b, modulus), _) => needed.extend([a, b, modulus]),
            Kind::Loop(inner) => needed.extend(before(inner, values)),
            Kind::If(branch) => {
                let [first, second] = branch.arms.each_ref().map(|arm| in_block(arm, values, rank));
                // A loop that is skipped would not need them, but its own version is there for that case.
                if branch.is_shortcut() || repeats(&branch.arms[0]) {
                    needed.extend(&first);
                }
                needed.extend(first.intersection(&second));
            }
            _ => {}
        }
    }
    needed
}
