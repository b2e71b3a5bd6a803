//! Turns a walk that stops at a marker into a search of the tape.
//!
//! `dup 2 ne [ move dup 2 ne ]` changes no cell, so one search finds where its last round starts, and
//! only that round is left to run. Anything that the walk counts grows by the rounds that were skipped.
//!
//! The head moves one way. So a guard on the end ahead holds in every round if it holds in the last,
//! and one on the end behind if it holds in the first. A search that finds no marker stops just off
//! the tape, where a guard fails, as the walk would have needed a value there. Each guard leaves from
//! the start of the walk, and the bytecode finds the round that fails.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lifter;
use crate::languages::tru::ir::{
    Array, Binary, Block, Carried, Cell, Check, Expr, Guard, Index, Kind, Loop, Origin, Probe, Resume, Role,
    Value,
};

/// A search for a zero may read this many cells at once.
const VECTOR: u32 = 16;

/// A loop that repeats until a cell at a fixed offset from the head holds a marker.
pub struct Search {
    probe: Probe,
    tested: i32,
    /// How each value that it carries changes, after the first, which is the head's index.
    courses: Vec<Course>,
    /// How far past either end of the tape it may read.
    padding: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Course {
    /// It grows by this in each round.
    Steps(i64),
    /// It is the cell at this offset from the head: one round loads it, and the next puts it back.
    Passes(i32),
}

impl Lifter<'_> {
    pub fn find_search(&mut self, repeat: &Loop) -> Option<Search> {
        let (window, index) = (&self.path.window, repeat.carried.first()?);
        if !self.context.sinks_guards || !window.is_on_tape() || window.stacks[0].top.base != index.first {
            return None;
        }
        let gap = window.stacks[0].top.offset + 1..window.stacks[1].top.offset;
        let offset_of = |cell: Cell| {
            (cell.array == Array::Tape && cell.index.base == index.parameter).then_some(cell.index.offset)
        };
        let Expr::Index(Index { base, offset: stride }) = self.forms.definition(index.next)? else {
            return None;
        };
        let changing = repeat.carried.iter().filter(|carried| !carried.is_invariant());
        let mut varying = FxHashSet::from_iter(changing.map(|carried| carried.parameter));
        let (mut loads, mut stores) = (FxHashMap::default(), Vec::new());
        for statement in &repeat.body {
            statement.kind.for_each_result(|value| _ = varying.insert(value));
            match statement.kind {
                Kind::Let(value, Expr::Load(cell), _) => _ = loads.insert(value, offset_of(cell)?),
                Kind::Let(_, Expr::Index(_), _) => {}
                Kind::Let(_, Expr::Binary(_, a, b), _) if a != index.parameter && b != index.parameter => {}
                Kind::Store(cell, value) => stores.push((offset_of(cell)?, value)),
                Kind::Guard(Guard { check: Check { low, high, .. }, when: Value::ONE, .. })
                    if low == index.parameter && !varying.contains(&high)
                        || (low, high) == (Value::ZERO, index.parameter) => {}
                _ => return None,
            }
        }

        let mut courses = Vec::new();
        for carried in &repeat.carried[1..] {
            let cell = loads.get(&carried.next).map(|offset| offset - stride);
            let is_put_back = |cell: &i32| gap.contains(cell) && stores.contains(&(*cell, carried.parameter));
            courses.push(match cell.filter(is_put_back) {
                Some(cell) => Course::Passes(cell),
                None => Course::Steps(self.step_of(carried)?),
            });
        }
        let passed = courses.iter().filter(|course| matches!(course, Course::Passes(_))).count();
        let (a, b) = self.unequal_while(repeat.condition)?;
        let (tested, marker) =
            loads.get(&a).map(|&cell| (cell, b)).or(loads.get(&b).map(|&cell| (cell, a)))?;
        let is_fixed =
            !varying.contains(&marker) && !matches!(self.region.values.origin(marker), Origin::Big { .. });
        let carrier = repeat.carried.iter().find(|carried| carried.parameter == marker);
        let probe = Probe { stride, marker: carrier.map_or(marker, |carried| carried.first) };
        let reach = loads.values().map(|offset| offset.unsigned_abs()).max()?;
        let padding = (2 * reach + 3 * stride.unsigned_abs() + VECTOR) as usize;
        (base == index.parameter && stride != 0 && is_fixed && passed == stores.len()).then_some(Search {
            probe,
            tested,
            courses,
            padding,
        })
    }

    /// What each round adds to a value, if that is a constant.
    fn step_of(&mut self, carried: &Carried) -> Option<i64> {
        if carried.is_invariant() {
            return Some(0);
        }
        let [next, now] =
            [carried.next, carried.parameter].map(|value| self.forms.of(value, &self.region.values));
        (&next - &now).as_integer().filter(|&step| self.region.values.small(step.into()).is_some())
    }

    /// Two values that differ just when `condition` is not zero.
    fn unequal_while(&mut self, mut condition: Value) -> Option<(Value, Value)> {
        let mut is_inverted = false;
        while let Some(Expr::Binary(Binary::Eq, inner, Value::ZERO)) = self.forms.definition(condition) {
            (condition, is_inverted) = (inner, !is_inverted);
        }
        match (self.forms.definition(condition)?, is_inverted) {
            (Expr::Load(_), false) => Some((condition, Value::ZERO)),
            (Expr::Binary(Binary::Eq, a, b), true)
            | (Expr::Binary(Binary::Sub | Binary::Ne, a, b), false) => Some((a, b)),
            (Expr::Binary(Binary::Add, a, b), false) => {
                Some((a, self.number(-self.region.values.as_small(b)?)))
            }
            _ => None,
        }
    }

    /// Emits the loop at `open` as a search that runs unless `entry` is zero, and returns the final
    /// value of each thing that it carries.
    pub fn enter_search(&mut self, open: usize, entry: Value, repeat: Loop, search: &Search) -> Vec<Value> {
        let (firsts, marker, mut entered) = (repeat.firsts(), search.probe.marker, self.path.fork());
        self.region.margins.padding = self.region.margins.padding.max(search.padding);
        let finals = self.along(&mut entered, |lifter| {
            if lifter.region.values.as_small(marker).is_some() {
                return lifter.run_search(open, &repeat, search);
            }
            // Equal big numbers may have different handles, so such a marker takes the loop.
            let most = lifter.region.values.word.small_max();
            let [least, most] = [-most, most].map(|bound| lifter.number(bound));
            let within = [lifter.binary(Binary::Ge, marker, least), lifter.binary(Binary::Ge, most, marker)];
            let is_small = lifter.binary(Binary::And, within[0], within[1]);
            let [mut fast, mut slow] = [lifter.path.fork(), lifter.path.fork()];
            let found = lifter.along(&mut fast, |lifter| lifter.run_search(open, &repeat, search));
            let walked = lifter.along(&mut slow, |lifter| lifter.run_loop(repeat));
            lifter.choose(is_small, [fast.block, slow.block], [found, walked], Role::Shortcut)
        });
        self.choose(entry, [entered.block, Block::new()], [finals, firsts], Role::Plain)
    }

    fn run_search(&mut self, open: usize, repeat: &Loop, search: &Search) -> Vec<Value> {
        let (index, stride) = (repeat.carried[0], search.probe.stride);
        let cell = |base, offset| Cell { array: Array::Tape, index: Index { base, offset } };
        let others = || repeat.carried[1..].iter().zip(&search.courses);
        for (carried, &course) in others() {
            if let Course::Passes(offset) = course {
                // This is the value's own place in the gap, so the stacks stay as they are.
                self.emit(Kind::Store(cell(index.first, offset), carried.first));
            }
        }
        self.checkpoint(Resume::At(self.targets(open)[0]));
        let exit = self.exit();

        let start = Index { base: index.first, offset: search.tested };
        let found = self.define(Expr::Search(start, search.probe));
        // The head's index in the last round is this much past the marker's.
        let shift = -search.tested;
        let mut names = FxHashMap::from_iter([(index.parameter, found)]);
        for (carried, &course) in others() {
            let value = match course {
                Course::Passes(offset) => self.define(Expr::Load(cell(found, shift + offset))),
                Course::Steps(0) => carried.first,
                Course::Steps(step) => {
                    let (rounds, step) = (self.rounds_between(start, found, stride), self.number(step));
                    let growth = self.binary(Binary::Mul, rounds, step);
                    self.binary(Binary::Add, carried.first, growth)
                }
            };
            names.insert(carried.parameter, value);
        }
        for mut statement in needed_in_last_round(repeat) {
            match &mut statement.kind {
                Kind::Let(_, Expr::Load(Cell { index: own, .. }) | Expr::Index(own), _)
                    if own.base == index.parameter =>
                {
                    own.offset += shift
                }
                Kind::Guard(Guard { check, .. }) => {
                    let is_low = check.low == index.parameter;
                    // One that guards the end behind the head is tested for the first round.
                    match is_low == (stride < 0) {
                        true => *if is_low { &mut check.low } else { &mut check.high } = index.first,
                        false => check.offset += i64::from(if is_low { shift } else { -shift }),
                    }
                }
                _ => {}
            }
            statement.kind.for_each_result(|value| _ = names.insert(value, self.region.values.fresh()));
            statement.kind.rename(|value| names.get(&value).copied().unwrap_or(value));
            statement.kind.set_exit(exit);
            self.path.block.push(statement);
        }
        repeat
            .carried
            .iter()
            .map(|carried| names.get(&carried.next).copied().unwrap_or(carried.next))
            .collect()
    }

    /// How many steps of `stride` lead from one position to another.
    fn rounds_between(&mut self, start: Index, end: Value, stride: i32) -> Value {
        let start = self.position(start);
        let (ahead, behind) = if stride > 0 { (end, start) } else { (start, end) };
        let cells = self.define(Expr::Position(Binary::Sub, ahead, behind));
        let size = self.number(stride.abs().into());
        if size == Value::ONE { cells } else { self.binary(Binary::ExactQuotient, cells, size) }
    }
}

/// The guards of a round, and what gives the values that it leaves.
fn needed_in_last_round(repeat: &Loop) -> Block {
    let mut needed = FxHashSet::from_iter(repeat.carried.iter().map(|carried| carried.next));
    let mut kept = Block::new();
    for statement in repeat.body.iter().rev() {
        if matches!(statement.kind, Kind::Guard(_))
            || matches!(statement.kind, Kind::Let(value, ..) if needed.contains(&value))
        {
            statement.kind.for_each_operand(|value| _ = needed.insert(value));
            kept.push(statement.clone());
        }
    }
    kept.reverse();
    kept
}
