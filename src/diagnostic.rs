//! Errors, warnings and notes about a source, and how they are shown.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::limits;
use crate::source::{Position, Source};

/// How many characters of a long line to show on each side of a mark, and within it. `...` stands for the rest.
const CONTEXT: usize = 36;

/// How much a [`Message`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The program cannot be compiled.
    Error,
    /// It can, but it probably has a mistake.
    Warning,
    /// Something to know about the program as a whole.
    Note,
}

/// An error, warning or note, as data.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// How much it matters.
    pub severity: Severity,
    /// Counted from 1. A note has none.
    pub line: Option<u32>,
    /// Counted in characters, from 1. A note has none.
    pub column: Option<u32>,
    /// The headline, with no position or excerpt.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
}

#[derive(Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    /// Byte offsets into the decoded text.
    pub span: Range<usize>,
    pub message: String,
    pub label: Option<Box<str>>,
    pub help: Option<Box<str>>,
    /// Other places that bear on it, each with its label.
    pub related: Vec<(Range<usize>, String)>,
    /// What an editor may offer to put in place of the span.
    pub fix: Option<Box<str>>,
}

impl Diagnostic {
    pub fn error(span: Range<usize>, message: impl Into<String>) -> Self {
        let (severity, message) = (Severity::Error, message.into());
        Self { severity, span, message, label: None, help: None, related: Vec::new(), fix: None }
    }

    pub fn warning(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    /// Input past one of [`limits`], where `what` reads like "nested loops".
    pub fn over_limit(span: Range<usize>, limit: usize, what: &str) -> Self {
        Self::error(span, format!("over the limit of {limit} {what}"))
    }

    pub fn label(mut self, label: impl Into<String>) -> Self {
        self.label = Some(label.into().into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into().into());
        self
    }

    pub fn also(mut self, span: Range<usize>, label: impl Into<String>) -> Self {
        self.related.push((span, label.into()));
        self
    }

    pub fn fix(mut self, replacement: impl Into<String>) -> Self {
        self.fix = Some(replacement.into().into());
        self
    }

    fn render(&self, source: &Source, at: Position, renderer: &Renderer) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        // The renderer sees only excerpts, so it miscounts the column of a trimmed line.
        let mut headers = Vec::new();
        let mut show = |excerpt: &Excerpt, at: Position| {
            let miscounted = excerpt.line[..excerpt.mark.start].chars().count() + 1;
            headers.push((format!(":{}:{miscounted}\n", at.line), at));
            Snippet::source(excerpt.line.clone()).path(&source.name).line_start(at.line as usize)
        };
        let main = Excerpt::around(&source.text, &self.span);
        let primary = AnnotationKind::Primary.span(main.mark.clone()).label(self.label.as_deref());
        let (mut snippet, mut others) = (show(&main, at).annotation(primary), Vec::new());
        for (span, label) in &self.related {
            let annotate = |mark| AnnotationKind::Context.span(mark).label(label);
            match main.find(&source.text, &self.span, span) {
                Some(mark) => snippet = snippet.annotation(annotate(mark)),
                None => {
                    let other = Excerpt::around(&source.text, span);
                    others.push(
                        show(&other, source.locator().locate(span.start)).annotation(annotate(other.mark)),
                    );
                }
            }
        }
        let group = Group::with_title(level.primary_title(&self.message))
            .element(snippet)
            .elements(others)
            .elements(self.help.as_deref().map(|help| Level::HELP.message(help)));
        let rendered = renderer.render(&[group]);
        let (mut text, mut rest) = (String::new(), rendered.as_str());
        for (miscounted, at) in headers {
            if let Some((before, after)) = rest.split_once(&miscounted) {
                text += &format!("{before}:{at}\n");
                rest = after;
            }
        }
        text + rest + "\n\n"
    }
}

/// The part of one line around a span.
struct Excerpt {
    line: String,
    /// Where the span lies in that part.
    mark: Range<usize>,
}

impl Excerpt {
    fn around(text: &str, span: &Range<usize>) -> Self {
        let clip = |characters: &mut dyn Iterator<Item = char>| {
            let mut line = characters.take_while(|&character| character != '\n');
            let kept: String = line.by_ref().take(CONTEXT).collect();
            kept + if line.next().is_some() { "..." } else { "" }
        };
        let before = clip(&mut text[..span.start].chars().rev());
        let marked = clip(&mut text[span.clone()].chars());
        let mut line: String = before.chars().rev().collect();
        let mark = line.len()..line.len() + marked.len();
        line += &marked;
        if !text[span.clone()].contains('\n') {
            line += &clip(&mut text[span.end..].chars());
        }
        Self { line, mark }
    }

    /// Where `other` lies in this excerpt around `span`, if all from one to the other is shown.
    fn find(&self, text: &str, span: &Range<usize>, other: &Range<usize>) -> Option<Range<usize>> {
        let moved = |offset: usize| (offset + self.mark.start).checked_sub(span.start);
        let both = span.start.min(other.start)..span.end.max(other.end);
        let is_shown = self.line.get(moved(both.start)?..moved(both.end)?)? == &text[both];
        is_shown.then_some(moved(other.start)?..moved(other.end)?)
    }
}

/// Quotes user text in a message, shortened if it is long.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(CONTEXT) {
        Some((end, _)) => format!("`{}...`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// Everything that there is to say about one source.
#[derive(Debug, Default)]
pub struct Diagnostics {
    reported: Vec<Diagnostic>,
    notes: Vec<String>,
    errors: usize,
    abandoned: bool,
    quiet: bool,
    hurried: bool,
}

impl Diagnostics {
    /// Shows only errors.
    pub fn quiet() -> Self {
        Self { quiet: true, ..Self::default() }
    }

    /// For an editor, which asks after each key.
    pub fn hurried() -> Self {
        Self { hurried: true, ..Self::default() }
    }

    /// Whether a search for warnings should give up early.
    pub fn is_hurried(&self) -> bool {
        self.hurried
    }

    /// Whether a costly search for warnings would be wasted.
    pub fn is_quiet(&self) -> bool {
        self.quiet
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        if !self.is_full() {
            self.errors += usize::from(diagnostic.severity == Severity::Error);
            self.reported.push(diagnostic);
        }
    }

    /// Reports an error after which reading on is pointless.
    pub fn abandon(&mut self, diagnostic: Diagnostic) {
        self.report(diagnostic);
        self.abandoned = true;
    }

    /// One line about the program as a whole.
    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub fn first_span(&self) -> Option<Range<usize>> {
        self.reported.first().map(|diagnostic| diagnostic.span.clone())
    }

    /// The offset of the error that comes first in the source.
    pub fn first_error(&self) -> Option<usize> {
        let errors = self.reported.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
        errors.map(|error| error.span.start).min()
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether a front end should stop.
    pub fn is_full(&self) -> bool {
        self.abandoned || self.errors >= limits::ERRORS
    }

    /// The text to show.
    pub fn render(&self, source: &Source, renderer: &Renderer) -> String {
        let mut text: String =
            self.located(source).map(|(diagnostic, at)| diagnostic.render(source, at, renderer)).collect();
        if self.errors >= limits::ERRORS {
            let message = format!("stopped after {} errors", self.errors);
            text += &headline(Level::ERROR, &message, renderer);
        }
        text.extend(self.shown_notes().iter().map(|note| headline(Level::NOTE, note, renderer)));
        text
    }

    /// What [`Self::render`] shows, as data.
    pub fn messages(&self, source: &Source) -> Vec<Message> {
        let located = self.located(source).map(|(diagnostic, at)| Message {
            severity: diagnostic.severity,
            line: Some(at.line),
            column: Some(at.column),
            message: diagnostic.message.clone(),
            help: diagnostic.help.as_deref().map(Into::into),
        });
        let notes = self.shown_notes().iter().map(|note| Message {
            severity: Severity::Note,
            line: None,
            column: None,
            message: note.clone(),
            help: None,
        });
        located.chain(notes).collect()
    }

    /// Starts each note with the name of its file, for when there are several.
    pub fn name_notes(&mut self, source: &Source) {
        self.notes.iter_mut().for_each(|note| note.insert_str(0, &format!("{}: ", source.name)));
    }

    /// The errors and warnings to show, in source order.
    pub fn located(&self, source: &Source) -> impl Iterator<Item = (&Diagnostic, Position)> {
        let wanted = |diagnostic: &&Diagnostic| !self.quiet || diagnostic.severity == Severity::Error;
        let mut shown: Vec<&Diagnostic> = self.reported.iter().filter(wanted).collect();
        shown.sort_by_key(|diagnostic| diagnostic.span.start);
        let mut locator = source.locator();
        shown.into_iter().map(move |diagnostic| (diagnostic, locator.locate(diagnostic.span.start)))
    }

    pub fn shown_notes(&self) -> &[String] {
        if self.quiet || self.has_errors() { &[] } else { &self.notes }
    }
}

/// A message with no place in a source.
pub fn headline(level: Level<'_>, message: &str, renderer: &Renderer) -> String {
    renderer.render(&[Group::with_title(level.primary_title(message))]) + "\n"
}
