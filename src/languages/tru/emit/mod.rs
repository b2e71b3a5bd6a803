//! Writes tru as C.

mod bytecode;
mod chain;
mod constants;
mod exits;
mod expression;
mod listing;
mod names;
pub mod optimised;
pub mod plain;
mod profile;
mod region;
mod strips;
mod unread;

use std::cmp::Reverse;
use std::ops::Range;

use askama::Template;

use super::ir::Region;
use super::syntax::instruction::{Code, Need};
use crate::options::{Dialect, Options, WordBits};
use chain::Chain;
use constants::Constants;

/// What `templates/tru` needs to know about a program.
#[derive(Template)]
#[template(path = "tru/all.c", escape = "none")]
struct Runtime {
    wide: bool,
    pytru: bool,
    library: bool,
    /// Some value may outgrow a word.
    bigs: bool,
    /// Some code works on both stacks as one tape.
    tape: bool,
    tape_grows: bool,
    /// See [`Plan::most_riders`](super::plan::Plan::most_riders).
    riders: usize,
    cell_type: &'static str,
    /// See [`Region::byte_stacks`].
    byte_stacks: [bool; 2],
    /// The largest character that the tape's cells were chosen for.
    input_limit: Option<u32>,
    /// Neither stack ever holds more values than this.
    most_depth: Option<u64>,
    /// See [`Margins`](super::ir::Margins).
    headroom: usize,
    padding: usize,
    /// The most values that compiled code hands to the collector.
    roots: usize,
    reads_integers: bool,
    chain: Option<Chain>,
}

impl Runtime {
    /// The part of a cell that SSE2 can compare.
    fn lane_type(&self) -> &'static str {
        if self.cell_type == "tru_word" { "unsigned" } else { self.cell_type }
    }

    fn plain(code: &Code, options: &Options) -> Self {
        Self {
            wide: options.word == WordBits::Bits64,
            pytru: options.dialect == Some(Dialect::Pytru),
            library: options.library.is_some(),
            bigs: true,
            tape: false,
            tape_grows: false,
            riders: 0,
            cell_type: "tru_word",
            byte_stacks: [false; 2],
            input_limit: None,
            most_depth: None,
            headroom: 0,
            padding: 0,
            roots: 0,
            reads_integers: false,
            chain: Chain::new(code),
        }
    }
}

/// The place of the region for a span, among regions that are in the order of a plan.
fn find_region(regions: &[Region], span: &Range<usize>) -> Option<usize> {
    let key = |span: &Range<usize>| (span.start, Reverse(span.end));
    regions.binary_search_by_key(&key(span), |region| key(&region.span)).ok()
}

/// The call for [`Op::Require`](super::syntax::instruction::Op::Require), given the C for its flag.
fn require(need: Need, is_named: &str) -> String {
    let test = if need == Need::Divisor { "!= 0" } else { ">= 0" };
    format!("(tru_has(1) && tru_require(TRU_TOP(0) {test}, {is_named}, \"{}\"))", need.message())
}

fn fail(need: Need) -> String {
    format!("tru_fail(\"{}\")", need.message())
}

/// A constant of type `tru_word`, with a suffix only where a 16-bit `int` could not hold it.
fn word(value: i64, word: WordBits) -> String {
    match word {
        WordBits::Bits32 if value.unsigned_abs() > 32767 => format!("(tru_word){value}L"),
        _ => value.to_string(),
    }
}
