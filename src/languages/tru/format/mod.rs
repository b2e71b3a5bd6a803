//! Rewrites a valid program's text, from either spelling to either.

mod codes;
mod names;
mod notes;

pub use codes::{minify, prettify, pytru_defect};
pub use names::to_truasm;

use std::ops::Range;

use super::syntax::instruction::Code;
use super::syntax::lexer::{Lexer, Token};
use super::syntax::truasm::{self, Piece};
use super::syntax::{Spelling, parser};
use crate::diagnostic::Diagnostics;
use crate::options::Dialect;
use crate::source::Source;

/// Deeper loops are indented no further, so that the output stays linear in size.
const MOST_INDENT: usize = 32;

/// Part of a program, in the order of its source.
enum Element<'a> {
    /// One token, and the indices of the instructions that it stands for.
    Instructions(&'a str, Range<usize>),
    /// A truasm definition, from `:` to `;`.
    Definition(&'a str),
    /// With its `#`, but with no white space at its end, and no note from `--emit truasm`.
    Comment(&'a str),
    /// A truasm comment in parentheses, with the index of the next instruction.
    Parenthesis(&'a str, usize),
    LineBreak,
    /// Follows a line break.
    BlankLine,
}

/// A program that has no errors, ready to be written again.
pub struct Text<'a> {
    source: &'a Source,
    parsed: Parsed,
}

enum Parsed {
    Codes(parser::Parsed, Dialect),
    Names(Box<truasm::Parsed>),
}

impl<'a> Text<'a> {
    /// `dialect` says what the codes of a tru source mean.
    pub fn new(source: &'a Source, spelling: Spelling, dialect: Dialect) -> Self {
        let diagnostics = &mut Diagnostics::default();
        let parsed = match spelling {
            Spelling::Codes => Parsed::Codes(parser::parse(source, dialect, diagnostics), dialect),
            Spelling::Names => Parsed::Names(truasm::parse(source, diagnostics).into()),
        };
        Self { source, parsed }
    }

    fn code(&self) -> &Code {
        match &self.parsed {
            Parsed::Codes(parsed, _) => &parsed.code,
            Parsed::Names(parsed) => &parsed.code,
        }
    }

    fn spelling(&self) -> Spelling {
        match self.parsed {
            Parsed::Codes(..) => Spelling::Codes,
            Parsed::Names(_) => Spelling::Names,
        }
    }

    /// The comments within one element of truasm.
    fn comments<'b>(&self, element: &'b str) -> Vec<&'b str> {
        match &self.parsed {
            Parsed::Codes(..) => Vec::new(),
            Parsed::Names(parsed) => parsed.comments(element).collect(),
        }
    }

    /// Hands over every element, and a last line break.
    fn walk(&self, visit: &mut dyn FnMut(Element<'_>)) {
        let text = &self.source.text;
        match &self.parsed {
            Parsed::Codes(parsed, dialect) => {
                let (program, prose) = text.split_at(parsed.length);
                walk_codes(program, *dialect, visit);
                walk_prose(prose, visit);
            }
            Parsed::Names(parsed) => {
                let (mut previous_end, mut next) = (0, 0);
                for (piece, span) in parsed.pieces() {
                    walk_gap(&text[std::mem::replace(&mut previous_end, span.end)..span.start], visit);
                    visit(match piece {
                        Piece::Instructions(indices) => {
                            next = indices.end;
                            Element::Instructions(&text[span], indices)
                        }
                        Piece::Comment if text[span.clone()].starts_with('(') => {
                            Element::Parenthesis(&text[span], next)
                        }
                        Piece::Definition => Element::Definition(&text[span]),
                        Piece::Comment => match notes::strip(&text[span]) {
                            "" => Element::LineBreak,
                            own => comment(own),
                        },
                    });
                }
            }
        }
        visit(Element::LineBreak);
    }
}

fn walk_codes(text: &str, dialect: Dialect, visit: &mut dyn FnMut(Element<'_>)) {
    let (mut previous_end, mut next) = (0, 0);
    for (token, span) in Lexer::new(text, dialect) {
        walk_gap(&text[std::mem::replace(&mut previous_end, span.end)..span.start], visit);
        let written = &text[span];
        match token {
            Token::Op(_) => visit(Element::Instructions(written, next..next + 1)),
            Token::Push(number) => {
                for inner in written.lines().filter_map(|line| Some(&line[line.find('#')?..])) {
                    visit(Element::LineBreak);
                    visit(comment(inner));
                }
                visit(Element::Instructions(&format!("({number})"), next..next + 1));
            }
            Token::Comment => visit(comment(written)),
            Token::Digits | Token::Invalid(_) => {}
        }
        next += usize::from(matches!(token, Token::Op(_) | Token::Push(_)));
    }
}

/// What follows the program's end becomes comments.
fn walk_prose(prose: &str, visit: &mut dyn FnMut(Element<'_>)) {
    for line in prose.lines().map(str::trim) {
        match line {
            "" => {}
            _ if line.starts_with('#') => visit(comment(line)),
            _ => visit(comment(&format!("# {line}"))),
        }
        visit(Element::LineBreak);
    }
}

/// Takes the white space between two tokens. Paragraphs stay paragraphs.
fn walk_gap(gap: &str, visit: &mut dyn FnMut(Element<'_>)) {
    for (_, element) in gap.matches('\n').zip([Element::LineBreak, Element::BlankLine]) {
        visit(element);
    }
}

fn comment(text: &str) -> Element<'_> {
    Element::Comment(text.trim_end_matches(|last: char| last.is_whitespace() || last == '\x1A'))
}
