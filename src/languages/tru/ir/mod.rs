//! The IR: a region of the program as structured statements on values that are assigned once.
//!
//! A value is an exact integer. Compiled code handles the common case, and when a [`Check`] fails
//! it takes an [`Exit`]: it puts the stacks as they were at an earlier instruction, with no effect
//! since, and lets the table carry on from there. That one path serves underflow, overflow, exact
//! error positions and garbage collection.

mod display;
mod exit;
mod expr;
mod value;
mod verify;

pub use exit::{Check, Exit, ExitId, Resume};
pub use expr::{Array, Binary, Cell, Expr, Index, Mode};
pub use value::{Origin, Value, Values};

use crate::source::Position;

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: Kind,
    pub at: Position,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Let(Value, Expr, Mode),
    Store(Cell, Value),
    /// Stores constants in the cells from this one up.
    Fill(Cell, Box<[Value]>),
    Guard(Check, ExitId),
    /// The flag says that the value may be big.
    PrintInteger(Value, bool),
    /// The flag says that the value may be something other than ASCII.
    PrintCharacter(Value, bool),
    PrintText(String),
    /// Reads a small integer. A longer one takes the exit, and the table reads the rest of it.
    ReadInteger(Value, ExitId),
    ReadCharacter(Value),
    If(Box<If>),
    Loop(Box<Loop>),
    Leave(ExitId),
    /// Ends the program.
    Halt,
}

pub type Block = Vec<Statement>;

#[derive(Clone, Debug)]
pub struct If {
    pub condition: Value,
    /// The arm for a condition that is not zero, then the other.
    pub arms: [Block; 2],
    pub merges: Vec<Merge>,
    /// The first arm is a closed form, and the second is the loop that it stands for.
    pub is_shortcut: bool,
}

/// A value that depends on which arm ran.
#[derive(Clone, Copy, Debug)]
pub struct Merge {
    pub result: Value,
    pub from: [Value; 2],
}

/// Runs its body once, and again while `condition` is not zero. The body reaches its end.
#[derive(Clone, Debug)]
pub struct Loop {
    pub carried: Vec<Carried>,
    pub body: Block,
    pub condition: Value,
    /// Each value after the loop, with the one in its last round that it stands for.
    pub results: Vec<(Value, Value)>,
    /// For checks before the first round, until range analysis has placed them.
    pub entry: Option<ExitId>,
}

#[derive(Clone, Copy, Debug)]
pub struct Carried {
    pub parameter: Value,
    pub first: Value,
    pub next: Value,
}

impl Carried {
    /// Defines the parameter for a body that has no second round.
    pub fn first_round(self) -> Kind {
        Kind::Let(self.parameter, Expr::Copy(self.first), Mode::Word)
    }
}

/// How a region on the tape needs the stacks laid out on entry.
#[derive(Clone, Copy, Debug)]
pub struct Spool {
    pub riders: [usize; 2],
    pub gap: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// A run of the program, on words.
    Run,
    /// As `Loop`, but only if it starts within the bounds that it has in the run.
    BoundedLoop,
    /// One loop of a run, on words, so that the table need not run it after an exit.
    Loop,
    /// One loop of a run, on integers of any size. The loops within it are on words again.
    ExactLoop,
}

#[derive(Clone, Debug)]
pub struct Region {
    pub role: Role,
    /// The index of its first instruction.
    pub start: usize,
    pub at: Position,
    pub spool: Option<Spool>,
    /// It always ends with `Leave` or `Halt`.
    pub body: Block,
    pub exits: Vec<Exit>,
    pub values: Values,
    /// How far past a stack's capacity it may store.
    pub slack: usize,
    /// A closed form skips rounds whose values might be big, and which the table may have to run.
    pub hides_growth: bool,
}

impl Region {
    pub fn add_exit(&mut self, exit: Exit) -> ExitId {
        self.exits.push(exit);
        ExitId(self.exits.len() as u32 - 1)
    }
}

impl Kind {
    /// Visits the values that it uses before any block of its own.
    pub fn for_each_operand(&self, mut visit: impl FnMut(Value)) {
        match self {
            Self::Let(_, expr, _) => expr.for_each_operand(visit),
            Self::Store(Cell { index, .. }, value) | Self::Guard(Check::Within(index, value), _) => {
                [index.base, *value].into_iter().for_each(visit);
            }
            Self::Fill(Cell { index, .. }, _) | Self::Guard(Check::Reaches(index), _) => visit(index.base),
            Self::Guard(Check::Small { value, .. }, _) => visit(*value),
            Self::PrintInteger(value, _) | Self::PrintCharacter(value, _) => visit(*value),
            Self::If(branch) => visit(branch.condition),
            _ => {}
        }
    }

    /// Visits the values that it defines, apart from those of the statements within it.
    pub fn for_each_result(&self, mut visit: impl FnMut(Value)) {
        match self {
            Self::Let(value, ..) | Self::ReadInteger(value, _) | Self::ReadCharacter(value) => visit(*value),
            Self::If(branch) => branch.merges.iter().for_each(|merge| visit(merge.result)),
            Self::Loop(repeat) => {
                repeat.carried.iter().for_each(|carried| visit(carried.parameter));
                repeat.results.iter().for_each(|&(outer, _)| visit(outer));
            }
            _ => {}
        }
    }

    pub fn exit(&self) -> Option<ExitId> {
        match self {
            Self::Let(_, _, Mode::Open(exit) | Mode::Exact(Some(exit))) => Some(*exit),
            Self::Guard(_, exit) | Self::ReadInteger(_, exit) | Self::Leave(exit) => Some(*exit),
            Self::Loop(repeat) => repeat.entry,
            _ => None,
        }
    }

    pub fn blocks(&self) -> &[Block] {
        match self {
            Self::If(branch) => &branch.arms,
            Self::Loop(repeat) => std::slice::from_ref(&repeat.body),
            _ => &[],
        }
    }

    pub fn blocks_mut(&mut self) -> &mut [Block] {
        match self {
            Self::If(branch) => &mut branch.arms,
            Self::Loop(repeat) => std::slice::from_mut(&mut repeat.body),
            _ => &mut [],
        }
    }
}

/// Whether control never reaches the end of a block.
pub fn diverges(block: &Block) -> bool {
    matches!(block.last(), Some(Statement { kind: Kind::Leave(_) | Kind::Halt, .. }))
}

/// Visits every statement, each before those within it.
pub fn walk<'a>(block: &'a Block, visit: &mut impl FnMut(&'a Kind)) {
    for statement in block {
        visit(&statement.kind);
        statement.kind.blocks().iter().for_each(|inner| walk(inner, visit));
    }
}

/// Whether a block may change memory.
pub fn stores(block: &[Statement]) -> bool {
    contains(block, &|kind| matches!(kind, Kind::Store(..) | Kind::Fill(..)))
}

/// Whether any statement, at any depth, passes `test`.
pub fn contains(block: &[Statement], test: &impl Fn(&Kind) -> bool) -> bool {
    block
        .iter()
        .any(|Statement { kind, .. }| test(kind) || kind.blocks().iter().any(|inner| contains(inner, test)))
}
