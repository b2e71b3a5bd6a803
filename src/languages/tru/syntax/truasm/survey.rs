//! All that an editor needs to know of a source, which may have errors.

use std::ops::Range;

use super::Reading;
use super::control::Keyword;
use super::effect::State;
use super::outline::WordId;
use super::standard::Standard;
use crate::diagnostic::Diagnostics;
use crate::languages::tru::syntax::instruction::{Op, Side};
use crate::source::Source;

/// An index into [`Survey::locals`].
pub type LocalId = u32;

pub struct Survey {
    /// Every token, in order.
    pub mentions: Vec<Mention>,
    /// By [`WordId`].
    pub definitions: Vec<Definition>,
    pub locals: Vec<Local>,
    /// After each word, in order, up to the first mistake in each body.
    pub depths: Vec<Depths>,
    /// How many instructions it would expand to. `None` if it has an error that stops it from being expanded.
    pub instructions: Option<usize>,
}

pub struct Mention {
    pub span: Range<usize>,
    pub role: Role,
    /// It is the name in `: name` or in `{ name }`.
    pub defines: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Role {
    Instruction(Op),
    Standard(&'static Standard),
    Control(&'static Keyword),
    /// In any base, or a character.
    Number,
    Text,
    Comment,
    /// `:` or `;`.
    Punctuation,
    Word(WordId),
    Local(LocalId),
    Unknown,
}

pub struct Definition {
    pub name: Range<usize>,
    /// From `:` to `;`, or to where it was cut short.
    pub span: Range<usize>,
    pub stack_comment: Option<Range<usize>>,
    /// The lines of comments just above it.
    pub comment: Option<Range<usize>>,
    /// How many values it takes from the selected stack, and how many it leaves there.
    pub effect: Option<(u64, u64)>,
}

pub struct Local {
    pub name: Range<usize>,
    /// From its name to the end of its definition, or of the program.
    pub scope: Range<usize>,
}

/// The stacks after a word. Side 0 is the stack that is selected at the start of its body.
pub struct Depths {
    pub span: Range<usize>,
    /// Since the start of the body.
    pub changes: [Option<i64>; 2],
    pub selected: Option<Side>,
    /// If it opens a loop, what a round adds to the stack that is selected, and to the other.
    pub each_round: [Option<i64>; 2],
}

/// How one round of a loop leaves the stacks for the next.
pub(super) struct Drift {
    /// Indices into a body's depths, from the word that opens the loop.
    words: Range<usize>,
    /// As in [`Depths::each_round`].
    changes: [Option<i64>; 2],
    keeps_selection: bool,
}

impl Drift {
    pub fn new(words: Range<usize>, head: &State, again: &State) -> Self {
        let keeps_selection = again.selects_as(head);
        let changes = [head.selected, 1 - head.selected].map(|side| {
            let (old, new) = (head.depths[side], again.depths[side]);
            (keeps_selection && old.base == new.base).then(|| new.height.saturating_sub(old.height))
        });
        Self { words, changes, keeps_selection }
    }

    /// Forgets what holds only in a loop's first round. The drifts are in the order in which their loops end.
    pub fn apply(drifts: &[Self], depths: &mut [Depths]) {
        // For each side and for the selection: from where on the work is done, which keeps it linear.
        let mut done = [usize::MAX; 3];
        for Self { words, changes, keeps_selection } in drifts.iter().rev() {
            let opening = &mut depths[words.start];
            opening.each_round = *changes;
            let varies = |side: Side| match opening.selected {
                Some(selected) => changes[side ^ selected] != Some(0),
                None => *changes != [Some(0); 2],
            };
            for (lane, _) in
                [varies(0), varies(1), !keeps_selection].iter().enumerate().filter(|(_, it)| **it)
            {
                let first = (words.start + 1).min(done[lane]);
                for word in &mut depths[first..words.end.min(done[lane])] {
                    match word.changes.get_mut(lane) {
                        Some(change) => *change = None,
                        None => word.selected = None,
                    }
                }
                done[lane] = first;
            }
        }
    }
}

/// This expands nothing, so its time follows the length of the text.
pub fn survey(source: &Source) -> Survey {
    let diagnostics = &mut Diagnostics::quiet();
    let mut reading = Reading::new(source, true, diagnostics);
    let size = reading.sizes.ends(&reading.outline.main).last().unwrap_or(0);
    let Reading { outline, resolved, .. } = &mut reading;
    let definitions = (outline.words.iter().zip(&resolved.arities))
        .map(|(word, &effect)| Definition {
            name: word.name.clone(),
            span: word.span.clone(),
            stack_comment: word.stack_comment.clone(),
            comment: comment_above(word.span.start, &outline.comments, &source.text),
            effect,
        })
        .collect();
    let (mentions, locals) =
        (outline.mentions.take().unwrap_or_default(), std::mem::take(&mut outline.locals));
    let mut depths = std::mem::take(&mut resolved.depths);
    depths.sort_by_key(|depths| depths.span.start);
    Survey {
        mentions,
        definitions,
        locals,
        depths,
        instructions: (!diagnostics.has_errors()).then_some(size),
    }
}

fn comment_above(start: usize, comments: &[Range<usize>], text: &str) -> Option<Range<usize>> {
    let mut top = start;
    let before = comments[..comments.partition_point(|comment| comment.start < start)].iter().rev();
    let mut adjacent = before.take_while(|comment| {
        let gap = &text[comment.end..std::mem::replace(&mut top, comment.start)];
        let line_start = text[..comment.start].trim_end_matches([' ', '\t']);
        gap.trim_matches([' ', '\t']) == "\n" && (line_start.is_empty() || line_start.ends_with('\n'))
    });
    let last = adjacent.next()?;
    Some(adjacent.last().unwrap_or(last).start..last.end)
}
