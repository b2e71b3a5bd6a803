//! Writes a solution as statements.

use dashu_int::ops::Gcd;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use super::round::Derivation;
use super::{Condition, Gate, Shortcut, Solution};
use crate::languages::tru::algebra::{Atom, Polynomial, Test};
use crate::languages::tru::ir::{
    Binary, Block, Check, ExitId, Expr, Guard, If, Kind, Merge, Mode, Role, Statement, Value, Values,
};
use crate::source::Position;

impl Solution {
    /// `exit` leads to the state before the loop.
    pub fn write(&self, values: &mut Values, exit: ExitId, at: Position) -> Shortcut {
        let (derivations, block) = (&self.derivations[..], Block::new());
        let written = self.variables.iter().map(|&(atom, value)| (atom.into(), value)).collect();
        let mut writer = Writer { values, derivations, exit, at, block, written, is_guarded: false };
        let applies = writer.all(&self.requirements);
        let tests = std::mem::take(&mut writer.block);

        let (gate, before) = match &self.gate {
            Gate::Entry => (self.entry, &[][..]),
            Gate::Tests(tests) => (writer.all(tests), &tests[..]),
        };
        let is_before = |guard: &&Condition| before.contains(&guard.test);
        self.guards.iter().filter(is_before).for_each(|guard| writer.guard(&guard.test, self.entry));
        let mut arithmetic = std::mem::take(&mut writer.block);
        writer.is_guarded = true;
        for Condition { test, needs_entry } in self.guards.iter().filter(|guard| !is_before(guard)) {
            writer.guard(test, if *needs_entry && gate != self.entry { self.entry } else { Value::ONE });
        }
        let mut finals = Vec::from_iter(self.finals.iter().map(|(_, last)| writer.number(last)));
        let Writer { mut block, values, .. } = writer;
        if gate == Value::ONE {
            arithmetic.append(&mut block);
        } else {
            let mut merges = Vec::new();
            for (last, &(first, _)) in
                finals.iter_mut().zip(&self.finals).filter(|(last, (first, _))| *last != first)
            {
                merges.push(Merge { from: [*last, first], result: values.fresh() });
                *last = merges[merges.len() - 1].result;
            }
            let branch = If { condition: gate, arms: [block, Block::new()], merges, role: Role::Shortcut };
            arithmetic.push(Statement { kind: Kind::If(Box::new(branch)), at });
        }
        Shortcut { tests, applies, arithmetic, finals }
    }
}

struct Writer<'a> {
    values: &'a mut Values,
    derivations: &'a [Derivation],
    exit: ExitId,
    at: Position,
    block: Block,
    written: FxHashMap<Polynomial, Value>,
    /// The requirements hold, so every division is of the kind that [`Binary`] defines.
    is_guarded: bool,
}

impl Writer<'_> {
    fn binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        let value = self.values.fresh();
        let kind = Kind::Let(value, Expr::Binary(op, a, b), Mode::Open(self.exit));
        self.block.push(Statement { kind, at: self.at });
        value
    }

    /// One that is too large for a word is put together from parts.
    fn constant(&mut self, number: &IBig) -> Value {
        number.try_into().ok().and_then(|number| self.values.small(number)).unwrap_or_else(|| {
            let base = IBig::from(self.values.word.small_max());
            let [high, low, base] = [number / &base, number % &base, base].map(|part| self.constant(&part));
            let high = self.binary(Binary::Mul, high, base);
            self.binary(Binary::Add, high, low)
        })
    }

    fn all(&mut self, tests: &[Test]) -> Value {
        let open = tests.iter().filter(|test| test.verdict() != Some(true));
        let flags = Vec::from_iter(open.map(|test| self.test(test)));
        flags.into_iter().reduce(|a, b| self.binary(Binary::And, a, b)).unwrap_or(Value::ONE)
    }

    fn guard(&mut self, test: &Test, when: Value) {
        let mut terms = test.subject().terms().filter(|(atoms, _)| !atoms.is_empty());
        let single = terms.next().filter(|_| terms.next().is_none() && matches!(test, Test::NotNegative(_)));
        let bound = single.and_then(|(atoms, size)| {
            let (term, is_positive) = (Polynomial::term(atoms, RBig::ONE), size == RBig::ONE);
            let rest = if is_positive { &term - test.subject() } else { test.subject() + &term };
            Some((
                term,
                is_positive,
                rest.as_integer().filter(|&rest| self.values.small(rest.into()).is_some())?,
            ))
        });
        let check = match bound {
            Some((term, true, least)) => Check::at_least(self.number(&term), least),
            Some((term, false, most)) => Check::at_most(self.number(&term), most),
            None => Check::at_least(self.test(test), 1),
        };
        self.block.push(Statement { kind: Kind::Guard(Guard { check, when, exit: self.exit }), at: self.at });
    }

    /// Compares the positive terms with the negative ones, which takes no subtraction.
    fn test(&mut self, test: &Test) -> Value {
        let (op, subject) = match test {
            Test::NotNegative(subject)
                if subject.terms().any(|(atoms, size)| atoms.is_empty() && size == RBig::NEG_ONE) =>
            {
                (Binary::Gt, subject + 1)
            }
            Test::NotNegative(subject) => (Binary::Ge, subject.clone()),
            Test::Zero(subject) => (Binary::Eq, subject.clone()),
            Test::NotZero(subject) => (Binary::Ne, subject.clone()),
        };
        let whole = subject.scaled(&common_denominator(&subject).into());
        let positive = Polynomial::from_terms(whole.terms().filter(|(_, size)| *size > RBig::ZERO));
        let (a, b) = (self.number(&positive), self.number(&(&positive - &whole)));
        self.binary(op, a, b)
    }

    fn number(&mut self, number: &Polynomial) -> Value {
        if let Some(&value) = self.written.get(number) {
            return value;
        }
        let value = match number.as_atom() {
            Some(atom) => self.atom(atom),
            None => self.sum(number),
        };
        self.written.insert(number.clone(), value);
        value
    }

    fn sum(&mut self, number: &Polynomial) -> Value {
        let (mut terms, fractions): (Vec<_>, Vec<_>) = number.terms().partition(|(_, size)| size.is_int());
        let mut sum = None;
        if !fractions.is_empty() {
            // The whole is an integer, so the fractions add up to one too.
            let fractions = Polynomial::from_terms(fractions);
            let denominator = common_denominator(&fractions);
            let numerator = self.number(&fractions.scaled(&denominator.clone().into()));
            let denominator = self.constant(&denominator.into());
            sum = Some(self.binary(Binary::ExactQuotient, numerator, denominator));
        } else if let Some(constant) = number.as_integer() {
            return self.constant(&constant.into());
        }
        terms.sort_by_key(|(atoms, size)| (*size < RBig::ZERO, atoms.is_empty()));
        for (atoms, size) in terms {
            let (op, size) = if size < RBig::ZERO { (Binary::Sub, -size) } else { (Binary::Add, size) };
            let mut factors = Vec::from_iter(atoms.into_iter().map(|atom| self.number(&atom.into())));
            factors.extend((size != RBig::ONE).then(|| self.constant(size.numerator())));
            let product =
                factors.into_iter().reduce(|a, b| self.binary(Binary::Mul, a, b)).unwrap_or(Value::ONE);
            sum = Some(match (sum, op) {
                (None, Binary::Add) => product,
                _ => self.binary(op, sum.unwrap_or(Value::ZERO), product),
            });
        }
        sum.unwrap_or(Value::ZERO)
    }

    fn atom(&mut self, atom: Atom) -> Value {
        let derivation = match atom {
            Atom::Outer(value) => return value,
            Atom::Derived(index) => &self.derivations[index],
            _ => unreachable!("a solution has nothing in it that varies"),
        };
        match derivation {
            Derivation::Whole(number) => self.number(number),
            Derivation::Flag(test) => self.test(test),
            Derivation::Binary(op, a, b) => {
                let operands = (self.number(a), self.number(b));
                let (a, b) = if self.is_guarded { operands } else { self.made_safe(*op, operands) };
                self.binary(*op, a, b)
            }
        }
    }

    /// Changes only operands that the operation is not defined on.
    fn made_safe(&mut self, op: Binary, (a, b): (Value, Value)) -> (Value, Value) {
        match op {
            Binary::Quotient | Binary::Remainder => {
                (self.binary(Binary::Max, a, Value::ZERO), self.binary(Binary::Max, b, Value::ONE))
            }
            Binary::Modulo | Binary::ExactQuotient => (a, self.binary(Binary::Max, b, Value::ONE)),
            Binary::Floor | Binary::FloorRemainder => {
                let is_zero = self.binary(Binary::Eq, b, Value::ZERO);
                (a, self.binary(Binary::Add, b, is_zero))
            }
            Binary::ShiftRight => (a, self.binary(Binary::Max, b, Value::ZERO)),
            _ => (a, b),
        }
    }
}

fn common_denominator(number: &Polynomial) -> UBig {
    number
        .terms()
        .fold(UBig::ONE, |common, (_, size)| size.denominator() / (&common).gcd(size.denominator()) * common)
}
