//! Puts the formulas for a loop's [`Periods`] before it. They work on its first values and on the tape.

use std::collections::BTreeMap;

use super::Lifter;
use crate::languages::tru::algebra::Atom;
use crate::languages::tru::closed_form::{Periods, Shortcut};
use crate::languages::tru::ir::{
    Array, Block, Cell, Decision, Expr, Index, Kind, Loop, Role, Statement, Value,
};

impl Lifter<'_> {
    /// For a loop that is entered.
    pub fn skip_periods(&mut self, repeat: &mut Loop) {
        let Some(Periods { head, variables, skips }) = Periods::find(repeat, &self.region.values, 1) else {
            return;
        };
        self.region.decisions.insert(self.at, Decision::Periods);
        let mut now = BTreeMap::from_iter(
            repeat.carried.iter().map(|carried| (Atom::Parameter(carried.parameter), carried.first)),
        );
        let base = match head {
            Some(Atom::Outer(value)) => value,
            _ => head.map_or(Value::ZERO, |parameter| now[&parameter]),
        };
        let cell = |offset| Cell { array: Array::Tape, index: Index { base, offset } };
        for &variable in &variables {
            if let Atom::Cell(offset) = variable {
                // Only the formulas' requirements show that it is on the tape.
                let margins = &mut self.region.margins;
                margins.padding = margins.padding.max(offset.unsigned_abs() as usize + 1);
                now.insert(variable, self.define(Expr::Load(cell(offset))));
            }
        }

        let applied = skips.each_ref().map(|skip| {
            let Shortcut { applies, arithmetic, finals, .. } = self.write_closed_form(&skip.solution(&now));
            let firsts = skip.changed().map(|variable| now[&variable]).collect();
            let lasts = self.choose(applies, [arithmetic, Block::new()], [finals, firsts], Role::Shortcut);
            now.extend(skip.changed().zip(lasts));
            applies
        });
        // The arithmetic may exit to the state before the loop, so all the stores follow it.
        for (skip, applies) in skips.iter().zip(applied) {
            let stores = skip.changed().filter_map(|variable| match variable {
                Atom::Cell(offset) => {
                    Some(Statement { kind: Kind::Store(cell(offset), now[&variable]), at: self.at })
                }
                _ => None,
            });
            self.choose(applies, [stores.collect(), Block::new()], Default::default(), Role::Shortcut);
        }
        repeat.start_from(&Vec::from_iter(
            repeat.carried.iter().map(|carried| now[&Atom::Parameter(carried.parameter)]),
        ));
    }
}
