//! Exact integers that count against `--heap-size` as the compiled program's do.

use std::borrow::Cow;
use std::cell::Cell;
use std::cmp::Ordering;
use std::f64::consts::LOG10_2;
use std::fmt;
use std::rc::Rc;

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::Fault;
use crate::options::{Options, WordBits};

/// A value is `Small` whenever it can be, so the two kinds are never equal.
#[derive(Clone, Debug)]
pub enum Integer {
    Small(i64),
    Big(Rc<Stored>),
}

/// Digits that give their room back to the heap when dropped.
#[derive(Debug)]
pub struct Stored {
    value: IBig,
    bytes: u64,
    used: Rc<Cell<u64>>,
}

impl Drop for Stored {
    fn drop(&mut self) {
        self.used.set(self.used.get() - self.bytes);
    }
}

impl Integer {
    pub fn small(&self) -> Option<i64> {
        match self {
            Self::Small(value) => Some(*value),
            Self::Big(_) => None,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.small() == Some(0)
    }

    pub fn exact(&self) -> Cow<'_, IBig> {
        match self {
            Self::Small(value) => Cow::Owned(IBig::from(*value)),
            Self::Big(stored) => Cow::Borrowed(&stored.value),
        }
    }

    /// About how many decimal digits it has.
    pub fn digits(&self) -> usize {
        (self.exact().bit_len().saturating_sub(1) as f64 * LOG10_2) as usize + 1
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Small(a), Self::Small(b)) => a.cmp(b),
            _ => self.exact().cmp(&other.exact()),
        }
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Small(value) => value.fmt(f),
            Self::Big(stored) => stored.value.fmt(f),
        }
    }
}

pub struct Heap {
    word: WordBits,
    size: u64,
    used: Rc<Cell<u64>>,
}

impl Heap {
    pub fn new(options: &Options) -> Self {
        Self {
            word: options.word,
            size: options.heap_size.unwrap_or(Options::HEAP_BYTES),
            used: Rc::default(),
        }
    }

    /// The most decimal digits that one more value could have.
    pub fn digits_left(&self) -> u64 {
        let limbs = (self.size - self.used.get()) / self.limb_bytes();
        limbs.saturating_sub(2).max(2) * self.word.limb_digits() as u64
    }

    pub fn store(&self, value: IBig) -> Result<Integer, Fault> {
        if let Some(small) = self.as_small(&value) {
            return Ok(small);
        }
        let limbs = self.limbs(&value);
        self.reserve(limbs)?;
        Ok(self.keep(value, (2 + limbs) * self.limb_bytes()))
    }

    /// Checks that there is room for a number of so many limbs, as `tru_reserve` does.
    pub fn reserve(&self, limbs: u64) -> Result<(), Fault> {
        let left = (self.size - self.used.get()) / self.limb_bytes();
        if limbs.saturating_add(2) > left { Err(Fault::HEAP_FULL) } else { Ok(()) }
    }

    /// How many decimal limbs compiled code has for `value`.
    pub fn limbs(&self, value: &IBig) -> u64 {
        if value.is_zero() {
            return 0;
        }
        let shift = value.bit_len().saturating_sub(64);
        let bits = (value >> shift).to_f64().value().abs().log2() + shift as f64;
        let limbs = bits * LOG10_2 / self.word.limb_digits() as f64;
        let nearest = limbs.round();
        if (limbs - nearest).abs() > 1e-4 {
            return limbs.ceil() as u64;
        }
        // Too near a power of the base for a logarithm to tell.
        let power = UBig::from(10_u8).pow(nearest as usize * self.word.limb_digits());
        nearest as u64 + u64::from(value.unsigned_abs() >= power)
    }

    /// A value from the source text, which takes no room.
    pub fn literal(&self, value: IBig) -> Integer {
        self.as_small(&value).unwrap_or_else(|| self.keep(value, 0))
    }

    #[inline]
    pub fn add(&self, a: &Integer, b: &Integer) -> Result<Integer, Fault> {
        match (a, b) {
            (Integer::Small(a), Integer::Small(b)) if self.is_small(a + b) => Ok(Integer::Small(a + b)),
            _ => self.store_sum(&a.exact(), &b.exact(), |x, y| x + y),
        }
    }

    #[inline]
    pub fn subtract(&self, a: &Integer, b: &Integer) -> Result<Integer, Fault> {
        match (a, b) {
            (Integer::Small(a), Integer::Small(b)) if self.is_small(a - b) => Ok(Integer::Small(a - b)),
            _ => self.store_sum(&a.exact(), &b.exact(), |x, y| x - y),
        }
    }

    /// A sum or difference, which needs room for a carry, as in `tru_big_sum`.
    pub fn store_sum(&self, x: &IBig, y: &IBig, combine: fn(&IBig, &IBig) -> IBig) -> Result<Integer, Fault> {
        let sum = combine(x, y);
        // No number has more limbs than bits, and bits are quicker to count.
        let is_tight = self.reserve(x.bit_len().max(y.bit_len()) as u64 + 1).is_err();
        if is_tight && [x, y, &sum].iter().any(|value| self.as_small(value).is_none()) {
            self.reserve(self.limbs(x).max(self.limbs(y)) + 1)?;
        }
        self.store(sum)
    }

    /// Checks that there is room to read these digits, as `tru_finish_integer` does.
    pub fn reserve_for_input(&self, digits: &str) -> Result<(), Fault> {
        let is_small = |length: &usize| digits[..*length].parse().is_ok_and(|value| self.is_small(value));
        match digits.len() - (1..=digits.len()).take_while(is_small).count() {
            0 => Ok(()),
            rest => self.reserve(3 + (rest / self.word.limb_digits()) as u64),
        }
    }

    fn is_small(&self, value: i64) -> bool {
        value.unsigned_abs() <= self.word.small_max().unsigned_abs()
    }

    fn as_small(&self, value: &IBig) -> Option<Integer> {
        let word = i64::try_from(value).ok();
        word.filter(|&word| self.is_small(word)).map(Integer::Small)
    }

    fn keep(&self, value: IBig, bytes: u64) -> Integer {
        self.used.set(self.used.get() + bytes);
        let used = Rc::clone(&self.used);
        Integer::Big(Rc::new(Stored { value, bytes, used }))
    }

    fn limb_bytes(&self) -> u64 {
        u64::from(self.word.bits() / 8)
    }
}
