//! An editor, as far as the server can tell. The benchmark uses it too.

use std::collections::VecDeque;
use std::io::BufReader;
use std::process::{Child, Command, Output, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use lsp_server::{Message, Notification, Request, ResponseError};
use serde_json::{Value, json};

/// Only turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    pub server: Child,
    incoming: Receiver<Message>,
    /// What arrived while something else was awaited.
    pub unread: VecDeque<Message>,
    requests: i32,
    version: i32,
}

impl Client {
    /// A server that has not been initialised.
    pub fn spawn(flags: &[&str]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tru2c"));
        command.arg("--lsp").args(flags).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let (mut output, (sender, incoming)) = (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| Message::read(&mut output).unwrap())
                .try_for_each(|message| sender.send(message))
        });
        Self { server, incoming, unread: VecDeque::new(), requests: 0, version: 0 }
    }

    pub fn start() -> Self {
        let mut client = Self::spawn(&[]);
        client.initialise(json!({ "window": { "showDocument": { "support": true } } }));
        client
    }

    pub fn initialise(&mut self, capabilities: Value) {
        self.ask("initialize", json!({ "capabilities": capabilities })).unwrap();
        self.tell("initialized", json!({}));
    }

    pub fn input(&mut self) -> &mut impl std::io::Write {
        self.server.stdin.as_mut().unwrap()
    }

    pub fn tell(&mut self, method: &str, params: Value) {
        Message::from(Notification { method: method.into(), params }).write(self.input()).unwrap();
    }

    /// Sends a request, and gives its number.
    pub fn post(&mut self, method: &str, params: Value) -> i32 {
        self.requests += 1;
        let request = Request { id: self.requests.into(), method: method.into(), params };
        Message::from(request).write(self.input()).unwrap();
        self.requests
    }

    pub fn answer(&mut self, id: i32) -> Result<Value, ResponseError> {
        self.wait(|message| match message {
            Message::Response(response) if response.id == id.into() => Some(response.response_result.clone()),
            _ => None,
        })
    }

    pub fn ask(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        let id = self.post(method, params);
        self.answer(id)
    }

    /// Asks `textDocument/METHOD` about a file.
    pub fn query(&mut self, method: &str, uri: &str, mut params: Value) -> Result<Value, ResponseError> {
        params["textDocument"] = json!({ "uri": uri });
        self.ask(&format!("textDocument/{method}"), params)
    }

    pub fn wait<T>(&mut self, pick: impl Fn(&Message) -> Option<T>) -> T {
        for index in 0.. {
            if index == self.unread.len() {
                self.unread.push_back(self.incoming.recv_timeout(PATIENCE).expect("the server answers"));
            }
            if let Some(picked) = pick(&self.unread[index]) {
                self.unread.remove(index);
                return picked;
            }
        }
        unreachable!()
    }

    /// Opens a file whose extension gives its language.
    pub fn open(&mut self, uri: &str, text: &str) {
        self.version += 1;
        let document = json!({ "uri": uri, "languageId": "", "version": self.version, "text": text });
        self.tell("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn change(&mut self, uri: &str, changes: Value) {
        self.version += 1;
        let document = json!({ "uri": uri, "version": self.version });
        self.tell("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
    }

    /// The diagnostics of the latest opening or change.
    pub fn diagnostics(&mut self) -> Vec<Value> {
        let version = self.version;
        self.wait(|message| match message {
            Message::Notification(notice) if notice.params["version"] == version => {
                notice.params["diagnostics"].as_array().cloned()
            }
            _ => None,
        })
    }

    /// Closes the server's input, and waits for it to end.
    pub fn leave(self) -> Output {
        self.server.wait_with_output().unwrap()
    }

    /// Shuts the server down, which must have had nothing to complain of.
    pub fn finish(mut self) {
        self.ask("shutdown", Value::Null).unwrap();
        self.tell("exit", Value::Null);
        let Output { status, stderr, .. } = self.leave();
        assert_eq!((status.code(), &*String::from_utf8_lossy(&stderr)), (Some(0), ""));
    }
}

/// The protocol's form of a range, from lines and columns that count from 0.
pub fn range([line, character]: [u32; 2], [end_line, end_character]: [u32; 2]) -> Value {
    json!({
        "start": { "line": line, "character": character },
        "end": { "line": end_line, "character": end_character },
    })
}
