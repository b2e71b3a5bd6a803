//! Lifts the edges of a region, where both stacks are in memory: its start, its end, and its calls.

use std::ops::Range;

use super::window::{Layout, Stack};
use super::{Context, Lifter};
use crate::languages::tru::ir::{
    Array, Call, Cell, Exit, ExitId, Expr, Index, Kind, Reason, Resume, TapeLayout, Value,
};

/// How much some code changes the depth of each stack, where that is always the same.
pub type Change = [Option<i32>; 2];

impl Lifter<'_> {
    pub fn layout(&self, index: usize) -> Option<TapeLayout> {
        self.context.tape.layout(self.context.analysis, self.region.span.start, index)
    }

    /// Takes the machine's state from memory, but for what the analysis or `heights` tell.
    pub fn enter(&mut self, index: usize, heights: [Option<Index>; 2]) {
        let depths = self.context.analysis.depths(index);
        self.path.window.selected = self.define(Expr::Selected);
        self.know_selection(index);
        let Some(TapeLayout { riders, gap }) = self.layout(index) else {
            for (side, height) in heights.into_iter().enumerate() {
                let exact = depths.exact(side).map(|depth| self.number(depth.into()).into());
                let top =
                    height.or(exact).unwrap_or_else(|| self.define(Expr::Top(Array::stack(side))).into());
                self.path.window.stacks[side] = Stack::new(top, depths.least(side) as usize);
            }
            return;
        };
        self.region.margins.headroom = self.region.margins.headroom.max(gap);
        self.path.window.layout = Layout::Tape;
        let left = heights[0].map(|height| height.plus(-(riders[0] as i32)));
        let left = left.unwrap_or_else(|| self.define(Expr::Top(Array::Tape)).into());
        for (side, top) in [left, left.plus(gap as i32 + 1)].into_iter().enumerate() {
            self.counts.tally.lacks_riders |=
                depths.is_reachable() && (depths.least(side) as usize) < riders[side];
            let present = (depths.least(side) as usize).saturating_sub(riders[side]);
            self.path.window.stacks[side] = Stack { top, ..Stack::new(Value::ZERO.into(), present) };
            for depth in 1..=riders[side] {
                let index = Index::from(Value::ZERO).plus(depth as i32);
                let rider = self.define(Expr::Load(Cell { array: Array::stack(side), index }));
                self.push(side, rider.into());
            }
        }
    }

    /// Ends the region, and returns how it has changed the depths since they were `start`.
    pub fn leave(&mut self, start: [Index; 2]) -> Change {
        let end = self.region.span.end;
        if !self.path.is_dead && end == self.context.code.len() {
            self.halt();
        }
        if self.path.is_dead {
            return [None; 2];
        }
        self.settle(Resume::At(end));
        let exit = self.hand_over(end);
        self.emit(Kind::Leave(exit));
        [0, 1].map(|side| {
            let height = self.path.window.height(side);
            (height.base == start[side].base).then_some(height.offset - start[side].offset)
        })
    }

    /// The end of the span that starts at `index`, if that is to be called.
    pub fn callee(&self, index: usize, limit: usize) -> Option<usize> {
        self.context.outline.callee(index, limit, &self.region.span)
    }

    pub fn call(&mut self, span: Range<usize>, change: Change) {
        let Context { code, .. } = self.context;
        self.at = code.instructions[span.start].at;
        self.settle(Resume::At(span.start));
        let before = self.path.window.clone();
        for height in [0, 1].map(|side| before.height(side)).into_iter().filter(|height| height.offset > 0) {
            self.guard_capacity(height);
        }
        let (state, layout) = (self.hand_over(span.start), self.layout(span.end));
        self.emit(Kind::Call(Box::new(Call { span: span.clone(), state, layout })));
        self.counts.detours += 1;
        if self.region.tape_grows {
            self.path.window.tape_length = self.define(Expr::TapeLength);
        }
        self.enter(span.end, [0, 1].map(|side| Some(before.height(side).plus(change[side]?))));
        self.checkpoint(Resume::At(span.end));
        for side in (0..2).filter(|_| !before.is_on_tape()) {
            let Some(change) = change[side] else {
                self.guard_capacity(self.path.window.height(side));
                continue;
            };
            let present = &mut self.path.window.stacks[side].present;
            *present = (*present).max(before.stacks[side].present.saturating_add_signed(change as isize));
            // With its slots back, a path that made this call joins one that did not at no cost to that.
            self.load(side, before.sizes()[side].saturating_add_signed(change.min(0) as isize));
        }
    }

    /// Resizes a tape that grows, if an instruction is to have other riders than there are.
    pub fn fit_tape(&mut self, index: usize) {
        let is_wanted = self.region.tape_grows && !self.path.is_dead;
        let Some(TapeLayout { riders, gap }) = is_wanted.then(|| self.layout(index)).flatten() else {
            return;
        };
        let [left, right] = self.path.window.sizes();
        if left + right + gap != riders[0] + riders[1] + self.path.window.room() {
            self.call(index..index, [Some(0); 2]);
        }
    }

    fn hand_over(&mut self, index: usize) -> ExitId {
        let riders = self.layout(index).unwrap_or_default().riders;
        let snapshot = self.path.window.clone().into_snapshot(Resume::At(index), Reason::Planned, riders);
        self.region.add_exit(Exit::Bytecode(Box::new(snapshot)))
    }
}
