//! Remembers what cells hold, so that a value is not loaded twice, nor stored where it already is.

use crate::languages::tru::analysis::size::MOST_SLOTS;
use crate::languages::tru::ir::{Block, Cell, Kind, Value, stores, walk};

/// Keeps each lookup short. An older cell is loaded again.
const MOST_CELLS: usize = 2 * MOST_SLOTS;

#[derive(Default)]
pub struct KnownCells(Vec<(Cell, Value)>);

/// What was known before a block.
pub enum Saved {
    Count(usize),
    All(Vec<(Cell, Value)>),
}

impl KnownCells {
    pub fn get(&self, cell: Cell) -> Option<Value> {
        self.0.iter().rev().take(MOST_CELLS).find(|(known, _)| *known == cell).map(|&(_, value)| value)
    }

    pub fn load(&mut self, cell: Cell, value: Value) {
        self.0.push((cell, value));
    }

    pub fn store(&mut self, cell: Cell, value: Value) {
        self.0.drain(..self.0.len().saturating_sub(MOST_CELLS));
        self.forget(&Kind::Store(cell, value));
        self.0.push((cell, value));
    }

    /// Forgets what a statement may change. Cells with different bases may be the same one.
    pub fn forget(&mut self, kind: &Kind) {
        match kind {
            Kind::Store(cell, _) => self.0.retain(|(known, _)| {
                known.array != cell.array || known.index.base == cell.index.base && known.index != cell.index
            }),
            _ if kind.changes_memory() => self.0.clear(),
            _ => {}
        }
    }

    pub fn forget_all(&mut self, block: &Block) {
        walk(block, &mut |kind| self.forget(kind));
    }

    pub fn enter(&self, block: &Block) -> Saved {
        if stores(block) { Saved::All(self.0.clone()) } else { Saved::Count(self.0.len()) }
    }

    /// Goes back to what was known before a block.
    pub fn leave(&mut self, saved: Saved) {
        match saved {
            Saved::Count(count) => self.0.truncate(count),
            Saved::All(cells) => self.0 = cells,
        }
    }
}
