//! From one round of a loop to all of them: how many there are, and what they leave.

use dashu_int::fast_div::ConstDivisor;
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use super::polynomial::{Atom, Polynomial};
use super::round::{Derivation, Round, Test, Wrap};
use crate::languages::tru::ir::{Binary, Loop, Value};

/// The longest chain of parameters in which each depends on the next.
const MOST_CHAIN: usize = 8;

pub struct Solution {
    /// If all of these hold before the loop, it ends, and with these results.
    pub requirements: Vec<Test>,
    pub results: Vec<Polynomial>,
    pub derivations: Vec<Derivation>,
    /// Some value of the rounds that it skips might have been big.
    pub hides_growth: bool,
}

/// The number of rounds is `quotient + extra`, where `quotient * step = distance - remainder`.
struct Count {
    quotient: Polynomial,
    extra: i64,
    step: Polynomial,
    covered: Polynomial,
}

/// A parameter that steps round a modulus, by one wrap or several.
struct Cycle {
    first: Polynomial,
    step: Polynomial,
    modulus: Polynomial,
    holds_above: bool,
}

struct Solver<'a> {
    repeat: &'a Loop,
    round: Round<'a>,
    /// Each parameter as a polynomial in the round, or `None` if it is being solved or cannot be.
    solved: FxHashMap<Value, Option<Polynomial>>,
    requirements: Vec<Test>,
}

pub fn solve<'a>(repeat: &'a Loop, round: Round<'a>) -> Option<Solution> {
    let mut solver = Solver { repeat, round, solved: FxHashMap::default(), requirements: Vec::new() };
    let test = solver.round.test(repeat.condition)?;
    let wrapped_counter = test.subject().atoms().find(|atom| matches!(atom, Atom::Wrapped(_)));
    let count = match wrapped_counter {
        Some(counter) => solver.count_cycle(&test, counter)?,
        None => solver.count(&test)?,
    };
    let mut results = Vec::new();
    for &(_, inner) in &repeat.results {
        let value = solver.round.number(inner)?;
        results.push(match value.as_atom() {
            Some(atom) if Some(atom) == wrapped_counter => goal(&test, atom)?.into(),
            Some(atom @ Atom::Wrapped(_)) => solver.after_cycling(atom, &count)?,
            _ => count.in_last_round(&solver.in_rounds(&value, 0)?)?,
        });
    }
    solver.require_assumptions(&count)?;
    let Solver { requirements, round, solved, .. } = solver;
    Some(Solution { requirements, results, derivations: round.derivations, hides_growth: !solved.is_empty() })
}

impl Count {
    fn total(&self) -> Polynomial {
        &self.quotient + self.extra
    }

    fn in_last_round(&self, value: &Polynomial) -> Option<Polynomial> {
        let value = value.substitute(Atom::Round, &(&self.total() + -1))?;
        // Multiples of the step need no multiplication: the division has already covered them.
        let (Some(quotient), Some((factors, size)), 1) =
            (self.quotient.as_atom(), self.step.terms().next(), self.step.terms().count())
        else {
            return Some(value);
        };
        let whole_steps = Polynomial::term(factors.into_iter().chain([quotient]).collect(), RBig::ONE);
        let (monomial, _) = whole_steps.terms().next()?;
        let found =
            value.terms().find(|(term, coefficient)| *term == monomial && (coefficient / &size).is_int());
        let Some((_, coefficient)) = found else { return Some(value) };
        let rest = &value - &whole_steps.scaled(&coefficient);
        (&rest + &self.covered.scaled(&(coefficient / size))).manageable()
    }
}

/// The constant that a test compares a counter with, to go on while they differ.
fn goal(test: &Test, counter: Atom) -> Option<i64> {
    let Test::NotZero(subject) = test else { return None };
    let counter = Polynomial::from(counter);
    (&counter - subject).as_integer().or((&counter + subject).as_integer())
}

impl Solver<'_> {
    fn require(&mut self, test: Test) {
        if !self.requirements.contains(&test) {
            self.requirements.push(test);
        }
    }

    /// Rewrites a value in terms of the round, in place of the parameters.
    fn in_rounds(&mut self, value: &Polynomial, chain: usize) -> Option<Polynomial> {
        let mut result = value.clone();
        for atom in value.atoms().filter(|atom| atom.varies()) {
            let Atom::Parameter(parameter) = atom else { return None };
            result = result.substitute(atom, &self.parameter(parameter, chain)?)?;
        }
        Some(result)
    }

    fn parameter(&mut self, parameter: Value, chain: usize) -> Option<Polynomial> {
        if let Some(known) = self.solved.get(&parameter) {
            return known.clone();
        }
        self.solved.insert(parameter, None);
        let (first, next) = self.first_and_next(parameter).filter(|_| chain < MOST_CHAIN)?;
        let atom = Atom::Parameter(parameter);
        let value = if next.atoms().any(|used| used == atom) {
            &first + &self.in_rounds(&(&next - &atom.into()), chain + 1)?.summed_over_rounds()?
        } else {
            // It is set afresh in each round, so the first value has to fit the pattern of the rest.
            let previous = &Polynomial::from(Atom::Round) + -1;
            let value = self.in_rounds(&next, chain + 1)?.substitute(Atom::Round, &previous)?;
            self.require(Test::Zero(&first - &value.by_power_of(Atom::Round)[0]));
            value
        };
        self.solved.insert(parameter, Some(value.clone()));
        Some(value)
    }

    fn first_and_next(&mut self, parameter: Value) -> Option<(Polynomial, Polynomial)> {
        let carried = self.repeat.carried.iter().find(|carried| carried.parameter == parameter)?;
        Some((self.round.number(carried.first)?, self.round.number(carried.next)?))
    }

    /// Counts the rounds of a loop whose test is about something that moves in equal steps.
    fn count(&mut self, test: &Test) -> Option<Count> {
        let [after_first, slope] =
            self.in_rounds(test.subject(), 0)?.by_power_of(Atom::Round).try_into().ok()?;
        let (mut distance, mut step) = (&after_first - &slope, -&slope);
        match test {
            Test::NotNegative(_) => {
                self.require(Test::NotNegative(distance.clone()));
                Some(self.divide(distance, step, false))
            }
            Test::NotZero(_) => {
                let sign = match step.as_integer() {
                    Some(step) => step.signum().into(),
                    None => {
                        &self.round.derive(Derivation::Flag(Test::positive(&step))).scaled(&2.into()) + -1
                    }
                };
                (distance, step) = (&distance * &sign, &step * &sign);
                self.require(Test::positive(&distance));
                Some(self.divide(distance, step, true))
            }
            Test::Zero(_) => None,
        }
    }

    /// Counts the steps that land exactly on the end of `distance`, or else that first pass it.
    fn divide(&mut self, distance: Polynomial, step: Polynomial, exactly: bool) -> Count {
        self.require(Test::positive(&step));
        let extra = i64::from(!exactly);
        if step.as_integer() == Some(1) {
            let covered = &distance + extra;
            return Count {
                quotient: self.round.derive(Derivation::Whole(covered.clone())),
                extra: 0,
                step,
                covered,
            };
        }
        // `(x - d) / d + 1` is `x / d`.
        let further = &distance + &step;
        let is_simpler = !exactly && further.terms().count() <= distance.terms().count();
        let (distance, extra) = if is_simpler { (further, 0) } else { (distance, extra) };
        let mut derive = |op| self.round.derive(Derivation::Binary(op, distance.clone(), step.clone()));
        let (quotient, remainder) = (derive(Binary::Quotient), derive(Binary::Remainder));
        if exactly {
            self.require(Test::Zero(remainder));
            return Count { quotient, extra, step, covered: distance };
        }
        Count { quotient, extra, step, covered: &distance - &remainder }
    }

    /// The cycle whose last wrap is `last`.
    fn cycle(&mut self, last: Atom) -> Option<Cycle> {
        let mut wraps: Vec<Wrap> = Vec::new();
        let mut atom = last;
        while let Atom::Wrapped(index) = atom {
            wraps.push(self.round.wraps[index].clone());
            atom = self.round.wraps[index].start;
        }
        let Atom::Parameter(parameter) = atom else { return None };
        let (first, next) = self.first_and_next(parameter)?;
        let modulus = wraps.first()?.modulus.clone();
        if next != last.into() || wraps.iter().any(|wrap| wrap.modulus != modulus) {
            return None;
        }
        let mut step = Polynomial::default();
        for wrap in &wraps {
            self.require(Test::NotNegative(wrap.step.clone()));
            self.require(Test::NotNegative(&modulus - &wrap.step));
            step = &step + &wrap.step;
        }
        if let Some((sum, modulus @ 1..)) =
            step.as_integer().zip(modulus.as_integer()).filter(|_| wraps.len() > 1)
        {
            step = sum.rem_euclid(modulus).into();
        }
        // With a constant modulus, covering a start above it is cheaper than keeping the loop for that.
        let holds_above = matches!(&wraps[..], [only] if only.holds_above && modulus.as_integer().is_some());
        self.require(Test::positive(&modulus));
        self.require(Test::NotNegative(first.clone()));
        if !holds_above {
            self.require(Test::above(&modulus, &first));
        }
        Some(Cycle { first, step, modulus, holds_above })
    }

    /// Counts the rounds until a counter that wraps is equal to a constant.
    fn count_cycle(&mut self, test: &Test, counter: Atom) -> Option<Count> {
        let goal = goal(test, counter)?;
        let cycle = self.cycle(counter)?;
        let modulus = cycle.modulus.as_integer().filter(|&modulus| (0..modulus).contains(&goal))?;
        let step = cycle.step.as_integer().filter(|step| (1..modulus).contains(step))?;
        let fall = modulus - step;
        if goal == 0 && modulus % fall == 0 {
            self.require(Test::positive(&cycle.first));
            return Some(self.divide(cycle.first, fall.into(), true));
        }
        self.require(Test::above(&cycle.modulus, &cycle.first));
        if goal == 0 && modulus % step == 0 {
            return Some(self.divide(&cycle.modulus - &cycle.first, step.into(), true));
        }
        let ring = ConstDivisor::new(modulus.unsigned_abs().into());
        let inverse = i64::try_from(ring.reduce(step).inv()?.residue()).ok()?;
        let distance = &(&cycle.modulus - &cycle.first) + goal;
        let before_last = &(&(&distance * &inverse.into()) + -1).manageable()?;
        let quotient =
            self.round.derive(Derivation::Binary(Binary::Remainder, before_last.clone(), cycle.modulus));
        Some(Count { covered: quotient.clone(), quotient, extra: 1, step: 1.into() })
    }

    fn after_cycling(&mut self, last: Atom, count: &Count) -> Option<Polynomial> {
        let Cycle { first, step, modulus, holds_above } = self.cycle(last)?;
        let after = |step: &Polynomial| (&first + &(&count.total() * step)).manageable();
        let fallen = after(&(&step - &modulus))?;
        let wrapped = self.round.derive(Derivation::Binary(Binary::Remainder, after(&step)?, modulus));
        // A value that starts too high wraps in every round, until it is in range.
        Some(if holds_above {
            self.round.derive(Derivation::Binary(Binary::Max, fallen, wrapped))
        } else {
            wrapped
        })
    }

    /// Something that moves in equal steps keeps its sign, if it has it in the first round and the last.
    fn require_assumptions(&mut self, count: &Count) -> Option<()> {
        let assumptions = std::mem::take(&mut self.round.assumptions);
        for test in &assumptions {
            let signed = [test.subject().clone(), -test.subject()].map(|subject| Test::positive(&subject));
            let test = match test {
                Test::NotZero(_) if signed.iter().any(|signed| assumptions.contains(signed)) => continue,
                Test::NotZero(subject) if subject.varies() => &signed[0],
                _ => test,
            };
            let subject = self.in_rounds(test.subject(), 0)?;
            let powers = subject.by_power_of(Atom::Round);
            let slope = match &powers[..] {
                [_] => Some(0),
                [_, slope] => slope.as_integer().filter(|_| matches!(test, Test::NotNegative(_))),
                _ => return None,
            };
            if slope.is_none_or(|slope| slope >= 0) {
                self.require(test.about(powers[0].clone()));
            }
            if slope.is_none_or(|slope| slope < 0) {
                self.require(test.about(count.in_last_round(&subject)?));
            }
        }
        Some(())
    }
}
