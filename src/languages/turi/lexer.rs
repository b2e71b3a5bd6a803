//! Splits the source into words and punctuation.

use std::ops::Range;

use crate::source::is_blank;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Turi,
    Eugh,
    Turisha,
    Ip,
    Tura,
    Comma,
    /// A semicolon or a line break.
    Separator,
    UnclosedComment,
    Unknown,
    End,
}

const WORDS: [(&str, Kind); 5] = [
    ("ip", Kind::Ip),
    ("eugh", Kind::Eugh),
    ("turi", Kind::Turi),
    ("tura", Kind::Tura),
    ("turisha", Kind::Turisha),
];

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Range<usize>,
    /// A comment just before it holds a line break.
    pub on_new_line: bool,
}

/// The first token at or after the byte `start`.
pub fn token_at(text: &str, mut start: usize) -> Token {
    let mut on_new_line = false;
    let (kind, length) = loop {
        let rest = &text[start..];
        match rest.chars().next() {
            None => break (Kind::End, 0),
            Some('\n' | ';') => break (Kind::Separator, 1),
            Some(',') => break (Kind::Comma, 1),
            Some('[') => match rest.find(']') {
                Some(end) => {
                    on_new_line |= rest[..end].contains('\n');
                    start += end + 1;
                }
                None => break (Kind::UnclosedComment, rest.len()),
            },
            Some(blank) if is_blank(blank) => start += blank.len_utf8(),
            Some(first) => {
                let length = rest.find(|next: char| !next.is_alphanumeric()).unwrap_or(rest.len());
                let known = WORDS.iter().find(|(word, _)| word.eq_ignore_ascii_case(&rest[..length]));
                break (known.map_or(Kind::Unknown, |&(_, kind)| kind), length.max(first.len_utf8()));
            }
        }
    };
    Token { kind, span: start..start + length, on_new_line }
}
