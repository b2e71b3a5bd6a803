//! Turns a counting loop into arithmetic.
//!
//! If each round takes `k` from the tested cell `c`, there are `c / k` rounds, or else that cell
//! goes below 0, which is an error. A cell that gains the same amount each round then gains a
//! product. A check that is linear in such cells moves one way, so it holds in every round just if
//! it holds in the first and the last.
//!
//! A body often leaves its scratch cells at constants, and is regular only when it finds them so.
//! Then the first round is applied as it stands, and the others are counted. The result is a block,
//! so the loop around this one may have a closed form too.

use std::collections::BTreeMap;

use crate::languages::trng::block::{Block, Function};
use crate::languages::trng::polynomial::{Atom, Polynomial};

/// The block `before` and then `lop BODY pol`, as one block.
pub fn after(before: &Block, body: &Block) -> Option<Block> {
    let once = before.then(body)?;
    if once.cell(0).as_constant() == Some(0) {
        return Some(once);
    }
    if body.shift != 0 || !body.output.is_empty() {
        return None;
    }
    let mut scratch = Block::default();
    scratch.stores.extend(body.stores.clone().into_iter().filter(|(_, value)| value.as_constant().is_some()));
    let round = Round::of(scratch.then(body)?)?;
    let is_ready = |atom| match atom {
        Atom::Cell(offset) => scratch.stores.get(&offset).is_none_or(|value| *value == before.cell(offset)),
        Atom::Temporary { .. } => true,
    };
    if body.atoms().into_iter().all(is_ready) {
        round.repeat(before, true)
    } else {
        round.repeat(&once, false)
    }
}

/// The body of a loop, where no round feeds the next but through steady sums.
struct Round {
    body: Block,
    /// What these cells gain in each round. Any other cell that the body changes, it never reads.
    steps: BTreeMap<i32, Polynomial>,
    /// What the tested cell loses.
    stride: u8,
}

impl Round {
    fn of(body: Block) -> Option<Self> {
        let changes = |atom| matches!(atom, Atom::Cell(offset) if body.stores.contains_key(&offset));
        let mut steps = BTreeMap::new();
        for atom in body.atoms() {
            match atom {
                Atom::Cell(offset) if changes(atom) => {
                    steps.insert(offset, &body.cell(offset) - &atom.into());
                }
                Atom::Cell(_) => {}
                Atom::Temporary { index, .. } => {
                    if body.temporaries[usize::from(index)].argument.degree(changes) > 0 {
                        return None;
                    }
                }
            }
        }
        let stride = u8::try_from(-steps.get(&0)?.as_constant()?).ok()?;
        let is_regular = steps.values().all(|step| step.degree(changes) == 0)
            && body.checks.iter().all(|check| check.degree(changes) <= 1);
        (is_regular && stride > 0).then_some(Self { body, steps, stride })
    }

    /// Whether a check is sure never to fall from round to round, and whether never to rise.
    fn trend(&self, check: &Polynomial) -> Option<(bool, bool)> {
        let next = check.substitute(|atom| match atom {
            Atom::Cell(offset) => Some(self.body.cell(offset)),
            Atom::Temporary { .. } => Some(atom.into()),
        })?;
        let change = &next - check;
        Some((change.least() >= 0, change.most() <= 0))
    }

    /// The block `before`, and then rounds until the tested cell is 0.
    fn repeat(&self, before: &Block, at_least_once: bool) -> Option<Block> {
        let mut block = before.clone();
        let counter = before.cell(0);
        let count = block.apply(Function::Quotient(self.stride), counter.clone())?;
        block.check(&count.times(&i64::from(self.stride).into())? - &counter);
        let any = if at_least_once {
            block.check(&counter + -1);
            1.into()
        } else {
            block.apply(Function::IsNonzero, counter)?
        };

        let first = block.import(&self.body, |offset| Some(before.cell(offset)))?;
        let cell_after = |rounds: &Polynomial, offset| {
            let start = before.cell(offset);
            if !self.steps.contains_key(&offset) {
                return Some(start);
            }
            Some(&start + &rounds.times(&(&first.stores[&offset] - &start))?)
        };
        let last = block.import(&self.body, |offset| cell_after(&(&count + -1), offset))?;

        for ((check, first), last) in self.body.checks.iter().zip(&first.checks).zip(&last.checks) {
            let (never_falls, never_rises) = self.trend(check)?;
            if never_falls || !never_rises {
                block.check(any.times(first)?);
            }
            if !never_falls {
                block.check(any.times(last)?);
            }
        }
        for (&offset, value) in &last.stores {
            let start = before.cell(offset);
            let end = match offset {
                0 => 0.into(),
                _ if self.steps.contains_key(&offset) => cell_after(&count, offset)?,
                _ => &start + &any.times(&(value - &start))?,
            };
            block.store(offset, end);
        }
        block.visit(self.body.reach);
        block.within_limits()
    }
}
