//! The fast version of a loop that takes one block along the tape.

use std::collections::{BTreeMap, BTreeSet};

use super::block::Block;
use super::polynomial::{Atom, Polynomial};

/// A table of up to this many bytes is worth its place in the C. With more, the formula is worked out.
const MOST_ENTRIES: i64 = 64;

/// Runs rounds for as long as its tests pass, and then leaves the others to the loop itself.
#[derive(Debug)]
pub struct Steady {
    /// One round, if the guesses hold. Its checks are those that the guesses leave open, and one
    /// that another round follows. It stores to each cell of each chain.
    pub round: Block,
    pub chains: Vec<Chain>,
    /// Guesses that these cells hold just these values.
    pub exact: BTreeMap<i32, i64>,
    /// Guesses that these cells are less than `span` above these values.
    pub least: BTreeMap<i32, i64>,
    /// A power of two.
    pub span: i64,
    /// The cells of `least` that need a test only before the first round.
    pub settled: BTreeSet<i32>,
}

/// The offsets at which one round after another finds the same cell, which some of them change.
/// From the first to the last, the cell is held in a local.
#[derive(Debug)]
pub struct Chain {
    pub offsets: Vec<i32>,
    /// What the cell is guessed to hold at first, if it is left so. Then it needs no store at all.
    pub restored: Option<i64>,
}

impl Steady {
    /// The cells that are in locals when a round starts.
    pub fn held(&self) -> impl Iterator<Item = i32> {
        self.chains.iter().flat_map(|chain| &chain.offsets[1..]).copied()
    }

    /// The guesses of `least` that are tested before the first round, or else in each.
    pub fn tested(&self, is_settled: bool) -> impl Iterator<Item = (i32, i64)> {
        let all = self.least.iter().map(|(&offset, &least)| (offset, least));
        all.filter(move |(offset, _)| self.settled.contains(offset) == is_settled)
    }

    /// An index and a table that give the low byte of a formula with products, if the guesses leave
    /// its cells few values.
    pub fn table(&self, formula: &Polynomial) -> Option<(Polynomial, Vec<u8>)> {
        let (mut places, mut index, mut entries) = (BTreeMap::new(), Polynomial::default(), 1);
        for atom in formula.atoms().collect::<BTreeSet<_>>() {
            let Atom::Cell(offset) = atom else { return None };
            let least = *self.least.get(&offset)?;
            places.insert(atom, (least, entries));
            index = &index + &(&Polynomial::from(atom) + -least).times(&entries.into())?;
            entries = Some(entries * self.span).filter(|&entries| entries <= MOST_ENTRIES)?;
        }
        let entry = |number: i64| {
            let value = |(least, place)| least + number / place % self.span;
            formula.least_given(|atom| (value(places[&atom]), value(places[&atom]))) as u8
        };
        (formula.degree(|_| true) > 1).then(|| (index, (0..entries).map(entry).collect()))
    }

    /// What a round loads or works out, in order.
    pub fn fresh_atoms(&self) -> BTreeSet<Atom> {
        let mut atoms = self.round.atoms();
        atoms.extend(self.exact.keys().chain(self.least.keys()).map(|&offset| Atom::Cell(offset)));
        self.held().for_each(|offset| _ = atoms.remove(&Atom::Cell(offset)));
        atoms
    }
}
