//! What the optimiser made of a loop, for a hover.

use std::ops::Range;

use super::Document;
use crate::languages::tru::{self, remarks::Remark};
use crate::source::Position;

/// The optimiser takes about a second on a program of this many instructions, and a larger one gets no remarks.
const MOST_INSTRUCTIONS: usize = 100_000;
/// A word may hold many loops, and each use of it may fare differently.
const MOST_SHOWN: usize = 4;

impl Document {
    /// A paragraph for each loop that opens in the token at `bytes`, or in the word that it uses.
    pub(super) fn remarks_on(&self, bytes: &Range<usize>, instructions: usize) -> Vec<String> {
        let Some(spelling) = self.spelling().filter(|_| instructions <= MOST_INSTRUCTIONS) else {
            return Vec::new();
        };
        let line = self.lines.place(bytes.start).line + 1;
        let is_here =
            |at: Position| at.line == line && self.lines.offset_of(&self.source.text, at) == bytes.start;
        let mut paragraphs = Vec::new();
        for remark in self.remarks.get_or_init(|| tru::remarks(&self.source, spelling, &self.options)) {
            let subject = match remark.uses.first() {
                Some(used) if is_here(remark.at) => format!("As `{}` is used at {}: ", used.name, used.at),
                None if is_here(remark.at) => String::new(),
                _ if remark.uses.iter().any(|used| is_here(used.at)) => format!("At {}: ", remark.at),
                _ => continue,
            };
            let verdict = verdict(remark);
            if paragraphs.len() < MOST_SHOWN && paragraphs.iter().all(|(_, shown)| *shown != verdict) {
                paragraphs.push((subject, verdict));
            }
        }
        paragraphs.into_iter().map(|(subject, verdict)| format!("Remark: {subject}{verdict}")).collect()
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
