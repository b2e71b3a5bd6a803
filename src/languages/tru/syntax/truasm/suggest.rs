//! Guesses what an unknown word was meant to be.

use std::ops::Range;

use crate::diagnostic::{Diagnostic, quoted};
use crate::languages::tru::syntax::instruction::CODES;

/// Comparing two words takes quadratic time, so longer ones get no guess.
const LONGEST_COMPARED: usize = 64;

/// Names from Forth, C and assembly languages, after the word that they mean.
const SYNONYMS: [(&str, &[&str]); 15] = [
    ("add", &["+", "plus"]),
    ("sub", &["-", "minus", "subtract"]),
    ("gt", &[">", "greater"]),
    ("eq", &["=", "==", "equal", "equals"]),
    ("not", &["!", "0="]),
    ("dup", &["copy", "duplicate"]),
    ("drop", &["pop", "discard"]),
    ("[", &["loop", "while", "if"]),
    ("]", &["repeat"]),
    ("print-integer", &[".", "puti"]),
    ("print-character", &["emit", "putc", "putchar"]),
    ("read-integer", &["geti", "input"]),
    ("read-character", &["key", "getc", "getchar"]),
    ("end", &["exit", "halt", "stop"]),
    ("breakpoint", &["%"]),
];

pub fn unknown_word<'a>(word: &str, span: Range<usize>, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    if let Some(invisible) = word.chars().find(|character| character.is_control()) {
        return Diagnostic::error(span, format!("unexpected character U+{:04X}", u32::from(invisible)));
    }
    let error = Diagnostic::error(span, format!("unknown word {}", quoted(word)));
    let lower = word.to_lowercase();
    let synonym = SYNONYMS.iter().find(|(_, others)| others.contains(&lower.as_str()));
    let is_numeric = word.trim_start_matches(['-', '+', '−']).starts_with(|first: char| first.is_numeric());
    match synonym.map(|&(name, _)| name).or_else(|| nearest(&lower, known)) {
        Some(name) => error.help(format!("did you mean `{name}`?")),
        None if is_numeric => error.help("an integer is an optional `-` and decimal digits, such as `-42`"),
        None if lower == "push" || word.starts_with('(') => {
            error.help("an integer pushes itself, with nothing around it; a comment starts with `#`")
        }
        None if CODES.iter().any(|(code, _)| word.starts_with(code)) => {
            error.help("truasm has names in place of tru's codes; `--emit truasm` converts a tru program")
        }
        None => error.help("define it with `: name ... ;`"),
    }
}

/// The known word that is fewest slips away, or else one that `word` abbreviates.
fn nearest<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let most_slips = word.chars().count().div_ceil(4);
    let slips = |name: &str| {
        let name = name.to_lowercase();
        let distance = strsim::osa_distance(word, &name);
        // Any one letter is a single slip away from any other.
        let is_near = distance <= most_slips && distance < name.chars().count().min(word.chars().count());
        (is_near || word.len() > 2 && name.starts_with(word)).then_some(distance)
    };
    let comparable = known.filter(|name| name.len().max(word.len()) <= LONGEST_COMPARED);
    let near = comparable.filter_map(|name| Some((slips(name)?, name)));
    near.min_by_key(|&(distance, _)| distance).map(|(_, name)| name)
}
