//! Spares a guard in each round of a loop that goes along the tape until it finds a zero.
//!
//! The padding at each end of the tape is zeros. So if the cell ahead is not zero, it is on the tape,
//! and only the last round can have run off the end.

use crate::languages::tru::ir::{
    Array, Block, Cell, Check, Expr, Guard, If, Kind, Loop, Role, Statement, Value, contains,
};

/// A loop that repeats while a cell ahead of it is not zero.
pub struct Scan {
    /// The places in the body of its guard on the tape's end, and of the load of that cell.
    guard: usize,
    load: usize,
    /// How far past either end of the tape it may read without the guard.
    pub padding: usize,
}

impl Scan {
    pub fn find(repeat: &Loop) -> Option<Self> {
        let index = repeat.carried.first()?;
        let (mut stride, mut tested, mut reach) = (None, None, 0);
        for (place, statement) in repeat.body.iter().enumerate() {
            match statement.kind {
                Kind::Let(value, Expr::Index(next), _)
                    if (value, next.base) == (index.next, index.parameter) =>
                {
                    stride = Some(next.offset)
                }
                Kind::Let(value, Expr::Load(Cell { array: Array::Tape, index: cell }), _)
                    if cell.base == index.parameter =>
                {
                    reach = reach.max(cell.offset.unsigned_abs());
                    tested = tested.or((value == repeat.condition).then_some((place, cell)));
                }
                _ => {}
            }
        }
        let (stride, (load, tested)) = (stride?, tested?);
        // The guard must pass whenever the tested cell is on the tape.
        let is_implied = |Check { low, offset, high }| match stride > 0 {
            true => low == index.parameter && offset <= tested.offset.into(),
            false => (low, high) == (Value::ZERO, index.parameter) && offset <= (1 - tested.offset).into(),
        };
        let guard = repeat.body.iter().position(|statement| {
            matches!(statement.kind, Kind::Guard(Guard { check, when: Value::ONE, .. }) if is_implied(check))
        })?;
        // The exit of a later checkpoint takes it that the guard has passed.
        let exit = repeat.body[guard].kind.exit();
        let is_harmless = |statement: &Statement| {
            !contains(std::slice::from_ref(statement), &|kind| {
                !matches!(kind, Kind::Let(..) | Kind::Guard(_) | Kind::If(_))
                    || kind.exit().is_some() && kind.exit() != exit
            })
        };
        let padding = (2 * reach + 3 * stride.unsigned_abs()) as usize;
        let is_safe = repeat.body.get(guard..load)?.iter().all(is_harmless);
        is_safe.then_some(Self { guard, load, padding })
    }

    /// Leaves the guard to the round that finds a zero.
    pub fn sink_guard(&self, repeat: &mut Loop) {
        let guard = repeat.body.remove(self.guard);
        let (at, arms) = (guard.at, [Block::new(), vec![guard]]);
        let at_zero = If { condition: repeat.condition, arms, merges: Vec::new(), role: Role::LastRound };
        repeat.body.insert(self.load, Statement { kind: Kind::If(Box::new(at_zero)), at });
    }
}
