//! Writes tru as C.

mod constants;
mod names;
pub mod optimised;
pub mod plain;
mod region;
mod table;

use askama::Template;

use crate::options::{Dialect, Options, WordBits};
use constants::Constants;

/// What `templates/tru` needs to know about a program.
#[derive(Template)]
#[template(path = "tru/all.c", escape = "none")]
struct Runtime {
    pytru: bool,
    library: bool,
    /// Some value may outgrow a word.
    bigs: bool,
    /// Some code works on both stacks as one tape.
    tape: bool,
    /// Neither stack ever holds more values than this.
    most_depth: Option<u64>,
    /// Cells past a stack's limit, where compiled code may put values before the limit is checked.
    slack: usize,
    /// The letters of the table's steps.
    letters: String,
}

impl Runtime {
    fn plain(options: &Options) -> Self {
        Self {
            pytru: options.dialect == Some(Dialect::Pytru),
            library: options.library.is_some(),
            bigs: true,
            tape: false,
            most_depth: None,
            slack: 0,
            letters: String::new(),
        }
    }

    fn uses(&self, letter: char) -> bool {
        self.letters.contains(letter)
    }
}

/// A constant of type `tru_word`, with a suffix only where a 16-bit `int` could not hold it.
fn word(value: i64, word: WordBits) -> String {
    match word {
        WordBits::Bits32 if value.unsigned_abs() > 32767 => format!("{value}L"),
        _ => value.to_string(),
    }
}
