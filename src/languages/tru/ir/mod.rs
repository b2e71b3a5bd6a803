//! The IR: a region of the program in structured SSA form, where loops and branches take arguments.
//!
//! A value is an exact integer, and compiled code handles every run that goes on normally. When a
//! [`Guard`] fails, it takes a side exit ([`Exit`]), which puts the stacks as they were at an earlier
//! instruction for the bytecode interpreter. Its [`Reason`] says when that can be, and so what other
//! regions may conclude from it. Within its own region, any guard may be relied on.

mod copy;
mod decisions;
mod display;
mod exit;
mod expr;
mod handles;
mod liveness;
mod statement;
mod value;
mod verify;

use std::ops::Range;

pub use copy::Names;
pub use decisions::{Decision, Decisions};
pub use exit::{Check, Displaced, Exit, ExitId, Guard, Label, Reason, Resume, Snapshot};
pub use expr::{Array, Binary, Cell, Expr, Index, Mode, Probe};
pub use handles::Handles;
pub use liveness::{Live, Liveness};
pub use statement::*;
pub use value::{Origin, Value, Values};

use crate::source::Position;

/// How the stacks lie at an instruction that works on the tape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TapeLayout {
    /// How many values at the top of each stack do not fit on the tape, and travel with its head.
    pub riders: [usize; 2],
    /// How many cells between the stacks are unused.
    pub gap: usize,
}

/// The cells that an array needs beyond those that a stack may use.
#[derive(Clone, Copy, Debug, Default)]
pub struct Margins {
    /// Cells below a stack's bottom, so that a load may come before its guard. A tape's are zeros.
    pub padding: usize,
    /// Cells above a stack's capacity, so that a store may come before its guard.
    pub headroom: usize,
}

/// The code for a span of instructions with balanced brackets. It becomes one C function.
#[derive(Clone, Debug)]
pub struct Region {
    pub span: Range<usize>,
    pub at: Position,
    /// How it needs the tape on entry, if it works on the tape.
    pub layout: Option<TapeLayout>,
    /// A call may change the tape's length. One of no instructions does just that.
    pub tape_grows: bool,
    /// It always ends with `Leave` or `Halt`.
    pub body: Block,
    pub exits: Vec<Exit>,
    pub values: Values,
    pub margins: Margins,
    /// Which stacks' arrays hold bytes. It is the same for all regions, and only the emitter sets or needs it.
    pub byte_stacks: [bool; 2],
    /// A closed form in it stands for a loop that may have any number of rounds.
    pub has_long_formula: bool,
    /// Some loop lies around all of it.
    pub is_in_loop: bool,
    /// Range analysis may keep a counter on words, behind a guard that takes [`Reason::PastLimit`].
    pub may_limit_counters: bool,
    /// Multiplies the bounds on the passes' work. Only remarks ask for more than 1.
    pub effort: usize,
    pub decisions: Decisions,
}

impl Region {
    pub fn new(span: Range<usize>, at: Position, values: Values) -> Self {
        let (body, exits, margins) = Default::default();
        Self {
            span,
            at,
            layout: None,
            tape_grows: false,
            body,
            exits,
            values,
            margins,
            byte_stacks: [false; 2],
            has_long_formula: false,
            is_in_loop: false,
            may_limit_counters: true,
            effort: 1,
            decisions: Decisions::new(),
        }
    }

    pub fn add_exit(&mut self, exit: Exit) -> ExitId {
        exit.add_to(&mut self.exits)
    }

    /// Whether range analysis has put a limit on any counter of it.
    pub fn limits_counters(&self) -> bool {
        self.exits
            .iter()
            .any(|exit| matches!(exit, Exit::Bytecode(snapshot) if snapshot.reason == Reason::PastLimit))
    }

    /// An exit and, if it collects garbage, the one that it takes when that fails.
    pub fn exit_chain(&self, first: Option<ExitId>) -> impl Iterator<Item = ExitId> {
        std::iter::successors(first, |id| match self.exits[id.index()] {
            Exit::Collect { otherwise, .. } => Some(otherwise),
            _ => None,
        })
    }

    /// The state that an exit hands to the bytecode interpreter, at once or when collecting fails.
    pub fn snapshot(&self, exit: ExitId) -> Option<&Snapshot> {
        self.exit_chain(Some(exit)).find_map(|id| match &self.exits[id.index()] {
            Exit::Bytecode(snapshot) => Some(&**snapshot),
            _ => None,
        })
    }

    /// Visits the values that a statement uses before any block of its own, through its exit too.
    pub fn for_each_use(&self, kind: &Kind, mut visit: impl FnMut(Value)) {
        kind.for_each_operand(&mut visit);
        self.exit_chain(kind.exit()).for_each(|exit| self.exits[exit.index()].for_each_operand(&mut visit));
    }
}
