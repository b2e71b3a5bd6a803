//! Moves values between the window and memory, with the guards on depth that this needs.

use super::Lifter;
use super::attempt::Access;
use super::window::{Layout, Slot};
use crate::languages::tru::analysis::size::MOST_SLOTS;
use crate::languages::tru::ir::{Binary, Check, Expr, Guard, Index, Kind, Origin, Resume, Value};
use crate::languages::tru::syntax::instruction::Side;

/// Past this many slots on a stack, those at the bottom go to memory if that costs nothing extra.
const TIDY_SLOTS: usize = 32;
/// Each side exit stores the whole window. Once a region's have this many stores, it stays tidy at any cost.
const MOST_EXIT_STORES: usize = 8000;

/// A guard on a stack's depth, which a deeper reach can be folded into.
#[derive(Clone, Copy)]
pub struct DepthGuard {
    statement: usize,
    /// The count of detours when it was placed.
    detours: usize,
}

impl Lifter<'_> {
    pub fn push(&mut self, side: Side, slot: Slot) {
        let stack = &mut self.path.window.stacks[side];
        stack.slots.push(slot);
        stack.present += 1;
        self.note_headroom(side);
    }

    pub fn note_headroom(&mut self, side: Side) {
        let window = &self.path.window;
        let slots = window.sizes()[side] as i32;
        let reach = match &window.layout {
            Layout::Apart => window.height(side).offset,
            Layout::Tape => slots,
            Layout::Away(away) => slots + away.home.offset.max(0),
        };
        self.region.margins.headroom = self.region.margins.headroom.max(reach.max(0) as usize);
    }

    pub fn pop(&mut self, side: Side) -> Slot {
        self.require(side, 1);
        self.load(side, 1);
        let stack = &mut self.path.window.stacks[side];
        stack.present -= 1;
        stack.slots.pop().unwrap_or(Value::ZERO.into())
    }

    /// Loads values until a stack has `size` slots. They need not exist.
    pub fn load(&mut self, side: Side, size: usize) {
        let window = &self.path.window;
        let missing = size.saturating_sub(window.sizes()[side]) as i32;
        if missing == 0 {
            return;
        }
        let unproved = size.saturating_sub(window.stacks[side].present);
        self.region.margins.padding = self.region.margins.padding.max(unproved);
        let cells = Vec::from_iter((1 - missing..=0).map(|above| window.cell(side, above)));
        let top = window.cell(side, -missing).index;
        self.accesses.push(Access::Loaded(cells[0]));
        let slots = Vec::from_iter(
            cells.into_iter().map(|cell| Slot { value: self.define(Expr::Load(cell)), home: Some(cell) }),
        );
        let stack = &mut self.path.window.stacks[side];
        stack.slots.splice(..0, slots);
        stack.top = top;
    }

    /// Makes sure that a stack has `count` values.
    pub fn require(&mut self, side: Side, count: usize) {
        self.require_when(side, count, Value::ONE);
    }

    /// Makes sure that there are values to ride on the tape, though the program may not need them.
    pub fn require_riders(&mut self, counts: [usize; 2]) {
        self.counts.tally.lacks_riders |= self.path.window.certain(counts) != counts;
        (0..2).for_each(|side| self.require(side, counts[side]));
    }

    /// As `require`, unless `when` is zero.
    pub fn require_when(&mut self, side: Side, count: usize, when: Value) {
        if self.path.window.stacks[side].present < count {
            self.guard_depth(side, Index::from(Value::ZERO).plus(count as i32), when);
            if when == Value::ONE {
                self.path.window.stacks[side].present = count;
            }
        }
    }

    pub fn guard_depth(&mut self, side: Side, count: Index, when: Value) {
        let check = if self.path.window.is_on_tape() && side == 1 {
            Check::ordered(
                self.path.window.height(1).plus(count.offset - 1),
                self.path.window.tape_length.into(),
            )
        } else {
            let depth = self.depth(side);
            match self.forms.definition(depth.base) {
                // Testing the index that the program gave lets this join the guard of its walk.
                Some(Expr::Position(Binary::Sub, base, cells)) if count.base == Value::ZERO => {
                    Check::ordered(Index { base: cells, ..count }, Index { base, ..depth })
                }
                _ => Check::ordered(count, depth),
            }
        };
        // If the earlier guard fails, the underflow is a few instructions away.
        let earlier = self.path.depth_guards[side]
            .filter(|earlier| self.context.merges_guards && earlier.detours == self.counts.detours);
        let earlier = earlier.and_then(|earlier| match &mut self.path.block[earlier.statement].kind {
            Kind::Guard(old) if (old.check.low, old.check.high) == (check.low, check.high) => Some(old),
            _ => None,
        });
        match earlier {
            Some(old)
                if when == Value::ONE && (old.when == Value::ONE || old.check.offset <= check.offset) =>
            {
                (old.check.offset, old.when) = (old.check.offset.max(check.offset), Value::ONE);
                return;
            }
            Some(_) if when != Value::ONE => {}
            _ => {
                self.path.depth_guards[side] =
                    Some(DepthGuard { statement: self.path.block.len(), detours: self.counts.detours })
            }
        }
        let exit = self.exit();
        self.emit(Kind::Guard(Guard { check, when, exit }));
    }

    /// Makes sure that a stack has room up to `top`.
    pub fn guard_capacity(&mut self, top: Index) {
        if !self.context.is_bounded && !self.path.window.is_on_tape() {
            let (capacity, exit) = (self.region.values.constant(Origin::Capacity), self.exit());
            self.emit(Kind::Guard(Guard::always(Check::ordered(top, capacity.into()), exit)));
        }
    }

    /// Leaves just `sizes` slots. Each stack that is `moving` gets an index that points at its top,
    /// as it must where paths with different depths meet. Returns whether it stored anything, in
    /// which case a new checkpoint has to follow.
    #[must_use]
    pub fn arrange(&mut self, sizes: [usize; 2], moving: [bool; 2]) -> bool {
        (0..2).for_each(|side| self.load(side, sizes[side]));
        let stores = self.path.window.shrink_to(sizes);
        let has_stored = !stores.is_empty();
        let moving = Vec::from_iter((0..self.indices()).filter(|&side| moving[side]));
        for &side in &moving {
            let top = self.path.window.stacks[side].top;
            if top.offset > 0 {
                self.guard_capacity(top);
            }
        }
        stores.into_iter().for_each(|(cell, value)| self.emit(Kind::Store(cell, value)));
        for side in moving {
            let top = self.path.window.stacks[side].top;
            let base = self.position(top);
            self.rebase(side, base, top.offset);
        }
        has_stored
    }

    /// An index as one value.
    pub fn position(&mut self, index: Index) -> Value {
        if index.offset == 0 { index.base } else { self.define(Expr::Index(index)) }
    }

    /// How many indices the stacks have between them.
    pub fn indices(&self) -> usize {
        if self.path.window.is_on_tape() { 1 } else { 2 }
    }

    /// Makes `base`, which is `shift` more than it, a stack's index.
    pub fn rebase(&mut self, side: Side, base: Value, shift: i32) {
        let window = &mut self.path.window;
        let array = window.cell(side, 0).array;
        if window.is_on_tape() {
            window
                .stacks
                .iter_mut()
                .for_each(|stack| stack.top = Index { base, offset: stack.top.offset - shift });
        } else {
            let stack = &mut window.stacks[side];
            stack.top = Index { base, offset: stack.top.offset - shift };
            stack.extent = stack.top;
        }
        window.forget_homes(|home| home.array == array);
        self.note_headroom(side);
    }

    pub fn most_slots(&self) -> usize {
        if self.counts.exit_stores > MOST_EXIT_STORES || self.path.window.is_on_tape() {
            TIDY_SLOTS
        } else {
            MOST_SLOTS
        }
    }

    /// Keeps the window small.
    pub fn trim(&mut self, resume: Resume) {
        let largest = self.path.window.sizes().into_iter().max().unwrap_or_default();
        if self.path.is_dead || largest <= if self.scope.is_pinned { 2 * MOST_SLOTS } else { TIDY_SLOTS } {
            return;
        }
        if self.path.window.excursion().is_some() {
            if largest <= MOST_SLOTS {
                return;
            }
            self.settle(resume);
        }
        let window = &self.path.window;
        let sizes = [0, 1].map(|side| {
            let slots = &window.stacks[side].slots;
            let is_constant = |slot: &&Slot| self.region.values.origin(slot.value) != Origin::Computed;
            // Variables often start as constants, and belong in locals.
            let constants = slots.iter().take_while(is_constant).count();
            let cheap = window.settled(side).max(if constants > 4 * TIDY_SLOTS { constants } else { 0 });
            let surplus = slots.len().saturating_sub(TIDY_SLOTS / 2);
            slots.len() - if slots.len() > self.most_slots() { surplus } else { cheap.min(surplus) }
        });
        let sizes = window.with_riders(sizes);
        if sizes != window.sizes() && self.arrange(sizes, [false; 2]) {
            self.checkpoint(resume);
        }
    }
}
