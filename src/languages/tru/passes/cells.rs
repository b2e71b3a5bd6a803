//! Bounds every value that is ever in memory, which decides how narrow the tape's cells can be.
//!
//! The bounds start at 0, and grow until no region stores anything outside them. A program that
//! works on bytes may still read a wider character. It is then compiled for input that fits, and a
//! guard after each read leads to other regions for the rest.

use rustc_hash::FxHashMap;

use super::ranges::{self, Interval, Limits, Memory, compared_constants};
use crate::languages::tru::ir::{Check, Exit, Kind, Reason, Region, walk_mut};
use crate::languages::tru::lift::Regions;

/// Bound the passes over the program. After growing so often a bound jumps to a constant that the
/// program compares with, and later to the limit of a C type.
const EXACT_GROWTHS: usize = 2;
const MOST_GROWTHS: usize = 10;

const ANY_CHARACTER: u32 = char::MAX as u32;
/// The largest cell, and the largest character, to try in turn. A translation may add 1 to what it reads.
const ATTEMPTS: [(u32, u32); 5] =
    [(255, ANY_CHARACTER), (255, 255), (255, 127), (65535, ANY_CHARACTER), (65535, 32767)];

#[derive(Clone, Copy)]
pub struct Cells {
    pub memory: Memory,
    /// The regions rely on no character being read that is larger.
    pub input_limit: Option<u32>,
}

impl Cells {
    pub const ANY: Self = Self { memory: [Interval::ALL; 2], input_limit: None };

    pub fn infer(regions: &mut Regions) -> Self {
        if !regions.is_complete {
            return Self::ANY;
        }
        for &(most, limit) in if regions.uses_tape { &ATTEMPTS[..] } else { &[] } {
            let reads = limit_input(&mut regions.all, limit);
            if let Some(memory) = (reads || limit == ANY_CHARACTER)
                .then(|| bound(regions, Some(Interval::new(0, most.into()))))
                .flatten()
            {
                return Self { memory, input_limit: Some(limit).filter(|&limit| limit < ANY_CHARACTER) };
            }
        }
        limit_input(&mut regions.all, ANY_CHARACTER);
        bound(regions, None).map_or(Self::ANY, |memory| Self { memory, input_limit: None })
    }

    /// The narrowest C type that holds every value.
    pub fn type_name(&self) -> &'static str {
        let holds = |most| self.memory.iter().all(|&bounds| Interval::new(0, most).contains(bounds));
        [(255, "unsigned char"), (65535, "unsigned short")]
            .into_iter()
            .find(|&(most, _)| holds(most))
            .map_or("tru_word", |(_, name)| name)
    }
}

/// Whether any arithmetic in these regions may have a result past a word.
pub fn may_outgrow_words(regions: &mut Regions) -> bool {
    let memory = Cells::infer(regions).memory;
    !regions.is_complete
        || regions
            .all
            .iter_mut()
            .any(|region| ranges::inspect(region, memory, &FxHashMap::default()).meets_bigs)
}

/// Sets the guard after each read, and returns whether there is one.
fn limit_input(regions: &mut [Region], limit: u32) -> bool {
    let mut is_found = false;
    for Region { body, exits, .. } in regions {
        walk_mut(body, &mut |kind| {
            if let Kind::Guard(guard) = kind
                && matches!(&exits[guard.exit.index()], Exit::Bytecode(snapshot) if snapshot.reason == Reason::WideInput)
            {
                guard.check = Check::at_most(guard.check.low, limit.into());
                is_found = true;
            }
        });
    }
    is_found
}

/// Given a `guess`, only finds out whether that holds.
fn bound(Regions { all: regions, uses_tape, .. }: &mut Regions, guess: Option<Interval>) -> Option<Memory> {
    let mut memory = [guess.unwrap_or(Interval::only(0)); 2];
    let (mut growths, mut unchanged) = (0, 0);
    for number in (0..regions.len()).cycle() {
        let region = &mut regions[number];
        let mut stored = ranges::inspect(region, memory, &FxHashMap::default()).stored;
        if *uses_tape {
            stored = [stored[0].union(stored[1]); 2];
        }
        if guess.is_some() && stored != memory {
            return None;
        }
        unchanged = if stored == memory { unchanged + 1 } else { 0 };
        if unchanged == regions.len() {
            break;
        } else if unchanged == 0 {
            growths += 1;
            let region = &regions[number];
            let mut stops = vec![0, 255, 65535, u32::MAX.into()];
            stops.extend(Limits::of(region.values.word).counter.into_iter().flat_map(|most| [-most, most]));
            stops.extend(
                compared_constants(&region.body, &region.values)
                    .into_iter()
                    .filter(|_| growths <= MOST_GROWTHS * region.effort),
            );
            memory = [0, 1].map(|side| match growths {
                ..=EXACT_GROWTHS => stored[side],
                _ => memory[side].widened(stored[side], stops.iter().copied()),
            });
        }
    }
    Some(memory)
}
