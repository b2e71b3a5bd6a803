//! From text to a flat list of instructions.

pub mod instruction;
pub mod lexer;
pub mod origins;
pub mod parser;
mod scanner;
pub mod truasm;

use crate::options::Language;

/// The two ways to write the same instructions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    /// tru itself.
    Codes,
    /// truasm.
    Names,
}

impl Spelling {
    pub fn of(language: Language) -> Self {
        if language == Language::Truasm { Self::Names } else { Self::Codes }
    }

    /// The length of the code or word that `text` starts with.
    pub fn token_length(self, text: &str) -> usize {
        let span = match self {
            Self::Codes => lexer::Lexer::new(text, Default::default()).next().map(|(_, span)| span),
            Self::Names => truasm::Lexer::new(text).next().map(|(_, span)| span),
        };
        span.map_or(0, |span| span.end)
    }
}
