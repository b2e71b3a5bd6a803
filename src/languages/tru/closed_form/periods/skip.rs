//! The formula for as many repeats of something as its tests allow.

use std::collections::BTreeMap;

use super::{State, as_bound, evaluate, rises};
use crate::languages::tru::algebra::{Atom, Polynomial, Test};
use crate::languages::tru::closed_form::round::Derivation;
use crate::languages::tru::closed_form::{Gate, Solution};
use crate::languages::tru::ir::{Binary, Value};

#[derive(Default)]
pub struct Skip {
    requirements: Vec<Test>,
    derivations: Vec<Derivation>,
    finals: State,
}

impl Skip {
    /// `state` is that after [`Atom::Round`] repeats, and `tests` must hold for another to follow. It is only
    /// right if `requirements` hold now.
    pub(super) fn new(
        requirements: &[Test],
        tests: &[Test],
        state: &State,
        modulus: Option<i64>,
    ) -> Option<Self> {
        let mut skip = Self::default();
        requirements.iter().try_for_each(|test| skip.require(test.clone()))?;
        // For each rate of fall, how far the subjects that have it are above zero.
        let mut falling = Vec::<(Polynomial, Vec<Test>)>::new();
        for test in tests {
            let mut powers = evaluate(test.subject(), state)?.by_power_of(Atom::Round).into_iter();
            let (first, slope) = (powers.next()?, powers.next().unwrap_or_default());
            let (test, slope) = as_bound(&test.about(first), slope).filter(|_| powers.next().is_none())?;
            if rises(&slope) {
                skip.require(test)?;
                skip.require(Test::NotNegative(slope))?;
            } else if let Some((_, margins)) = falling.iter_mut().find(|(known, _)| *known == slope) {
                add_test(margins, test);
            } else {
                falling.push((slope, vec![test]));
            }
        }
        let counts = Vec::from_iter(falling.iter().filter_map(|(slope, margins)| skip.count(slope, margins)));
        let count = counts.into_iter().reduce(|a, b| skip.lesser(a, b))?;
        for (&variable, number) in state {
            let mut last = number.substitute(Atom::Round, &count)?;
            if let Some(modulus) = modulus.filter(|_| last.as_integer().is_none()) {
                // This changes nothing, but lets range analysis see that the cells stay narrow.
                last = skip.derive(Derivation::Whole(last));
                skip.require(Test::NotNegative(last.clone()))?;
                skip.require(Test::above(&modulus.into(), &last))?;
                last = skip.derive(Derivation::Binary(Binary::Modulo, last, modulus.into()));
            }
            skip.finals.insert(variable, last);
        }
        Some(skip)
    }

    /// Fails if the requirements can never all hold.
    fn require(&mut self, test: Test) -> Option<()> {
        let is_against = |known: &Test| match (known, &test) {
            (Test::Zero(zero), other) | (other, Test::Zero(zero)) if other.implies(&Test::positive(zero)) => {
                true
            }
            _ => known.implies(&test.negated()),
        };
        match test.verdict() {
            None if self.requirements.iter().any(is_against) => None,
            None => {
                add_test(&mut self.requirements, test);
                Some(())
            }
            Some(holds) => holds.then_some(()),
        }
    }

    fn derive(&mut self, derivation: Derivation) -> Polynomial {
        self.derivations.push(derivation);
        Atom::Derived(self.derivations.len() - 1).into()
    }

    fn at_least(&mut self, least: i64, number: Polynomial) -> Polynomial {
        match number.as_integer() {
            Some(constant) => constant.max(least).into(),
            None => self.derive(Derivation::Binary(Binary::Max, number, least.into())),
        }
    }

    fn lesser(&mut self, a: Polynomial, b: Polynomial) -> Polynomial {
        let excess = self.at_least(0, &a - &b);
        self.derive(Derivation::Whole(&a - &excess))
    }

    /// For how many repeats some bounds hold, which all fall by `slope`. It is too few if they do not fall.
    fn count(&mut self, slope: &Polynomial, margins: &[Test]) -> Option<Polynomial> {
        let least = margins.iter().map(|test| test.subject().clone()).reduce(|a, b| self.lesser(a, b))?;
        let step = self.at_least(1, -slope);
        let covered = self.at_least(0, &least + &step);
        let is_whole = step.as_integer() == Some(1);
        Some(if is_whole {
            covered
        } else {
            self.derive(Derivation::Binary(Binary::Quotient, covered, step))
        })
    }

    /// The variables that it changes, in the order of the solution's final values.
    pub fn changed(&self) -> impl Iterator<Item = Atom> {
        self.finals.keys().copied()
    }

    /// `variables` gives the value that each has now.
    pub fn solution(&self, variables: &BTreeMap<Atom, Value>) -> Solution {
        Solution {
            entry: Value::ONE,
            requirements: self.requirements.clone(),
            guards: Vec::new(),
            gate: Gate::Entry,
            finals: self.finals.iter().map(|(variable, last)| (variables[variable], last.clone())).collect(),
            derivations: self.derivations.clone(),
            variables: variables.iter().map(|(&variable, &value)| (variable, value)).collect(),
            is_brief: false,
        }
    }
}

/// Keeps only the tests that no other implies.
fn add_test(tests: &mut Vec<Test>, test: Test) {
    if tests.iter().all(|known| !known.implies(&test)) {
        tests.retain(|known| !test.implies(known));
        tests.push(test);
    }
}
