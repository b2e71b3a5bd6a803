//! Products, quotients, powers and bits, with Python's results. What cannot fit in the heap is
//! refused before it is worked out.

use std::f64::consts::LOG10_2;

use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};

use super::{Fault, Heap};

/// The quotient rounded down, and the remainder with the sign of `b`, which is not zero.
pub fn floor_divide(a: &IBig, b: &IBig) -> (IBig, IBig) {
    let (quotient, remainder) = a.div_rem(b);
    if remainder.is_zero() || remainder.sign() == b.sign() {
        (quotient, remainder)
    } else {
        (quotient - 1, remainder + b)
    }
}

/// `n` is not negative.
pub fn shift_right(a: &IBig, n: &IBig) -> IBig {
    let past_all = a.unsigned_abs().bit_len();
    a >> usize::try_from(n).map_or(past_all, |n| n.min(past_all))
}

/// `n` is not negative, and there is room for the result.
pub fn shift_left(a: &IBig, n: &IBig) -> Result<IBig, Fault> {
    Ok(if a.is_zero() { IBig::ZERO } else { a << usize::try_from(n).map_err(|_| Fault::HEAP_FULL)? })
}

/// `n` is not negative, and there is room for the result.
pub fn power(a: &IBig, n: &IBig) -> Result<IBig, Fault> {
    if log2(a) == 0.0 && !n.is_zero() {
        // For 0, 1 and -1 the exponent may be of any size, and only its parity matters.
        return Ok(a.pow(2 + usize::from(n.bit(0))));
    }
    Ok(a.pow(usize::try_from(n).map_err(|_| Fault::HEAP_FULL)?))
}

/// The logarithm of a number's size. That of 0 counts as 0.
fn log2(value: &IBig) -> f64 {
    let shift = value.bit_len().saturating_sub(64);
    (value >> shift).to_f64().value().abs().max(1.0).log2() + shift as f64
}

impl Heap {
    pub fn reserve_for_product(&self, a: &IBig, b: &IBig) -> Result<(), Fault> {
        if a.is_zero() || b.is_zero() { Ok(()) } else { self.reserve_bits(log2(a) + log2(b)) }
    }

    pub fn reserve_for_power(&self, a: &IBig, n: &IBig) -> Result<(), Fault> {
        if log2(a) == 0.0 { Ok(()) } else { self.reserve_bits(log2(a) * n.to_f64().value()) }
    }

    pub fn reserve_for_shift(&self, a: &IBig, n: &IBig) -> Result<(), Fault> {
        if a.is_zero() { Ok(()) } else { self.reserve_bits(log2(a) + n.to_f64().value()) }
    }

    /// An estimate, which refuses only what storing the number would.
    fn reserve_bits(&self, bits: f64) -> Result<(), Fault> {
        if bits * LOG10_2 > (self.digits_left() + 3) as f64 { Err(Fault::HEAP_FULL) } else { Ok(()) }
    }
}
