//! Polynomials with rational coefficients, over quantities that a loop's analysis treats as whole.

use std::ops::{Add, Mul, Neg, Sub};

use dashu_ratio::RBig;
use smallvec::{SmallVec, smallvec};

use crate::languages::tru::ir::Value;

/// Bound the work on one loop. A value past either is unknown, and a loop that needs it stays a loop.
const MOST_TERMS: usize = 24;
pub const MOST_DEGREE: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Atom {
    /// A value from before the loop.
    Outer(Value),
    /// Something computed from such values: an index into the list of derivations.
    Derived(usize),
    /// The value that a parameter has at the start of a round.
    Parameter(Value),
    /// What the cell this far from the tape's head holds at the start of a round.
    Cell(i32),
    /// What a division leaves: an index into the list of residues.
    Residue(usize),
    /// The quotient of that division, rounded down.
    Carry(usize),
    /// The number of rounds before this one.
    Round,
}

impl Atom {
    pub fn varies(self) -> bool {
        !matches!(self, Self::Outer(_) | Self::Derived(_))
    }
}

/// A product of atoms, sorted.
pub type Monomial = SmallVec<[Atom; 2]>;

/// Its terms are sorted and distinct, and no coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Polynomial(Vec<(Monomial, RBig)>);

impl From<Atom> for Polynomial {
    fn from(atom: Atom) -> Self {
        Self::term(smallvec![atom], RBig::ONE)
    }
}

impl From<i64> for Polynomial {
    fn from(number: i64) -> Self {
        Self::term(Monomial::new(), number.into())
    }
}

impl Polynomial {
    pub fn term(monomial: Monomial, coefficient: RBig) -> Self {
        Self::from_terms([(monomial, coefficient)])
    }

    pub fn from_terms(terms: impl IntoIterator<Item = (Monomial, RBig)>) -> Self {
        let mut sum: Vec<_> = terms.into_iter().collect();
        sum.iter_mut().for_each(|(monomial, _)| monomial.sort_unstable());
        sum.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        sum.dedup_by(|(monomial, coefficient), (kept, total)| {
            if monomial == kept {
                *total += &*coefficient;
            }
            monomial == kept
        });
        sum.retain(|(_, coefficient)| !coefficient.is_zero());
        Self(sum)
    }

    pub fn terms(&self) -> impl Iterator<Item = (Monomial, RBig)> {
        self.0.iter().cloned()
    }

    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.0.iter().flat_map(|(monomial, _)| monomial).copied()
    }

    pub fn varies(&self) -> bool {
        self.atoms().any(Atom::varies)
    }

    pub fn as_integer(&self) -> Option<i64> {
        match &self.0[..] {
            [] => Some(0),
            [(atoms, number)] if atoms.is_empty() && number.is_int() => number.numerator().try_into().ok(),
            _ => None,
        }
    }

    pub fn as_atom(&self) -> Option<Atom> {
        match &self.0[..] {
            [(atoms, size)] if atoms.len() == 1 && size.is_one() => Some(atoms[0]),
            _ => None,
        }
    }

    /// Itself, if it is small enough to be worth working with.
    pub fn manageable(self) -> Option<Self> {
        let fits = |coefficient: &RBig| {
            i64::try_from(coefficient.numerator()).is_ok() && u32::try_from(coefficient.denominator()).is_ok()
        };
        let terms_fit =
            self.0.iter().all(|(monomial, coefficient)| monomial.len() <= MOST_DEGREE && fits(coefficient));
        (self.0.len() <= MOST_TERMS && terms_fit).then_some(self)
    }

    pub fn scaled(&self, factor: &RBig) -> Self {
        Self::from_terms(self.terms().map(|(monomial, coefficient)| (monomial, coefficient * factor)))
    }

    pub fn divided_by(&self, divisor: usize) -> Self {
        self.scaled(&(RBig::ONE / RBig::from(divisor)))
    }

    pub fn has_whole_coefficients(&self) -> bool {
        self.0.iter().all(|(_, coefficient)| coefficient.is_int())
    }

    /// The coefficient of each power of `atom`, from the constant up. There is at least one.
    pub fn by_power_of(&self, atom: Atom) -> Vec<Self> {
        let mut powers = vec![Self::default()];
        for (monomial, coefficient) in self.terms() {
            let (own, rest): (Monomial, Monomial) = monomial.into_iter().partition(|&factor| factor == atom);
            powers.resize(powers.len().max(own.len() + 1), Self::default());
            powers[own.len()].0.push((rest, coefficient));
        }
        powers.into_iter().map(|power| Self::from_terms(power.0)).collect()
    }

    pub fn substitute(&self, atom: Atom, value: &Self) -> Option<Self> {
        if self.atoms().all(|own| own != atom) {
            return Some(self.clone());
        }
        let mut powers = self.by_power_of(atom).into_iter().rev();
        powers
            .try_fold(Self::default(), |higher, coefficient| (&(&higher * value) + &coefficient).manageable())
    }

    /// The sum of its values over all the rounds before this one.
    pub fn summed_over_rounds(&self) -> Option<Self> {
        // Faulhaber's formulas for 0^k + ... + (n - 1)^k: a denominator, then the powers of n from 1.
        const SUMS: [(u8, &[i8]); 4] = [(1, &[1]), (2, &[-1, 1]), (6, &[1, -3, 2]), (4, &[0, 1, -2, 1])];
        let mut total = Self::default();
        for (power, coefficient) in self.by_power_of(Atom::Round).iter().enumerate() {
            let (denominator, numerators) = SUMS.get(power)?;
            let term = |(index, &numerator): (usize, &i8)| {
                (smallvec![Atom::Round; index + 1], RBig::from(numerator) / RBig::from(*denominator))
            };
            total = &total + &(coefficient * &Self::from_terms(numerators.iter().enumerate().map(term)));
        }
        total.manageable()
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        Polynomial::from_terms(self.terms().chain(other.terms()))
    }
}

impl Add<i64> for &Polynomial {
    type Output = Polynomial;

    fn add(self, number: i64) -> Polynomial {
        self + &Polynomial::from(number)
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        Polynomial(self.terms().map(|(monomial, coefficient)| (monomial, -coefficient)).collect())
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        Polynomial::from_terms(
            self.terms().chain(other.terms().map(|(monomial, coefficient)| (monomial, -coefficient))),
        )
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: Self) -> Polynomial {
        let row = |(left, a): (Monomial, RBig)| {
            other.terms().map(move |(right, b)| (left.iter().copied().chain(right).collect(), &a * b))
        };
        Polynomial::from_terms(self.terms().flat_map(row))
    }
}
