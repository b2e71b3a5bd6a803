//! Moves values between the window and memory, with the checks on depth that this needs.

use super::Lifter;
use super::window::Slot;
use crate::languages::tru::instruction::Side;
use crate::languages::tru::ir::{Array, Cell, Check, Expr, Index, Kind, Origin, Resume, Spool, Value};

/// Past this many slots on a stack, those at the bottom go to memory if that costs nothing extra.
const TIDY_SLOTS: usize = 32;
/// Past this many, they go whatever it costs, which bounds the work for each instruction.
const MOST_SLOTS: usize = 256;
/// Each exit stores the whole window. Once a region's exits have this many stores, it stays tidy.
const MOST_EXIT_STORES: usize = 2000;

impl Lifter<'_> {
    pub fn enter_tape(&mut self, spool: Spool, least_depths: [usize; 2]) {
        self.region.spool = Some(spool);
        self.region.slack = spool.gap.max(spool.riders[0]).max(spool.riders[1]);
        self.tape_length = self.define(Expr::TapeLength);
        let base = self.define(Expr::Top(Array::Tape));
        self.path.window.on_tape = true;
        for (side, offset) in [(0, 0), (1, spool.gap as i32 + 1)] {
            for depth in 1..=spool.riders[side] {
                let index = Index { base: Value::ZERO, offset: depth as i32 };
                let rider = self.define(Expr::Load(Cell { array: Array::stack(side), index }));
                self.push(side, rider.into());
            }
            let stack = &mut self.path.window.stacks[side];
            stack.top = Index { base, offset };
            stack.known = least_depths[side].saturating_sub(spool.riders[side]);
        }
    }

    pub fn push(&mut self, side: Side, slot: Slot) {
        let window = &mut self.path.window;
        window.stacks[side].slots.push(slot);
        let reach = if window.on_tape { window.riders() as i32 } else { window.height(side).offset };
        self.region.slack = self.region.slack.max(reach.max(0) as usize);
    }

    pub fn pop(&mut self, side: Side) -> Slot {
        self.path.window.stacks[side].slots.pop().unwrap_or_else(|| self.load_top(side))
    }

    /// Takes the highest value of a stack out of memory.
    fn load_top(&mut self, side: Side) -> Slot {
        let cell = self.path.window.cell(side, 0);
        let growth = self.path.window.growth(side);
        if self.path.window.stacks[side].known == 0 {
            let check = match growth {
                1 => Check::Reaches(Index { offset: cell.index.offset - 1, ..cell.index }),
                _ => Check::Within(cell.index, self.tape_length),
            };
            self.guard_depth(side, check);
        }
        let stack = &mut self.path.window.stacks[side];
        stack.known = stack.known.saturating_sub(1);
        stack.top.offset -= growth;
        Slot { value: self.define(Expr::Load(cell)), home: Some(cell) }
    }

    /// An earlier guard of this block checks for both: if it fails, an underflow is on its way.
    fn guard_depth(&mut self, side: Side, check: Check) {
        let base = self.path.window.stacks[side].top.base;
        let earlier = self.path.depth_guards[side].map(|index| &mut self.path.block[index].kind);
        if let Some(Kind::Guard(old, _)) = earlier
            && matches!(old, Check::Reaches(index) | Check::Within(index, _) if index.base == base)
            && self.region.values.as_small(base).is_none()
        {
            if !old.implies(check) {
                *old = check;
            }
            return;
        }
        let exit = self.exit();
        self.path.depth_guards[side] = Some(self.path.block.len());
        self.emit(Kind::Guard(check, exit));
    }

    /// Leaves just `sizes` slots. Each stack that is `moving` gets an index that points at its top,
    /// as it must where paths with different depths meet. A new checkpoint has to follow.
    pub fn arrange(&mut self, sizes: [usize; 2], moving: [bool; 2]) {
        for (side, size) in sizes.into_iter().enumerate() {
            while self.path.window.sizes()[side] < size {
                let slot = self.load_top(side);
                self.path.window.stacks[side].slots.insert(0, slot);
            }
        }
        self.region.slack = self.region.slack.max(sizes[0]).max(sizes[1]);
        let stores = self.path.window.shrink_to(sizes);
        let on_tape = self.path.window.on_tape;
        for side in (0..2).filter(|&side| moving[side]) {
            let top = self.path.window.stacks[side].top;
            if top.offset > 0 && !on_tape && !self.context.bounded {
                let (capacity, exit) = (self.region.values.constant(Origin::Capacity), self.exit());
                self.emit(Kind::Guard(Check::Within(top, capacity), exit));
            }
        }
        for (cell, value) in stores {
            self.emit(Kind::Store(cell, value));
        }
        for side in (0..self.indices()).filter(|&side| moving[side]) {
            let top = self.path.window.stacks[side].top;
            let base = if top.offset == 0 { top.base } else { self.define(Expr::Index(top)) };
            self.rebase(side, base, top.offset);
        }
    }

    /// How many indices the stacks have between them.
    pub fn indices(&self) -> usize {
        if self.path.window.on_tape { 1 } else { 2 }
    }

    /// Makes `base`, which is `shift` more than it, a stack's index.
    pub fn rebase(&mut self, side: Side, base: Value, shift: i32) {
        let window = &mut self.path.window;
        let array = window.cell(side, 0).array;
        let sharers = if window.on_tape { 0..2 } else { side..side + 1 };
        for stack in &mut window.stacks[sharers] {
            stack.top = Index { base, offset: stack.top.offset - shift };
        }
        for slot in window.slots_mut() {
            slot.home.take_if(|home| home.array == array);
        }
    }

    pub fn most_slots(&self) -> usize {
        if self.exit_stores > MOST_EXIT_STORES { TIDY_SLOTS } else { MOST_SLOTS }
    }

    /// Keeps the window small.
    pub fn trim(&mut self, resume: Resume) {
        let window = &self.path.window;
        if self.path.is_dead || window.sizes().iter().all(|&size| size <= TIDY_SLOTS) {
            return;
        }
        let sizes = [0, 1].map(|side| {
            let slots = &window.stacks[side].slots;
            let is_constant = |slot: &&Slot| self.region.values.origin(slot.value) != Origin::Computed;
            let surplus = slots.len().saturating_sub(TIDY_SLOTS / 2);
            let cheap = window.settled(side).max(slots.iter().take(surplus).take_while(is_constant).count());
            slots.len() - if slots.len() > self.most_slots() { surplus } else { cheap.min(surplus) }
        });
        let sizes = window.with_riders(sizes);
        if sizes != window.sizes() {
            self.arrange(sizes, [false; 2]);
            self.checkpoint(resume);
        }
    }
}
