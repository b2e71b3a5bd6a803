//! The depths of the stacks after each line, as the parser follows them to place locals.
//!
//! A definition may be used at any depth and on either stack, so its lines show changes since its start.

use std::ops::Range;

use super::describe::effect;
use crate::ide::depths::Stacks;
use crate::ide::{Document, Hint, MOST_HINTS};
use crate::languages::tru::syntax::truasm::{Definition, Depths, Survey};

pub fn hints(document: &Document, survey: &Survey, shown: Range<usize>) -> Vec<Hint> {
    let mut definitions = Vec::from_iter(&survey.definitions);
    definitions.sort_by_key(|definition| definition.span.start);
    let around = |word: &Depths| {
        let before = &definitions[..definitions.partition_point(|it| it.span.start <= word.span.start)];
        before.last().copied().filter(|definition| definition.span.contains(&word.span.start))
    };
    let row =
        |word: &Depths| (document.lines.place(word.span.end).line, around(word).map(|it| it.span.start));
    let rows = within(survey, &shown).chunk_by(|a, b| row(a) == row(b)).take(MOST_HINTS);
    let depths = rows.filter_map(|words| {
        let (last, definition) = (words.last()?, around(&words[0]));
        let is_one_line = |it: &Definition| {
            document.lines.place(it.span.start).line == document.lines.place(it.span.end).line
        };
        // There the effect has said it all, unless the other stack changes.
        if definition.is_some_and(is_one_line) && last.changes[1].is_none_or(|change| change == 0) {
            return None;
        }
        let drifting = words.iter().rfind(|word| word.each_round != [Some(0); 2]);
        let drift = drifting.and_then(|word| {
            let mut changes = word.each_round;
            changes.rotate_left(word.selected?);
            Some(changes.map(|change| change?.try_into().ok()))
        });
        stacks(last, definition.is_some()).hint(document.lines.place(last.span.end), drift)
    });

    let undeclared = definitions.iter().filter(|it| it.stack_comment.is_none() && it.effect.is_some());
    let effects =
        undeclared.filter(|it| shown.contains(&it.name.start)).take(MOST_HINTS).map(|definition| Hint {
            at: document.lines.place(definition.name.end),
            text: effect(document, definition),
            tooltip: Some("What it takes from the selected stack, and what it leaves there.".into()),
        });
    let mut hints = Vec::from_iter(depths.chain(effects));
    hints.sort_by_key(|hint| hint.at);
    hints
}

/// What is known of the stacks after the word at `span`, for a hover.
pub fn sentence(survey: &Survey, span: &Range<usize>) -> Option<String> {
    let is_relative = survey.definitions.iter().any(|definition| definition.span.contains(&span.start));
    stacks(within(survey, span).last()?, is_relative).sentence()
}

/// The words that start in `bytes`.
fn within<'a>(survey: &'a Survey, bytes: &Range<usize>) -> &'a [Depths] {
    let before = |offset| survey.depths.partition_point(|word| word.span.start < offset);
    &survey.depths[before(bytes.start)..before(bytes.end.max(bytes.start))]
}

fn stacks(word: &Depths, is_relative: bool) -> Stacks {
    // The program has underflowed by then, and has a warning.
    let depths = word.changes.map(|change| change.filter(|&depth| is_relative || depth >= 0));
    Stacks { depths, selected: word.selected, is_relative }
}
