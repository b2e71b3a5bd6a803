//! Keeps a stack's array in bytes, where range analysis shows that nothing larger is stored there.
//!
//! The bytecode works on words, so it must not run between regions: one region has to hold the whole
//! program, and call only others. A side exit, after which no region runs, first widens the array in place.

use rustc_hash::FxHashSet;

use crate::languages::tru::ir::{Array, Expr, Kind, Region, contains, walk};
use crate::languages::tru::passes::ranges::{Interval, Memory};

/// What a byte holds.
pub const BYTE: Interval = Interval { least: 0, most: 255 };

/// `regions` are those that every platform compiles, of a program of `length` instructions.
pub fn narrow_stacks(regions: &mut [Region], length: usize, memory: Memory) {
    let has = |test: &dyn Fn(&Region, &Kind) -> bool| {
        regions.iter().any(|region| contains(&region.body, &|kind| test(region, kind)))
    };
    let calls_bytecode = |_: &Region, kind: &Kind| matches!(kind, Kind::Call(call) if regions.iter().all(|callee| callee.span != call.span));
    let is_whole = regions.first().is_some_and(|first| first.span == (0..length));
    if !is_whole || regions.iter().any(|region| region.layout.is_some()) || has(&calls_bytecode) {
        return;
    }
    let mut narrow = [0, 1].map(|side| {
        BYTE.contains(memory[side]) && regions.iter().any(|region| indexes(region, Array::stack(side)))
    });
    if has(&|_, kind| matches!(kind, Kind::Transfer(_))) {
        narrow = [narrow != [false; 2] && memory.iter().all(|&bounds| BYTE.contains(bounds)); 2];
    }
    regions.iter_mut().for_each(|region| region.byte_stacks = narrow);
}

/// Whether a region reaches into an array by an index. Bytes pay by sparing the cache, so a stack that
/// is only pushed and popped keeps its words, which are quicker to load just after a store.
fn indexes(region: &Region, array: Array) -> bool {
    let (mut positions, mut is_found) = (FxHashSet::default(), false);
    walk(&region.body, &mut |kind| match *kind {
        Kind::Let(value, Expr::Position(..), _) => _ = positions.insert(value),
        Kind::Let(_, Expr::Load(cell), _) | Kind::Store(cell, _) => {
            is_found |= cell.array == array && positions.contains(&cell.index.base)
        }
        _ => {}
    });
    is_found
}
