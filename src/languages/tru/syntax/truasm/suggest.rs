//! Guesses what an unknown word was meant to be.

use std::ops::Range;

use crate::diagnostic::{Diagnostic, quoted};
use crate::languages::tru::syntax::instruction::CODES;

/// Comparing two words takes quadratic time, so longer ones get no guess.
const LONGEST_COMPARED: usize = 64;

/// Names from Forth, C and assembly languages, after the word that they mean.
const SYNONYMS: &[(&str, &[&str])] = &[
    ("add", &["+", "plus"]),
    ("sub", &["-", "minus", "subtract"]),
    ("gt", &[">", "greater"]),
    ("eq", &["=", "==", "equal", "equals"]),
    ("not", &["!", "0="]),
    ("dup", &["copy", "duplicate"]),
    ("drop", &["pop", "discard"]),
    ("mul", &["*", "times", "multiply"]),
    ("div", &["/", "//", "divide"]),
    ("mod", &["%", "rem", "remainder"]),
    ("divmod", &["/mod"]),
    ("pow", &["**", "power"]),
    ("lt", &["<", "less"]),
    ("le", &["<="]),
    ("ge", &[">="]),
    ("ne", &["<>", "!="]),
    ("and", &["&"]),
    ("or", &["|"]),
    ("xor", &["^"]),
    ("invert", &["~"]),
    ("shl", &["<<", "lshift"]),
    ("shr", &[">>", "rshift"]),
    ("then", &["endif", "fi"]),
    ("do", &["for", "?do"]),
    ("loop", &["next"]),
    ("print-integer", &[".", "puti"]),
    ("print-character", &["emit", "putc", "putchar"]),
    ("read-integer", &["geti", "input"]),
    ("read-character", &["key", "getc", "getchar"]),
    ("end", &["exit", "halt", "stop"]),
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
        _ if word.starts_with('{') || word.ends_with('}') => {
            error.help("locals look like `{ a b }`, with blanks inside the braces")
        }
        _ if lower == "push" || word.starts_with('(') || word.ends_with(')') => {
            error.help("an integer pushes itself, with nothing around it; a comment looks like `( this )`")
        }
        Some(name) => did_you_mean(error, name),
        None if is_numeric => error.help("an integer looks like `-42`, `0xFF` or `0b101`"),
        None if CODES.iter().any(|(code, _)| word.starts_with(code)) => {
            error.help("truasm has names in place of tru's codes; `--emit truasm` converts a tru program")
        }
        None => error.help("define it with `: name ... ;`"),
    }
}

pub fn local_out_of_scope(word: &str, span: Range<usize>) -> Diagnostic {
    Diagnostic::error(span, format!("the local {} is not known here", quoted(word)))
        .help("a local lasts from its `{ }` to the end of that definition; pass its value to other words on the stack")
}

/// For the name after a `to`.
pub fn unknown_local<'a>(
    word: &str,
    span: Range<usize>,
    locals: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    let error = Diagnostic::error(span, format!("{} is not a local", quoted(word)));
    match nearest(&word.to_lowercase(), locals) {
        Some(name) => did_you_mean(error, name),
        None => error.help("`to` sets a name from an earlier `{ }` of the same definition"),
    }
}

fn did_you_mean(error: Diagnostic, name: &str) -> Diagnostic {
    error.help(format!("did you mean `{name}`?")).fix(name)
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
