//! The texts that the editor has open.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use clap::ValueEnum;
use lsp_types::{Position, TextDocumentContentChangeEvent, TextDocumentItem, Uri};

use super::lanes::Lanes;
use crate::ide::{self, Document};
use crate::options::{Dialect, Language};

/// One version of a file.
pub struct Snapshot {
    pub uri: Uri,
    pub version: i32,
    pub language: Language,
    pub text: String,
    dialect: Dialect,
    is_stale: AtomicBool,
    document: OnceLock<Document>,
    messages: OnceLock<Vec<ide::Message>>,
}

impl Snapshot {
    fn new(uri: Uri, version: i32, language: Language, text: String, dialect: Dialect) -> Arc<Self> {
        let (is_stale, document, messages) = Default::default();
        Arc::new(Self { uri, version, language, text, dialect, is_stale, document, messages })
    }

    pub fn is_stale(&self) -> bool {
        self.is_stale.load(Ordering::Relaxed)
    }

    pub fn document(&self) -> &Document {
        self.document.get_or_init(|| Document::new(&self.text, self.language, Some(self.dialect)))
    }

    pub fn messages(&self) -> &[ide::Message] {
        self.messages.get_or_init(|| self.document().messages())
    }
}

pub struct File {
    pub snapshot: Arc<Snapshot>,
    pub lanes: Lanes,
}

impl File {
    /// The editor's name for the language counts before the file's extension.
    pub fn open(item: TextDocumentItem, dialect: Dialect) -> Self {
        let language = Language::from_str(&item.language_id, true)
            .unwrap_or_else(|_| Language::of_path(Path::new(item.uri.path().as_str())));
        Self {
            snapshot: Snapshot::new(item.uri, item.version, language, item.text, dialect),
            lanes: Lanes::default(),
        }
    }

    pub fn edit(&mut self, version: i32, changes: Vec<TextDocumentContentChangeEvent>, dialect: Dialect) {
        let old = &self.snapshot;
        old.is_stale.store(true, Ordering::Relaxed);
        let mut text = old.text.clone();
        let mut cursor = Cursor::default();
        for change in changes {
            match change.range {
                Some(range) => {
                    let start = cursor.seek(&text, range.start.min(range.end));
                    let end = { cursor }.seek(&text, range.start.max(range.end));
                    text.replace_range(start..end, &change.text);
                    cursor.step_back(&text);
                }
                None => (text, cursor) = (change.text, Cursor::default()),
            }
        }
        self.snapshot = Snapshot::new(old.uri.clone(), version, old.language, text, dialect);
    }
}

impl Drop for File {
    fn drop(&mut self) {
        self.snapshot.is_stale.store(true, Ordering::Relaxed);
    }
}

/// The start of a line in a text as the editor has it, with any line ends. Replacing a word throughout a file
/// makes thousands of changes at once, and each is near the last.
#[derive(Clone, Copy, Default)]
struct Cursor {
    line: u32,
    offset: usize,
}

impl Cursor {
    /// Moves to the line of `at`, and gives the offset of `at`, or of the nearest place that exists.
    fn seek(&mut self, text: &str, at: Position) -> usize {
        let ends_line = |byte: u8| byte == b'\n' || byte == b'\r';
        while self.line > at.line {
            self.step_back(text);
        }
        while self.line < at.line {
            let Some(length) = text[self.offset..].bytes().position(ends_line) else { return text.len() };
            let end = self.offset + length;
            *self =
                Self { line: self.line + 1, offset: end + 1 + usize::from(text[end..].starts_with("\r\n")) };
        }
        let mut units = 0;
        let is_past = |&(_, character): &(usize, char)| {
            units += character.len_utf16();
            units > at.character as usize || matches!(character, '\n' | '\r')
        };
        text[self.offset..]
            .char_indices()
            .find(is_past)
            .map_or(text.len(), |(offset, _)| self.offset + offset)
    }

    /// Moves to the line before, if there is one. An edit may have joined an LF to the CR that ends it.
    fn step_back(&mut self, text: &str) {
        let before = &text[..self.offset];
        let before = before.strip_suffix('\n').unwrap_or(before);
        let before = before.strip_suffix('\r').unwrap_or(before);
        let offset = before.rfind(['\n', '\r']).map_or(0, |end| end + 1);
        *self = Self { line: self.line.saturating_sub(1), offset };
    }
}
