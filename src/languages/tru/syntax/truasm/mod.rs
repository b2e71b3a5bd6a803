//! truasm: tru spelt with names, and with definitions, standard words, control forms and locals.
//!
//! ```text
//! lexer -> reader -> outline -> measure -> resolve -> expand -> the same instructions that tru's parser makes
//!            \-> control                    \-> walk -> tracker   \-> lower -> standard
//! ```

mod control;
mod effect;
pub mod escape;
mod expand;
mod lexer;
mod lower;
mod measure;
mod outline;
mod reader;
mod resolve;
pub mod standard;
mod suggest;
mod survey;
mod tracker;
mod walk;

use std::ops::Range;

pub use control::KEYWORDS;
pub use lexer::{Lexer, Token, WORDS};
pub use reader::label;
pub use survey::{Definition, Depths, Mention, Role, Survey, survey};

use super::instruction::Code;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits;
use crate::source::Source;
use expand::Sizes;
use outline::Outline;
use resolve::Resolved;

pub struct Parsed {
    pub code: Code,
    outline: Outline,
    sizes: Sizes,
}

pub fn parse(source: &Source, diagnostics: &mut Diagnostics) -> Parsed {
    let mut reading = Reading::new(source, false, diagnostics);
    if let Some(span) = reading.cut(limits::INSTRUCTIONS).filter(|_| !diagnostics.has_errors()) {
        let error = Diagnostic::over_limit(span, limits::INSTRUCTIONS, "instructions");
        diagnostics.abandon(error.label("once this is expanded"));
    }
    if diagnostics.has_errors() {
        reading.outline.main.clear();
    }
    reading.expand(source, diagnostics)
}

/// A program that is ready to expand.
struct Reading {
    outline: Outline,
    resolved: Resolved,
    sizes: Sizes,
}

impl Reading {
    fn new(source: &Source, is_survey: bool, diagnostics: &mut Diagnostics) -> Self {
        let mut outline = reader::read(source, is_survey, diagnostics);
        let order = measure::order(&mut outline, source, diagnostics);
        let resolved = resolve::resolve(&mut outline, &order, source, diagnostics);
        Self { sizes: Sizes::new(&outline, &order), outline, resolved }
    }

    /// Drops the main part from the first term that would pass `most` instructions, and gives its span.
    fn cut(&mut self, most: usize) -> Option<Range<usize>> {
        let first = self.sizes.ends(&self.outline.main).position(|end| end > most)?;
        self.outline.main.drain(first..).next().map(|term| term.span())
    }

    fn expand(self, source: &Source, diagnostics: &mut Diagnostics) -> Parsed {
        let Self { mut outline, sizes, .. } = self;
        Parsed { code: expand::expand(&mut outline, &sizes, source, diagnostics), outline, sizes }
    }
}

/// Something that stands outside all definitions, or is one.
pub enum Piece {
    /// A word, a number, text, `to name` or `{ }`, with the indices of the instructions that it became.
    Instructions(Range<usize>),
    /// From `:` to `;`.
    Definition,
    Comment,
}

impl Parsed {
    /// The comments within a piece.
    pub fn comments<'a>(&self, piece: &'a str) -> impl Iterator<Item = &'a str> + use<'a> {
        let tokens = Lexer::with(piece, !self.outline.defines_parenthesis);
        tokens.filter(|(token, _)| matches!(token, Token::Comment)).map(|(_, span)| &piece[span])
    }

    /// The pieces in the order of the source, each with its span.
    pub fn pieces(&self) -> impl Iterator<Item = (Piece, Range<usize>)> {
        let Outline { main, words, comments, .. } = &self.outline;
        let definitions = words.iter().map(|word| (Piece::Definition, word.span.clone()));
        let mut asides: Vec<_> =
            comments.iter().map(|span| (Piece::Comment, span.clone())).chain(definitions).collect();
        asides.sort_by_key(|(_, span)| span.start);
        let mut asides = asides.into_iter().peekable();
        let mut terms = main.iter().map(|term| term.span()).zip(self.sizes.ends(main)).peekable();
        let mut next = 0;
        std::iter::from_fn(move || {
            let is_first = |(_, aside): &(Piece, Range<usize>)| {
                terms.peek().is_none_or(|(span, _)| aside.start < span.start)
            };
            if let Some(aside) = asides.next_if(is_first) {
                return Some(aside);
            }
            let (span, mut end) = terms.next()?;
            // Text has a term for each instruction.
            while let Some((_, later)) = terms.next_if(|(same, _)| *same == span) {
                end = later;
            }
            Some((Piece::Instructions(std::mem::replace(&mut next, end)..end), span))
        })
    }
}
