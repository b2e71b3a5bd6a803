//! What an editor wants to know of a program: text in, plain data out.
//!
//! The language server and the playground are shells around this. It does no I/O, starts no thread,
//! reads no clock and does not recurse over its input, so it runs as WebAssembly too.
//!
//! It is public for their sake, and is no part of the library's API: it may change in any release.

mod codes;
mod data;
mod depths;
mod instructions;
mod lines;
mod messages;
mod remarks;
mod run;
mod truasm;
mod views;

use std::ops::Range;
use std::sync::OnceLock;

pub use data::{Class, Completion, Completions, Edit, Hint, Hover, Message, Place, Reference, Span, Symbol};
pub use run::{Debugger, Failure, Stack, State, Status};
pub use views::{Build, LoopRemark, View};

use crate::languages::tru::Spelling;
use crate::languages::tru::format::{self, Text};
use crate::languages::tru::syntax::truasm::Survey;
use crate::options::{Dialect, Language, Options};
use crate::source::{Position, Source};
use lines::Lines;

/// A larger text gets a note and nothing else, as each edit would take seconds and much memory.
pub const MOST_BYTES: usize = 8 << 20;
/// The most hints in one answer. One line of minified tru may hold a million codes.
const MOST_HINTS: usize = 20_000;

/// One version of one text. It works out each thing when it is first asked for, and keeps it.
pub struct Document {
    source: Source,
    language: Language,
    options: Options,
    lines: Lines,
    /// The text was over [`MOST_BYTES`], and the source is empty.
    is_too_large: bool,
    survey: OnceLock<Survey>,
    analysed: OnceLock<Option<codes::Analysed>>,
    remarks: OnceLock<remarks::Remarks>,
}

impl Document {
    /// Lines may end in LF, CR LF or CR. Only tru and truasm have a dialect.
    pub fn new(text: &str, language: Language, dialect: Option<Dialect>) -> Self {
        let is_too_large = text.len() > MOST_BYTES;
        let unmarked = text.strip_prefix('\u{FEFF}');
        // With a mark in front, no text is taken for UTF-16.
        let marked = ["\u{FEFF}", if is_too_large { "" } else { unmarked.unwrap_or(text) }].concat();
        let source = Source::decode(&format!("program.{}", language.extension()), marked.as_bytes());
        let options = Options { dialect: dialect.filter(|_| language.is_tru()), ..Options::default() };
        let lines = Lines::new(&source.text, unmarked.is_some());
        let (survey, analysed, remarks) = Default::default();
        Self { source, language, options, lines, is_too_large, survey, analysed, remarks }
    }

    /// What the word or code at `at` is.
    pub fn hover(&self, at: Place) -> Option<Hover> {
        match self.spelling()? {
            Spelling::Codes => codes::hover(self, self.offset(at)),
            Spelling::Names => truasm::hover(self, self.survey()?, self.offset(at)),
        }
    }

    /// What may be written at `at`. The caller filters them by what is there already.
    pub fn completions(&self, at: Place) -> Option<Completions> {
        match self.spelling()? {
            Spelling::Codes => codes::completions(self, self.offset(at)),
            Spelling::Names => truasm::completions(self, self.survey()?, self.offset(at)),
        }
    }

    /// The names of codes, and the depths of the stacks, on these lines and in order.
    pub fn hints(&self, lines: Range<u32>) -> Vec<Hint> {
        let start_of = |line| self.offset(Place { line, column: 0 });
        let bytes = start_of(lines.start)..start_of(lines.end);
        match self.spelling() {
            Some(Spelling::Codes) => codes::hints(self, bytes),
            _ => self.survey().map(|survey| truasm::hints(self, survey, bytes)).unwrap_or_default(),
        }
    }

    /// The kind of each token of tru or truasm, in order. No span crosses a line.
    pub fn highlights(&self) -> Vec<(Span, Class)> {
        let tokens = match self.spelling() {
            Some(Spelling::Codes) => codes::classes(self),
            _ => self.survey().map(truasm::classes).unwrap_or_default(),
        };
        let by_line = |(bytes, class): (Range<usize>, Class)| {
            let parts = self.source.text[bytes.clone()].split('\n').scan(bytes.start, |next, part| {
                let start = std::mem::replace(next, *next + part.len() + 1);
                Some(start..start + part.len())
            });
            parts.filter(|part| !part.is_empty()).map(move |part| (self.span(part), class))
        };
        tokens.into_iter().flat_map(by_line).collect()
    }

    /// The whole text laid out afresh, with lines that end in LF. tru with errors has no layout.
    pub fn format(&self) -> Option<String> {
        match self.spelling()? {
            Spelling::Codes => self.valid_text().ok().map(|text| format::prettify(&text, self.dialect())),
            Spelling::Names => (!self.is_too_large).then_some(truasm::format(self, self.survey()?)),
        }
    }

    /// tru as truasm and truasm as tru, or else why not.
    pub fn convert(&self) -> Result<String, String> {
        let text = self.valid_text()?;
        Ok(match self.language {
            Language::Tru => format::to_truasm(&text),
            _ => format::prettify(&text, self.dialect()),
        })
    }

    fn valid_text(&self) -> Result<Text<'_>, String> {
        let spelling = self.spelling().ok_or("only tru and truasm can be converted")?;
        self.ensure_valid()?;
        Ok(Text::new(&self.source, spelling, self.dialect()))
    }

    fn spelling(&self) -> Option<Spelling> {
        self.language.is_tru().then(|| Spelling::of(self.language))
    }

    fn dialect(&self) -> Dialect {
        self.options.dialect.unwrap_or_default()
    }

    fn span(&self, bytes: Range<usize>) -> Span {
        Span { start: self.lines.place(bytes.start), end: self.lines.place(bytes.end) }
    }

    fn offset(&self, at: Place) -> usize {
        self.lines.offset(&self.source.text, at)
    }

    /// The whole word or code that an instruction's position names. In other languages, up to the next blank.
    fn token_at(&self, at: Position) -> Span {
        let start = self.lines.offset_of(&self.source.text, at);
        let rest = &self.source.text[start..];
        let up_to_blank = || rest.find(char::is_whitespace).unwrap_or(rest.len());
        self.span(
            start..start + self.spelling().map_or_else(up_to_blank, |spelling| spelling.token_length(rest)),
        )
    }
}
