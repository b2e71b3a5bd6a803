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
