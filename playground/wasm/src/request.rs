//! What the page may ask. `src/engine/protocol.ts` has the same shapes.

use serde::Deserialize;
use tru2c::ide::{Build, Document, Place};
use tru2c::{Bits, Dialect, Language, Level};

#[derive(Deserialize)]
#[serde(tag = "method", rename_all = "camelCase")]
pub enum Request {
    Analyse { program: Program },
    Hover { program: Program, at: At },
    Complete { program: Program, at: At },
    C { program: Program, level: u8, file: String },
    Ir { program: Program, level: u8 },
    Tru { program: Program },
    Remarks { program: Program, level: u8 },
    Run { program: Program, input: String },
    Start { program: Program, input: String, breakpoints: Vec<u32> },
    Breakpoints { breakpoints: Vec<u32> },
    Forward { steps: u64 },
    Back { steps: u64 },
}

#[derive(Deserialize, PartialEq)]
pub struct Program {
    text: String,
    #[serde(with = "LanguageName")]
    language: Language,
    dialect: Variant,
}

#[derive(Deserialize)]
#[serde(remote = "Language", rename_all = "lowercase")]
enum LanguageName {
    Tru,
    Truasm,
    Trng,
    Truth,
    Turi,
}

/// The page has one menu for tru's `--dialect` and Truth's `--bits`.
#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Variant {
    Standard,
    Pytru,
    Packed,
}

impl Program {
    pub fn document(&self) -> Document {
        let dialect = if self.dialect == Variant::Pytru { Dialect::Pytru } else { Dialect::Spec };
        Document::new(&self.text, self.language, Some(dialect))
    }

    pub fn bits(&self) -> Option<Bits> {
        (self.dialect == Variant::Packed).then_some(Bits::Packed)
    }

    pub fn build(&self, level: u8) -> Build {
        let level = match level {
            0 => Level::Plain,
            1 => Level::Locals,
            _ => Level::Full,
        };
        Build { level, bits: self.bits() }
    }
}

#[derive(Deserialize)]
pub struct At {
    line: u32,
    column: u32,
}

impl From<At> for Place {
    fn from(At { line, column }: At) -> Self {
        Self { line, column }
    }
}
