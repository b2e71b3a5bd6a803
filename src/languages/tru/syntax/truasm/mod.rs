//! truasm: tru spelt with names, characters, text and definitions.
//!
//! ```text
//! lexer -> outline -> expand -> the same instructions that tru's parser makes
//! ```

pub mod escape;
mod expand;
mod lexer;
mod outline;
pub mod standard;
mod suggest;

use std::ops::Range;

pub use lexer::{Lexer, Token, WORDS};

use super::instruction::Code;
use crate::diagnostic::Diagnostics;
use crate::source::Source;
use expand::Sizes;
use outline::Outline;

pub struct Parsed {
    pub code: Code,
    outline: Outline,
    sizes: Sizes,
}

pub fn parse(source: &Source, diagnostics: &mut Diagnostics) -> Parsed {
    let mut outline = Outline::read(source, diagnostics);
    let sizes = Sizes::measure(&outline, source, diagnostics);
    let code = if diagnostics.has_errors() {
        Code::default()
    } else {
        expand::expand(&mut outline, &sizes, diagnostics)
    };
    Parsed { code, outline, sizes }
}

/// Something that stands outside all definitions, or is one.
pub enum Piece {
    /// A word, a number or text, with the indices of the instructions that it became.
    Instructions(Range<usize>),
    /// From `:` to `;`.
    Definition,
    Comment,
}

impl Parsed {
    /// The pieces of a source that had no errors, each with its span.
    pub fn pieces(&self, source: &Source) -> impl Iterator<Item = (Piece, Range<usize>)> {
        let mut tokens = Lexer::new(&source.text);
        let mut next = 0;
        std::iter::from_fn(move || {
            let (token, span) = tokens.next()?;
            let size = match token {
                Token::Comment => return Some((Piece::Comment, span)),
                Token::Colon => {
                    let (_, end) = tokens.find(|(token, _)| matches!(token, Token::Semicolon))?;
                    return Some((Piece::Definition, span.start..end.end));
                }
                Token::Text(text) => 2 * text.chars().count(),
                Token::Name(name) => self.sizes.of_word(self.outline.id(name)?),
                _ => 1,
            };
            next += size;
            Some((Piece::Instructions(next - size..next), span))
        })
    }
}
