//! Integer polynomials in the values of cells.

use std::collections::BTreeSet;
use std::ops::{Add, Neg, Sub};

/// No sum or product on the way to a value may pass this, so that 32 bits are enough in C.
/// A formula that could is not made: its block ends sooner, or its loop stays a loop.
const MOST_MAGNITUDE: i64 = 1 << 30;
/// Bounds the work on one formula, and its C. Past this, the same happens.
const MOST_TERMS: usize = 16;
/// Each doubles the work of [`Polynomial::least_at_corners`]. Past this, its bound is looser.
const MOST_CORNER_ATOMS: usize = 5;

/// An unknown, which is never negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Atom {
    /// What the cell at this offset held when the block began.
    Cell(i32),
    /// One of the block's temporaries.
    Temporary { index: u8, most: u8 },
}

impl Atom {
    pub fn range(self) -> (i64, i64) {
        match self {
            Self::Cell(_) => (0, 255),
            Self::Temporary { most, .. } => (0, most.into()),
        }
    }
}

/// Sorted, so any empty places come first.
type Factors = [Option<Atom>; 4];

/// Terms in falling order of their factors, none with a coefficient of 0. So equal polynomials
/// compare equal, and the constant comes last.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial(Vec<(Factors, i64)>);

impl From<i64> for Polynomial {
    fn from(constant: i64) -> Self {
        Self::of_terms(vec![([None; 4], constant)])
    }
}

impl From<Atom> for Polynomial {
    fn from(atom: Atom) -> Self {
        Self(vec![([None, None, None, Some(atom)], 1)])
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        Polynomial::of_terms([&self.0[..], &other.0].concat())
    }
}

impl Add<i64> for &Polynomial {
    type Output = Polynomial;

    fn add(self, constant: i64) -> Polynomial {
        self + &Polynomial::from(constant)
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        Polynomial(self.0.iter().map(|&(factors, coefficient)| (factors, -coefficient)).collect())
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        self + &-other
    }
}

impl Polynomial {
    fn of_terms(mut terms: Vec<(Factors, i64)>) -> Self {
        terms.sort_by_key(|&(factors, _)| std::cmp::Reverse(factors));
        terms.dedup_by(|next, kept| {
            let alike = next.0 == kept.0;
            kept.1 += if alike { next.1 } else { 0 };
            alike
        });
        terms.retain(|&(_, coefficient)| coefficient != 0);
        Self(terms)
    }

    pub fn as_constant(&self) -> Option<i64> {
        match self.0[..] {
            [] => Some(0),
            [([.., None], constant)] => Some(constant),
            _ => None,
        }
    }

    /// The `(a, x, b)` of `a * x + b`, if that is all there is.
    pub fn as_linear(&self) -> Option<(i64, Atom, i64)> {
        match self.0[..] {
            [([.., None, Some(atom)], a)] => Some((a, atom, 0)),
            [([.., None, Some(atom)], a), ([.., None], b)] => Some((a, atom, b)),
            _ => None,
        }
    }

    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.0.iter().flat_map(|(factors, _)| factors.iter().flatten().copied())
    }

    /// The most factors of one term that are `counted`.
    pub fn degree(&self, counted: impl Fn(Atom) -> bool) -> usize {
        let count = |factors: &Factors| factors.iter().flatten().filter(|&&atom| counted(atom)).count();
        self.0.iter().map(|(factors, _)| count(factors)).max().unwrap_or(0)
    }

    /// A bound from below, given the least and the most of each atom.
    pub fn least_given(&self, range: impl Fn(Atom) -> (i64, i64)) -> i64 {
        let least = |(factors, coefficient): &(Factors, i64)| {
            let ranges = factors.iter().flatten().map(|&atom| range(atom));
            let ends = ranges.map(|(least, most)| if *coefficient > 0 { least } else { most });
            coefficient * ends.product::<i64>()
        };
        self.0.iter().map(least).sum()
    }

    /// A closer bound. Where the polynomial is linear in an atom, its least is at one end of that
    /// atom's range, so both ends are tried for a few of the atoms in its products.
    pub fn least_at_corners(&self, range: &impl Fn(Atom) -> (i64, i64)) -> i64 {
        let products = self.0.iter().filter(|(factors, _)| factors[2].is_some());
        let atoms: BTreeSet<Atom> =
            products.flat_map(|(factors, _)| factors.iter().flatten().copied()).collect();
        let is_linear = |&atom: &Atom| self.degree(|other| other == atom) == 1;
        let tried: Vec<Atom> = atoms.into_iter().filter(is_linear).take(MOST_CORNER_ATOMS).collect();
        let at_corner = |corner: u32| {
            self.least_given(|atom| match (tried.iter().position(|&other| other == atom), range(atom)) {
                (Some(bit), (least, _)) if corner >> bit & 1 == 0 => (least, least),
                (Some(_), (_, most)) => (most, most),
                (None, whole) => whole,
            })
        };
        (1..1 << tried.len()).map(at_corner).fold(at_corner(0), i64::min)
    }

    pub fn least(&self) -> i64 {
        self.least_given(Atom::range)
    }

    pub fn most(&self) -> i64 {
        -(-self).least()
    }

    fn magnitude(&self) -> i64 {
        let most = |factors: &Factors| factors.iter().flatten().map(|atom| atom.range().1).product::<i64>();
        self.0.iter().map(|(factors, coefficient)| coefficient.abs() * most(factors)).sum()
    }

    /// Whether this is cheap and safe to evaluate.
    pub fn is_small(&self) -> bool {
        self.0.len() <= MOST_TERMS && self.magnitude() <= MOST_MAGNITUDE
    }

    /// The product, if it is small.
    pub fn times(&self, other: &Self) -> Option<Self> {
        self.magnitude().checked_mul(other.magnitude()).filter(|&product| product <= MOST_MAGNITUDE)?;
        let mut terms = Vec::with_capacity(self.0.len() * other.0.len());
        for &(left, a) in &self.0 {
            for (right, b) in &other.0 {
                let mut factors = left;
                for &atom in right.iter().flatten() {
                    if factors[0].is_some() {
                        return None;
                    }
                    // What is only ever 0 or 1 is its own square.
                    if atom.range().1 > 1 || !factors.contains(&Some(atom)) {
                        factors[0] = Some(atom);
                        factors.sort_unstable();
                    }
                }
                terms.push((factors, a * b));
            }
        }
        Some(Self::of_terms(terms)).filter(Self::is_small)
    }

    /// The result of putting a value in place of each atom, if it is small.
    pub fn substitute(&self, value: impl Fn(Atom) -> Option<Self>) -> Option<Self> {
        let mut terms = Vec::new();
        for (factors, coefficient) in &self.0 {
            let mut atoms = factors.iter().flatten();
            terms.extend(
                atoms.try_fold(Self::from(*coefficient), |so_far, &atom| so_far.times(&value(atom)?))?.0,
            );
        }
        Some(Self::of_terms(terms)).filter(Self::is_small)
    }

    /// An expression in C, and in the listing.
    pub fn spell(&self, name: &impl Fn(Atom) -> String) -> String {
        let mut terms = self.0.clone();
        terms.sort_by_key(|&(factors, coefficient)| (coefficient < 0, factors[3].is_none(), factors));
        let mut text = String::new();
        for (factors, coefficient) in terms {
            let mut parts: Vec<String> = factors.into_iter().flatten().map(name).collect();
            if parts.is_empty() || coefficient.abs() != 1 {
                parts.insert(0, coefficient.abs().to_string());
            }
            text += match (text.is_empty(), coefficient < 0) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            text += &parts.join(" * ");
        }
        if text.is_empty() { "0".into() } else { text }
    }

    /// The condition that this is not negative, with the unknowns on the left where they can be.
    pub fn spell_check(&self, name: &impl Fn(Atom) -> String) -> String {
        let added = Self(self.0.iter().copied().filter(|&(_, coefficient)| coefficient > 0).collect());
        let taken = &added - self;
        match added.as_constant() {
            Some(most) => format!("{} <= {most}", taken.spell(name)),
            None => format!("{} >= {}", added.spell(name), taken.spell(name)),
        }
    }
}
