//! `tru2c --lsp`: a language server on standard input and output, as a shell around [`crate::ide`].
//!
//! This thread only keeps the texts and hands out work, so it always answers. Each open file has
//! threads of its own, and work on a version that has since been edited is dropped.

mod capabilities;
mod conversion;
mod files;
mod lanes;
mod requests;
mod translate;

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::ValueEnum;
use crossbeam_channel::{Sender, select_biased};
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{self as sent, Notification as _};
use lsp_types::request::{self as asked, Request as _};
use lsp_types::{PublishDiagnosticsParams, ShowDocumentParams, Uri};
use serde_json::{Value, json};

use crate::options::Dialect;
use capabilities::Client;
use files::{File, Snapshot};
use lanes::Lane;

/// Why a request has no result.
struct Refusal(ErrorCode, String);

type Answer = Result<Value, Refusal>;

/// What a file's threads send back.
enum Done {
    Answered(RequestId, Answer),
    Checked(Arc<Snapshot>, Vec<lsp_types::Diagnostic>),
}

struct Server {
    sender: Sender<Message>,
    done: Sender<Done>,
    client: Client,
    /// The command line's, which a setting overrides.
    default_dialect: Dialect,
    dialect: Dialect,
    /// By URI.
    files: HashMap<String, File>,
    pending: HashMap<RequestId, Pending>,
    requests_sent: i32,
    is_shut_down: bool,
}

struct Pending {
    is_cancelled: Arc<AtomicBool>,
    /// Its answer names a new file.
    converts: bool,
}

/// Serves one editor until it says to exit.
pub fn serve(dialect: Option<Dialect>) -> Result<(), String> {
    let (connection, threads) = Connection::stdio();
    let outcome = converse(connection, dialect.unwrap_or_default());
    // After a failed handshake, the reader may wait for ever.
    let was_shut_down = outcome.map_err(|error| format!("the editor did not start the protocol: {error}"))?;
    threads.join().map_err(|error| {
        let reason: String = error.to_string().chars().take(200).collect();
        format!("cannot talk to the editor: {reason}")
    })?;
    if was_shut_down { Ok(()) } else { Err("the editor left without shutting the server down".into()) }
}

/// Whether the editor asked for a shutdown before it left.
fn converse(connection: Connection, dialect: Dialect) -> Result<bool, lsp_server::ProtocolError> {
    let (id, params) = connection.initialize_start()?;
    let (done, results) = crossbeam_channel::unbounded();
    let mut server = Server {
        sender: connection.sender,
        done,
        client: Client::new(&params["capabilities"]),
        default_dialect: dialect,
        dialect,
        files: HashMap::new(),
        pending: HashMap::new(),
        requests_sent: 0,
        is_shut_down: false,
    };
    server.answer(id, Ok(capabilities::of_server()));
    server.configure(&params["initializationOptions"]);
    loop {
        select_biased! {
            recv(results) -> done => done.into_iter().for_each(|done| server.finish(done)),
            recv(connection.receiver) -> message => match message {
                Ok(Message::Request(request)) => server.request(request),
                Ok(Message::Notification(notice)) if notice.method == sent::Exit::METHOD => break,
                // A notification cannot be refused, so a malformed one is ignored.
                Ok(Message::Notification(notice)) => _ = server.notification(notice),
                Ok(Message::Response(_)) => {}
                Err(_) => break,
            },
        }
    }
    Ok(server.is_shut_down)
}

impl Server {
    fn request(&mut self, request: Request) {
        let id = request.id.clone();
        if self.is_shut_down {
            self.answer(id, Err(Refusal(ErrorCode::InvalidRequest, "the server is shut down".into())));
        } else if request.method == asked::Shutdown::METHOD {
            self.is_shut_down = true;
            self.answer(id, Ok(Value::Null));
        } else if let Err(refusal) = self.start(request) {
            self.answer(id, Err(refusal));
        }
    }

    fn start(&mut self, Request { id, method, params }: Request) -> Result<(), Refusal> {
        let task = requests::task(&method, params, self.client)?;
        let Some(file) = self.files.get_mut(task.uri.as_str()) else {
            return Err(Refusal(ErrorCode::InvalidParams, format!("{} is not open", task.uri.as_str())));
        };
        let (snapshot, done) = (file.snapshot.clone(), self.done.clone());
        let is_cancelled = Arc::new(AtomicBool::new(false));
        let converts = method == asked::ExecuteCommand::METHOD;
        let (pending, key) = (Pending { is_cancelled: is_cancelled.clone(), converts }, id.clone());
        let job = move || {
            let answer = if snapshot.is_stale() {
                Err(Refusal(ErrorCode::ContentModified, "the file has changed".into()))
            } else if is_cancelled.load(Ordering::Relaxed) {
                return;
            } else {
                let failed = || Refusal(ErrorCode::InternalError, "this is a bug in tru2c".into());
                lanes::survive(|| (task.work)(&snapshot)).unwrap_or_else(|| Err(failed()))
            };
            let _ = done.send(Done::Answered(id, answer));
        };
        let started = file.lanes.run(task.lane, job);
        started
            .map_err(|error| Refusal(ErrorCode::InternalError, format!("cannot start a thread: {error}")))?;
        self.pending.insert(key, pending);
        Ok(())
    }

    fn notification(&mut self, Notification { method, mut params }: Notification) -> serde_json::Result<()> {
        match method.as_str() {
            sent::DidOpenTextDocument::METHOD => {
                let opened: lsp_types::DidOpenTextDocumentParams = serde_json::from_value(params)?;
                let uri = opened.text_document.uri.to_string();
                self.files.insert(uri.clone(), File::open(opened.text_document, self.dialect));
                self.check(&uri);
            }
            sent::DidChangeTextDocument::METHOD => {
                let changed: lsp_types::DidChangeTextDocumentParams = serde_json::from_value(params)?;
                let uri = changed.text_document.uri.as_str();
                if let Some(file) = self.files.get_mut(uri) {
                    file.edit(changed.text_document.version, changed.content_changes, self.dialect);
                }
                self.check(uri);
            }
            sent::DidCloseTextDocument::METHOD => {
                let closed: lsp_types::DidCloseTextDocumentParams = serde_json::from_value(params)?;
                self.files.remove(closed.text_document.uri.as_str());
                self.publish(closed.text_document.uri, None, Vec::new());
            }
            sent::DidChangeConfiguration::METHOD => self.configure(&params["settings"]["tru2c"]),
            sent::Cancel::METHOD => {
                let id = serde_json::from_value(params.get_mut("id").map(Value::take).unwrap_or_default())?;
                if let Some(pending) = self.pending.remove(&id) {
                    pending.is_cancelled.store(true, Ordering::Relaxed);
                    self.answer(id, Err(Refusal(ErrorCode::RequestCanceled, "cancelled".into())));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn configure(&mut self, settings: &Value) {
        let Some(settings) = settings.as_object() else { return };
        let dialect = match settings.get("dialect").filter(|name| !name.is_null()) {
            None => Some(self.default_dialect),
            Some(name) => name.as_str().and_then(|name| Dialect::from_str(name, true).ok()),
        };
        let Some(dialect) = dialect else {
            let warning = json!({ "type": 2, "message": "tru2c: the dialect must be \"spec\" or \"pytru\"" });
            return self.send(Notification::new(sent::ShowMessage::METHOD.into(), warning));
        };
        if std::mem::replace(&mut self.dialect, dialect) != dialect && !self.files.is_empty() {
            for uri in Vec::from_iter(self.files.keys().cloned()) {
                if let Some(file) = self.files.get_mut(&uri) {
                    file.edit(file.snapshot.version, Vec::new(), dialect);
                }
                self.check(&uri);
            }
            if self.client.refreshes_hints {
                self.ask::<asked::InlayHintRefreshRequest>(());
            }
        }
    }

    fn check(&mut self, uri: &str) {
        let Some(file) = self.files.get_mut(uri) else { return };
        // An editor may send edits faster than they are checked, and the queue must not keep their texts.
        let (latest, done) = (Arc::downgrade(&file.snapshot), self.done.clone());
        // If no thread can be started now, the next edit tries again.
        let _ = file.lanes.run(Lane::Messages, move || {
            if let Some(snapshot) = latest.upgrade().filter(|snapshot| !snapshot.is_stale())
                && let Some(diagnostics) = lanes::survive(|| translate::diagnostics(&snapshot))
            {
                let _ = done.send(Done::Checked(snapshot, diagnostics));
            }
        });
    }

    fn finish(&mut self, done: Done) {
        match done {
            Done::Checked(snapshot, _) if snapshot.is_stale() => {}
            Done::Checked(snapshot, found) => {
                self.publish(snapshot.uri.clone(), Some(snapshot.version), found)
            }
            Done::Answered(id, answer) => {
                let Some(pending) = self.pending.remove(&id) else { return };
                let created = answer.as_ref().ok().filter(|_| pending.converts && self.client.shows_files);
                if let Some(uri) = created.and_then(|uri| uri.as_str()?.parse().ok()) {
                    let shown =
                        ShowDocumentParams { uri, external: None, take_focus: Some(true), selection: None };
                    self.ask::<asked::ShowDocument>(shown);
                }
                self.answer(id, answer);
            }
        }
    }

    fn publish(&self, uri: Uri, version: Option<i32>, diagnostics: Vec<lsp_types::Diagnostic>) {
        let params = PublishDiagnosticsParams { uri, diagnostics, version };
        self.send(Notification::new(sent::PublishDiagnostics::METHOD.into(), params));
    }

    fn ask<R: asked::Request>(&mut self, params: R::Params) {
        self.requests_sent += 1;
        self.send(Request::new(self.requests_sent.into(), R::METHOD.into(), params));
    }

    fn answer(&self, id: RequestId, answer: Answer) {
        self.send(match answer {
            Ok(result) => Response { id, response_result: Ok(result) },
            Err(Refusal(code, reason)) => Response::new_err(id, code as i32, reason),
        });
    }

    /// If the editor has gone, the reader will notice.
    fn send(&self, message: impl Into<Message>) {
        let _ = self.sender.send(message.into());
    }
}
