//! Lifts loops. The window has the same shape at the start of every round, and its values become
//! the loop's parameters.
//! `attempt.rs` says how that shape is found.

use super::attempt::{Access, Attempt, Scope};
use super::scan::Scan;
use super::window::Window;
use super::{Context, Lifter, Path};
use crate::languages::tru::analysis::size::{MOST_REGION_SIZE, MOST_SLOTS};
use crate::languages::tru::closed_form::{Shortcut, Solution};
use crate::languages::tru::ir::{
    Array, Block, Carried, Cell, If, Kind, Loop, Merge, Resume, Role, Statement, Value, stores,
};
use crate::languages::tru::syntax::instruction::Side;

/// A larger loop on the tape works on memory, as most of the cells that it may reach go unused.
const MOST_PINNED_SIZE: usize = MOST_REGION_SIZE / 8;

/// A stack that changes depth shifts its slots along in every round, so it has few.
pub const MOST_MOVING_SLOTS: usize = 8;

/// What lifting a loop has shown about it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Hints {
    moving: [bool; 2],
    /// How many slots serve each stack best, where the analysis could not tell.
    sizes: [Option<usize>; 2],
    /// Its slots cannot be all that it touches, as it makes a call, ends an excursion or has an unpinned loop.
    is_unpinned: bool,
}

/// The body of a loop, lifted for one shape of its head.
struct Round {
    repeat: Loop,
    /// The stack that has a copy of the loop's condition on top.
    repeated_on: Option<Side>,
    /// The shape was wrong if these differ from those that it came from.
    hints: Hints,
}

/// The shape of the window at a loop's head.
#[derive(Clone, Copy)]
struct Head {
    sizes: [usize; 2],
    /// Which stacks change depth from one round to the next.
    moving: [bool; 2],
    /// How many values each is known to have.
    present: [usize; 2],
    /// All that the loop can reach is in slots, and stays there.
    is_pinned: bool,
}

impl Lifter<'_> {
    /// Where the bytecode goes on from, once the bracket at `open` has popped `entry`.
    pub fn before_loop(&self, open: usize, entry: Value) -> Resume {
        let targets = self.targets(open);
        if entry == Value::ONE { Resume::At(targets[0]) } else { Resume::Branch(entry, targets) }
    }

    /// Lifts the loop at `open`, which runs if `entry` is not zero.
    pub fn repeat(&mut self, open: usize, entry: Value) {
        if self.counted_walk(open, entry) {
            return;
        }
        let entered_on = self.stack_topped_by(entry);
        loop {
            let hints = self.hints.get(&open).copied().unwrap_or_default();
            let shape = self.prepare(open, entry, hints);
            let attempt = self.round(open, shape, hints);
            if attempt.result.hints != hints {
                self.hints.insert(open, attempt.result.hints);
                continue;
            }
            let detours = self.counts.detours;
            let (round, Round { repeat, repeated_on, .. }) = self.keep(attempt);
            self.finish(open, entry, shape, repeat, round, detours);
            // A loop that may be skipped must have tested the same top on entry.
            if let Some(side) = repeated_on.filter(|_| entry == Value::ONE || entered_on == repeated_on) {
                self.know_top_is_zero(side);
            }
            return;
        }
    }

    /// The stack that has a copy of a bracket's condition on top.
    fn stack_topped_by(&self, condition: Value) -> Option<Side> {
        let side = self.known_side()?;
        (self.path.window.stacks[side].slots.last()?.value == condition).then_some(side)
    }

    /// Notes that a stack has a zero on top, as the loop just lifted tested a copy of it. Any home holds
    /// that zero too. An outer loop that tests it next then runs once.
    fn know_top_is_zero(&mut self, side: Side) {
        if self.path.window.is_on_tape() && !self.path.is_dead {
            self.load(side, 1);
            let stack = &mut self.path.window.stacks[side];
            stack.present = stack.present.max(1);
            stack.slots.last_mut().into_iter().for_each(|top| top.value = Value::ZERO);
        }
    }

    /// Gives the window its shape for the loop.
    fn prepare(&mut self, open: usize, entry: Value, hints: Hints) -> Head {
        let Context { analysis, .. } = self.context;
        let (summary, before) = (analysis.summary(open), self.before_loop(open, entry));
        let on_tape = self.path.window.is_on_tape();
        let changes = |side: usize| match summary.effects[side] {
            effect if on_tape => !effect.is_balanced(),
            effect => effect.least_change > 0 || effect.most_change < 0,
        };
        let mut moving = [0, 1].map(|side| hints.moving[side] || changes(side));
        if on_tape {
            moving = [moving != [false; 2]; 2];
        }
        let is_local =
            moving == [false; 2] && !hints.is_unpinned && (!on_tape || summary.size <= MOST_PINNED_SIZE);
        let reach = summary.fixed_reach(MOST_SLOTS).filter(|_| is_local);
        match reach {
            Some(reach) => (0..2).for_each(|side| self.hold(side, reach[side], before)),
            None => self.settle(before),
        }

        let window = &self.path.window;
        let riders = if on_tape { self.slots_on_tape(open) } else { [0; 2] };
        let mut sizes = [0, 1].map(|side| {
            let (effect, held) = (summary.effects[side], window.sizes()[side]);
            match reach {
                Some(_) if window.excursion().is_some() || self.scope.is_pinned => held,
                Some(reach) => reach[side].max(held - window.settled(side)),
                None if on_tape => riders[side].min(window.stacks[side].present),
                None if moving[side] => {
                    (effect.must_reach.min(effect.leaves) as usize).min(MOST_MOVING_SLOTS)
                }
                None => hints.sizes[side].unwrap_or(held),
            }
        });
        if on_tape {
            sizes = window.with_riders(sizes);
        }
        // One guard serves every round, unless the bytecode would have a loop or a region to run after it.
        let [head, after] = self.targets(open);
        let is_plain = self.context.merges_guards
            && !summary.has_loop
            && (head..after).all(|index| self.callee(index, after).is_none());
        let mut present = [0; 2];
        for (side, effect) in summary.effects[..2].iter().enumerate() {
            let needed = if moving[side] || !is_plain { 0 } else { effect.must_reach as usize };
            self.require_when(side, needed, entry);
            present[side] = needed.max(self.path.window.stacks[side].present);
            if moving[side] && effect.least_change < 0 {
                present[side] =
                    present[side].min(effect.leaves as usize).max(if on_tape { sizes[side] } else { 0 });
            }
        }
        let (has_stored, lowers_extents) = (self.arrange(sizes, moving), reach.is_none() && !on_tape);
        if lowers_extents {
            // A round may let the cells above the tops go stale.
            self.path.window.forget_homes(|_| true);
            self.path.window.stacks.iter_mut().for_each(|stack| stack.extent = stack.top);
        }
        if has_stored || lowers_extents {
            self.checkpoint(before);
        }
        Head { sizes, moving, present, is_pinned: reach.is_some() }
    }

    fn round(&mut self, open: usize, shape: Head, mut hints: Hints) -> Attempt<Round> {
        let (Head { sizes, moving, .. }, [head, after]) = (shape, self.targets(open));
        let scope = Scope { is_in_loop: true, is_pinned: self.scope.is_pinned || shape.is_pinned };
        self.attempt(scope, |lifter| {
            let firsts = lifter.carried_values(moving, |_, value| value);
            let parameters = lifter.carried_values(moving, |lifter, _| lifter.region.values.fresh());
            (0..2).for_each(|side| lifter.path.window.stacks[side].present = shape.present[side]);
            lifter.know_selection(head);
            lifter.checkpoint(Resume::At(head));
            let start = lifter.path.window.clone();
            lifter.sequence(head..after - 1);
            let (mut condition, mut nexts, mut repeated_on) = (Value::ZERO, parameters.clone(), None);
            if !lifter.path.is_dead {
                condition = lifter.test(after - 1);
                repeated_on = lifter.stack_topped_by(condition);
                if start.excursion().is_none() {
                    lifter.settle(Resume::Branch(condition, [head, after]));
                }
                let better = lifter.review(hints, shape, &start);
                if std::mem::replace(&mut hints, better) == better {
                    if start.is_on_tape() && moving[0] {
                        lifter.require_riders(sizes);
                    }
                    // The loop's head, or its end, is the next checkpoint.
                    let _ = lifter.arrange(sizes, moving);
                    nexts = lifter.carried_values(moving, |_, value| value);
                }
            }
            let carry = |((parameter, first), next)| Carried { parameter, first, next };
            let carried = parameters.into_iter().zip(firsts).zip(nexts).map(carry).collect();
            let body = std::mem::take(&mut lifter.path.block);
            Round { repeat: Loop::new(carried, body, condition), repeated_on, hints }
        })
    }

    /// Compares the window at the end of a round with that at its `start`.
    fn review(&self, mut hints: Hints, shape: Head, start: &Window) -> Hints {
        let window = &self.path.window;
        // Cells above a lowered extent may go stale, and a pinned loop takes them for homes.
        let lowers = |side: usize| window.stacks[side].extent != start.stacks[side].extent;
        hints.is_unpinned |= shape.is_pinned && (stores(&self.path.block) || lowers(0) || lowers(1));
        if let Some(away) = start.excursion() {
            let is_same = window.excursion().is_some_and(|now| now.matches(away));
            hints.is_unpinned |= !is_same || window.tops() != start.tops();
            return hints;
        }
        for side in (0..2).filter(|&side| !shape.moving[side]) {
            hints.moving[side] |= window.height(side) != start.height(side);
            if shape.is_pinned || window.is_on_tape() || hints.sizes[side].is_some() {
                continue;
            }
            let size = self.best_size(side, start);
            if size != shape.sizes[side] && size <= self.most_slots() {
                hints.sizes[side] = Some(size);
            }
        }
        hints
    }

    /// The slots that hold all that a round loads from a stack, short of those that it would have to
    /// store again for a pick, a poke or a walk.
    fn best_size(&self, side: Side, start: &Window) -> usize {
        let (array, height) = (Array::stack(side), start.height(side));
        let above =
            |cell: Cell| (cell.index.base == height.base).then_some(height.offset - cell.index.offset);
        let (mut wanted, mut most) = (start.sizes()[side] as i32, i32::MAX);
        for &access in &self.accesses {
            match access {
                Access::Loaded(cell) if cell.array == array => {
                    wanted = wanted.max(above(cell).map_or(0, |count| count + 1))
                }
                Access::Indexed(cell) if cell.array == array => most = most.min(above(cell).unwrap_or(0)),
                Access::Lent(lender) if lender == side => most = 0,
                _ => {}
            }
        }
        wanted.min(most).max(0) as usize
    }

    /// Emits the loop, or its closed form, and carries on after it.
    fn finish(&mut self, open: usize, entry: Value, shape: Head, repeat: Loop, round: Path, detours: usize) {
        let (after, at) = (self.targets(open)[1], self.at);
        let is_endless = self.region.values.as_small(repeat.condition).is_some_and(|number| number != 0);
        if round.is_dead || is_endless {
            let mut kinds = Vec::from_iter(repeat.carried.iter().map(|carried| carried.first_round()));
            let mut body = repeat.body.clone();
            if is_endless {
                (kinds, body) = (vec![Kind::Loop(Box::new(repeat)), Kind::Halt], Block::new());
            }
            let arm = kinds.into_iter().map(|kind| Statement { kind, at }).chain(body).collect();
            self.counts.detours += 1;
            self.choose(entry, [arm, Block::new()], Default::default(), Role::Plain);
            self.path.is_dead = entry == Value::ONE;
            return;
        }

        let solution = self.solve_loop(&repeat, entry);
        let is_brief = self.counts.detours == detours && solution.as_ref().is_some_and(Solution::is_brief);
        let keeps_memory = !stores(&repeat.body) && shape.moving == [false; 2];
        let finals = match solution {
            Some(solution) if solution.always_applies() => self.write_closed_form(&solution).finals,
            Some(solution) => {
                let Shortcut { applies, arithmetic, finals, .. } = self.write_closed_form(&solution);
                let mut fallback = self.path.fork();
                let slowly = self.along(&mut fallback, |lifter| lifter.enter_loop(entry, repeat, false));
                self.choose(applies, [arithmetic, fallback.block], [finals, slowly], Role::Shortcut)
            }
            None if let Some(search) = self.find_search(&repeat) => {
                self.enter_search(open, entry, repeat, &search)
            }
            None => self.enter_loop(entry, repeat, self.context.closes_loops),
        };

        let before = self.path.window.clone();
        let mut finals = finals.into_iter();
        self.carried_values(shape.moving, |_, unchanged| finals.next().unwrap_or(unchanged));
        for (side, stack) in self.path.window.stacks.iter_mut().enumerate() {
            let after_round = round.window.stacks[side].present;
            stack.present = match (entry == Value::ONE, shape.moving[side]) {
                (true, true) => after_round,
                (true, false) => after_round.max(stack.present),
                (false, true) => after_round.min(stack.present),
                (false, false) => stack.present,
            };
            for (slot, old) in stack.slots.iter_mut().zip(&before.stacks[side].slots) {
                slot.home = old.home.filter(|_| slot.value == old.value && keeps_memory);
            }
        }
        if !keeps_memory {
            self.path.window.forget_homes(|_| true);
        }
        self.know_selection(after);
        if !is_brief || !keeps_memory {
            self.counts.detours += 1;
            if self.path.window.is_on_tape() && !self.scope.is_pinned {
                let _ = self.arrange(self.path.window.with_riders([0; 2]), [false; 2]);
            }
            self.checkpoint(Resume::At(after));
        }
    }

    /// Emits a loop that runs unless `entry` is zero, and returns the final value of each thing that it carries.
    fn enter_loop(&mut self, entry: Value, repeat: Loop, splits: bool) -> Vec<Value> {
        let (firsts, mut entered) = (repeat.firsts(), self.path.fork());
        let emit = if splits { Self::split_loop } else { Self::run_loop };
        let finals = self.along(&mut entered, |lifter| emit(lifter, repeat));
        self.choose(entry, [entered.block, Block::new()], [finals, firsts], Role::Plain)
    }

    /// The same for a loop that is entered, and stays as it is.
    pub fn run_loop(&mut self, mut repeat: Loop) -> Vec<Value> {
        let mut finals = repeat.firsts();
        for (carried, last) in
            repeat.carried.iter().zip(&mut finals).filter(|(carried, _)| !carried.is_invariant())
        {
            *last = self.region.values.fresh();
            repeat.results.push((*last, carried.next));
        }
        let is_wanted = self.path.window.is_on_tape() && self.context.sinks_guards;
        if let Some(scan) = is_wanted.then(|| Scan::find(&repeat)).flatten() {
            self.region.margins.padding = self.region.margins.padding.max(scan.padding);
            scan.sink_guard(&mut repeat);
        }
        self.emit(Kind::Loop(Box::new(repeat)));
        finals
    }

    /// Emits a branch between two blocks that leave the window in one shape, and merges their yields.
    pub fn choose(
        &mut self,
        condition: Value,
        arms: [Block; 2],
        yields: [Vec<Value>; 2],
        role: Role,
    ) -> Vec<Value> {
        let [first, second] = yields;
        if condition == Value::ONE {
            let [arm, _] = arms;
            self.path.block.extend(arm);
            return first;
        }
        let mut merges = Vec::new();
        let mut merge = |(a, b)| {
            if a == b {
                return a;
            }
            merges.push(Merge { result: self.region.values.fresh(), from: [a, b] });
            merges[merges.len() - 1].result
        };
        let results = first.into_iter().zip(second).map(&mut merge).collect();
        self.emit(Kind::If(Box::new(If { condition, arms, merges, role })));
        results
    }

    /// Replaces each value that a loop carries, always in the same order, and returns the new ones.
    fn carried_values(
        &mut self,
        moving: [bool; 2],
        mut replace: impl FnMut(&mut Self, Value) -> Value,
    ) -> Vec<Value> {
        let mut all = Vec::new();
        let mut replace = |lifter: &mut Self, value| {
            all.push(replace(lifter, value));
            all[all.len() - 1]
        };
        for side in (0..self.indices()).filter(|&side| moving[side]) {
            let base = replace(self, self.path.window.stacks[side].top.base);
            self.rebase(side, base, 0);
        }
        self.path.window.selected = replace(self, self.path.window.selected);
        if self.region.tape_grows {
            self.path.window.tape_length = replace(self, self.path.window.tape_length);
        }
        for side in 0..2 {
            for index in 0..self.path.window.sizes()[side] {
                let slot = self.path.window.stacks[side].slots[index];
                let value = replace(self, slot.value);
                self.path.window.stacks[side].slots[index] =
                    if value == slot.value { slot } else { value.into() };
            }
        }
        all
    }
}
