//! The notes that `--emit truasm` adds to its lines, such as `# depths *2 0; each round adds 1 to stack 0`.

use std::ops::Range;

use crate::languages::tru::check::shape::{Shape, describe_changes};
use crate::languages::tru::syntax::instruction::Code;

const OPENING: &str = "# depths ";

/// What parts a note from the author's comment after it.
pub const SEPARATOR: &str = "  ";

/// The note for a line that holds the instructions at `indices`, if there is anything to say.
pub fn note(shape: &Shape, code: &Code, indices: Range<usize>) -> Option<String> {
    let state = match indices.clone().last() {
        Some(last) if code.op(last).opens().is_some() => shape.on_entry(last),
        _ => shape.before(indices.end),
    };
    let loops = || indices.clone().filter_map(|index| Some((code.op(index).opens()?, shape.body(index)?)));
    let left_open = loops().rfind(|(close, _)| *close >= indices.end).map(|(_, body)| {
        let subject = if body.repeats { "each round" } else { "the body" };
        format!("; {subject} {}", describe_changes(body.changes))
    });
    // The loops of a defined word have no line of their own.
    let body = left_open.or_else(|| {
        let (_, body) = loops().find(|(_, body)| body.repeats && body.changes != [Some(0); 2])?;
        Some(format!("; each round of a loop here {}", describe_changes(body.changes)))
    });
    // That the other stack is still empty is no news.
    let is_news =
        |side: usize| state.depths[side].is_some_and(|depth| depth > 0 || state.selected == Some(side));
    let [zero, one] = [0, 1].map(|side| {
        let star = if state.selected == Some(side) { "*" } else { "" };
        state.depths[side].map_or(format!("{star}?"), |depth| format!("{star}{depth}"))
    });
    (body.is_some() || (0..2).any(is_news))
        .then(|| format!("{OPENING}{zero} {one}{}", body.unwrap_or_default()))
}

/// An author's comment, behind an empty note if it would otherwise be taken for one.
pub fn shield(comment: &str) -> String {
    if strip(comment) == comment { comment.into() } else { format!("{OPENING}? ?{SEPARATOR}{comment}") }
}

/// A comment without the note that it starts with, if it has one.
pub fn strip(comment: &str) -> &str {
    let own = comment.find(&format!("{SEPARATOR}#"));
    let (note, own) = comment.split_at(own.unwrap_or(comment.len()));
    let Some(note) = note.trim_end().strip_prefix(OPENING) else { return comment };
    let (depths, body) = note.split_once("; ").unwrap_or((note, "the body "));
    let is_depth = |text: &str| {
        let text = text.strip_prefix('*').unwrap_or(text);
        text == "?" || text.parse::<u32>().is_ok()
    };
    let is_note = depths.split_once(' ').is_some_and(|(zero, one)| is_depth(zero) && is_depth(one))
        && ["each round ", "the body "].iter().any(|subject| body.starts_with(subject));
    if is_note { own.trim_start() } else { comment }
}
