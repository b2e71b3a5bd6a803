//! The tops of both stacks as values, above what is in memory.

use super::excursion::Excursion;
use crate::languages::tru::ir::{Array, Cell, Displaced, Index, Reason, Resume, Snapshot, Value};
use crate::languages::tru::syntax::instruction::Side;

/// A value of a stack that is held in a local.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Slot {
    pub value: Value,
    /// A cell that holds this value already, so that putting it back there is free.
    pub home: Option<Cell>,
}

impl From<Value> for Slot {
    fn from(value: Value) -> Self {
        Self { value, home: None }
    }
}

#[derive(Clone)]
pub struct Stack {
    /// The cell of the highest value that is in memory.
    pub top: Index,
    /// The values above that one, from the bottom up.
    pub slots: Vec<Slot>,
    /// How many values, from the top, are known to exist. Any slots below those may have been
    /// loaded from the padding, and are only used once a guard has passed.
    pub present: usize,
    /// The highest cell of the stack's own array that may be a slot's home.
    pub extent: Index,
}

impl Stack {
    pub fn new(top: Index, present: usize) -> Self {
        Self { top, slots: Vec::new(), present, extent: top }
    }
}

/// Which arrays the stacks' values lie in.
#[derive(Clone)]
pub enum Layout {
    /// Each stack has its own array, and its own index.
    Apart,
    /// They lie end to end on the tape, with one index. Stack 1 grows towards lower cells.
    Tape,
    /// They lie end to end in one stack's array, which the other has borrowed cells of.
    Away(Box<Excursion>),
}

#[derive(Clone)]
pub struct Window {
    pub stacks: [Stack; 2],
    /// 0 or 1.
    pub selected: Value,
    pub layout: Layout,
    pub tape_length: Value,
}

impl Default for Window {
    fn default() -> Self {
        let stack = Stack::new(Value::ZERO.into(), 0);
        Self {
            stacks: [stack.clone(), stack],
            selected: Value::ZERO,
            layout: Layout::Apart,
            tape_length: Value::ZERO,
        }
    }
}

impl Window {
    pub fn is_on_tape(&self) -> bool {
        matches!(self.layout, Layout::Tape)
    }

    pub fn excursion(&self) -> Option<&Excursion> {
        match &self.layout {
            Layout::Away(excursion) => Some(excursion),
            _ => None,
        }
    }

    pub fn sizes(&self) -> [usize; 2] {
        [0, 1].map(|side| self.stacks[side].slots.len())
    }

    pub fn tops(&self) -> [Index; 2] {
        [0, 1].map(|side| self.stacks[side].top)
    }

    /// Forgets the homes that `is_lost` picks.
    pub fn forget_homes(&mut self, is_lost: impl Fn(Cell) -> bool) {
        let parked = match &mut self.layout {
            Layout::Away(excursion) => &mut excursion.parked.slots[..],
            _ => &mut [],
        };
        for slot in self.stacks.iter_mut().flat_map(|stack| &mut stack.slots).chain(parked) {
            slot.home.take_if(|home| is_lost(*home));
        }
    }

    /// The array that a stack's top is in, and the direction in which the stack grows there.
    fn placement(&self, side: Side) -> (Array, i32) {
        match &self.layout {
            Layout::Apart => (Array::stack(side), 1),
            Layout::Tape => (Array::Tape, if side == 0 { 1 } else { -1 }),
            Layout::Away(away) => (Array::stack(away.from), if side == away.from { 1 } else { -1 }),
        }
    }

    /// The cell that is `above` the highest one of a stack in memory.
    pub fn cell(&self, side: Side, above: i32) -> Cell {
        let (array, growth) = self.placement(side);
        Cell { array, index: self.stacks[side].top.plus(growth * above) }
    }

    /// Where a stack's top would be if it were all in memory.
    pub fn height(&self, side: Side) -> Index {
        self.cell(side, self.stacks[side].slots.len() as i32).index
    }

    /// How many slots could go to memory.
    pub fn room(&self) -> usize {
        match self.layout {
            Layout::Apart => usize::MAX,
            _ => self.stacks[0].top.offset.abs_diff(self.stacks[1].top.offset) as usize - 1,
        }
    }

    /// The fewest slots that there can be in all.
    pub fn riders(&self) -> usize {
        self.sizes().iter().sum::<usize>().saturating_sub(self.room())
    }

    /// How many of so many slots are known to exist.
    pub fn certain(&self, sizes: [usize; 2]) -> [usize; 2] {
        [0, 1].map(|side| sizes[side].min(self.stacks[side].present))
    }

    /// Raises `sizes` until the other slots fit in the gap. Only values that are known to exist count: if
    /// stack 0 is empty, a slot loaded from its padding must not stay off the tape, or a real value of
    /// stack 1 would be stored in that padding.
    pub fn with_riders(&self, mut sizes: [usize; 2]) -> [usize; 2] {
        let most = self.certain(self.sizes());
        for side in 0..2 {
            let missing = self.riders().saturating_sub(self.certain(sizes).iter().sum());
            sizes[side] += missing.min(most[side].saturating_sub(sizes[side]));
        }
        debug_assert!(self.certain(sizes).iter().sum::<usize>() >= self.riders());
        sizes
    }

    /// How many slots at the bottom of a stack could go to memory without a store.
    pub fn settled(&self, side: Side) -> usize {
        let slots = (1..).zip(&self.stacks[side].slots).take(self.room());
        slots.take_while(|(above, slot)| slot.home == Some(self.cell(side, *above))).count()
    }

    /// Leaves at most `sizes` slots, and returns the stores that this takes.
    pub fn shrink_to(&mut self, sizes: [usize; 2]) -> Vec<(Cell, Value)> {
        let mut stores = Vec::new();
        for (side, size) in sizes.into_iter().enumerate() {
            let count = self.sizes()[side].saturating_sub(size);
            let leaving = (1..).zip(&self.stacks[side].slots[..count]);
            let placed = leaving.map(|(above, slot)| (self.cell(side, above), *slot));
            let start = stores.len();
            stores.extend(
                placed.filter(|(cell, slot)| slot.home != Some(*cell)).map(|(cell, slot)| (cell, slot.value)),
            );
            let (bottom, top) = (self.cell(side, 1), self.cell(side, count as i32));
            let stack = &mut self.stacks[side];
            stack.top = top.index;
            stack.slots.drain(..count);
            if top.array == Array::stack(side) && top.index.base == stack.extent.base {
                stack.extent.offset = stack.extent.offset.max(top.index.offset);
            }
            if stores.len() > start {
                let [a, b] = [bottom.index.offset, top.index.offset];
                let written = &stores[start..];
                self.forget_homes(|home| {
                    let is_near = (a.min(b)..=a.max(b)).contains(&home.index.offset);
                    home.array == top.array
                        && (home.index.base != top.index.base
                            || is_near && written.iter().any(|(cell, _)| *cell == home))
                });
            }
        }
        stores
    }

    /// The state as the bytecode interpreter takes it. On the tape, up to `riders` slots stay off it.
    pub fn into_snapshot(mut self, resume: Resume, reason: Reason, riders: [usize; 2]) -> Snapshot {
        let mut displaced = None;
        let extents = [0, 1].map(|side| self.stacks[side].extent);
        if let Some(away) = self.take_excursion() {
            let above = std::mem::replace(&mut self.stacks[1 - away.from], away.parked);
            let values = above.slots.iter().map(|slot| slot.value).collect();
            displaced = Some(Displaced {
                from: away.from,
                cells: [away.home, above.top],
                above: values,
                at: away.at,
            });
        }
        let wanted = self.certain([0, 1].map(|side| riders[side].min(self.sizes()[side])));
        let kept = if self.is_on_tape() { self.with_riders(wanted) } else { [0; 2] };
        let mut stores = self.shrink_to(kept);
        let (mut depths, mut tape) = (self.tops(), None);
        if self.is_on_tape() {
            tape = Some([depths[0], depths[1].plus(-1)]);
            for (side, stack) in self.stacks.iter().enumerate() {
                let cell =
                    |depth| Cell { array: Array::stack(side), index: Index::from(Value::ZERO).plus(depth) };
                stores.extend((1..).zip(&stack.slots).map(|(depth, slot)| (cell(depth), slot.value)));
                depths[side] = cell(stack.slots.len() as i32).index;
            }
        }
        Snapshot { resume, reason, selected: self.selected, depths, tape, displaced, stores, extents }
    }

    /// Ends an excursion, if there is one, and leaves putting the stacks right to the caller.
    pub fn take_excursion(&mut self) -> Option<Box<Excursion>> {
        match std::mem::replace(&mut self.layout, Layout::Apart) {
            Layout::Away(excursion) => Some(excursion),
            layout => {
                self.layout = layout;
                None
            }
        }
    }
}
