//! However large the source, the C compiler gets a bounded amount of code, and the rest as compact data.

use std::fmt::Write;

use fastrand::Rng;

use crate::support::programs::turi;
use crate::support::{Sandbox, in_parallel};

const MOST_CODE_BYTES: usize = 3 << 20;

/// `shape` makes a source of so many parts, which at either size is far over the budget.
#[track_caller]
fn assert_bounded(file: &str, levels: &[&str], shape: impl Fn(usize) -> String + Sync) {
    in_parallel(levels, |level| {
        let [small, large] = [50_000, 100_000].map(|parts| {
            let source = shape(parts);
            let c = Sandbox::with(file, &source).tru2c(&format!("{file} -q {level}"), b"").success();
            let code: usize = c.lines().filter(|line| !line.starts_with("    \"")).map(str::len).sum();
            assert!(code < MOST_CODE_BYTES, "{level}: {code} bytes of code");
            assert!(c.len() - code < 4 * source.len(), "{level}: {} bytes of data", c.len() - code);
            code
        });
        assert!(large < small + small / 4, "{level}: the code grows from {small} to {large} bytes");
    });
}

#[test]
fn trng_of_any_shape() {
    let check = |shape: &(dyn Fn(usize) -> String + Sync)| assert_bounded("a.trng", &["-O0", "-O2"], shape);
    check(&|parts| "rdi wrt ".repeat(parts));
    check(&|parts| "rdi lop dec 1 pfw 1 inc 3 wrt pbw 1 pol ".repeat(parts));
    check(&|parts| format!("lop {} pol", "rdi inc 1 wrt pfw 1 ".repeat(parts)));
    check(&|parts| "lop rdi ".repeat(parts) + &"pol ".repeat(parts));
    check(&|parts| format!("lop set {} pol", "text".repeat(10 * parts)));
}

#[test]
fn turi_of_any_shape() {
    let check = |shape: &(dyn Fn(usize) -> String + Sync)| assert_bounded("a.turi", &["-O0", "-O2"], shape);
    check(&|parts| turi("7 e30").repeat(parts));
    check(&|parts| turi("[ 2 e4 e100 e30 ]").repeat(parts));
    check(&|parts| turi("[") + &turi("3 e3 e100 e30").repeat(parts) + &turi("]"));
    check(&|parts| turi("[ 1 e2").repeat(parts) + &turi("]").repeat(parts));
}

/// Every cell reads the one before it, and the output reads the last, so none is dead. A stretch of
/// `regular` cells, which pack into words, follows each 100 tangled ones.
fn circuit(cells: usize, regular: usize) -> String {
    let mut rng = Rng::with_seed(1);
    let mut source = format!("1: 1111\n2: 0110 {} {}\n3: i: 1\n4:\n", cells - 1, cells / 2);
    for cell in 5..cells {
        let other = match cell % (100 + regular) {
            ..100 => rng.usize(..cells),
            _ if cell / 640 % 2 == 0 => cell - 3,
            _ => cell / 640 * 640 - 7,
        };
        let table = *rng.choice(&["0110", "1001", "0110", "1001", "1101", "0110", "1001", "0010"]).unwrap();
        writeln!(source, "i: {} {table} -1 {other}", rng.u8(..2)).unwrap();
    }
    source
}

#[test]
fn truth_of_any_shape() {
    assert_bounded("a.truth", &["-O0", "-O2"], |parts| circuit(parts, 0));
    assert_bounded("a.truth", &["-O2"], |parts| circuit(4 * parts, 500));
}

#[test]
fn tru_without_optimisation() {
    assert_bounded("a.tru", &["-O0"], |parts| "(1)[ <><>< <><>><> (0)]".repeat(parts));
}

#[test]
fn the_budget_goes_to_the_deepest_loops_wherever_they_are() {
    let cold = "rdi lop wrt rdi pol ".repeat(20_000);
    let source = format!("{cold}\nlop rdi lop rdi wrt pol pol\n{cold}");
    assert!(Sandbox::with("a.trng", source).tru2c("a.trng", b"").success().contains("tru_region_2_1("));
    let cold = turi("[ 1 e2 ]").repeat(20_000);
    let source = format!("{cold}{}{cold}", turi("[ [ 1 e2 ] ]"));
    assert!(Sandbox::with("a.turi", source).tru2c("a.turi", b"").success().contains("tru_small_80001_1("));
}

#[test]
fn a_circuit_over_the_budget_does_the_same() {
    let sandbox = Sandbox::with("a.truth", circuit(200_000, 500));
    let input = "0110100110".repeat(10);
    let expected = sandbox.tru2c("a.truth --interpret", input.as_bytes()).success();
    assert!(expected.matches('0').count() > 10 && expected.matches('1').count() > 10, "{expected}");
    for flags in ["-O2", "-O2 --word-bits 32", "-O0"] {
        sandbox.tru2c(&format!("a.truth {flags} -o a.c"), b"").success();
        assert!(sandbox.read("a.c").contains("tru_run_gates"), "{flags}");
        sandbox.execute(&format!("{} -O0 a.c -o a", crate::support::STRICT_C99), b"").success();
        assert_eq!(sandbox.execute("./a", input.as_bytes()).success(), expected, "{flags}");
    }
}

#[test]
fn bytecode_does_the_same() {
    let text = format!("(100%)é{}", "long".repeat(40));
    let trng =
        format!("set {text} pbw 168 wra rdi lop dec 1 pfw 1 inc 3 pbw 1 pol pfw 1 wrtu8 wrtf32\n pbw 170");
    let tru = "(-5) <><>>> >><< [ % (1)>>>> >><< ] [ >>><< ] (99999999999999999999)<<< <><>><>\n<><>>> [ >>><< ] <><<";
    let programs = [
        ("a.tru", "(0)<><< ".repeat(15_000) + tru),
        ("a.trng", "inc 0\n".repeat(30_000) + &trng),
        (
            "a.turi",
            turi("e400 e1000").repeat(15_000)
                + &turi("e50 e300 [ e100 3 e4 e30 1 e2 ] 99999999999999999999 e30 e1"),
        ),
    ];
    in_parallel(&programs, |(file, source)| {
        let sandbox = Sandbox::with(file, source);
        assert!(sandbox.tru2c(&format!("{file} -q -O0"), b"").success().contains("tru_interpret(0)"));
        for flags in ["-O0", "-O2 --word-bits 32", "--max-steps 30040"] {
            sandbox.assert_compiled_matches_interpreted(file, flags, &["", "2 0", "9 1", "z"]);
        }
    });
}

#[test]
fn a_counter_that_passes_its_limit_leaves_a_large_programs_tape_whole() {
    let source = ": take 1 select move 0 select ;
        0 3 3 3 3 3 3 3 3 3 3 3 0 move
        read-character 0 gt [
          dup [ move dup ] take dup [ take dup ] move
          move move move take 1000 add take 1000 add take 1000 add add add
          swap 1000 add swap dup 1 add
          move move swap 1000 add swap take take
          33 print-character
          dup 3010 gt not 123631962041737972 add over 1 gt add print-integer 10 print-character
          print-integer 32 print-character print-integer 32 print-character print-integer 32 print-character print-integer 3 3 3 3 3 3
          drop
        read-character 0 gt ]";
    let filler = "not ".repeat(70_000);
    let sandbox = Sandbox::with("a.truasm", format!("{source} read-character {filler} drop"));
    sandbox.assert_compiled_matches_interpreted("a.truasm", "", &["a"]);
}
