//! The sizes that range analysis expects of positions, counters and the parts of an index.

use super::Interval;
use crate::languages::tru::ir::{Check, Value};
use crate::options::WordBits;

#[derive(Clone, Copy)]
pub struct Limits {
    /// Holds any position in an array.
    pub position: Interval,
    /// A value that only ever takes small steps would need days to get this far. It is kept on
    /// words, and past this limit the program goes on as bytecode. The limit is no round number, so
    /// that no modulus lies next to it. A 32-bit word is too soon exhausted to have one.
    pub counter: Option<i128>,
    /// The fast version of a loop expects each part of an index to be within this, so that the sums
    /// and products that make the index need no guards. A larger part runs the exact version.
    pub index_part: i64,
}

impl Limits {
    /// The largest small step.
    pub const STEP: i128 = 256;

    /// Holds any value that is not large, for `watch`. A counter is such a value, and dozens of them add
    /// up to a small one.
    pub fn cell(&self) -> Option<Interval> {
        self.counter.map(|most| Interval::new(-most, most))
    }

    /// The checks that a value is not large.
    pub fn checks_of_cell(&self, value: Value) -> impl Iterator<Item = Check> + use<> {
        let most = self.counter.map(|most| most as i64);
        most.into_iter().flat_map(move |most| [Check::at_least(value, -most), Check::at_most(value, most)])
    }

    pub fn of(word: WordBits) -> Self {
        match word {
            WordBits::Bits64 => Self {
                position: Interval::new(-1 << 44, 1 << 44),
                counter: Some(0x1B7_3A9D_4C61_E2F5),
                index_part: 1 << 30,
            },
            WordBits::Bits32 => {
                Self { position: Interval::new(-1 << 28, 1 << 28), counter: None, index_part: 1 << 27 }
            }
        }
    }
}
