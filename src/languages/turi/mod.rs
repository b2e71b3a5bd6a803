//! Turi ip ip ip, by LEOMOK: a row of stacks that hold exact integers and doubles.

mod arithmetic;
mod emit;
mod float;
mod instruction;
mod interpreter;
mod ir;
mod lexer;
mod listing;
mod parser;
mod passes;

pub use parser::parse;

use super::Program;
use crate::c;
use crate::machine::{Console, Fault};
use crate::options::Options;
use instruction::Code;

impl Program for Code {
    fn into_listing(self: Box<Self>, options: &Options) -> String {
        listing::list(&self, &passes::compile(&self, options))
    }

    fn into_c(self: Box<Self>, _file: &str, options: &Options) -> c::Unit {
        emit::emit(&self, &passes::compile(&self, options), options)
    }

    fn interpret(&self, options: &Options, console: &mut Console<'_>) -> Result<(), Fault> {
        interpreter::run(self, options, console)
    }
}
