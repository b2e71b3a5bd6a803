//! Tests that need the optimiser's insides. The interpreter is their oracle.
//!
//! `TRU2C_TEST_SCALE` multiplies the number of random programs, `TRU2C_TEST_SEED` gives the first
//! seed, and `TRU2C_TEST_CC` names the C compiler with its flags.

mod arithmetic;
mod compiled;
mod evaluate;
mod generate;
mod optimisations;
mod passes;
mod robustness;
#[path = "../../../../tests/support/seeds.rs"]
mod seeds;

use super::instruction::{CODES, Code, Op};
use super::interpreter::Machine;
use super::parser;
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
        CODES.iter().find(|(_, op)| op.name() == name).map_or(format!("({word})"), |(code, _)| (*code).into())
    };
    words.lines().map(|line| line.split(' ').map(spell).collect::<String>() + "\n").collect()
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

/// How the interpreter behaves, unless it takes too long or runs out of room.
fn expected(code: &Code, options: &Options, input: &str) -> Option<Behaviour> {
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
            if is_long && code.op(machine.next) == Op::PrintInteger {
                break;
            }
            machine.step(console)?;
        }
        is_conclusive = false;
        Ok(())
    });
    let is_full = behaviour.error.as_ref().is_some_and(|error| error.contains("is full"));
    (is_conclusive && !is_full).then_some(behaviour)
}

/// Inputs for a random program, each with what it should do. Some programs end on none.
fn trials(code: &Code, options: &Options, seed: u64) -> Vec<(String, Behaviour)> {
    let mut rng = fastrand::Rng::with_seed(!seed);
    let inputs = (0..5).map(|_| generate::input(&mut rng));
    inputs.filter_map(|input| Some((input.clone(), expected(code, options, &input)?))).collect()
}
