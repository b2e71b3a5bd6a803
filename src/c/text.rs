//! Spells values in C, so that text from the user stays text.

use std::fmt::Display;

/// The bytes in one string of [`push_rows`], far below the 509 that C89 guarantees.
pub const ROW: usize = 64;

/// A string literal of printable ASCII, with no trigraph.
pub fn string(bytes: &[u8]) -> String {
    let mut literal = String::with_capacity(bytes.len() + 2);
    literal.push('"');
    for &byte in bytes {
        match byte {
            b'"' | b'\\' => literal.extend(['\\', char::from(byte)]),
            b'?' if literal.ends_with('?') => literal.push_str("\\?"),
            b'\n' => literal.push_str("\\n"),
            b' '..=b'~' => literal.push(char::from(byte)),
            // Unlike a hexadecimal escape, three octal digits cannot swallow what follows.
            _ => literal.push_str(&format!("\\{byte:03o}")),
        }
    }
    literal + "\""
}

/// Appends the initializer of a `char [][ROW + 1]`, which holds text of any length.
pub fn push_rows(c: &mut String, bytes: &[u8]) {
    c.reserve(bytes.len() / ROW * (ROW + 8));
    c.push_str("{\n");
    for row in bytes.chunks(ROW) {
        c.extend(["    ", &string(row), ",\n"]);
    }
    c.push('}');
}

/// The initializer of an array, wrapped into lines.
pub fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    let mut text = String::from("{\n   ");
    let mut line_start = 2;
    for item in items {
        let item = item.to_string();
        if text.len() - line_start + item.len() > 96 {
            line_start = text.len() + 1;
            text += "\n   ";
        }
        text.extend([" ", &item, ","]);
    }
    text + "\n}"
}

/// Text that is safe inside `/* */`.
pub fn comment(text: &str) -> String {
    let mut safe = String::new();
    for character in text.chars() {
        if let (Some('*'), '/') | (Some('/'), '*') | (Some('?'), '?') = (safe.chars().last(), character) {
            safe.push(' ');
        }
        match character {
            ' '..='~' => safe.push(character),
            _ => safe.extend(character.escape_unicode()),
        }
    }
    safe
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn c_syntax_is_defused() {
        assert_eq!(string("???/\"\\\x011é".as_bytes()), r#""?\?\?/\"\\\0011\303\251""#);
        assert_eq!(comment("/*/??/\n"), r"/ * /? ?/\u{a}");
    }
}
