//! Runs a program for a while, on no input or on a made-up one.

use std::{fmt, io};

use crate::languages::tru::interpreter::Machine;
use crate::languages::tru::syntax::instruction::{Code, Op, Operation};
use crate::machine::{Console, Fault, Integer};
use crate::options::Options;

/// Bounds the time spent running the program. An error after more steps than this gets no warning.
pub const MOST_STEPS: usize = if cfg!(fuzzing) { 5000 } else { 4_000_000 };
/// The same in an editor, which has 50 ms for everything.
pub const MOST_HURRIED_STEPS: usize = MOST_STEPS / 4;
/// The same, for each sample input.
pub const MOST_SAMPLE_STEPS: usize = MOST_STEPS / 20;
/// Steps on longer numbers are slow, so a run gives up when it meets one.
const MOST_DIGITS: usize = 2000;
/// Work on this many digits counts as one more step.
const DIGITS_PER_STEP: usize = 16;

/// How often a sample repeats its text. The shorter ones are only for naming a simpler input.
const REPEATS: [usize; 8] = [1, 2, 3, 4, 5, 10, 20, 40];
/// How many of a program's constants are tried as its input.
const MOST_CONSTANTS: usize = 8;

/// An input of the same line, over and over. It suits both kinds of read, in both dialects.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sample {
    line: String,
    repeats: usize,
}

impl Sample {
    pub fn new(line: impl ToString) -> Self {
        Self { line: line.to_string(), repeats: REPEATS[REPEATS.len() - 1] }
    }

    /// Inputs that are likely to take different branches: some usual ones, then what `code` compares with.
    pub fn variety(code: &Code) -> Vec<Self> {
        let mut constants = Vec::new();
        for pair in code.instructions.windows(2) {
            let constant = match (pair[0].op, pair[1].op) {
                (Op::Push(value), Op::Eq | Op::Sub) => value,
                (Op::Push(value), Op::Gt) => value + 1,
                _ => continue,
            };
            if constants.len() < MOST_CONSTANTS
                && !(-1..=2).contains(&constant)
                && !constants.contains(&constant)
            {
                constants.push(constant);
            }
        }
        let printable =
            |&value: &i32| Some(char::from(u8::try_from(value).ok().filter(u8::is_ascii_graphic)?));
        let numbers = [7, 0, 1, 2, 100, -1].iter().chain(&constants).map(Self::new);
        numbers.chain(constants.iter().filter_map(printable).map(Self::new)).collect()
    }

    pub fn text(&self) -> String {
        format!("{}\n", self.line).repeat(self.repeats)
    }

    pub fn run(&self, code: &Code, options: &Options) -> Run {
        run(code, options, Some(&self.text()), MOST_SAMPLE_STEPS)
    }

    /// The fewest repeats that still fail as the whole sample does.
    pub fn shortened(self, code: &Code, options: &Options, failure: &Run) -> Self {
        let mut shorter = REPEATS.iter().map(|&repeats| Self { repeats, ..self.clone() });
        shorter.find(|sample| sample.run(code, options) == *failure).unwrap_or(self)
    }
}

impl fmt::Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.repeats {
            1 => write!(f, "the line `{}`", self.line),
            repeats => write!(f, "{repeats} lines of `{}`", self.line),
        }
    }
}

#[derive(PartialEq, Eq)]
pub enum Run {
    /// With the index of the instruction, in place of the fault's position.
    Failed(usize, Fault),
    /// It came to a read, and has no input.
    Read,
    Ended,
    TooLong,
}

pub fn run(code: &Code, options: &Options, input: Option<&str>, mut steps: usize) -> Run {
    let (mut bytes, mut output, mut log) = (input.unwrap_or_default().as_bytes(), io::sink(), io::sink());
    let mut console = Console::new(&mut bytes, &mut output, &mut log);
    let mut machine = Machine::new(code, options);
    while !machine.has_ended() {
        let index = machine.next;
        let digits = match (code.op(index), &machine.stacks[machine.selected][..]) {
            (op, _) if op.reads() && input.is_none() => return Run::Read,
            (Op::PushLong(literal), _) => code.literals[literal as usize].len(),
            (Op::Calculate(operation), [.., a, b]) => digits_of_work(operation, a, b),
            (_, [.., top @ Integer::Big(_)]) => top.digits(),
            _ => 0,
        };
        match steps.checked_sub(1 + digits / DIGITS_PER_STEP) {
            Some(left) if digits <= MOST_DIGITS => steps = left,
            _ => return Run::TooLong,
        }
        if let Err(fault) = machine.step(&mut console) {
            return Run::Failed(index, Fault::new(fault.message));
        }
    }
    Run::Ended
}

/// A bound on the length of the result. One power of short numbers can take minutes.
fn digits_of_work(operation: Operation, a: &Integer, b: &Integer) -> usize {
    let count = || b.small().and_then(|count| count.try_into().ok()).unwrap_or(usize::MAX);
    match operation {
        Operation::Pow => a.digits().saturating_mul(count()),
        Operation::Shl => a.digits() + count() / 3,
        _ if a.small().and(b.small()).is_some() => 0,
        _ => a.digits() + b.digits(),
    }
}
