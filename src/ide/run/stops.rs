//! Where a run may stop: between words, and on coming to a line that has a breakpoint.

use crate::languages::tru::syntax::instruction::{Code, Instruction, Op};
use crate::source::Position;

/// A line with a breakpoint. Each expansion of its definition counts as another line.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Mark {
    line: u32,
    chain: u16,
}

impl Mark {
    fn of(at: Position) -> Self {
        Self { line: at.line, chain: at.origin.chain }
    }
}

pub struct Stops {
    /// For each instruction, whether it is the first of a word as that was written.
    starts_word: Vec<bool>,
    /// For each instruction, the innermost breakpoint: on its own line, or on that of a use that led to it.
    marks: Vec<Option<Mark>>,
}

impl Stops {
    pub fn new(code: &Code) -> Self {
        let mut last = None;
        // The instructions of a text all have one position.
        let starts = |&Instruction { at, .. }| last.replace(at) != Some(at) && !at.origin.continues_word();
        Self { starts_word: code.instructions.iter().map(starts).collect(), marks: vec![None; code.len()] }
    }

    /// The lines count from 1, and are in order.
    pub fn set_breakpoints(&mut self, code: &Code, lines: &[u32]) {
        let mark = |at: Position, of_chains: &[Option<Mark>]| match lines.binary_search(&at.line) {
            Ok(_) => Some(Mark::of(at)),
            Err(_) => *of_chains.get(usize::from(at.origin.chain))?,
        };
        // A use comes after the one around it.
        let mut of_chains = vec![None];
        for used in &code.origins.uses {
            of_chains.push(mark(used.at, &of_chains));
        }
        self.marks = code.instructions.iter().map(|instruction| mark(instruction.at, &of_chains)).collect();
    }

    /// The program's end is between words too.
    #[inline]
    pub fn is_between_words(&self, next: usize) -> bool {
        self.starts_word.get(next) != Some(&false)
    }

    /// A line's breakpoint stops a run that comes to it from another line, or that loops back to it.
    /// `previous` is the first instruction of the last word that ran.
    #[inline]
    pub fn breaks(&self, code: &Code, previous: Option<usize>, next: usize) -> bool {
        let Some(instruction) = code.instructions.get(next) else { return false };
        let mark = self.marks[next];
        // A loop inside a word that the line uses is not the line's own.
        let loops_back =
            |previous| next <= previous && mark == Some(Mark::of(code.instructions[previous].at));
        let arrives = |previous: usize| self.marks[previous] != mark || loops_back(previous);
        instruction.op == Op::Breakpoint || (mark.is_some() && previous.is_none_or(arrives))
    }
}
