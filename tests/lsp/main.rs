//! `tru2c --lsp`, as an editor sees it.

#[path = "../support/mod.rs"]
mod support;

mod client;
mod codes;
mod diagnostics;
mod protocol;
mod robustness;
mod truasm;

use serde_json::{Value, json};

use client::{Client, range};

/// A server with one open file.
struct Editor {
    client: Client,
    uri: String,
    text: String,
}

impl Editor {
    fn open(name: &str, text: &str) -> Self {
        let (mut client, uri) = (Client::start(), format!("file:///{name}"));
        client.open(&uri, text);
        Self { client, uri, text: text.into() }
    }

    /// The position of the `|` in `marked`, which is otherwise a piece of the text.
    #[track_caller]
    fn at(&self, marked: &str) -> Value {
        let offset = self.text.find(&marked.replace('|', "")).unwrap() + marked.find('|').unwrap();
        let before = Vec::from_iter(self.text[..offset].split('\n'));
        json!({ "line": before.len() - 1, "character": before[before.len() - 1].encode_utf16().count() })
    }

    #[track_caller]
    fn query(&mut self, method: &str, params: Value) -> Value {
        self.client.query(method, &self.uri, params).unwrap()
    }

    #[track_caller]
    fn query_at(&mut self, method: &str, marked: &str) -> Value {
        self.query(method, json!({ "position": self.at(marked), "context": null }))
    }

    #[track_caller]
    fn hover(&mut self, marked: &str) -> String {
        self.query_at("hover", marked)["contents"]["value"].as_str().unwrap_or_default().into()
    }

    /// The text as an editor shows it, with each hint in `«` and `»`.
    fn with_hints(&mut self) -> String {
        let hints = self.query("inlayHint", json!({ "range": range([0, 0], [9999, 0]) }));
        let edits = list(&hints).iter().map(|hint| {
            let range = json!({ "start": hint["position"], "end": hint["position"] });
            json!({ "range": range, "newText": format!("«{}»", hint["label"].as_str().unwrap()) })
        });
        apply(&self.text, &edits.collect())
    }

    fn formatted(&mut self) -> String {
        let edits = self.query("formatting", json!({ "options": { "tabSize": 8, "insertSpaces": true } }));
        apply(&self.text, &edits)
    }

    /// The piece of the text that a range covers.
    fn covered(&self, range: &Value) -> &str {
        &self.text[offset(&self.text, &range["start"])..offset(&self.text, &range["end"])]
    }
}

#[track_caller]
fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value}"))
}

fn offset(text: &str, position: &Value) -> usize {
    let [line, units] = ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    start + String::from_utf16(&Vec::from_iter(text[start..].encode_utf16().take(units))).unwrap().len()
}

/// Applies edits that are in order.
#[track_caller]
fn apply(text: &str, edits: &Value) -> String {
    let mut edited = text.to_owned();
    for edit in list(edits).iter().rev() {
        let [start, end] = ["start", "end"].map(|key| offset(text, &edit["range"][key]));
        edited.replace_range(start..end, edit["newText"].as_str().unwrap());
    }
    edited
}
