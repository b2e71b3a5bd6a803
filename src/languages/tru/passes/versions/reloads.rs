//! Hands a cell that one round loads last to the next, which would load it first: partial redundancy
//! elimination over the loop's back edge.
//!
//! In `op [ op ... op ]`, the test and the next round fetch the same cell behind the same guards. The
//! first round's come before the loop, where a guard that fails only leads to the exact version.

use rustc_hash::FxHashMap;

use crate::languages::tru::ir::{
    Binary, Block, Carried, Check, ExitId, Expr, Guard, Kind, Loop, Mode, Statement, Value, Values, stores,
    walk,
};

/// A value plus a constant. A constant alone is added to zero.
type Sum = (Value, i128);

/// A guard that the round before has made gets the exit `proved`, and stays only for range analysis.
pub fn run(block: &mut Block, values: &mut Values, proved: ExitId) {
    for mut statement in std::mem::take(block) {
        statement.kind.blocks_mut().iter_mut().for_each(|inner| run(inner, values, proved));
        if let Kind::Loop(repeat) = &mut statement.kind {
            block.extend(carry(repeat, values, proved).unwrap_or_default());
        }
        block.push(statement);
    }
}

/// Returns the statements to put before the loop.
fn carry(repeat: &mut Loop, values: &mut Values, proved: ExitId) -> Option<Block> {
    let entry = repeat.entry?;
    let repeats = Rounds::new(repeat, values).repeats();
    let last_load = repeats.iter().rposition(|repeated| matches!(repeated, Repeated::Load(_)))?;
    let mut firsts = FxHashMap::from_iter(repeat.carried.iter().map(|each| (each.parameter, each.first)));
    let mut before = Block::new();
    for (Statement { kind, at }, repeated) in repeat.body.iter_mut().zip(&repeats[..=last_load]) {
        let mut early = kind.clone();
        early.for_each_result(|value| _ = firsts.insert(value, values.fresh()));
        early.rename(|value| firsts.get(&value).copied().unwrap_or(value));
        early.set_exit(entry);
        before.push(Statement { kind: early, at: *at });
        match (kind, repeated) {
            (Kind::Guard(guard), Repeated::Guard) => guard.exit = proved,
            (Kind::Let(value, expr, _), &Repeated::Load(next)) => {
                let parameter = values.fresh();
                repeat.carried.push(Carried { parameter, first: firsts[value], next });
                *expr = Expr::Copy(parameter);
            }
            _ => {}
        }
    }
    Some(before)
}

/// What the round before has done of a statement's work.
enum Repeated {
    Nothing,
    Guard,
    Load(Value),
}

/// Compares the start of one round with all of the round before.
struct Rounds<'a> {
    repeat: &'a Loop,
    values: &'a Values,
    /// The values of a round that add a constant to another.
    sums: FxHashMap<Value, Sum>,
    /// What each value of a round is in terms of the round before, if that is known.
    earlier: FxHashMap<Value, Option<Sum>>,
}

impl<'a> Rounds<'a> {
    fn new(repeat: &'a Loop, values: &'a Values) -> Self {
        let mut rounds = Self { repeat, values, sums: FxHashMap::default(), earlier: FxHashMap::default() };
        for statement in &repeat.body {
            if let Kind::Let(value, expr, _) = statement.kind
                && let Some((base, step)) = rounds.as_step(expr)
            {
                let (base, constant) = rounds.sum(base);
                rounds.sums.insert(value, (base, constant + step));
            }
        }
        walk(&repeat.body, &mut |kind| kind.for_each_result(|value| _ = rounds.earlier.insert(value, None)));
        for carried in &repeat.carried {
            rounds.earlier.insert(carried.parameter, Some(rounds.sum(carried.next)));
        }
        rounds
    }

    fn as_step(&self, expr: Expr) -> Option<(Value, i128)> {
        let Expr::Binary(op @ (Binary::Add | Binary::Sub), base, step) = expr else { return None };
        Some((base, op.apply(0, self.values.as_small(step)?)?))
    }

    fn sum(&self, value: Value) -> Sum {
        let constant = self.values.as_small(value).map(|number| (Value::ZERO, number.into()));
        constant.or(self.sums.get(&value).copied()).unwrap_or((value, 0))
    }

    fn earlier(&self, value: Value) -> Option<Sum> {
        self.earlier.get(&value).copied().unwrap_or(Some(self.sum(value)))
    }

    /// One for each statement before the round's first effect or branch.
    fn repeats(mut self) -> Vec<Repeated> {
        let body = &self.repeat.body;
        let after_stores = body.iter().rposition(|statement| stores(std::slice::from_ref(statement)));
        let last = &body[after_stores.map_or(0, |place| place + 1)..];
        let judge = |statement: &Statement| match statement.kind {
            Kind::Guard(Guard { check, when: Value::ONE, .. }) if self.was_checked(check, last) => {
                Some(Repeated::Guard)
            }
            Kind::Guard(_) => Some(Repeated::Nothing),
            Kind::Let(value, expr, Mode::Word | Mode::Open(_)) => {
                let same = self.same_as(expr, last);
                let stepped = self.as_step(expr).and_then(|(base, step)| {
                    self.earlier(base).map(|(base, constant)| (base, constant + step))
                });
                self.earlier.insert(value, stepped.or(same.map(|same| (same, 0))));
                Some(same.filter(|_| matches!(expr, Expr::Load(_))).map_or(Repeated::Nothing, Repeated::Load))
            }
            _ => None,
        };
        body.iter().map_while(judge).collect()
    }

    /// The value that `last` gave to a position or a load, which the next round would find again.
    fn same_as(&self, expr: Expr, last: &[Statement]) -> Option<Value> {
        let is_same = |now, then| self.earlier(now) == Some(self.sum(then));
        last.iter().find_map(|statement| {
            let Kind::Let(value, then, _) = statement.kind else { return None };
            match (expr, then) {
                (Expr::Position(op, a, b), Expr::Position(old, c, d)) => {
                    op == old && is_same(a, c) && is_same(b, d)
                }
                (Expr::Load(now), Expr::Load(then)) => {
                    (now.array, now.index.offset) == (then.array, then.index.offset)
                        && is_same(now.index.base, then.index.base)
                }
                _ => false,
            }
            .then_some(value)
        })
    }

    fn was_checked(&self, check: Check, last: &[Statement]) -> bool {
        let normal = |(low, below): Sum, offset: i64, (high, above): Sum| {
            ([low, high], below + i128::from(offset) - above)
        };
        let Some((low, high)) = self.earlier(check.low).zip(self.earlier(check.high)) else { return false };
        let (sides, needed) = normal(low, check.offset, high);
        last.iter().any(|statement| {
            let Kind::Guard(Guard { check, when: Value::ONE, .. }) = statement.kind else { return false };
            let (tested, offset) = normal(self.sum(check.low), check.offset, self.sum(check.high));
            tested == sides && offset >= needed
        })
    }
}
