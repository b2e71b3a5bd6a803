//! `--trace`.

use crate::support::Sandbox;

#[test]
fn each_line_shows_an_instruction_and_the_stacks_before_it() {
    let sandbox = Sandbox::with("a.tru", "(7) >>><>\n(1)><> <><>><>");
    let expected = "\
1:1 push 7 | *0:[] 1:[]
1:5 move | *0:[7] 1:[]
2:1 push 1 | *0:[] 1:[7]
2:4 select | *0:[1] 1:[7]
2:8 print integer | 0:[] *1:[7]
";
    for action in ["--run", "--interpret"] {
        let outcome = sandbox.tru2c(&format!("a.tru --trace {action}"), b"");
        assert_eq!(outcome.stderr, expected);
        assert_eq!(outcome.success(), "7");
    }
}

#[test]
fn compiled_and_interpreted_traces_agree() {
    let long = "9".repeat(600);
    let source =
        format!("(-{long}) (0) <><>>> >><< [ >><< (1)>>>> >><< ] % <><< [ <><>><> (0)] <<< <<< >>><<");
    let sandbox = Sandbox::with("deep.tru", source);
    sandbox.write("fibonacci.tru", include_str!("../../examples/fibonacci.tru"));
    for flags in ["--trace", "--trace --word-bits 32"] {
        sandbox.assert_compiled_matches_interpreted("deep.tru", flags, &["0", "9", "x"]);
        sandbox.assert_compiled_matches_interpreted("fibonacci.tru", flags, &["100"]);
    }
}

#[test]
fn an_error_shows_the_stacks_as_they_were_before_the_instruction() {
    let deep = "0 20 dup [ dup 1 sub dup ] 1 select drop";
    for (source, flags, place, stacks) in [
        ("5 move 7 add", "", "1:10", "*0:[7] 1:[5]"),
        ("5 -100000000000000000000 print-character", "", "1:26", "*0:[5 -100000000000000000000] 1:[]"),
        ("1 move 2 move", "--stack-size 1", "1:10", "*0:[2] 1:[1]"),
        (
            "4611686018427387903 dup add",
            "--heap-size 8",
            "1:25",
            "*0:[4611686018427387903 4611686018427387903] 1:[]",
        ),
        ("1 read-integer", "", "1:3", "*0:[1] 1:[]"),
        ("1 2 3", "--max-steps 2", "1:5", "*0:[1 2] 1:[]"),
        (deep, "", "1:37", "0:[... 15 14 13 12 11 10 9 8 7 6 5 4 3 2 1 0] *1:[]"),
    ] {
        let sandbox = Sandbox::with("a.truasm", source);
        for way in ["--interpret", "--run -g", "--run --trace"] {
            let log = sandbox.tru2c(&format!("a.truasm -q {way} {flags}"), b"").failure(1);
            let [.., error, note] = log.lines().collect::<Vec<_>>()[..] else { panic!("{way}: {log}") };
            assert!(error.starts_with(&format!("a.truasm:{place}: error: ")), "{way}: {log}");
            assert_eq!(note, format!("a.truasm:{place}: note: stacks | {stacks}"), "{way}");
        }
    }
}

#[test]
fn every_instruction_is_one_step_both_ways() {
    let sandbox = Sandbox::with("a.truasm", "2 dup [ 1 sub dup ] print-integer end");
    for (steps, place) in [(2, Some("1:7")), (7, Some("1:9")), (12, Some("1:35")), (13, None)] {
        let flags = format!("--max-steps {steps}");
        sandbox.assert_compiled_matches_interpreted("a.truasm", &flags, &[""]);
        let error =
            place.map(|place| format!("a.truasm:{place}: error: too many steps: raise --max-steps\n"));
        assert_eq!(sandbox.execute("./built", b"").stderr, error.unwrap_or_default());
    }
}

#[test]
fn a_trace_steps_over_the_words_of_truasm() {
    let sandbox = Sandbox::with("a.truasm", "6 { n }\n1 0 do n 7 MUL to n loop\nn 0 mod");
    let expected = "\
1:1 push 6 | *0:[] 1:[]
1:3 { n } | *0:[6] 1:[]
2:1 push 1 | *0:[] 1:[6]
2:3 push 0 | *0:[1] 1:[6]
2:5 do | *0:[1 0] 1:[6]
2:8 n | *0:[] 1:[6 1 0]
2:10 push 7 | *0:[6] 1:[6 1 0]
2:12 mul | *0:[6 7] 1:[6 1 0]
2:16 to n | *0:[42] 1:[6 1 0]
2:21 loop | *0:[] 1:[42 1 0]
3:1 n | *0:[] 1:[42]
3:3 push 0 | *0:[42] 1:[42]
3:5 mod | *0:[42 0] 1:[42]
a.truasm:3:5: error: division by zero
a.truasm:3:5: note: stacks | *0:[42 0] 1:[42]
";
    for action in ["--run", "--interpret"] {
        assert_eq!(sandbox.tru2c(&format!("a.truasm -q --trace {action}"), b"").failure(1), expected);
    }
}

#[test]
fn words_fail_and_count_alike_both_ways() {
    let sandbox = Sandbox::with("a.truasm", ": get pick ;\n4 5 read-integer get 3 swap shl print-integer");
    let plain = sandbox.tru2c("a.truasm -q --emit min", b"").success();
    sandbox.write("a.tru", plain);
    for (file, flags) in
        [("a.truasm", "--trace"), ("a.truasm", "--max-steps 120"), ("a.tru", "--trace"), ("a.tru", "-O2")]
    {
        sandbox.assert_compiled_matches_interpreted(file, flags, &["0", "1", "2", "-1"]);
    }
}
