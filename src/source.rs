//! Source files as people save them, decoded to text whose lines end in `\n`.

use std::fmt;
use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::limits;

/// A line and a column in characters, both from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
    pub origin: Origin,
}

/// How truasm came to have an instruction at a position. The numbers refer to its program's `Origins`,
/// and 0 stands for none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Origin {
    /// The innermost use of one of the program's own words.
    pub chain: u16,
    /// The standard word, control word or local that is written there.
    pub word: u16,
}

impl Origin {
    /// In place of the word, for all its instructions but the first.
    pub const CONTINUED: u16 = u16::MAX;

    pub fn is_in_word(self) -> bool {
        self.word != 0
    }

    pub fn continues_word(self) -> bool {
        self.word == Self::CONTINUED
    }

    pub fn continued(self) -> Self {
        Self { word: Self::CONTINUED, ..self }
    }
}

impl Position {
    pub const START: Self = Self::new(1, 1);

    pub const fn new(line: u32, column: u32) -> Self {
        Self { line, column, origin: Origin { chain: 0, word: 0 } }
    }

    /// The same place, within the uses that `outer` has.
    pub fn within(self, outer: Origin) -> Self {
        Self { origin: Origin { chain: outer.chain, ..self.origin }, ..self }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

#[derive(Debug)]
pub struct Source {
    /// What messages call the file.
    pub name: String,
    pub text: String,
    /// Some bytes were not Unicode, and were taken as Windows-1252.
    pub legacy_bytes: bool,
}

impl Source {
    /// Reads one byte past the limit at most, so an endless stream is refused too.
    pub fn read(name: &str, reader: impl Read) -> io::Result<Self> {
        let mut bytes = Vec::new();
        let most = limits::SOURCE_BYTES as u64;
        reader.take(most + 1).read_to_end(&mut bytes)?;
        if bytes.len() > limits::SOURCE_BYTES {
            let message = format!("the source is over the limit of {} MiB", most >> 20);
            return Err(io::Error::other(message));
        }
        Ok(Self::decode(name, &bytes))
    }

    pub fn decode(name: &str, bytes: &[u8]) -> Self {
        let (mut text, legacy_bytes) = match decode_wide(bytes) {
            Some(text) => (text, false),
            None => decode_narrow(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes)),
        };
        // DOS editors end a file with Ctrl-Z.
        text.truncate(text.trim_end_matches('\x1A').len());
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        Self { name: name.to_owned(), text, legacy_bytes }
    }

    /// Where the program starts, for a language in which a script's `#!` line is no comment.
    pub fn after_shebang(&self) -> usize {
        if self.text.starts_with("#!") { self.text.find('\n').unwrap_or(self.text.len()) } else { 0 }
    }

    pub fn locator(&self) -> Locator<'_> {
        Locator { text: self.text.as_bytes(), offset: 0, position: Position::START }
    }

    pub fn offset_of(&self, position: Position) -> usize {
        let lines = self.text.split_inclusive('\n');
        let start: usize = lines.take(position.line as usize - 1).map(str::len).sum();
        let before = self.text[start..].chars().take(position.column as usize - 1);
        start + before.map(char::len_utf8).sum::<usize>()
    }
}

/// Turns byte offsets into positions, in linear time overall while the offsets rise.
pub struct Locator<'a> {
    text: &'a [u8],
    offset: usize,
    position: Position,
}

impl Locator<'_> {
    pub fn locate(&mut self, offset: usize) -> Position {
        if offset < self.offset {
            (self.offset, self.position) = (0, Position::START);
        }
        for &byte in &self.text[self.offset..offset] {
            if byte == b'\n' {
                self.position.line += 1;
                self.position.column = 1;
            } else if byte & 0xC0 != 0x80 {
                self.position.column += 1;
            }
        }
        self.offset = offset;
        self.position
    }
}

/// White space, and the invisible characters that pasting and joining files leave behind.
pub fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{FEFF}' | '\u{200B}')
}

/// Decodes UTF-16 or UTF-32, if that is what the bytes are.
fn decode_wide(bytes: &[u8]) -> Option<String> {
    let utf32 = |rest: &[u8], unit: fn([u8; 4]) -> u32| {
        let decode = |chunk: &[u8]| char::from_u32(unit(chunk.try_into().ok()?));
        let characters = rest.chunks(4).map(decode);
        characters.map(|found| found.unwrap_or('\u{FFFD}')).collect()
    };
    let (encoding, mark) = match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => return Some(utf32(rest, u32::from_le_bytes)),
        [0, 0, 0xFE, 0xFF, rest @ ..] => return Some(utf32(rest, u32::from_be_bytes)),
        // Without a mark, the zero byte beside the first ASCII character gives the order.
        [1..=127, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, ..] => (UTF_16BE, 0),
        _ => Encoding::for_bom(bytes).filter(|(encoding, _)| *encoding != UTF_8)?,
    };
    let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
    Some(text.into_owned())
}

/// Decodes UTF-8. Any code page is good enough for a comment, so other bytes take the commonest.
fn decode_narrow(bytes: &[u8]) -> (String, bool) {
    let upper_half: Vec<u8> = (0x80..=0xFF).collect();
    let (legacy, _) = WINDOWS_1252.decode_without_bom_handling(&upper_half);
    let legacy: Vec<char> = legacy.chars().collect();
    let mut text = String::with_capacity(bytes.len());
    let mut guessed = false;
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        for byte in chunk.invalid() {
            text.push(legacy[usize::from(byte & 0x7F)]);
            guessed = true;
        }
    }
    (text, guessed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let saved = "# é\r\n(1)\r(2)\n\x1A";
        let marked = format!("\u{FEFF}{saved}");
        let mut files = vec![b"# \xE9\r\n(1)\r(2)\n".to_vec()];
        for text in [saved, &marked] {
            files.push(text.into());
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        for order in [u32::to_le_bytes, u32::to_be_bytes] {
            files.push(marked.chars().map(u32::from).flat_map(order).collect());
        }
        for bytes in files {
            assert_eq!(Source::decode("a", &bytes).text, "# é\n(1)\n(2)\n");
        }
    }

    #[test]
    fn columns_count_characters() {
        let source = Source::decode("a", "x\né€y".as_bytes());
        let position = source.locator().locate(7);
        assert_eq!(position.to_string(), "2:3");
        assert_eq!(source.offset_of(position), 7);
    }

    #[test]
    fn an_endless_stream_is_refused() {
        let error = Source::read("a", io::repeat(b' ')).unwrap_err();
        assert!(error.to_string().contains("128 MiB"));
    }
}
