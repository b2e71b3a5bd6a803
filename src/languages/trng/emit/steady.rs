//! The fast version of a loop in C, which goes before the loop itself.

use super::block::{byte, cell, load, local};
use crate::languages::trng::ir::place;
use crate::languages::trng::polynomial::{Atom, Polynomial};
use crate::languages::trng::steady::Steady;
use crate::source::Position;

pub fn statement(steady: &Steady, at: Position) -> String {
    let Steady { round, chains, .. } = steady;
    let held = |offset| local(Atom::Cell(offset), 0);
    // The guard before the loop covers the end of the tape that it moves away from.
    let has_room = match round.shift {
        ..0 => format!("p >= {}", -round.reach.low),
        _ => format!("TRU_HAS_ROOM(p, {})", round.reach.high),
    };
    let mut entry = Vec::new();
    for chain in chains {
        let Some(value) = chain.restored else { continue };
        entry.extend(chain.offsets[1..].iter().map(|&offset| format!("{} = {value};", cell(offset, 0))));
    }
    entry.extend(nest("do {", one_round(steady), &format!("}} while ({has_room});")));
    entry.extend(
        steady.held().map(|offset| format!("{} = (unsigned char){};", cell(offset, 0), held(offset))),
    );
    if let Some(test) = strays(steady, true) {
        entry = nest(&format!("if (!{test}) {{"), entry, "}");
    }
    let body = steady.held().map(|offset| load(round, Atom::Cell(offset), 0)).chain(entry).collect();
    let version =
        nest(&format!("if ({has_room}) {{   /* {at}, while the cells are as guessed */"), body, "}");
    // A 16-bit machine has no room for two versions.
    format!("#if INT_MAX > 32767\n{}\n#endif", version.join("\n"))
}

fn one_round(steady: &Steady) -> Vec<String> {
    let round = &steady.round;
    let name = |atom| local(atom, 0);
    let next = |offset| format!("next_{}", name(Atom::Cell(offset)));
    let mut lines: Vec<String> = steady.fresh_atoms().into_iter().map(|atom| load(round, atom, 0)).collect();
    for offset in steady.held() {
        lines.push(format!(
            "tru_word {} = {};",
            next(offset),
            round.stores[&(offset + round.shift)].spell(&name)
        ));
    }
    let guesses = steady.exact.iter().map(|(&offset, &value)| excess(offset, value));
    let wrong: Vec<String> = guesses.chain(strays(steady, false)).collect();
    let failures = round.checks.iter().map(|check| format!("!({})", check.spell_check(&name)));
    let failures = (!wrong.is_empty()).then(|| wrong.join(" | ")).into_iter().chain(failures);
    lines.extend(failures.map(|failure| format!("if (TRU_RARELY({failure})) break;")));
    let lasts = steady
        .chains
        .iter()
        .filter(|chain| chain.restored.is_none())
        .filter_map(|chain| chain.offsets.last());
    lines.extend(lasts.map(|&last| format!("{} = {};", cell(last, 0), stored(steady, &round.stores[&last]))));
    lines.extend(steady.held().map(|offset| format!("{} = {};", name(Atom::Cell(offset)), next(offset))));
    lines.push(format!("p = {};", place(round.shift.into())));
    lines
}

fn stored(steady: &Steady, formula: &Polynomial) -> String {
    let Some((index, table)) = steady.table(formula) else { return byte(formula, 0) };
    let entries: String = table.iter().map(|entry| format!("\\{entry:o}")).collect();
    format!("(unsigned char)\"{entries}\"[{}]", index.spell(&|atom| local(atom, 0)))
}

/// An expression that is 0 just if some cells are all within their guessed ranges.
fn strays(steady: &Steady, is_settled: bool) -> Option<String> {
    let excesses: Vec<String> =
        steady.tested(is_settled).map(|(offset, least)| excess(offset, least)).collect();
    (!excesses.is_empty()).then(|| format!("(({}) & ~{})", excesses.join(" | "), steady.span - 1))
}

fn excess(offset: i32, value: i64) -> String {
    let cell = local(Atom::Cell(offset), 0);
    if value == 0 { cell } else { format!("({cell} - {value})") }
}

fn nest(opening: &str, lines: Vec<String>, closing: &str) -> Vec<String> {
    let inner = lines.into_iter().map(|line| format!("    {line}"));
    [opening.to_owned()].into_iter().chain(inner).chain([closing.to_owned()]).collect()
}
