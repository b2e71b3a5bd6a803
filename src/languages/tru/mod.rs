//! tru, by Sung Won Cho: two stacks of exact integers.
//!
//! ```text
//! syntax -> rewrite -> analysis -> lift -> passes -> lower -> emit      in the order of `plan`
//!       \-> interpreter, check, format   \-> ir, algebra, closed_form
//! ```

mod algebra;
mod analysis;
pub mod check;
mod closed_form;
mod emit;
pub mod format;
pub mod interpreter;
mod ir;
mod lift;
mod lower;
mod obstacle;
mod passes;
mod plan;
pub mod remarks;
pub mod rewrite;
pub mod syntax;
#[cfg(test)]
mod tests;

use super::Program;
use crate::c;
use crate::diagnostic::Diagnostics;
use crate::machine::{Console, Fault};
use crate::options::{Language, Level, Options};
use crate::source::Source;
use check::warnings;
use interpreter::Machine;
use plan::Plan;
pub use syntax::Spelling;
use syntax::instruction::{Code, Op};
use syntax::{parser, truasm};

pub struct Tru {
    file: String,
    code: Code,
}

pub fn parse(source: &Source, spelling: Spelling, options: &Options, diagnostics: &mut Diagnostics) -> Tru {
    let code = match spelling {
        Spelling::Codes => parser::parse(source, options.dialect.unwrap_or_default(), diagnostics).code,
        Spelling::Names => truasm::parse(source, diagnostics).code,
    };
    if spelling == Spelling::Codes && options.dialect.is_none() && code.ops().any(Op::reads) {
        diagnostics.note(
            "input follows the specification; if this program was written for pytru, pass --dialect pytru",
        );
    }
    if options.library.is_some() && code.ops().any(|op| op == Op::Breakpoint) {
        diagnostics.note("a library has no standard error, so its breakpoints do nothing");
    }
    if !diagnostics.has_errors()
        && !diagnostics.is_quiet()
        && let Some(warning) =
            warnings::first_error(&code, source, spelling, options, diagnostics.is_hurried())
    {
        diagnostics.report(warning);
    }
    Tru { file: source.name.clone(), code }
}

/// What became of each loop. A source with errors has no remarks.
pub fn remarks(
    source: &Source,
    spelling: Spelling,
    options: &Options,
    inquiry: remarks::Inquiry,
) -> Vec<remarks::Remark> {
    let mut diagnostics = Diagnostics::quiet();
    let Tru { code, .. } = parse(source, spelling, options, &mut diagnostics);
    if diagnostics.has_errors() { Vec::new() } else { remarks::of(code, options, inquiry) }
}

/// The names of the passes, in order.
pub fn pass_names() -> Vec<String> {
    plan::PASSES.iter().map(|pass| pass.name()).collect()
}

impl Tru {
    /// The fastest C that has at least the stacks and heap of `-O0`. In a few kilobytes, the margins
    /// of compiled regions may leave less, and then the program is bytecode.
    fn within_memory(&self, file: &str, options: &Options) -> c::Unit {
        let plain = |options: &Options| emit::plain::emit(self.code.clone(), file, options);
        let plans: [fn(Code, &Options) -> Plan; 2] = [Plan::new, |code, _| Plan::interpreted(code)];
        let mut units =
            plans.iter().map(|plan| emit::optimised::emit(plan(self.code.clone(), options), options));
        units.find(|unit| !unit.is_cramped(plain, Language::Tru, options)).unwrap_or_else(|| plain(options))
    }
}

impl Program for Tru {
    fn into_listing(self: Box<Self>, options: &Options) -> String {
        match options.level {
            Level::Plain => self.code.to_string(),
            _ => Plan::new(self.code, options).to_string(),
        }
    }

    fn into_c(mut self: Box<Self>, file: &str, options: &Options) -> c::Unit {
        if options.level == Level::Plain {
            rewrite::words::run_where(&mut self.code, &|at| rewrite::words::is_whole(at, options));
        }
        match options.level {
            Level::Plain if options.profile => emit::optimised::emit(Plan::interpreted(self.code), options),
            Level::Plain => emit::plain::emit(self.code, file, options),
            _ if options.memory.is_some() => self.within_memory(file, options),
            _ => emit::optimised::emit(Plan::new(self.code, options), options),
        }
    }

    fn interpret(&self, options: &Options, console: &mut Console<'_>) -> Result<(), Fault> {
        Machine::new(&self.code, options).run(&self.file, console)
    }
}
