//! Packs neighbouring cells into one word, where they then switch in fewer operations.
//!
//! Registers, counters and automata repeat one pattern of references, so a few shifts fetch the
//! operands of a whole word. Tangled cells would need a shift each, and stay apart. The choice only
//! affects speed: [`Formula`] is right for any layout.

use crate::languages::truth::circuit::{Circuit, Layout, PORTS};
use crate::languages::truth::formula::Formula;

/// The operations of a cell on its own: its gate, and the move to its next value.
const COST_ALONE: usize = 2;

pub fn pack(circuit: &Circuit, word_bits: usize) -> Layout {
    let count = circuit.cells.len();
    let alone = |cell| cell..cell + 1;
    let words = (PORTS..count).step_by(word_bits).map(|first| first..count.min(first + word_bits));
    let dense = Layout::of((0..PORTS).map(alone).chain(words));
    Layout::of(dense.variables().flat_map(|cells| {
        let pays = Formula::of(circuit, &dense, cells.clone()).cost() < COST_ALONE * cells.len();
        let width = if pays { cells.len() } else { 1 };
        cells.step_by(width).map(move |first| first..first + width)
    }))
}
