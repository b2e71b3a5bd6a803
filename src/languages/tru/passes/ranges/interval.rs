//! Intervals of exact integers.

use crate::languages::tru::ir::Binary;

/// An end that is no bound at all. Finite ends stay far enough below it that sums cannot reach it.
const INFINITY: i128 = 1 << 100;
const MOST_FINITE: i128 = 1 << 63;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub least: i128,
    pub most: i128,
}

impl Interval {
    pub const ALL: Self = Self { least: -INFINITY, most: INFINITY };
    pub const FLAG: Self = Self { least: 0, most: 1 };

    /// Rounds ends that are out of hand outwards.
    pub fn new(least: i128, most: i128) -> Self {
        Self {
            least: if least < -MOST_FINITE { -INFINITY } else { least.min(MOST_FINITE) },
            most: if most > MOST_FINITE { INFINITY } else { most.max(-MOST_FINITE) },
        }
    }

    pub fn only(number: i128) -> Self {
        Self::new(number, number)
    }

    pub fn at_least(least: i128) -> Self {
        Self::new(least, INFINITY)
    }

    pub fn at_most(most: i128) -> Self {
        Self::new(-INFINITY, most)
    }

    pub fn constant(self) -> Option<i128> {
        (self.least == self.most).then_some(self.least)
    }

    pub fn contains(self, other: Self) -> bool {
        self.least <= other.least && other.most <= self.most
    }

    pub fn union(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }

    /// Grows to cover `other`, each end as far as the next of `stops`, or without limit.
    pub fn widened(self, other: Self, stops: impl Iterator<Item = i128> + Clone) -> Self {
        let both = self.union(other);
        let least = stops.clone().chain([self.least]).filter(|&stop| stop <= both.least).max();
        let most = stops.chain([self.most]).filter(|&stop| stop >= both.most).min();
        Self { least: least.unwrap_or(-INFINITY), most: most.unwrap_or(INFINITY) }
    }

    pub fn intersection(self, other: Self) -> Option<Self> {
        let both = Self { least: self.least.max(other.least), most: self.most.min(other.most) };
        (both.least <= both.most).then_some(both)
    }

    /// The part that differs from `other`, as far as an interval can say.
    pub fn without(self, other: Self) -> Self {
        let is_excluded = |end: i128| i128::from(other.constant() == Some(end));
        Self { least: self.least + is_excluded(self.least), most: self.most - is_excluded(self.most) }
    }

    /// Whether it is other than zero, if all its members agree.
    pub fn truth(self) -> Option<bool> {
        if self.contains(Self::only(0)) { self.constant().map(|_| false) } else { Some(true) }
    }

    fn magnitude(self) -> i128 {
        self.most.max(-self.least)
    }

    /// Two to the power of each member that is not negative.
    fn powers_of_two(self) -> Self {
        Self::new(1 << self.least.clamp(0, 64), 1 << self.most.clamp(0, 64))
    }

    fn bitwise(op: Binary, a: Self, b: Self) -> Self {
        let both = a.union(b);
        // Above these bits, every member has only its sign.
        let ones = (both.most.max(-1 - both.least).unsigned_abs() + 1).next_power_of_two() as i128 - 1;
        let natural = [a, b].into_iter().filter(|side| side.least >= 0).map(|side| side.most).min();
        match (op, natural) {
            (Binary::BitAnd, Some(most)) => Self::new(0, most),
            _ if both.least >= 0 => Self::new(0, ones),
            (Binary::BitOr, _) => Self::new(both.least, ones),
            _ => Self::new(-1 - ones, ones),
        }
    }

    /// The results of an operation other than a comparison.
    pub fn apply(op: Binary, a: Self, b: Self) -> Self {
        match op {
            Binary::Add => Self::new(a.least + b.least, a.most + b.most),
            Binary::Sub => Self::new(a.least - b.most, a.most - b.least),
            Binary::Mul => {
                let corners =
                    [a.least, a.most].map(|a| [b.least, b.most].map(|b| Self::only(a.saturating_mul(b))));
                corners.into_iter().flatten().reduce(Self::union).unwrap_or(Self::ALL)
            }
            Binary::Quotient | Binary::ExactQuotient => {
                let divide = |end: i128| if end.abs() == INFINITY { end } else { end / b.least.max(1) };
                Self::new(divide(a.least).min(0), divide(a.most).max(0))
            }
            Binary::Remainder => Self::new(0, a.most.min(b.most - 1).max(0)),
            Binary::Modulo if a.least >= 0 => Self::apply(Binary::Remainder, a, b),
            Binary::Modulo => Self::new(0, (b.most - 1).max(0)),
            Binary::Floor if b.least > 0 => {
                let divide =
                    |end: i128, by: i128| if end.abs() == INFINITY { end } else { end.div_euclid(by) };
                let [least, most] = [a.least, a.most].map(|end| [divide(end, b.least), divide(end, b.most)]);
                Self::new(least[0].min(least[1]), most[0].max(most[1]))
            }
            Binary::Floor => Self::new(-a.magnitude(), a.magnitude()),
            Binary::FloorRemainder => Self::new((b.least + 1).min(0), (b.most - 1).max(0)),
            Binary::BitAnd | Binary::BitOr | Binary::BitXor => Self::bitwise(op, a, b),
            Binary::ShiftLeft => Self::apply(Binary::Mul, a, b.powers_of_two()),
            Binary::ShiftRight => Self::apply(Binary::Floor, a, b.powers_of_two()),
            Binary::Power => {
                let most = a.magnitude().max(1).saturating_pow(b.most.clamp(0, 128) as u32);
                Self::new(if a.least >= 0 { 0 } else { -most }, most)
            }
            Binary::Rotate => Self::new(0, u32::MAX.into()),
            Binary::Max => Self::new(a.least.max(b.least), a.most.max(b.most)),
            Binary::And => Self::new(a.least.min(b.least).clamp(0, 1), a.most.min(b.most).clamp(0, 1)),
            Binary::Gt | Binary::Ge | Binary::Eq | Binary::Ne => Self::FLAG,
        }
    }
}
