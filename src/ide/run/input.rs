//! Lends the input to a console for a while, and learns how much of it the program took.

use std::cell::Cell;
use std::io::{self, Read};

use crate::machine::Console;

/// What a console reads ahead has to be counted and taken back, so it gets little at a time.
const PORTION: usize = 256;

pub struct Input<'a>(Cell<&'a [u8]>);

impl<'a> Input<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(Cell::new(bytes))
    }

    /// How many bytes the program has yet to read. The console, which read from this, is used up.
    pub fn take_back(&self, mut console: Console<'_>) -> usize {
        // This drops the line feed of a CRLF whose first half has been read.
        let _ = console.peek();
        let never_lent = self.0.take().len();
        never_lent + std::iter::from_fn(|| console.get().ok().flatten()).count()
    }
}

impl Read for &Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut rest = self.0.get();
        let count = (&mut rest).take(PORTION as u64).read(buffer)?;
        self.0.set(rest);
        Ok(count)
    }
}
