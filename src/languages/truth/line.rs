//! Reads one line: `[[Cell] N:] [(initial|i): 0|1] [TABLE] [REFERENCE [REFERENCE]]`.

use std::iter::Peekable;
use std::ops::Range;

use super::circuit::Table;
use crate::diagnostic::{Diagnostic, quoted};
use crate::source::is_blank;

const SHAPE: &str = "a line looks like `6: i: 0 1110 -2 -1`: number, initial value, table, references";

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn span(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// An error whose message starts with this token.
    pub fn error(self, problem: &str) -> Diagnostic {
        Diagnostic::error(self.span(), format!("{} {problem}", quoted(self.text)))
    }

    fn is(self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }

    fn is_binary(self) -> bool {
        self.text.bytes().all(|digit| matches!(digit, b'0' | b'1' | b'?'))
    }

    fn is_table(self) -> bool {
        self.text.len() == 4 && self.is_binary()
    }

    /// The value of `digits`, which are this token less any sign.
    pub fn number(self, digits: &str, what: &str) -> Result<u64, Diagnostic> {
        if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
            return Err(self.error(&format!("is not {what}")).help(SHAPE));
        }
        digits.parse().map_err(|_| self.too_large())
    }

    pub fn too_large(self) -> Diagnostic {
        Diagnostic::error(self.span(), format!("over the limit of {} for a cell's number", u64::MAX))
    }
}

/// Words and colons.
#[derive(Clone)]
struct Tokens<'a> {
    rest: &'a str,
    end: usize,
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let rest = Some(self.rest.trim_start_matches(is_blank)).filter(|rest| !rest.is_empty())?;
        let length = rest.find(|next| next == ':' || is_blank(next)).unwrap_or(rest.len()).max(1);
        self.rest = &rest[length..];
        Some(Token { text: &rest[..length], start: self.end - rest.len() })
    }
}

/// A line that defines a cell.
pub struct Line<'a> {
    pub first: Token<'a>,
    tokens: Peekable<Tokens<'a>>,
}

/// What follows a cell's number.
pub struct Definition<'a> {
    pub initial: bool,
    pub table: Option<Table>,
    /// `None` where one is absent or `?`.
    pub references: [Option<Token<'a>>; 2],
}

pub fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let mut next = 0;
    text.split('\n').filter_map(move |line| {
        let rest = line.split_once('#').map_or(line, |(code, _)| code);
        let mut tokens = Tokens { rest, end: next + rest.len() }.peekable();
        next += line.len() + 1;
        Some(Line { first: *tokens.peek()?, tokens })
    })
}

impl<'a> Line<'a> {
    /// Takes the cell's number, if the line gives one.
    pub fn number(&mut self) -> Result<Option<u64>, Diagnostic> {
        let keyword = self.tokens.next_if(|token| token.is("cell"));
        let mut ahead = self.tokens.clone();
        match (ahead.next(), ahead.next(), keyword) {
            (Some(label), Some(colon), _) if colon.is(":") && !label.is("i") && !label.is("initial") => {
                self.tokens = ahead;
                if label.is("?") {
                    return Ok(None);
                }
                label.number(label.text, "a cell's number, `i` or `initial`").map(Some)
            }
            (_, _, Some(keyword)) => Err(keyword.error("needs a number and a colon after it").help(SHAPE)),
            _ => Ok(None),
        }
    }

    pub fn definition(mut self) -> Result<Definition<'a>, Diagnostic> {
        let initial = self.initial()?;
        let table = self.table()?;
        let references = [(); 2].map(|()| self.tokens.next());
        // A stray word is the better clue to what went wrong, so it is reported before an excess.
        for token in references.into_iter().flatten().filter(|token| !token.is("?")) {
            token.number(token.text.strip_prefix(['+', '-']).unwrap_or(token.text), "a reference")?;
        }
        if let Some(excess) = self.tokens.next() {
            return Err(excess.error("is one too many: a cell has two references at most").help(SHAPE));
        }
        Ok(Definition { initial, table, references: references.map(|token| token.filter(|it| !it.is("?"))) })
    }

    fn initial(&mut self) -> Result<bool, Diagnostic> {
        let Some(keyword) = self.tokens.next_if(|token| token.is("i") || token.is("initial")) else {
            // A `?` is the initial value if what follows leaves it nothing else to be.
            let mut ahead = self.tokens.clone().skip(1);
            if ahead.next().is_some_and(Token::is_table) || ahead.nth(1).is_some() {
                self.tokens.next_if(|token| token.is("?"));
            }
            return Ok(false);
        };
        let value = self.tokens.next_if(|token| token.is(":")).and_then(|_| self.tokens.next());
        match value {
            Some(value) if value.text.len() == 1 && value.is_binary() => Ok(value.is("1")),
            Some(value) => Err(value.error("is not an initial value").help("a cell starts as 0 or 1")),
            None => Err(keyword.error("needs a colon and a value after it").help("write `i: 0` or `i: 1`")),
        }
    }

    fn table(&mut self) -> Result<Option<Table>, Diagnostic> {
        let mut ahead = self.tokens.clone();
        let Some(token) = ahead.next() else {
            return Ok(None);
        };
        if token.is_table() || token.is("?") {
            self.tokens = ahead;
            let digits = token.text.bytes().fold(0, |digits, digit| digits << 1 | u8::from(digit == b'1'));
            return Ok(token.is_table().then_some(Table(digits)));
        }
        let is_padded = token.text.len() > 1 && token.text.starts_with('0');
        let is_numeric = token.text.starts_with(|first: char| first.is_ascii_digit());
        if is_padded || token.text.contains('?') || is_numeric && ahead.nth(1).is_some() {
            return Err(token.error("is not a table").help(
                "a table is four of 0, 1 and ?: the next value for references (0,0), (0,1), (1,0) and (1,1)",
            ));
        }
        Ok(None)
    }
}
