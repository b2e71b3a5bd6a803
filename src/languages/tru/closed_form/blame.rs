//! Finds the statement that keeps a loop from having a closed form.

use super::Attempt;
use crate::languages::tru::ir::{Block, Kind, Loop, Value, find};
use crate::languages::tru::obstacle::{Miss, Obstacle};

/// Fails if a body has an effect. Input and output are blamed first, as no rewording removes them.
pub fn check_effects(body: &Block) -> Attempt<()> {
    if let Some(statement) = find(body, &Kind::is_input_or_output) {
        return Err(Obstacle::InputOrOutput.at(statement.at));
    }
    find(body, &Kind::changes_memory).map_or(Ok(()), |statement| Err(Obstacle::Memory.at(statement.at)))
}

/// Blames the statement of a loop that defines `value`, unless something is blamed already.
pub fn definition(miss: Miss, repeat: &Loop, value: Value) -> Miss {
    let defines = |kind: &Kind| {
        let mut is_found = false;
        kind.for_each_result(|result| is_found |= result == value);
        is_found
    };
    match miss.culprit {
        Some(_) => miss,
        None => miss.or_at(find(&repeat.body, &defines).map(|statement| statement.at)),
    }
}
