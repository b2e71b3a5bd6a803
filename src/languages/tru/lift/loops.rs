//! Lifts loops. The window has the same shape at the start of every round, and its values become
//! the loop's parameters.

use super::{Context, Lifter};
use crate::languages::tru::analysis::riders_of_walk;
use crate::languages::tru::ir::{Carried, Kind, Loop, Resume, Value, stores};

impl Lifter<'_> {
    /// Does the stores that a loop needs before its test, or the path that skips it would repeat them.
    pub fn prepare_for(&mut self, open: usize, condition: Value) {
        if !self.context.code.repeats(open) {
            return;
        }
        let (window, (wanted, _)) = (&self.path.window, self.loop_layout(open));
        let sizes = window.with_riders([0, 1].map(|side| wanted[side].min(window.sizes()[side])));
        if (0..2).any(|side| sizes[side] + window.settled(side) < window.sizes()[side]) {
            self.arrange(sizes, [false; 2]);
            self.checkpoint(Resume::Branch(condition, self.targets(open)));
        }
    }

    /// How many slots to carry round the loop at `open`, and which stacks change depth in it.
    fn loop_layout(&self, open: usize) -> ([usize; 2], [bool; 2]) {
        let Context { code, analysis, .. } = self.context;
        let (window, effects) = (&self.path.window, analysis.summary(open).effects);
        let moving = [0, 1].map(|side| !effects[side].is_balanced());
        if window.on_tape && moving != [false; 2] {
            // Any other slot would open a gap in the tape, which values would have to cross.
            let riders = riders_of_walk(code, analysis, open).unwrap_or_default();
            return (window.with_riders(riders), [true; 2]);
        }
        let sizes = [0, 1].map(|side| {
            let (effect, held) = (effects[side], window.sizes()[side]);
            let [must, may, leaves] =
                [effect.must_reach, effect.may_reach, effect.leaves].map(|count| count as usize);
            if moving[side] {
                return must.min(leaves).min(self.most_slots());
            }
            let reachable = may.min(must.max(held + window.stacks[side].known)).min(self.most_slots());
            reachable.max(held - window.settled(side))
        });
        (window.with_riders(sizes), moving)
    }

    /// Lifts the loop at `open`, from just before its first round.
    pub fn repeat(&mut self, open: usize) {
        let Context { code, analysis, .. } = self.context;
        let [head, after] = self.targets(open);
        let at = code.instructions[open].at;
        let (sizes, moving) = self.loop_layout(open);
        self.arrange(sizes, moving);
        self.checkpoint(Resume::At(head));
        let entry = self.exit();

        let mut round = self.path.fork();
        let firsts = self.carried_values(moving, |_, value| value);
        let (parameters, condition, nexts) = self.along(&mut round, |lifter| {
            let parameters = lifter.carried_values(moving, |lifter, _| lifter.region.values.fresh());
            lifter.start_round(open);
            lifter.sequence(head..after - 1);
            let condition = if lifter.path.is_dead { Value::ZERO } else { lifter.test(after - 1) };
            if !lifter.path.is_dead {
                lifter.arrange(sizes, moving);
            }
            (parameters, condition, lifter.carried_values(moving, |_, value| value))
        });
        self.at = at;
        let nexts = if round.is_dead { parameters.clone() } else { nexts };
        let carry = |((&parameter, &first), &next)| Carried { parameter, first, next };
        let carried: Vec<Carried> = parameters.iter().zip(&firsts).zip(&nexts).map(carry).collect();
        if round.is_dead {
            carried.iter().for_each(|carried| self.emit(carried.first_round()));
            self.path.block.append(&mut round.block);
            self.path.is_dead = true;
            return;
        }

        let before = self.path.window.clone();
        let mut results = Vec::new();
        let mut each = carried.iter();
        self.carried_values(moving, |lifter, unchanged| match each.next() {
            Some(carried) if carried.next != carried.parameter => {
                results.push((lifter.region.values.fresh(), carried.next));
                results[results.len() - 1].0
            }
            _ => unchanged,
        });
        let keeps_memory = !stores(&round.block) && moving == [false; 2];
        for side in 0..2 {
            let stack = &mut self.path.window.stacks[side];
            stack.known = round.window.stacks[side].known;
            for (slot, old) in stack.slots.iter_mut().zip(&before.stacks[side].slots) {
                slot.home = old.home.filter(|_| slot.value == old.value && keeps_memory);
            }
        }
        if let Some(side) = analysis.selected(after - 1) {
            self.path.window.selected = self.number(side as i64);
        }
        self.emit(Kind::Loop(Box::new(Loop {
            carried,
            body: round.block,
            condition,
            results,
            entry: Some(entry),
        })));
        if condition == Value::ONE { self.halt() } else { self.checkpoint(Resume::At(after)) }
    }

    /// Forgets what only the first round could count on.
    fn start_round(&mut self, open: usize) {
        let analysis = self.context.analysis;
        for (stack, effect) in self.path.window.stacks.iter_mut().zip(analysis.summary(open).effects) {
            if effect.least_change < 0 {
                stack.known = stack.known.min((effect.leaves as usize).saturating_sub(stack.slots.len()));
            }
        }
        if let Some(side) = analysis.selected(open + 1) {
            self.path.window.selected = self.number(side as i64);
        }
        self.checkpoint(Resume::At(open + 1));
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
