//! Loop versioning.
//!
//! A loop with exact arithmetic gets a fast version on words, which each of its rounds tries first.
//! When a guard of that fails, it jumps to the same point of the exact version, which finishes the
//! round. The version of a nest holds all of its loops, and its exact version has a fast one of each
//! innermost loop. So one big value costs a round its speed, and never the loops within it.
//!
//! Where memory is watched, the outermost loop with a version may get a second, which trusts every cell
//! not to be large. That one runs for as long as none is.

mod copy;
mod fixed_cells;
mod invariants;
mod reloads;
mod residues;

use rustc_hash::FxHashMap;

use super::ranges::{self, Facts, Memory};
use super::{dead_code, watch};
use crate::languages::tru::ir::{
    Block, Exit, Expr, If, Kind, Label, Live, Liveness, Mode, Region, Role, Statement,
};

/// A guess at how many rounds a loop runs.
const ROUNDS: i64 = 8;

/// What a version takes for granted.
struct Premises {
    memory: Memory,
    facts: FxHashMap<Label, Facts>,
    trusts: bool,
}

/// Fills in the versions that the labels were placed for. `tidy` simplifies one. Returns about how many
/// tests are spared by watching memory, which has the bounds `trusted` while no cell is large.
pub fn add_versions(
    region: &mut Region,
    memory: Memory,
    trusted: Option<Memory>,
    tidy: &dyn Fn(&mut Region),
) -> i64 {
    let live = Liveness::of(region).at_labels;
    let mut premises =
        |memory, trusts| Premises { memory, facts: ranges::inspect(region, memory, &live).at_labels, trusts };
    let (wary, trusting) = (premises(memory, false), trusted.map(|memory| premises(memory, true)));
    let (mut body, mut spared) = (std::mem::take(&mut region.body), 0_i64);
    for_each_versioned(&mut body, true, &mut |statement, labels, is_outermost| {
        let mut make = |premises| version(region, &live, statement, labels, premises, tidy);
        let plain = make(&wary)?;
        let Some(trusting) = trusting.as_ref().filter(|_| is_outermost) else { return Some(plain) };
        let second = make(trusting).filter(|second| tests(second) < tests(&plain));
        let mut unwatched = plain.clone();
        watch::retain(&mut unwatched, &|_| false);
        spared = spared.saturating_add(tests(&unwatched) - tests(second.as_ref().unwrap_or(&plain)));
        let Some(second) = second else { return Some(plain) };
        let condition = region.values.fresh();
        let branch = If { condition, arms: [unwatched, Block::new()], merges: Vec::new(), role: Role::Plain };
        let choice = [Kind::Let(condition, Expr::HasLargeCell, Mode::Word), Kind::If(Box::new(branch))];
        Some(choice.into_iter().map(|kind| Statement { kind, at: statement.at }).chain(second).collect())
    });
    region.body = body;
    spared
}

fn version(
    region: &mut Region,
    live: &Live,
    original: &Statement,
    [head, end]: [Label; 2],
    premises: &Premises,
    tidy: &dyn Fn(&mut Region),
) -> Option<Block> {
    // No facts come from a loop that never runs.
    let facts = premises.facts.get(&head)?;
    // The passes work on a region's body, so the version stands in for that.
    region.body = copy::of_loop(region, live, original, [head, end], premises.trusts)?;
    fixed_cells::run(region);
    tidy(region);
    residues::run(region);
    let proved = region.add_exit(Exit::Jump { label: head, arguments: Vec::new() });
    reloads::run(&mut region.body, &mut region.values, proved);
    invariants::run(&mut region.body, &mut region.values, proved, region.effort);
    // Guards on values that nothing uses would outlive them.
    dead_code::run(region);
    ranges::speculate(region, premises.memory, facts, proved);
    invariants::finish(&mut region.body, proved);
    tidy(region);
    Some(std::mem::take(&mut region.body))
}

/// About how many tests of a value a block makes.
fn tests(block: &Block) -> i64 {
    let of_one = |Statement { kind, .. }: &Statement| match kind {
        Kind::Guard(_) | Kind::Watch(_) | Kind::Let(_, _, Mode::Saturating) => 1,
        Kind::Loop(repeat) => tests(&repeat.body).saturating_mul(ROUNDS),
        _ => kind.blocks().iter().map(tests).fold(0, i64::saturating_add),
    };
    block.iter().map(of_one).fold(0, i64::saturating_add)
}

/// Gives each loop that awaits a fast version what `make` makes of it, given the labels at its head and
/// after it, and whether no loop around it has one.
fn for_each_versioned(
    block: &mut Block,
    is_outermost: bool,
    make: &mut impl FnMut(&Statement, [Label; 2], bool) -> Option<Block>,
) {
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
            let version = make(statement, [head, end], is_outermost);
            let body = &mut statement.kind.blocks_mut()[0];
            body.splice(..1, version.map(|fast| Statement { kind: Kind::Fast(fast), at: statement.at }));
        }
        let has_version = matches!(&statement.kind, Kind::Loop(repeat) if repeat.has_version());
        for inner in statement.kind.blocks_mut() {
            for_each_versioned(inner, is_outermost && !has_version, make);
        }
    }
}
