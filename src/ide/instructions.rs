//! What each of tru's instructions does, in words.

use crate::languages::tru::syntax::instruction::Op;
use crate::languages::tru::syntax::truasm::WORDS;

/// An instruction that has a name in truasm.
pub struct Entry {
    pub name: &'static str,
    pub effect: &'static str,
    pub description: &'static str,
}

pub fn entry(op: Op) -> Option<Entry> {
    let (name, _) = WORDS.iter().find(|(_, known)| known.name() == op.name())?;
    let (effect, description) = match op {
        Op::Add => ("a b -- a+b", "Adds."),
        Op::Sub => ("a b -- a-b", "Subtracts the top value from the one below it."),
        Op::Gt => ("a b -- flag", "Gives 1 if `a > b`, else 0."),
        Op::Eq => ("a b -- flag", "Gives 1 if `a` and `b` are equal, else 0."),
        Op::Not => ("a -- flag", "Gives 1 for zero, else 0."),
        Op::Dup => ("a -- a a", "Copies the top value."),
        Op::Swap => ("a b -- b a", "Exchanges the top two values."),
        Op::Drop => ("a --", "Drops the top value."),
        Op::Move => ("a --", "Moves the top value to the other stack."),
        Op::Select => ("n --", "Selects stack 0 if `n` is zero, else stack 1."),
        Op::Open(_) => ("flag --", "On zero, continues after the matching `]`."),
        Op::Close(_) => {
            ("flag --", "Unless zero, continues after the matching `[`, which does not pop again.")
        }
        Op::PrintInteger => ("n --", "Prints `n` in decimal, with no line break."),
        Op::PrintCharacter => ("c --", "Prints the Unicode character `c` as UTF-8."),
        Op::ReadInteger => ("-- n", "Reads an integer."),
        Op::ReadCharacter => ("-- c", "Reads a character, and gives its code point."),
        Op::End => ("--", "Ends the program."),
        Op::Breakpoint => ("--", "Writes its position and both stacks to standard error."),
        _ => return None,
    };
    Some(Entry { name, effect, description })
}

/// What a push of `decimal` does, with the character that it may stand for.
pub fn describe_push(decimal: &str) -> String {
    let character = decimal.parse().ok().and_then(char::from_u32);
    match character.filter(|&character| character.is_ascii_graphic() || character.is_alphabetic()) {
        Some(character) if character != '`' => {
            format!("Pushes {decimal}, which as a character is `{character}`.")
        }
        _ if decimal.len() > 60 => {
            format!("Pushes a number of {} digits.", decimal.trim_start_matches('-').len())
        }
        _ => format!("Pushes {decimal}."),
    }
}
