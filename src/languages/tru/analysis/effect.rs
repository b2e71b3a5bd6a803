//! Sums up what the body of each pair of brackets does to the stacks.

use rustc_hash::FxHashMap;

use crate::languages::tru::analysis::size;
use crate::languages::tru::syntax::instruction::{Code, Op};

/// Stands for "no bound", and absorbs whatever is added to it.
pub const UNBOUNDED: i32 = 1 << 29;

/// The index of both stacks together, after those of the two stacks.
pub const TOTAL: usize = 2;

pub fn add(a: i32, b: i32) -> i32 {
    [a, b].into_iter().find(|bound| bound.abs() == UNBOUNDED).unwrap_or((a + b).clamp(-UNBOUNDED, UNBOUNDED))
}

/// What some code does to one depth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effect {
    pub least_change: i32,
    pub most_change: i32,
    /// How far below the first top it always reaches, and how far it may.
    pub must_reach: i32,
    pub may_reach: i32,
    /// How many values it is sure to leave.
    pub leaves: i32,
}

impl Effect {
    fn exactly(pops: i32, pushes: i32) -> Self {
        let change = pushes - pops;
        Self { least_change: change, most_change: change, must_reach: pops, may_reach: pops, leaves: pushes }
    }

    /// On stack 0, stack 1 and their total.
    pub fn of(op: Op, selected: Option<bool>) -> [Self; 3] {
        let (pops, pushes) = op.arity();
        let moved = i32::from(op == Op::Move);
        let reaching = |effect: Self| match op {
            Op::Pick | Op::Poke => Self { may_reach: UNBOUNDED, ..effect },
            _ => effect,
        };
        let own = reaching(Self::exactly(pops.into(), pushes.into()));
        let other = Self::exactly(0, moved);
        let total = reaching(Self::exactly(pops.into(), i32::from(pushes) + moved));
        match selected {
            Some(false) => [own, other, total],
            Some(true) => [other, own, total],
            None => [own.or(other), own.or(other), total],
        }
    }

    pub fn is_balanced(self) -> bool {
        self.least_change == 0 && self.most_change == 0
    }

    /// How much it changes the depth, if that is always the same.
    pub fn change(self) -> Option<i32> {
        (self.least_change == self.most_change).then_some(self.least_change)
    }

    fn then(self, next: Self) -> Self {
        Self {
            least_change: add(self.least_change, next.least_change),
            most_change: add(self.most_change, next.most_change),
            must_reach: self.must_reach.max(add(-self.most_change, next.must_reach)),
            may_reach: self.may_reach.max(add(next.may_reach, -self.least_change)),
            leaves: next.leaves.max(add(next.least_change, self.leaves)),
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            least_change: self.least_change.min(other.least_change),
            most_change: self.most_change.max(other.most_change),
            must_reach: self.must_reach.min(other.must_reach),
            may_reach: self.may_reach.max(other.may_reach),
            leaves: self.leaves.min(other.leaves),
        }
    }

    fn repeated(mut self) -> Self {
        if self.least_change < 0 {
            (self.least_change, self.may_reach) = (-UNBOUNDED, UNBOUNDED);
        }
        if self.most_change > 0 {
            self.most_change = UNBOUNDED;
        }
        self
    }
}

/// One pass through a body, including its closing bracket.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    pub effects: [Effect; 3],
    /// See [`size::estimate`].
    pub size: usize,
    pub has_loop: bool,
    /// It reads, prints, stops, or selects a stack by a value.
    pub is_impure: bool,
    /// Some body within it, or it itself, changes the total depth.
    pub changes_total: bool,
    /// It picks or pokes at a depth that is not a constant, which the tape does not serve.
    pub is_indexed: bool,
    /// It contains a walk: a loop that shifts values between the stacks, and keeps their total.
    pub has_walk: bool,
    /// It contains a walk within another loop.
    pub repeats_walk: bool,
}

impl Summary {
    pub fn shifts_values(&self) -> bool {
        !self.changes_total && !self.effects[0].is_balanced()
    }

    /// How far into each stack it may reach, if it keeps both depths and that is at most `limit`.
    pub fn fixed_reach(&self, limit: usize) -> Option<[usize; 2]> {
        let reach = [0, 1].map(|side| self.effects[side].may_reach as usize);
        (0..2).all(|side| self.effects[side].is_balanced() && reach[side] <= limit).then_some(reach)
    }

    fn append(&mut self, effects: [Effect; 3]) {
        self.effects = std::array::from_fn(|lane| self.effects[lane].then(effects[lane]));
    }

    /// Adds the brackets at `open`, whose opening instruction was already added.
    fn append_body(&mut self, body: &Self, code: &Code, open: usize, close: usize) {
        let repeats = code.repeats(open);
        let finishes = code.op(close - 1) != Op::End && !matches!(code.op(close), Op::Forever(_));
        if finishes {
            let effects = body.effects.map(|effect| if repeats { effect.repeated() } else { effect });
            let skippable = matches!(code.op(open), Op::Open(_));
            self.append(effects.map(|effect| if skippable { effect.or(Effect::default()) } else { effect }));
        }
        self.size += body.size;
        self.has_loop |= body.has_loop || repeats;
        self.is_impure |= body.is_impure;
        self.is_indexed |= body.is_indexed;
        self.changes_total |= body.changes_total;
        self.has_walk |= body.has_walk || repeats && body.shifts_values();
        self.repeats_walk |= body.repeats_walk || repeats && body.has_walk;
    }
}

pub fn summarise(code: &Code, selected: &[Option<bool>]) -> FxHashMap<usize, Summary> {
    let mut summaries = FxHashMap::default();
    let mut enclosing = Vec::new();
    let mut now = Summary::default();
    for (index, op) in code.ops().enumerate() {
        now.append(Effect::of(op, selected[index]));
        now.size += size::estimate(code, index);
        now.is_indexed |= matches!(op, Op::Pick | Op::Poke);
        now.is_impure |= selected[index].is_none()
            || op.reads()
            || matches!(
                op,
                Op::PrintInteger | Op::PrintCharacter | Op::Fail(_) | Op::End | Op::Breakpoint | Op::Select
            );
        if op.opens().is_some() {
            enclosing.push(std::mem::take(&mut now));
        } else if let Some(open) = op.closes() {
            let mut body = std::mem::replace(&mut now, enclosing.pop().unwrap_or_default());
            body.changes_total |= !body.effects[TOTAL].is_balanced() && code.op(index - 1) != Op::End;
            now.append_body(&body, code, open, index);
            summaries.insert(open, body);
        }
    }
    summaries
}
