//! Lifts the ways of moving many cells at once: a walk that counts, and a long run of moves.

use super::Lifter;
use super::attempt::{Attempt, Scope};
use super::excursion::{Distance, LONG_MOVE};
use super::loops::MOST_MOVING_SLOTS;
use super::window::{Layout, Slot, Stack, Window};
use crate::languages::tru::analysis::Walk;
use crate::languages::tru::closed_form::Solution;
use crate::languages::tru::ir::{Carried, Expr, Index, Loop, Resume, Value};
use crate::languages::tru::syntax::instruction::{Op, Side};

impl Lifter<'_> {
    /// Lifts the loop at `open` if it is a walk whose length has a closed form, and says whether it was.
    pub fn counted_walk(&mut self, open: usize, entry: Value) -> bool {
        let context = self.context;
        let is_wanted = context.closes_loops && !self.path.window.is_on_tape();
        let walk = is_wanted.then(|| Walk::at(context.code, context.analysis, open)).flatten();
        let Some(walk @ Walk { from, cells: stride, riders, reach }) = walk.filter(Walk::has_riders) else {
            return false;
        };
        let (before, after) = (self.before_loop(open, entry), Resume::At(self.targets(open)[1]));
        (0..2).for_each(|side| self.hold(side, riders[side], before));
        let Some(solution) = self.solve_riders(open, walk, entry) else { return false };

        self.counts.tally.walks += usize::from(self.scope.is_in_loop);
        let spare = reach[from] - stride;
        self.require_when(1 - from, reach[1 - from], entry);
        let length = solution.last_constant().and_then(|cells| usize::try_from(cells).ok());
        let short = length.filter(|&cells| cells < self.path.window.sizes()[from] + LONG_MOVE);
        match short {
            Some(cells) => {
                self.require_when(from, cells + spare, entry);
                self.require(from, cells + riders[from]);
                self.hold(from, cells + riders[from], before);
            }
            None => self.prepare_to_pass(from, riders, before),
        }
        let mut finals = self.write_closed_form(&solution).finals;
        let cells = finals.pop().unwrap_or(Value::ZERO);
        match short {
            Some(cells) => self.pass_slots(from, cells, riders),
            None => self.pass(from, Distance { cells, stride }, spare, entry),
        }
        let mut finals = finals.into_iter();
        for (stack, riders) in self.path.window.stacks.iter_mut().zip(riders) {
            let start = stack.slots.len() - riders;
            stack.slots[start..].iter_mut().zip(&mut finals).for_each(|(slot, value)| *slot = value.into());
        }
        self.arrive(after);
        if self.path.window.excursion().is_none() && self.path.checkpoint.window.excursion().is_some() {
            self.checkpoint(after);
        }
        true
    }

    /// Lifts a round on the riders alone, and solves for them and, last, for the cells passed.
    fn solve_riders(&mut self, open: usize, walk: Walk, entry: Value) -> Option<Solution> {
        let [head, after] = self.targets(open);

        let firsts = self.rider_values(walk.riders);
        let Attempt { path: round, result: (parameters, condition, nexts), .. } =
            self.attempt(Scope { is_pinned: true, ..self.scope }, |lifter| {
                let stack = |side: Side| Stack::new(Value::ZERO.into(), walk.reach[side]);
                lifter.path.window =
                    Window { stacks: [0, 1].map(stack), layout: Layout::Apart, ..lifter.path.window };
                for side in 0..2 {
                    lifter.load(side, walk.reach[side]);
                    for slot in lifter.path.window.stacks[side].slots.iter_mut().rev().take(walk.riders[side])
                    {
                        *slot = lifter.region.values.fresh().into();
                    }
                }
                let mut parameters = lifter.rider_values(walk.riders);
                lifter.checkpoint(Resume::At(head));
                lifter.sequence(head..after - 1);
                let condition = if lifter.path.is_dead { Value::ZERO } else { lifter.test(after - 1) };
                let mut nexts = lifter.rider_values(walk.riders);
                let passed = lifter.region.values.fresh();
                parameters.push(passed);
                nexts.push(lifter.define(Expr::Index(Index::from(passed).plus(walk.cells as i32))));
                (parameters, condition, nexts)
            });

        let carry = |((parameter, first), next)| Carried { parameter, first, next };
        let carried = parameters
            .into_iter()
            .zip(firsts.into_iter().chain([Value::ZERO]))
            .zip(nexts)
            .map(carry)
            .collect();
        let repeat = Loop::new(carried, round.block, condition);
        self.solve_walk(&repeat, entry).filter(|_| !round.is_dead)
    }

    /// The slots that a loop should carry along the tape. Any past its riders open a gap, which cells must
    /// cross. That pays where something rides anyway, or the riders themselves would go through memory.
    pub fn slots_on_tape(&self, open: usize) -> [usize; 2] {
        let summary = self.context.analysis.summary(open);
        let is_steady = !summary.has_loop && summary.effects[0].change().is_some_and(|cells| cells != 0);
        match Walk::at(self.context.code, self.context.analysis, open) {
            Some(walk) => walk.riders,
            None if is_steady && self.path.window.riders() > 0 => [0, 1].map(|side| {
                let effect = summary.effects[side];
                (effect.must_reach.min(effect.leaves) as usize).min(MOST_MOVING_SLOTS)
            }),
            None => [0; 2],
        }
    }

    fn rider_values(&self, riders: [usize; 2]) -> Vec<Value> {
        let stacks = self.path.window.stacks.iter().zip(riders);
        let slots =
            stacks.flat_map(|(stack, riders)| &stack.slots[stack.slots.len().saturating_sub(riders)..]);
        slots.map(|slot| slot.value).collect()
    }

    /// Passes values that are in slots beneath the riders.
    fn pass_slots(&mut self, from: Side, count: usize, riders: [usize; 2]) {
        let source = &mut self.path.window.stacks[from];
        let end = source.slots.len() - riders[from];
        let passed: Vec<Slot> = source.slots.drain(end - count..end).rev().collect();
        source.present -= count;
        let target = &mut self.path.window.stacks[1 - from];
        let start = target.slots.len() - riders[1 - from];
        target.slots.splice(start..start, passed);
        target.present += count;
        self.note_headroom(1 - from);
    }

    /// Lifts the moves from `side` that start at `start`, and returns the next index.
    pub fn moves(&mut self, start: usize, limit: usize, side: Side) -> usize {
        let code = self.context.code;
        let continues = |index| code.op(index) == Op::Move || code.op(index) == Op::Choose(side == 1);
        let limit = limit.min(start + usize::from(u16::MAX));
        let end = (start + 1..limit).find(|&index| !continues(index) || self.callee(index, limit).is_some());
        let end = end.unwrap_or(limit);
        let count = (start..end).filter(|&index| code.op(index) == Op::Move).count();
        let window = &self.path.window;
        let has_no_gap = !window.is_on_tape() || window.sizes().iter().sum::<usize>() == window.room();
        if self.scope.is_pinned || !has_no_gap || count < window.sizes()[side] + LONG_MOVE {
            (start..end).for_each(|index| self.step(index, side));
            return end;
        }
        self.at = code.instructions[start].at;
        self.prepare_to_pass(side, [0; 2], Resume::At(start));
        let cells = self.number(count as i64);
        self.pass(side, Distance { cells, stride: 1 }, 0, Value::ONE);
        self.arrive(Resume::At(end));
        end
    }
}
