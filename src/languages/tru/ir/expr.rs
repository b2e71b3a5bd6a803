//! Expressions, which have no effect.

use super::{ExitId, Value};
use crate::languages::tru::syntax::instruction::Side;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Array {
    Stack(u8),
    Tape,
}

impl Array {
    pub fn stack(side: Side) -> Self {
        Self::Stack(side as u8)
    }
}

/// `base + offset`, which is a position in an array, and so cannot overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Index {
    pub base: Value,
    pub offset: i32,
}

impl Index {
    pub fn plus(self, cells: i32) -> Self {
        Self { offset: self.offset + cells, ..self }
    }
}

impl From<Value> for Index {
    fn from(base: Value) -> Self {
        Self { base, offset: 0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    pub array: Array,
    pub index: Index,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    /// Of a number that is not negative, by a positive one.
    Quotient,
    Remainder,
    /// Of any number, by a positive one. The result is never negative.
    Modulo,
    /// By a positive number that is known to divide it.
    ExactQuotient,
    /// Of any number, by any but zero, rounded down. The remainder has the divisor's sign.
    Floor,
    FloorRemainder,
    /// On two's complement of unlimited width.
    BitAnd,
    BitOr,
    BitXor,
    /// The second operand of these three is not negative.
    ShiftLeft,
    ShiftRight,
    Power,
    /// Of a number of 32 bits, to the right, by a constant from 1 to 31.
    Rotate,
    Max,
    Gt,
    Ge,
    Eq,
    Ne,
    /// Of two values that are 0 or 1.
    And,
}

impl Binary {
    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Gt | Self::Ge | Self::Eq | Self::Ne)
    }

    pub fn is_arithmetic(self) -> bool {
        !self.is_comparison() && !matches!(self, Self::Max | Self::And)
    }

    /// Whether its result on small numbers may be far past a word.
    pub fn may_saturate(self) -> bool {
        matches!(self, Self::Mul | Self::ShiftLeft | Self::Power)
    }

    /// The result for two small numbers, unless they are outside what it is defined on, or it is huge.
    pub fn apply(self, a: i64, b: i64) -> Option<i128> {
        let (a, b) = (i128::from(a), i128::from(b));
        Some(match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Quotient | Self::ExactQuotient => a.checked_div(b)?,
            Self::Remainder => a.checked_rem(b)?,
            Self::Modulo => a.checked_rem_euclid(b)?,
            Self::Floor => (a - Self::FloorRemainder.apply(a as i64, b as i64)?) / b,
            Self::FloorRemainder => (a.checked_rem(b)? + b) % b,
            Self::BitAnd => a & b,
            Self::BitOr => a | b,
            Self::BitXor => a ^ b,
            Self::ShiftLeft => a << (0..64).contains(&b).then_some(b)?,
            Self::ShiftRight => a >> (b >= 0).then_some(b.min(64))?,
            Self::Power => a.checked_pow(b.try_into().ok()?)?,
            Self::Rotate => u32::try_from(a).ok()?.rotate_right(b.try_into().ok()?).into(),
            Self::Max => a.max(b),
            Self::Gt => (a > b).into(),
            Self::Ge => (a >= b).into(),
            Self::Eq => (a == b).into(),
            Self::Ne => (a != b).into(),
            Self::And => a & b,
        })
    }

    /// The comparison that holds just when this one does not.
    pub fn negated(self, a: Value, b: Value) -> Option<(Self, Value, Value)> {
        match self {
            Self::Gt => Some((Self::Ge, b, a)),
            Self::Ge => Some((Self::Gt, b, a)),
            Self::Eq => Some((Self::Ne, a, b)),
            Self::Ne => Some((Self::Eq, a, b)),
            _ => None,
        }
    }
}

/// What a search looks for, which is small, and how many cells it steps at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Probe {
    pub marker: Value,
    pub stride: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Copy(Value),
    Binary(Binary, Value, Value),
    /// The second value if the first is not zero, or else the third.
    Select(Value, Value, Value),
    Index(Index),
    /// Some number that is congruent to the product of the first two modulo the third, if that is positive.
    Congruent(Value, Value, Value),
    /// A sum or difference that guards have shown to be a position, or a count of cells.
    Position(Binary, Value, Value),
    Load(Cell),
    /// The first position from this one on that holds the marker, or is off the tape.
    Search(Index, Probe),
    /// On entry or after a call: the index of an array's top. The tape's is the top of stack 0.
    Top(Array),
    TapeLength,
    Selected,
    /// Whether a large value may ever have been stored. See `passes::watch`.
    HasLargeCell,
}

/// How a [`Binary`] copes with values past a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Not yet decided. Range analysis settles it, and may need this exit.
    Open(ExitId),
    /// One machine operation gives the right result.
    Word,
    /// As `Word`, but it may also run where its result is ignored, and overflow there.
    Speculative,
    /// A product of any words, or a shift or power of small ones. If it is not small, it is only fit to be checked.
    Saturating,
    /// Calls the big-integer runtime if need be. Arithmetic exits if the heap wants collecting.
    Exact(Option<ExitId>),
}

impl Expr {
    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        let operands = match self {
            Self::Copy(a) | Self::Index(Index { base: a, .. }) => [Some(a), None, None],
            Self::Search(from, probe) => [Some(&mut from.base), Some(&mut probe.marker), None],
            Self::Load(cell) => [Some(&mut cell.index.base), None, None],
            Self::Binary(_, a, b) | Self::Position(_, a, b) => [Some(a), Some(b), None],
            Self::Select(a, b, c) | Self::Congruent(a, b, c) => [Some(a), Some(b), Some(c)],
            Self::Top(_) | Self::TapeLength | Self::Selected | Self::HasLargeCell => [None, None, None],
        };
        operands.into_iter().flatten()
    }

    /// The operands that its result may be, handles too.
    pub fn passed_on(self, mode: Mode) -> impl Iterator<Item = Value> + Clone {
        let operands = match (self, mode) {
            // With a mask of zero, such an operation passes on a value that need not be small.
            (Self::Binary(Binary::BitXor | Binary::BitOr, same, _), Mode::Speculative)
            | (Self::Copy(same), _) => [Some(same), None],
            (Self::Select(_, a, b) | Self::Binary(Binary::Max, a, b), _) => [Some(a), Some(b)],
            _ => [None, None],
        };
        operands.into_iter().flatten()
    }

    pub fn for_each_operand(mut self, visit: impl FnMut(Value)) {
        self.operands_mut().map(|operand| *operand).for_each(visit);
    }
}
