//! The ways back from the garbage collector.
//!
//! Exact arithmetic that finds no room hands its live values to the collector, and starts again
//! from a label since which nothing has had an effect.

use rustc_hash::FxHashMap;

use crate::languages::tru::ir::{Exit, Expr, Kind, Label, Mode, Region, liveness, walk_mut};
use crate::languages::tru::passes::labels::{self, may_allocate};
use crate::languages::tru::passes::ranges::{Facts, Interval};

pub fn add(region: &mut Region, live: &liveness::Live, facts: &FxHashMap<Label, Facts>) {
    let small_max = i128::from(region.values.word.small_max());
    let small = Interval::new(-small_max, small_max);
    let mut body = std::mem::take(&mut region.body);
    let mut exits = FxHashMap::default();
    labels::for_each(&mut body, &mut |kind, label| {
        let Some((otherwise, retry)) = kind.exit().filter(|_| may_allocate(kind)).zip(label) else { return };
        let is_small = |value| {
            facts.get(&retry).is_some_and(|facts| {
                facts.iter().any(|&(known, bounds)| known == value && small.contains(bounds))
            })
        };
        kind.set_exit(*exits.entry((retry, otherwise)).or_insert_with(|| {
            let roots = live[&retry].iter().copied().filter(|&value| !is_small(value)).collect();
            region.add_exit(Exit::Collect { retry, roots, otherwise })
        }));
    });
    region.body = body;
}

/// Makes every operation that is still undecided an exact one.
pub fn decide_the_rest(region: &mut Region) {
    walk_mut(&mut region.body, &mut |kind| {
        if let Kind::Let(_, Expr::Binary(op, ..), mode) = kind
            && let Mode::Open(exit) = *mode
        {
            *mode = Mode::Exact(op.is_arithmetic().then_some(exit));
        }
    });
}
