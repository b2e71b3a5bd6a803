//! Matches the brackets of loops, whatever a language spells them as.

use std::ops::Range;

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits;

pub struct Nesting {
    opener: &'static str,
    closer: &'static str,
    /// The instruction index and the span of each loop still open.
    open: Vec<(usize, Range<usize>)>,
}

impl Nesting {
    pub fn new(opener: &'static str, closer: &'static str) -> Self {
        Self { opener, closer, open: Vec::new() }
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    pub fn open(&mut self, index: usize, span: Range<usize>, diagnostics: &mut Diagnostics) {
        if self.depth() == limits::NESTING {
            diagnostics.abandon(Diagnostic::over_limit(span.clone(), limits::NESTING, "nested loops"));
        }
        self.open.push((index, span));
    }

    /// The index of the instruction that opened this loop, or else an error is reported.
    pub fn close(&mut self, span: Range<usize>, diagnostics: &mut Diagnostics) -> Option<usize> {
        let opened = self.open.pop().map(|(index, _)| index);
        if opened.is_none() {
            diagnostics.report(
                Diagnostic::error(span, format!("unmatched `{}`", self.closer))
                    .label("no loop is open here")
                    .help(format!("remove it, or start the loop with `{}`", self.opener)),
            );
        }
        opened
    }

    /// Reports the loops that the source left open.
    pub fn finish(self, diagnostics: &mut Diagnostics) {
        for (_, span) in self.open.into_iter().take(limits::ERRORS) {
            diagnostics.report(
                Diagnostic::error(span, format!("unmatched `{}`", self.opener))
                    .label("this loop is never closed")
                    .help(format!("end it with `{}`", self.closer)),
            );
        }
    }
}
