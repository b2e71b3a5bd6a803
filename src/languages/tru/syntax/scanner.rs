//! A place in the source text, which the lexers of both spellings move forward.

use crate::diagnostic::Diagnostic;

pub struct Scanner<'a> {
    pub text: &'a str,
    pub offset: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0 }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|character| !wanted(character)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    pub fn take(&mut self, wanted: char) -> bool {
        let found = self.rest().starts_with(wanted);
        self.offset += if found { wanted.len_utf8() } else { 0 };
        found
    }

    /// Takes a terminal's colour code whole, as its `[` opens no loop, and gives the error for it.
    pub fn take_colour_code(&mut self) -> Option<Diagnostic> {
        let start = self.offset;
        let rest = self.rest().strip_prefix("\x1B[")?;
        let rest = rest.trim_start_matches(|character: char| character.is_ascii_digit() || character == ';');
        let rest = rest.strip_prefix(|last: char| last.is_ascii_alphabetic()).unwrap_or(rest);
        self.offset = self.text.len() - rest.len();
        let error = Diagnostic::error(start..self.offset, "this is a terminal's colour code");
        Some(error.help("save the program again as plain text, with colour turned off"))
    }
}
