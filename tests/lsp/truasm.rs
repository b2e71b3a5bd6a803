//! truasm, with and without errors elsewhere in the file.

use serde_json::{Value, json};

use crate::{Editor, apply, list};

const PROGRAM: &str = "\
# Multiplies a number by itself.
: square ( n -- n*n ) dup mul ;
: sum-of-squares { a b }
  a square
  b SQUARE add ;
: twice { a } a a add ;  # Doubles.
\"é😀\" 3 4 sum-of-squares
>r 2 twice
r> over
";

/// The program as it is, and with mistakes of several kinds after it.
fn editors() -> [Editor; 3] {
    let mistakes = "dupp ] ; : unclosed 1 if\n: 'ab' \"open\n";
    let texts = [
        PROGRAM.into(),
        format!("{PROGRAM}{mistakes}").replace('\n', "\r\n"),
        PROGRAM.to_owned() + &"; ".repeat(30),
    ];
    texts.map(|text: String| Editor::open("a.truasm", &text))
}

#[test]
fn hover_gives_a_words_effect_and_comment() {
    for mut editor in editors() {
        let square = editor.hover("a squ|are");
        assert!(
            square.starts_with(
                ": square ( n -- n*n )\n\nMultiplies a number by itself.\n\nIt takes 1 and leaves 1."
            ),
            "{square}"
        );
        assert!(editor.hover("2 |twice").starts_with(": twice ( x -- x )\n\nDoubles."));
        assert_eq!(
            editor.hover("r> over|"),
            "over ( a b -- a b a )\n\nCopies the second value to the top.\n\n\
             After this, stack 0 (selected) holds 3 and stack 1 holds 0."
        );
        assert!(editor.hover("|b SQUARE").starts_with("{ b }"));
    }
    assert!(Editor::open("a.truasm", "-0x1F").hover("0|x").contains("Pushes -31."));
}

#[test]
fn hover_on_a_loop_gives_its_remark() {
    let text = ": times-7 0 swap dup [ swap 7 add swap 1 sub dup ] drop ;\nread-integer times-7\n\
                begin dup print-integer 1 sub dup not until";
    let mut editor = Editor::open("a.truasm", text);
    for place in ["dup |[", "dup |]", "integer |times-7"] {
        let hover = editor.hover(place);
        assert!(hover.contains("Remark: ") && hover.contains("formula"), "{place}: {hover}");
    }
    let remark = |hover: String| hover.lines().find(|line| line.starts_with("Remark: ")).unwrap().to_owned();
    assert_eq!(remark(editor.hover("|begin")), remark(editor.hover("|until")));
    let hover = Editor::open("a.truasm", &format!("é😀 ; {text} é😀 [")).hover("dup |[");
    assert!(hover.contains("Remark: with the mistakes left out, ") && hover.contains("formula"), "{hover}");
    assert!(Editor::open("a.tru", "<><>>> >><<[(1)>>>> >><<]").hover("<|[").contains("Remark: "));
}

#[test]
fn hints_give_both_depths() {
    for mut editor in editors() {
        let shown = editor.with_hints().replace('\r', "");
        let expected = "\
# Multiplies a number by itself.
: square ( n -- n*n ) dup mul ;
: sum-of-squares«( x x -- x )» { a b }«depths *-2 +2»
  a square«depths *-1 +2»
  b SQUARE add ;«depths *-1 +0»
: twice«( x -- x )» { a } a a add ;  # Doubles.
\"é😀\" 3 4 sum-of-squares«depths *1 0»
>r 2 twice«depths *1 1»
r> over«depths *3 0»
";
        assert!(shown.starts_with(expected), "{shown}");
    }
}

#[test]
fn hints_see_through_standard_words_and_stop_at_an_unknown_one() {
    let text = "read-integer 7 mod 2 pow 5 6\n2 pick\n9 1 poke flip\nflip if\n1 else\n2 then\noops\n1\n";
    assert_eq!(
        Editor::open("a.truasm", text).with_hints(),
        "read-integer 7 mod 2 pow 5 6«depths *3 0»\n2 pick«depths *4 0»\n9 1 poke flip«depths 4 *0»\n\
         flip if«depths *3 0»\n1 else«depths *3 0»\n2 then«depths *4 0»\noops\n1\n"
    );
}

#[test]
fn a_depth_that_holds_only_in_a_loops_first_round_is_not_shown() {
    let text = ": f begin\n1 >r\nread-integer until ;\n1 [\n5 begin\ndup\n1 until\n1 ]";
    assert_eq!(
        Editor::open("a.truasm", text).with_hints(),
        ": f«( -- )» begin«depths *+0 +0; each round adds 1 to the other»\n1 >r«depths *+0 ?»\nread-integer until«depths *+0 ?» ;\n\
         1 [«depths *0 0; each round may change stack 0»\n5 begin«depths *? 0; each round adds 1 to stack 0»\ndup«depths *? 0»\n\
         1 until«depths *? 0»\n1 ]"
    );
}

fn labels(items: &Value) -> Vec<&str> {
    list(items).iter().map(|item| item["label"].as_str().unwrap()).collect()
}

#[test]
fn completion_offers_what_is_in_scope() {
    for mut editor in editors() {
        let items = editor.query_at("completion", "a squ|are");
        let offered = labels(&items);
        assert_eq!(offered[..4], ["b", "a", "square", "twice"]);
        assert!(["print-integer", "divmod", "until"].iter().all(|word| offered.contains(word)));
        assert!(!offered.contains(&"sum-of-squares"));
        assert_eq!(
            (editor.covered(&items[2]["textEdit"]["range"]), &items[2]["detail"]),
            ("squ", &json!("( n -- n*n )"))
        );
        assert!(!labels(&editor.query_at("completion", "r> |over")).contains(&"a"));
        for silent in ["# Multi|", "\"é|", ": tw|ice", ">r 2|", "( n |--"] {
            assert!(editor.query_at("completion", silent).is_null(), "{silent}");
        }
    }
    let mut editor = Editor::open("a.truasm", ": mul add ;\n1 { a } 2 to \nprint-");
    assert_eq!(labels(&editor.query_at("completion", "to |")), ["a"]);
    editor = Editor::open("a.truasm", ": mul add ;\nprint-");
    let items = editor.query_at("completion", "print-|");
    assert_eq!(labels(&items).iter().filter(|&&label| label == "mul").count(), 1);
    assert_eq!(editor.covered(&items[0]["textEdit"]["range"]), "print-");
}

#[test]
fn definitions_and_references_respect_scope_and_ignore_case() {
    for mut editor in editors() {
        assert_eq!(editor.query_at("definition", "b SQ|UARE")["range"]["start"], editor.at(": |square"));
        assert_eq!(editor.query_at("definition", "a |a add")["range"]["start"], editor.at("twice { |a"));
        assert!(editor.query_at("definition", "dup |mul").is_null());
        let mut starts = |marked, declared: bool| {
            let params =
                json!({ "position": editor.at(marked), "context": { "includeDeclaration": declared } });
            Vec::from_iter(
                list(&editor.query("references", params)).iter().map(|it| it["range"]["start"].clone()),
            )
        };
        let found = [starts(": square|", false), starts("|a square", true)];
        assert_eq!(found[0], ["a |square", "b |SQUARE"].map(|marked| editor.at(marked)));
        assert_eq!(found[1], ["{ |a b", "|a square"].map(|marked| editor.at(marked)));
    }
}

#[test]
fn a_rename_never_changes_the_meaning() {
    for mut editor in editors() {
        let mut rename = |marked, name: &str| {
            let params = json!({ "position": editor.at(marked), "newName": name });
            let edit = editor.client.query("rename", &editor.uri, params).map_err(|error| error.message)?;
            Ok::<_, String>(apply(&editor.text, &edit["changes"][&editor.uri]).replace('\r', ""))
        };
        let expected = PROGRAM.replace(" square", " ²").replace("SQUARE", "²");
        assert!(rename("a |square", "²").unwrap().starts_with(&expected));
        assert!(
            rename("twice { |a", "b")
                .unwrap()
                .contains("{ a b }\n  a square\n  b SQUARE add ;\n: twice { b } b b add ;")
        );
        assert!(rename(": |twice", "rot").is_ok());
        for (marked, name, reason) in [
            (": |square", "TWICE", "in use"),
            (": |square", "over", "in use"),
            (": |square", "b", "in use"),
            (": |square", "(", "not a name"),
            ("{ a |b", "square", "in use"),
            ("{ a |b", "a", "in use"),
            (": |square", "dup", "built in"),
            (": |square", "two words", "not a name"),
            (": |square", "12", "not a name"),
            (": |square", "", "not a name"),
            ("dup |mul", "times", "that the program defines"),
        ] {
            assert!(rename(marked, name).unwrap_err().contains(reason), "{name}");
        }
    }
}

#[test]
fn symbols_are_the_words_with_their_locals() {
    for mut editor in editors() {
        let symbols = editor.query("documentSymbol", json!({}));
        let names =
            |symbols: &Value| Vec::from_iter(list(symbols).iter().take(3).map(|it| it["name"].clone()));
        assert_eq!(names(&symbols), ["square", "sum-of-squares", "twice"]);
        assert_eq!(names(&symbols[1]["children"]), ["a", "b"]);
        assert_eq!(editor.covered(&symbols[0]["range"]), ": square ( n -- n*n ) dup mul ;");
    }
}

#[test]
fn a_misspelling_has_a_quick_fix() {
    let mut editor = Editor::open("a.truasm", ": square dup mul ;\n'😀' sqare prnt-integer");
    for (index, fixed) in ["square prnt-integer", "sqare print-integer"].into_iter().enumerate() {
        let start = editor.at(["sq|are p", "pr|nt"][index]);
        let context = json!({ "diagnostics": [], "only": ["quickfix"] });
        let actions = editor
            .query("codeAction", json!({ "range": { "start": start, "end": start }, "context": context }));
        assert_eq!(list(&actions).len(), 1);
        assert!(apply(&editor.text, &actions[0]["edit"]["changes"][&editor.uri]).ends_with(fixed));
    }
}

#[test]
fn formatting_indents_and_keeps_the_rest() {
    let formatted = "\
: when [ ;  : done 0 ] ;
: f ( a
     b -- )
  dup if  # two gaps stay,
          # and so does this
    'é'  oops
  else
    10 0 do
      i drop loop
  then ;

1 when
  # a note
  begin
    \"  \"
  1 until
done
";
    let careless = "\n\n  : when [ ;  : done 0 ] ;  \n: f ( a\n     b -- )\n  dup if  # two gaps stay,\n          # and so does this\n\
                    'é'  oops\n\telse\n10 0 do\n         i drop loop\nthen ;\n\n \n\n1 when\n# a note\nbegin\n\"  \"\n1 until\n   done";
    assert_eq!(Editor::open("a.truasm", careless).formatted(), formatted);
    let with_crlf = formatted.replace('\n', "\r\n");
    assert_eq!(Editor::open("a.truasm", &with_crlf.replace("  else", "else")).formatted(), with_crlf);
}

#[test]
fn tokens_are_coloured_by_what_they_mean() {
    let mut editor = Editor::open("a.truasm", ": if ( a\nb ) ;\n'😀' if over");
    let tokens = editor.query("semanticTokens/full", json!({}));
    let [word, comment, number, control] = [0, 1, 2, 5];
    let expected = [
        [0, 0, 1, control, 0],
        [0, 2, 2, word, 0],
        [0, 3, 3, comment, 0],
        [1, 0, 3, comment, 0],
        [0, 4, 1, control, 0],
        [1, 0, 4, number, 0],
        [0, 5, 2, word, 0],
        [0, 3, 4, word, 1],
    ];
    assert_eq!(tokens["data"], json!(expected.as_flattened()));
}
