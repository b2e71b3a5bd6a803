//! Lifts brackets into branches, and brings the paths through them together again.

use std::ops::Range;
use std::rc::Rc;

use super::window::{Layout, Slot};
use super::{Lifter, Path};
use crate::languages::tru::ir::{Binary, Block, Expr, If, Index, Kind, Merge, Resume, Role, Value};
use crate::languages::tru::syntax::instruction::{Op, Side};

/// Bounds the search for an `else`. One further than this from its `if` is a branch of its own.
const MOST_BEFORE_ELSE: usize = 200;

impl Lifter<'_> {
    pub fn sequence(&mut self, span: Range<usize>) {
        let code = self.context.code;
        let mut index = span.start;
        while index < span.end && !self.path.is_dead {
            index = match self.callee(index, span.end) {
                Some(end) => {
                    self.call(
                        index..end,
                        self.context.changes.get(&(index..end)).copied().unwrap_or_default(),
                    );
                    end
                }
                None if code.op(index).is_bracket() => self.brackets(index, span.end),
                None => self.straight_line(index, span.end),
            };
        }
        self.fit_tape(span.end);
    }

    /// Lifts instructions from `start` that all work on one stack, and returns the next index.
    fn straight_line(&mut self, start: usize, limit: usize) -> usize {
        let code = self.context.code;
        if let Some(side) = self.known_side().or(matches!(code.op(start), Op::Choose(_)).then_some(0)) {
            if code.op(start) == Op::Move {
                return self.moves(start, limit, side);
            }
            self.step(start, side);
            return start + 1;
        }
        let stops = |index: usize| {
            code.op(index).is_bracket()
                || matches!(code.op(index), Op::Choose(_))
                || matches!(code.op(index - 1), Op::Select | Op::Breakpoint)
                || self.callee(index, limit).is_some()
        };
        let end = (start + 1..limit).find(|&index| stops(index)).unwrap_or(limit);
        self.settle(Resume::At(start));
        let paths = self.on_each_stack(|lifter, _| lifter.sequence(start..end));
        self.join(self.path.window.selected, paths, None, |_| Resume::At(end));
        end
    }

    pub fn known_side(&self) -> Option<Side> {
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

    pub fn along<T>(&mut self, path: &mut Path, work: impl FnOnce(&mut Self) -> T) -> T {
        std::mem::swap(&mut self.path, path);
        let result = work(self);
        std::mem::swap(&mut self.path, path);
        result
    }

    /// Where the bracket at `index` goes on a condition that is not zero, and on zero.
    pub fn targets(&self, index: usize) -> [usize; 2] {
        let op = self.context.code.op(index);
        [op.closes().unwrap_or(index) + 1, op.opens().unwrap_or(index) + 1]
    }

    /// The condition of the bracket at `index`.
    pub fn test(&mut self, index: usize) -> Value {
        self.at = self.context.code.instructions[index].at;
        match (self.context.code.op(index), self.known_side()) {
            (Op::EndIf(_), _) => Value::ZERO,
            (Op::Enter(_) | Op::Forever(_), _) => Value::ONE,
            (_, Some(side)) => {
                self.expose(index, side);
                self.pop(side).value
            }
            (_, None) => {
                self.settle(Resume::At(index));
                let mut popped = [Value::ZERO; 2];
                let paths = self.on_each_stack(|lifter, side| popped[1 - side] = lifter.pop(side).value);
                let targets = self.targets(index);
                let resume = |condition| Resume::Branch(condition, targets);
                self.join(self.path.window.selected, paths, Some(popped), resume)
            }
        }
    }

    /// Lifts the brackets that open at `open`, with any `else`, and returns the next index.
    fn brackets(&mut self, open: usize, limit: usize) -> usize {
        self.fit_tape(open);
        let condition = self.test(open);
        let at = self.at;
        let [_, mut next] = self.targets(open);
        match self.region.values.as_small(condition) {
            Some(0) => {}
            Some(_) => self.body(open),
            None if self.context.code.repeats(open) => self.repeat(open, condition),
            None => {
                let mut paths = [self.path.fork(), self.path.fork()];
                (0..2)
                    .for_each(|arm| self.along(&mut paths[arm], |lifter| lifter.assume(condition, arm == 0)));
                self.along(&mut paths[0], |lifter| lifter.body(open));
                while let Some(after) = self.absorb_else(condition, &mut paths, next..limit) {
                    next = after;
                }
                self.at = at;
                self.join(condition, paths, None, |_| Resume::At(next));
            }
        }
        next
    }

    fn body(&mut self, open: usize) {
        let [first, after] = self.targets(open);
        if self.context.code.repeats(open) {
            self.repeat(open, Value::ONE)
        } else {
            self.sequence(first..after - 1)
        }
    }

    /// If `span` starts with brackets that just one of the paths enters, adds them to that path.
    fn absorb_else(&mut self, condition: Value, paths: &mut [Path; 2], span: Range<usize>) -> Option<usize> {
        let code = self.context.code;
        let shuffles = |op| {
            matches!(
                op,
                Op::Push(_)
                    | Op::Dup
                    | Op::Swap
                    | Op::Drop
                    | Op::Move
                    | Op::Choose(_)
                    | Op::Flip
                    | Op::PickAt(_)
            )
        };
        let is_pure = |op| shuffles(op) || matches!(op, Op::Not | Op::Eq | Op::Gt);
        let open = span.clone().take(MOST_BEFORE_ELSE).find(|&index| !is_pure(code.op(index)))?;
        let after = code.op(open).opens().filter(|&close| close < span.end)? + 1;
        let is_called = (span.start..=open).any(|index| self.callee(index, span.end).is_some());
        if is_called || paths.iter().any(|path| path.is_dead) {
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
            while let Some(Expr::Binary(Binary::Eq, inner, Value::ZERO)) = self.forms.definition(value) {
                (value, inverted) = (inner, !inverted);
            }
            (value, inverted)
        };
        let ((a, a_inverted), (b, b_inverted)) = (bare(value), bare(known));
        let comparison = |value| self.forms.definition(value).filter(|expr| matches!(expr, Expr::Binary(..)));
        let alike = a == b || comparison(a).is_some_and(|same| comparison(b) == Some(same));
        let constant = self.region.values.as_small(value).map(|number| number != 0);
        constant.or(alike.then_some(holds ^ a_inverted ^ b_inverted))
    }

    /// Gives both paths windows of one shape. Returns whether the checkpoint before them still holds.
    fn align(&mut self, condition: Value, paths: &mut [Path; 2], resume: [Resume; 2]) -> bool {
        if !self.share_excursion(condition, paths, resume) {
            for (path, resume) in paths.iter_mut().zip(resume) {
                self.along(path, |lifter| lifter.settle(resume));
            }
        }
        let [first, second] = [&paths[0].window, &paths[1].window];
        let mut sizes = [0, 1].map(|side| first.sizes()[side].min(second.sizes()[side]));
        let mut moving = [0, 1].map(|side| first.height(side) != second.height(side));
        let mut required = [0; 2];
        if first.excursion().is_some() {
            moving = [false; 2];
        }
        if first.is_on_tape() {
            moving = [moving != [false; 2]; 2];
            sizes = first.with_riders(if moving[0] { second.certain(first.certain(sizes)) } else { sizes });
            if second.certain(first.certain(sizes)).iter().sum::<usize>() < first.riders() {
                required = first.certain(sizes);
            }
        }
        let mut unchanged = true;
        for path in paths {
            let has_stored = self.along(path, |lifter| {
                lifter.require_riders(required);
                lifter.arrange(sizes, moving)
            });
            unchanged &= !has_stored && Rc::ptr_eq(&path.checkpoint, &self.path.checkpoint);
        }
        unchanged
    }

    /// Continues from both arms of a branch. Returns the merge of `extra`, which `resume` may use.
    fn join(
        &mut self,
        condition: Value,
        mut paths: [Path; 2],
        extra: Option<[Value; 2]>,
        resume: impl Fn(Value) -> Resume,
    ) -> Value {
        let extra = extra.unwrap_or([Value::ZERO; 2]);
        if let Some(dead) = paths.iter().position(|path| path.is_dead) {
            let mut arms = [Block::new(), Block::new()];
            arms[dead] = std::mem::take(&mut paths[dead].block);
            self.emit(Kind::If(Box::new(If { condition, arms, merges: Vec::new(), role: Role::Plain })));
            let mut live = paths.into_iter().nth(1 - dead).unwrap_or_else(|| self.path.fork());
            live.block.splice(..0, self.path.block.drain(..));
            self.path = Path { depth_guards: [None; 2], ..live };
            return extra[1 - dead];
        }

        let unchanged = self.align(condition, &mut paths, extra.map(&resume));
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
        if let (Layout::Away(away), Some(other)) = (&mut window.layout, second.window.excursion()) {
            away.weaken_to(other);
        }
        for (stack, other) in window.stacks.iter_mut().zip(&second.window.stacks) {
            stack.top.base = merge([stack.top.base, other.top.base]);
            stack.present = stack.present.min(other.present);
            stack.extent = match stack.extent.base == other.extent.base {
                true => Index { offset: stack.extent.offset.min(other.extent.offset), ..stack.extent },
                false => stack.top,
            };
            for (slot, other) in stack.slots.iter_mut().zip(&other.slots) {
                let home = slot.home.filter(|_| slot.home == other.home);
                *slot = Slot { value: merge([slot.value, other.value]), home };
            }
        }
        window.selected = match [window.selected, second.window.selected] {
            [Value::ONE, Value::ZERO] if condition == self.path.window.selected => condition,
            from => merge(from),
        };
        window.tape_length = merge([window.tape_length, second.window.tape_length]);
        let extra = merge(extra);
        self.path.window = window;
        let arms = [first.block, second.block];
        self.emit(Kind::If(Box::new(If { condition, arms, merges, role: Role::Plain })));
        if !unchanged {
            self.checkpoint(resume(extra));
        }
        extra
    }
}
