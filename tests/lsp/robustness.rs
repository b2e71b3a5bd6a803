//! Huge, runaway and random files.

use std::fs;

use fastrand::Rng;
use lsp_server::{ErrorCode, Message};
use serde_json::json;
use tru2c::Language;
use tru2c::ide::{Document, Place};

use crate::Editor;
use crate::client::{Client, range};
use crate::support::{files_in, in_parallel, seeds};

#[test]
fn a_runaway_file_is_still_checked_and_navigated() {
    let doublings: String = (1..=24).map(|n| format!(": w{n} w{0} w{0} ;\n", n - 1)).collect();
    let mut editor = Editor::open("a.truasm", &format!(": w0 breakpoint ;\n{doublings}w24\n"));
    let found = editor.client.diagnostics();
    assert!(found[0]["message"].as_str().unwrap().contains("1000000 instructions"), "{found:?}");
    assert_eq!(editor.query_at("definition", "\n|w24")["range"], range([24, 2], [24, 5]));
    assert!(editor.hover("\n|w24").starts_with(": w24"));
    editor.client.change(&editor.uri, json!([{ "range": range([25, 3], [25, 3]), "text": " dupp" }]));
    assert_eq!(editor.client.diagnostics()[0]["range"], range([25, 4], [25, 8]));

    for endless in [
        "1 [ 1 ]",
        "1 1 [ dup dup add 1 ]",
        "3 1000000000 pow",
        "1 1000000000000 shl drop",
        "2 1 [ dup mul 1 ]",
    ] {
        editor.client.change(&editor.uri, json!([{ "text": endless }]));
        assert!(editor.client.diagnostics().is_empty(), "{endless}");
    }
    editor.client.finish();
}

#[test]
fn a_huge_file_gets_a_note_until_it_shrinks() {
    let mut editor = Editor::open("a.tru", &"(1)<><<\n".repeat(1_100_000));
    assert!(editor.client.diagnostics()[0]["message"].as_str().unwrap().contains("8 MiB"));
    let options = json!({ "options": { "tabSize": 2, "insertSpaces": true } });
    assert!(editor.query("formatting", options.clone()).is_null());
    editor.client.change(&editor.uri, json!([{ "range": range([0, 0], [1_099_999, 3]), "text": "" }]));
    assert_eq!(editor.client.diagnostics()[0]["range"], range([0, 0], [0, 4]));

    editor.client.open("file:///b.truasm", &editor.text);
    assert!(editor.client.query("formatting", "file:///b.truasm", options).unwrap().is_null());
    editor.client.finish();
}

/// Work on the large file takes thousands of times as long as the messages that overtake it.
#[test]
fn a_slow_file_holds_up_no_other_and_its_stale_work_is_dropped() {
    let Editor { mut client, uri, .. } = Editor::open("large.tru", &"(1)<><<".repeat(400_000));
    let hover = json!({ "textDocument": { "uri": uri }, "position": { "line": 0, "character": 0 } });
    let [_, overtaken, cancelled] = [(); 3].map(|()| client.post("textDocument/hover", hover.clone()));
    client.tell("$/cancelRequest", json!({ "id": cancelled }));
    for _ in 0..20 {
        client.change(&uri, json!([{ "range": range([0, 0], [0, 0]), "text": " " }]));
    }
    client.open("file:///small.tru", "]");
    assert_eq!(client.diagnostics().len(), 1);
    assert_eq!(client.answer(cancelled).unwrap_err().code, ErrorCode::RequestCanceled as i32);
    assert_eq!(client.answer(overtaken).unwrap_err().code, ErrorCode::ContentModified as i32);

    client.change(&uri, json!([{ "text": "[" }]));
    assert_eq!(client.diagnostics().len(), 1);
    let published = client.unread.iter().filter(|message| matches!(message, Message::Notification(_)));
    assert!(published.count() < 5, "{:?}", client.unread);
    client.finish();
}

/// The lines of a text, each with its end.
fn lines(text: &[u16]) -> Vec<&[u16]> {
    let mut lines = Vec::from_iter(text.chunk_by(|&a, &b| a != 10 && (a != 13 || b == 10)));
    lines.extend(matches!(text.last(), None | Some(10 | 13)).then_some(&[][..]));
    lines
}

#[test]
fn random_edits_leave_the_server_with_the_editors_text() {
    let mut client = Client::start();
    for seed in seeds(150) {
        let (mut rng, mut text) = (Rng::with_seed(seed), Vec::<u16>::new());
        client.open("file:///a.truasm", "");
        let changes = (0..12).map(|_| {
            let lines = lines(&text);
            let mut places = [(); 2].map(|()| [rng.u32(..lines.len() as u32 + 1), rng.u32(..5)]);
            places.sort();
            let [start, end] = places.map(|[line, column]| {
                let start = lines.iter().take(line as usize).map(|line| line.len()).sum::<usize>();
                let line = text[start..].iter().take_while(|unit| !matches!(unit, 10 | 13));
                let offset = start + line.take(column as usize).count();
                offset - usize::from(matches!(text.get(offset), Some(0xDC00..)))
            });
            let new: String =
                (0..rng.usize(..7)).map(|_| *rng.choice(&['a', 'é', '😀', '\n', '\r']).unwrap()).collect();
            text.splice(start..end, new.encode_utf16());
            json!({ "range": range(places[0], places[1]), "text": new })
        });
        client.change("file:///a.truasm", changes.collect());
        let edited = client.diagnostics();
        client.open("file:///a.truasm", &String::from_utf16(&text).unwrap());
        assert_eq!(edited, client.diagnostics(), "seed {seed}");
    }
    client.finish();
}

/// A piece of an example, with a few characters and words put in or cut out.
fn damaged(rng: &mut Rng, example: &str) -> String {
    let scraps = ": |;|[|]|( | )|{ | }|\"|'|#|😀|\r\n|\n  |if | loop| else | to | a |\u{FEFF}|\0|\x1A| i | mul | { a b } |: a ";
    let scraps = Vec::from_iter(scraps.split('|'));
    let mut text = Vec::from_iter(example.chars().skip(rng.usize(..example.len() / 2)).take(300));
    for _ in 0..rng.usize(..8) {
        let start = rng.usize(..=text.len());
        text.splice(start..text.len().min(start + rng.usize(..3)), rng.choice(&scraps).unwrap().chars());
    }
    text.into_iter().collect()
}

#[test]
fn every_question_about_a_damaged_program_has_an_answer() {
    let paths = [files_in("examples"), files_in("benches/workloads")].concat();
    let examples = |extension: &str| {
        let named = paths.iter().filter(|path| path.extension().is_some_and(|found| found == extension));
        Vec::from_iter(named.map(|path| fs::read_to_string(path).unwrap()))
    };
    let kinds = [(Language::Tru, examples("tru")), (Language::Truasm, examples("truasm"))];
    in_parallel(&seeds(300), |&seed| {
        let mut rng = Rng::with_seed(seed);
        let (language, examples) = &kinds[usize::from(seed % 4 > 0)];
        let example = rng.choice(examples).unwrap();
        let text = damaged(&mut rng, example);
        let document = Document::new(&text, *language, None);
        assert!(document.hints(0..u32::MAX).is_sorted_by_key(|hint| hint.at), "seed {seed}");
        assert!(document.highlights().is_sorted_by(|(a, _), (b, _)| a.end <= b.start), "seed {seed}");
        for symbol in document.symbols() {
            assert!(
                symbol.span.start <= symbol.name_span.start && symbol.name_span.end <= symbol.span.end,
                "seed {seed}"
            );
        }
        for _ in 0..20 {
            let at = Place { line: rng.u32(..8), column: rng.u32(..50) };
            let _ = (document.hover(at), document.completions(at), document.definition(at));
            let edits = document.rename(at, "renamed").map_or(0, |edits| edits.len());
            assert!(edits == 0 || edits == document.references(at).len(), "seed {seed}");
        }
        if let Some(formatted) = document.format() {
            let again = Document::new(&formatted, *language, None);
            assert_eq!(again.format().as_ref(), Some(&formatted), "seed {seed}");
            if *language == Language::Truasm {
                let classes =
                    |document: &Document| Vec::from_iter(document.highlights().iter().map(|it| it.1));
                let [mut old, mut new] = [&document, &again].map(classes);
                old.dedup();
                new.dedup();
                assert_eq!(old, new, "seed {seed}");
            }
        }
    });
}
