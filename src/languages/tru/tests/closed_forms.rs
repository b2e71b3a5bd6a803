//! Every kind of guard that a closed form makes, on every small input: a run that ends without an
//! error gives the interpreter's result, and takes no side exit.

use fastrand::Rng;

use super::evaluate::evaluate;
use super::{assemble, observe, parse};
use crate::languages::tru::interpreter::Machine;
use crate::languages::tru::plan::Plan;
use crate::options::Options;

/// Steps the counter. Beneath it is a total, and the other stack holds a number from the input.
const STEPS: [&str; 8] = [
    "other add",
    "other sub",
    "other other add sub",
    "2 sub",
    "2 add dup 5 gt [ 6 sub 0 ]",
    "other add dup 3 gt [ 4 sub 0 ]",
    "dup 1 gt [ 1 sub 0 ] other sub",
    "drop other",
];
const TESTS: [&str; 5] = ["dup", "dup 0 gt", "dup other gt not", "dup other sub", "dup not"];
/// Changes the total. Each inner loop hands its guards to the outer one.
const WORK: [&str; 5] = [
    "move 3 add take",
    "dup dup [ move swap 1 add swap take 1 sub dup ] drop",
    "dup 1 [ move swap 1 add swap take other sub dup ] drop",
    "dup dup 0 gt [ move swap 1 add swap take other sub dup 0 gt ] drop",
    "dup dup [ move swap 1 add swap take 2 sub dup ] drop",
];
/// No loop here that ends takes longer.
const MOST_STEPS: usize = 1000;

#[test]
fn a_guard_fails_only_in_a_run_that_would_fail_or_hang() {
    let mut compared = 0;
    for (step, test, work) in STEPS.into_iter().flat_map(|step| {
        TESTS.into_iter().flat_map(move |test| WORK.into_iter().map(move |work| (step, test, work)))
    }) {
        for entry in [test, "1", "other"] {
            compared +=
                compare(&format!("geti move 0 geti {entry} [ {work} {step} {test} ] puti 32 putc puti"));
        }
    }
    assert!(compared > 5000, "{compared}");
}

#[test]
fn standard_words_in_a_formula_run_only_where_the_loop_runs_them() {
    let mut compared = 0;
    for word in ["div", "mod", "and", "or", "xor", "shl", "shr", "pow"] {
        // `X` fails for some inputs, and so does `HUGE`, by filling the heap.
        for round in [
            "swap X add swap 1 sub dup",
            "X sub dup 0 gt",
            "swap X add dup 9 gt [ 10 sub 0 ] swap 1 sub dup",
            "other 0 eq [ swap HUGE add swap 0 ] 1 sub dup",
            "swap HUGE add swap 1 sub dup",
            "swap HUGE add dup 9 gt [ 10 sub 0 ] swap 1 sub dup",
            "swap 3 add other WORD swap 1 sub dup",
        ] {
            let round = round.replace("HUGE", "7 other 1000000000000 mul WORD").replace('X', "-7 other WORD");
            for entry in ["dup", "dup 0 gt", "1"] {
                let round = round.replace("WORD", word);
                compared += compare(&format!("geti move 0 geti {entry} [ {round} ] puti 32 putc puti"));
            }
        }
    }
    assert!(compared > 2000, "{compared}");
}

/// Returns on how many inputs the program ends.
fn compare(words: &str) -> usize {
    let spelt =
        words.replace("other", "1 select dup move 0 select").replace("take", "1 select move 0 select");
    let (code, options) = (parse(&assemble(&spelt)), Options { heap_size: Some(4096), ..Options::default() });
    // Its code has each standard word as one step.
    let plan = Plan::new(code, &options);
    let mut compared = 0;
    for input in (-2..=2).flat_map(|other| (-2..=4).map(move |counter| format!("{other} {counter}"))) {
        let mut machine = Machine::new(&plan.code, &options);
        let expected = observe(&input, |console| {
            (0..MOST_STEPS).try_for_each(|_| if machine.has_ended() { Ok(()) } else { machine.step(console) })
        });
        if machine.has_ended() {
            let found = observe(&input, |console| {
                let gave_up = evaluate(&plan, &options, Rng::with_seed(0), u32::MAX, console)?;
                assert!(!gave_up, "a side exit on {input}: {words}\n{plan}");
                Ok(())
            });
            assert_eq!(found, expected, "on {input}: {words}\n{plan}");
            compared += 1;
        }
    }
    compared
}
