//! A block in C: loads, checks, stores, and then output.

use crate::c::text;
use crate::languages::trng::block::Block;
use crate::languages::trng::ir::place;
use crate::languages::trng::polynomial::{Atom, Polynomial};
use crate::source::Position;

pub fn cell(offset: i32, base: i64) -> String {
    format!("tru_tape[{}]", place(base + i64::from(offset)))
}

pub fn local(atom: Atom, base: i64) -> String {
    match atom {
        Atom::Cell(offset) => format!("c{}", base + i64::from(offset)).replace('-', "_"),
        Atom::Temporary { index, .. } => format!("t{index}"),
    }
}

/// Declares an atom's local.
pub fn load(block: &Block, atom: Atom, base: i64) -> String {
    let value = match atom {
        Atom::Cell(offset) => cell(offset, base),
        Atom::Temporary { index, .. } => {
            block.temporaries[usize::from(index)].spell(&|atom| local(atom, base))
        }
    };
    format!("tru_word {} = {value};", local(atom, base))
}

pub fn byte(value: &Polynomial, base: i64) -> String {
    match value.as_constant() {
        Some(constant) => (constant & 255).to_string(),
        None => format!("(unsigned char)({})", value.spell(&|atom| local(atom, base))),
    }
}

/// `guard` makes the statement that replays the block unless a condition holds.
pub fn statement(block: &Block, at: Position, base: i64, guard: impl Fn(&str) -> String) -> String {
    let name = |atom| local(atom, base);
    let mut lines = vec![format!("{{   /* {at} */")];
    lines.extend(block.atoms().into_iter().map(|atom| load(block, atom, base)));
    // A C compiler works out a formula again for each form that it takes, so one with products is named.
    let mut named: Vec<&Polynomial> = Vec::new();
    for value in block.stores.values().chain(&block.output) {
        if value.degree(|_| true) > 1 && !named.contains(&value) {
            lines.push(format!("tru_word v{} = {};", named.len(), value.spell(&name)));
            named.push(value);
        }
    }
    let byte = |value: &Polynomial| match named.iter().position(|&other| other == value) {
        Some(index) => format!("(unsigned char)v{index}"),
        None => byte(value, base),
    };
    let condition = |check: &Polynomial| {
        let bound_on = |(index, &value): (usize, &&Polynomial)| match (value - check).as_constant() {
            Some(least) => Some(format!("v{index} >= {least}")),
            None => (value + check).as_constant().map(|most| format!("v{index} <= {most}")),
        };
        named.iter().enumerate().find_map(bound_on).unwrap_or_else(|| check.spell_check(&name))
    };
    lines.extend(block.checks.iter().map(|check| guard(&condition(check))));
    lines.extend(
        block.stores.iter().map(|(&offset, value)| format!("{} = {};", cell(offset, base), byte(value))),
    );
    for run in block.output.chunk_by(|a, b| a.as_constant().is_some() && b.as_constant().is_some()) {
        let fails = if let [value] = run {
            format!("!tru_put({})", byte(value))
        } else {
            let bytes: Vec<u8> = run.iter().filter_map(|value| Some(value.as_constant()? as u8)).collect();
            text::print_fails(&bytes)
        };
        lines.push(format!("if ({fails}) return 0;"));
    }
    lines.join("\n    ") + "\n}"
}
