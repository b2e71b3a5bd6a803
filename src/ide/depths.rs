//! Words what is known of the stacks at one point.

use super::{Hint, Place};
use crate::languages::tru::check::shape::describe_changes;
use crate::languages::tru::syntax::instruction::Side;

pub struct Stacks {
    pub depths: [Option<i64>; 2],
    pub selected: Option<Side>,
    /// They count from the start of a definition, and side 0 is the stack that was selected there.
    pub is_relative: bool,
}

impl Stacks {
    /// As `--emit truasm` writes it. `drift` is what each round adds, of a loop that opens on the line.
    pub fn hint(&self, at: Place, drift: Option<[Option<i32>; 2]>) -> Option<Hint> {
        let [zero, one] = [0, 1].map(|side| {
            let star = if self.selected == Some(side) { "*" } else { "" };
            match self.depths[side] {
                Some(change) if self.is_relative => format!("{star}{change:+}"),
                Some(depth) => format!("{star}{depth}"),
                None => format!("{star}?"),
            }
        });
        let drift = drift.map(describe_changes).map(|changes| match self.is_relative {
            true => changes.replace("stack 0", "its stack").replace("stack 1", "the other"),
            false => changes,
        });
        let rounds = drift.map(|changes| format!("; each round {changes}")).unwrap_or_default();
        let tooltip = self.sentence();
        (tooltip.is_some() || !rounds.is_empty()).then(|| Hint {
            at,
            text: format!("depths {zero} {one}{rounds}"),
            tooltip,
        })
    }

    /// `None` if neither depth is known.
    pub fn sentence(&self) -> Option<String> {
        let names =
            if self.is_relative { ["the definition's stack", "the other"] } else { ["stack 0", "stack 1"] };
        let [zero, one] = [0, 1].map(|side| {
            let holds = match (self.depths[side], self.is_relative) {
                (None, _) => "an unknown number".into(),
                (Some(depth), false) => depth.to_string(),
                (Some(0), true) => "as many as at its start".into(),
                (Some(change @ 1..), true) => format!("{change} more than at its start"),
                (Some(change), true) => format!("{} fewer than at its start", change.unsigned_abs()),
            };
            let selected = if self.selected == Some(side) { " (selected)" } else { "" };
            format!("{}{selected} holds {holds}", names[side])
        });
        (self.depths != [None; 2]).then(|| format!("After this, {zero} and {one}."))
    }
}
