//! The standard words, read from `standard.truasm`.
//!
//! That file has no control forms, as those are built on it, and defines each word before its uses.

use std::sync::LazyLock;

use super::effect::declared;
use super::lexer::{Lexer, Token};
use crate::languages::tru::syntax::instruction::{Need, Op};

pub const TEXT: &str = include_str!("standard.truasm");

#[derive(Debug, Default)]
pub struct Standard {
    pub name: &'static str,
    /// Its stack comment, such as `a b -- b`.
    pub effect: &'static str,
    /// How many values that takes and leaves, unless it varies.
    pub arity: Option<(u64, u64)>,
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
    index_of(name).map(get)
}

pub fn index_of(name: &str) -> Option<u8> {
    let found = DEFINITIONS.iter().position(|word| word.name.eq_ignore_ascii_case(name));
    found.filter(|_| !name.starts_with('_'))?.try_into().ok()
}

pub fn get(index: u8) -> &'static Standard {
    &DEFINITIONS[usize::from(index)]
}

/// The instructions of any word in the file, even a private one.
pub fn ops(name: &str) -> &'static [Op] {
    &DEFINITIONS.iter().find(|word| word.name == name).expect("standard.truasm defines it").ops
}

fn read() -> Vec<Standard> {
    let mut words: Vec<Standard> = Vec::new();
    let mut word = Standard::default();
    for (token, span) in Lexer::new(TEXT) {
        match token {
            Token::Comment if TEXT[span.clone()].starts_with('(') => {
                word.effect = TEXT[span.start + 1..span.end - 1].trim();
                word.arity = declared(word.effect);
            }
            Token::Comment => word.description = TEXT[span].trim_start_matches(['#', ' ']),
            Token::Name(name) if word.name.is_empty() => word.name = name,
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
