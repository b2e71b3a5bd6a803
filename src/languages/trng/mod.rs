//! TRNG, by Lukas Pfeifer: a tape of bytes that do not wrap.

mod block;
mod emit;
mod instruction;
mod interpreter;
mod ir;
mod parser;
mod passes;
mod polynomial;
mod steady;

pub use parser::parse;

use super::Program;
use crate::c;
use crate::machine::{Console, Fault};
use crate::options::{Level, Options};
use instruction::Code;

impl Program for Code {
    fn into_listing(self: Box<Self>, options: &Options) -> String {
        match options.level {
            Level::Plain => ir::listing(&self, ir::plain(&self)),
            level => passes::plan(&self, level).into_listing(&self),
        }
    }

    fn into_c(self: Box<Self>, _file: &str, options: &Options) -> c::Unit {
        match options.level {
            Level::Plain => emit::plain(&self, options),
            level => emit::optimised(&self, &passes::plan(&self, level), options),
        }
    }

    fn interpret(&self, options: &Options, console: &mut Console<'_>) -> Result<(), Fault> {
        interpreter::run(self, options, console)
    }
}
