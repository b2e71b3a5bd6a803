//! Each optimisation fires where it should, and says why where it does not. Other tests show that it is right.
//!
//! A file in `tests/filetests/*/` is a truasm program whose comments say what tru2c must write for it.
//! `docs/optimiser.md` describes them.

mod support;

use std::fs;

use support::{Sandbox, files_in, in_parallel, project};

/// Whether a line holds the pattern, in which `...` stands for any text.
fn matches(pattern: &str, line: &str) -> bool {
    pattern.split("...").try_fold(line, |rest, piece| Some(rest.split_once(piece)?.1)).is_some()
}

/// Returns the first directive that the output does not meet.
fn unmet(directives: &[(&str, &str)], output: &str) -> Option<String> {
    let lines = Vec::from_iter(output.lines());
    let (mut next, mut banned) = (0, Vec::new());
    let first_banned = |banned: &mut Vec<&str>, lines: &[&str]| {
        let found = banned.drain(..).find(|pattern| lines.iter().any(|line| matches(pattern, line)));
        found.map(|pattern| format!("not: {pattern}"))
    };
    for &(name, pattern) in directives {
        let failure = || Some(format!("{name}: {pattern}"));
        match name.split_once(' ').unwrap_or((name, "")) {
            ("not", "") => banned.push(pattern),
            ("check", "") => {
                let Some(skipped) = lines[next..].iter().position(|line| matches(pattern, line)) else {
                    return failure();
                };
                if let found @ Some(_) = first_banned(&mut banned, &lines[next..next + skipped]) {
                    return found;
                }
                next += skipped + 1;
            }
            ("count", count)
                if count == lines.iter().filter(|line| matches(pattern, line)).count().to_string() => {}
            ("at-most", count)
                if count.parse().is_ok_and(|most: usize| {
                    lines.iter().filter(|line| matches(pattern, line)).count() <= most
                }) => {}
            _ => return failure(),
        }
    }
    first_banned(&mut banned, &lines[next..])
}

/// What is wrong with each run of one file.
fn failures(text: &str) -> Vec<String> {
    let sandbox = Sandbox::with("test.truasm", text);
    let directives = Vec::from_iter(
        text.lines()
            .filter_map(|line| line.strip_prefix("#> "))
            .map(|line| line.split_once(": ").unwrap_or_else(|| panic!("`{line}` is no directive"))),
    );
    assert!(!directives.is_empty(), "{text}");
    let check = |run: &[(&str, &str)]| {
        let [("run", flags), checks @ ..] = run else { panic!("`run` comes first in\n{text}") };
        assert!(!checks.is_empty(), "{text}");
        let output = sandbox.tru2c(&format!("test.truasm -q {flags}"), b"").success();
        let shown = Vec::from_iter(output.lines().take(100)).join("\n");
        unmet(checks, &output).map(|directive| format!("with {flags}, {directive}\n{shown}"))
    };
    directives.chunk_by(|_, (name, _)| *name != "run").filter_map(check).collect()
}

#[test]
fn each_file_meets_its_checks() {
    let paths = Vec::from_iter(files_in("tests/filetests").into_iter().flat_map(files_in));
    let all = std::sync::Mutex::new(Vec::new());
    in_parallel(&paths, |path| {
        let failures = failures(&fs::read_to_string(path).unwrap());
        all.lock().unwrap().extend(failures.iter().map(|failure| format!("{}: {failure}", path.display())));
    });
    let all = all.into_inner().unwrap();
    assert!(all.is_empty(), "{}", all.join("\n\n"));
}

#[test]
fn directives_can_fail() {
    let output = "one\ntwo and three\nfour\n";
    let met = [("check", "one"), ("not", "four"), ("check", "two...three"), ("not", "one"), ("count 3", "o")];
    assert_eq!(unmet(&met, output), None);
    for directives in [
        &[("check", "two"), ("check", "one")][..],
        &[("check", "three...two")],
        &[("not", "two"), ("check", "four")],
        &[("check", "two"), ("not", "four")],
        &[("count 2", "o")],
        &[("at-most 2", "o")],
        &[("chekc", "one")],
    ] {
        assert!(unmet(directives, output).is_some(), "{directives:?}");
    }
}

/// Drops the numbers of variables and labels, which any change to the optimiser may shift.
fn without_numbering(c: &str) -> String {
    let is_word = |character: char| character.is_ascii_alphanumeric() || character == '_';
    let words = c.split_inclusive(|character| !is_word(character)).map(|piece| {
        let (word, after) = piece.split_at(piece.trim_end_matches(|character| !is_word(character)).len());
        let stem = word.trim_end_matches(|character: char| character.is_ascii_digit() || character == '_');
        [if ["v", "exit", "exact", "collect", "loop"].contains(&stem) { stem } else { word }, after].concat()
    });
    words.collect()
}

/// A `c` block in the manual holds lines, in order, of the C for the `truasm` block before it.
#[test]
fn the_manual_shows_real_c() {
    let page = fs::read_to_string(project().join("docs/optimisations.md")).unwrap();
    let (mut program, mut checked) = ("", 0);
    for (info, text) in page.split("\n```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
        if info.starts_with("truasm") {
            program = text;
        } else if info == "c" {
            let c = Sandbox::with("test.truasm", program).tru2c("test.truasm -q", b"").success();
            let shown = without_numbering(text);
            let checks = Vec::from_iter(
                shown.lines().map(|line| ("check", line.trim())).filter(|(_, line)| *line != "..."),
            );
            assert_eq!(unmet(&checks, &without_numbering(&c)), None, "{program}");
            checked += 1;
        }
    }
    assert!(checked >= 5);
}

#[test]
fn functions_are_bounded_in_a_large_program() {
    let [open, round, close] =
        ["dup [ ", "dup [ 1 sub dup print-integer dup ] read-character add ", "dup ] "]
            .map(|words| words.repeat(3000));
    let sandbox = Sandbox::with("test.truasm", format!("read-character {open} {round} {close}"));
    let c = sandbox.tru2c("test.truasm -q", b"").success();
    let (_, functions) = c.split_once("static TRU_HOT size_t tru_region_").unwrap();
    assert!(functions.split("\n}\n").all(|function| function.lines().count() < 30_000));
}
