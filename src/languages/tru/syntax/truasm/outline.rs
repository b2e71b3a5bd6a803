//! A truasm program as written: its definitions and its main part, before any word is expanded.

use std::ops::Range;

use super::control::Control;
use super::survey::{Local, Mention};
use crate::languages::tru::syntax::instruction::{Code, Op};
use crate::source::Position;

/// An index into [`Outline::words`].
pub type WordId = u32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Op(Op),
    Use(WordId),
    /// An index for [`standard::get`](super::standard::get).
    Standard(u8),
    Control(Control),
    /// A `{ }` with so many names.
    Bind(u32),
    /// The end of a definition with so many locals.
    Release(u32),
    /// The local with this number in its body.
    Local {
        number: u32,
        stores: bool,
    },
    /// The index of a `do`, counted from the innermost.
    Index(u8),
    /// Either of those two, once it is known how many values lie above it, and on which stack.
    Access {
        depth: u32,
        stores: bool,
        is_selected: bool,
    },
    /// Empty text.
    Nothing,
    /// A mistake that has been reported.
    Broken,
}

/// One word as written, or one instruction of some text.
pub struct Term {
    pub meaning: Meaning,
    pub at: Position,
    /// Narrow, as a source may have millions of terms.
    span: Range<u32>,
}

impl Term {
    pub fn new(meaning: Meaning, at: Position, span: &Range<usize>) -> Self {
        Self { meaning, at, span: span.start as u32..span.end as u32 }
    }

    pub fn span(&self) -> Range<usize> {
        self.span.start as usize..self.span.end as usize
    }
}

#[derive(Default)]
pub struct Word {
    pub name: Range<usize>,
    /// From `:` to `;`. It is empty until the definition has been read.
    pub span: Range<usize>,
    /// The `( )` after its name, if that holds `--`.
    pub stack_comment: Option<Range<usize>>,
    pub body: Vec<Term>,
}

#[derive(Default)]
pub struct Outline {
    pub main: Vec<Term>,
    pub words: Vec<Word>,
    /// Those outside all definitions.
    pub comments: Vec<Range<usize>>,
    /// Then it has no comments in parentheses.
    pub defines_parenthesis: bool,
    pub locals: Vec<Local>,
    /// Every token, if a survey asked for them.
    pub mentions: Option<Vec<Mention>>,
    /// It has locals, indices or stack comments, so what it does to the stacks must be worked out.
    pub needs_effects: bool,
    /// Has the long literals and the names of words, and no instructions yet.
    pub code: Code,
}
