//! What lies behind the [`Origin`] of each instruction: the standard word that it is part of, and the
//! uses of the program's own words that led to it.

use crate::diagnostic::quoted;
use crate::source::{Origin, Position};

/// Later uses are left out of chains, so that a huge expansion does not make a huge table.
const MOST_USES: usize = 10_000;

/// A run-time error names no more uses than this: the innermost ones, and the outermost.
pub const MOST_NOTES: usize = 12;

/// One expansion of a word that the program defines.
#[derive(Clone, Debug)]
pub struct Use {
    pub name: Box<str>,
    /// Its own origin leads to the use around it.
    pub at: Position,
}

#[derive(Clone, Debug, Default)]
pub struct Origins {
    /// [`Origin::chain`] counts these from 1.
    pub uses: Vec<Use>,
    /// [`Origin::word`] counts these from 1.
    words: Vec<Box<str>>,
    /// How many lines the source has.
    pub lines: u32,
}

impl Origins {
    /// The origin for the first instruction of a word with this name.
    pub fn add_word(&mut self, name: String) -> Origin {
        if self.words.len() + 2 < Origin::CONTINUED.into() {
            self.words.push(name.into());
            return Origin { word: self.words.len() as u16, chain: 0 };
        }
        Origin { word: Origin::CONTINUED - 1, chain: 0 }
    }

    /// The origin for what lies within this use, if there is room for it.
    pub fn add_use(&mut self, name: &str, at: Position) -> Option<Origin> {
        let most = MOST_USES.min((1 << 29) / self.unit() as usize);
        (self.uses.len() < most).then(|| {
            let shortened = quoted(name);
            self.uses.push(Use { name: shortened[1..shortened.len() - 1].into(), at });
            Origin { word: 0, chain: self.uses.len() as u16 }
        })
    }

    /// More than any line. The C adds a use's number to a line in this unit, within 30 bits.
    pub fn unit(&self) -> u32 {
        self.lines + 1
    }

    /// The standard word, control word or local that starts with the instruction at `at`.
    pub fn word(&self, at: Position) -> Option<&str> {
        let index = usize::from(at.origin.word).checked_sub(1).filter(|_| !at.origin.continues_word())?;
        Some(self.words.get(index).map_or("word", |name| name))
    }

    /// The uses around an instruction, innermost first.
    pub fn chain(&self, at: Position) -> impl Iterator<Item = &Use> {
        let around = |at: Position| self.uses.get(usize::from(at.origin.chain).checked_sub(1)?);
        std::iter::successors(around(at), move |inner| around(inner.at))
    }

    /// The lines that follow a run-time error at `at`.
    pub fn notes(&self, file: &str, at: Position) -> String {
        let shown = self
            .chain(at)
            .zip(1..)
            .filter(|(used, number)| *number < MOST_NOTES || used.at.origin.chain == 0);
        shown.map(|(Use { name, at }, _)| format!("{file}:{at}: note: in `{name}`, used here\n")).collect()
    }
}
