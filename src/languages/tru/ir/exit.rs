//! Checks, and the ways out of a region.

use super::{Cell, Index, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    /// The index is not negative.
    Reaches(Index),
    /// The index is at most the value.
    Within(Index, Value),
    /// The value is within a small `limit` of zero. Each flag says whether that end needs a test.
    Small { value: Value, limit: i64, below: bool, above: bool },
}

impl Check {
    pub fn implies(self, other: Self) -> bool {
        match (self, other) {
            (Self::Reaches(a), Self::Reaches(b)) => a.base == b.base && a.offset <= b.offset,
            (Self::Within(a, end), Self::Within(b, same)) => {
                end == same && a.base == b.base && a.offset >= b.offset
            }
            _ => self == other,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExitId(pub(super) u32);

impl ExitId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Which instruction comes next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resume {
    At(usize),
    /// Just after a bracket has popped its condition: the first if that is not zero.
    Branch(Value, [usize; 2]),
}

/// How to hand the machine over to the table.
#[derive(Clone, Debug)]
pub struct Exit {
    pub resume: Resume,
    /// It is where the region's code ends, and not a way to give up part of the way through.
    pub is_planned: bool,
    pub stores: Vec<(Cell, Value)>,
    /// Of each stack's own array.
    pub depths: [Index; 2],
    /// The cells on each side of the tape's gap: the last of stack 0, and the one before stack 1.
    pub tape: Option<[Index; 2]>,
    pub selected: Value,
}

impl Exit {
    pub fn for_each_operand(&self, mut visit: impl FnMut(Value)) {
        self.stores.iter().flat_map(|(cell, value)| [cell.index.base, *value]).for_each(&mut visit);
        self.depths.iter().chain(self.tape.iter().flatten()).for_each(|index| visit(index.base));
        visit(self.selected);
        if let Resume::Branch(condition, _) = self.resume {
            visit(condition);
        }
    }
}
