//! Conditions on polynomials.

use dashu_int::ops::Abs;
use dashu_ratio::RBig;

use super::polynomial::Polynomial;
use crate::languages::tru::ir::Binary;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    NotNegative(Polynomial),
    Zero(Polynomial),
    NotZero(Polynomial),
}

impl Test {
    /// `value > bound`.
    pub fn above(value: &Polynomial, bound: &Polynomial) -> Self {
        Self::NotNegative(&(value - bound) + -1)
    }

    pub fn positive(value: &Polynomial) -> Self {
        Self::NotNegative(value + -1)
    }

    /// `a op b`, if that is a comparison.
    pub fn of_comparison(op: Binary, a: &Polynomial, b: &Polynomial) -> Option<Self> {
        match op {
            Binary::Gt => Some(Self::above(a, b)),
            Binary::Ge => Some(Self::NotNegative(a - b)),
            Binary::Eq => Some(Self::Zero(a - b)),
            Binary::Ne => Some(Self::NotZero(a - b)),
            _ => None,
        }
    }

    pub fn subject(&self) -> &Polynomial {
        let (Self::NotNegative(subject) | Self::Zero(subject) | Self::NotZero(subject)) = self;
        subject
    }

    pub fn about(&self, subject: Polynomial) -> Self {
        match self {
            Self::NotNegative(_) => Self::NotNegative(subject),
            Self::Zero(_) => Self::Zero(subject),
            Self::NotZero(_) => Self::NotZero(subject),
        }
    }

    /// The same condition, scaled so that its first coefficient is 1 or -1. It is only for comparing,
    /// as its subject may not be an integer.
    pub fn reduced(self) -> Self {
        let Some((_, size)) = self.subject().terms().find(|(atoms, _)| !atoms.is_empty()) else {
            return self;
        };
        let scaled = self.subject().scaled(&(RBig::ONE / size.abs()));
        let is_whole = scaled.terms().all(|(atoms, size)| atoms.is_empty() || size.is_int());
        match self {
            // A fraction cannot carry an integer across zero.
            Self::NotNegative(_) if is_whole => self.about(Polynomial::from_terms(
                scaled.terms().map(|(atoms, size)| (atoms, size.floor().into())),
            )),
            _ => self.about(scaled),
        }
    }

    /// Whether it holds, if it is about a constant.
    pub fn verdict(&self) -> Option<bool> {
        self.subject().as_integer().map(|number| match self {
            Self::NotNegative(_) => number >= 0,
            Self::Zero(_) => number == 0,
            Self::NotZero(_) => number != 0,
        })
    }

    /// Whether both hold in just the same cases, as far as their spelling shows.
    pub fn is_same(&self, other: &Self) -> bool {
        self == other
            || !matches!(self, Self::NotNegative(_))
                && self.subject().atoms().eq(other.subject().atoms())
                && self.about(-self.subject()) == *other
    }

    pub fn implies(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::NotNegative(a), Self::NotNegative(b)) => {
                a.atoms().eq(b.atoms()) && (b - a).as_integer().is_some_and(|more| more >= 0)
            }
            _ => self.is_same(other),
        }
    }

    pub fn negated(&self) -> Self {
        match self {
            Self::NotNegative(subject) => Self::positive(&-subject),
            Self::Zero(subject) => Self::NotZero(subject.clone()),
            Self::NotZero(subject) => Self::Zero(subject.clone()),
        }
    }
}
