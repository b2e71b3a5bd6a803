//! Range analysis: bounds every value, and decides how each operation copes with big ones.
//!
//! Until now the IR's arithmetic was exact. An operation whose operands and result are proved small
//! becomes one on words. Any other stays exact, or, in the fast version of a loop, becomes one on
//! words behind guards on whichever ends might not be small.

mod demand;
mod interval;
mod knowledge;
mod limits;
mod loops;
mod masks;
mod modes;
mod rotations;
mod sums;

use rustc_hash::{FxHashMap, FxHashSet};

pub use interval::Interval;
pub use limits::Limits;
pub use loops::compared_constants;

use crate::languages::tru::ir::{
    Array, Block, Cell, Exit, ExitId, Guard, If, Kind, Label, Reason, Region, Statement, Value, Values,
    diverges,
};
use knowledge::Knowledge;
use loops::Head;
use masks::Congruence;

/// Bounds on every value that is ever in each stack's array. With a tape, the two are the same.
pub type Memory = [Interval; 2];

/// Some values, each with its bounds at one point.
pub type Facts = Vec<(Value, Interval)>;

pub struct Findings {
    /// The given bounds on memory, widened to cover what the region stores.
    pub stored: Memory,
    /// Some arithmetic may have a result past a word.
    pub meets_bigs: bool,
    pub at_labels: FxHashMap<Label, Facts>,
    /// The watched values that are not proved to be within the limit for cells.
    pub may_be_large: FxHashSet<Value>,
}

/// Changes nothing. `wanted` names the values whose bounds at each label are to be found.
pub fn inspect(region: &mut Region, memory: Memory, wanted: &FxHashMap<Label, Vec<Value>>) -> Findings {
    let (analyser, body) = Analyser::new(region, memory, Task::Inspect(wanted));
    analyser.run(body)
}

/// Settles the mode of each operation, and removes the guards and branches that the bounds decide.
pub fn run(region: &mut Region, memory: Memory) {
    let (analyser, body) = Analyser::new(region, memory, Task::Rewrite);
    analyser.run(body);
}

/// The same for the fast version of a loop, which is the region's body for now. It starts with `facts`.
/// Arithmetic with the exit `proved` is known to stay small.
pub fn speculate(region: &mut Region, memory: Memory, facts: &Facts, proved: ExitId) {
    let (mut analyser, body) = Analyser::new(region, memory, Task::Speculate(proved));
    analyser.sum_lengths = sums::lengths(body, analyser.known.effort);
    facts.iter().for_each(|&(value, bounds)| analyser.known.define(value, bounds, None));
    analyser.run(body);
}

#[derive(Clone, Copy)]
enum Task<'a> {
    Inspect(&'a FxHashMap<Label, Vec<Value>>),
    Rewrite,
    Speculate(ExitId),
}

struct Analyser<'a> {
    task: Task<'a>,
    known: Knowledge,
    values: &'a mut Values,
    exits: &'a mut Vec<Exit>,
    small: Interval,
    limits: Limits,
    memory: Memory,
    /// By loop parameter. Without keeping them between visits, nested loops would take exponential time.
    heads: FxHashMap<Value, Head>,
    /// How often any of those has changed.
    moves: usize,
    /// The bounds of every loop around the statement in hand have settled.
    is_final: bool,
    congruences: FxHashMap<Value, Congruence>,
    /// In a fast version: see [`sums::lengths`].
    sum_lengths: FxHashMap<Value, i64>,
    findings: Findings,
}

/// The statements to put before and after the one in hand.
#[derive(Default)]
struct Around {
    before: Vec<Kind>,
    after: Vec<Kind>,
    /// That one itself is not needed.
    is_removed: bool,
}

impl<'a> Analyser<'a> {
    /// An analyser of the region, and the region's body.
    fn new(region: &'a mut Region, memory: Memory, task: Task<'a>) -> (Self, &'a mut Block) {
        let Region { values, exits, body, may_limit_counters, effort, .. } = region;
        let small_max = i128::from(values.word.small_max());
        let mut limits = Limits::of(values.word);
        limits.counter.take_if(|_| !*may_limit_counters);
        let analyser = Self {
            task,
            known: Knowledge::new(values, limits.position, *effort),
            values,
            exits,
            small: Interval::new(-small_max, small_max),
            limits,
            memory,
            heads: FxHashMap::default(),
            moves: 0,
            is_final: true,
            congruences: FxHashMap::default(),
            sum_lengths: FxHashMap::default(),
            findings: Findings {
                stored: memory,
                meets_bigs: false,
                at_labels: FxHashMap::default(),
                may_be_large: FxHashSet::default(),
            },
        };
        (analyser, body)
    }

    fn run(mut self, body: &mut Block) -> Findings {
        self.block(body);
        self.findings
    }

    fn rewrites(&self) -> bool {
        self.is_final && !matches!(self.task, Task::Inspect(_))
    }

    fn block(&mut self, block: &mut Block) {
        if !self.rewrites() {
            return block
                .iter_mut()
                .for_each(|statement| self.statement(&mut statement.kind, &mut Around::default()));
        }
        for Statement { mut kind, at } in std::mem::take(block) {
            let mut around = Around::default();
            self.statement(&mut kind, &mut around);
            let kinds =
                around.before.into_iter().chain((!around.is_removed).then_some(kind)).chain(around.after);
            block.extend(kinds.map(|kind| Statement { kind, at }));
        }
    }

    fn statement(&mut self, kind: &mut Kind, around: &mut Around) {
        let rewrites = self.rewrites();
        match kind {
            Kind::Let(value, expr, mode) => {
                let (new_expr, new_mode) = self.define(*value, *expr, *mode, around);
                if rewrites {
                    (*expr, *mode) = (new_expr, new_mode);
                }
            }
            Kind::Store(cell, value) => self.store(cell.array, self.known.of(*value)),
            Kind::Fill(cell, values) => {
                values.iter().for_each(|&value| self.store(cell.array, self.known.of(value)))
            }
            Kind::Transfer(_) => {
                (0..2).for_each(|side| self.store(Array::stack(side), self.memory[1 - side]))
            }
            Kind::Guard(guard) => self.guard(guard, around),
            Kind::Watch(value) => self.watch(*value, around),
            Kind::PrintInteger(value, big) if rewrites => *big = !self.is_small(*value),
            Kind::PrintCharacter { value, may_fail, .. } if rewrites => {
                *may_fail = !Interval::new(0, 127).contains(self.known.of(*value));
            }
            Kind::ReadInteger(value, exit) => {
                self.take(*exit);
                let is_fast = matches!(self.task, Task::Speculate(_));
                self.known.define(*value, if is_fast { self.small } else { Interval::ALL }, None);
            }
            Kind::ReadCharacter { value, .. } => {
                self.known.define(*value, Interval::new(-1, u32::from(char::MAX).into()), None);
            }
            Kind::If(branch) => self.branch(branch, around),
            Kind::Loop(repeat) => self.repeat(repeat, around),
            Kind::Call(call) => self.take(call.state),
            Kind::Leave(exit) => self.take(*exit),
            Kind::Label(label) if self.is_final => {
                if let Task::Inspect(wanted) = self.task {
                    let values = wanted.get(label).into_iter().flatten();
                    self.findings
                        .at_labels
                        .insert(*label, values.map(|&value| (value, self.known.of(value))).collect());
                }
            }
            _ => {}
        }
    }

    fn store(&mut self, array: Array, bounds: Interval) {
        let sides = if let Array::Stack(side) = array { side.into()..usize::from(side) + 1 } else { 0..2 };
        for stored in self.findings.stored[sides].iter_mut().filter(|_| self.is_final) {
            *stored = stored.union(bounds);
        }
    }

    /// No region reads what a side exit stores, but the cells of a tape must be able to hold it.
    fn take(&mut self, exit: ExitId) {
        let Exit::Bytecode(snapshot) = &self.exits[exit.index()] else { return };
        let is_read = |cell: &Cell| snapshot.reason == Reason::Planned || cell.array == Array::Tape;
        for (cell, value) in Vec::from_iter(snapshot.stores.iter().copied().filter(|(cell, _)| is_read(cell)))
        {
            self.store(cell.array, self.known.of(value));
        }
    }

    /// Bounds on memory that rule out a large value describe only the runs that have stored none.
    fn watch(&mut self, value: Value, around: &mut Around) {
        let Some(limit) = Limits::of(self.values.word).cell() else { return };
        around.is_removed = limit.contains(self.known.of(value));
        if self.is_final && !around.is_removed {
            self.findings.may_be_large.insert(value);
        }
        if self.memory.iter().all(|&bounds| limit.contains(bounds)) {
            self.known.narrow(value, limit);
        }
    }

    fn is_small(&self, value: Value) -> bool {
        self.small.contains(self.known.of(value))
    }

    fn guard(&mut self, guard: &mut Guard, around: &mut Around) {
        let applies = self.known.truth(guard.when);
        around.is_removed = applies == Some(false) || self.known.proves(guard.check);
        if around.is_removed {
            return;
        }
        self.take(guard.exit);
        if applies == Some(true) {
            self.known.assume_check(guard.check);
            if self.rewrites() {
                guard.when = Value::ONE;
            }
        }
    }

    fn branch(&mut self, branch: &mut If, around: &mut Around) {
        let truth = self.known.truth(branch.condition);
        let mut merged: Vec<Option<Interval>> = vec![None; branch.merges.len()];
        let live = Vec::from_iter((0..2).filter(|&arm| truth != Some(arm == 1)));
        let finishing = Vec::from_iter(live.iter().copied().filter(|&arm| !diverges(&branch.arms[arm])));
        // What the only arm that finishes has learnt holds after the branch too, so that one goes last.
        let only = finishing.first().copied().filter(|_| finishing.len() == 1);
        for arm in live.into_iter().filter(|&arm| Some(arm) != only).chain(only) {
            let mark = self.known.mark();
            self.known.assume(branch.condition, arm == 0);
            self.block(&mut branch.arms[arm]);
            for (merge, merged) in branch.merges.iter().zip(&mut merged).filter(|_| finishing.contains(&arm))
            {
                let bounds = self.known.of(merge.from[arm]);
                *merged = Some(merged.map_or(bounds, |other| other.union(bounds)));
            }
            if only != Some(arm) {
                self.known.rewind(mark);
            }
        }
        for (merge, bounds) in branch.merges.iter().zip(merged) {
            self.known.define(merge.result, bounds.unwrap_or(Interval::only(0)), None);
        }
        match truth {
            _ if !self.rewrites() => {}
            Some(holds) => {
                branch.condition = if holds { Value::ONE } else { Value::ZERO };
                // The other arm was not analysed, so its modes are open.
                branch.arms[usize::from(holds)].clear();
                branch.merges.iter_mut().for_each(|merge| merge.from[usize::from(holds)] = Value::ZERO);
            }
            None => self.mask_wraps(branch, around),
        }
    }
}
