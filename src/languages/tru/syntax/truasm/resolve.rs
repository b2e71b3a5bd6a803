//! Works out what each body does to the stacks, to place its locals and check its stack comment.

use super::effect::{Entry, Selection, declared};
use super::measure::Measure;
use super::outline::{Meaning, Outline, Term, Word};
use super::survey::Depths;
use super::tracker::{Conflict, Offence};
use super::walk::{Known, Summaries, Walked, walk};
use crate::diagnostic::{Diagnostic, Diagnostics, quoted};
use crate::source::Source;

/// Stack comments with more items than this are described in numbers.
const MOST_LETTERS: u64 = 8;

#[derive(Default)]
pub struct Resolved {
    /// How many values each word takes from the selected stack and leaves there, where that is known.
    pub arities: Vec<Option<(u64, u64)>>,
    /// Only for a survey.
    pub depths: Vec<Depths>,
}

/// `order` has each word after those that it uses.
pub fn resolve(
    outline: &mut Outline,
    order: &[usize],
    source: &Source,
    diagnostics: &mut Diagnostics,
) -> Resolved {
    let Outline { words, main, .. } = outline;
    let mut measures = vec![Measure::default(); words.len()];
    for &word in order {
        measures[word] = Measure::of(&mut words[word].body, &measures, source, diagnostics);
    }
    Measure::of(main, &measures, source, diagnostics);
    let is_survey = outline.mentions.is_some();
    if !outline.needs_effects && !is_survey {
        return Resolved::default();
    }

    let mut resolved = Resolved { arities: vec![None; words.len()], depths: Vec::new() };
    let mut summaries: Vec<Summaries> = vec![[None; 3]; words.len()];
    for &word in order {
        let known = Known { words, measures: &measures, summaries: &summaries };
        let entries = if measures[word].selects { &Entry::ALL[..] } else { &Entry::ALL[..1] };
        let mut walks: Vec<Walked> =
            entries.iter().map(|&entry| walk(&words[word].body, entry, known, is_survey)).collect();
        // A body that selects by number is most likely meant for a stack that it leaves selected.
        let fitness =
            |walked: &Walked| walked.summary.ok().map(|summary| summary.selection == Selection::Kept);
        let best =
            (0..walks.len()).rev().max_by_key(|&index| (fitness(&walks[index]), index > 0)).unwrap_or(0);
        // Every use has the same instructions, so it serves only the entries that agree with them.
        summaries[word] = [0, 1, 2].map(|entry| {
            let walked = &walks[entry.min(walks.len() - 1)];
            walked.summary.ok().filter(|_| walked.accesses == walks[best].accesses)
        });
        let walked = walks.swap_remove(best);
        let summary = walked.summary.ok().filter(|_| measures[word].is_balanced());
        resolved.arities[word] = summary.and_then(|summary| summary.arity());
        let warning = resolved.arities[word].and_then(|arity| wrong_comment(&words[word], arity, source));
        warning.into_iter().for_each(|warning| diagnostics.report(warning));
        resolved.adopt(walked, &mut words[word].body, source, diagnostics);
    }
    let known = Known { words, measures: &measures, summaries: &summaries };
    resolved.adopt(walk(main, Entry::Stack(0), known, is_survey), main, source, diagnostics);
    resolved
}

impl Resolved {
    fn adopt(&mut self, walked: Walked, body: &mut [Term], source: &Source, diagnostics: &mut Diagnostics) {
        let error = walked.summary.err().and_then(|conflict| explain(conflict, body, source));
        error.into_iter().for_each(|error| diagnostics.report(error));
        walked.accesses.into_iter().for_each(|(index, access)| body[index].meaning = access);
        self.depths.extend(walked.depths);
    }
}

fn explain(
    Conflict { offence, culprit, frame }: Conflict,
    body: &[Term],
    source: &Source,
) -> Option<Diagnostic> {
    let (culprit, frame) = (body.get(culprit)?, body.get(frame)?);
    let (them, label) = match frame.meaning {
        Meaning::Bind(_) => ("the locals", "these locals live on the other stack"),
        Meaning::Control(_) => ("the index of a `do`", "its index lives on the other stack, like a local"),
        _ => ("the locals or indices of a word", "this word keeps them on the other stack"),
    };
    let undo = "undo what is done to the other stack in each round of a loop, in each arm of a branch, and at the end";
    let (fault, help) = match offence {
        Offence::ReachesUnder => {
            (format!("reaches down to {them}"), "take what is needed from the other stack before they start")
        }
        Offence::HidesDepth => (format!("leaves an unknown number of values above {them}"), undo),
        Offence::LeavesValues => (format!("leaves a value above {them}"), undo),
        Offence::HidesSelection => (
            format!("makes it unknown which stack holds {them}"),
            "the selection must be the same on every way through; `flip` and the standard words work from either stack",
        ),
        Offence::LeavesSelection => (
            format!("leaves the stack that holds {them} selected"),
            "select the first stack again before the end",
        ),
        Offence::Needs(side) => (
            format!("has locals or indices that need stack {side} to be selected here"),
            "it selects stacks by number; with `flip`, `>r` and `r>` it would work from either",
        ),
        Offence::Reported => return None,
    };
    let error =
        Diagnostic::error(culprit.span(), format!("{} {fault}", quoted(&source.text[culprit.span()])));
    Some(if frame.span() == culprit.span() { error } else { error.also(frame.span(), label) }.help(help))
}

/// A comment may name values that the body leaves alone.
fn wrong_comment(word: &Word, (takes, leaves): (u64, u64), source: &Source) -> Option<Diagnostic> {
    let span = word.stack_comment.clone()?;
    let said = declared(&source.text[span.start + 1..span.end - 1])?;
    if said.0 >= takes && Some(said.1) == leaves.checked_add(said.0 - takes) {
        return None;
    }
    let name = quoted(&source.text[word.name.clone()]);
    let message =
        format!("{name} takes {takes} and leaves {leaves}, but its comment says {} and {}", said.0, said.1);
    let letters = |range: std::ops::Range<u64>| {
        String::from_iter(range.flat_map(|n| [' ', char::from(b'a' + n as u8)]))
    };
    let warning = Diagnostic::warning(span, message)
        .help("mend one of them; a comment with `...` in it is not checked");
    Some(if takes.max(leaves) > MOST_LETTERS {
        warning
    } else {
        let actual = format!("({} --{} )", letters(0..takes), letters(takes..takes + leaves));
        warning.label(format!("the body does `{actual}`")).fix(actual)
    })
}
