//! Guards, and the ways out of compiled code.

use super::{Cell, Index, Value};
use crate::languages::tru::syntax::instruction::Side;
use crate::source::Position;

/// `low + offset <= high`. One of the two is a constant, or else `high` is a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Check {
    pub low: Value,
    pub offset: i64,
    pub high: Value,
}

impl Check {
    pub fn at_least(value: Value, least: i64) -> Self {
        Self { low: Value::ZERO, offset: least, high: value }
    }

    pub fn at_most(value: Value, most: i64) -> Self {
        Self { low: value, offset: -most, high: Value::ZERO }
    }

    pub fn ordered(low: Index, high: Index) -> Self {
        Self { low: low.base, offset: (low.offset - high.offset).into(), high: high.base }
    }
}

/// Takes the exit if the check fails, unless `when` is zero.
#[derive(Clone, Copy, Debug)]
pub struct Guard {
    pub check: Check,
    pub when: Value,
    pub exit: ExitId,
}

impl Guard {
    pub fn always(check: Check, exit: ExitId) -> Self {
        Self { check, when: Value::ONE, exit }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ExitId(pub(super) u32);

impl ExitId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A place in a region that an exit can jump to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(pub u32);

/// Where a statement goes when it cannot carry on. Nothing since that point has had an effect.
#[derive(Clone, Debug)]
pub enum Exit {
    Bytecode(Box<Snapshot>),
    /// From the fast version of a loop into the exact one, giving that one's live values.
    Jump {
        label: Label,
        arguments: Vec<(Value, Value)>,
    },
    /// Makes room in the heap and tries again. That may move the `roots`, which are all the values that are
    /// live at the label and may be handles.
    Collect {
        retry: Label,
        roots: Vec<Value>,
        otherwise: ExitId,
    },
}

/// Which instruction comes next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resume {
    At(usize),
    /// Just after a bracket has popped its condition: the first if that is not zero.
    Branch(Value, [usize; 2]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// The region's instructions are done, or a call's are about to start.
    Planned,
    /// The program is about to fail, to hang or to end, or a stack or the heap is nearly full. No region runs
    /// again. Where this region is left to the bytecode, a guard on a number still holds for whatever
    /// reaches another region, as the run would have stopped first. A guard on room tells nothing of numbers.
    Deoptimise,
    /// A counter has passed [its limit](crate::languages::tru::passes::ranges::Limits), as it may in a correct run.
    /// No region runs again. Other regions rely on it only if no other code can have run in this one's place:
    /// neither the bytecode, nor an ordinary region in that of a wide one.
    PastLimit,
    /// A character was read that the tape's cells cannot hold. Only regions without a tape go on.
    WideInput,
}

/// The machine's state at an instruction, in terms of a region's values.
#[derive(Clone, Debug)]
pub struct Snapshot {
    pub resume: Resume,
    pub reason: Reason,
    pub selected: Value,
    /// Of each stack's own array.
    pub depths: [Index; 2],
    /// The cells on each side of the tape's gap: the last of stack 0, and the one before stack 1.
    pub tape: Option<[Index; 2]>,
    /// What must be pushed on top of those depths, before the stores.
    pub displaced: Option<Displaced>,
    pub stores: Vec<(Cell, Value)>,
    /// The highest cell of each stack's array that the region may still use, for the collector.
    pub extents: [Index; 2],
}

/// Values that a walk has moved to the other stack, and that still lie in their old cells.
#[derive(Clone, Debug)]
pub struct Displaced {
    pub from: Side,
    /// The highest of those cells, and the lowest.
    pub cells: [Index; 2],
    /// The values above them, from the bottom up.
    pub above: Vec<Value>,
    /// The walk to blame if the other stack cannot hold them.
    pub at: Position,
}

impl Snapshot {
    pub fn indices_mut(&mut self) -> impl Iterator<Item = &mut Index> {
        let cells = self.stores.iter_mut().map(|(cell, _)| &mut cell.index);
        let displaced = self.displaced.iter_mut().flat_map(|displaced| &mut displaced.cells);
        let tops = self.depths.iter_mut().chain(&mut self.extents).chain(self.tape.iter_mut().flatten());
        tops.chain(displaced).chain(cells)
    }

    /// Those that are not indices.
    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        let condition = match &mut self.resume {
            Resume::Branch(condition, _) => Some(condition),
            Resume::At(_) => None,
        };
        let above = self.displaced.iter_mut().flat_map(|displaced| &mut displaced.above);
        self.stores
            .iter_mut()
            .map(|(_, value)| value)
            .chain(above)
            .chain(condition)
            .chain([&mut self.selected])
    }
}

impl Exit {
    pub fn add_to(self, exits: &mut Vec<Self>) -> ExitId {
        exits.push(self);
        ExitId(exits.len() as u32 - 1)
    }

    pub fn for_each_operand(&self, mut visit: impl FnMut(Value)) {
        match self {
            Self::Bytecode(snapshot) => {
                let Snapshot { stores, depths, extents, tape, .. } = &**snapshot;
                stores.iter().flat_map(|(cell, value)| [cell.index.base, *value]).for_each(&mut visit);
                depths.iter().chain(extents).chain(tape.iter().flatten()).for_each(|index| visit(index.base));
                if let Some(Displaced { cells, above, .. }) = &snapshot.displaced {
                    cells.iter().map(|index| index.base).chain(above.iter().copied()).for_each(&mut visit);
                }
                if let Resume::Branch(condition, _) = snapshot.resume {
                    visit(condition);
                }
                visit(snapshot.selected);
            }
            Self::Jump { arguments, .. } => arguments.iter().for_each(|&(_, value)| visit(value)),
            Self::Collect { roots, .. } => roots.iter().copied().for_each(visit),
        }
    }
}
