//! A C lexer that is just good enough to find where top-level definitions start and end.

#[derive(Clone, Copy)]
pub struct Token<'a> {
    /// A name, a number, a literal, a whole preprocessor directive, or one character of punctuation.
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn is_directive(&self) -> bool {
        self.text.starts_with('#')
    }

    /// How it changes the depth of brackets of every kind.
    pub fn nesting(&self) -> isize {
        match self.text {
            "(" | "[" | "{" => 1,
            ")" | "]" | "}" => -1,
            _ => 0,
        }
    }
}

/// The tokens of `c`, without its comments.
pub fn tokens(c: &str) -> impl Iterator<Item = Token<'_>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let rest = c.get(at..)?.trim_ascii_start();
            let start = c.len() - rest.len();
            let length = first_length(rest)?;
            at = start + length;
            if !rest.starts_with("/*") {
                return Some(Token { text: rest.get(..length)?, start });
            }
        }
    })
}

/// The length of the token or comment that `text` starts with.
fn first_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let find_unescaped = |wanted: u8| {
        let mut at = 1;
        while *bytes.get(at)? != wanted {
            at += 1 + usize::from(bytes[at] == b'\\');
        }
        Some(at)
    };
    match bytes {
        [b'/', b'*', ..] => Some(text[2..].find("*/")? + 4),
        [b'#', ..] => find_unescaped(b'\n').or(Some(text.len())),
        [quote @ (b'"' | b'\''), ..] => Some(find_unescaped(*quote)? + 1),
        [first, ..] if is_word(first) => Some(bytes.iter().take_while(|byte| is_word(byte)).count()),
        _ => text.chars().next().map(char::len_utf8),
    }
}
