//! Works out how many rounds a loop runs.

use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::Gcd;
use dashu_ratio::RBig;

use super::round::Derivation;
use super::solve::Solver;
use super::{Attempt, Condition, Gate, manageable};
use crate::languages::tru::algebra::{Atom, Polynomial, Test};
use crate::languages::tru::ir::Binary;
use crate::languages::tru::obstacle::Obstacle::{Endless, LargeFormula, UnsteadyTest, Wraps};

/// The number of rounds is `quotient + extra`, where `quotient * step = covered`.
pub struct Count {
    quotient: Polynomial,
    extra: i64,
    step: Polynomial,
    covered: Polynomial,
    /// If that is [`Gate::Tests`], the number is 0 for a loop that is skipped.
    pub gate: Gate,
    /// A bound on the number, if there is one.
    pub most: Option<i64>,
}

impl Count {
    fn of(rounds: Polynomial, extra: i64, gate: Gate) -> Self {
        let most = rounds.as_integer();
        Self { quotient: rounds.clone(), extra, step: 1.into(), covered: rounds, gate, most }
    }

    pub fn total(&self) -> Polynomial {
        &self.quotient + self.extra
    }

    pub fn in_last_round(&self, value: &Polynomial) -> Attempt<Polynomial> {
        let value = value.substitute(Atom::Round, &(&self.total() + -1)).ok_or(LargeFormula)?;
        // Multiples of the step need no multiplication: the division has already covered them.
        let Some(quotient) = self.quotient.as_atom() else { return Ok(value) };
        let powers = value.by_power_of(quotient);
        let Some((steps, (factors, size))) = powers.get(1).zip(self.step.terms().next()) else {
            return Ok(value);
        };
        let found =
            steps.terms().find(|(term, _)| *term == factors).map(|(_, coefficient)| coefficient / size);
        let times = found.filter(RBig::is_int).unwrap_or_default();
        let rest = &value - &(&self.step * &quotient.into()).scaled(&times);
        if rest.terms().count() >= value.terms().count() {
            return Ok(value);
        }
        manageable(&rest + &self.covered.scaled(&times))
    }
}

impl Solver<'_> {
    /// `entry` is the test before the loop, and `test` the one at the end of each round.
    pub fn count(&mut self, test: &Test, entry: Option<&Test>) -> Attempt<Count> {
        if let Some(Atom::Residue(index)) =
            test.subject().atoms().find(|atom| matches!(atom, Atom::Residue(_)))
        {
            return self.count_cycle(test, index, entry);
        }
        let [after_first, slope] = self.first_and_slope(test.subject(), None)?;
        let (distance, step) = (&after_first - &slope, -&slope);
        let is_while = entry.is_some_and(|entry| entry.is_same(&test.about(distance.clone())));
        match test {
            Test::NotNegative(_) if is_while => {
                self.guard(Test::positive(&step), true);
                let covered = &distance + &step;
                let gate = Gate::Tests(vec![Test::positive(&step), Test::NotNegative(covered.clone())]);
                Ok(self.divide(covered, step, 0, gate))
            }
            Test::NotNegative(_) => {
                self.require(Test::positive(&step));
                let distance = self.round.derive(Derivation::Binary(Binary::Max, distance, 0.into()));
                Ok(self.divide(distance, step, 1, Gate::Entry))
            }
            Test::NotZero(_) => {
                let sign = match step.as_integer() {
                    Some(step) => step.signum().into(),
                    None => {
                        &self.round.derive(Derivation::Flag(Test::positive(&step))).scaled(&2.into()) + -1
                    }
                };
                if !is_while {
                    // `do x += s while x` ends after one round, with no step, if `x` starts at 0.
                    self.require(Test::NotZero(step.clone()));
                }
                let is_flat = is_while && step.as_integer().is_some();
                let (distance, step) = (&distance * &sign, &step * &sign);
                self.guard(Test::positive(&step), false);
                self.guard(Test::NotNegative(&distance + -i64::from(!is_flat)), false);
                let count = self.divide(distance.clone(), step, 0, gate(is_flat));
                self.guard(Test::Zero(&distance - &count.covered), false);
                Ok(Count { covered: distance, ..count })
            }
            Test::Zero(_) => Err(UnsteadyTest.into()),
        }
    }

    /// What a tested value is in the first round, and how much it gains in each.
    fn first_and_slope(
        &mut self,
        tested: &Polynomial,
        modulus: Option<&Polynomial>,
    ) -> Attempt<[Polynomial; 2]> {
        Ok(self.in_rounds(tested, modulus)?.by_power_of(Atom::Round).try_into().map_err(|_| UnsteadyTest)?)
    }

    pub fn divide(&mut self, distance: Polynomial, step: Polynomial, extra: i64, gate: Gate) -> Count {
        if step.as_integer() == Some(1) {
            let whole = self.round.derive(Derivation::Whole(distance.clone()));
            return Count { covered: distance, ..Count::of(whole, extra, gate) };
        }
        let mut derive = |op| self.round.derive(Derivation::Binary(op, distance.clone(), step.clone()));
        let (quotient, remainder) = (derive(Binary::Quotient), derive(Binary::Remainder));
        Count { step, covered: &distance - &remainder, ..Count::of(quotient, extra, gate) }
    }

    /// Counts the rounds until a counter that wraps in equal steps is equal to a constant.
    fn count_cycle(&mut self, test: &Test, residue: usize, entry: Option<&Test>) -> Attempt<Count> {
        let Test::NotZero(subject) = test else { return Err(Wraps.into()) };
        let counter = Polynomial::from(Atom::Residue(residue));
        let goal = (&counter - subject).as_integer().or((&counter + subject).as_integer()).ok_or(Wraps)?;
        let whole = self.round.residues[residue].modulus.clone();
        let modulus = whole.as_integer().filter(|&modulus| (0..modulus).contains(&goal)).ok_or(Wraps)?;
        let [after_first, step] = self.first_and_slope(&counter, Some(&whole))?;
        let first = &after_first - &step;
        let step = step.as_integer().ok_or(Wraps)?.rem_euclid(modulus);
        // Counting down is counting up from the other side.
        let (distance, step) =
            if step > modulus - step { (&first + -goal, modulus - step) } else { (&-&first + goal, step) };
        let is_flat = entry.is_some_and(|entry| entry.is_same(&Test::NotZero(&first + -goal)));
        if is_flat {
            self.require_between(&first, &0.into(), &whole);
        }

        let common = i64::try_from(step.unsigned_abs().gcd(modulus.unsigned_abs()))
            .ok()
            .filter(|_| step > 0)
            .ok_or(UnsteadyTest)?;
        let period = modulus / common;
        let mut derive =
            |op, a: &Polynomial, b: i64| self.round.derive(Derivation::Binary(op, a.clone(), b.into()));
        let (mut steps, mut rest) = (distance, Polynomial::default());
        if common > 1 {
            let distance = derive(Binary::Modulo, &steps, modulus);
            (steps, rest) =
                (derive(Binary::Quotient, &distance, common), derive(Binary::Remainder, &distance, common));
        }
        let ring = ConstDivisor::new(period.unsigned_abs().into());
        let inverse =
            ring.reduce(step / common).inv().and_then(|inverse| i64::try_from(inverse.residue()).ok());
        let inverse = inverse.ok_or(Endless)?;
        let extra = i64::from(!is_flat);
        let steps = manageable(&(&steps * &inverse.into()) + -extra)?;
        let rounds = if is_flat && common == 1 && steps == first {
            first
        } else {
            derive(Binary::Modulo, &steps, period)
        };
        self.guard(Test::Zero(rest), false);
        self.ends_at = Some((residue, goal));
        Ok(Count { most: Some(period), ..Count::of(rounds, extra, gate(is_flat)) })
    }

    /// Only for what every run that ends without an error passes. Anything else is a requirement.
    pub fn guard(&mut self, test: Test, needs_entry: bool) {
        let condition = Condition { test, needs_entry };
        if condition.test.verdict() != Some(true) && !self.guards.contains(&condition) {
            self.guards.push(condition);
        }
    }
}

fn gate(is_flat: bool) -> Gate {
    if is_flat { Gate::Tests(Vec::new()) } else { Gate::Entry }
}
