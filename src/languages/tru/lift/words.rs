//! Lifts the standard words that are more than shuffles.
//!
//! `pick` and `poke` are one load or store. An index such as `i + 2` is taken to skip two values on
//! top, which therefore stay in locals. A rare arm serves the case that it names one of them after all.

use super::Lifter;
use super::attempt::Access;
use super::window::Slot;
use crate::languages::tru::ir::{Binary, Block, Cell, Check, Expr, Guard, Index, Kind, Resume, Role, Value};
use crate::languages::tru::syntax::instruction::{Need, Op, Operation, Side};

/// Bounds the rare arm. Any more values above an array are stored before it is indexed.
const MOST_SKIPPED: usize = 16;
/// A constant index below this is part of an offset.
const MOST_OFFSET: i64 = 1 << 20;

impl Lifter<'_> {
    /// The operands of the instruction at `index` are in slots.
    pub fn standard_word(&mut self, index: usize, side: Side) {
        match self.context.code.op(index) {
            Op::Flip => self.path.window.selected = self.number(1 - side as i64),
            Op::Require(need, _) => self.meet(need, self.below_top(side, 0).value),
            Op::Calculate(operation) => {
                let (b, a) = (self.pop(side), self.pop(side));
                let result = self.calculate(operation, a.value, b.value);
                self.push(side, result.into());
            }
            Op::PickAt(depth) => self.pick_slot(side, depth.into()),
            Op::PokeAt(depth) => self.poke_slot(side, depth.into()),
            op => self.indexed(index, side, op == Op::Poke),
        }
    }

    fn meet(&mut self, need: Need, value: Value) {
        if self.region.values.as_small(value).is_none_or(|number| !need.is_met_by(number)) {
            let check = match need {
                Need::Divisor => Check::at_least(self.binary(Binary::Ne, value, Value::ZERO), 1),
                _ => Check::at_least(value, 0),
            };
            let exit = self.exit();
            self.emit(Kind::Guard(Guard::always(check, exit)));
        }
    }

    /// A constant shift or mask is spelt as arithmetic, which closed forms know.
    fn calculate(&mut self, operation: Operation, a: Value, b: Value) -> Value {
        let values = &mut self.region.values;
        let number = values.as_small(b);
        let scale = number.filter(|bits| (0..64).contains(bits)).and_then(|bits| values.small(1 << bits));
        let size = number
            .filter(|&mask| mask >= 0 && mask & (mask + 1) == 0)
            .and_then(|mask| values.small(i128::from(mask) + 1));
        let (op, b) = match (operation, scale, size) {
            (Operation::Shl, Some(scale), _) => (Binary::Mul, scale),
            (Operation::Shr, Some(scale), _) => (Binary::Floor, scale),
            (Operation::And, _, Some(size)) => (Binary::Modulo, size),
            (Operation::Mod, ..) if number > Some(0) => (Binary::Modulo, b),
            (Operation::Pow, ..) if number == Some(2) => (Binary::Mul, a),
            (Operation::Mul, ..) => (Binary::Mul, b),
            (Operation::Div, ..) => (Binary::Floor, b),
            (Operation::Mod, ..) => (Binary::FloorRemainder, b),
            (Operation::Pow, ..) => (Binary::Power, b),
            (Operation::And, ..) => (Binary::BitAnd, b),
            (Operation::Or, ..) => (Binary::BitOr, b),
            (Operation::Xor, ..) => (Binary::BitXor, b),
            (Operation::Shl, ..) => (Binary::ShiftLeft, b),
            (Operation::Shr, ..) => (Binary::ShiftRight, b),
        };
        self.binary(op, a, b)
    }

    fn below_top(&self, side: Side, depth: usize) -> Slot {
        let slots = &self.path.window.stacks[side].slots;
        slots[slots.len() - 1 - depth]
    }

    fn replace_below_top(&mut self, side: Side, depth: usize, slot: Slot) {
        let slots = &mut self.path.window.stacks[side].slots;
        let place = slots.len() - 1 - depth;
        slots[place] = slot;
    }

    fn pick_slot(&mut self, side: Side, depth: usize) {
        self.push(side, self.below_top(side, depth));
    }

    fn poke_slot(&mut self, side: Side, depth: usize) {
        let slot = self.pop(side);
        self.replace_below_top(side, depth, slot);
    }

    /// How many values on top of the stack an index is likely to skip: its constant term, unless it
    /// counts down from that.
    fn skipped_by(&mut self, position: Value) -> usize {
        let form = self.forms.of(position, &self.region.values);
        let (constants, others): (Vec<_>, Vec<_>) = form.terms().partition(|(atoms, _)| atoms.is_empty());
        let counts_up = others.iter().any(|(_, size)| size.numerator() > &0.into());
        let constant =
            constants.first().filter(|_| counts_up).and_then(|(_, size)| size.floor().try_into().ok());
        constant.unwrap_or(0_usize).min(MOST_SKIPPED)
    }

    fn indexed(&mut self, index: usize, side: Side, is_poke: bool) {
        let (operands, position) = (1 + usize::from(is_poke), self.below_top(side, 0).value);
        self.settle(Resume::At(index));
        let mut sizes = self.path.window.sizes();
        let beneath = sizes[side] - operands;
        let constant = self.region.values.as_small(position).filter(|depth| (0..MOST_OFFSET).contains(depth));
        let skipped = match constant.map(|depth| depth as usize) {
            Some(depth) => {
                self.require(side, depth + 1 + operands);
                if depth < beneath {
                    self.pop(side);
                    return if is_poke { self.poke_slot(side, depth) } else { self.pick_slot(side, depth) };
                }
                beneath
            }
            None => {
                let skipped = self.skipped_by(position).min(beneath);
                sizes[side] = skipped + operands;
                if self.arrange(sizes, [false; 2]) {
                    self.checkpoint(Resume::At(index));
                }
                self.guard_depth(side, Index::from(position).plus(1 + operands as i32), Value::ONE);
                self.accesses.push(Access::Indexed(self.path.window.cell(side, 0)));
                skipped
            }
        };
        self.pop(side);
        let stored = is_poke.then(|| self.pop(side).value);
        self.access(side, position, constant, skipped, stored);
        if is_poke {
            self.checkpoint(Resume::At(index + 1));
        }
    }

    /// Loads or stores the value at the depth `position`, which exists, in a stack of `skipped` slots.
    fn access(
        &mut self,
        side: Side,
        position: Value,
        constant: Option<i64>,
        skipped: usize,
        stored: Option<Value>,
    ) {
        let Cell { array, index: top } = self.path.window.cell(side, 0);
        let named = if constant.is_some() { 0 } else { skipped };
        let slots = Vec::from_iter((0..named).map(|depth| self.below_top(side, depth).value));
        let least = self.number(named as i64);
        let is_in_memory = if named == 0 { Value::ONE } else { self.binary(Binary::Ge, position, least) };

        let (in_memory, from_memory) = self.in_arm(|lifter| {
            let index = match constant {
                Some(depth) => top.plus(-(depth as i32)),
                None => Index { base: lifter.define(Expr::Position(Binary::Sub, top.base, position)), ..top },
            };
            let cell = Cell { array, index: index.plus(skipped as i32) };
            let Some(stored) = stored else { return vec![lifter.define(Expr::Load(cell))] };
            lifter.emit(Kind::Store(cell, stored));
            slots.clone()
        });
        let (in_slots, from_slots) = self.in_arm(|lifter| {
            let mut select = |depth: usize, named: Value, other: Value| {
                let depth = lifter.number(depth as i64);
                let is_named = lifter.binary(Binary::Eq, position, depth);
                lifter.define(Expr::Select(is_named, named, other))
            };
            let slots = slots.iter().copied().enumerate();
            match stored {
                Some(stored) => slots.map(|(depth, slot)| select(depth, stored, slot)).collect(),
                None => Vec::from_iter(
                    slots
                        .reduce(|(_, other), (depth, slot)| (depth, select(depth, slot, other)))
                        .map(|(_, value)| value),
                ),
            }
        });
        let results =
            self.choose(is_in_memory, [in_memory, in_slots], [from_memory, from_slots], Role::Usual);
        if stored.is_none() {
            return self.push(side, results[0].into());
        }
        for (depth, value) in results.into_iter().enumerate() {
            self.replace_below_top(side, depth, value.into());
        }
        let is_above = |home: Index| home.base == top.base && home.offset > top.offset;
        self.path.window.forget_homes(|home| home.array == array && !is_above(home.index));
    }

    /// The statements that `work` emits, which leaves the window alone.
    fn in_arm(&mut self, work: impl FnOnce(&mut Self) -> Vec<Value>) -> (Block, Vec<Value>) {
        let start = self.path.block.len();
        let yields = work(self);
        (self.path.block.split_off(start), yields)
    }
}
