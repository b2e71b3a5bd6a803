//! What the interpreters share: the Rust counterpart of `templates/runtime`, message for message.

pub mod calculation;
mod console;
mod integer;
mod steps;

pub use console::Console;
pub use integer::{Heap, Integer};
pub use steps::Steps;

use crate::source::Position;

/// A run-time error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    pub message: &'static str,
    pub position: Option<Position>,
}

impl Fault {
    pub const WRITE: Self = Self::new("cannot write the output");
    pub const READ: Self = Self::new("cannot read the input");
    pub const NOT_UTF8: Self = Self::new("the input is not valid UTF-8");
    pub const NOT_A_CHARACTER: Self =
        Self::new("cannot print this value as a character: it is not a Unicode scalar value");
    pub const UNDERFLOW: Self = Self::new("stack underflow: too few values for this instruction");
    pub const OVERFLOW: Self = Self::new("the stack is full: raise --stack-size (or -DTRU_STACK_SIZE)");
    pub const HEAP_FULL: Self = Self::new("the heap is full: raise --heap-size (or -DTRU_HEAP_SIZE)");

    pub const fn new(message: &'static str) -> Self {
        Self { message, position: None }
    }

    /// Blames an instruction. Buffering hides which one a failed write belongs to.
    pub fn at(self, position: Position) -> Self {
        Self { position: (self != Self::WRITE).then_some(position), ..self }
    }

    /// The line that a compiled program prints.
    pub fn report(&self, file: &str) -> String {
        match self.position {
            Some(position) => format!("{file}:{position}: error: {}\n", self.message),
            None => format!("{file}: error: {}\n", self.message),
        }
    }
}
