//! tru, by Sung Won Cho: two stacks of exact integers.
//!
//! ```text
//! lexer -> parser -> instruction -> analysis -> lift -> ir -> passes -> emit
//!                         \-> interpreter        (in the order that `plan` gives)
//! ```

mod analysis;
mod budget;
mod emit;
mod format;
mod instruction;
mod interpreter;
mod ir;
mod lexer;
mod lift;
mod parser;
mod passes;
mod plan;
#[cfg(test)]
mod tests;

pub use format::{minify, prettify};

use super::Program;
use crate::c;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::machine::{Console, Fault};
use crate::options::{Dialect, Level, Options};
use crate::source::Source;
use analysis::Analysis;
use instruction::{Code, Instruction, Op};
use interpreter::Machine;
use plan::Plan;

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
    if options.library.is_some() && code.ops().any(|op| op == Op::Breakpoint) {
        diagnostics.note("a library has no standard error, so its breakpoints do nothing");
    }
    if !diagnostics.has_errors() && Analysis::is_affordable(&code) {
        warn_of_underflow(code.clone(), source, diagnostics);
    }
    Tru { file: source.name.clone(), code }
}

fn warn_of_underflow(mut code: Code, source: &Source, diagnostics: &mut Diagnostics) {
    passes::fuse::run(&mut code);
    let Some(index) = Analysis::new(&code).certain_underflow(&code) else { return };
    let Instruction { op, at } = code.instructions[index];
    let start = source.offset_of(at);
    let length =
        lexer::Lexer::new(&source.text[start..], Dialect::Spec).next().map_or(0, |(_, span)| span.end);
    let needs = if op.arity().0 == 1 { "a value" } else { "two values" };
    diagnostics.report(
        Diagnostic::warning(start..start + length, "this instruction underflows whenever it runs")
            .label(format!("`{}` needs {needs}", op.name()))
            .help("push more first, or check which stack is selected; --trace shows both"),
    );
}

impl Program for Tru {
    fn into_listing(self: Box<Self>, options: &Options) -> String {
        match options.level {
            Level::Plain => self.code.to_string(),
            _ => Plan::new(self.code, options).to_string(),
        }
    }

    fn into_c(self: Box<Self>, file: &str, options: &Options) -> c::Unit {
        match options.level {
            Level::Plain => emit::plain::emit(&self.code, file, options),
            _ => emit::optimised::emit(Plan::new(self.code, options), options),
        }
    }

    fn interpret(&self, options: &Options, console: &mut Console<'_>) -> Result<(), Fault> {
        Machine::new(&self.code, options).run(&self.file, console)
    }
}
