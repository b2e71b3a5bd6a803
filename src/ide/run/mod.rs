//! Runs a document's program: to its end in any language, and step by step in tru and truasm.

mod debugger;
mod history;
mod input;
mod stops;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

pub use debugger::{Debugger, Stack, State, Status};

use super::{Build, Document, Span};
use crate::machine::{Console, Fault};
use crate::options::Bits;

/// Whoever shows the output keeps all of it, so a program that prints more is stopped.
const MOST_OUTPUT: usize = 4 << 20;
const TOO_MUCH_OUTPUT: &str = "the output is over the limit of 4 MiB";
const HAS_ERRORS: &str = "the program has errors";

/// Why a program did not run to its end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub message: &'static str,
    /// The instruction to blame.
    pub span: Option<Span>,
}

impl Failure {
    const OF_SOURCE: Self = Self { message: HAS_ERRORS, span: None };
}

impl Document {
    /// Runs the program to its end, which may never come. Output is written as soon as it is printed.
    pub fn run(&self, bits: Option<Bits>, mut input: &[u8], output: &mut dyn Write) -> Result<(), Failure> {
        let (program, options) =
            self.program_for(Build { bits, ..Build::default() }).ok_or(Failure::OF_SOURCE)?;
        let (mut output, mut log) = (Limited { output, room: MOST_OUTPUT }, io::sink());
        let mut console = Console::new(&mut input, &mut output, &mut log);
        console.unbuffered = true;
        program.interpret(&options, &mut console).and(console.flush()).map_err(|fault| self.failure(fault))
    }

    fn failure(&self, fault: Fault) -> Failure {
        let message = if fault == Fault::WRITE { TOO_MUCH_OUTPUT } else { fault.message };
        Failure { message, span: fault.position.map(|at| self.token_at(at)) }
    }
}

/// Takes so many bytes, and then fails.
struct Limited<'a> {
    output: &'a mut dyn Write,
    room: usize,
}

impl Write for Limited<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.output.write(&bytes[..bytes.len().min(self.room)])?;
        self.room -= written;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
