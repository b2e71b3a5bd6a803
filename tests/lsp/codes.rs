//! Raw tru.

use std::fs;

use lsp_server::Message;
use serde_json::json;

use crate::client::{Client, range};
use crate::support::Sandbox;
use crate::{Editor, apply, list};

#[test]
fn hints_name_each_code_and_give_the_depths() {
    let mut editor =
        Editor::open("a.tru", "(1)(2)>><>>>><> # é\r\n<><>>>[\r\n(5)<><>>>]\r\n<><<    # drop\r\n");
    assert_eq!(
        editor.with_hints(),
        "(1)(2)>><>«swap»>>><>«move»«depths *1 1» # é\r\n\
         <><>>>«read-integer»[«depths *1 1; each round adds 1 to stack 0»\r\n\
         (5)<><>>>«read-integer»]«depths *? 1»\r\n\
         <><<«depths *? 1»    # drop\r\n"
    );
    let second_line = editor.query("inlayHint", json!({ "range": range([1, 0], [1, 6]) }));
    assert_eq!(Vec::from_iter(list(&second_line).iter().map(|hint| &hint["label"])), ["read-integer"]);
}

#[test]
fn codes_have_their_names_beside_an_error() {
    let mut editor = Editor::open("a.tru", ">><< >> <<< [");
    assert_eq!(editor.with_hints(), ">><<«dup» >> <<<«add» [");
    assert_eq!(editor.hover(" <|<<"), "add ( a b -- a+b )\n\nAdds.");
}

#[test]
fn hover_tells_touching_codes_apart() {
    let mut editor = Editor::open("a.tru", "(065)>><<>>>> # <<<");
    assert!(editor.hover("(0|65)").contains("Pushes 65, which as a character is `A`."));
    assert_eq!(
        editor.hover(">><|<>"),
        "dup ( a -- a a )\n\nCopies the top value.\n\nAfter this, stack 0 (selected) holds 2 and stack 1 holds 0."
    );
    let sub = editor.query_at("hover", "<<|>>>>");
    assert_eq!(editor.covered(&sub["range"]), ">>>>");
    assert_eq!(editor.hover("# <|<<"), "");
}

#[test]
fn the_dialect_comes_from_the_flag_and_then_the_setting() {
    let mut client = Client::spawn(&["--dialect", "pytru", "--stdio"]);
    client.initialise(json!({}));
    client.open("file:///a.tru", "<><>>>");
    let mut editor = Editor { client, uri: "file:///a.tru".into(), text: "<><>>>".into() };
    assert!(editor.hover("|<").starts_with("read-character"));
    editor
        .client
        .tell("workspace/didChangeConfiguration", json!({ "settings": { "tru2c": { "dialect": "spec" } } }));
    assert!(editor.hover("|<").starts_with("read-integer"));
}

#[test]
fn a_name_completes_to_its_code() {
    let mut editor = Editor::open("a.tru", "(1)print-i # sw");
    let items = editor.query_at("completion", "print-i|");
    let item = list(&items).iter().find(|item| item["label"] == "print-integer").unwrap();
    assert_eq!(apply(&editor.text, &json!([item["textEdit"]])), "(1)<><>><> # sw");
    assert!(editor.query_at("completion", "sw|").is_null());
}

#[test]
fn formatting_is_emit_pretty_with_the_files_line_ends() {
    let text = "(3)>><<[ # count\n(1)>>>>>><<]";
    let pretty = Sandbox::with("a.tru", text).tru2c("a.tru --emit pretty", b"").success();
    assert_eq!(Editor::open("a.tru", text).formatted(), pretty);
    assert_eq!(Editor::open("a.tru", &text.replace('\n', "\r\n")).formatted(), pretty.replace('\n', "\r\n"));
    let options = json!({ "options": { "tabSize": 2, "insertSpaces": true } });
    assert_eq!(Editor::open("a.tru", &pretty).query("formatting", options.clone()), json!([]));
    assert!(Editor::open("a.tru", "(1) oops (2)").query("formatting", options).is_null());
}

#[test]
fn a_conversion_makes_a_new_file_and_overwrites_none() {
    let sandbox = Sandbox::with("a é.truasm", "mine");
    let folder = format!("/{}", sandbox.path("").display()).replace('\\', "/");
    let folder = folder.trim_start_matches('/');
    let mut editor = Editor::open(&format!("{folder}a%20%C3%A9.tru"), "(40)(2)<<< <><>><>");
    let mut convert = |uri: &str, text: &str| {
        editor.client.open(uri, text);
        let params =
            json!({ "range": range([0, 0], [0, 0]), "context": { "diagnostics": [], "only": ["source"] } });
        let actions = editor.client.query("codeAction", uri, params).unwrap();
        let made = editor.client.ask("workspace/executeCommand", actions[0]["command"].clone());
        let made = made.map_err(|error| error.message)?;
        editor.client.wait(|message| match message {
            Message::Request(request) if request.method == "window/showDocument" => {
                (request.params["uri"] == made).then_some(())
            }
            _ => None,
        });
        Ok::<_, String>(made.as_str().unwrap().to_owned())
    };
    let made = convert(&editor.uri, &editor.text).unwrap();
    let truasm = fs::read_to_string(sandbox.path("a é-2.truasm")).unwrap();
    assert!(truasm.starts_with("40 2 add print-integer"), "{truasm}");
    assert_eq!(fs::read_to_string(sandbox.path("a é.truasm")).unwrap(), "mine");

    assert!(convert(&made, &truasm).unwrap().ends_with("-2.tru"));
    assert!(fs::read_to_string(sandbox.path("a é-2.tru")).unwrap().contains("<<<     # add\n"));
    assert_eq!(
        convert(&made, "1 oops").unwrap_err(),
        "cannot convert: the program has an error at 1:3: unknown word `oops`"
    );
    assert_eq!(convert("untitled:a.tru", "(1)").unwrap_err(), "cannot convert: save the file first");
}
