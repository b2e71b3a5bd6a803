//! Warnings of run-time errors. Their text is in `tests/snapshots`.

use std::fs;

use crate::assert_contains;
use crate::support::{Sandbox, files_in, in_parallel, project};

/// A program, a piece of it, and that piece with one of the usual slips.
const SLIPS: [(&str, &str, &str); 15] = [
    // A missing `dup`.
    ("fizzbuzz.truasm", "dup 100 gt not ]", "100 gt not ]"),
    ("fizzbuzz.truasm", "if dup print-integer", "if print-integer"),
    ("fibonacci.tru", ">><< (0)<<> ]", "(0)<<> ]"),
    ("cat.tru", "<><>< >><< (1)<<< ]", "<><>< (1)<<< ]"),
    ("words.truasm", "gt dup move", "gt move"),
    // No `0` before the `]` of an `if`.
    ("fizzbuzz.truasm", ": then 0 ]", ": then ]"),
    // The wrong stack.
    ("gcd.truasm", "1 select move 0 select", "1 select move"),
    ("fibonacci.tru", "(0)><> <><< <><>><>", "<><< <><>><>"),
    ("fizzbuzz.tru", "(1)><> >>><> (0)><>", "(0)><> >>><> (1)><>"),
    // A value too few.
    ("words.truasm", "0 0  ", "0  "),
    ("words.truasm", "drop drop print-integer", "drop drop drop print-integer"),
    ("hello.tru", "(0) (10)", "(10)"),
    ("sort.truasm", "0 0 read-integer move move", "read-integer move move"),
    // One code for another.
    ("primes.tru", ">><< >>><> >><< >>><>", ">><> >>><> >><< >>><>"),
    ("bottles.tru", "(1)><> (1)>>>> (0)><>", "(1)><> >>>> (0)><>"),
];

#[test]
fn the_usual_slips_are_caught() {
    in_parallel(&SLIPS, |&(name, right, wrong)| {
        // The examples in truasm use standard words, which leave less room for these slips.
        let folder = if name.ends_with(".tru") { "examples" } else { "tests/cli/slips" };
        let source = fs::read_to_string(project().join(folder).join(name)).unwrap();
        assert_eq!(source.matches(right).count(), 1, "{name}: {right}");
        let outcome =
            Sandbox::with(name, source.replace(right, wrong)).tru2c(&format!("--check {name}"), b"");
        let messages = outcome.failure(0);
        assert!(messages.starts_with("warning: ") && messages.contains("underflows"), "{name}: {wrong}");
    });
}

#[track_caller]
fn assert_no_warning(name: &str, source: &str, flags: &str) {
    let messages = Sandbox::with(name, source).tru2c(&format!("--check {name} {flags}"), b"").failure(0);
    assert!(!messages.contains("warning"), "{messages}");
}

#[test]
fn no_example_or_benchmark_raises_an_alarm() {
    let is_tru = |name: &str| name.ends_with(".tru") || name.ends_with(".truasm");
    in_parallel(&[files_in("examples"), files_in("benches/workloads")].concat(), |path| {
        if let Some(name) = path.file_name().and_then(|name| name.to_str()).filter(|name| is_tru(name)) {
            assert_no_warning(name, &fs::read_to_string(path).unwrap(), "");
        }
    });
}

#[test]
fn correct_programs_that_look_like_slips_raise_no_alarm() {
    for source in [
        // The outer `]` pops the 0 that the inner loop leaves.
        "read-integer dup [ dup [ 1 sub dup ] ]",
        // The input picks from a short table.
        "10 20 30 read-integer dup [ swap drop 1 sub dup ] drop print-integer",
        "10 20 read-integer dup [ swap drop 1 sub dup ] drop print-integer",
        // The input is popped down to a 0.
        "8 read-integer read-integer read-integer [ \"*\" ] print-integer",
        // Text is drained down to its 0.
        "read-integer drop 0 'i' 'h' dup [ print-character dup ]",
        // A calculator in postfix, which only bad input makes underflow.
        "read-character dup 1 add [ dup '+' eq [ drop add '0' add 0 ] '0' sub read-character dup 1 add ] drop print-integer",
        // Code that is switched off, and a loop that is meant to be endless.
        "0 [ drop -1 print-character ] end add",
        "1 [ \"y\" 1 ]",
        // A queue's refill would underflow on the first call, when the test for its 0 always skips it.
        "0 move read-integer : peek 1 select dup move 0 select ; peek [ 1 select move 0 select peek ]",
        // Other tests that are always false, though not constants.
        "read-integer dup eq not [ drop -1 print-character 0 ]",
        "read-integer dup eq [ end 0 ] drop",
        "2 2 eq [ end 0 ] drop",
        "0 dup [ -1 print-character 0 ]",
    ] {
        assert_no_warning("a.truasm", source, "");
    }
}

#[test]
fn a_warning_names_an_input_that_fails_there() {
    for (source, named, input, place) in [
        ("read-character 'q' eq [ drop 0 ]", "the line `q`", "q\n", "1:25"),
        ("read-integer 500 gt [ -1 print-character 0 ]", "the line `501`", "501\n", "1:26"),
        ("read-integer read-integer add not [ drop 0 ]", "2 lines of `0`", "0\n0\n", "1:37"),
        // The first instruction that would underflow is never reached.
        ("0 dup [ add 0 ] drop read-integer [ dup 0 ]", "the line `7`", "7\n", "1:37"),
    ] {
        let sandbox = Sandbox::with("a.truasm", source);
        assert_contains(&sandbox.tru2c("--check a.truasm", b"").failure(0), &["whenever", named, place]);
        let failure = sandbox.tru2c("-q --interpret a.truasm", input.as_bytes()).failure(1);
        assert_contains(&failure, &[&format!("a.truasm:{place}: error")]);
    }
}

#[test]
fn warnings_see_through_standard_words() {
    for (source, parts) in [
        ("read-integer 7 mul 2 pow over", ["1:26", "`over` ( a b -- a b a ) runs out of values"]),
        ("read-integer >r r> r>", ["1:20", "whenever"]),
        ("read-integer 1 2 3 pick", ["1:20", "`pick`"]),
        ("1 2 9 pick", ["1:7", "`pick` ("]),
        ("read-integer 0 mod", ["1:16", "division by zero"]),
        (": f { a b } a ;\nread-integer f", ["1:5", "a.truasm:2:14"]),
    ] {
        assert_contains(&Sandbox::with("a.truasm", source).tru2c("--check a.truasm", b"").failure(0), &parts);
    }
    let correct = "1 2 read-integer 2 pick 100 swap div read-integer mod 1 poke add print-integer";
    assert_no_warning("a.truasm", correct, "");
    assert_no_warning(
        "a.tru",
        &Sandbox::with("a.truasm", correct).tru2c("a.truasm --emit min", b"").success(),
        "",
    );
}

#[test]
fn a_size_that_is_too_small_is_warned_of() {
    let sandbox =
        Sandbox::with("a.truasm", "1 200 dup [ move dup dup add 1 select move 0 select 1 sub dup ]");
    assert_eq!(sandbox.tru2c("--check a.truasm", b"").failure(0), "");
    for (flag, message) in [("--stack-size 3", "the stack is full"), ("--heap-size 64", "the heap is full")] {
        assert_contains(
            &sandbox.tru2c(&format!("--check a.truasm {flag}"), b"").failure(0),
            &["warning", message],
        );
    }
}
