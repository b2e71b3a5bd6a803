//! What the C compiler is told does not change what a program prints. `tests/platforms/encodings` tries other
//! character sets.

use crate::assert_contains;
use crate::support::programs::turi;
use crate::support::{STRICT_C89, Sandbox};

#[test]
fn constant_text_may_hold_any_character() {
    let text: String = (0..=255).map(char::from).chain("100%41 ??/ €🌍".chars()).collect();
    for length in [3, 50, 120, text.chars().count()] {
        let text: String = text.chars().rev().take(length).collect();
        let source: String = text.chars().map(|it| format!("({})<><>><<", u32::from(it))).collect();
        let run = format!("a.tru --run --word-bits 32 --cc '{STRICT_C89}'");
        assert_eq!(Sandbox::with("a.tru", source).tru2c(&run, b"").success(), text);
    }
}

#[test]
fn fast_math_is_refused_only_where_there_are_floats() {
    let sandbox = Sandbox::with("floats.turi", turi("1 2 e4 e30"));
    sandbox.write("integers.turi", turi("1 2 e1 e30"));
    for flag in ["-ffast-math", "-Ofast", "-ffinite-math-only"] {
        let run = |file| sandbox.tru2c(&format!("{file} --run --cc 'cc {flag}'"), b"");
        assert_contains(&run("floats.turi").failure(1), &["without -ffast-math"]);
        assert_eq!(run("integers.turi").success(), "3");
    }
}

#[cfg(unix)]
#[test]
fn a_long_source_path_suits_c89() {
    let folder = format!("{}/", "é%41".repeat(30)).repeat(4);
    let failing = [
        ("tru", "%\n<><<".into()),
        ("trng", "dec 1".into()),
        ("truth", "3: i: 1".into()),
        ("turi", turi("e1")),
    ];
    for (extension, source) in failing {
        let file = format!("{folder}a.{extension}");
        let sandbox = Sandbox::with(&file, source);
        assert!(sandbox.tru2c(&format!("{file} -q --interpret"), b"x").failure(1).starts_with(&file));
        sandbox.assert_compiled_matches_interpreted(&file, "--word-bits 32", &["x"]);
        let c = sandbox.tru2c(&format!("{file} -q --word-bits 32"), b"").success();
        assert!(c.lines().all(|line| line.len() <= 509));
    }
}
