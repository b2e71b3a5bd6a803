//! One instruction in C: as a call, or as a row of the table.

use std::fmt::Write;

use crate::c::text;
use crate::languages::trng::instruction::{Code, Format, Instruction, Op};
use crate::options::WordBits;
use crate::source::Position;

pub struct Step {
    /// `templates/trng.c` names a function and a kind of row after this.
    pub name: &'static str,
    number: Option<u32>,
    /// A C string.
    text: Option<String>,
    at: Position,
}

impl Step {
    pub fn of(code: &Code, index: usize, word: WordBits) -> Self {
        let Instruction { op, at } = code.instructions[index];
        // No tape is as long as the greatest word, so a longer move fails in the same way.
        let farthest = if word == WordBits::Bits32 { u32::MAX / 2 } else { u32::MAX };
        let (name, number) = match op {
            Op::Forward(cells) => ("pfw", Some(cells.min(farthest))),
            Op::Back(cells) => ("pbw", Some(cells.min(farthest))),
            Op::Increase(amount) => ("inc", Some(amount.into())),
            Op::Decrease(amount) => ("dec", Some(amount.into())),
            Op::Loop(_) => ("lop", None),
            Op::Repeat(opener) => ("pol", Some(index as u32 - opener)),
            Op::Set { length, .. } => ("set", Some(length.into())),
            Op::Write => ("wrt", None),
            Op::WriteNumber(Format::Signed, size) => ("wrti", Some(size.into())),
            Op::WriteNumber(Format::Unsigned, size) => ("wrtu", Some(size.into())),
            Op::WriteNumber(Format::Float, size) => ("wrtf", Some(size.into())),
            Op::WriteAll => ("wra", None),
            Op::Read => ("rdi", None),
            Op::ReadAll => ("rda", None),
            Op::Clear => ("clr", None),
        };
        let text = match op {
            Op::Set { start, length } => Some(text::string(code.text(start, length))),
            _ => None,
        };
        Self { name, number, text, at }
    }

    pub fn statement(&self) -> String {
        let Self { name, at: Position { line, column }, .. } = self;
        match (self.number, &self.text) {
            (Some(number), Some(text)) => format!("TRU_TRY(tru_{name}({text}, {number}), {line}, {column});"),
            (Some(number), None) => format!("TRU_TRY(tru_{name}({number}), {line}, {column});"),
            (None, _) => format!("TRU_TRY(tru_{name}(), {line}, {column});"),
        }
    }

    pub fn write_row(&self, table: &mut String) {
        let Self { name, at: Position { line, column }, .. } = self;
        let (number, text) = (self.number.unwrap_or(0), self.text.as_deref().unwrap_or("0"));
        let _ = writeln!(table, "    {{op_{name}, {number}, {text}, {line}, {column}}},");
    }
}
