//! What `check` claims of random programs, against what the interpreter does.

use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;

use super::seeds::{in_parallel, seeds};
use super::{FILE, generate, observe};
use crate::diagnostic::Diagnostics;
use crate::languages::tru::check::foresight::{Evidence, Finding, Foresight};
use crate::languages::tru::check::shape::Shape;
use crate::languages::tru::interpreter::Machine;
use crate::languages::tru::rewrite::words;
use crate::languages::tru::syntax::instruction::Code;
use crate::languages::tru::syntax::truasm;
use crate::options::Options;
use crate::source::Source;

/// A few words with brackets that match. Most such programs underflow somewhere, on some input.
fn slipshod(rng: &mut Rng) -> String {
    let words = "geti,geti,getc,0,1,7,dup,dup,drop,swap,add,not,move,print-integer,1 select,0 select,select,\
                 5 eq,-1 print-character,0 1 add [ end 0 ],dup [ end 0 ],end,\
                 over,r>,flip,min,div,0 mod,2 pick,1 poke,pick";
    let words: Vec<&str> = words.split(',').collect();
    let (mut program, mut open) = (vec!["geti"; rng.usize(..4)], 0);
    for _ in 0..rng.usize(2..14) {
        let choices: &[&str] = match rng.u8(..6) {
            0 => &["[", "dup [", "dup [", "0 [", "1 [", "0 dup [", "geti ["],
            1 if open > 0 => &["]", "0 ]", "0 ]", "1 sub dup ]"],
            _ => &words,
        };
        let word = rng.choice(choices).unwrap();
        open = open + word.matches('[').count() - word.matches(']').count();
        program.push(word);
    }
    format!(": geti read-integer ; : getc read-character ; {}{}", program.join(" "), " 0 ]".repeat(open))
}

#[derive(Debug, PartialEq)]
enum Outcome {
    Ended,
    Failed(usize, &'static str),
    TooLong,
}

/// Runs the program, and checks the shape and the proof at every step.
fn watch(code: &Code, shape: &Shape, finding: Option<&Finding>, input: &str, steps: usize) -> Outcome {
    let (options, mut outcome) = (Options::default(), Outcome::TooLong);
    let mut machine = Machine::new(code, &options);
    observe(input, |console| {
        for _ in 0..steps {
            let (index, state) = (machine.next, shape.before(machine.next));
            if machine.has_ended() {
                outcome = Outcome::Ended;
                break;
            }
            let is_right = |side: usize| {
                state.depths[side].is_none_or(|depth| depth as usize == machine.stacks[side].len())
            };
            let is_selected = state.selected.is_none_or(|side| side == machine.selected);
            assert!(is_right(0) && is_right(1) && is_selected, "instruction {index} of\n{code}");
            machine.step(console).inspect_err(|fault| outcome = Outcome::Failed(index, fault.message))?;
            assert!(finding.is_none_or(|found| !found.is_proved || found.index != index), "it ran");
        }
        Ok(())
    });
    outcome
}

#[test]
fn no_run_contradicts_a_warning() {
    let kinds: [AtomicUsize; 4] = Default::default();
    in_parallel(&seeds(3000), |&seed| {
        let mut rng = Rng::with_seed(seed);
        let text = slipshod(&mut rng);
        let source = Source::decode(FILE, text.as_bytes());
        let mut code = truasm::parse(&source, &mut Diagnostics::default()).code;
        // The depths hold for the words as written too, which is how `--emit truasm` and editors ask.
        watch(&code, &Shape::new(&code).unwrap(), None, &generate::input(&mut rng), 2000);
        words::run(&mut code);
        let (shape, options) = (Shape::new(&code).unwrap(), Options::default());
        // An endless program would use up all the steps that the search allows, which is slow.
        if watch(&code, &shape, None, &"7\n".repeat(40), 2000) == Outcome::TooLong {
            return;
        }
        let finding = Foresight { code: &code, shape: Some(&shape), options: &options }.find(10_000);
        let context = format!("seed {seed}: {text}: {finding:?}");
        let inputs = (0..8).map(|_| generate::input(&mut rng));
        let outcomes: Vec<_> =
            inputs.map(|input| watch(&code, &shape, finding.as_ref(), &input, 2000)).collect();
        let Some(finding) = &finding else { return };
        let failure = Outcome::Failed(finding.index, finding.fault.message);
        let (kind, holds) = match &finding.evidence {
            Evidence::EveryRun => (0, outcomes.iter().all(|outcome| *outcome == failure)),
            Evidence::NoWayAround => (1, !outcomes.contains(&Outcome::Ended)),
            Evidence::Input(sample) => {
                let outcome = watch(&code, &shape, Some(finding), &sample.text(), usize::MAX);
                (2 + usize::from(finding.is_proved), outcome == failure)
            }
        };
        assert!(holds, "{context}");
        kinds[kind].fetch_add(1, Ordering::Relaxed);
    });
    assert!(kinds.iter().all(|count| count.load(Ordering::Relaxed) > 0), "{kinds:?}");
}
