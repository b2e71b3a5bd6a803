//! Splits truasm source into tokens. After a mistake it carries on, so that one run finds several.

use std::ops::Range;

use dashu_int::UBig;

use super::escape;
use crate::diagnostic::Diagnostic;
use crate::languages::tru::syntax::instruction::Op;
use crate::languages::tru::syntax::scanner::Scanner;
use crate::limits;
use crate::source::is_blank;

/// The built-in words.
pub const WORDS: [(&str, Op); 18] = [
    ("add", Op::Add),
    ("sub", Op::Sub),
    ("gt", Op::Gt),
    ("eq", Op::Eq),
    ("not", Op::Not),
    ("dup", Op::Dup),
    ("swap", Op::Swap),
    ("drop", Op::Drop),
    ("move", Op::Move),
    ("select", Op::Select),
    ("[", Op::Open(0)),
    ("]", Op::Close(0)),
    ("print-integer", Op::PrintInteger),
    ("print-character", Op::PrintCharacter),
    ("read-integer", Op::ReadInteger),
    ("read-character", Op::ReadCharacter),
    ("end", Op::End),
    ("breakpoint", Op::Breakpoint),
];

pub enum Token<'a> {
    /// A built-in word. Brackets are not yet linked.
    Op(Op),
    /// An optional `-`, and digits.
    Integer(&'a str),
    Character(char),
    /// What stood between double quotes, with its escapes replaced.
    Text(String),
    /// Any other word.
    Name(&'a str),
    Colon,
    Semicolon,
    Comment,
    Invalid(Box<Diagnostic>),
}

type Lexed<'a> = Result<Token<'a>, Box<Diagnostic>>;

pub struct Lexer<'a> {
    scanner: Scanner<'a>,
    /// Otherwise `(` is a name.
    has_parentheses: bool,
    /// A search for `)` has failed, so the next would too.
    lacks_closer: bool,
}

impl<'a> Iterator for Lexer<'a> {
    type Item = (Token<'a>, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        self.scanner.take_while(is_blank);
        let start = self.scanner.offset;
        let token = match self.scanner.rest().chars().next()? {
            '[' => self.single(Token::Op(Op::Open(0))),
            ']' => self.single(Token::Op(Op::Close(0))),
            ':' => self.single(Token::Colon),
            ';' => self.single(Token::Semicolon),
            '#' => {
                self.scanner.take_while(|character| character != '\n');
                Ok(Token::Comment)
            }
            '"' => self.quotation('"').map(Token::Text),
            '\'' => self.character(),
            '“' | '”' | '„' | '‘' | '’' => Err(self.curly_quote()),
            _ => self.word(),
        };
        Some((token.unwrap_or_else(Token::Invalid), start..self.scanner.offset))
    }
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self::with(text, true)
    }

    pub fn with(text: &'a str, has_parentheses: bool) -> Self {
        Self { scanner: Scanner::new(text), has_parentheses, lacks_closer: false }
    }

    /// Takes the rest of a comment whose `(` is at `start`, or else the rest of the line.
    fn parenthesised(&mut self, start: usize) -> Lexed<'a> {
        let rest = self.scanner.rest();
        let stands_alone = |&(index, _): &(usize, &str)| {
            rest[..index].ends_with(is_blank) && rest[index + 1..].chars().next().is_none_or(ends_word)
        };
        if let Some((index, _)) =
            (!self.lacks_closer).then(|| rest.match_indices(')').find(stands_alone)).flatten()
        {
            self.scanner.offset += index + 1;
            return Ok(Token::Comment);
        }
        self.lacks_closer = true;
        self.scanner.take_while(|character| character != '\n');
        let error = Diagnostic::error(start..start + 1, "this comment is never closed");
        Err(error.help("end it with a `)` that has a blank on each side").into())
    }

    fn single(&mut self, token: Token<'a>) -> Lexed<'a> {
        self.scanner.offset += 1;
        Ok(token)
    }

    fn word(&mut self) -> Lexed<'a> {
        let start = self.scanner.offset;
        if let Some(error) = self.scanner.take_colour_code() {
            return Err(error.into());
        }
        // An escape character that starts no colour code still has to be passed.
        self.scanner.take('\x1B');
        self.scanner.take_while(|next| !ends_word(next));
        let word = &self.scanner.text[start..self.scanner.offset];
        if word == "(" && self.has_parentheses {
            return self.parenthesised(start);
        }
        let digits = word.strip_prefix(['-', '+']).unwrap_or(word);
        if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
            if digits.len() > limits::LITERAL_DIGITS {
                return Err(too_long(start..self.scanner.offset));
            }
            return Ok(Token::Integer(word.trim_start_matches('+')));
        }
        let built_in = WORDS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
        Ok(built_in.map_or(Token::Name(word), |&(_, op)| Token::Op(op)))
    }

    fn character(&mut self) -> Lexed<'a> {
        let start = self.scanner.offset;
        let text = self.quotation('\'')?;
        text.parse().map(Token::Character).map_err(|_| {
            Diagnostic::error(start..self.scanner.offset, "single quotes hold exactly one character")
                .help(r#"text to print goes in double quotes, and a quote itself is `'\''`"#)
                .into()
        })
    }

    /// Takes everything up to the closing `quote`, or else the rest of the line.
    fn quotation(&mut self, quote: char) -> Result<String, Box<Diagnostic>> {
        let start = self.scanner.offset;
        self.scanner.offset += 1;
        let mut text = String::new();
        let mut bad_escape = None;
        loop {
            text += self.scanner.take_while(|next| next != quote && next != '\\' && next != '\n');
            if !self.scanner.rest().starts_with('\\') {
                break;
            }
            let (character, length) = escape::read(self.scanner.rest());
            match character {
                Some(character) => text.push(character),
                None => _ = bad_escape.get_or_insert(self.scanner.offset..self.scanner.offset + length),
            }
            self.scanner.offset += length;
        }
        if !self.scanner.rest().starts_with(quote) {
            return Err(Diagnostic::error(
                start..self.scanner.offset,
                format!("this `{quote}` is never closed"),
            )
            .help(format!(r"end it with `{quote}` on the same line; `\n` is a line break"))
            .into());
        }
        self.scanner.offset += 1;
        bad_escape.map_or(Ok(text), |span| {
            Err(Diagnostic::error(span, "this escape names no character")
                .help(r"escapes look like `\n`, `\t`, `\\`, `\x1B` and `\u{20AC}`")
                .into())
        })
    }

    /// A word processor's quotes. The rest of the line is one mistake, not one for each word.
    fn curly_quote(&mut self) -> Box<Diagnostic> {
        let start = self.scanner.offset;
        self.scanner.take_while(|character| character != '\n');
        Diagnostic::error(start..self.scanner.offset, "this text is in curly quotes")
            .help("use straight ones: `\"text\"` or `'A'`")
            .into()
    }
}

fn ends_word(next: char) -> bool {
    is_blank(next) || matches!(next, '[' | ']' | ':' | ';' | '#' | '"' | '\x1B')
}

fn too_long(span: Range<usize>) -> Box<Diagnostic> {
    Diagnostic::over_limit(span, limits::LITERAL_DIGITS, "digits in a literal").into()
}

/// The decimal form of a name in lower case, if it is a hexadecimal or binary number.
pub fn in_another_base(name: &str, span: &Range<usize>) -> Option<Result<String, Box<Diagnostic>>> {
    let (radix, digits) = match name.strip_prefix(['-', '+']).unwrap_or(name).split_at_checked(2)? {
        ("0x", digits) => (16, digits),
        ("0b", digits) => (2, digits),
        _ => return None,
    };
    if !digits.chars().all(|digit| digit.is_digit(radix)) {
        return None;
    } else if digits.len() > limits::LITERAL_DIGITS {
        return Some(Err(too_long(span.clone())));
    }
    let decimal = UBig::from_str_radix(digits, radix).ok()?.to_string();
    let sign = if name.starts_with('-') && decimal != "0" { "-" } else { "" };
    Some(if decimal.len() > limits::LITERAL_DIGITS {
        Err(too_long(span.clone()))
    } else {
        Ok(format!("{sign}{decimal}"))
    })
}
