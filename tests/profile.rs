//! `--profile` counts each loop's rounds exactly, and reports them however the program ends.

mod support;

use support::{Outcome, STRICT_C89, STRICT_C99, Sandbox};

/// Reads `n`. Doubles a number `n` times on line 2, then counts 5 down on line 3, then multiplies by a formula.
const LOOPS: &str = "\
read-integer 1 swap
dup [ swap dup add swap 1 sub dup ] drop 0 gt print-integer
5 dup [ dup print-integer 1 sub dup ]
read-integer dup [ swap 7 add swap 1 sub dup ] drop print-integer
";

fn build(source: &str, flags: &str) -> Sandbox {
    let sandbox = Sandbox::with("a.truasm", source);
    let cc = if flags.contains("--word-bits 32") { STRICT_C89 } else { STRICT_C99 };
    sandbox.tru2c(&format!("a.truasm -q --profile --build {flags} --cc '{cc}'"), b"").success();
    sandbox
}

/// The first line of each row, with single blanks.
fn rows(outcome: &Outcome) -> Vec<String> {
    let firsts = outcome.stderr.lines().filter(|line| line.contains("% "));
    firsts.map(|line| Vec::from_iter(line.split_whitespace()).join(" ")).collect()
}

#[test]
fn the_hottest_loop_comes_first_with_its_remark() {
    for flags in ["", "--word-bits 32", "--memory 64K"] {
        let outcome = build(LOOPS, flags).execute("./a", b"15 1000000");
        assert_eq!(
            rows(&outcome),
            ["75% 15 a.truasm:2:5: a loop on words", "25% 5 a.truasm:3:7: a loop on words"],
            "{flags}"
        );
        assert!(outcome.stderr.contains("why: at 2:16, this multiplies a value"), "{}", outcome.stderr);
        assert_eq!(outcome.success(), "1543217000000");
    }
}

#[test]
fn rounds_on_big_integers_have_a_row_of_their_own() {
    let rows = rows(&build(LOOPS, "").execute("./a", b"1000 0"));
    let count = |row: &String| row.split(' ').nth(1).unwrap().parse::<u32>().unwrap();
    assert!(rows[0].ends_with("2:5: rounds that left a loop on words for exact integers"), "{rows:?}");
    assert_eq!(count(&rows[0]) + count(&rows[1]), 1000, "{rows:?}");
}

#[test]
fn loops_that_run_in_strips_count_every_round() {
    // The step and the test of a counter that lies on its limit, and the rounds if the two start `n` apart.
    type Rounds = fn(i64) -> i64;
    let loops: [(&str, Rounds); 7] = [
        ("1 sub 2dup ne", |n| n),
        ("1 sub 2dup lt", |n| n),
        ("1 sub 2dup le", |n| n + 1),
        ("3 sub 2dup lt", |n| (n + 2) / 3),
        ("2dup lt swap 1 sub swap", |n| n + 1),
        ("1 add 2dup ne", |n| n),
        ("7 add 2dup ge", |n| n / 7 + 1),
    ];
    for flags in ["", "--word-bits 32"] {
        for (step, rounds) in loops {
            let read = "read-integer 0xFFFFF and";
            let source = format!("1 {read} {read} 1 [ rot 3 mul 255 and -rot {step} ] 2drop print-integer");
            let sandbox = build(&source, flags);
            let c = sandbox.tru2c(&format!("a.truasm --profile {flags}"), b"").success();
            assert!(c.contains("_strip:"), "{step}");
            for n in [1, 2, 65_535, 65_536, 65_537, 131_072, 500_000] {
                let ends = if step.contains("add") { [n + 5, 5] } else { [5, n + 5] };
                let outcome = sandbox.execute("./a", format!("{} {}", ends[0], ends[1]).as_bytes());
                assert!(
                    rows(&outcome)[0].starts_with(&format!("100% {} ", rounds(n))),
                    "{step}, {n}: {outcome:?}"
                );
                assert_eq!(outcome.success(), (0..rounds(n)).fold(1, |power, _| power * 3 % 256).to_string());
            }
        }
    }
}

#[test]
fn a_loop_of_a_known_small_length_is_counted_at_its_end() {
    let source = "read-character read-character [ 900 dup [ swap 3 mul 255 and swap 1 sub dup ] drop 1 add read-character ] print-integer";
    let sandbox = build(source, "");
    let c = sandbox.tru2c("a.truasm --profile", b"").success();
    assert!(c.contains("start_") && !c.contains("_strip:"));
    assert_eq!(rows(&sandbox.execute("./a", b"abcd\0")), ["100% 2700 a.truasm:1:41: a loop on words"]);
}

#[test]
fn an_error_within_a_strip_keeps_its_rounds() {
    let source =
        "1 read-integer 0xFFFFF and dup [ swap over 30000 sub div 5 add swap 1 sub dup ] drop print-integer";
    let sandbox = build(source, "");
    assert!(sandbox.tru2c("a.truasm --profile", b"").success().contains("_strip:"));
    let outcome = sandbox.execute("./a", b"100000");
    assert_eq!(rows(&outcome), ["100% 70000 a.truasm:1:32: a loop on words"]);
    assert!(outcome.failure(1).contains("error: "));
}

#[test]
fn bytecode_counts_too() {
    let rows = rows(&build(LOOPS, "-O0").execute("./a", b"15 80"));
    assert_eq!(rows[0], "80% 80 a.truasm:4:18: a loop of checked instructions");
}

#[test]
fn a_formula_that_does_not_apply_is_reported() {
    let source =
        "read-integer read-integer dup [ swap 1 add dup 6 gt [ 7 sub 0 ] swap 1 sub dup ] drop print-integer";
    let sandbox = build(source, "");
    assert_eq!(sandbox.execute("./a", b"3 50").stderr, "no loop ran round by round\n");
    assert_eq!(
        rows(&sandbox.execute("./a", b"-900 50")),
        ["100% 50 a.truasm:1:31: a loop, as its formula did not apply to these values"]
    );
}

#[test]
fn block_moves_and_searches_count_their_cells() {
    let fill = "0 read-integer dup [ dup 1 sub dup ] drop\n";
    let walk = format!(
        "{fill}read-integer dup [ swap move 1 sub dup ] drop read-character [ 1 read-character ] print-integer"
    );
    assert_eq!(
        rows(&build(&walk, "").execute("./a", b"60 40 \0"))[1],
        "40% 40 a.truasm:2:18: a block move, counted in cells"
    );
    let search = format!("{fill}1 [ dup [ move dup ] 1 select move move move 0 select read-integer ]");
    assert_eq!(
        rows(&build(&search, "").execute("./a", b"50 0"))[1],
        "50% 50 a.truasm:2:9: a search of the tape"
    );
}

#[test]
fn an_error_follows_the_report() {
    let outcome = build(&format!("{LOOPS} drop"), "").execute("./a", b"15 0");
    assert_eq!(rows(&outcome).len(), 2);
    assert!(outcome.failure(1).lines().last().unwrap().starts_with("a.truasm:5:2: error: "));
}

#[cfg(unix)]
#[test]
fn a_signal_ends_the_program_after_the_report() {
    use signal_hook::consts::{SIGINT, SIGTERM};
    // A shell's background job ignores SIGINT, and so would its children. They inherit no handler.
    signal_hook::flag::register_conditional_default(SIGINT, std::sync::Arc::new(true.into())).unwrap();
    let sandbox = build("read-integer 1 [ 1 sub dup not [ '?' print-character 0 ] 1 ]", "--unbuffered");
    for signal in [SIGINT, SIGTERM] {
        let mut conversation = support::Conversation::start(&mut sandbox.command(sandbox.path("a")));
        conversation.say("1000\n");
        conversation.expect("?");
        conversation.signal(signal);
        let outcome = conversation.finish();
        let rounds: u64 = rows(&outcome)[0].split(' ').nth(1).unwrap().parse().unwrap();
        assert!(rounds >= 999 && outcome.status == Some(-signal), "{outcome:?}");
    }
}

#[cfg(unix)]
#[test]
fn a_signal_finds_the_strips_so_far_counted() {
    let source = "1 read-integer '?' print-character dup [ swap 3 mul 1 add 65521 mod dup 1 shr xor swap 1 sub dup ] drop print-integer";
    let sandbox = build(source, "--unbuffered");
    assert!(sandbox.tru2c("a.truasm --profile", b"").success().contains("_strip:"));
    // The loop would take centuries. A signal in its very first strip finds no rounds, and is sent again later.
    let rows = (0..12)
        .map(|doublings| {
            let mut conversation = support::Conversation::start(&mut sandbox.command(sandbox.path("a")));
            conversation.say("1000000000000000000\n");
            conversation.expect("?");
            std::thread::sleep(std::time::Duration::from_millis(10 << doublings));
            conversation.signal(signal_hook::consts::SIGTERM);
            rows(&conversation.finish())
        })
        .find(|rows| !rows.is_empty())
        .unwrap();
    let rounds: u64 = rows[0].split(' ').nth(1).unwrap().parse().unwrap();
    assert!(rounds.is_multiple_of(65_536) && rows[0].ends_with("1:40: a loop on words"), "{rows:?}");
}

#[test]
fn it_costs_nothing_when_it_is_off() {
    let c = Sandbox::with("a.truasm", LOOPS).tru2c("a.truasm", b"").success();
    assert!(!c.contains("tru_rounds") && !c.contains("signal("));
}

#[test]
fn mistaken_flags_are_explained() {
    let sandbox = Sandbox::with("a.truasm", LOOPS);
    for (flags, expected) in [
        ("--profile --interpret", "cannot be used with"),
        ("--profile --lang trng", "--profile does not apply to TRNG"),
        ("--emit remarks --lang truth", "--emit remarks does not apply to Truth"),
        ("--ir-after ranges", "--ir-after needs --emit ir"),
        ("--disable-pass range", "closed-forms, "),
    ] {
        let message = sandbox.tru2c(&format!("a.truasm {flags}"), b"").failure(2);
        assert!(message.contains(expected), "{flags}: {message}");
    }
}
