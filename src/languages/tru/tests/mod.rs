//! Tests that need the optimiser's insides. The interpreter is their oracle.
//!
//! `TRU2C_TEST_SCALE` multiplies the number of random programs, `TRU2C_TEST_SEED` gives the first
//! seed, and `TRU2C_TEST_CC` names the C compiler with its flags.

mod arithmetic;
mod closed_forms;
mod compiled;
mod evaluate;
mod forms;
mod generate;
mod passes;
mod robustness;
#[path = "../../../../tests/support/seeds.rs"]
mod seeds;
mod warnings;
mod words;

use std::collections::BTreeMap;
use std::sync::Mutex;

use fastrand::Rng;

use super::Spelling;
use super::analysis::size::MOST_REGION_SIZE;
use super::format::{Text, minify};
use super::interpreter::Machine;
use super::lower::budget::Budget;
use super::plan::{Pass, Passes, Plan};
use super::syntax::instruction::{CODES, Code, Op, Operation};
use super::syntax::parser;
use crate::diagnostic::Diagnostics;
use crate::machine::{Console, Fault};
use crate::options::{Dialect, Options};
use crate::source::Source;

const FILE: &str = "test.tru";

/// tru source from words such as `geti dup [ 1 sub dup ]`, with the same line breaks.
fn assemble(words: &str) -> String {
    let spell = |word: &str| {
        let name = match word {
            "geti" => "read integer",
            "getc" => "read character",
            "puti" => "print integer",
            "putc" => "print character",
            "[" | "]" | "%" | "" => return word.to_owned(),
            _ => word,
        };
        match CODES.iter().find(|(_, op)| op.name() == name) {
            Some((code, _)) => (*code).into(),
            None if word.ends_with(|last: char| last.is_ascii_digit()) => format!("({word})"),
            None => standard_word(word),
        }
    };
    words.lines().map(|line| line.split(' ').map(spell).collect::<String>() + "\n").collect()
}

fn standard_word(name: &str) -> String {
    static SPELT: Mutex<BTreeMap<String, String>> = Mutex::new(BTreeMap::new());
    let spell = || {
        let source = Source::decode(FILE, name.as_bytes());
        minify(&Text::new(&source, Spelling::Names, Dialect::Spec), Dialect::Spec).replace('\n', "")
    };
    SPELT.lock().unwrap().entry(name.into()).or_insert_with(spell).clone()
}

fn parse(text: &str) -> Code {
    let mut diagnostics = Diagnostics::default();
    let parsed = parser::parse(&Source::decode(FILE, text.as_bytes()), Dialect::Spec, &mut diagnostics);
    assert!(!diagnostics.has_errors(), "{text}");
    parsed.code
}

/// What a run printed, and its error if it had one.
#[derive(Debug, PartialEq, Eq)]
struct Behaviour {
    output: String,
    error: Option<String>,
}

fn observe(input: &str, run: impl FnOnce(&mut Console<'_>) -> Result<(), Fault>) -> Behaviour {
    let (mut input, mut output, mut log) = (input.as_bytes(), Vec::new(), std::io::sink());
    let mut console = Console::new(&mut input, &mut output, &mut log);
    let error = run(&mut console).and(console.flush()).err().map(|fault| fault.report(FILE));
    Behaviour { output: String::from_utf8(output).unwrap(), error }
}

/// How the interpreter behaves, unless it takes too long or fills the heap. It takes a standard word
/// in one step, as `-O0` does; the tests of `rewrite::words` hold that equal to its instructions.
fn expected(code: &Code, options: &Options, input: &str) -> Option<Behaviour> {
    let code = &mut code.clone();
    super::rewrite::words::run(code);
    let code = &*code;
    let mut machine = Machine::new(code, options);
    let mut is_conclusive = true;
    let behaviour = observe(input, |console| {
        for _ in 0..60_000 {
            if machine.has_ended() {
                return Ok(());
            }
            let is_long = machine.stacks[machine.selected]
                .last()
                .is_some_and(|top| top.small().is_none() && top.digits() > 200);
            // One such power takes longer than a thousand other programs.
            let is_huge_power = matches!(code.op(machine.next), Op::Calculate(Operation::Pow))
                && matches!(&machine.stacks[machine.selected][..], [.., base, power]
                    if !matches!(base.small(), Some(-1..=1)) && power.small().is_some_and(|power| power > 20_000));
            if is_huge_power
                || is_long && matches!(code.op(machine.next), Op::PrintInteger | Op::Calculate(_))
            {
                break;
            }
            machine.step(console)?;
        }
        is_conclusive = false;
        Ok(())
    });
    let is_full = behaviour.error.as_ref().is_some_and(|error| error.contains("heap is full"));
    (is_conclusive && !is_full).then_some(behaviour)
}

#[derive(Debug)]
struct Trial {
    input: String,
    /// With stacks that do not fill.
    expected: Behaviour,
    /// How much is printed before a stack of the real size fills, if one does.
    full_after: Option<usize>,
}

impl Trial {
    /// Optimised code may need less stack, so it may fill one later or never.
    fn allows(&self, found: &Behaviour) -> bool {
        let is_full = found
            .error
            .as_ref()
            .is_some_and(|error| error.contains("stack is full") && error.starts_with("test.tru:"));
        let is_on_course =
            |printed| self.expected.output.starts_with(&found.output) && found.output.len() >= printed;
        *found == self.expected || is_full && self.full_after.is_some_and(is_on_course)
    }
}

/// Inputs for a random program, each with what it should do. Some programs end on none.
fn trials(code: &Code, options: &Options, seed: u64) -> Vec<Trial> {
    let mut rng = Rng::with_seed(!seed);
    let trial = |input: String| {
        let confined = expected(code, options, &input)?;
        if !confined.error.as_ref().is_some_and(|error| error.contains("stack is full")) {
            return Some(Trial { input, expected: confined, full_after: None });
        }
        let expected = expected(code, &Options { stack_size: None, ..options.clone() }, &input)?;
        Some(Trial { input, expected, full_after: Some(confined.output.len()) })
    };
    (0..5).map(|_| generate::input(&mut rng)).filter_map(trial).collect()
}

/// A plan with these passes. Its regions may be tiny, so that they call each other, and its budget so
/// small that some are left to the bytecode.
fn random_plan(code: &Code, options: &Options, passes: &[Pass], rng: &mut Rng) -> Plan {
    let most_region_size = if rng.bool() { rng.usize(100..900) } else { MOST_REGION_SIZE };
    let budget = match rng.u8(..3) {
        0 => Budget {
            total: rng.usize(20..400),
            each: rng.usize(20..400),
            small_program: rng.usize(..200),
            ..Budget::USUAL
        },
        _ => Budget::USUAL,
    };
    let passes =
        Passes { is_on: &|pass| passes.contains(&pass), most_region_size, budget, last: None, effort: 1 };
    Plan::with_passes(code.clone(), options, &passes)
}
