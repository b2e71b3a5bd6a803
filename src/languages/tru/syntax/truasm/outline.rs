//! A truasm program as written: its definitions and its main part, before any word is expanded.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::lexer::{Lexer, Token, WORDS};
use super::suggest;
use crate::diagnostic::{Diagnostic, Diagnostics, quoted};
use crate::languages::tru::syntax::instruction::{Code, Op};
use crate::languages::tru::syntax::parser::canonical;
use crate::limits;
use crate::source::{Position, Source};

/// An index into [`Outline::words`].
pub type WordId = u32;

#[derive(Clone, Copy)]
pub enum Meaning {
    Op(Op),
    Use(WordId),
}

/// One instruction, or one use of a defined word.
pub struct Term {
    pub meaning: Meaning,
    pub at: Position,
    /// Narrow, as a source may have millions of terms.
    span: Range<u32>,
}

impl Term {
    pub fn span(&self) -> Range<usize> {
        self.span.start as usize..self.span.end as usize
    }
}

pub struct Word {
    /// Where its name first appears.
    first_mention: Range<usize>,
    is_defined: bool,
    pub body: Vec<Term>,
    pub standard: &'static [Op],
}

#[derive(Default)]
pub struct Outline {
    pub main: Vec<Term>,
    pub words: Vec<Word>,
    /// By name, in lower case.
    ids: FxHashMap<String, WordId>,
    /// Has the long literals, and no instructions yet.
    pub code: Code,
}

/// A definition whose `;` is still to come.
struct Definition {
    /// `None` if the name was a mistake.
    word: Option<WordId>,
    opening: Range<usize>,
    body: Vec<Term>,
}

impl Outline {
    pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Self {
        let mut outline = Self::default();
        let mut locator = source.locator();
        let mut definition: Option<Definition> = None;
        let mut terms = 0;
        let mut may_be_misread = source.legacy_bytes;
        let mut tokens = Lexer::new(&source.text).filter(|(token, _)| !matches!(token, Token::Comment));
        while let Some((token, span)) = tokens.next().filter(|_| !diagnostics.is_full()) {
            let is_quoted = matches!(token, Token::Character(_) | Token::Text(_));
            if may_be_misread && is_quoted && !source.text[span.clone()].is_ascii() {
                may_be_misread = false;
                diagnostics.report(misread(span.clone()));
            }
            let (meaning, text) = match token {
                Token::Op(op) => (Some(Meaning::Op(op)), String::new()),
                Token::Integer(number) => {
                    (Some(Meaning::Op(outline.code.push_op(&canonical(number)))), String::new())
                }
                Token::Character(character) => (Some(Meaning::Op(push(character))), String::new()),
                Token::Name(name) => (Some(Meaning::Use(outline.mention(name, &span))), String::new()),
                Token::Text(text) => (None, text),
                Token::Colon => {
                    outline.abandon(definition.take(), diagnostics);
                    definition = Some(outline.begin(span, tokens.next(), diagnostics));
                    continue;
                }
                Token::Semicolon => {
                    match definition.take() {
                        Some(definition) => outline.finish(definition),
                        None => diagnostics.report(stray_semicolon(span)),
                    }
                    continue;
                }
                Token::Invalid(error) => {
                    diagnostics.report(*error);
                    continue;
                }
                Token::Comment => continue,
            };
            terms += usize::from(meaning.is_some()) + 2 * text.chars().count();
            if terms > limits::INSTRUCTIONS {
                diagnostics.abandon(Diagnostic::over_limit(span, limits::INSTRUCTIONS, "instructions"));
                break;
            }
            let prints = text.chars().flat_map(|character| [push(character), Op::PrintCharacter]);
            let (at, span) = (locator.locate(span.start), span.start as u32..span.end as u32);
            let meanings = meaning.into_iter().chain(prints.map(Meaning::Op));
            let body = definition.as_mut().map_or(&mut outline.main, |definition| &mut definition.body);
            body.extend(meanings.map(|meaning| Term { meaning, at, span: span.clone() }));
        }
        outline.abandon(definition, diagnostics);
        for word in outline.words.iter_mut().filter(|word| !word.is_defined) {
            if let Some(standard) = super::standard::find(&source.text[word.first_mention.clone()]) {
                (word.is_defined, word.standard) = (true, &standard.ops);
            }
        }
        outline.report_unknown_words(source, diagnostics);
        outline
    }

    pub fn id(&self, name: &str) -> Option<WordId> {
        self.ids.get(&name.to_lowercase()).copied()
    }

    fn mention(&mut self, name: &str, span: &Range<usize>) -> WordId {
        *self.ids.entry(name.to_lowercase()).or_insert_with(|| {
            self.words.push(Word {
                first_mention: span.clone(),
                is_defined: false,
                body: Vec::new(),
                standard: &[],
            });
            self.words.len() as WordId - 1
        })
    }

    fn begin(
        &mut self,
        colon: Range<usize>,
        next: Option<(Token<'_>, Range<usize>)>,
        diagnostics: &mut Diagnostics,
    ) -> Definition {
        let opening = colon.start..next.as_ref().map_or(colon.end, |(_, span)| span.end);
        let word = match next {
            Some((Token::Name(name), span)) => {
                let id = self.mention(name, &span);
                if std::mem::replace(&mut self.words[id as usize].is_defined, true) {
                    let error = Diagnostic::error(span, format!("{} is already defined", quoted(name)));
                    diagnostics.report(error.help("choose another name; letter case makes no difference"));
                }
                Some(id)
            }
            Some((Token::Op(op), span)) if !op.is_bracket() => {
                diagnostics
                    .report(Diagnostic::error(span, "this word is built in").help("choose another name"));
                None
            }
            _ => {
                let error = Diagnostic::error(colon, "a name must follow `:`");
                diagnostics.report(error.help("a definition looks like `: double dup add ;`"));
                None
            }
        };
        Definition { word, opening, body: Vec::new() }
    }

    fn finish(&mut self, definition: Definition) {
        if let Some(id) = definition.word {
            self.words[id as usize].body = definition.body;
        }
    }

    /// Reports a definition that the next one, or the end of the file, has cut short.
    fn abandon(&self, definition: Option<Definition>, diagnostics: &mut Diagnostics) {
        if let Some(definition) = definition.filter(|definition| definition.word.is_some()) {
            let error = Diagnostic::error(definition.opening, "this definition is never closed");
            diagnostics.report(error.help("end it with `;`; definitions do not nest"));
        }
    }

    fn report_unknown_words(&self, source: &Source, diagnostics: &mut Diagnostics) {
        let name = |word: &Word| &source.text[word.first_mention.clone()];
        for unknown in self.words.iter().filter(|word| !word.is_defined) {
            if diagnostics.is_full() {
                break;
            }
            let defined = self.words.iter().filter(|word| word.is_defined).map(name);
            let known = WORDS.iter().map(|&(name, _)| name).chain(defined);
            diagnostics.report(suggest::unknown_word(name(unknown), unknown.first_mention.clone(), known));
        }
    }
}

fn push(character: char) -> Op {
    Op::Push(character as i32)
}

fn misread(span: Range<usize>) -> Diagnostic {
    Diagnostic::warning(span, "the file is not UTF-8, so this text may be misread")
        .label("taken as Windows-1252")
        .help("save the file as UTF-8")
}

fn stray_semicolon(span: Range<usize>) -> Diagnostic {
    Diagnostic::error(span, "unmatched `;`")
        .label("no definition is open here")
        .help("a definition starts with `: name`, and a comment with `#`")
}
