use super::history::INTERVAL;
use super::*;
use crate::options::{Dialect, Language};

fn debugger(text: &str, input: &str) -> Debugger {
    Debugger::new(Document::new(text, Language::Truasm, None), input.into()).unwrap()
}

fn stack(debugger: &Debugger, side: usize) -> String {
    debugger.state().stacks[side].values.join(" ")
}

fn text_of<'a>(text: &'a str, span: &Span) -> &'a str {
    &text.lines().nth(span.start.line as usize).unwrap()[span.start.column as usize..span.end.column as usize]
}

/// The words that a run is about to take, each time that `steps` more have brought it to a stop.
fn stops(text: &str, breakpoints: &[u32], steps: u64) -> String {
    let mut debugger = debugger(text, "");
    debugger.set_breakpoints(breakpoints);
    let mut words = Vec::new();
    loop {
        let state = debugger.state();
        let Some(word) = state.word else { return words.join(" ") };
        if steps == 1 || state.status == Status::AtBreakpoint {
            let trail: Vec<&str> =
                state.callers.iter().rev().chain([&word]).map(|span| text_of(text, span)).collect();
            words.push(trail.join("/"));
        }
        debugger.forward(steps);
    }
}

fn run(text: &str, language: Language, input: &str) -> (Vec<u8>, Result<(), Failure>) {
    let mut output = Vec::new();
    let result = Document::new(text, language, None).run(None, input.as_bytes(), &mut output);
    (output, result)
}

#[test]
fn a_step_is_a_word_as_it_was_written() {
    assert_eq!(stops(": d dup ;\n7 d d \"hi\" add", &[], 1), "7 d/dup d/dup \"hi\" add");
    assert_eq!(stops("2 dup [ 1 sub dup ]", &[], 1), "2 dup [ 1 sub dup ] 1 sub dup ]");
    assert_eq!(
        stops("2 3 { a b } a b pow 1 0 do i loop", &[], 1).split_once("a b pow").unwrap().1,
        " 1 0 do i loop"
    );
}

#[test]
fn both_stacks_and_the_selection_are_shown() {
    let mut debugger = debugger("1 2 3 move 1 select 4", "");
    debugger.forward(99);
    assert_eq!((stack(&debugger, 0), stack(&debugger, 1)), ("1 2".into(), "3 4".into()));
    let state = debugger.state();
    assert_eq!((state.status, state.steps, state.selected), (Status::Ended, 7, 1));
}

#[test]
fn a_deep_stack_and_a_long_number_are_abridged() {
    let mut debugger = debugger(&format!("500 dup [ dup 1 sub dup ] -1{}", "5".repeat(2000)), "");
    debugger.forward(u64::MAX);
    let [stack, _] = debugger.state().stacks;
    assert_eq!((stack.depth, stack.values.len()), (502, 200));
    assert_eq!(stack.values[197..], ["1", "0", "about -10^2000"]);
}

#[test]
fn a_breakpoint_stops_each_arrival_at_its_line() {
    assert_eq!(stops("2 dup [\n1 sub\ndup ]\ndrop", &[3, 1], u64::MAX), "1 1 drop");
    assert_eq!(stops("2\ndup [ 1 sub dup ]", &[0, 1], u64::MAX), "2 dup 1");
    assert_eq!(stops("2 0 do\ni 3 mul 2 div\nloop", &[1], u64::MAX), "i i");
    assert_eq!(stops("2 0 do i drop loop", &[0], u64::MAX), "2 i");
    assert_eq!(stops("1 breakpoint 2", &[], u64::MAX), "breakpoint");
}

#[test]
fn a_breakpoint_works_in_a_definition_and_at_its_use() {
    let text = ": down dup [ 1 sub dup ] ;\n: two 2 ;\ntwo two\ndown";
    assert_eq!(stops(text, &[3], u64::MAX), "down/dup");
    assert_eq!(stops(text, &[1], u64::MAX), "two/2 two/2");
    assert_eq!(stops(": one 1 ;\n: two one one add ;\ntwo two", &[1], u64::MAX), "two/one/1 two/one/1");
}

#[test]
fn each_step_back_gives_the_state_before_it() {
    let text = "read-integer read-integer dup [ read-character print-character swap dup add swap 1 sub dup ] add add";
    let mut debugger = debugger(text, "4611686018427387000\r\n3\r\né世x");
    let mut past = Vec::new();
    while debugger.state().status == Status::Paused {
        past.push((debugger.state(), debugger.output().to_vec()));
        debugger.forward(1);
    }
    assert_eq!(debugger.output(), "é世x".as_bytes());
    let Status::Failed(failure) = debugger.state().status else { panic!("the last `add` has one value") };
    assert_eq!(failure.message, Fault::UNDERFLOW.message);
    assert_eq!(failure.span.unwrap().start.column as usize, text.len() - 3);
    for before in past.into_iter().rev() {
        debugger.back(1);
        assert_eq!((debugger.state(), debugger.output().to_vec()), before);
    }
}

#[test]
fn going_back_in_a_long_run_agrees_with_going_forwards() {
    let text = "0 1 [ read-character dup 1 add [ dup print-character 0 ] add 3 add 1 ]";
    let input = "0123456789".repeat(3000);
    let mut long = debugger(text, &input);
    long.forward(70 * INTERVAL);
    for steps in [70 * INTERVAL - 1, 5 * INTERVAL + 3, 2 * INTERVAL, INTERVAL + 77, 0] {
        long.back(long.state().steps - steps);
        let mut short = debugger(text, &input);
        short.forward(steps);
        assert_eq!((long.state(), long.output()), (short.state(), short.output()));
    }
}

#[test]
fn the_past_takes_no_room_from_the_program() {
    // Each round leaves a new big number in place of the last.
    let text = "100000000000000000000 100000 dup [ swap 1 add swap 1 sub dup ] drop print-integer";
    let mut debugger = debugger(text, "").with_heap(128);
    debugger.forward(u64::MAX);
    assert_eq!((debugger.state().status, debugger.output()), (Status::Ended, &b"100000000000000100000"[..]));

    let mut debugger = self::debugger("1 1 [ dup add 1 ]", "").with_heap(128);
    debugger.forward(u64::MAX);
    assert!(matches!(debugger.state().status, Status::Failed(it) if it.message == Fault::HEAP_FULL.message));
}

#[test]
fn a_standard_word_fails_as_a_whole() {
    for (text, message) in [("7 0 div", "division by zero"), ("2 100000000000 pow", "the heap is full")] {
        let mut debugger = debugger(text, "");
        debugger.forward(u64::MAX);
        let Status::Failed(failure) = debugger.state().status else { panic!("{text} ran") };
        assert!(failure.message.contains(message), "{failure:?}");
        assert_eq!(text_of(text, &failure.span.unwrap()), &text[text.len() - 3..]);
    }
}

#[test]
fn endless_output_is_stopped() {
    let text = format!("1 [ {} print-integer 1 ]", "7".repeat(999));
    let failure = Failure { message: TOO_MUCH_OUTPUT, span: None };
    let mut debugger = debugger(&text, "");
    debugger.forward(u64::MAX);
    assert_eq!(
        (debugger.state().status, debugger.output().len()),
        (Status::Failed(failure.clone()), MOST_OUTPUT)
    );
    debugger.back(1);
    assert_eq!(debugger.output().len(), MOST_OUTPUT / 999 * 999);
    assert_eq!(run(&text, Language::Truasm, ""), (vec![b'7'; MOST_OUTPUT], Err(failure)));
}

#[test]
fn the_dialect_decides_what_reads() {
    let document = Document::new("<><>< <><>><>", Language::Tru, Some(Dialect::Pytru));
    let mut debugger = Debugger::new(document, "42\n".into()).unwrap();
    debugger.forward(2);
    assert_eq!(debugger.output(), b"input: 42");
}

#[test]
fn the_other_languages_run_but_are_not_stepped() {
    assert_eq!(run("inc 65 wrt", Language::Trng, ""), (b"A".to_vec(), Ok(())));
    let (output, result) = run("inc 65 wrt\n  pbw 1", Language::Trng, "");
    let start = result.unwrap_err().span.unwrap().start;
    assert_eq!((output, start.line, start.column), (b"A".to_vec(), 1, 2));
    assert!(Debugger::new(Document::new("inc 1", Language::Trng, None), Vec::new()).is_err());
}

#[test]
fn a_program_with_errors_does_not_start() {
    assert_eq!(run("\"a\" nonsense", Language::Truasm, ""), (Vec::new(), Err(Failure::OF_SOURCE)));
    let debugger = Debugger::new(Document::new("\"a\" nonsense", Language::Truasm, None), Vec::new());
    assert_eq!(debugger.err(), Some(Failure::OF_SOURCE));
    assert_eq!(self::debugger("", "").state().status, Status::Ended);
}
