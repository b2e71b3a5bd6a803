//! Reads tokens into an outline. A name is the first of these that it can be: a local, a word that
//! the program defines, a word that is built in or standard, or a number in another base.

mod definitions;
mod locals;

use std::cell::OnceCell;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::control::{Forms, KEYWORDS, Keyword};
use super::lexer::{Lexer, Token, WORDS, in_another_base};
use super::outline::{Meaning, Outline, Term, Word, WordId};
use super::survey::{LocalId, Mention, Role};
use super::{standard, suggest};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::languages::tru::syntax::instruction::Op;
use crate::languages::tru::syntax::parser::canonical;
use crate::limits;
use crate::source::{Locator, Origin, Source};
use definitions::defined_names;

type Spanned<'a> = (Token<'a>, Range<usize>);

/// The main part, or a definition whose `;` is still to come.
#[derive(Default)]
struct Body {
    terms: Vec<Term>,
    forms: Forms,
    /// Its locals, in order.
    locals: Vec<LocalId>,
    /// The number in `locals` of each name, in lower case.
    numbers: FxHashMap<String, u32>,
}

struct Definition {
    /// `None` if the name was a mistake.
    word: Option<WordId>,
    opening: Range<usize>,
    /// The main part, which waits for it to end.
    main: Body,
}

struct Reader<'a> {
    source: &'a Source,
    diagnostics: &'a mut Diagnostics,
    tokens: Lexer<'a>,
    /// A token that was read too early.
    pending: Option<Spanned<'a>>,
    locator: Locator<'a>,
    outline: Outline,
    /// By name, in lower case.
    ids: FxHashMap<String, WordId>,
    /// The unknown names that have been reported.
    unknown: FxHashSet<String>,
    /// Those of every body, once a message has needed them.
    all_locals: OnceCell<FxHashSet<String>>,
    /// What a trace calls each word that is not an instruction.
    labels: FxHashMap<&'a str, Origin>,
    body: Body,
    definition: Option<Definition>,
    /// The last token but for comments.
    latest: Range<usize>,
    terms: usize,
    may_be_misread: bool,
}

/// A survey keeps every token, and reads on past any number of errors.
pub fn read(source: &Source, is_survey: bool, diagnostics: &mut Diagnostics) -> Outline {
    let text = &source.text;
    let defines_parenthesis =
        text.contains('(') && defined_names(Lexer::with(text, false)).any(|(name, _)| name == "(");
    let lexer = || Lexer::with(text, !defines_parenthesis);
    let mut reader = Reader {
        source,
        diagnostics,
        tokens: lexer(),
        pending: None,
        locator: source.locator(),
        outline: Outline { mentions: is_survey.then(Vec::new), defines_parenthesis, ..Outline::default() },
        ids: FxHashMap::default(),
        unknown: FxHashSet::default(),
        all_locals: OnceCell::new(),
        labels: FxHashMap::default(),
        body: Body::default(),
        definition: None,
        latest: 0..0,
        terms: 0,
        may_be_misread: source.legacy_bytes,
    };
    for (name, span) in text.contains(':').then(|| defined_names(lexer())).into_iter().flatten() {
        reader.ids.entry(name.to_lowercase()).or_insert_with(|| {
            reader.outline.words.push(Word { name: span, ..Word::default() });
            reader.outline.words.len() as WordId - 1
        });
    }
    while let Some((token, span)) = reader.next() {
        if reader.diagnostics.is_full() && !is_survey || reader.terms > limits::INSTRUCTIONS {
            break;
        }
        reader.take(token, span);
    }
    reader.abandon_definition();
    reader.outline.main = reader.end_body(source.text.len());
    reader.outline
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Option<Spanned<'a>> {
        loop {
            match self.pending.take().or_else(|| self.tokens.next())? {
                (Token::Comment, span) => self.comment(span),
                other => return Some(other),
            }
        }
    }

    fn text(&self, span: &Range<usize>) -> &'a str {
        &self.source.text[span.clone()]
    }

    fn mention(&mut self, span: &Range<usize>, role: Role, defines: bool) {
        if !matches!(role, Role::Comment) {
            self.latest = span.clone();
        }
        if let Some(mentions) = &mut self.outline.mentions {
            mentions.push(Mention { span: span.clone(), role, defines });
        }
    }

    fn comment(&mut self, span: Range<usize>) {
        self.mention(&span, Role::Comment, false);
        let text = self.text(&span);
        match self.definition {
            None => self.outline.comments.push(span),
            Some(Definition { word: Some(word), .. }) if self.body.terms.is_empty() => {
                if text.starts_with('(') && text.split_whitespace().any(|item| item == "--") {
                    self.outline.words[word as usize].stack_comment.get_or_insert(span);
                    self.outline.needs_effects = true;
                }
            }
            Some(_) => {}
        }
    }

    fn push(&mut self, meaning: Meaning, span: &Range<usize>) {
        self.terms += 1;
        if self.terms == limits::INSTRUCTIONS + 1 {
            self.diagnostics.abandon(Diagnostic::over_limit(
                span.clone(),
                limits::INSTRUCTIONS,
                "instructions",
            ));
        }
        let mut at = self.locator.locate(span.start);
        if !matches!(meaning, Meaning::Op(_) | Meaning::Use(_) | Meaning::Nothing) {
            let (text, origins) = (&self.source.text[span.clone()], &mut self.outline.code.origins);
            at.origin = *self.labels.entry(text).or_insert_with(|| origins.add_word(label(text)));
        }
        if self.terms <= limits::INSTRUCTIONS {
            self.body.terms.push(Term::new(meaning, at, span));
        }
    }

    fn accept(&mut self, span: &Range<usize>, role: Role, meaning: Meaning) {
        self.mention(span, role, false);
        self.push(meaning, span);
    }

    fn refuse(&mut self, span: &Range<usize>, role: Role, error: Diagnostic) {
        self.accept(span, role, Meaning::Broken);
        self.diagnostics.report(error);
    }

    fn take(&mut self, token: Token<'a>, span: Range<usize>) {
        let is_quoted = matches!(token, Token::Character(_) | Token::Text(_));
        if self.may_be_misread && is_quoted && !self.text(&span).is_ascii() {
            self.may_be_misread = false;
            self.diagnostics.report(misread(span.clone()));
        }
        if let Some((number, id)) = self.local(&token, &span) {
            return self.accept(&span, Role::Local(id), Meaning::Local { number, stores: false });
        }
        match token {
            Token::Op(op) => self.accept(&span, Role::Instruction(op), Meaning::Op(op)),
            Token::Integer(number) => self.number(&canonical(number), &span),
            Token::Character(character) => self.accept(&span, Role::Number, Meaning::Op(push(character))),
            Token::Name(name) => self.name(name, span),
            Token::Text(text) if text.is_empty() => self.accept(&span, Role::Text, Meaning::Nothing),
            Token::Text(text) => {
                self.mention(&span, Role::Text, false);
                for op in text.chars().flat_map(|character| [push(character), Op::PrintCharacter]) {
                    self.push(Meaning::Op(op), &span);
                }
            }
            Token::Colon => self.begin_definition(span),
            Token::Semicolon if self.definition.is_none() => {
                self.refuse(&span, Role::Punctuation, stray_semicolon(span.clone()));
            }
            Token::Semicolon => {
                self.mention(&span, Role::Punctuation, false);
                if !self.body.locals.is_empty() {
                    self.push(Meaning::Release(self.body.locals.len() as u32), &span);
                }
                self.end_definition();
            }
            Token::Invalid(error) => self.refuse(&span, Role::Unknown, *error),
            Token::Comment => {}
        }
    }

    fn number(&mut self, decimal: &str, span: &Range<usize>) {
        let op = self.outline.code.push_op(decimal);
        self.accept(span, Role::Number, Meaning::Op(op));
    }

    fn name(&mut self, name: &str, span: Range<usize>) {
        let lower = name.to_lowercase();
        if let Some(&id) = self.ids.get(&lower) {
            self.accept(&span, Role::Word(id), Meaning::Use(id));
        } else if let Some(keyword) = KEYWORDS.iter().find(|keyword| keyword.name == lower) {
            self.keyword(keyword, span);
        } else if let Some(index) = standard::index_of(name) {
            self.accept(&span, Role::Standard(standard::get(index)), Meaning::Standard(index));
        } else if let Some(number) = in_another_base(&lower, &span) {
            match number {
                Ok(decimal) => self.number(&decimal, &span),
                Err(error) => self.refuse(&span, Role::Number, *error),
            }
        } else {
            self.accept(&span, Role::Unknown, Meaning::Broken);
            if !self.diagnostics.is_full() && self.unknown.insert(lower) {
                let error = self.unknown_word(name, span);
                self.diagnostics.report(error);
            }
        }
    }

    fn unknown_word(&self, name: &str, span: Range<usize>) -> Diagnostic {
        let tokens = Lexer::with(&self.source.text, !self.outline.defines_parenthesis);
        if self.all_locals.get_or_init(|| locals::all_names(tokens)).contains(&name.to_lowercase()) {
            return suggest::local_out_of_scope(name, span);
        }
        let own = self.outline.words.iter().map(|word| self.text(&word.name));
        let built_in = WORDS.iter().map(|&(name, _)| name);
        let standard = standard::all().map(|word| word.name).chain(KEYWORDS.iter().map(|word| word.name));
        let known = self.local_names().chain(built_in).chain(own).chain(standard.map(|name| name as &str));
        suggest::unknown_word(name, span, known)
    }

    fn keyword(&mut self, keyword: &'static Keyword, span: Range<usize>) {
        self.mention(&span, Role::Control(keyword), false);
        self.outline.needs_effects |= matches!(keyword.name, "{" | "do");
        let outcome = match keyword.name {
            "{" => self.bind(&span),
            "}" => Err(Diagnostic::error(span.clone(), "unmatched `}`")
                .help("locals look like `{ a b }`")
                .into()),
            "to" => self.store(&span),
            "i" | "j" => self.index(keyword.name, &span),
            name => {
                self.push(Meaning::Broken, &span);
                return self.body.forms.take(name, &mut self.body.terms, self.diagnostics);
            }
        };
        let meaning = outcome.unwrap_or_else(|error| {
            self.diagnostics.report(*error);
            Meaning::Broken
        });
        // Comments among its words go with it.
        while self.outline.comments.pop_if(|comment| comment.start > span.start).is_some() {}
        self.push(meaning, &(span.start..self.latest.end));
    }

    fn end_body(&mut self, end: usize) -> Vec<Term> {
        let Body { mut terms, mut forms, locals, .. } = std::mem::take(&mut self.body);
        forms.finish(&self.latest, &mut terms, |name| self.ids.contains_key(name), self.diagnostics);
        locals.into_iter().for_each(|id| self.outline.locals[id as usize].scope.end = end);
        terms
    }
}

/// A term's words on one line, without the comments among them.
pub fn label(text: &str) -> String {
    let words = Lexer::new(text).filter(|(token, _)| !matches!(token, Token::Comment));
    words.map(|(_, span)| text[span].to_lowercase()).collect::<Vec<_>>().join(" ")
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
