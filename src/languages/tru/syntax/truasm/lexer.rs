//! Splits truasm source into tokens. After a mistake it carries on, so that one run finds several.

use std::ops::Range;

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
        Self { scanner: Scanner::new(text) }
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
        let ends_word = |next| is_blank(next) || matches!(next, '[' | ']' | ':' | ';' | '#' | '"' | '\x1B');
        // An escape character that starts no colour code still has to be passed.
        self.scanner.take('\x1B');
        self.scanner.take_while(|next| !ends_word(next));
        let word = &self.scanner.text[start..self.scanner.offset];
        let digits = word.strip_prefix(['-', '+']).unwrap_or(word);
        if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
            if digits.len() > limits::LITERAL_DIGITS {
                let what = "digits in a literal";
                return Err(
                    Diagnostic::over_limit(start..self.scanner.offset, limits::LITERAL_DIGITS, what).into()
                );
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
