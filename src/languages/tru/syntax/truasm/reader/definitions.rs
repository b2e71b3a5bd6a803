//! Reads the start and the end of each definition.

use std::ops::Range;

use super::{Definition, Reader};
use crate::diagnostic::{Diagnostic, quoted};
use crate::languages::tru::syntax::truasm::lexer::{Lexer, Token};
use crate::languages::tru::syntax::truasm::outline::Meaning;
use crate::languages::tru::syntax::truasm::survey::Role;

pub(super) fn defined_names(tokens: Lexer<'_>) -> impl Iterator<Item = (&str, Range<usize>)> {
    let mut follows_colon = false;
    tokens.filter(|(token, _)| !matches!(token, Token::Comment)).filter_map(move |(token, span)| {
        match (std::mem::replace(&mut follows_colon, matches!(token, Token::Colon)), token) {
            (true, Token::Name(name)) => Some((name, span)),
            _ => None,
        }
    })
}

impl Reader<'_> {
    pub(super) fn begin_definition(&mut self, colon: Range<usize>) {
        self.abandon_definition();
        self.mention(&colon, Role::Punctuation, false);
        let main = std::mem::take(&mut self.body);
        self.definition = Some(Definition { word: None, opening: colon.clone(), main });
        let next = self.next();
        let opening = colon.start..next.as_ref().map_or(colon.end, |(_, span)| span.end);
        let (word, error) = match &next {
            Some((Token::Name(name), span)) => {
                let id = self.ids.get(&name.to_lowercase()).copied();
                let first = id.map(|id| &self.outline.words[id as usize].name).filter(|first| *first != span);
                let error = first.map(|_| {
                    Diagnostic::error(span.clone(), format!("{} is already defined", quoted(name)))
                        .help("choose another name; letter case makes no difference")
                });
                (id.filter(|_| error.is_none()), error)
            }
            Some((Token::Op(op), span)) if !op.is_bracket() => (
                None,
                Some(Diagnostic::error(span.clone(), "this word is built in").help("choose another name")),
            ),
            _ => {
                let error = Diagnostic::error(colon, "a name must follow `:`");
                (None, Some(error.help("a definition looks like `: double dup add ;`")))
            }
        };
        error.into_iter().for_each(|error| self.diagnostics.report(error));
        if let Some((_, span)) = next {
            self.mention(&span, word.map_or(Role::Unknown, Role::Word), word.is_some());
        }
        self.definition = self.definition.take().map(|definition| Definition { word, opening, ..definition });
    }

    pub(super) fn end_definition(&mut self) {
        let Some(Definition { word, opening, main }) = self.definition.take() else { return };
        let body = self.end_body(self.latest.end);
        self.body = main;
        if let Some(id) = word {
            let word = &mut self.outline.words[id as usize];
            (word.span, word.body) = (opening.start..self.latest.end, body);
        }
    }

    /// Reports a definition that the next one, or the end of the file, has cut short.
    pub(super) fn abandon_definition(&mut self) {
        if let Some(Definition { word: Some(_), opening, .. }) = &self.definition {
            let error = Diagnostic::error(opening.clone(), "this definition is never closed");
            self.diagnostics.report(error.help("end it with `;`; definitions do not nest"));
            self.push(Meaning::Broken, &(self.latest.end..self.latest.end));
        }
        self.end_definition();
    }
}
