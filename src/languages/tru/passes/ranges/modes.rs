//! Bounds the result of one expression, and decides whether it can work on words.

use super::{Analyser, Around, Interval, Limits, Task};
use crate::languages::tru::ir::{
    Array, Binary, Check, Exit, ExitId, Expr, Guard, Kind, Mode, Origin, Reason, Snapshot, Value,
};

impl Analyser<'_> {
    pub fn define(&mut self, value: Value, expr: Expr, mode: Mode, around: &mut Around) -> (Expr, Mode) {
        let bounds = match expr {
            Expr::Congruent(a, b, modulus) => return self.congruent(value, [a, b, modulus], mode, around),
            Expr::Binary(op, a, b) => self.known.result(op, a, b),
            Expr::Copy(same) => self.known.of(same),
            Expr::Select(_, a, b) => self.known.of(a).union(self.known.of(b)),
            Expr::Load(cell) => self.memory[usize::from(cell.array == Array::Stack(1))],
            Expr::Selected | Expr::HasLargeCell => Interval::FLAG,
            Expr::Index(_) | Expr::Position(..) | Expr::Search(..) | Expr::Top(_) | Expr::TapeLength => {
                self.limits.position
            }
        };
        self.known.define(value, bounds, Some(expr));
        if let Some(same) = self.known_value(expr, bounds) {
            return (Expr::Copy(same), Mode::Word);
        }
        if let Some(rotation) = self.rotation(expr) {
            return (rotation, Mode::Word);
        }
        let (Expr::Binary(mut op, a, b), Mode::Open(exit)) = (expr, mode) else {
            return (expr, mode);
        };
        if matches!(self.task, Task::Speculate(proved) if proved == exit) {
            // The operands were tested before the loop, as `demand` asks that of all open arithmetic.
            [a, b, value].into_iter().for_each(|each| self.known.narrow(each, self.small));
            return (expr, Mode::Word);
        }
        op = self.plainest(op, a, b);
        let expr = Expr::Binary(op, a, b);
        if let Some(most) = self.counter_limit(op, a, b).filter(|_| !matches!(self.task, Task::Speculate(_)))
        {
            self.take(exit);
            self.findings.meets_bigs |= self.is_final;

            let exit = self.past_limit(exit);
            self.require_within(value, most, exit, &mut around.after);
            return (expr, Mode::Word);
        }
        // A big value's word has the right sign and magnitude to compare with a small one.
        let operands: &[Value] = match [a, b].map(|operand| self.is_small(operand)) {
            _ if op.is_arithmetic() => &[a, b],
            [false, false] if matches!(self.values.origin(b), Origin::Big { .. }) => &[a],
            [false, false] => &[b],
            _ => &[],
        };
        let result = op.is_arithmetic().then_some(value);
        if operands.iter().chain(&result).all(|&value| self.is_small(value)) {
            return (expr, Mode::Word);
        }
        if !matches!(self.task, Task::Speculate(_)) {
            self.findings.meets_bigs |= self.is_final && result.is_some();
            self.take(exit);
            return (expr, Mode::Exact(result.map(|_| exit)));
        }

        // A handle times anything but 0 is no small number, so one guard on a product serves both factors.
        let is_product = op == Binary::Mul
            && a != b
            && [a, b].iter().all(|&factor| self.values.as_small(factor).is_none());
        for &operand in operands.iter().filter(|_| !is_product) {
            let limit = match (self.sum_lengths.get(&value), self.known.definition(operand)) {
                (Some(terms), Some(Expr::Load(_))) => self.values.word.small_max() / terms,
                _ => self.limit_for(op, operand, if operand == a { b } else { a }),
            };
            self.require_within(operand, limit, exit, &mut around.before);
        }
        self.known.define(value, self.known.result(op, a, b), Some(expr));
        let saturates = op.may_saturate() && [value, a, b].iter().any(|&each| !self.is_small(each));
        if saturates {
            self.known.define(value, Interval::at_least(self.known.of(value).least), Some(expr));
        }
        if let Some(result) = result {
            self.require_small(result, exit, &mut around.after);
        }
        (expr, if saturates { Mode::Saturating } else { Mode::Word })
    }

    /// This is only in a fast version. Where the product cannot overflow, it is a plain one.
    fn congruent(
        &mut self,
        value: Value,
        [a, b, modulus]: [Value; 3],
        mode: Mode,
        around: &mut Around,
    ) -> (Expr, Mode) {
        let Mode::Open(exit) = mode else { return (Expr::Congruent(a, b, modulus), mode) };
        [a, b, modulus].into_iter().for_each(|operand| self.require_small(operand, exit, &mut around.before));
        let product = self.known.result(Binary::Mul, a, b);
        let size = self.values.as_small(modulus).filter(|&size| size > 0 && size.count_ones() == 1);
        // Leaves room for what is added before the remainder is taken.
        if Interval::new(self.small.least / 2, self.small.most / 2).contains(product) {
            return self.define(value, Expr::Binary(Binary::Mul, a, b), mode, around);
        } else if let Some(size) = size {
            self.known.define(
                value,
                Interval::new(0, i128::from(size) - 1),
                Some(Expr::Congruent(a, b, modulus)),
            );
            return (Expr::Congruent(a, b, modulus), Mode::Word);
        }
        self.known.define(value, Interval::at_least(product.least.clamp(self.small.least, 0)), None);
        self.require_small(value, exit, &mut around.after);
        (Expr::Congruent(a, b, modulus), Mode::Saturating)
    }

    /// The division that does the least about signs, and still gives the same result.
    fn plainest(&self, op: Binary, a: Value, b: Value) -> Binary {
        let (is_natural, by_positive) = (self.known.of(a).least >= 0, self.known.of(b).least > 0);
        match op {
            Binary::Modulo if is_natural => Binary::Remainder,
            Binary::ExactQuotient if is_natural => Binary::Quotient,
            Binary::Floor if is_natural && by_positive => Binary::Quotient,
            Binary::FloorRemainder if by_positive => self.plainest(Binary::Modulo, a, b),
            _ => op,
        }
    }

    /// The side exit to the same state, for a counter that has passed its limit.
    fn past_limit(&mut self, exit: ExitId) -> ExitId {
        match &self.exits[exit.index()] {
            Exit::Bytecode(snapshot) if self.rewrites() => {
                let snapshot = Snapshot { reason: Reason::PastLimit, ..(**snapshot).clone() };
                Exit::Bytecode(Box::new(snapshot)).add_to(self.exits)
            }
            _ => exit,
        }
    }

    /// The limit for counters, if this is a small step that might take one past it.
    fn counter_limit(&self, op: Binary, a: Value, b: Value) -> Option<i64> {
        let most = self.limits.counter.filter(|_| matches!(op, Binary::Add | Binary::Sub))?;
        let is_within = |value, limit: i128| Interval::new(-limit, limit).contains(self.known.of(value));
        let steps = |counter, step| is_within(counter, most) && is_within(step, Limits::STEP);
        let may_pass = !Interval::new(-most, most).contains(self.known.result(op, a, b));
        (may_pass && (steps(a, b) || steps(b, a))).then_some(most as i64)
    }

    pub fn require_small(&mut self, value: Value, exit: ExitId, guards: &mut Vec<Kind>) {
        self.require_within(value, self.values.word.small_max(), exit, guards);
    }

    pub fn require_within(&mut self, value: Value, limit: i64, exit: ExitId, guards: &mut Vec<Kind>) {
        for check in [Check::at_least(value, -limit), Check::at_most(value, limit)] {
            if !self.known.proves(check) {
                self.known.assume_check(check);
                guards.extend(self.rewrites().then_some(Kind::Guard(Guard::always(check, exit))));
            }
        }
    }

    /// The limit to check an operand against. A stricter one can spare the result a guard of its own.
    fn limit_for(&self, op: Binary, operand: Value, other: Value) -> i64 {
        let small_max = self.values.word.small_max();
        match (op, self.values.as_small(other)) {
            // This is just when a square fits, and tells more than a guard on the square would.
            (Binary::Mul, None) if operand == other => small_max.isqrt(),
            // Leaves a little room, for a constant to be added to the product.
            (Binary::Mul, Some(factor @ (..=-2 | 2..))) => (small_max - small_max / 64) / factor.abs(),
            (Binary::Add | Binary::Sub, _) if !self.is_small(operand) => small_max / 2,
            _ => small_max,
        }
    }

    /// An existing value that the bounds show an expression to equal.
    fn known_value(&mut self, expr: Expr, bounds: Interval) -> Option<Value> {
        if let Some(number) = bounds.constant() {
            return self.constant(number);
        }
        match expr {
            Expr::Binary(Binary::Max, a, b) if self.known.difference(a, b).least >= 0 => Some(a),
            Expr::Binary(Binary::Max, a, b) if self.known.difference(a, b).most <= 0 => Some(b),
            Expr::Binary(Binary::Remainder | Binary::Modulo | Binary::FloorRemainder, a, b) => {
                (self.known.of(a).least >= 0 && self.known.difference(a, b).most < 0).then_some(a)
            }
            _ => None,
        }
    }

    /// The value for a number, if it is small.
    pub fn constant(&mut self, number: i128) -> Option<Value> {
        let value = self.values.small(number)?;
        self.known.define(value, Interval::only(number), None);
        Some(value)
    }
}
