//! The backslash escapes of characters and text.

/// Each letter that may follow a backslash, and what it stands for.
const LETTERS: [(char, char); 12] = [
    ('n', '\n'),
    ('t', '\t'),
    ('r', '\r'),
    ('\\', '\\'),
    ('"', '"'),
    ('\'', '\''),
    ('0', '\0'),
    ('a', '\x07'),
    ('b', '\x08'),
    ('v', '\x0B'),
    ('f', '\x0C'),
    ('e', '\x1B'),
];

/// Reads the escape that `text` starts with: its character if it is valid, and its length in bytes.
pub fn read(text: &str) -> (Option<char>, usize) {
    let Some(letter) = text[1..].chars().next().filter(|&letter| letter != '\n') else {
        return (None, 1);
    };
    let start = 1 + letter.len_utf8();
    let rest = &text[start..];
    match letter {
        'u' if rest.starts_with('{') => {
            let (character, digits) = hexadecimal(&rest[1..], 6);
            let is_closed = rest[1 + digits..].starts_with('}');
            (character.filter(|_| is_closed), start + 1 + digits + usize::from(is_closed))
        }
        'x' | 'u' => {
            let wanted = if letter == 'x' { 2 } else { 4 };
            let (character, digits) = hexadecimal(rest, wanted);
            (character.filter(|_| digits == wanted), start + digits)
        }
        // C would read `\033` as one character in octal, and Rust as three.
        '0' if rest.starts_with(|next| matches!(next, '0'..='7')) => (None, start + 1),
        _ => (LETTERS.iter().find(|(known, _)| *known == letter).map(|&(_, meaning)| meaning), start),
    }
}

/// The character that up to `most` digits name, and how many there are.
fn hexadecimal(text: &str, most: usize) -> (Option<char>, usize) {
    let digits = text.bytes().take(most).take_while(u8::is_ascii_hexdigit).count();
    (u32::from_str_radix(&text[..digits], 16).ok().and_then(char::from_u32), digits)
}

/// How `character` is written between double quotes.
pub fn write(character: char) -> String {
    match LETTERS.iter().find(|(_, meaning)| *meaning == character) {
        Some((letter, _)) if !matches!(letter, '\'' | '0') => format!("\\{letter}"),
        _ if matches!(character, ' '..='~') || character.is_alphanumeric() => character.into(),
        _ => format!("\\u{{{:X}}}", u32::from(character)),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_escape_reads_back() {
        for character in ('\0'..'\u{3000}').chain(['\u{FEFF}', char::MAX]) {
            let written = super::write(character);
            if written.starts_with('\\') {
                assert_eq!(super::read(&format!("{written}0")), (Some(character), written.len()));
            } else {
                assert_eq!(written, character.to_string());
            }
        }
    }
}
