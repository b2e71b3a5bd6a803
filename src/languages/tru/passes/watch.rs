//! Watches what goes into memory, so that a fast version can trust what it loads.
//!
//! One number from input is enough to leave memory without bounds, and then every sum of cells needs a
//! guard on each. So the program keeps a flag, which it sets for good before it first stores a large
//! value. While that is clear every cell is within [`Limits::cell`], and a value that was made from
//! cells often needs no watching itself. The bytecode keeps no such flag, so all must be compiled.

use rustc_hash::FxHashMap;

use super::labels::is_exact;
use super::ranges::{self, Limits, Memory};
use crate::languages::tru::ir::{Array, Block, Exit, Expr, Kind, Reason, Region, Statement, Value, contains};
use crate::options::WordBits;

/// The bounds on memory while the flag is clear, if they say more than these.
pub fn trusted(memory: Memory, word: WordBits) -> Option<Memory> {
    let limit = Limits::of(word).cell()?;
    let narrowed = [memory[0].intersection(limit)?, memory[1].intersection(limit)?];
    (narrowed != memory).then_some(narrowed)
}

/// Whether some loop both loads and has exact arithmetic.
pub fn may_pay(region: &Region) -> bool {
    let loads = |kind: &Kind| matches!(kind, Kind::Let(_, Expr::Load(_), _));
    contains(
        &region.body,
        &|kind| matches!(kind, Kind::Loop(repeat) if contains(&repeat.body, &loads) && contains(&repeat.body, &is_exact)),
    )
}

/// Puts a watch before each store that might be the first of a large value.
pub fn run(region: &mut Region, memory: Memory, trusted: Memory) {
    let is_open = |array| match array {
        Array::Stack(side) => memory[usize::from(side)] != trusted[usize::from(side)],
        Array::Tape => true,
    };
    let mut body = std::mem::take(&mut region.body);
    insert(&mut body, region, &is_open);
    region.body = body;
    let doubtful = ranges::inspect(region, trusted, &FxHashMap::default()).may_be_large;
    retain(&mut region.body, &|value| doubtful.contains(&value));
}

/// Keeps the watches on the values that pass `test`.
pub fn retain(block: &mut Block, test: &impl Fn(Value) -> bool) {
    block.retain_mut(|Statement { kind, .. }| {
        kind.blocks_mut().iter_mut().for_each(|inner| retain(inner, test));
        !matches!(*kind, Kind::Watch(value) if !test(value))
    });
}

fn insert(block: &mut Block, region: &Region, is_open: &impl Fn(Array) -> bool) {
    for Statement { mut kind, at } in std::mem::take(block) {
        kind.blocks_mut().iter_mut().for_each(|inner| insert(inner, region, is_open));
        let watched = stored(&kind, region).into_iter().filter(|&(array, _)| is_open(array));
        block.extend(watched.map(|(_, value)| Statement { kind: Kind::Watch(value), at }));
        block.push(Statement { kind, at });
    }
}

/// What a statement may store for a region to load. None runs after an exit that was not planned.
fn stored(kind: &Kind, region: &Region) -> Vec<(Array, Value)> {
    match (kind, kind.exit().map(|exit| &region.exits[exit.index()])) {
        (Kind::Store(cell, value), _) => vec![(cell.array, *value)],
        (Kind::Fill(cell, values), _) => {
            let size = |value: &Value| region.values.as_small(*value).map_or(u64::MAX, i64::unsigned_abs);
            values.iter().copied().max_by_key(size).map(|largest| (cell.array, largest)).into_iter().collect()
        }
        (_, Some(Exit::Bytecode(snapshot))) if snapshot.reason == Reason::Planned => {
            let displaced = snapshot.displaced.iter().flat_map(|displaced| {
                displaced.above.iter().map(|&value| (Array::stack(1 - displaced.from), value))
            });
            snapshot.stores.iter().map(|&(cell, value)| (cell.array, value)).chain(displaced).collect()
        }
        _ => Vec::new(),
    }
}
