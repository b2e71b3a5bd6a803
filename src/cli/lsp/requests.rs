//! Answers each kind of request.

use lsp_server::ErrorCode;
use lsp_types::request::{self as asked, Request};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, DocumentHighlight, DocumentHighlightKind, Location,
    PrepareRenameResponse, TextEdit, Uri, WorkspaceEdit,
};
use serde_json::{Value, json};

use super::capabilities::Client;
use super::files::Snapshot;
use super::lanes::Lane;
use super::translate::{self, place, range};
use super::{Answer, Refusal, conversion};
use crate::ide::Edit;

/// A request, ready for one of its file's threads.
pub struct Task {
    pub uri: Uri,
    pub lane: Lane,
    pub work: Box<dyn FnOnce(&Snapshot) -> Answer + Send>,
}

pub fn task(method: &str, params: Value, client: Client) -> Result<Task, Refusal> {
    use Lane::{Messages, Quick, Slow};
    match method {
        asked::HoverRequest::METHOD => on::<asked::HoverRequest>(params, Slow, move |file, params| {
            let hover = file.document().hover(place(params.text_document_position_params.position));
            Ok(hover.map(|hover| translate::hover(hover, client)))
        }),
        asked::Completion::METHOD => on::<asked::Completion>(params, Quick, |file, params| {
            let found = file.document().completions(place(params.text_document_position.position));
            Ok(found.map(|found| translate::completions(found).into()))
        }),
        asked::InlayHintRequest::METHOD => on::<asked::InlayHintRequest>(params, Quick, |file, params| {
            let (start, end) = (place(params.range.start), place(params.range.end));
            let hints = file.document().hints(start.line..end.line.saturating_add(1));
            let within = hints.into_iter().filter(|hint| (start..=end).contains(&hint.at));
            Ok(Some(within.map(translate::hint).collect()))
        }),
        asked::GotoDefinition::METHOD => on::<asked::GotoDefinition>(params, Quick, |file, params| {
            let found = file.document().definition(place(params.text_document_position_params.position));
            Ok(found.map(|span| Location::new(file.uri.clone(), range(span)).into()))
        }),
        asked::References::METHOD => on::<asked::References>(params, Quick, |file, params| {
            let found = file.document().references(place(params.text_document_position.position));
            let wanted = found.iter().filter(|found| params.context.include_declaration || !found.defines);
            Ok(Some(wanted.map(|found| Location::new(file.uri.clone(), range(found.span))).collect()))
        }),
        asked::DocumentHighlightRequest::METHOD => {
            on::<asked::DocumentHighlightRequest>(params, Quick, |file, params| {
                let found = file.document().references(place(params.text_document_position_params.position));
                let kind = |defines| {
                    if defines { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }
                };
                let marks = found.iter().map(|found| (range(found.span), Some(kind(found.defines))));
                Ok(Some(marks.map(|(range, kind)| DocumentHighlight { range, kind }).collect()))
            })
        }
        asked::PrepareRenameRequest::METHOD => {
            on::<asked::PrepareRenameRequest>(params, Quick, |file, params| {
                let name = file.document().renameable(place(params.position))?;
                Ok(Some(PrepareRenameResponse::Range(range(name))))
            })
        }
        asked::Rename::METHOD => on::<asked::Rename>(params, Quick, |file, params| {
            let edits =
                file.document().rename(place(params.text_document_position.position), &params.new_name)?;
            Ok(Some(workspace_edit(file, edits)))
        }),
        asked::DocumentSymbolRequest::METHOD => {
            on::<asked::DocumentSymbolRequest>(params, Quick, |file, _| {
                Ok(Some(Vec::from_iter(file.document().symbols().into_iter().map(translate::symbol)).into()))
            })
        }
        asked::Formatting::METHOD => on::<asked::Formatting>(params, Quick, |file, _| {
            Ok(file.document().format().map(|formatted| translate::replacement(&file.text, &formatted)))
        }),
        asked::SemanticTokensFullRequest::METHOD => {
            on::<asked::SemanticTokensFullRequest>(params, Quick, |file, _| {
                Ok(Some(translate::tokens(&file.document().highlights()).into()))
            })
        }
        asked::CodeActionRequest::METHOD => {
            on::<asked::CodeActionRequest>(params, Messages, |file, params| {
                Ok(Some(actions(file, &params).into_iter().map(Into::into).collect()))
            })
        }
        asked::ExecuteCommand::METHOD if params["command"] == conversion::COMMAND => Ok(Task {
            uri: decode(params["arguments"][0].clone())?,
            lane: Slow,
            work: Box::new(|file| conversion::convert(file).map(Value::from).map_err(failed)),
        }),
        asked::ExecuteCommand::METHOD => {
            Err(Refusal(ErrorCode::InvalidParams, "there is no such command".into()))
        }
        _ => Err(Refusal(ErrorCode::MethodNotFound, format!("tru2c does not answer {method}"))),
    }
}

/// The task for a request about one file.
fn on<R: Request>(
    params: Value,
    lane: Lane,
    work: impl FnOnce(&Snapshot, R::Params) -> Result<R::Result, String> + Send + 'static,
) -> Result<Task, Refusal> {
    let (uri, params) = (decode(params["textDocument"]["uri"].clone())?, decode(params)?);
    Ok(Task {
        uri,
        lane,
        work: Box::new(|file| work(file, params).map(|result| json!(result)).map_err(failed)),
    })
}

fn decode<T: serde::de::DeserializeOwned>(value: Value) -> Result<T, Refusal> {
    serde_json::from_value(value).map_err(|error| Refusal(ErrorCode::InvalidParams, error.to_string()))
}

fn failed(reason: String) -> Refusal {
    Refusal(ErrorCode::RequestFailed, reason)
}

fn workspace_edit(file: &Snapshot, edits: Vec<Edit>) -> WorkspaceEdit {
    let edits = edits.into_iter().map(|edit| TextEdit::new(range(edit.span), edit.text));
    WorkspaceEdit::new([(file.uri.clone(), edits.collect())].into())
}

fn actions(file: &Snapshot, params: &CodeActionParams) -> Vec<CodeAction> {
    let (start, end) = (place(params.range.start), place(params.range.end));
    let fixes = file.messages().iter().filter_map(|message| {
        let fix = message.fix.as_ref().filter(|fix| fix.span.start <= end && start <= fix.span.end)?;
        Some(CodeAction {
            title: format!("Change to `{}`", fix.text),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![translate::diagnostic(file, message)]),
            edit: Some(workspace_edit(file, vec![fix.clone()])),
            is_preferred: Some(true),
            ..CodeAction::default()
        })
    });
    let is_wanted = |action: &CodeAction| {
        let kind = action.kind.as_ref().map_or("", CodeActionKind::as_str);
        params
            .context
            .only
            .as_ref()
            .is_none_or(|only| only.iter().any(|only| kind.starts_with(only.as_str())))
    };
    fixes.chain(conversion::action(file)).filter(is_wanted).collect()
}
