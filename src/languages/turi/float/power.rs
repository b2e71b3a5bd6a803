//! Powers of doubles, worked out in pairs of doubles whose sum has about 100 bits.
//!
//! C libraries differ in the last bit of `pow`. `templates/turi/power.c` does these same operations
//! in the same order, so every platform gives the same result.

use std::f64::consts::LN_2;
use std::ops::{Add, Div, Mul};

#[derive(Clone, Copy)]
struct Pair {
    high: f64,
    low: f64,
}

const ONE: Pair = Pair { high: 1.0, low: 0.0 };
const LN2: Pair = Pair { high: LN_2, low: 2.3190468138462996e-17 };

/// A base above this is halved, to bring it nearer to 1.
const HALVE_ABOVE: f64 = 1.4;

/// `x` to the power `y`, for a finite and positive `x`. The result may be infinite.
pub fn power(x: f64, y: f64) -> f64 {
    match y {
        _ if x == 1.0 => return 1.0,
        2.0 => return x * x,
        0.5 => return x.sqrt(),
        _ => {}
    }
    let (x, exponent) = match normalise(x) {
        (x, exponent) if x > HALVE_ABOVE => (x / 2.0, exponent + 1),
        normal => normal,
    };
    if y.abs() <= 1024.0 && y.fract() == 0.0 {
        let (mut product, mut square, mut left) = (ONE, pair(x), y.abs() as u32);
        while left > 0 {
            if left % 2 == 1 {
                product = product * square;
            }
            square = square * square;
            left /= 2;
        }
        return scaled(if y < 0.0 { ONE / product } else { product }, exponent * y as i32);
    }

    // The logarithm, by the series for atanh.
    let term = pair(x - 1.0) / (pair(x) + ONE);
    let square = term * term;
    let series = (0..17).rev().fold(pair(0), |sum, index| sum * square + pair(2) / pair(2 * index + 1));
    let logarithm = pair(exponent) + series * term / LN2;
    let rough = logarithm.high * y;
    if rough.abs() > 1100.0 {
        return scaled(ONE, 1100 * rough.signum() as i32);
    }

    // The exponential of all but a whole power of two, by Taylor's series.
    let whole = (rough + 2048.5) as i32 - 2048;
    let term = (logarithm * pair(y) + pair(-whole)) * LN2;
    scaled((1..20).rev().fold(ONE, |sum, index| ONE + sum * (term / pair(index))), whole)
}

fn two_to(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// Splits a positive `x` into a number from 1 up to 2, and a power of two.
fn normalise(x: f64) -> (f64, i32) {
    let lift = if x < 1.0 { 64 } else { 0 };
    let bits = (x * two_to(lift)).to_bits();
    (f64::from_bits(bits % (1 << 52) + 1_f64.to_bits()), (bits >> 52) as i32 - 1023 - lift)
}

/// The double nearest to a positive `pair` times 2 to the `shift`.
fn scaled(pair: Pair, shift: i32) -> f64 {
    let (mantissa, exponent) = normalise(pair.high);
    let shift = (shift + exponent).clamp(-1100, 1100);
    let last = if shift < 0 { -512 } else { 512 };
    let (high, unit) = (mantissa * two_to(shift - last), two_to(last));
    let result = high * unit;
    // A subnormal result was rounded twice, which errs only if the second time was a tie.
    let lost = high - result / unit;
    if shift < 0 && pair.low != 0.0 && lost == two_to(512 - 1075).copysign(pair.low) {
        return (high + lost) * unit;
    }
    result
}

fn pair(value: impl Into<f64>) -> Pair {
    Pair::new(value.into(), 0.0)
}

/// The top 26 bits of `x`, and the rest.
fn split(x: f64) -> (f64, f64) {
    let spread = x * 134_217_729.0;
    let upper = spread - (spread - x);
    (upper, x - upper)
}

impl Pair {
    /// `high` is the greater in magnitude.
    fn new(high: f64, low: f64) -> Self {
        let sum = high + low;
        Self { high: sum, low: low - (sum - high) }
    }
}

impl Add for Pair {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let sum = self.high + other.high;
        let part = sum - self.high;
        Self::new(sum, ((self.high - (sum - part)) + (other.high - part)) + (self.low + other.low))
    }
}

impl Mul for Pair {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let ((a1, a0), (b1, b0)) = (split(self.high), split(other.high));
        let product = self.high * other.high;
        let error = a1 * b1 - product + a1 * b0 + a0 * b1 + a0 * b0;
        Self::new(product, error + (self.high * other.low + self.low * other.high))
    }
}

impl Div for Pair {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let first = self.high / other.high;
        let rest = self + other * pair(-first);
        Self::new(first, rest.high / other.high)
    }
}
