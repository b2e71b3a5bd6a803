//! Makes raw tru readable: each code's name, and the depths after each line.

use std::ops::Range;

use super::depths::Stacks;
use super::instructions::{self, describe_push};
use super::{Class, Completion, Completions, Document, Hint, Hover, MOST_HINTS};
use crate::diagnostic::Diagnostics;
use crate::languages::tru::check::shape::Shape;
use crate::languages::tru::syntax::instruction::{CODES, Code, Op};
use crate::languages::tru::syntax::lexer::{Lexer, Token};
use crate::languages::tru::syntax::parser::{self, canonical};

fn tokens(document: &Document) -> Lexer<'_> {
    Lexer::new(&document.source.text, document.dialect())
}

/// The tokens that are instructions, each with its index in the code.
fn numbered(document: &Document) -> impl Iterator<Item = (usize, (Token<'_>, Range<usize>))> {
    tokens(document).filter(|(token, _)| matches!(token, Token::Op(_) | Token::Push(_))).enumerate()
}

pub fn count(document: &Document) -> usize {
    numbered(document).count()
}

/// A program that has no errors, and what the analysis knows of it.
pub struct Analysed {
    code: Code,
    shape: Shape,
}

impl Analysed {
    /// `None` past the program's end too, where `index` is only prose.
    fn up_to(document: &Document, index: usize) -> Option<&Self> {
        let analysed = document.analysed.get_or_init(|| {
            let mut diagnostics = Diagnostics::quiet();
            let code = parser::parse(&document.source, document.dialect(), &mut diagnostics).code;
            Some(Self { shape: (!diagnostics.has_errors()).then(|| Shape::new(&code))??, code })
        });
        analysed.as_ref().filter(|analysed| index < analysed.code.len())
    }

    fn after(&self, index: usize) -> Stacks {
        let state = match self.code.op(index).opens() {
            Some(_) => self.shape.on_entry(index),
            None => self.shape.before(index + 1),
        };
        Stacks {
            depths: state.depths.map(|depth| depth.map(i64::from)),
            selected: state.selected,
            is_relative: false,
        }
    }

    /// What a round adds, of the last loop among these instructions that does not keep both depths.
    fn drift(&self, indices: Range<usize>) -> Option<[Option<i32>; 2]> {
        let loops =
            indices.filter_map(|index| self.code.op(index).opens().and_then(|_| self.shape.body(index)));
        loops.rev().find(|body| body.repeats && body.changes != [Some(0); 2]).map(|body| body.changes)
    }
}

pub fn hover(document: &Document, offset: usize) -> Option<Hover> {
    let touching = numbered(document).take_while(|(_, (_, span))| span.start <= offset).last();
    let (index, (token, bytes)) = touching.filter(|(_, (_, span))| offset <= span.end)?;
    let (code, description) = match token {
        Token::Push(number) => ("push ( -- n )".into(), describe_push(&canonical(number))),
        Token::Op(op) => {
            let entry = instructions::entry(op)?;
            (format!("{} ( {} )", entry.name, entry.effect), entry.description.into())
        }
        _ => return None,
    };
    let mut paragraphs = vec![description];
    if let Some(analysed) = Analysed::up_to(document, index) {
        let op = analysed.code.op(index);
        let opening = op.is_bracket().then(|| numbered(document).nth(op.closes().unwrap_or(index)));
        if let Some((_, (_, opening))) = opening.flatten() {
            paragraphs.extend(document.remarks_on(&opening));
        }
        paragraphs.extend(analysed.after(index).sentence());
    }
    Some(Hover { span: document.span(bytes), code, paragraphs })
}

pub fn hints(document: &Document, shown: Range<usize>) -> Vec<Hint> {
    let text = &document.source.text;
    let within = numbered(document).skip_while(|(_, (_, span))| span.end <= shown.start);
    let within = within.take_while(|(_, (_, span))| span.end <= shown.end).take(MOST_HINTS);
    let (mut hints, mut first_on_line) = (Vec::new(), None);
    for (index, (token, bytes)) in within {
        let first = *first_on_line.get_or_insert(index);
        let rest = text[bytes.end..].trim_start_matches([' ', '\t']);
        // `--emit pretty` has named it already.
        let is_named = |op: Op| {
            first == index && rest.strip_prefix("# ").is_some_and(|words| words.starts_with(op.name()))
        };
        if let Token::Op(op) = token
            && let Some(entry) = instructions::entry(op).filter(|_| !op.is_bracket() && !is_named(op))
        {
            let tooltip = Some(entry.description.into());
            hints.push(Hint { at: document.lines.place(bytes.end), text: entry.name.into(), tooltip });
        }
        if rest.is_empty() || rest.starts_with(['\n', '#']) {
            let (at, analysed) = (document.lines.place(bytes.end), Analysed::up_to(document, index));
            hints.extend(analysed.and_then(|it| it.after(index).hint(at, it.drift(first..index + 1))));
            first_on_line = None;
        }
    }
    hints
}

/// A name that is being typed completes to its code.
pub fn completions(document: &Document, offset: usize) -> Option<Completions> {
    let before = &document.source.text[..offset];
    let last = tokens(document).take_while(|(_, span)| span.start < offset).last();
    if last.is_some_and(|(token, span)| match token {
        Token::Comment => offset <= span.end,
        Token::Push(_) => offset < span.end,
        _ => false,
    }) {
        return None;
    }
    let start = before.trim_end_matches(|last: char| last.is_ascii_alphabetic() || last == '-').len();
    let items = CODES.iter().filter_map(|&(code, op)| {
        let entry = instructions::entry(op.in_dialect(document.dialect()))?;
        Some(Completion {
            label: entry.name.into(),
            text: code.into(),
            class: Class::Instruction,
            detail: format!("{code} ( {} )", entry.effect),
            comment: entry.description.into(),
        })
    });
    Some(Completions { span: document.span(start..offset), items: items.collect() })
}

pub fn classes(document: &Document) -> Vec<(Range<usize>, Class)> {
    let classify = |(token, span)| match token {
        Token::Op(op) if op.is_bracket() => Some((span, Class::Control)),
        Token::Op(_) => Some((span, Class::Instruction)),
        Token::Push(_) => Some((span, Class::Number)),
        Token::Comment => Some((span, Class::Comment)),
        Token::Digits | Token::Invalid(_) => None,
    };
    tokens(document).filter_map(classify).collect()
}
