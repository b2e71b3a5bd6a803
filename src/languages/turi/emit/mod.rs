//! Writes Turi as C.

mod plain;
mod region;
mod table;
mod version;

use askama::Template;

use super::instruction::{Code, Literal};
use super::ir::Region;
use crate::c::{self, Literals};
use crate::options::{Level, Options, WordBits};

/// Up to this many instructions, a program with no region reads better as statements than as a table.
const SHORT: usize = 200;

/// What `templates/turi` needs to know about a program.
#[derive(Template)]
#[template(path = "turi/all.c", escape = "none")]
struct Runtime {
    wide: bool,
    floats: bool,
    /// The operations in the table, if there is one.
    table: Vec<&'static str>,
    regions: usize,
}

struct Emitter<'a> {
    code: &'a Code,
    options: &'a Options,
    runtime: Runtime,
    literals: Literals,
}

pub fn emit(code: &Code, regions: &[Region], options: &Options) -> c::Unit {
    let runtime = Runtime {
        wide: options.word == WordBits::Bits64,
        floats: code.can_make_floats(),
        table: Vec::new(),
        regions: regions.len(),
    };
    let mut emitter = Emitter { code, options, runtime, literals: Literals::default() };
    let is_plain = options.level == Level::Plain || regions.is_empty() && code.instructions.len() <= SHORT;
    let program = if is_plain { plain::program(&mut emitter) } else { table::program(&mut emitter, regions) };
    c::Unit { runtime: c::render(&emitter.runtime), program, literals: emitter.literals }
}

impl Emitter<'_> {
    /// A constant of type `tru_word`, or of type `double` for a float.
    fn constant(&mut self, literal: Literal) -> String {
        let word = match literal {
            Literal::Small(value) => value,
            Literal::Big(index) => {
                self.literals.word(&self.code.big_literals[index as usize], self.options.word)
            }
            Literal::Float(_) => return self.code.spell(literal),
        };
        // A 16-bit `int` could not hold it.
        let suffix = if !self.runtime.wide && word.abs() > 32767 { "L" } else { "" };
        format!("{word}{suffix}")
    }
}
