//! Statements, and the ways to visit them.

use std::ops::Range;

use super::{Binary, Cell, ExitId, Expr, Guard, Index, Label, Mode, TapeLayout, Value};
use crate::languages::tru::syntax::instruction::Side;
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
    Transfer(Transfer),
    Guard(Guard),
    /// Sets the flag that [`Expr::HasLargeCell`] reads, if the value is large. It is about to be stored.
    Watch(Value),
    /// The flag says that the value may be big.
    PrintInteger(Value, bool),
    PrintCharacter {
        value: Value,
        may_fail: bool,
        via_cursor: bool,
    },
    PrintText(String),
    /// Takes the exit if the integer is big.
    ReadInteger(Value, ExitId),
    ReadCharacter {
        value: Value,
        via_cursor: bool,
    },
    /// Copies the positions in the input and output buffers into the cursor, a local.
    SyncCursor,
    If(Box<If>),
    Loop(Box<Loop>),
    Call(Box<Call>),
    /// The version on words of the loop whose body this starts. It leaves by jumps into that body.
    Fast(Block),
    Label(Label),
    Leave(ExitId),
    /// Ends the program.
    Halt,
}

pub type Block = Vec<Statement>;

/// Moves `count` values from the top of one stack's array to the other's, or back if it is negative.
#[derive(Clone, Copy, Debug)]
pub struct Transfer {
    pub from: Side,
    /// Of each stack, beforehand.
    pub tops: [Index; 2],
    pub count: Index,
}

/// Runs other instructions, as a region or as bytecode, with both stacks in memory.
#[derive(Clone, Debug)]
pub struct Call {
    pub span: Range<usize>,
    /// Its snapshot is the state to hand over.
    pub state: ExitId,
    /// How the tape must lie afterwards.
    pub layout: Option<TapeLayout>,
}

#[derive(Clone, Debug)]
pub struct If {
    pub condition: Value,
    /// The arm for a condition that is not zero, then the other.
    pub arms: [Block; 2],
    pub merges: Vec<Merge>,
    pub role: Role,
}

/// What a branch is for. It changes how fast the code is, and never what it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plain,
    /// The first arm relies on a closed form. The second is for what that does not cover, and counts as cold.
    Shortcut,
    /// The second arm is so rare that a fast version leaves it to the exact one.
    Usual,
    /// It ends a loop, and must not become a conditional move.
    Break,
    /// The second arm runs only in a loop's last round, and the first is empty.
    LastRound,
}

impl If {
    /// Whether the second arm is cold.
    pub fn is_shortcut(&self) -> bool {
        matches!(self.role, Role::Shortcut | Role::Usual)
    }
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
    /// While a fast version is being made: the exit for guards that are put before the loop.
    pub entry: Option<ExitId>,
}

impl Loop {
    pub fn new(carried: Vec<Carried>, body: Block, condition: Value) -> Self {
        Self { carried, body, condition, results: Vec::new(), entry: None }
    }

    pub fn has_version(&self) -> bool {
        matches!(self.body.first(), Some(Statement { kind: Kind::Fast(_), .. }))
    }

    pub fn firsts(&self) -> Vec<Value> {
        self.carried.iter().map(|carried| carried.first).collect()
    }

    /// The operation and operands that give a value, if every round computes it.
    pub fn definition(&self, wanted: Value) -> Option<(Binary, Value, Value)> {
        self.body.iter().find_map(|statement| match statement.kind {
            Kind::Let(value, Expr::Binary(op, a, b), _) if value == wanted => Some((op, a, b)),
            _ => None,
        })
    }

    /// Takes the values that some rounds have left as those for the first.
    pub fn start_from(&mut self, values: &[Value]) {
        let varying = self.carried.iter_mut().zip(values).filter(|(carried, _)| !carried.is_invariant());
        varying.for_each(|(carried, &value)| carried.first = value);
    }
}

/// A loop's parameter, with its arguments for the first round and for each later one.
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

    pub fn is_invariant(self) -> bool {
        self.next == self.parameter || self.next == self.first
    }
}

impl Kind {
    /// Visits the values that it uses before any block of its own.
    pub fn for_each_operand(&self, mut visit: impl FnMut(Value)) {
        match self {
            Self::Let(_, expr, _) => expr.for_each_operand(visit),
            Self::Store(cell, value) => [cell.index.base, *value].into_iter().for_each(visit),
            Self::Fill(cell, _) => visit(cell.index.base),
            Self::Transfer(Transfer { tops: [a, b], count, .. }) => {
                [a.base, b.base, count.base].into_iter().for_each(visit);
            }
            Self::Guard(Guard { check, when, .. }) => {
                [check.low, check.high, *when].into_iter().for_each(visit);
            }
            Self::Watch(value) | Self::PrintInteger(value, _) | Self::PrintCharacter { value, .. } => {
                visit(*value)
            }
            Self::If(branch) => visit(branch.condition),
            Self::Loop(repeat) => repeat.carried.iter().for_each(|carried| visit(carried.first)),
            _ => {}
        }
    }

    /// Visits the values that it uses at the end of a block of its own.
    pub fn for_each_yield(&self, mut visit: impl FnMut(Value)) {
        match self {
            Self::If(branch) => branch.merges.iter().flat_map(|merge| merge.from).for_each(visit),
            Self::Loop(repeat) => {
                visit(repeat.condition);
                repeat.carried.iter().for_each(|carried| visit(carried.next));
                repeat.results.iter().for_each(|&(_, inner)| visit(inner));
            }
            _ => {}
        }
    }

    /// Visits the values that it defines, apart from those of the statements within it.
    pub fn for_each_result(&self, mut visit: impl FnMut(Value)) {
        match self {
            Self::Let(value, ..) | Self::ReadInteger(value, _) | Self::ReadCharacter { value, .. } => {
                visit(*value);
            }
            Self::If(branch) => branch.merges.iter().for_each(|merge| visit(merge.result)),
            Self::Loop(repeat) => {
                repeat.carried.iter().for_each(|carried| visit(carried.parameter));
                repeat.results.iter().for_each(|&(outer, _)| visit(outer));
            }
            _ => {}
        }
    }

    /// Replaces each value that it uses or defines, apart from those of the statements within it.
    pub fn rename(&mut self, mut rename: impl FnMut(Value) -> Value) {
        let rename = |value: &mut Value| *value = rename(*value);
        match self {
            Self::Let(value, expr, _) => expr.operands_mut().chain([value]).for_each(rename),
            Self::Store(cell, value) => [&mut cell.index.base, value].into_iter().for_each(rename),
            Self::Fill(cell, _) => [&mut cell.index.base].into_iter().for_each(rename),
            Self::Transfer(Transfer { tops: [a, b], count, .. }) => {
                [&mut a.base, &mut b.base, &mut count.base].into_iter().for_each(rename);
            }
            Self::Guard(Guard { check, when, .. }) => {
                [&mut check.low, &mut check.high, when].into_iter().for_each(rename);
            }
            Self::Watch(value)
            | Self::PrintInteger(value, _)
            | Self::PrintCharacter { value, .. }
            | Self::ReadInteger(value, _)
            | Self::ReadCharacter { value, .. } => [value].into_iter().for_each(rename),
            Self::If(branch) => {
                let merges = branch.merges.iter_mut();
                let merged = merges.flat_map(|Merge { result, from: [a, b] }| [result, a, b]);
                merged.chain([&mut branch.condition]).for_each(rename);
            }
            Self::Loop(repeat) => {
                let Loop { carried, condition, results, .. } = &mut **repeat;
                let carried = carried
                    .iter_mut()
                    .flat_map(|each| [&mut each.parameter, &mut each.first, &mut each.next]);
                let results = results.iter_mut().flat_map(|(outer, inner)| [outer, inner]);
                carried.chain(results).chain([condition]).for_each(rename);
            }
            _ => {}
        }
    }

    pub fn exit(&self) -> Option<ExitId> {
        match self {
            Self::Let(_, _, Mode::Open(exit) | Mode::Exact(Some(exit)))
            | Self::Guard(Guard { exit, .. })
            | Self::ReadInteger(_, exit)
            | Self::Leave(exit) => Some(*exit),
            Self::Call(call) => Some(call.state),
            Self::Loop(repeat) => repeat.entry,
            _ => None,
        }
    }

    pub fn set_exit(&mut self, new: ExitId) {
        match self {
            Self::Let(_, _, Mode::Open(exit) | Mode::Exact(Some(exit)))
            | Self::Guard(Guard { exit, .. })
            | Self::ReadInteger(_, exit)
            | Self::Leave(exit) => *exit = new,
            Self::Call(call) => call.state = new,
            _ => {}
        }
    }

    pub fn changes_memory(&self) -> bool {
        matches!(self, Self::Store(..) | Self::Fill(..) | Self::Transfer(_) | Self::Call(_))
    }

    pub fn is_input_or_output(&self) -> bool {
        matches!(
            self,
            Self::PrintInteger(..)
                | Self::PrintCharacter { .. }
                | Self::PrintText(_)
                | Self::ReadInteger(..)
                | Self::ReadCharacter { .. }
        )
    }

    pub fn blocks(&self) -> &[Block] {
        match self {
            Self::If(branch) => &branch.arms,
            Self::Loop(repeat) => std::slice::from_ref(&repeat.body),
            Self::Fast(block) => std::slice::from_ref(block),
            _ => &[],
        }
    }

    pub fn blocks_mut(&mut self) -> &mut [Block] {
        match self {
            Self::If(branch) => &mut branch.arms,
            Self::Loop(repeat) => std::slice::from_mut(&mut repeat.body),
            Self::Fast(block) => std::slice::from_mut(block),
            _ => &mut [],
        }
    }
}

/// Whether control never reaches the end of a block.
pub fn diverges(block: &Block) -> bool {
    matches!(block.last(), Some(Statement { kind: Kind::Leave(_) | Kind::Halt, .. }))
}

/// Visits every statement, each before those within it.
pub fn walk<'a>(block: &'a [Statement], visit: &mut impl FnMut(&'a Kind)) {
    for statement in block {
        visit(&statement.kind);
        statement.kind.blocks().iter().for_each(|inner| walk(inner, visit));
    }
}

/// As [`walk`], to change them.
pub fn walk_mut(block: &mut [Statement], visit: &mut impl FnMut(&mut Kind)) {
    for statement in block {
        visit(&mut statement.kind);
        statement.kind.blocks_mut().iter_mut().for_each(|inner| walk_mut(inner, visit));
    }
}

/// Whether a block may change memory.
pub fn stores(block: &[Statement]) -> bool {
    contains(block, &Kind::changes_memory)
}

pub fn has_loop(block: &[Statement]) -> bool {
    contains(block, &|kind| matches!(kind, Kind::Loop(_)))
}

/// Whether any statement, at any depth, passes `test`.
pub fn contains(block: &[Statement], test: &impl Fn(&Kind) -> bool) -> bool {
    block
        .iter()
        .any(|Statement { kind, .. }| test(kind) || kind.blocks().iter().any(|inner| contains(inner, test)))
}

/// The first statement, at any depth, that passes `test`.
pub fn find<'a>(block: &'a [Statement], test: &impl Fn(&Kind) -> bool) -> Option<&'a Statement> {
    block.iter().find_map(|statement| match test(&statement.kind) {
        true => Some(statement),
        false => statement.kind.blocks().iter().find_map(|inner| find(inner, test)),
    })
}
