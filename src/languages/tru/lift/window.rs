//! The tops of both stacks as values, above what is in memory.

use crate::languages::tru::instruction::Side;
use crate::languages::tru::ir::{Array, Cell, Exit, Index, Resume, Value};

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
    /// The highest cell that is in memory. On the tape, stack 1 grows towards lower cells.
    pub top: Index,
    /// How many cells in memory are known to exist.
    pub known: usize,
    /// The values above those, from the bottom up.
    pub slots: Vec<Slot>,
}

#[derive(Clone)]
pub struct Window {
    pub stacks: [Stack; 2],
    /// 0 or 1.
    pub selected: Value,
    /// Both stacks share the tape, and one index into it. Their cells never overlap.
    pub on_tape: bool,
}

impl Default for Window {
    fn default() -> Self {
        let stack = Stack { top: Index { base: Value::ZERO, offset: 0 }, known: 0, slots: Vec::new() };
        Self { stacks: [stack.clone(), stack], selected: Value::ZERO, on_tape: false }
    }
}

impl Window {
    pub fn sizes(&self) -> [usize; 2] {
        [0, 1].map(|side| self.stacks[side].slots.len())
    }

    pub fn slots_mut(&mut self) -> impl Iterator<Item = &mut Slot> {
        self.stacks.iter_mut().flat_map(|stack| &mut stack.slots)
    }

    /// The direction in which a stack grows.
    pub fn growth(&self, side: Side) -> i32 {
        if self.on_tape && side == 1 { -1 } else { 1 }
    }

    /// The cell that is `above` the highest one of a stack in memory.
    pub fn cell(&self, side: Side, above: usize) -> Cell {
        let Index { base, offset } = self.stacks[side].top;
        let array = if self.on_tape { Array::Tape } else { Array::stack(side) };
        Cell { array, index: Index { base, offset: offset + self.growth(side) * above as i32 } }
    }

    /// Where a stack's top would be if it were all in memory.
    pub fn height(&self, side: Side) -> Index {
        self.cell(side, self.stacks[side].slots.len()).index
    }

    /// How many slots could go to memory.
    fn room(&self) -> usize {
        let [left, right] = &self.stacks;
        if self.on_tape { (right.top.offset - left.top.offset - 1) as usize } else { usize::MAX }
    }

    /// The fewest slots that there can be in all.
    pub fn riders(&self) -> usize {
        self.sizes().iter().sum::<usize>().saturating_sub(self.room())
    }

    /// Raises `sizes` until the riders are among them.
    pub fn with_riders(&self, mut sizes: [usize; 2]) -> [usize; 2] {
        for side in 0..2 {
            let missing = self.riders().saturating_sub(sizes[0] + sizes[1]);
            sizes[side] += missing.min(self.sizes()[side].saturating_sub(sizes[side]));
        }
        sizes
    }

    /// How many slots at the bottom of a stack could go to memory without a store.
    pub fn settled(&self, side: Side) -> usize {
        let slots = self.stacks[side].slots.iter().take(self.room()).enumerate();
        slots.take_while(|(below, slot)| slot.home == Some(self.cell(side, below + 1))).count()
    }

    /// Leaves at most `sizes` slots, and returns the stores that this takes.
    pub fn shrink_to(&mut self, sizes: [usize; 2]) -> Vec<(Cell, Value)> {
        let mut stores = Vec::new();
        for (side, size) in sizes.into_iter().enumerate() {
            let count = self.sizes()[side].saturating_sub(size);
            let placed = |(below, slot): (usize, &Slot)| (self.cell(side, below + 1), *slot);
            let leaving = self.stacks[side].slots[..count].iter().enumerate().map(placed);
            stores.extend(
                leaving
                    .filter(|(cell, slot)| slot.home != Some(*cell))
                    .map(|(cell, slot)| (cell, slot.value)),
            );
            self.stacks[side].top = self.cell(side, count).index;
            self.stacks[side].known += count;
            self.stacks[side].slots.drain(..count);
        }
        for slot in self.slots_mut() {
            slot.home.take_if(|home| stores.iter().any(|(cell, _)| cell == home));
        }
        stores
    }

    pub fn into_exit(mut self, resume: Resume) -> Exit {
        let mut stores = self.shrink_to(self.with_riders([0; 2]));
        let [left, right] = [0, 1].map(|side| self.stacks[side].top);
        let (mut depths, mut tape) = ([left, right], None);
        if self.on_tape {
            tape = Some([left, Index { offset: right.offset - 1, ..right }]);
            for (side, stack) in self.stacks.iter().enumerate() {
                let index = |depth: usize| Index { base: Value::ZERO, offset: depth as i32 };
                let cell = |below: usize| Cell { array: Array::stack(side), index: index(below + 1) };
                stores.extend(stack.slots.iter().enumerate().map(|(below, slot)| (cell(below), slot.value)));
                depths[side] = index(stack.slots.len());
            }
        }
        Exit { resume, is_planned: false, stores, depths, tape, selected: self.selected }
    }
}
