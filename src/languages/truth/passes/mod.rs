//! Simplifies a circuit, and chooses how to store it.

mod constants;
mod dead_cells;
mod packing;

use super::circuit::{Circuit, Layout};
use crate::options::{Level, Options};

pub fn optimise(circuit: &mut Circuit, options: &Options) -> Layout {
    if options.level > Level::Plain {
        constants::fold(circuit);
        dead_cells::remove(circuit);
    }
    match options.level {
        Level::Full => packing::pack(circuit, options.word.bits() as usize),
        _ => Layout::of(circuit.cells.iter().map(|_| 1)),
    }
}
