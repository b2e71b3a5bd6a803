//! Carries the bounds that a loop starts with in its run over to a region of its own.
//!
//! A big value elsewhere seldom changes them, so that region needs no more checks in each round than
//! the run did. There the bounds are only a guess, which guards test before the first round.

use super::Interval;
use crate::languages::tru::ir::{
    Array, Cell, Check, Exit, Expr, Index, Kind, Region, Resume, Statement, Value,
};

/// A stack, and an offset from its top.
type Seat = (Array, i32);

/// What is known of the stacks before a loop's first round.
pub struct Start {
    /// The first instruction of the loop's body.
    pub head: usize,
    bounds: Vec<(Seat, Interval)>,
}

impl Start {
    /// Reads it off the exit before a loop. `bounds_of` gives those of a small value.
    pub(super) fn new(entry: &Exit, bounds_of: impl Fn(Value) -> Option<Interval>) -> Option<Self> {
        let Resume::At(head) = entry.resume else { return None };
        let seated = |&(cell, value): &(Cell, Value)| seat(entry, cell).zip(bounds_of(value));
        let bounds: Vec<_> = entry.stores.iter().filter_map(seated).collect();
        (!bounds.is_empty()).then_some(Self { head, bounds })
    }

    /// Makes a region of just that loop exit at once, unless it starts like this.
    pub fn require(&self, region: &mut Region) {
        let is_loop = |statement: &Statement| matches!(statement.kind, Kind::Loop(_));
        let Some(place) = region.body.iter().position(is_loop) else { return };
        let Some(entry) = region.body[place].kind.exit() else { return };
        let mut guards = Vec::new();
        for Statement { kind, at } in &region.body[..place] {
            if let Kind::Let(value, Expr::Load(cell), _) = *kind
                && let Some(seat) = seat(&region.exits[entry.index()], cell)
                && let Some(&(_, bounds)) = self.bounds.iter().find(|(other, _)| *other == seat)
            {
                guards.extend(
                    checks(value, bounds).map(|check| Statement { kind: Kind::Guard(check, entry), at: *at }),
                );
            }
        }
        region.body.splice(place..place, guards);
    }
}

fn seat(entry: &Exit, cell: Cell) -> Option<Seat> {
    let Array::Stack(side) = cell.array else { return None };
    let top = entry.depths[usize::from(side)];
    (top.base == cell.index.base).then(|| (cell.array, cell.index.offset - top.offset))
}

fn checks(value: Value, Interval { least, most }: Interval) -> impl Iterator<Item = Check> {
    let limit = least.abs().max(most.abs()) as i64;
    let offset = i32::try_from(-least.min(i32::MAX.into())).ok().filter(|_| least > -most);
    let floor = offset.map(|offset| Check::Reaches(Index { base: value, offset }));
    [Check::Small { value, limit, below: true, above: true }].into_iter().chain(floor)
}
