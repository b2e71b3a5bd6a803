//! Remarks as text, for `--emit remarks`.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Remark, spell_uses};
use crate::source::{Position, Source};

/// How many bytes of a long line to show on each side of a mark.
const CONTEXT: usize = 64;
/// How many of the ways to a loop are listed.
const MOST_EXPANSIONS: usize = 4;

/// A line and a column, whatever led there.
type Place = (u32, u32);

fn place(at: Position) -> Place {
    (at.line, at.column)
}

/// In the order of the source. The expansions of one loop that fared alike share a remark.
pub fn render(remarks: &[Remark], source: &Source) -> String {
    if remarks.is_empty() {
        return without_loops(source);
    }
    let mut alike = BTreeMap::<_, Vec<&Remark>>::new();
    for remark @ Remark { at, outcome, reason, culprit, help, .. } in remarks {
        alike.entry((place(*at), outcome, reason, culprit.map(place), help)).or_default().push(remark);
    }
    let places = alike.keys().flat_map(|&(at, _, _, culprit, _)| [Some(at), culprit]).flatten().collect();
    let marks = marks(&source.text, &places);
    Vec::from_iter(alike.values().map(|expansions| render_one(expansions, source, &marks))).join("\n")
}

/// Silence would look like a failure.
fn without_loops(source: &Source) -> String {
    let group = Group::with_title(Level::NOTE.with_name("remark").primary_title("this program has no loops"))
        .element(Origin::path(&source.name))
        .element(Level::NOTE.message("a branch is no loop, and nor is a standard word such as `mul` or `pow`"))
        .element(Level::HELP.message(
            "if it is slow, the time goes to long numbers or to the C compiler, which `--interpret` does without",
        ));
    Renderer::plain().render(&[group]) + "\n"
}

/// The word or bracket at each place, found in one pass.
fn marks(text: &str, places: &BTreeSet<Place>) -> BTreeMap<Place, Range<usize>> {
    let mut marks = BTreeMap::new();
    let (mut wanted, mut now) = (places.iter().peekable(), (1, 1));
    for (start, character) in text.char_indices() {
        if wanted.next_if_eq(&&now).is_some() {
            let is_in_word = |next: &char| next.is_alphanumeric() || "-_".contains(*next);
            let word: usize =
                text[start..].chars().take(CONTEXT).take_while(is_in_word).map(char::len_utf8).sum();
            marks.insert(now, start..start + word.max(character.len_utf8()));
        }
        now = if character == '\n' { (now.0 + 1, 1) } else { (now.0, now.1 + 1) };
    }
    marks
}

/// The part of its line that is shown around some marks.
fn surroundings(text: &str, marks: Range<usize>) -> Range<usize> {
    let start = text.floor_char_boundary(marks.start.saturating_sub(CONTEXT));
    let end = text.ceil_char_boundary(marks.end + CONTEXT);
    text[start..marks.start].rfind('\n').map_or(start, |newline| start + newline + 1)
        ..text[marks.end..end].find('\n').map_or(end, |newline| marks.end + newline)
}

fn render_one(expansions: &[&Remark], source: &Source, marks: &BTreeMap<Place, Range<usize>>) -> String {
    let Remark { at, outcome, reason, culprit, help, .. } = expansions[0];
    let culprit = culprit.filter(|&culprit| place(culprit) != place(*at));
    let own = (*at, AnnotationKind::Primary, reason.as_deref().filter(|_| culprit.is_none()));
    let other = culprit.map(|culprit| (culprit, AnnotationKind::Context, reason.as_deref()));
    let mut shown = Vec::from_iter(
        [Some(own), other]
            .into_iter()
            .flatten()
            .filter_map(|(at, kind, label)| Some((at.line, marks.get(&place(at))?.clone(), kind, label))),
    );
    shown.sort_by_key(|(_, mark, ..)| mark.start);
    let snippets = shown.chunk_by(|a, b| a.0 == b.0 && b.1.start - a.1.start <= 2 * CONTEXT).map(|near| {
        let (line, first, ..) = &near[0];
        let Range { start, end } = surroundings(&source.text, first.start..near[near.len() - 1].1.end);
        let annotations = near
            .iter()
            .map(|(_, mark, kind, label)| kind.span(mark.start - start..mark.end - start).label(*label));
        Snippet::source(&source.text[start..end]).line_start(*line as usize).annotations(annotations)
    });

    let ways = expansions.iter().filter(|remark| !remark.uses.is_empty());
    let mut notes = Vec::from_iter(ways.take(MOST_EXPANSIONS).map(|remark| spell_uses(&remark.uses)));
    let more = expansions.len().saturating_sub(MOST_EXPANSIONS);
    notes.extend((more > 0).then(|| format!("and in {more} more")));
    let group = Group::with_title(Level::NOTE.with_name("remark").primary_title(outcome.headline()))
        .element(Origin::path(&source.name).line(at.line as usize).char_column(at.column as usize))
        .elements(snippets)
        .elements(notes.iter().map(|note| Level::NOTE.message(note)))
        .elements(help.iter().map(|help| Level::HELP.message(help)));
    // The renderer heads each excerpt with `:::` and its path, which is none, as it would miscount the column.
    let text = Renderer::plain().render(&[group]);
    text.lines().filter(|line| line.trim() != ":::").flat_map(|line| [line, "\n"]).collect()
}
