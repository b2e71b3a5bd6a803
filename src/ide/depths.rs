//! Words what is known of the stacks at one point.

use std::ops::Range;

use super::{Document, Hint};
use crate::languages::tru::check::shape::{Shape, State, describe_changes};
use crate::languages::tru::syntax::instruction::Code;

pub struct Depths {
    pub code: Code,
    shape: Shape,
}

impl Depths {
    /// The code's brackets must be balanced and linked.
    pub fn new(code: Code) -> Option<Self> {
        Some(Self { shape: Shape::new(&code)?, code })
    }

    /// The stacks once the instructions before `end` have run.
    fn after(&self, end: usize) -> State {
        match end.checked_sub(1).filter(|&last| self.code.op(last).opens().is_some()) {
            Some(open) => self.shape.on_entry(&self.code, open),
            None => self.shape.before(&self.code, end),
        }
    }

    /// For a line that holds the instructions at `indices`, and whose last word ends at the byte `end`.
    pub fn hint(&self, document: &Document, indices: Range<usize>, end: usize) -> Option<Hint> {
        let state = self.after(indices.end);
        let is_left_open =
            |&index: &usize| self.code.op(index).opens().is_some_and(|close| close >= indices.end);
        let drift = indices.clone().rfind(is_left_open).and_then(|open| self.drift(open));
        let (mut text, tooltip) = (brief(&state), in_words(&state));
        text.extend(drift.iter().map(|drift| format!("; {drift}")));
        (tooltip.is_some() || drift.is_some()).then(|| Hint { at: document.lines.place(end), text, tooltip })
    }

    /// A sentence for a hover on the instructions at `indices`.
    pub fn sentence(&self, indices: Range<usize>) -> Option<String> {
        in_words(&self.after(indices.end))
    }

    /// What a round of the loop that opens at `open` does, unless it keeps both depths.
    fn drift(&self, open: usize) -> Option<String> {
        let body = self.shape.body(open).filter(|body| body.repeats && body.changes != [Some(0); 2])?;
        Some(format!("each round {}", describe_changes(body.changes)))
    }
}

/// As `--emit truasm` writes it, such as `*2 0`.
fn brief(state: &State) -> String {
    let [zero, one] = [0, 1].map(|side| {
        let star = if state.selected == Some(side) { "*" } else { "" };
        state.depths[side].map_or(format!("{star}?"), |depth| format!("{star}{depth}"))
    });
    format!("depths {zero} {one}")
}

fn in_words(state: &State) -> Option<String> {
    let [zero, one] = [0, 1].map(|side| {
        let selected = if state.selected == Some(side) { " (selected)" } else { "" };
        let holds = state.depths[side].map_or("an unknown number".into(), |depth| depth.to_string());
        format!("stack {side}{selected} holds {holds}")
    });
    (state.depths != [None; 2]).then(|| format!("After this, {zero} and {one}."))
}
