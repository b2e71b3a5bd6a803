//! Moves work from the rounds of a fast version to before the first.
//!
//! Arithmetic and guards that are the same in every round just move. A guard on something linear in
//! a counter holds in every round if it holds in the first and the last, so it is tested for those
//! two: loop predication. If any such guard fails, the exact version runs, so none has to be sure.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::languages::tru::ir::{
    Binary, Block, Check, ExitId, Expr, Guard, Kind, Loop, Mode, Statement, Value, Values, walk,
};
use crate::source::Position;

/// Each is worked out twice before its loop, and those twice before the next loop out. This bounds that growth.
const MOST_LINEAR: usize = 48;

/// Puts a prelude before each loop, from the inside out. A guard that one has tested gets the exit
/// `proved`, and stays only to tell range analysis what it shows.
pub fn run(block: &mut Block, values: &mut Values, proved: ExitId, effort: usize) {
    for Statement { mut kind, at } in std::mem::take(block) {
        kind.blocks_mut().iter_mut().for_each(|inner| run(inner, values, proved, effort));
        if let Kind::Loop(repeat) = &mut kind
            && let Some(entry) = repeat.entry
        {
            let mut prelude = Prelude::new(repeat, values, entry, at);
            prelude.predicate(repeat, proved, MOST_LINEAR * effort);
            block.append(&mut prelude.block);
        }
        block.push(Statement { kind, at });
    }
}

/// Removes what only served range analysis.
pub fn finish(block: &mut Block, proved: ExitId) {
    block.retain_mut(|Statement { kind, .. }| {
        kind.blocks_mut().iter_mut().for_each(|inner| finish(inner, proved));
        if let Kind::Loop(repeat) = kind {
            repeat.entry = None;
        }
        !matches!(kind, Kind::Guard(guard) if guard.exit == proved)
    });
}

struct Prelude<'a> {
    block: Block,
    values: &'a mut Values,
    /// The values that may differ from round to round.
    varying: FxHashSet<Value>,
    entry: ExitId,
    at: Position,
}

impl<'a> Prelude<'a> {
    /// Takes the invariant statements out of a loop. They will leave by `entry`.
    fn new(repeat: &mut Loop, values: &'a mut Values, entry: ExitId, at: Position) -> Self {
        let mut varying = FxHashSet::from_iter(repeat.carried.iter().map(|carried| carried.parameter));
        walk(&repeat.body, &mut |kind| kind.for_each_result(|value| _ = varying.insert(value)));
        let taken = repeat.body.extract_if(.., |Statement { kind, .. }| {
            let mut is_invariant = true;
            kind.for_each_operand(|value| is_invariant &= !varying.contains(&value));
            match kind {
                Kind::Let(value, Expr::Binary(Binary::Add | Binary::Sub | Binary::Mul, ..), mode)
                    if is_invariant =>
                {
                    *mode = Mode::Open(entry);
                    varying.remove(value)
                }
                Kind::Guard(guard) if is_invariant => {
                    guard.exit = entry;
                    true
                }
                _ => false,
            }
        });
        Self { block: taken.collect(), values, varying, entry, at }
    }

    /// Tests the guards that are linear in the loop's counter.
    fn predicate(&mut self, repeat: &mut Loop, proved: ExitId, most_linear: usize) -> Option<()> {
        let (counter, ends) = self.counter(repeat)?;
        // Each value that is linear in the counter, with what it is in the first round and the last.
        let mut linear = FxHashMap::from_iter([(counter, ends)]);
        // Those that a tested guard rests on. They are small at both ends, and so in between.
        let mut tested = FxHashSet::default();
        for statement in &mut repeat.body {
            let at_ends = |value: Value| {
                linear.get(&value).copied().or((!self.varying.contains(&value)).then_some([value; 2]))
            };
            match &mut statement.kind {
                &mut Kind::Let(
                    value,
                    Expr::Binary(op @ (Binary::Add | Binary::Sub | Binary::Mul), a, b),
                    _,
                ) => {
                    let is_square = op == Binary::Mul && linear.contains_key(&a) && linear.contains_key(&b);
                    if let Some((a, b)) =
                        at_ends(a).zip(at_ends(b)).filter(|_| !is_square && linear.len() < most_linear)
                    {
                        linear.insert(value, [0, 1].map(|end| self.define(op, a[end], b[end])));
                    }
                }
                Kind::Guard(Guard { check, when: Value::ONE, exit }) => {
                    if let Some((low, high)) = at_ends(check.low).zip(at_ends(check.high)) {
                        (0..2).for_each(|end| self.guard(Check { low: low[end], high: high[end], ..*check }));
                        *exit = proved;
                        tested.extend([check.low, check.high]);
                    }
                }
                _ => {}
            }
        }
        for statement in repeat.body.iter_mut().rev() {
            if let Kind::Let(value, Expr::Binary(_, a, b), mode) = &mut statement.kind
                && tested.contains(value)
            {
                tested.extend([*a, *b]);
                if matches!(mode, Mode::Open(_)) {
                    *mode = Mode::Open(proved);
                }
            }
        }
        Some(())
    }

    /// The parameter that steps by one towards a limit, with its values in the first round and the last.
    fn counter(&mut self, repeat: &Loop) -> Option<(Value, [Value; 2])> {
        for carried in &repeat.carried {
            let Some((step, _, Value::ONE)) =
                repeat.definition(carried.next).filter(|&(_, from, _)| from == carried.parameter)
            else {
                continue;
            };
            let (test, limit) = match (step, repeat.definition(repeat.condition)) {
                (Binary::Sub, _) if repeat.condition == carried.next => {
                    self.guard(Check::at_least(carried.first, 1));
                    (Binary::Ge, Value::ONE)
                }
                (Binary::Add, Some((test @ (Binary::Gt | Binary::Ge), limit, next)))
                | (Binary::Sub, Some((test @ (Binary::Gt | Binary::Ge), next, limit)))
                    if next == carried.next && !self.varying.contains(&limit) =>
                {
                    (test, limit)
                }
                _ => continue,
            };
            let back = if step == Binary::Add { Binary::Sub } else { Binary::Add };
            let last = if test == Binary::Gt { self.define(back, limit, Value::ONE) } else { limit };
            return Some((carried.parameter, [carried.first, last]));
        }
        None
    }

    fn define(&mut self, op: Binary, a: Value, b: Value) -> Value {
        let value = self.values.fresh();
        self.block.push(Statement {
            kind: Kind::Let(value, Expr::Binary(op, a, b), Mode::Open(self.entry)),
            at: self.at,
        });
        value
    }

    fn guard(&mut self, check: Check) {
        self.block.push(Statement { kind: Kind::Guard(Guard::always(check, self.entry)), at: self.at });
    }
}
