//! All that an editor needs to know of a source, which may have errors.

use std::ops::Range;

use super::control::Keyword;
use super::outline::WordId;
use super::standard::Standard;
use super::{Parsed, Reading};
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
    /// A mistake stands for no instructions, and an unmatched bracket for a `drop`.
    pub parsed: Parsed,
    /// The offset of the first error, or of the first word that was too large to expand.
    pub sound_until: usize,
    /// It had no error, but some word was too large to expand.
    pub is_too_long: bool,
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
}

/// Expands no more than `most_instructions`.
pub fn survey(source: &Source, most_instructions: usize) -> Survey {
    let diagnostics = &mut Diagnostics::quiet();
    let mut reading = Reading::new(source, true, diagnostics);
    let cut = reading.cut(most_instructions);
    let is_too_long = cut.is_some() && !diagnostics.has_errors();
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
    let parsed = reading.expand(source, diagnostics);
    let flaws = [diagnostics.first_error(), cut.map(|span| span.start)];
    let sound_until = flaws.into_iter().flatten().min().unwrap_or(source.text.len());
    Survey { mentions, definitions, locals, depths, parsed, sound_until, is_too_long }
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
