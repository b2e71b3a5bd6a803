use super::*;
use crate::Compiler;
use crate::options::Language;

const ECHO: &str = "read-integer\ndup [\n  dup print-integer\n  1 sub\ndup ]\n\"/* line 1 */\"";
const PLAIN: Build = Build { level: Level::Plain, bits: None };

fn document(text: &str, language: Language) -> Document {
    Document::new(text, language, None)
}

/// The lines of a view that came from one line of the source.
fn part(view: &View, line: u32) -> String {
    assert_eq!(view.origins.len(), view.text.lines().count());
    let lines = view.text.lines().zip(&view.origins).filter(|(_, origin)| **origin == Some(line));
    lines.map(|(text, _)| format!("{}\n", text.trim())).collect()
}

#[test]
fn the_c_is_the_compilers() {
    for level in [Level::Plain, Level::Locals, Level::Full] {
        let view = document(ECHO, Language::Truasm).c("echo.truasm", Build { level, bits: None }).unwrap();
        assert_eq!(view.text, Compiler::new().level(level).compile("echo.truasm", ECHO).unwrap().c());
        let (runtime, own) = view.origins.split_at(view.runtime_lines);
        assert!(runtime.len() > 100 && runtime.iter().all(Option::is_none) && own.contains(&Some(0)));
    }
}

#[test]
fn plain_c_belongs_to_the_lines_of_its_instructions() {
    let view = document(ECHO, Language::Truasm).c("a", PLAIN).unwrap();
    assert_eq!(part(&view, 3), "TRU_TRY(tru_push(1), 4, 3);\nTRU_TRY(tru_sub(), 4, 5);\n");
    assert!(part(&view, 1).contains("loop_2_5:") && part(&view, 1).contains("TRU_REPEAT(loop_2_5)"));
}

#[test]
fn optimised_c_belongs_to_the_lines_that_it_names() {
    let view = document(ECHO, Language::Truasm).c("a", Build::default()).unwrap();
    let owners = |code: &str| Vec::from_iter((0..6).filter(|&line| part(&view, line).contains(code)));
    assert_eq!(owners("tru_next_integer()"), [0]);
    assert_eq!(owners("TRU_REPEAT(loop_2_5)"), [1]);
    assert_eq!(owners("tru_put_number("), [2]);
    assert_eq!(owners("tru_bytecode"), [0; 0]);
}

#[test]
fn the_other_languages_name_their_lines_too() {
    for build in [PLAIN, Build::default()] {
        let view = document("rda pbw 1\nlop\nwrtu8 dec 1\npol", Language::Trng).c("a", build).unwrap();
        assert!(part(&view, 2).contains("tru_wrtu(") && !part(&view, 0).contains("tru_wrtu("));
    }
}

#[test]
fn the_ir_gives_the_line_of_each_statement() {
    let document = document(ECHO, Language::Truasm);
    assert_eq!(part(&document.ir(PLAIN).unwrap(), 3), "4:3         push 1\n4:5         sub\n");
    assert!(part(&document.ir(Build::default()).unwrap(), 2).contains("print integer"));
}

#[test]
fn a_remark_has_the_place_of_its_loop() {
    let document = document(
        "0 read-integer\n\"🌍\" dup [ swap 7 add swap 1 sub dup ] drop print-integer",
        Language::Truasm,
    );
    let [remark] = &document.loop_remarks(Build::default()).unwrap()[..] else { panic!("there is one loop") };
    assert_eq!((remark.span.start.line, remark.span.start.column, remark.span.end.column), (1, 9, 10));
    assert!(remark.headline.contains("formula"));
    assert!(!document.loop_remarks(PLAIN).unwrap()[0].headline.contains("formula"));
}

#[test]
fn only_a_valid_program_has_views() {
    let view = document("1 dup", Language::Truasm).plain_tru().unwrap();
    assert!(view.text.starts_with("(1)") && view.text.contains(">><<"));
    assert_eq!(document("inc 1", Language::Trng).plain_tru(), None);
    let broken = document("1 [", Language::Truasm);
    assert_eq!([broken.c("a", PLAIN), broken.ir(PLAIN), broken.plain_tru()], [None, None, None]);
}
