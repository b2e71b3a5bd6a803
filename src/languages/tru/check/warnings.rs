//! Finds run-time errors before the program runs, and warns of the first.
//!
//! Each warning has a proof or a witness, as a false alarm is worse than a miss:
//!
//! - The program is run up to its first read. An error on the way is certain.
//! - The analysis finds an instruction that fails whenever it is reached.
//! - A loop drains a stack of bounded depth, and underflows at one place on every sample input.

use std::io;
use std::ops::Range;

use super::shape::{Shape, describe_changes};
use crate::diagnostic::{Diagnostic, quoted};
use crate::languages::tru::interpreter::Machine;
use crate::languages::tru::syntax::instruction::{Code, Op};
use crate::languages::tru::syntax::truasm::{self, Piece};
use crate::languages::tru::syntax::{Spelling, lexer};
use crate::machine::{Console, Fault, Integer};
use crate::options::{Dialect, Options};
use crate::source::Source;

/// Bounds the time spent running the program. An error after more steps than this gets no warning.
const MOST_STEPS: usize = if cfg!(fuzzing) { 5000 } else { 4_000_000 };
/// The same, for each sample input.
const MOST_SAMPLE_STEPS: usize = MOST_STEPS / 20;
/// Steps on longer numbers are slow, so a run gives up when it meets one.
const MOST_DIGITS: usize = 2000;
/// Work on this many digits counts as one more step.
const DIGITS_PER_STEP: usize = 16;

/// Each sample input is one of these, over and over. They suit both kinds of read, in both dialects.
/// The first lets a correct program pass if it drains a short table, or pops its input down to a 0.
const SAMPLES: [&str; 3] = ["2\n0\n", "7\n", "100\n"];
const SAMPLE_REPEATS: usize = 40;

pub fn first_error(
    code: &Code,
    source: &Source,
    spelling: Spelling,
    options: &Options,
) -> Option<Diagnostic> {
    let shape = Shape::new(code);
    let finder = Finder { code, shape: shape.as_ref(), source, spelling };
    let certain = finder.shape.and_then(Shape::certain_underflow);
    match run(code, options, None, MOST_STEPS) {
        Run::Failed(index, _) if certain == Some(index) => {}
        Run::Failed(index, Fault::UNDERFLOW) => {
            return Some(finder.underflow(index, "the program always underflows here"));
        }
        Run::Failed(index, fault) => {
            return Some(finder.warning(index, "the program always fails here", fault.message));
        }
        Run::Read if certain.is_none() => {
            if let Some(index) = finder.underflow_on_samples(options) {
                return Some(finder.underflow(index, "the program underflows here on input such as 7"));
            }
        }
        Run::Read | Run::Inconclusive => {}
    }
    let underflow =
        certain.map(|index| finder.underflow(index, "this instruction underflows whenever it runs"));
    underflow.or_else(|| {
        let index = finder.unprintable_constant()?;
        Some(finder.warning(index, "this instruction fails whenever it runs", Fault::NOT_A_CHARACTER.message))
    })
}

enum Run {
    /// With the index of the instruction, in place of the fault's position.
    Failed(usize, Fault),
    /// It came to a read, and has no input.
    Read,
    /// It ended, or took too long.
    Inconclusive,
}

fn run(code: &Code, options: &Options, input: Option<&str>, mut steps: usize) -> Run {
    let (mut bytes, mut output, mut log) = (input.unwrap_or_default().as_bytes(), io::sink(), io::sink());
    let mut console = Console::new(&mut bytes, &mut output, &mut log);
    let mut machine = Machine::new(code, options);
    while !machine.has_ended() {
        let index = machine.next;
        let digits = match (code.op(index), machine.stacks[machine.selected].last()) {
            (op, _) if op.reads() && input.is_none() => return Run::Read,
            (Op::PushLong(literal), _) => code.literals[literal as usize].len(),
            (_, Some(top @ Integer::Big(_))) => top.digits(),
            _ => 0,
        };
        match steps.checked_sub(1 + digits / DIGITS_PER_STEP) {
            Some(left) if digits <= MOST_DIGITS => steps = left,
            _ => break,
        }
        if let Err(fault) = machine.step(&mut console) {
            return Run::Failed(index, Fault::new(fault.message));
        }
    }
    Run::Inconclusive
}

struct Finder<'a> {
    code: &'a Code,
    shape: Option<&'a Shape>,
    source: &'a Source,
    spelling: Spelling,
}

impl Finder<'_> {
    fn underflow_on_samples(&self, options: &Options) -> Option<usize> {
        (0..self.code.len()).find(|&index| self.drains(index))?;
        let mut places = SAMPLES.iter().map(|sample| {
            match run(self.code, options, Some(&sample.repeat(SAMPLE_REPEATS)), MOST_SAMPLE_STEPS) {
                Run::Failed(index, Fault::UNDERFLOW) => Some(index),
                _ => None,
            }
        });
        let first = places.next()?.filter(|&index| self.draining_loop_around(index).is_some())?;
        places.all(|place| place == Some(first)).then_some(first)
    }

    fn unprintable_constant(&self) -> Option<usize> {
        let shape = self.shape?;
        (1..self.code.len()).filter(|&index| self.code.op(index) == Op::PrintCharacter).find(|&index| {
            let is_unprintable = match self.code.op(index - 1) {
                Op::Push(value) => value.try_into().ok().and_then(char::from_u32).is_none(),
                op => matches!(op, Op::PushLong(_)),
            };
            is_unprintable && shape.may_run(index)
        })
    }

    fn drains(&self, index: usize) -> bool {
        self.code.op(index).opens().and_then(|_| self.shape?.body(index)).is_some_and(|body| body.drains)
    }

    /// The index of the innermost such `[`.
    fn draining_loop_around(&self, index: usize) -> Option<usize> {
        let encloses = |open: usize| self.code.op(open).opens().is_some_and(|close| index <= close);
        (0..index).rfind(|&open| encloses(open) && self.drains(open))
    }

    fn underflow(&self, index: usize, message: &str) -> Diagnostic {
        let op = self.code.op(index);
        let name = match op {
            Op::Open(_) => "[",
            Op::Close(_) => "]",
            _ if self.spelling == Spelling::Names => &op.name().replace(' ', "-"),
            _ => op.name(),
        };
        let needs = if op.arity().0 == 1 { "a value" } else { "two values" };
        let culprit = self.draining_loop_around(index).and_then(|open| {
            let (at, changes) = (self.code.instructions[open].at, self.shape?.body(open)?.changes);
            let changes = describe_changes(changes);
            Some(format!("each round of the loop at {at} {changes}, counting the value that `]` pops"))
        });
        let advice = "push more first, or check which stack is selected; --trace shows both";
        self.warning(index, message, &format!("`{name}` needs {needs}"))
            .help(culprit.unwrap_or(advice.into()))
    }

    fn warning(&self, index: usize, message: &str, label: &str) -> Diagnostic {
        let start = self.source.offset_of(self.code.instructions[index].at);
        let rest = &self.source.text[start..];
        let length = match self.spelling {
            Spelling::Codes => lexer::Lexer::new(rest, Dialect::Spec).next().map(|(_, span)| span.end),
            Spelling::Names => truasm::Lexer::new(rest).next().map(|(_, span)| span.end),
        };
        let span = start..start + length.unwrap_or(0);
        let within = self.enclosing_use(index).filter(|used| used.start != start).map(|used| {
            let at = self.source.locator().locate(used.start);
            format!(", in the use of {} at {at}", quoted(&self.source.text[used]))
        });
        Diagnostic::warning(span, message).label(label.to_owned() + &within.unwrap_or_default())
    }

    /// The span of the truasm word, outside all definitions, that an instruction came from.
    fn enclosing_use(&self, index: usize) -> Option<Range<usize>> {
        let parsed = (self.spelling == Spelling::Names)
            .then(|| truasm::parse(self.source, &mut Default::default()))?;
        let holds_it =
            |piece: &Piece| matches!(piece, Piece::Instructions(indices) if indices.contains(&index));
        parsed.pieces(self.source).find(|(piece, _)| holds_it(piece)).map(|(_, span)| span)
    }
}
