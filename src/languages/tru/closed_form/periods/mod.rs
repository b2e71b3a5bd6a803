//! Skips the rounds of a loop that takes two paths by turns: a run of equal steps, and then a reset.
//!
//! Brainfuck divides that way. Each round takes 1 from `n` and moves 1 from `d` to `r`. When `d` runs out, it
//! gets `r` back and `q` gains 1. A run with its reset is a period. If every period after the first adds the
//! same to each variable, then one formula skips all whole periods, and another the run that is left.
//!
//! Only rounds that another follows are skipped, and only where every test on their paths is shown to
//! hold. The loop as written then runs from there, as a rule for one round.

mod skip;
mod trace;

use std::collections::{BTreeMap, BTreeSet};

use dashu_ratio::RBig;

pub use skip::Skip;

use crate::languages::tru::algebra::{Atom, Monomial, Polynomial, Test};
use crate::languages::tru::ir::{Kind, Loop, Values, contains};

/// Bounds the work on one loop. Only so many of the paths with the fewest tests are tried in pairs.
const MOST_WAYS: usize = 6;

/// A value for each variable that changes, in terms of those at the start.
type State = BTreeMap<Atom, Polynomial>;

/// One or more rounds, which can be taken if all of `tests` hold at their start.
struct Way {
    tests: Vec<Test>,
    next: State,
}

pub struct Periods {
    /// The position from which each [`Atom::Cell`] is counted.
    pub head: Option<Atom>,
    /// The parameters and cells that the formulas use.
    pub variables: BTreeSet<Atom>,
    /// Over whole periods, and then over what is left of a run.
    pub skips: [Skip; 2],
}

impl Periods {
    /// `effort` multiplies each bound on the search. Only remarks ask for more than 1.
    pub fn find(repeat: &Loop, values: &Values, effort: usize) -> Option<Self> {
        if contains(&repeat.body, &|kind| kind.is_input_or_output() || matches!(kind, Kind::Call(_))) {
            return None;
        }
        let trace::Traces { mut ways, head, modulus } = trace::trace(repeat, values, effort);
        // A path with more tests has passed more cells by chance.
        ways.sort_by_key(|way| way.tests.len());
        ways.truncate(MOST_WAYS * effort);
        ways.iter().filter_map(Way::as_run).find_map(|run| {
            let mut periods = ways.iter().filter_map(|reset| run.followed_by(reset));
            let (period, whole) = periods.find_map(|period| {
                let whole = Skip::new(&period.tests, &period.tests, &period.after_periods()?, modulus)?;
                Some((period, whole))
            })?;
            let rest = Skip::new(&[], &run.tests, &run.after(&Atom::Round.into()), modulus)?;
            let variables = period.variables().chain(run.variables()).collect();
            Some(Self { head, variables, skips: [whole, rest] })
        })
    }
}

impl Way {
    fn variables(&self) -> impl Iterator<Item = Atom> {
        let numbers = self.tests.iter().map(Test::subject).chain(self.next.values());
        numbers.flat_map(Polynomial::atoms).chain(self.next.keys().copied()).filter(|atom| atom.varies())
    }

    /// Itself as a round that adds a constant to each variable, if it is one. A variable that it sets to a
    /// constant, such as a cell for scratch, must hold that already.
    fn as_run(&self) -> Option<Self> {
        let set = self.next.iter().filter(|(_, next)| next.as_integer().is_some());
        let mut tests = self.tests.clone();
        tests.extend(set.map(|(&variable, next)| Test::Zero(&Polynomial::from(variable) - next)));
        let (fixed, mut next) = (fixed_by(&tests), State::new());
        for (&variable, number) in &self.next {
            let step = evaluate(&(number - &variable.into()), &fixed)?.as_integer()?;
            next.extend((step != 0).then(|| (variable, &Polynomial::from(variable) + step)));
        }
        Some(Self { tests, next })
    }

    /// The state after so many rounds of a run.
    fn after(&self, rounds: &Polynomial) -> State {
        let moved = |(&variable, next): (&Atom, &Polynomial)| {
            (variable, &Polynomial::from(variable) + &(rounds * &(next - &variable.into())))
        };
        self.next.iter().map(moved).collect()
    }

    /// What a number gains in each round of a run, if that is a constant.
    fn slope(&self, number: &Polynomial) -> Option<i64> {
        (&evaluate(number, &self.next)? - number).as_integer().filter(|_| self.is_linear(number))
    }

    fn is_linear(&self, number: &Polynomial) -> bool {
        number.terms().all(|(atoms, _)| atoms.iter().filter(|atom| self.next.contains_key(atom)).count() < 2)
    }

    /// A period: this run, for as long as it takes to reach the zero that `reset` tests for, and then that.
    fn followed_by(&self, reset: &Self) -> Option<Self> {
        let length = reset.tests.iter().find_map(|test| match (test, self.slope(test.subject())?) {
            (Test::Zero(subject), slope @ (-1 | 1)) => Some(subject * &Polynomial::from(-slope)),
            _ => None,
        })?;
        let mut tests = vec![Test::NotNegative(length.clone())];
        let is_sure = |test: &Test| {
            Test::positive(&length).implies(test) || test.is_same(&Test::NotZero(length.clone()))
        };
        for test in self.tests.iter().filter(|test| !is_sure(test)) {
            // A bound holds throughout, if it holds at the end of the run that is nearer to it.
            let (test, slope) = as_bound(test, self.slope(test.subject())?.into())?;
            let fall = if is_natural(&slope) { Polynomial::default() } else { &slope * &(&length + -1) };
            tests.push(test.about(test.subject() + &fall));
        }
        let before_reset = self.after(&length);
        for test in &reset.tests {
            tests.push(test.about(evaluate(test.subject(), &before_reset)?));
        }
        Some(Self { tests, next: compose(&before_reset, &reset.next)? })
    }

    /// The state after one period and then [`Atom::Round`] more, if each of those adds the same.
    fn after_periods(&self) -> Option<State> {
        let (second, round) = (compose(&self.next, &self.next)?, Polynomial::from(Atom::Round));
        let moved = |(&variable, first): (&Atom, &Polynomial)| {
            Some((variable, (first + &(&round * &(&second[&variable] - first))).manageable()?))
        };
        let state = self.next.iter().map(moved).collect::<Option<State>>()?;
        // By induction: one more period gives the state for one more round.
        let later = compose(&State::from([(Atom::Round, &round + 1)]), &state)?;
        compose(&state, &self.next)?
            .iter()
            .all(|(variable, number)| later[variable] == *number)
            .then_some(state)
    }
}

/// A number, with each variable as it is in `state`.
fn evaluate(number: &Polynomial, state: &State) -> Option<Polynomial> {
    if number.atoms().all(|atom| !state.contains_key(&atom)) {
        return Some(number.clone());
    }
    number.terms().try_fold(Polynomial::default(), |sum, (atoms, size)| {
        let mut factors = atoms.iter().map(|atom| state.get(atom).cloned().unwrap_or_else(|| (*atom).into()));
        let constant = Polynomial::term(Default::default(), size);
        (&sum + &factors.try_fold(constant, |product, factor| (&product * &factor).manageable())?)
            .manageable()
    })
}

/// The state after one change and then another.
fn compose(first: &State, second: &State) -> Option<State> {
    let mut state = first.clone();
    for (&variable, number) in second {
        state.insert(variable, evaluate(number, first)?);
    }
    Some(state)
}

/// The variables that these tests show to be constants.
fn fixed_by(tests: &[Test]) -> State {
    let fixed = |test: &Test| {
        let Test::Zero(subject) = test else { return None };
        let variable = subject.atoms().next()?;
        let constant = (&Polynomial::from(variable) - subject).as_integer()?;
        Some((variable, constant.into()))
    };
    tests.iter().filter_map(fixed).collect()
}

/// Whether it cannot be negative unless some variable is.
fn is_natural(number: &Polynomial) -> bool {
    number.terms().all(|(_, size)| size > RBig::ZERO)
}

/// A test that implies this one, and holds between any two rounds in which it holds. Both come with what
/// their subject gains in each round. What must not be zero is expected to be heading there.
fn as_bound(test: &Test, slope: Polynomial) -> Option<(Test, Polynomial)> {
    match test {
        _ if slope == Polynomial::default() => Some((test.clone(), slope)),
        Test::NotNegative(_) => Some((test.clone(), slope)),
        Test::NotZero(subject) if rises(&slope) => Some((Test::positive(&-subject), -&slope)),
        Test::NotZero(subject) => Some((Test::positive(subject), slope)),
        Test::Zero(_) => None,
    }
}

/// Whether a slope is not negative, or is expected not to be as it grows with each variable.
fn rises(slope: &Polynomial) -> bool {
    let is_rising = |(atoms, size): (Monomial, RBig)| atoms.is_empty() || size > RBig::ZERO;
    slope.as_integer().map_or_else(|| slope.terms().all(is_rising), |slope| slope >= 0)
}
