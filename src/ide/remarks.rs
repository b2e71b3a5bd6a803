//! What the optimiser made of a loop, for a hover.

use std::ops::Range;

use super::{Document, codes};
use crate::diagnostic::Diagnostics;
use crate::languages::tru::remarks::{Inquiry, Remark};
use crate::languages::tru::syntax::truasm::Role;
use crate::languages::{self, tru};
use crate::source::Position;

/// Bounds the wait for the optimiser. A larger program gets no remarks.
const MOST_INSTRUCTIONS: usize = 100_000;
/// A word may hold many loops, and each use of it may fare differently.
const MOST_SHOWN: usize = 4;
/// Leaving out one mistake may bring another to light.
const MOST_REPAIRS: usize = 4;

#[derive(Default)]
pub struct Remarks {
    all: Vec<Remark>,
    /// They are about the program without its mistakes.
    is_repaired: bool,
}

impl Document {
    /// A paragraph for each loop that opens in the token at `bytes`, or in the word that it uses.
    pub(super) fn remarks_on(&self, bytes: &Range<usize>) -> Vec<String> {
        let Remarks { all, is_repaired } =
            self.remarks.get_or_init(|| self.find_remarks(0).unwrap_or_default());
        let line = self.lines.place(bytes.start).line + 1;
        let is_here =
            |at: Position| at.line == line && self.lines.offset_of(&self.source.text, at) == bytes.start;
        let mut paragraphs = Vec::new();
        for remark in all {
            let subject = match remark.uses.first() {
                Some(used) if is_here(remark.at) => format!("in the use of `{}` at {}, ", used.name, used.at),
                None if is_here(remark.at) => String::new(),
                _ if remark.uses.iter().any(|used| is_here(used.at)) => {
                    format!("for the loop at {}, ", remark.at)
                }
                _ => continue,
            };
            let verdict = verdict(remark);
            if paragraphs.len() < MOST_SHOWN && paragraphs.iter().all(|(_, shown)| *shown != verdict) {
                paragraphs.push((subject, verdict));
            }
        }
        let proviso = if *is_repaired { "with the mistakes left out, " } else { "" };
        paragraphs
            .into_iter()
            .map(|(subject, verdict)| format!("Remark: {proviso}{subject}{verdict}"))
            .collect()
    }

    fn find_remarks(&self, repairs: usize) -> Option<Remarks> {
        let size =
            self.survey().map_or_else(|| codes::count(self), |survey| survey.instructions.unwrap_or(0));
        if size > MOST_INSTRUCTIONS || repairs > MOST_REPAIRS {
            return None;
        }
        let mut diagnostics = Diagnostics::quiet();
        if languages::parse(self.language, &self.source, &self.options, &mut diagnostics).is_some() {
            let all = tru::remarks(&self.source, self.spelling()?, &self.options, Inquiry::Quick);
            return Some(Remarks { all, is_repaired: repairs > 0 });
        }
        let mut is_mistake = vec![false; self.source.text.len()];
        // An unknown word is reported only where it first appears.
        let unknown = self.survey()?.mentions.iter().filter(|mention| matches!(mention.role, Role::Unknown));
        let errors = diagnostics.located(&self.source).map(|(error, _)| &error.span);
        errors
            .chain(unknown.map(|mention| &mention.span))
            .for_each(|span| is_mistake[span.clone()].fill(true));
        // A blank for each character keeps every position.
        let blank =
            |(offset, character)| if is_mistake[offset] && character != '\n' { ' ' } else { character };
        let repaired: String = self.source.text.char_indices().map(blank).collect();
        Self::new(&repaired, self.language, self.options.dialect).find_remarks(repairs + 1)
    }
}

fn verdict(remark: &Remark) -> String {
    let mut text = remark.outcome.headline().to_string();
    match (&remark.reason, remark.culprit) {
        (Some(reason), Some(culprit)) => text += &format!("; at {culprit}, {reason}"),
        (Some(reason), None) => text += &format!("; {reason}"),
        (None, _) => {}
    }
    text.extend(remark.help.iter().map(|help| format!(". Help: {help}")));
    text + "."
}
