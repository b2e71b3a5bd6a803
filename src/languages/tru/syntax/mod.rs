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
}
