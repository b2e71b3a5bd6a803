//! Splits tru source into tokens. After a mistake it carries on, so that one run finds several.

use std::ops::Range;

use super::instruction::{CODES, Op};
use super::scanner::Scanner;
use crate::diagnostic::{Diagnostic, quoted};
use crate::limits;
use crate::options::Dialect;
use crate::source::is_blank;

pub enum Token<'a> {
    /// An instruction other than a push. Brackets are not yet linked.
    Op(Op),
    /// A push, with its literal as written. Its span may hold comments.
    Push(&'a str),
    Comment,
    /// Digits outside parentheses.
    Digits,
    Invalid(Box<Diagnostic>),
}

pub struct Lexer<'a> {
    scanner: Scanner<'a>,
    dialect: Dialect,
}

impl<'a> Iterator for Lexer<'a> {
    type Item = (Token<'a>, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        self.scanner.take_while(is_blank);
        let start = self.scanner.offset;
        let token = match *self.scanner.rest().as_bytes().first()? {
            b'<' | b'>' => self.code(),
            b'(' => self.literal(),
            b'[' => self.single(Op::Open(0)),
            b']' => self.single(Op::Close(0)),
            b'%' => self.single(Op::Breakpoint),
            b'#' => {
                self.scanner.take_while(|character| character != '\n');
                Ok(Token::Comment)
            }
            b'0'..=b'9' => {
                self.scanner.take_while(|character| character.is_ascii_digit());
                Ok(Token::Digits)
            }
            _ => Err(self.stray().into()),
        };
        Some((token.unwrap_or_else(Token::Invalid), start..self.scanner.offset))
    }
}

type Lexed<'a> = Result<Token<'a>, Box<Diagnostic>>;

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        Self { scanner: Scanner::new(text), dialect }
    }

    fn single(&mut self, op: Op) -> Lexed<'a> {
        self.scanner.offset += 1;
        Ok(Token::Op(op))
    }

    fn code(&mut self) -> Lexed<'a> {
        if let Some((code, op)) = CODES.iter().find(|(code, _)| self.scanner.rest().starts_with(code)) {
            self.scanner.offset += code.len();
            return Ok(Token::Op(op.in_dialect(self.dialect)));
        }
        // Every long enough run of angle brackets begins with a code, so this one was cut short.
        let start = self.scanner.offset;
        let piece = self.scanner.take_while(|character| matches!(character, '<' | '>'));
        let candidates = CODES.iter().filter(|(code, _)| code.starts_with(piece));
        let mut candidates: Vec<_> = candidates.collect();
        candidates.sort_by_key(|(code, _)| code.len());
        let name = |op: &Op| op.in_dialect(self.dialect).name();
        let names = candidates.iter().take(2).map(|(code, op)| format!("`{code}` ({})", name(op)));
        let label = match self.scanner.rest().chars().next() {
            None => "the file ends here",
            Some('\n') => "the line ends here",
            Some(_) => "it stops short here",
        };
        let error =
            Diagnostic::error(start..self.scanner.offset, format!("`{piece}` is not a whole instruction"));
        let guess = names.collect::<Vec<_>>().join(" or ");
        Err(error.label(label).help(format!("an instruction cannot be split; did you mean {guess}?")).into())
    }

    fn literal(&mut self) -> Lexed<'a> {
        let start = self.scanner.offset;
        self.scanner.take('(');
        self.skip_blanks_and_comments();
        let number_start = self.scanner.offset;
        self.scanner.take('-');
        let digits = self.scanner.take_while(|character| character.is_ascii_digit());
        let number_end = self.scanner.offset;
        self.skip_blanks_and_comments();
        if digits.len() > limits::LITERAL_DIGITS {
            self.scanner.take(')');
            let what = "digits in a literal";
            return Err(
                Diagnostic::over_limit(start..self.scanner.offset, limits::LITERAL_DIGITS, what).into()
            );
        }
        if !digits.is_empty() && self.scanner.take(')') {
            return Ok(Token::Push(&self.scanner.text[number_start..number_end]));
        }

        let culprit = self.scanner.offset;
        let junk = self.scanner.take_while(|character| !"()[]<>#".contains(character));
        let error = if !self.scanner.take(')') {
            self.scanner.offset = culprit;
            self.scanner.take_while(|character| !"()[]<>#\n".contains(character));
            Diagnostic::error(start..number_end, "this `(` is never closed").help("end the number with `)`")
        } else if junk.is_empty() {
            Diagnostic::error(start..self.scanner.offset, "this literal has no digits")
                .help("write a whole number, such as `(0)`")
        } else {
            let message = if culprit > number_end && junk.starts_with(|first: char| first.is_ascii_digit()) {
                "a number cannot be split".into()
            } else {
                format!(
                    "{} is not a whole number",
                    quoted(self.scanner.text[number_start..self.scanner.offset - 1].trim_end())
                )
            };
            Diagnostic::error(culprit..culprit + junk.trim_end().len(), message)
                .help("a literal is an optional `-` and decimal digits, such as `(-42)`")
        };
        Err(error.into())
    }

    fn skip_blanks_and_comments(&mut self) {
        self.scanner.take_while(is_blank);
        while self.scanner.take('#') {
            self.scanner.take_while(|character| character != '\n');
            self.scanner.take_while(is_blank);
        }
    }

    /// The rest of a line's foreign text is one mistake, not one for each character.
    fn stray(&mut self) -> Diagnostic {
        let start = self.scanner.offset;
        if self.scanner.take(')') {
            return Diagnostic::error(start..self.scanner.offset, "unmatched `)`")
                .label("no literal is open here");
        }
        if let Some(error) = self.scanner.take_colour_code() {
            return error;
        }
        let text =
            self.scanner.take_while(|character| !"()[]<>#\n".contains(character)).trim_end_matches(is_blank);
        let span = start..start + text.len();
        if text.starts_with("&lt;") || text.starts_with("&gt;") {
            return Diagnostic::error(span, "this text is HTML-escaped")
                .help("replace `&lt;` with `<`, and `&gt;` with `>`");
        }
        let first = text.chars().next().unwrap_or_default();
        let message = match first {
            '!'..='~' => format!("unexpected character `{first}`"),
            _ => format!("unexpected character U+{:04X}", u32::from(first)),
        };
        Diagnostic::error(span, message).help("tru is written with `()[]<>`; a comment starts with `#`")
    }
}
