//! The IR: a region of the program as structured statements on values that are assigned once.
//!
//! A value is an exact integer. Compiled code handles the common case, and when a [`Check`] fails
//! it takes an [`Exit`]: it puts the stacks as they were at an earlier instruction, with no effect
//! since, and lets the table carry on from there. That one path serves underflow, overflow, exact
//! error positions and garbage collection.

mod display;
mod verify;

use rustc_hash::FxHashMap;

use super::instruction::Side;
use crate::options::WordBits;
use crate::source::Position;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(u32);

impl Value {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// A statement defines it.
    Computed,
    Small(i64),
    /// A literal of the code that does not fit a word.
    Big {
        literal: u32,
        negative: bool,
    },
    /// The most values that a stack may hold.
    Capacity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Array {
    Stack(u8),
    Tape,
}

impl Array {
    pub fn stack(side: Side) -> Self {
        Self::Stack(side as u8)
    }
}

/// `index + offset`, which is a position in an array, and so cannot overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Index {
    pub base: Value,
    pub offset: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    pub array: Array,
    pub index: Index,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    /// Of a number that is not negative, by a positive one.
    Quotient,
    Remainder,
    /// By a positive number that is known to divide it.
    ExactQuotient,
    Max,
    Gt,
    Ge,
    Eq,
    Ne,
    /// Of two values that are 0 or 1.
    And,
}

impl Binary {
    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Gt | Self::Ge | Self::Eq | Self::Ne)
    }

    pub fn is_arithmetic(self) -> bool {
        !self.is_comparison() && !matches!(self, Self::Max | Self::And)
    }

    /// The result for two small numbers, unless they are outside what it is defined on.
    pub fn apply(self, a: i64, b: i64) -> Option<i128> {
        let (a, b) = (i128::from(a), i128::from(b));
        Some(match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Quotient | Self::ExactQuotient => a.checked_div(b)?,
            Self::Remainder => a.checked_rem(b)?,
            Self::Max => a.max(b),
            Self::Gt => (a > b).into(),
            Self::Ge => (a >= b).into(),
            Self::Eq => (a == b).into(),
            Self::Ne => (a != b).into(),
            Self::And => a & b,
        })
    }

    /// The comparison that holds just when this one does not.
    pub fn negated(self, a: Value, b: Value) -> Option<(Self, Value, Value)> {
        match self {
            Self::Gt => Some((Self::Ge, b, a)),
            Self::Ge => Some((Self::Gt, b, a)),
            Self::Eq => Some((Self::Ne, a, b)),
            Self::Ne => Some((Self::Eq, a, b)),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Copy(Value),
    Binary(Binary, Value, Value),
    /// The second value if the first is not zero, or else the third.
    Select(Value, Value, Value),
    Index(Index),
    Load(Cell),
    /// On entry: the index of an array's top. That of the tape is the top of stack 0.
    Top(Array),
    TapeLength,
    Selected,
}

/// How a [`Binary`] copes with values past a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Not yet decided. Range analysis settles it, and may add checks that take this exit.
    Open(ExitId),
    /// One machine operation gives the right result.
    Word,
    /// As `Word`, but it may also run where its result is ignored, and overflow there.
    Speculative,
    /// As `Word`, but a product that overflows is some value above the small ones.
    Saturating,
    /// Calls the big-integer runtime if need be. Arithmetic exits if the heap wants collecting.
    Exact(Option<ExitId>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    /// The index is not negative.
    Reaches(Index),
    /// The index is at most the value.
    Within(Index, Value),
    /// The value is small. Each flag says whether that end needs a test.
    Small { value: Value, below: bool, above: bool },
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExitId(u32);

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
}

impl Region {
    pub fn add_exit(&mut self, exit: Exit) -> ExitId {
        self.exits.push(exit);
        ExitId(self.exits.len() as u32 - 1)
    }
}

/// Where each value of a region comes from. Equal constants are the same value.
#[derive(Clone, Debug)]
pub struct Values {
    pub word: WordBits,
    origins: Vec<Origin>,
    constants: FxHashMap<Origin, Value>,
}

impl Values {
    pub fn new(word: WordBits) -> Self {
        let mut values = Self { word, origins: Vec::new(), constants: FxHashMap::default() };
        values.constant(Origin::Small(0));
        values.constant(Origin::Small(1));
        values
    }

    pub fn len(&self) -> usize {
        self.origins.len()
    }

    pub fn all(&self) -> impl Iterator<Item = Value> + use<> {
        (0..self.origins.len() as u32).map(Value)
    }

    pub fn fresh(&mut self) -> Value {
        self.origins.push(Origin::Computed);
        Value(self.origins.len() as u32 - 1)
    }

    pub fn constant(&mut self, origin: Origin) -> Value {
        *self.constants.entry(origin).or_insert_with(|| {
            self.origins.push(origin);
            Value(self.origins.len() as u32 - 1)
        })
    }

    /// The constant for a number, if it is small.
    pub fn small(&mut self, number: i128) -> Option<Value> {
        (number.abs() <= self.word.small_max().into()).then(|| self.constant(Origin::Small(number as i64)))
    }

    pub fn origin(&self, value: Value) -> Origin {
        self.origins[value.index()]
    }

    pub fn as_small(&self, value: Value) -> Option<i64> {
        match self.origin(value) {
            Origin::Small(number) => Some(number),
            _ => None,
        }
    }
}

impl Expr {
    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        let operands = match self {
            Self::Copy(a) | Self::Index(Index { base: a, .. }) => [Some(a), None, None],
            Self::Load(cell) => [Some(&mut cell.index.base), None, None],
            Self::Binary(_, a, b) => [Some(a), Some(b), None],
            Self::Select(a, b, c) => [Some(a), Some(b), Some(c)],
            Self::Top(_) | Self::TapeLength | Self::Selected => [None, None, None],
        };
        operands.into_iter().flatten()
    }

    pub fn for_each_operand(mut self, visit: impl FnMut(Value)) {
        self.operands_mut().map(|operand| *operand).for_each(visit);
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

/// Whether any statement, at any depth, passes `test`.
pub fn contains(block: &Block, test: &impl Fn(&Kind) -> bool) -> bool {
    block
        .iter()
        .any(|Statement { kind, .. }| test(kind) || kind.blocks().iter().any(|inner| contains(inner, test)))
}
