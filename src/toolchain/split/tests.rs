use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use super::item::{Kind, items};
use super::{Outline, Tier};
use crate::{Compiler, WordBits};

#[test]
fn items_are_told_apart() {
    for (c, kind, name, head) in [
        ("#define TRU_A(x) \\\n tru_b(x)", Kind::Directive, Some("TRU_A"), ""),
        ("static int tru_a = (1, 2), tru_b[2] = {3, 4};", Kind::Data, None, "static int tru_a , tru_b[2]"),
        ("extern \"C\" {", Kind::Directive, None, "extern \"C\" {"),
        ("}", Kind::Directive, None, "}"),
        ("static const char *tru_a;", Kind::Data, None, "static const char *tru_a"),
        ("static int (*tru_a)(const int);", Kind::Data, None, "static int (*tru_a)(const int)"),
        ("static const char tru_a[] = \"};\\\"\";", Kind::Data, None, "static const char tru_a[]"),
        ("static int *const tru_a[1] = {0};", Kind::Copied, Some("tru_a"), "static int *const tru_a[1]"),
        ("static int tru_a(int);", Kind::Prototype, Some("tru_a"), "static int tru_a(int)"),
        ("static int tru_a() { /* } */ return '}'; }", Kind::Copied, Some("tru_a"), "static int tru_a()"),
        ("static void tru_a() { static int n; }", Kind::Function, Some("tru_a"), "static void tru_a()"),
    ] {
        let text = format!("{c}\ntypedef struct {{ int a; }} tru_next;\n");
        let [item, next] = &items(&text)[..] else { panic!("{c} is not one item") };
        assert_eq!((item.text, item.kind, item.name, item.head.as_str()), (c, kind, name, head));
        assert_eq!(next.kind, Kind::Directive);
    }
}

#[test]
fn constants_go_only_where_they_are_used_and_are_not_code() {
    let function = |name| format!("static int {name}(void)\n{{\n    return tru_text_of_{name}[0];\n}}\n");
    let constant = |name| format!("static const char tru_text_of_{name}[] = \"{}\";\n", "x".repeat(9000));
    let names = ["tru_a", "tru_b"];
    let c = [
        "static int tru_program(void);\n".into(),
        names.map(constant).concat(),
        names.map(function).concat(),
    ];
    let c = c.concat();
    let outline = Outline::of(&c);
    assert_eq!(outline.code_tokens(Tier::Hot) + outline.code_tokens(Tier::Runtime), 16);
    let units: Vec<_> = outline.split(3, 0).map(|(_, c)| c).collect();
    assert_eq!(Vec::from_iter(units.iter().map(|unit| unit.matches("static const").count())), [1, 1]);
}

#[test]
fn what_only_cold_functions_reach_is_cold() {
    let c = "static TRU_NOINLINE int tru_both(void) { return 1; }
        static TRU_NOINLINE int tru_rare(void) { return 2; }
        static int tru_copied(void) { return 3; }
        static int tru_program(void);
        static int tru_region(void) { return 4; }
        static TRU_COLD int tru_slow(void) { return 5 + tru_both() + tru_rare() + tru_copied() + tru_region(); }
        static int tru_program(void) { return 6 + tru_both() + tru_slow(); }";
    let defined = |c: &str| Vec::from_iter((1..=6).filter(|number| c.contains(&format!("return {number}"))));
    let units = |cold| Vec::from_iter(Outline::of(c).split(1, cold).map(|(tier, c)| (tier, defined(&c))));
    assert_eq!(units(1), [(Tier::Hot, vec![4, 6]), (Tier::Runtime, vec![1]), (Tier::Cold, vec![2, 3, 5])]);
    assert_eq!(units(0), [(Tier::Hot, vec![1, 2, 3, 4, 5, 6])]);
}

/// Builds the units under strict warnings, and runs the result.
fn run(units: &[String], input: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let mut cc = Command::new("cc");
    cc.current_dir(&folder).args(["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-fno-common"]);
    for (number, unit) in units.iter().enumerate() {
        fs::write(folder.path().join(format!("{number}.c")), unit).unwrap();
        cc.arg(format!("{number}.c"));
    }
    let built = cc.args(["-o", "program.exe"]).output().unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    let mut stdin = tempfile::tempfile().unwrap();
    stdin.write_all(input.as_bytes()).unwrap();
    std::io::Seek::rewind(&mut stdin).unwrap();
    Command::new(folder.path().join("program.exe")).stdin(stdin).stderr(Stdio::piped()).output().unwrap()
}

#[test]
fn every_example_does_the_same_in_parts() {
    let examples = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")).unwrap();
    let paths = examples.map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    let paths: Vec<_> = paths.collect();
    assert!(!paths.is_empty());
    for (path, word) in paths.iter().zip([WordBits::Bits64, WordBits::Bits32].into_iter().cycle()) {
        let compiled = Compiler::new().word_bits(word).compile_file(path).unwrap();
        let units: Vec<_> = Outline::of(compiled.c()).split(2, 1).map(|(_, c)| c).collect();
        assert!(units.len() > 1, "{path:?}");
        assert_eq!(run(&units, "7\n"), run(&[compiled.c().into()], "7\n"), "{path:?}");
    }
}
