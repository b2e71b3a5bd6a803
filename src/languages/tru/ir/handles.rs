//! Finds the values that may be handles of big numbers, which a collection may move.
//!
//! This goes by how each value is made, and not by its bounds, so the verifier can repeat it. Taking a
//! small value for a handle does no harm.

use super::{Exit, Expr, Kind, Mode, Origin, Region, Value, walk};

/// A flag for each value of a region whose modes are all settled.
pub struct Handles(Vec<bool>);

impl Handles {
    pub fn of(region: &Region) -> Self {
        let is_big = |value: &Value| matches!(region.values.origin(*value), Origin::Big { .. });
        let mut pending = Vec::from_iter(region.values.all().filter(is_big));
        let mut copies = vec![Vec::new(); region.values.len()];
        let mut copy = |to: Value, from: Value| copies[from.index()].push(to);
        walk(&region.body, &mut |kind| {
            match *kind {
                Kind::Let(value, Expr::Load(_), _)
                | Kind::Let(value, _, Mode::Exact(Some(_)))
                | Kind::ReadInteger(value, _) => pending.push(value),
                Kind::Let(value, expr, mode) => expr.passed_on(mode).for_each(|from| copy(value, from)),
                Kind::If(ref branch) => {
                    for merge in &branch.merges {
                        merge.from.into_iter().for_each(|from| copy(merge.result, from));
                    }
                }
                Kind::Loop(ref repeat) => {
                    for carried in &repeat.carried {
                        [carried.first, carried.next]
                            .into_iter()
                            .for_each(|from| copy(carried.parameter, from));
                    }
                    repeat.results.iter().for_each(|&(outer, inner)| copy(outer, inner));
                }
                _ => {}
            }
            if let Some(Exit::Jump { arguments, .. }) = kind.exit().map(|exit| &region.exits[exit.index()]) {
                arguments.iter().for_each(|&(to, from)| copy(to, from));
            }
        });
        let mut flags = vec![false; region.values.len()];
        while let Some(value) = pending.pop() {
            if !std::mem::replace(&mut flags[value.index()], true) {
                pending.append(&mut copies[value.index()]);
            }
        }
        Self(flags)
    }

    pub fn contains(&self, value: Value) -> bool {
        self.0[value.index()]
    }

    pub fn among(&self, values: &[Value]) -> Vec<Value> {
        values.iter().copied().filter(|&value| self.contains(value)).collect()
    }
}
