//! Spells a rotation of 32 bits as C compilers know it, so that it is one instruction.

use super::{Analyser, Interval};
use crate::languages::tru::ir::{Binary, Expr, Value};

const SIZE: i64 = 1 << 32;

impl Analyser<'_> {
    /// `(x / 2^n | x * 2^(32 - n)) mod 2^32`, if `x` has 32 bits. The two parts may be joined by `^` or `+` too.
    pub fn rotation(&mut self, expr: Expr) -> Option<Expr> {
        let Expr::Binary(Binary::Remainder | Binary::Modulo, joined, size) = expr else { return None };
        self.values.as_small(size).filter(|&size| size == SIZE)?;
        let Expr::Binary(Binary::BitOr | Binary::BitXor | Binary::Add, a, b) =
            self.known.definition(joined)?
        else {
            return None;
        };
        let (whole, divisor) = self.halves(a, b).or(self.halves(b, a))?;
        Some(Expr::Binary(Binary::Rotate, whole, self.constant(divisor.ilog2().into())?))
    }

    fn halves(&self, low: Value, high: Value) -> Option<(Value, i64)> {
        let Expr::Binary(Binary::Floor | Binary::Quotient, whole, divisor) = self.known.definition(low)?
        else {
            return None;
        };
        let (Expr::Binary(Binary::Mul, same, factor) | Expr::Congruent(same, factor, _)) =
            self.known.definition(high)?
        else {
            return None;
        };
        let (divisor, factor) = (self.values.as_small(divisor)?, self.values.as_small(factor)?);
        let fits = Interval::new(0, (SIZE - 1).into()).contains(self.known.of(whole));
        (same == whole && fits && divisor.min(factor) > 1 && divisor.checked_mul(factor) == Some(SIZE))
            .then_some((whole, divisor))
    }
}
