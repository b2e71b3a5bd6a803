//! Writes polynomials and tests as statements.

use dashu_int::ops::Gcd;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use super::polynomial::{Atom, Polynomial};
use super::round::{Derivation, Test};
use crate::languages::tru::ir::{Binary, Block, ExitId, Expr, Kind, Mode, Statement, Value, Values};
use crate::source::Position;

pub struct Writer<'a> {
    pub values: &'a mut Values,
    pub derivations: &'a [Derivation],
    pub exit: ExitId,
    pub at: Position,
    pub block: Block,
    pub written: FxHashMap<Polynomial, Value>,
    /// The requirements hold, so every division is of the kind that [`Binary`] defines.
    pub is_guarded: bool,
}

impl Writer<'_> {
    pub fn binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        let value = self.values.fresh();
        let kind = Kind::Let(value, Expr::Binary(op, a, b), Mode::Open(self.exit));
        self.block.push(Statement { kind, at: self.at });
        value
    }

    fn constant(&mut self, number: &IBig) -> Option<Value> {
        self.values.small(number.try_into().ok()?)
    }

    /// Compares the positive terms with the negative ones, which takes no subtraction.
    pub fn test(&mut self, test: &Test) -> Option<Value> {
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
        let (a, b) = (self.number(&positive)?, self.number(&(&positive - &whole))?);
        Some(self.binary(op, a, b))
    }

    /// Fails if a coefficient is too large for a word.
    pub fn number(&mut self, number: &Polynomial) -> Option<Value> {
        if let Some(&value) = self.written.get(number) {
            return Some(value);
        }
        let value = match number.as_atom() {
            Some(atom) => self.atom(atom)?,
            None => self.sum(number)?,
        };
        self.written.insert(number.clone(), value);
        Some(value)
    }

    fn sum(&mut self, number: &Polynomial) -> Option<Value> {
        let (mut terms, fractions): (Vec<_>, Vec<_>) = number.terms().partition(|(_, size)| size.is_int());
        let mut sum = None;
        if !fractions.is_empty() {
            // The whole is an integer, so the fractions add up to one too.
            let fractions = Polynomial::from_terms(fractions);
            let denominator = common_denominator(&fractions);
            let numerator = self.number(&fractions.scaled(&denominator.clone().into()))?;
            let denominator = self.constant(&denominator.into())?;
            sum = Some(self.binary(Binary::ExactQuotient, numerator, denominator));
        }
        terms.sort_by_key(|(atoms, size)| (*size < RBig::ZERO, atoms.is_empty()));
        for (atoms, size) in terms {
            let (op, size) = if size < RBig::ZERO { (Binary::Sub, -size) } else { (Binary::Add, size) };
            let mut factors =
                atoms.into_iter().map(|atom| self.number(&atom.into())).collect::<Option<Vec<_>>>()?;
            if size != RBig::ONE || factors.is_empty() {
                factors.push(self.constant(size.numerator())?);
            }
            let product = factors.into_iter().reduce(|a, b| self.binary(Binary::Mul, a, b))?;
            sum = Some(match (sum, op) {
                (None, Binary::Add) => product,
                _ => self.binary(op, sum.unwrap_or(Value::ZERO), product),
            });
        }
        sum.or(Some(Value::ZERO))
    }

    fn atom(&mut self, atom: Atom) -> Option<Value> {
        let derivation = match atom {
            Atom::Outer(value) => return Some(value),
            Atom::Derived(index) => &self.derivations[index],
            _ => return None,
        };
        match derivation {
            Derivation::Whole(number) => self.number(number),
            Derivation::Flag(test) => self.test(test),
            Derivation::Binary(op, a, b) => {
                let (mut a, mut b) = (self.number(a)?, self.number(b)?);
                if *op != Binary::Max && !self.is_guarded {
                    a = self.binary(Binary::Max, a, Value::ZERO);
                    b = self.binary(Binary::Max, b, Value::ONE);
                }
                Some(self.binary(*op, a, b))
            }
        }
    }
}

fn common_denominator(number: &Polynomial) -> UBig {
    number
        .terms()
        .fold(UBig::ONE, |common, (_, size)| size.denominator() / (&common).gcd(size.denominator()) * common)
}
