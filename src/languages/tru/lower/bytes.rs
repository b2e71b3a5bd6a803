//! Keeps a stack's array in bytes, where range analysis shows that nothing larger is stored there.
//!
//! The bytecode works on words, so it must not run between regions: one region has to hold the whole
//! program, and call only others. A side exit, after which no region runs, first widens the array in place.

use crate::languages::tru::ir::{Array, Kind, Origin, Region, contains};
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
        // A few variables at fixed places would gain nothing.
        let stores_anywhere = |region: &Region, kind: &Kind| {
            matches!(kind, Kind::Store(cell, _)
                if cell.array == Array::stack(side) && region.values.origin(cell.index.base) == Origin::Computed)
        };
        BYTE.contains(memory[side]) && has(&stores_anywhere)
    });
    if has(&|_, kind| matches!(kind, Kind::Transfer(_))) {
        narrow = [narrow != [false; 2] && memory.iter().all(|&bounds| BYTE.contains(bounds)); 2];
    }
    regions.iter_mut().for_each(|region| region.byte_stacks = narrow);
}
