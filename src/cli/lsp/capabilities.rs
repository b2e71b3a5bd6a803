//! What the server and the editor tell each other that they can do.

use serde_json::{Value, json};

use super::{conversion, translate};

#[derive(Clone, Copy)]
pub struct Client {
    pub reads_markdown: bool,
    pub shows_files: bool,
    pub refreshes_hints: bool,
}

impl Client {
    pub fn new(capabilities: &Value) -> Self {
        let formats = capabilities["textDocument"]["hover"]["contentFormat"].as_array();
        Self {
            reads_markdown: formats.is_some_and(|formats| formats.contains(&"markdown".into())),
            shows_files: capabilities["window"]["showDocument"]["support"] == true,
            refreshes_hints: capabilities["workspace"]["inlayHint"]["refreshSupport"] == true,
        }
    }
}

/// The answer to `initialize`.
pub fn of_server() -> Value {
    let token_types = translate::TOKEN_TYPES.map(|(_, name)| name);
    json!({
        "serverInfo": { "name": "tru2c", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": lsp_types::TextDocumentSyncKind::INCREMENTAL },
            "hoverProvider": true,
            "completionProvider": {},
            "inlayHintProvider": true,
            "definitionProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "renameProvider": { "prepareProvider": true },
            "documentSymbolProvider": true,
            "documentFormattingProvider": true,
            "codeActionProvider": { "codeActionKinds": ["quickfix", conversion::KIND] },
            "executeCommandProvider": { "commands": [conversion::COMMAND] },
            "semanticTokensProvider": {
                "legend": { "tokenTypes": token_types, "tokenModifiers": ["defaultLibrary"] },
                "full": true,
            },
        },
    })
}
