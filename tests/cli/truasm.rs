//! truasm, and conversion between it and tru. Its meaning is in `tests/cases/truasm`.

use std::fs;

use crate::assert_contains;
use crate::formatting::random_program;
use crate::support::{Sandbox, files_in, in_parallel, seeds};

#[track_caller]
fn convert(flags: &str, source: &str) -> String {
    let outcome = Sandbox::new().tru2c(&format!("-q - {flags}"), source.as_bytes());
    assert_eq!(outcome.status, Some(0), "{source:?}: {}", outcome.stderr);
    outcome.success()
}

fn names(source: &str) -> String {
    convert("--lang truasm --emit truasm", source)
}

#[test]
fn each_word_becomes_its_code_in_the_chosen_dialect() {
    let words = "add sub gt eq not dup swap drop move select [ ] print-integer print-character end breakpoint \
                 -7 'A' \"hi\" read-integer read-character";
    let codes = "<<< >>>> <<> <>> ><< >><< >><> <><< >>><> ><> [ ] <><>><> <><>><< >>><< % \
                 (-7) (65) (104)<><>><<(105)<><>><<";
    for (dialect, reads) in [("spec", "<><>>><><><"), ("pytru", "<><><<><>>>")] {
        let flags = format!("--lang truasm --dialect {dialect} --emit");
        let expected = codes.replace(' ', "") + reads;
        assert_eq!(convert(&format!("{flags} min"), words), expected);
        assert_eq!(convert("--emit min", &convert(&format!("{flags} pretty"), words)), expected);
    }
}

#[test]
fn pretty_keeps_comments_and_names_what_it_expands() {
    let source = ": double # twice\n  dup add ;\n\n2 double\nprint-integer # four\n";
    let expected = "\
# twice

(2)     # push
>><<    # dup: double
<<<     # add
<><>><> # print integer: four
";
    assert_eq!(convert("--lang truasm --emit pretty", source), expected);
}

#[test]
fn names_carry_a_program_between_dialects() {
    let named = convert("--dialect pytru --emit truasm", "<><>< <><>><>");
    assert!(named.starts_with("read-integer print-integer"), "{named}");
    assert_eq!(convert("--lang truasm --dialect spec --emit min", &named), "<><>>><><>><>");
}

#[test]
fn a_defect_of_pytru_that_the_program_would_meet_is_named() {
    let notes = |flags: &str, source: &str| {
        Sandbox::with("a.truasm", source).tru2c(&format!("a.truasm --emit min {flags}"), b"").failure(0)
    };
    for (source, defect) in [
        ("1 2 gt end", "`gt`"),
        ("-1 end", "negative"),
        ("\"é\" end", "past ASCII"),
        ("read-integer", "`end`"),
    ] {
        assert_contains(&notes("--dialect pytru", source), &["pytru itself may not run this", defect]);
        assert_eq!(notes("", source), "");
    }
    assert_eq!(notes("--dialect pytru", "\"ok\" end"), "");
}

#[test]
fn notes_give_depths_and_what_a_round_does() {
    let source = "# Squares.\n<><>>> (7)>>><> >><< [ >><< (1)>>>> >><< ] # pile up\n\n(1)><> [ (104)<><>><<(10)<><>><< (0)]";
    let expected = "\
# Squares.
read-integer 7 move dup [  # depths *1 1; each round adds 1 to stack 0
  dup 1 sub                # depths *? 1
dup ]                      # depths *? 1  # pile up

1 select [                 # depths ? *0; the body keeps them
  \"h\\n\"                    # depths ? *0
0 ]                        # depths ? *0
";
    assert_eq!(convert("--emit truasm", source), expected);
}

#[test]
fn notes_show_a_missing_dup() {
    assert_contains(&names("3 dup [ dup print-integer 1 sub dup ]"), &["each round keeps them"]);
    assert_contains(&names("3 dup [ dup print-integer 1 sub ]"), &["each round takes 1 from stack 0"]);
    let defined = names(": down dup [ 1 sub ] ;\nread-integer down");
    assert_contains(
        &defined,
        &[": down dup [ 1 sub ] ;\n", "each round of a loop here takes 1 from stack 0"],
    );
}

#[test]
fn old_notes_are_replaced_and_the_authors_are_not() {
    assert_eq!(names("1 2  # depths *9 9  # mine\n"), "1 2  # depths *2 0  # mine\n");
    assert_eq!(names("1 2  # depths of despair\n"), "1 2  # depths *2 0  # depths of despair\n");
    let lookalike = convert("--emit truasm", "# depths 1 2\n(1) # depths 3 4");
    let back = convert("--lang truasm --emit pretty", &lookalike);
    assert_eq!(back, "# depths 1 2\n(1)     # push: depths 3 4\n");
}

/// A breakpoint at the end of each line shows the real depths, each time that it is reached.
#[test]
fn noted_depths_are_the_real_ones() {
    const WORDS: [&str; 14] = [
        "0",
        "1",
        "2 3",
        "dup",
        "drop",
        "add",
        "move",
        "0 select",
        "1 select",
        "read-integer select",
        "read-integer",
        "\n",
        "\n",
        "\n",
    ];
    let checked = std::sync::atomic::AtomicUsize::new(0);
    in_parallel(&seeds(80), |&seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut source, mut depth) = ("1 1 1 1 1 1 move move move ".to_owned(), 0);
        for step in 0.. {
            let word = match random.u8(..8) {
                0 if step < 40 => random.choice(["read-integer [", "1 [", "0 [", "1\n["]).unwrap(),
                1 if depth > 0 => random.choice(["read-integer ]", "0 ]", "0\n]", "end ]"]).unwrap(),
                _ if step >= 40 && depth == 0 => break,
                _ => random.choice(WORDS).unwrap(),
            };
            depth += i32::from(word.ends_with('[')) - i32::from(word.ends_with(']'));
            source.extend([word, " "]);
        }
        let noted = names(&source);
        let lines: Vec<_> =
            noted.lines().map(|line| line.split_once("# depths ").unwrap_or((line, ""))).collect();
        let probed: String = lines.iter().map(|(words, _)| format!("{words} breakpoint\n")).collect();
        let input: String = (0..60).map(|_| format!("{} ", random.u8(..2))).collect();
        let log = Sandbox::with("a", probed).tru2c("a --lang truasm --interpret -q", input.as_bytes()).stderr;
        for (place, stacks) in log.lines().filter_map(|line| line.split_once(": breakpoint | ")) {
            let (words, note) = lines[place.split(':').nth(1).unwrap().parse::<usize>().unwrap() - 1];
            // The note of a `[` is for the first round only.
            if words.trim_end().ends_with('[') {
                continue;
            }
            for (noted, real) in note.split([' ', ';']).zip(stacks.split("] ")).take(2) {
                let depth = real.split_once('[').unwrap().1.trim_end_matches(']').split_whitespace().count();
                assert!(!noted.starts_with('*') || real.starts_with('*'), "seed {seed}: {place}");
                if let Ok(noted) = noted.trim_start_matches('*').parse::<usize>() {
                    assert_eq!(noted, depth, "seed {seed}: {place}");
                    checked.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
                }
            }
        }
    });
    assert!(checked.into_inner() > 200);
}

/// Returns the program as truasm, having checked that it converts back, and that it is settled.
#[track_caller]
fn round_trip(source: &str, dialect: &str) -> String {
    let emit = |flags: &str, source: &str| convert(&format!("--dialect {dialect} {flags}"), source);
    let named = emit("--emit truasm", source);
    assert_eq!(emit("--lang truasm --emit min", &named), emit("--emit min", source), "{source:?}");
    assert_eq!(names(&named), named, "{source:?}");
    named
}

#[test]
fn random_programs_lose_nothing_on_the_way_back() {
    in_parallel(&seeds(100), |&seed| {
        let (source, minified, words) = random_program(seed);
        let dialect = if seed % 2 == 0 { "spec" } else { "pytru" };
        let named = round_trip(&source, dialect);
        let back = convert(&format!("--lang truasm --dialect {dialect} --emit pretty"), &named);
        assert_eq!(convert("--emit min", &back), minified, "seed {seed}");
        for word in words {
            assert_eq!(
                (named.matches(&word).count(), back.matches(&word).count()),
                (1, 1),
                "seed {seed}: {word}"
            );
        }
    });
}

#[test]
fn the_examples_lose_nothing_on_the_way_back() {
    for path in files_in("examples") {
        let rewrite: fn(&str) -> String = match path.extension().and_then(|extension| extension.to_str()) {
            Some("tru") => |source| round_trip(source, "spec"),
            Some("truasm") => names,
            _ => continue,
        };
        let source = fs::read_to_string(path).unwrap();
        let comments: Vec<_> =
            source.lines().filter_map(|line| Some(line.split_once('#')?.1.trim())).collect();
        let named = rewrite(&source);
        assert_contains(&named, &comments);
        assert_contains(&convert("--lang truasm --emit pretty", &named), &comments);
    }
}

#[test]
fn printed_constants_become_text_only_if_they_are_characters() {
    let named = round_trip(
        "(34)<><>><<(0)<><>><<(49)<><>><<(233)<><>><<(8232)<><>><< (55296)<><>><< (-1)<><>><<",
        "spec",
    );
    assert!(named.starts_with(r#""\"\u{0}1é\u{2028}" 55296 print-character"#), "{named}");
}

#[test]
fn definitions_of_any_depth_expand_in_linear_time() {
    let chain: String = (0..100_000).map(|n| format!(": w{} w{n} ;\n", n + 1)).collect();
    let chain = format!("{chain}: w0 1 add ;\n0 {} print-integer", "w100000 ".repeat(100_000));
    assert_eq!(convert("--lang truasm --interpret", &chain), "100000");

    let doubling: String = (0..200).map(|n| format!(": w{} w{n} w{n} ;\n", n + 1)).collect();
    assert_eq!(convert("--lang truasm --interpret", &format!("{doubling}: w0 \"\" ;\nw200 \"ok\"")), "ok");
    let runaway = Sandbox::with("a.truasm", format!("{doubling}: w0 1 ;\nw200")).tru2c("a.truasm", b"");
    assert_contains(&runaway.failure(1), &["over the limit of 33554432 instructions", "a.truasm:202:1"]);
}

#[test]
fn every_option_of_tru_applies() {
    let sandbox = Sandbox::with(
        "a.TruAsm",
        ": down dup [ dup print-integer 1 sub dup ] ;\nread-integer down 2 down add add",
    );
    for flags in
        ["--trace", "-O1 --word-bits 32", "--dialect pytru --stack-size 9 --heap-size 1K", "--max-steps 30"]
    {
        sandbox.assert_compiled_matches_interpreted("a.TruAsm", flags, &["0\n", "5\n"]);
    }
    sandbox.write("b.truasm", ": fail drop ;\n\"ok\" fail");
    assert_eq!(sandbox.run_library_twice("b.truasm", "-g").matches("ok[1 1:8]").count(), 2);
}

#[test]
fn an_error_names_the_innermost_uses_and_the_outermost() {
    let nest: String = (0..20).map(|n| format!(": w{} w{n} ;\n", n + 1)).collect();
    let source =
        format!("{nest}: w0 é%?? ;  : é%?? 1 swap div ;\nread-integer w20 breakpoint\nread-integer w1");
    let sandbox = Sandbox::with("a.truasm", source);
    let note = |place: &str, name: &str| format!("a.truasm:{place}: note: in `{name}`, used here\n");
    let start = "a.truasm:21:28: error: division by zero\n".to_owned() + &note("21:6", "é%??");
    let inner: String =
        (0..10).map(|n| note(&format!("{}:{}", n + 1, 6 + n / 9), &format!("w{n}"))).collect();
    let deep = start.clone() + &inner + &note("22:14", "w20");
    let pause = "a.truasm:22:18: breakpoint | *0:[1] 1:[]\n";
    let shallow = format!("{pause}{start}{}{}", note("1:6", "w0"), note("23:14", "w1"));
    for way in ["--interpret", "--run", "--run -O0", "--run -g", "--run -O1 --word-bits 32"] {
        for (input, expected) in [("0", &deep), ("1 0", &shallow)] {
            let outcome = sandbox.tru2c(&format!("a.truasm -q {way}"), input.as_bytes());
            assert_eq!(&outcome.without_stacks().failure(1), expected, "{way}");
        }
    }
}

#[test]
fn chains_cost_nothing_without_definitions_and_little_in_a_huge_expansion() {
    let c = |source: &str| convert("--lang truasm -O1", source);
    assert!(!c("read-integer read-integer div print-integer").contains("tru_uses"));
    let doubling: String = (0..16).map(|n| format!(": w{} w{n} w{n} ;\n", n + 1)).collect();
    let source = format!("{doubling}: w0 drop ;\nread-integer 0 do 0 loop w16");
    let text = c(&source);
    let table = text.split("tru_uses[]").nth(1).unwrap().split(';').next().unwrap();
    assert!(table.len() < 200_000, "{}", table.len());
    Sandbox::with("a.truasm", source).assert_compiled_matches_interpreted("a.truasm", "-O0", &["3", "60000"]);
}

#[test]
fn a_word_keeps_its_speed_as_plain_tru() {
    let plain = convert("--lang truasm --emit min", "read-integer read-integer mul print-integer");
    let listing = convert("--emit ir", &plain);
    assert!(listing.contains(" * ") && !listing.contains("loop"), "{listing}");
}

#[test]
fn forms_are_laid_out_like_brackets() {
    let source = "( a\n b ) 2 { n # size\n} n 0 do i if 1 else 2 then to n loop begin n while 0 to n repeat";
    let expected = "\
( a
 b ) 2 { n # size
} n 0 do
  i if
    1
  else
    2
  then
  to n
loop
begin n while
  0 to n
repeat
";
    let named = names(source);
    let bare = |line: &str| line.split("# depths").next().unwrap().trim_end().to_owned() + "\n";
    assert_eq!(named.lines().map(bare).collect::<String>(), expected);
    assert_eq!(names(&named), named);
    let pretty = convert("--lang truasm --emit pretty", source);
    assert_contains(&pretty, &["# ( a\n# b )\n", "size", "# move: { n }\n", "# loop: while\n"]);
    assert_eq!(convert("--emit min", &pretty), convert("--lang truasm --emit min", source));
}

#[test]
fn the_manual_lists_every_standard_word() {
    let file = include_str!("../../src/languages/tru/syntax/truasm/standard.truasm");
    let manual = include_str!("../../docs/truasm.md");
    for definition in
        file.lines().filter_map(|line| line.strip_prefix(": ")).filter(|it| !it.starts_with('_'))
    {
        let (name, rest) = definition.split_once(" ( ").unwrap();
        let (name, effect) = (format!("`{name}`"), format!("| `{}` |", rest.split_once(" )").unwrap().0));
        assert!(manual.lines().any(|row| row.contains(&name) && row.contains(&effect)), "{name}");
    }
}
