//! Skips the rounds of a loop that all take one path through its branches: loop splitting, with a
//! closed form for the first part.
//!
//! A loop that tests in its middle, clears a flag to stop, or treats its last round apart has no closed
//! form as a whole. But if every test along a path is about one counter, the path is taken until the
//! first of them fails. The loop as written then runs the rounds that are left.

use super::count::Count;
use super::round::Derivation;
use super::solve::Solver;
use super::{Attempt, Gate};
use crate::languages::tru::algebra::{Atom, Polynomial, Test};
use crate::languages::tru::ir::Binary;
use crate::languages::tru::obstacle::Obstacle::{Branch, ManyPaths, SeveralTests, UnsteadyTest};

/// Bound the work on one loop. Further paths, and those with more tests, are not tried.
const MOST_PATHS: usize = 16;
const MOST_TESTS: usize = 8;

/// An outcome for each test of a round that may differ from one round to the next.
#[derive(Default)]
pub struct Path {
    outcomes: Vec<bool>,
    /// What holds in a round that takes it, as far as the round has been described.
    tests: Vec<Test>,
    /// How many paths came before it.
    number: usize,
    /// A round that takes it is the loop's last.
    ends_loop: bool,
    /// It has more tests than were followed.
    is_too_long: bool,
}

impl Path {
    /// The path after this one, once this has been followed.
    pub fn next(mut self) -> Option<Self> {
        self.outcomes.truncate(self.outcomes.iter().rposition(|&holds| holds)?);
        self.outcomes.push(false);
        let number = self.number + 1;
        (number < MOST_PATHS).then_some(Self { outcomes: self.outcomes, number, ..Self::default() })
    }

    /// Whether another round may follow. The last path within the bound stands for all those past it.
    pub fn may_go_on(&self) -> bool {
        !self.ends_loop || self.number + 1 == MOST_PATHS
    }

    /// Whether a bound has left some way through the loop untried, once this has been followed.
    pub fn meets_bound(&self) -> bool {
        self.is_too_long || self.number + 1 == MOST_PATHS && self.outcomes.contains(&true)
    }

    fn verdict(&self, test: &Test) -> Option<bool> {
        let follows = |test: &Test| self.tests.iter().any(|known| known.implies(test));
        test.verdict().or(follows(test).then_some(true)).or(follows(&test.negated()).then_some(false))
    }

    /// Whether the test holds on this path.
    pub(super) fn decide(&mut self, test: &Test) -> Attempt<bool> {
        if let Some(holds) = self.verdict(test) {
            return Ok(holds);
        }
        let index = self.tests.len();
        if index == MOST_TESTS {
            self.is_too_long = true;
            return Err(ManyPaths.into());
        }
        self.outcomes.resize(self.outcomes.len().max(index + 1), true);
        self.tests.push(if self.outcomes[index] { test.clone() } else { test.negated() });
        Ok(self.outcomes[index])
    }

    /// All that holds in a round that takes this path and passes the loop's own tests, if one can.
    pub(super) fn going_on(&mut self, own: Vec<Test>) -> Attempt<Vec<Test>> {
        self.ends_loop = own.iter().any(|test| self.verdict(test) == Some(false));
        if self.ends_loop { Err(Branch.into()) } else { Ok([self.tests.clone(), own].concat()) }
    }
}

/// A test whose subject is `first + slope * round`.
struct Moving<'a> {
    test: &'a Test,
    first: Polynomial,
    slope: Polynomial,
    /// The part of the subject that changes.
    counter: Polynomial,
}

impl Solver<'_> {
    /// Counts the rounds from the first in which all of `tests` hold. It may count too few, but never none.
    pub fn count_while(&mut self, tests: &[Test]) -> Attempt<Count> {
        let mut moving = Vec::new();
        for test in tests {
            match &self.in_rounds(test.subject(), None)?.by_power_of(Atom::Round)[..] {
                [fixed] => self.require(test.about(fixed.clone())),
                [first, slope] => {
                    let counter = self.changing_part(test.subject());
                    moving.push(Moving { test, first: first.clone(), slope: slope.clone(), counter });
                }
                _ => return Err(UnsteadyTest.into()),
            }
        }
        // If the slope's sign is unknown, the counter is required to move towards the last bound.
        let lead = moving
            .iter()
            .rfind(|each| matches!(each.test, Test::NotNegative(_)))
            .or(moving.last())
            .ok_or(UnsteadyTest)?;
        let step = if lead.slope.as_integer() > Some(0) { lead.slope.clone() } else { -&lead.slope };
        self.require(Test::positive(&step));

        let mut least = None;
        for Moving { test, first, slope, counter } in &moving {
            // With a second counter, the path would as a rule be left after a few rounds.
            let is_alike = [&lead.counter, &-&lead.counter].contains(&counter);
            let rises = is_alike
                .then(|| *slope == step)
                .filter(|&rises| rises || *slope == -&step)
                .ok_or(SeveralTests)?;
            let margin = match test {
                Test::NotNegative(_) if rises => {
                    self.require(test.about(first.clone()));
                    continue;
                }
                Test::NotNegative(_) => first.clone(),
                Test::NotZero(_) => &if rises { -first } else { first.clone() } + -1,
                Test::Zero(_) => return Err(UnsteadyTest.into()),
            };
            least = Some(least.map_or(margin.clone(), |least| self.lesser(least, margin)));
        }
        let least = least.ok_or(UnsteadyTest)?;
        self.require(Test::NotNegative(least.clone()));
        Ok(self.divide(least, step, 1, Gate::Entry))
    }

    /// The terms that are about parameters which this path changes.
    fn changing_part(&mut self, value: &Polynomial) -> Polynomial {
        let mut changes = |&atom: &Atom| match atom {
            Atom::Parameter(parameter) => {
                !self.first_and_next(parameter).is_ok_and(|(_, next)| next == atom.into())
            }
            _ => false,
        };
        Polynomial::from_terms(value.terms().filter(|(atoms, _)| atoms.iter().any(&mut changes)))
    }

    fn lesser(&mut self, a: Polynomial, b: Polynomial) -> Polynomial {
        let excess = &a - &b;
        &a - &self.round.derive(Derivation::Binary(Binary::Max, excess, 0.into()))
    }
}
