//! The errors and warnings of every language, from the front ends that the compiler uses.

use super::{Document, Edit, MOST_BYTES, Message};
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::{languages, limits};

/// A few truasm definitions can expand to more than an editor has time for.
const MOST_INSTRUCTIONS: usize = 1_000_000;

impl Document {
    /// What `--check` reports, in source order and with the notes last.
    pub fn messages(&self) -> Vec<Message> {
        if let Some(excess) = self.excess() {
            return vec![note(format!("{excess}; `tru2c --check` can take more"))];
        }
        let mut diagnostics = Diagnostics::hurried();
        languages::parse(self.language, &self.source, &self.options, &mut diagnostics);
        let located = diagnostics.located(&self.source).map(|(diagnostic, _)| self.message(diagnostic));
        let mut messages: Vec<_> = located.collect();
        if messages.iter().filter(|message| message.severity == Severity::Error).count() >= limits::ERRORS {
            messages.push(note(format!("stopped after {} errors", limits::ERRORS)));
        }
        messages.extend(diagnostics.shown_notes().iter().cloned().map(note));
        messages
    }

    /// Refuses a program that has errors, or is too large to work on as one types.
    pub(super) fn ensure_valid(&self) -> Result<(), String> {
        self.excess().map_or(Ok(()), Err)?;
        let mut diagnostics = Diagnostics::quiet();
        languages::parse(self.language, &self.source, &self.options, &mut diagnostics);
        let first = diagnostics.located(&self.source).next();
        first
            .map_or(Ok(()), |(error, at)| Err(format!("the program has an error at {at}: {}", error.message)))
    }

    /// Which limit the program is over, if it is over one.
    pub(super) fn excess(&self) -> Option<String> {
        if self.survey().is_some_and(|survey| survey.instructions > Some(MOST_INSTRUCTIONS)) {
            return Some(format!(
                "the program expands to over the editor's limit of {MOST_INSTRUCTIONS} instructions"
            ));
        }
        self.is_too_large.then(|| format!("the file is over the editor's limit of {} MiB", MOST_BYTES >> 20))
    }

    fn message(&self, diagnostic: &Diagnostic) -> Message {
        let span = self.span(diagnostic.span.clone());
        let related =
            diagnostic.related.iter().map(|(bytes, label)| (self.span(bytes.clone()), label.clone()));
        Message {
            severity: diagnostic.severity,
            span: Some(span),
            text: diagnostic.message.clone(),
            label: diagnostic.label.as_deref().map(Into::into),
            help: diagnostic.help.as_deref().map(Into::into),
            related: related.collect(),
            fix: diagnostic.fix.as_deref().map(|text| Edit { span, text: text.into() }),
        }
    }
}

fn note(text: String) -> Message {
    let severity = Severity::Note;
    Message { severity, span: None, text, label: None, help: None, related: Vec::new(), fix: None }
}
