//! Values, and the constants among them.

use rustc_hash::FxHashMap;

use crate::options::WordBits;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(u32);

impl Value {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// A statement defines it.
    Computed,
    Small(i64),
    /// A literal of the code that does not fit a word.
    Big {
        literal: u32,
        negative: bool,
    },
    /// The most values that a stack may hold.
    Capacity,
}

/// Where each value of a region comes from. Equal constants are the same value.
#[derive(Clone, Debug)]
pub struct Values {
    pub word: WordBits,
    origins: Vec<Origin>,
    constants: FxHashMap<Origin, Value>,
}

impl Values {
    pub fn new(word: WordBits) -> Self {
        let mut values = Self { word, origins: Vec::new(), constants: FxHashMap::default() };
        values.constant(Origin::Small(0));
        values.constant(Origin::Small(1));
        values
    }

    pub fn len(&self) -> usize {
        self.origins.len()
    }

    pub fn all(&self) -> impl Iterator<Item = Value> + use<> {
        (0..self.origins.len() as u32).map(Value)
    }

    pub fn fresh(&mut self) -> Value {
        self.origins.push(Origin::Computed);
        Value(self.origins.len() as u32 - 1)
    }

    pub fn constant(&mut self, origin: Origin) -> Value {
        *self.constants.entry(origin).or_insert_with(|| {
            self.origins.push(origin);
            Value(self.origins.len() as u32 - 1)
        })
    }

    /// The constant for a number, if it is small.
    pub fn small(&mut self, number: i128) -> Option<Value> {
        (number.unsigned_abs() <= self.word.small_max() as u128)
            .then(|| self.constant(Origin::Small(number as i64)))
    }

    pub fn origin(&self, value: Value) -> Origin {
        self.origins[value.index()]
    }

    pub fn as_small(&self, value: Value) -> Option<i64> {
        match self.origin(value) {
            Origin::Small(number) => Some(number),
            _ => None,
        }
    }
}
