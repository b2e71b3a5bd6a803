//! tru, by Sung Won Cho: two stacks of exact integers.

mod emit;
mod format;
mod instruction;
mod interpreter;
mod lexer;
mod parser;

pub use format::{minify, prettify};

use super::Program;
use crate::c;
use crate::diagnostic::Diagnostics;
use crate::machine::{Console, Fault};
use crate::options::Options;
use crate::source::Source;
use instruction::{Code, Op};
use interpreter::Machine;

pub struct Tru {
    file: String,
    code: Code,
}

pub fn parse(source: &Source, options: &Options, diagnostics: &mut Diagnostics) -> Tru {
    let code = parser::parse(source, options.dialect.unwrap_or_default(), diagnostics).code;
    if options.dialect.is_none() && code.ops().any(Op::reads) {
        diagnostics.note(
            "input follows the specification; if this program was written for pytru, pass --dialect pytru",
        );
    }
    let file = source.name.clone();
    Tru { file, code }
}

impl Program for Tru {
    fn into_listing(self: Box<Self>, _options: &Options) -> String {
        self.code.to_string()
    }

    fn into_c(self: Box<Self>, file: &str, options: &Options) -> c::Unit {
        emit::plain::emit(&self.code, file, options)
    }

    fn interpret(&self, options: &Options, console: &mut Console<'_>) -> Result<(), Fault> {
        Machine::new(&self.code, options).run(&self.file, console)
    }
}
