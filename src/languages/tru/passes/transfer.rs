//! Leaves one guard in a loop that moves values from one stack to the other.
//!
//! One index falls as fast as the other rises, so their sum is fixed. "The rising stack has room"
//! is then a floor for the falling index, as "the falling stack has values" is. The higher floor
//! is worked out once, before the loop: in `dup [ move dup ]`, `i >= 1 && j < capacity` becomes
//! `i >= max(1, i + j - capacity + 1)`. This is linear function test replacement.

use crate::languages::tru::ir::{
    Binary, Block, Check, Expr, Guard, Index, Kind, Loop, Mode, Origin, Region, Statement, Value, Values,
    has_loop,
};

pub fn run(region: &mut Region) {
    tighten(&mut region.body, &mut region.values);
}

fn tighten(block: &mut Block, values: &mut Values) {
    for Statement { mut kind, at } in std::mem::take(block) {
        kind.blocks_mut().iter_mut().for_each(|inner| tighten(inner, values));
        if let Kind::Loop(repeat) = &mut kind {
            let before = merge_guards(repeat, values).unwrap_or_default();
            block.extend(before.into_iter().map(|kind| Statement { kind, at }));
        }
        block.push(Statement { kind, at });
    }
}

/// An index's first value, and how much it changes in each round.
fn stride(repeat: &Loop, parameter: Value) -> Option<(Value, i32)> {
    let carried = repeat.carried.iter().find(|carried| carried.parameter == parameter)?;
    repeat.body.iter().find_map(|statement| match statement.kind {
        Kind::Let(value, Expr::Index(next), _) if value == carried.next && next.base == parameter => {
            Some((carried.first, next.offset))
        }
        _ => None,
    })
}

/// Returns the statements to put before the loop.
fn merge_guards(repeat: &mut Loop, values: &mut Values) -> Option<Vec<Kind>> {
    let mut guards = repeat.body.iter().enumerate().filter_map(|(place, statement)| match statement.kind {
        Kind::Guard(Guard { check, when: Value::ONE, exit }) => Some((place, check, exit)),
        _ => None,
    });
    let (place, Check { low: Value::ZERO, offset: least, high: falling }, exit) = guards.next()? else {
        return None;
    };
    let (spare, Check { low: rising, offset, high: capacity }, _) = guards.next()?;
    let ((high, fall), (low, rise)) = (stride(repeat, falling)?, stride(repeat, rising)?);
    if fall + rise != 0 || has_loop(&repeat.body) || values.origin(capacity) != Origin::Capacity {
        return None;
    }
    let (for_values, offset) = (values.small(least.into())?, offset.try_into().ok()?);
    let mut before = Vec::new();
    let mut define = |expr| {
        let value = values.fresh();
        before.push(Kind::Let(value, expr, Mode::Word));
        value
    };
    let sum = define(Expr::Position(Binary::Add, high, low));
    let reach = define(Expr::Index(Index { base: sum, offset }));
    let for_room = define(Expr::Position(Binary::Sub, reach, capacity));
    let floor = define(Expr::Binary(Binary::Max, for_room, for_values));
    repeat.body[place].kind =
        Kind::Guard(Guard::always(Check { low: floor, offset: 0, high: falling }, exit));
    repeat.body.remove(spare);
    Some(before)
}
