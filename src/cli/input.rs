//! Where a program comes from.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io;
use std::path::Path;

use same_file::Handle;

use super::Failure;
use super::job::streams::Stream;
use crate::options::Language;
use crate::source::{Source, is_blank};

#[derive(Clone, Copy)]
pub enum Input<'a> {
    File(&'a Path),
    Stdin,
    /// The lines that `-e` gave.
    Text(&'a [OsString]),
}

impl<'a> Input<'a> {
    pub fn of_path(path: &'a Path) -> Self {
        if path == Path::new("-") { Self::Stdin } else { Self::File(path) }
    }

    /// The language, where `--lang` names none.
    pub fn language(self) -> Language {
        match self {
            Self::File(path) => Language::of_path(path),
            Self::Text(lines) if !is_plainly_tru(&decode(lines).text) => Language::Truasm,
            Self::Text(_) | Self::Stdin => Language::Tru,
        }
    }

    /// The default name of its executable.
    pub fn stem(self) -> &'a OsStr {
        match self {
            Self::File(path) => path.file_stem().filter(|stem| *stem != "-"),
            Self::Stdin | Self::Text(_) => None,
        }
        .unwrap_or("a".as_ref())
    }

    /// The source, and the identity of its file.
    pub fn read(self) -> Result<(Source, Option<Handle>), Failure> {
        let failure =
            |path: &Path, error| Failure::Message(crate::Error::Read(path.into(), error).to_string());
        match self {
            Self::File(path) => read_file(path).map_err(|error| failure(path, error)),
            Self::Stdin => match Source::read("<stdin>", Stream(io::stdin())) {
                Ok(source) => Ok((source, Handle::stdin().ok())),
                Err(error) => Err(failure("-".as_ref(), error)),
            },
            Self::Text(lines) => Ok((decode(lines), None)),
        }
    }
}

fn read_file(path: &Path) -> io::Result<(Source, Option<Handle>)> {
    let file = File::open(path)?;
    Ok((Source::read(&path.to_string_lossy(), &file)?, Handle::from_file(file).ok()))
}

fn decode(lines: &[OsString]) -> Source {
    Source::decode("<command-line>", lines.join("\n".as_ref()).as_encoded_bytes())
}

/// Whether `text` starts as only tru can, mistakes or no: with a code, `%` or a number in parentheses.
fn is_plainly_tru(text: &str) -> bool {
    let code = text.lines().flat_map(|line| line.chars().take_while(|&character| character != '#'));
    let mut code = code.filter(|&character| !is_blank(character) && !matches!(character, '[' | ']'));
    match code.next() {
        Some('%') => true,
        // truasm has `>r`.
        Some('<' | '>') => code.next().is_none_or(|next| !next.is_alphabetic()),
        // truasm has stack comments, such as `( -- n )`.
        Some('(') => code.find(|next| !matches!(next, '-' | '+')).is_some_and(|next| next.is_ascii_digit()),
        _ => false,
    }
}
