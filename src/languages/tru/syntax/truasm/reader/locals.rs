//! Reads what names and uses locals and indices.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Reader;
use crate::diagnostic::{Diagnostic, quoted};
use crate::languages::tru::syntax::truasm::control::KEYWORDS;
use crate::languages::tru::syntax::truasm::lexer::{Lexer, Token};
use crate::languages::tru::syntax::truasm::outline::Meaning;
use crate::languages::tru::syntax::truasm::suggest;
use crate::languages::tru::syntax::truasm::survey::{Local, LocalId, Role};

impl<'a> Reader<'a> {
    pub(super) fn index(&self, name: &str, span: &Range<usize>) -> Result<Meaning, Box<Diagnostic>> {
        let (outward, loops) = if name == "i" { (0, "a `do` loop") } else { (1, "two `do` loops") };
        if usize::from(outward) < self.body.forms.indices {
            return Ok(Meaning::Index(outward));
        }
        let error = Diagnostic::error(span.clone(), format!("`{name}` needs {loops} around it"));
        Err(error
            .help("only loops of the same definition count; pass an index to another word on the stack")
            .into())
    }

    /// The number and the id of the local that a token names.
    pub(super) fn local(&self, token: &Token<'_>, span: &Range<usize>) -> Option<(u32, LocalId)> {
        if self.body.locals.is_empty() || !may_name_local(token) {
            return None;
        }
        let number = *self.body.numbers.get(&self.text(span).to_lowercase())?;
        Some((number, self.body.locals[number as usize]))
    }

    pub(super) fn local_names(&self) -> impl Iterator<Item = &'a str> {
        self.body.locals.iter().map(|&id| self.text(&self.outline.locals[id as usize].name))
    }

    /// Reads the names after a `{`.
    pub(super) fn bind(&mut self, opening: &Range<usize>) -> Result<Meaning, Box<Diagnostic>> {
        let first = self.body.locals.len() as u32;
        loop {
            match self.next() {
                Some((Token::Name("}"), span)) => {
                    let closer = KEYWORDS.iter().find(|keyword| keyword.name == "}");
                    self.mention(&span, closer.map_or(Role::Unknown, Role::Control), false);
                    return Ok(Meaning::Bind(self.body.locals.len() as u32 - first));
                }
                Some((token, span)) if may_name_local(&token) => {
                    let (id, number) = (self.outline.locals.len() as LocalId, self.body.locals.len() as u32);
                    self.mention(&span, Role::Local(id), true);
                    let name = self.text(&span);
                    if self.body.numbers.insert(name.to_lowercase(), number).is_some_and(|old| old >= first) {
                        let message = format!("{} names two of these locals", quoted(name));
                        self.diagnostics.report(Diagnostic::error(span.clone(), message));
                    }
                    if name == "--" {
                        let error = Diagnostic::error(span.clone(), "`{ }` holds only the names of locals");
                        self.diagnostics.report(error.help("a stack comment looks like `( a -- b )`"));
                    }
                    self.body.locals.push(id);
                    self.outline.locals.push(Local { scope: span.clone(), name: span });
                }
                other => {
                    let mut error = Diagnostic::error(opening.clone(), "this `{` is never closed");
                    if let Some((_, span)) = &other {
                        error = error.also(span.clone(), "this cannot name a local");
                    }
                    self.pending = other;
                    return Err(error
                        .help("locals look like `{ a b }`, with blanks inside the braces")
                        .into());
                }
            }
        }
    }

    /// Reads the name after a `to`.
    pub(super) fn store(&mut self, to: &Range<usize>) -> Result<Meaning, Box<Diagnostic>> {
        match self.next() {
            Some((token, span)) if may_name_local(&token) => {
                let local = self.local(&token, &span);
                self.mention(&span, local.map_or(Role::Unknown, |(_, id)| Role::Local(id)), false);
                let error =
                    || suggest::unknown_local(self.text(&span), span.clone(), self.local_names()).into();
                local.map(|(number, _)| Meaning::Local { number, stores: true }).ok_or_else(error)
            }
            other => {
                self.pending = other;
                Err(Diagnostic::error(to.clone(), "the name of a local must follow `to`").into())
            }
        }
    }
}

fn may_name_local(token: &Token<'_>) -> bool {
    matches!(token, Token::Name(_)) || matches!(token, Token::Op(op) if !op.is_bracket())
}

/// The names of all the locals in a source, in lower case.
pub(super) fn all_names(tokens: Lexer<'_>) -> FxHashSet<String> {
    let (mut names, mut is_within) = (FxHashSet::default(), false);
    for (token, _) in tokens {
        match token {
            Token::Name(brace @ ("{" | "}")) => is_within = brace == "{",
            Token::Name(name) if is_within => _ = names.insert(name.to_lowercase()),
            Token::Colon | Token::Semicolon => is_within = false,
            _ => {}
        }
    }
    names
}
