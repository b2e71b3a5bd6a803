//! Lifts brackets into branches and loops, and brings the paths through them together again.

use std::ops::Range;
use std::rc::Rc;

use super::memory::MOST_SLOTS;
use super::window::Slot;
use super::{Context, Lifter, Path};
use crate::languages::tru::analysis::Tape;
use crate::languages::tru::instruction::{Op, Side};
use crate::languages::tru::ir::{
    Binary, Block, Carried, Expr, If, Kind, Loop, Merge, Mode, Resume, Value, contains,
};

/// How many instructions may stand between an `if` and what may be its `else`.
const MOST_BEFORE_ELSE: usize = 24;

impl Lifter<'_> {
    pub fn sequence(&mut self, span: Range<usize>) {
        let code = self.context.code;
        let mut index = span.start;
        while index < span.end && !self.path.is_dead {
            let op = code.op(index);
            index = match op.opens() {
                Some(close) if close < span.end => self.brackets(index, span.end),
                _ if op.is_bracket() => return self.leave_through(index),
                _ => self.straight_line(index, span.end),
            };
        }
    }

    /// Lifts instructions from `start` that all work on one stack, and returns the next index.
    fn straight_line(&mut self, start: usize, limit: usize) -> usize {
        let code = self.context.code;
        if let Some(side) = self.known_side().or(matches!(code.op(start), Op::Choose(_)).then_some(0)) {
            self.step(start, side);
            return start + 1;
        }
        let stops = |index: usize| {
            code.op(index).is_bracket()
                || matches!(code.op(index), Op::Choose(_))
                || code.op(index - 1) == Op::Select
        };
        let end = (start + 1..limit).find(|&index| stops(index)).unwrap_or(limit);
        let paths = self.on_each_stack(|lifter, _| lifter.sequence(start..end));
        self.join(self.path.window.selected, paths, None, |_| Resume::At(end));
        end
    }

    fn known_side(&self) -> Option<Side> {
        self.region.values.as_small(self.path.window.selected).map(|side| side as Side)
    }

    /// The paths on which stack 1, and stack 0, turns out to be selected.
    fn on_each_stack(&mut self, mut work: impl FnMut(&mut Self, Side)) -> [Path; 2] {
        [1, 0].map(|side| {
            let mut path = self.path.fork();
            path.window.selected = self.number(side as i64);
            self.along(&mut path, |lifter| work(lifter, side));
            path
        })
    }

    fn along<T>(&mut self, path: &mut Path, work: impl FnOnce(&mut Self) -> T) -> T {
        std::mem::swap(&mut self.path, path);
        let result = work(self);
        std::mem::swap(&mut self.path, path);
        result
    }

    /// Where the bracket at `index` goes on a condition that is not zero, and on zero.
    fn targets(&self, index: usize) -> [usize; 2] {
        let op = self.context.code.op(index);
        [op.closes().unwrap_or(index) + 1, op.opens().unwrap_or(index) + 1]
    }

    /// The condition of the bracket at `index`.
    fn test(&mut self, index: usize) -> Value {
        self.at = self.context.code.instructions[index].at;
        match (self.context.code.op(index), self.known_side()) {
            (Op::EndIf(_), _) => Value::ZERO,
            (Op::Enter(_) | Op::Forever(_), _) => Value::ONE,
            (_, Some(side)) => self.pop(side).value,
            (_, None) => {
                let mut popped = [Value::ZERO; 2];
                let paths = self.on_each_stack(|lifter, side| popped[1 - side] = lifter.pop(side).value);
                let targets = self.targets(index);
                let resume = |condition| Resume::Branch(condition, targets);
                self.join(self.path.window.selected, paths, Some(popped), resume)
            }
        }
    }

    /// Ends the region with a bracket whose partner is in another.
    fn leave_through(&mut self, index: usize) {
        let (condition, targets) = (self.test(index), self.targets(index));
        let resume = match self.region.values.as_small(condition) {
            Some(number) => Resume::At(targets[usize::from(number == 0)]),
            None => Resume::Branch(condition, targets),
        };
        self.leave(resume, true);
    }

    /// Lifts the brackets that open at `open`, with any `else`, and returns the next index.
    fn brackets(&mut self, open: usize, limit: usize) -> usize {
        let condition = self.test(open);
        let at = self.at;
        let [_, mut next] = self.targets(open);
        match self.region.values.as_small(condition) {
            Some(0) => {}
            Some(_) => self.body(open),
            None => {
                self.prepare_for(open, condition);
                let mut paths = [self.path.fork(), self.path.fork()];
                self.along(&mut paths[0], |lifter| lifter.body(open));
                while let Some(after) = self.absorb_else(condition, &mut paths, next..limit) {
                    next = after;
                }
                self.at = at;
                self.join(condition, paths, None, |_| Resume::At(next));
            }
        }
        if self.context.analysis.summary(open).has_end {
            self.path.depth_guards = [None; 2];
        }
        next
    }

    /// Does the stores that a loop needs before its test, or the path that skips it would repeat them.
    fn prepare_for(&mut self, open: usize, condition: Value) {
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

    fn body(&mut self, open: usize) {
        let [first, after] = self.targets(open);
        if self.context.code.repeats(open) { self.repeat(open) } else { self.sequence(first..after - 1) }
    }

    /// If `span` starts with brackets that just one of the paths enters, adds them to that path.
    fn absorb_else(&mut self, condition: Value, paths: &mut [Path; 2], span: Range<usize>) -> Option<usize> {
        let code = self.context.code;
        let shuffles =
            |op| matches!(op, Op::Push(_) | Op::Dup | Op::Swap | Op::Drop | Op::Move | Op::Choose(_));
        let is_pure = |op| shuffles(op) || matches!(op, Op::Not | Op::Eq | Op::Gt);
        let open = span.clone().take(MOST_BEFORE_ELSE).find(|&index| !is_pure(code.op(index)))?;
        let after = code.op(open).opens().filter(|&close| close < span.end)? + 1;
        if paths.iter().any(|path| path.is_dead) {
            return None;
        }
        let mut trials = [paths[0].fork(), paths[1].fork()];
        let enters = [0, 1].map(|arm| {
            self.along(&mut trials[arm], |lifter| {
                lifter.sequence(span.start..open);
                let second = lifter.test(open);
                lifter.decide(second, condition, arm == 0)
            })
        });
        let arm = match enters {
            [Some(first), Some(second)] if first != second => usize::from(second),
            _ => return None,
        };
        self.along(&mut trials[arm], |lifter| lifter.body(open));
        for (path, mut trial) in paths.iter_mut().zip(trials) {
            trial.block.splice(..0, path.block.drain(..));
            *path = Path { depth_guards: [None; 2], ..trial };
        }
        Some(after)
    }

    /// Whether `value` is other than zero, if that follows from whether `known` is.
    fn decide(&self, value: Value, known: Value, holds: bool) -> Option<bool> {
        // A value without its layers of `not`, and whether there was an odd number of them.
        let bare = |mut value: Value| {
            let mut inverted = false;
            while let Some(&(Binary::Eq, inner, Value::ZERO)) = self.comparisons.get(&value) {
                (value, inverted) = (inner, !inverted);
            }
            (value, inverted)
        };
        let ((a, a_inverted), (b, b_inverted)) = (bare(value), bare(known));
        let alike =
            a == b || self.comparisons.get(&a).is_some_and(|same| self.comparisons.get(&b) == Some(same));
        let constant = self.region.values.as_small(value).map(|number| number != 0);
        constant.or(alike.then_some(holds ^ a_inverted ^ b_inverted))
    }

    /// Continues from both arms of a branch. Returns the merge of `extra`, which `resume` may use.
    fn join(
        &mut self,
        condition: Value,
        mut paths: [Path; 2],
        extra: Option<[Value; 2]>,
        resume: impl FnOnce(Value) -> Resume,
    ) -> Value {
        let extra = extra.unwrap_or([Value::ZERO; 2]);
        if let Some(dead) = paths.iter().position(|path| path.is_dead) {
            let mut arms = [Block::new(), Block::new()];
            arms[dead] = std::mem::take(&mut paths[dead].block);
            self.emit(Kind::If(Box::new(If { condition, arms, merges: Vec::new(), is_shortcut: false })));
            let mut live = paths.into_iter().nth(1 - dead).unwrap_or_else(|| self.path.fork());
            live.block.splice(..0, self.path.block.drain(..));
            self.path = Path { depth_guards: [None; 2], ..live };
            return extra[1 - dead];
        }

        let [first, second] = [&paths[0].window, &paths[1].window];
        let sizes = first.with_riders([0, 1].map(|side| first.sizes()[side].min(second.sizes()[side])));
        let moving = [0, 1].map(|side| first.height(side) != second.height(side));
        let mut unchanged = true;
        for path in &mut paths {
            let length = path.block.len();
            self.along(path, |lifter| lifter.arrange(sizes, moving));
            let stores =
                path.block[length..].iter().any(|statement| matches!(statement.kind, Kind::Store(..)));
            unchanged &= !stores && Rc::ptr_eq(&path.checkpoint, &self.path.checkpoint);
        }

        let [first, second] = paths;
        let mut merges: Vec<Merge> = Vec::new();
        let mut merge = |from: [Value; 2]| match merges.iter().find(|merge| merge.from == from) {
            _ if from[0] == from[1] => from[0],
            Some(merge) => merge.result,
            None => {
                let result = self.region.values.fresh();
                merges.push(Merge { result, from });
                result
            }
        };
        let mut window = first.window;
        for (stack, other) in window.stacks.iter_mut().zip(&second.window.stacks) {
            stack.top.base = merge([stack.top.base, other.top.base]);
            stack.known = stack.known.min(other.known);
            for (slot, other) in stack.slots.iter_mut().zip(&other.slots) {
                let home = slot.home.filter(|_| slot.home == other.home);
                *slot = Slot { value: merge([slot.value, other.value]), home };
            }
        }
        window.selected = match [window.selected, second.window.selected] {
            [Value::ONE, Value::ZERO] if condition == self.path.window.selected => condition,
            from => merge(from),
        };
        let extra = merge(extra);
        self.path.window = window;
        let arms = [first.block, second.block];
        self.emit(Kind::If(Box::new(If { condition, arms, merges, is_shortcut: false })));
        if !unchanged {
            self.checkpoint(resume(extra));
        }
        extra
    }

    /// How many slots to carry round the loop at `open`, and which stacks change depth in it.
    fn loop_layout(&self, open: usize) -> ([usize; 2], [bool; 2]) {
        let Context { code, analysis, .. } = self.context;
        let (window, effects) = (&self.path.window, analysis.summary(open).effects);
        let moving = [0, 1].map(|side| !effects[side].is_balanced());
        if window.on_tape && moving != [false; 2] {
            // Any other slot would open a gap in the tape, which values would have to cross.
            let riders = Tape::riders_of_walk(code, analysis, open).unwrap_or_default();
            return (window.with_riders(riders), [true; 2]);
        }
        let sizes = [0, 1].map(|side| {
            let (effect, held) = (effects[side], window.sizes()[side]);
            let [must, may, leaves] =
                [effect.must_reach, effect.may_reach, effect.leaves].map(|count| count as usize);
            if moving[side] {
                return must.min(leaves).min(MOST_SLOTS);
            }
            let reachable = may.min(must.max(held + window.stacks[side].known)).min(MOST_SLOTS);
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
            for Carried { parameter, first, .. } in carried {
                self.emit(Kind::Let(parameter, Expr::Copy(first), Mode::Word));
            }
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
        let stores = contains(&round.block, &|kind| matches!(kind, Kind::Store(..)));
        for side in 0..2 {
            let stack = &mut self.path.window.stacks[side];
            stack.known = round.window.stacks[side].known;
            for (slot, old) in stack.slots.iter_mut().zip(&before.stacks[side].slots) {
                slot.home = old.home.filter(|_| slot.value == old.value && !stores && moving == [false; 2]);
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
