//! Loop versioning.
//!
//! A loop with exact arithmetic gets a fast version on words, which each of its rounds tries first.
//! When a guard of that fails, it jumps to the same point of the exact version, which finishes the
//! round. The version of a nest holds all of its loops, and its exact version has a fast one of each
//! innermost loop. So one big value costs a round its speed, and never the loops within it.

mod copy;
mod fixed_cells;
mod invariants;
mod residues;

use rustc_hash::FxHashMap;

use super::dead_code;
use super::ranges::{self, Facts, Memory};
use crate::languages::tru::ir::{Block, Exit, Kind, Label, Live, Region, Statement};

/// Fills in the versions that the labels were placed for. `tidy` simplifies one.
pub fn add_versions(
    region: &mut Region,
    memory: Memory,
    live: &Live,
    facts: &FxHashMap<Label, Facts>,
    tidy: &dyn Fn(&mut Region),
) {
    let mut body = std::mem::take(&mut region.body);
    for_each_versioned(&mut body, &mut |statement, [head, end]| {
        // No facts come from a loop that never runs.
        let facts = facts.get(&head)?;
        // The passes work on a region's body, so the version stands in for that.
        region.body = copy::of_loop(region, live, statement, [head, end])?;
        fixed_cells::run(region);
        tidy(region);
        residues::run(region);
        let proved = region.add_exit(Exit::Jump { label: head, arguments: Vec::new() });
        invariants::run(&mut region.body, &mut region.values, proved);
        // Guards on values that nothing uses would outlive them.
        dead_code::run(region);
        ranges::speculate(region, memory, facts, proved);
        invariants::finish(&mut region.body, proved);
        tidy(region);
        Some(std::mem::take(&mut region.body))
    });
    region.body = body;
}

/// Gives each loop that awaits a fast version what `make` makes of it, given the labels at its head and after it.
fn for_each_versioned(block: &mut Block, make: &mut impl FnMut(&Statement, [Label; 2]) -> Option<Block>) {
    let as_label = |statement: Option<&Statement>| match statement?.kind {
        Kind::Label(label) => Some(label),
        _ => None,
    };
    for place in 0..block.len() {
        let end = as_label(block.get(place + 1));
        let statement = &mut block[place];
        if let Kind::Loop(repeat) = &statement.kind
            && repeat.has_version()
            && let Some((head, end)) = as_label(repeat.body.get(1)).zip(end)
        {
            let version = make(statement, [head, end]);
            let body = &mut statement.kind.blocks_mut()[0];
            body.splice(..1, version.map(|fast| Statement { kind: Kind::Fast(fast), at: statement.at }));
        }
        for inner in statement.kind.blocks_mut() {
            for_each_versioned(inner, make);
        }
    }
}
