//! The standard words, read from `standard.truasm`.
//!
//! That file has no control forms, as those are built on it, and defines each word before its uses.

use std::sync::LazyLock;

use super::lexer::{Lexer, Token};
use crate::languages::tru::syntax::instruction::{Need, Op};

pub const TEXT: &str = include_str!("standard.truasm");

#[derive(Debug, Default)]
pub struct Standard {
    pub name: &'static str,
    /// Its stack comment, such as `a b -- b`.
    pub effect: &'static str,
    /// One sentence.
    pub description: &'static str,
    /// With brackets that are not linked.
    pub ops: Vec<Op>,
}

static DEFINITIONS: LazyLock<Vec<Standard>> = LazyLock::new(read);

/// The words that a program may use.
pub fn all() -> impl Iterator<Item = &'static Standard> {
    DEFINITIONS.iter().filter(|word| !word.name.starts_with('_'))
}

pub fn find(name: &str) -> Option<&'static Standard> {
    all().find(|word| word.name.eq_ignore_ascii_case(name))
}

/// The instructions of any word in the file, even a private one.
pub fn ops(name: &str) -> &'static [Op] {
    &DEFINITIONS.iter().find(|word| word.name == name).expect("standard.truasm defines it").ops
}

fn read() -> Vec<Standard> {
    let mut words: Vec<Standard> = Vec::new();
    let mut word = Standard::default();
    let mut tokens = Lexer::new(TEXT);
    while let Some((token, span)) = tokens.next() {
        match token {
            Token::Comment => word.description = TEXT[span].trim_start_matches(['#', ' ']),
            Token::Name(name) if word.name.is_empty() => word.name = name,
            Token::Name("(") => {
                let end = tokens.find(|(token, _)| matches!(token, Token::Name(")")));
                word.effect = TEXT[span.end..end.map_or(span.end, |(_, end)| end.start)].trim();
            }
            Token::Name(name) => {
                word.ops.extend(&words.iter().find(|used| used.name == name).expect("it comes first").ops);
            }
            Token::Integer(digits) => word.ops.extend(digits.parse().map(Op::Push)),
            Token::Op(Op::PrintCharacter) => {
                let is_named = |need: &Need| word.ops.last() == Some(&Op::Push(-1 - *need as i32));
                word.ops.extend(Need::ALL.into_iter().find(is_named).map(Op::Fail));
            }
            Token::Op(op) => word.ops.push(op),
            Token::Semicolon => words.push(std::mem::take(&mut word)),
            _ => {}
        }
    }
    words
}
