//! Errors and warnings, in every language.

use std::fs;

use serde_json::json;

use crate::client::{Client, range};
use crate::support::files_in;
use crate::{Editor, list};

#[test]
fn several_errors_cover_their_text_whatever_the_line_ends() {
    for (name, text, marked) in [
        ("a.tru", "# 😀\n(1) 😀é (2) >>\n(x)\n", &["😀é", ">>", "x"][..]),
        ("a.truasm", "\"😀é\" dupp\n'😀' ; '😀😀'\n", &["dupp", ";", "'😀😀'"]),
        ("a.trng", "set 😀é inc 300\nset 😀 wrtt\n", &["300", "wrtt"]),
        ("a.truth", "# 😀\n0: 0011 77\n1: 0011 88\n", &["77", "88"]),
        ("a.turi", "[😀é] turi op\n[😀] turi ep\n", &["op", "ep"]),
    ] {
        for text in [text.into(), text.replace('\n', "\r\n"), format!("\u{FEFF}{text}")] {
            let mut editor = Editor::open(name, &text);
            let found = editor.client.diagnostics();
            assert_eq!(
                Vec::from_iter(found.iter().map(|it| editor.covered(&it["range"]))),
                marked,
                "{text:?}"
            );
            assert!(found.iter().all(|it| it["severity"] == 1));
            editor.client.finish();
        }
    }
}

#[test]
fn they_are_those_of_the_compiler() {
    let mut client = Client::start();
    for path in files_in("tests/diagnostics").into_iter().filter(|path| !path.ends_with("runaway.truasm")) {
        let Ok(text) = fs::read_to_string(&path) else { continue };
        let name = path.file_name().unwrap().to_str().unwrap();
        client.open(&format!("file:///{name}"), &text);
        let found = client.diagnostics();
        let found = found.iter().filter(|it| it["severity"] != 3).map(|it| {
            (it["range"]["start"]["line"].as_u64(), it["message"].as_str().unwrap().lines().next().unwrap())
        });
        let messages = tru2c::Compiler::new().check(name, &text).unwrap();
        let expected =
            messages.iter().filter_map(|it| Some((Some(u64::from(it.line?) - 1), it.message.as_str())));
        assert_eq!(Vec::from_iter(found), Vec::from_iter(expected), "{name}");
    }
    client.finish();
}

#[test]
fn they_follow_edits_and_go_when_the_file_is_closed() {
    let Editor { mut client, uri, .. } = Editor::open("a.truasm", "'😀' 1\r\nadd\rdrop\n");
    assert!(client.diagnostics().is_empty());
    client.change(&uri, json!([{ "range": range([0, 5], [0, 6]), "text": "" }]));
    let found = client.diagnostics();
    assert_eq!((&found[0]["severity"], &found[0]["range"]), (&json!(2), &range([1, 0], [1, 3])));
    let message = found[0]["message"].as_str().unwrap();
    assert!(message.contains("underflows") && message.contains("needs two values\nhelp: "), "{message}");

    client.change(&uri, json!([{ "text": "oops" }]));
    assert_eq!(client.diagnostics()[0]["range"], range([0, 0], [0, 4]));
    client.tell("textDocument/didClose", json!({ "textDocument": { "uri": uri } }));
    client.wait(|message| match message {
        lsp_server::Message::Notification(notice) => {
            list(&notice.params["diagnostics"]).is_empty().then_some(())
        }
        _ => None,
    });
    client.finish();
}

#[test]
fn the_editors_name_for_the_language_counts_before_the_extension() {
    let mut client = Client::start();
    let document =
        json!({ "uri": "untitled:Untitled-1", "languageId": "trng", "version": 0, "text": "lop wrt" });
    client.tell("textDocument/didOpen", json!({ "textDocument": document }));
    assert!(client.diagnostics()[0]["message"].as_str().unwrap().starts_with("unmatched `lop`"));
    client.finish();
}

#[test]
fn a_form_that_is_closed_wrongly_shows_both_places() {
    let mut editor = Editor::open("a.truasm", "1 if\n2 loop\n");
    let found = editor.client.diagnostics();
    let places = [&found[0]["range"], &found[0]["relatedInformation"][0]["location"]["range"]];
    assert_eq!(places.map(|place| editor.covered(place)), ["loop", "if"]);
}
