//! The interpreter's numbers. Each operation asks the heap for the room that compiled code needs
//! for it, so that both run out at the same instruction.

use std::borrow::Cow;
use std::fmt;

use dashu_int::IBig;
use dashu_int::ops::{Abs, BitTest, UnsignedAbs};

use super::float;
use super::instruction::Binary;
use crate::machine::{Fault, Heap, Integer};
use crate::options::{Options, WordBits};

const BY_ZERO: Fault = Fault::new("cannot divide by zero");
const NOT_FINITE: Fault = Fault::new("the result is not a finite real number");

#[derive(Clone, Debug)]
pub enum Number {
    Small(i64),
    /// A number and its negation share their digits.
    Big {
        stored: Integer,
        negated: bool,
    },
    /// Always finite.
    Float(f64),
}

impl Number {
    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Small(0) | Self::Float(0.0))
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Small(value) => Self::Small(-value),
            Self::Big { stored, negated } => Self::Big { stored, negated: !negated },
            Self::Float(value) => Self::Float(-value),
        }
    }

    /// The value, if it is a whole number that could be a character.
    pub fn whole(&self) -> Option<i64> {
        match *self {
            Self::Small(value) => Some(value),
            Self::Float(value) if value.fract() == 0.0 => Some(value as i64),
            _ => None,
        }
    }

    /// `None` for a float.
    fn exact(&self) -> Option<Cow<'_, IBig>> {
        match self {
            Self::Small(value) => Some(Cow::Owned((*value).into())),
            Self::Big { stored, negated: false } => Some(stored.exact()),
            Self::Big { stored, negated: true } => Some(Cow::Owned(-&*stored.exact())),
            Self::Float(_) => None,
        }
    }

    /// The nearest double, which is infinite for an integer that is too large.
    fn double(&self) -> f64 {
        match *self {
            Self::Small(value) => value as f64,
            Self::Float(value) => value,
            Self::Big { .. } => float::ratio(&self.exact().unwrap_or_default(), &IBig::ONE),
        }
    }
}

impl From<Integer> for Number {
    fn from(stored: Integer) -> Self {
        stored.small().map_or(Self::Big { stored, negated: false }, Self::Small)
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Float(value) if value.fract() == 0.0 => write!(f, "{value}.0"),
            Self::Float(value) => value.fmt(f),
            _ => self.exact().unwrap_or_default().fmt(f),
        }
    }
}

/// The result of an operation on small integers, if that is a small integer too.
#[inline]
pub fn small_result(operation: Binary, a: i64, b: i64, word: WordBits) -> Option<i64> {
    let result = match operation {
        Binary::Add => a + b,
        Binary::Subtract => a - b,
        Binary::Multiply => a.checked_mul(b)?,
        Binary::Divide => return None,
        Binary::Modulo => match a.checked_rem(b)? {
            rest if rest != 0 && (rest < 0) != (b < 0) => rest + b,
            rest => rest,
        },
        Binary::Power => a.checked_pow(b.try_into().ok()?)?,
    };
    (result.unsigned_abs() <= word.small_max().unsigned_abs()).then_some(result)
}

pub struct Arithmetic {
    heap: Heap,
    word: WordBits,
}

impl Arithmetic {
    pub fn new(options: &Options) -> Self {
        Self { heap: Heap::new(options), word: options.word }
    }

    pub fn literal(&self, decimal: &str) -> Number {
        self.heap.literal(decimal.parse().unwrap_or_default()).into()
    }

    pub fn spelled(&self, digits: &str) -> Result<Number, Fault> {
        self.store(digits.parse().unwrap_or_default())
    }

    #[inline]
    pub fn apply(&self, operation: Binary, a: &Number, b: &Number) -> Result<Number, Fault> {
        if let (&Number::Small(a), &Number::Small(b)) = (a, b)
            && let Some(result) = small_result(operation, a, b, self.word)
        {
            return Ok(Number::Small(result));
        }
        self.apply_slowly(operation, a, b)
    }

    fn apply_slowly(&self, operation: Binary, a: &Number, b: &Number) -> Result<Number, Fault> {
        if matches!(operation, Binary::Divide | Binary::Modulo) && b.is_zero() {
            return Err(BY_ZERO);
        }
        let (Some(x), Some(y)) = (a.exact(), b.exact()) else {
            return float_result(operation, a, b);
        };
        match operation {
            Binary::Add => self.sum(&x, &y),
            Binary::Subtract => self.sum(&x, &-&*y),
            Binary::Multiply if x.is_zero() || y.is_zero() => Ok(Number::Small(0)),
            Binary::Multiply => {
                self.heap.reserve(self.heap.limbs(&x) + self.heap.limbs(&y))?;
                self.store(&*x * &*y)
            }
            Binary::Divide => finite(float::ratio(&x, &y)),
            Binary::Modulo => self.modulo(a, &x, &y),
            Binary::Power if *y < IBig::ZERO => float_result(operation, a, b),
            Binary::Power => self.power(&x, &y),
        }
    }

    fn store(&self, value: IBig) -> Result<Number, Fault> {
        self.heap.store(value).map(Number::from)
    }

    fn small(&self, value: &IBig) -> Option<i64> {
        i64::try_from(value).ok().filter(|value| value.unsigned_abs() <= self.word.small_max().unsigned_abs())
    }

    fn sum(&self, x: &IBig, y: &IBig) -> Result<Number, Fault> {
        self.heap.store_sum(x, y, |x, y| x + y).map(Number::from)
    }

    /// `a` is the number whose value is `x`.
    fn modulo(&self, a: &Number, x: &IBig, y: &IBig) -> Result<Number, Fault> {
        let rest = if x.abs() < y.abs() {
            a.clone()
        } else {
            // Long division works on copies in half limbs, unless the divisor is just one.
            let (limbs, half) = (self.heap.limbs(y), IBig::from(10).pow(self.word.limb_digits() / 2));
            let halves = 2 * limbs - u64::from(self.heap.limbs(&(y * half)) == limbs);
            if halves > 1 {
                self.heap.reserve(2 * self.heap.limbs(x) + 1 + halves)?;
            }
            self.store(x % y)?
        };
        match rest.exact() {
            Some(value) if !value.is_zero() && value.sign() != y.sign() => self.sum(&value, y),
            _ => Ok(rest.clone()),
        }
    }

    /// `y` is not negative.
    fn power(&self, x: &IBig, y: &IBig) -> Result<Number, Fault> {
        if y.is_zero() {
            return Ok(Number::Small(1));
        }
        let base = self.small(x);
        if let Some(unit @ -1..=1) = base {
            return Ok(Number::Small(if y.bit(0) { unit } else { unit * unit }));
        }
        let exponent = self.small(y).ok_or(Fault::HEAP_FULL)?.unsigned_abs();
        // The bound of `tru_power_limbs`.
        let limb_bits = if self.word == WordBits::Bits64 { 59 } else { 26 };
        let limbs = match base {
            Some(_) => u128::from(exponent) * (x.unsigned_abs() - 1_u8).bit_len() as u128 / limb_bits,
            None => u128::from(exponent) * u128::from(self.heap.limbs(x)),
        };
        self.heap.reserve((2 * (limbs + 2)).try_into().unwrap_or(u64::MAX))?;
        self.store(x.pow(exponent.try_into().map_err(|_| Fault::HEAP_FULL)?))
    }
}

fn finite(value: f64) -> Result<Number, Fault> {
    if value.is_finite() { Ok(Number::Float(value)) } else { Err(NOT_FINITE) }
}

fn float_result(operation: Binary, a: &Number, b: &Number) -> Result<Number, Fault> {
    let (x, y) = (a.double(), b.double());
    finite(match operation {
        Binary::Power => float_power(a, b)?,
        _ if x.is_infinite() || y.is_infinite() => return Err(NOT_FINITE),
        Binary::Add => x + y,
        Binary::Subtract => x - y,
        Binary::Multiply => x * y,
        Binary::Divide => x / y,
        Binary::Modulo => match x % y {
            0.0 => 0_f64.copysign(y),
            rest if (rest < 0.0) != (y < 0.0) => rest + y,
            rest => rest,
        },
    })
}

fn float_power(a: &Number, b: &Number) -> Result<f64, Fault> {
    let (x, y) = (a.double(), b.double());
    // An integer exponent keeps its parity, however it rounds.
    let parity = b.exact().map_or(y.abs() % 2.0, |exponent| exponent.bit(0).into());
    if x == 0.0 && y < 0.0 {
        return Err(BY_ZERO);
    }
    if x < 0.0 && parity.fract() != 0.0 || x.is_infinite() && matches!(b, Number::Float(_)) {
        return Err(NOT_FINITE);
    }
    let size = match (a.exact(), b) {
        _ if x == 0.0 => (y == 0.0).into(),
        (Some(base), Number::Small(-1)) => float::ratio(&IBig::ONE, &base).abs(),
        _ if x.is_infinite() => 0.0,
        _ => float::power(x.abs(), y),
    };
    Ok(if parity == 1.0 { size.copysign(x) } else { size })
}
