//! From one round of a loop to all of them: what they leave, and what that takes for granted.

use rustc_hash::FxHashMap;

use super::count::Count;
use super::round::{Assumption, Derivation, Residue, Round};
use super::{Attempt, Condition, Gate, Solution, blame, manageable};
use crate::languages::tru::algebra::{Atom, Polynomial, Test};
use crate::languages::tru::ir::{Binary, Carried, Loop, Value};
use crate::languages::tru::obstacle::Miss;
use crate::languages::tru::obstacle::Obstacle::{
    Branch, Endless, Entangled, Lags, LargeFormula, Operation, Scales, Unproved, Wraps,
};

/// Protects our stack. A longer chain of parameters, each depending on the next, has no closed form.
const MOST_CHAIN: usize = 64;
/// The bytecode runs so many rounds in a moment.
const BRIEF: i64 = 1 << 16;

/// A parameter whose next value is `least` more than a residue.
struct Cycle {
    residue: usize,
    least: Polynomial,
    modulus: Polynomial,
}

pub struct Solver<'a> {
    repeat: &'a Loop,
    carried: FxHashMap<Value, Carried>,
    pub round: Round<'a>,
    /// Each parameter as a polynomial in the round, or `None` while it is being solved.
    /// For one that cycles, the polynomial is only congruent to it.
    solved: FxHashMap<Value, Option<Polynomial>>,
    chain: usize,
    requirements: Vec<Test>,
    pub guards: Vec<Condition>,
    /// The residue that the loop counts with, and its final value.
    pub ends_at: Option<(usize, i64)>,
}

pub fn solve(repeat: &Loop, round: Round<'_>, entry: Value, entry_test: Option<Test>) -> Attempt<Solution> {
    let divides = round.derivations.iter().any(|derived| matches!(derived, Derivation::Binary(..)));
    let mut solver = Solver::new(repeat, round);
    let count = solver.round.test(repeat.condition).and_then(|test| solver.count(&test, entry_test.as_ref()));
    let mut count = count.map_err(|miss| blame::definition(miss, repeat, repeat.condition))?;
    let mut finals = Vec::new();
    for &carried in &repeat.carried {
        let is_tested = carried.next == repeat.condition && !carried.is_invariant();
        if is_tested && carried.first != entry {
            count.gate = Gate::Entry;
        }
        let last = if is_tested { Ok(0.into()) } else { solver.last(carried, &mut count) };
        finals.push((carried.first, last.map_err(|miss| blame::definition(miss, repeat, carried.next))?));
    }
    solver.conclude(entry, count, finals, divides)
}

pub fn solve_path(repeat: &Loop, mut round: Round<'_>) -> Attempt<Solution> {
    let tests = round.tests_of_path(repeat)?;
    let mut solver = Solver::new(repeat, round);
    let mut count =
        solver.count_while(&tests).map_err(|miss| blame::definition(miss, repeat, repeat.condition))?;
    let required = &solver.requirements;
    if required.iter().any(|a| required.iter().any(|b| a.implies(&b.negated()))) {
        return Err(Branch.into());
    }
    let last = |&carried: &Carried| Ok((carried.first, solver.last(carried, &mut count)?));
    let finals = repeat.carried.iter().map(last).collect::<Attempt<_>>()?;
    solver.conclude(Value::ONE, count, finals, false)
}

impl<'a> Solver<'a> {
    fn new(repeat: &'a Loop, round: Round<'a>) -> Self {
        let carried = repeat.carried.iter().map(|&carried| (carried.parameter, carried)).collect();
        let (solved, requirements, guards) = Default::default();
        Self { repeat, carried, round, solved, chain: 0, requirements, guards, ends_at: None }
    }

    /// `divides` says that the body has divisions of its own.
    fn conclude(
        mut self,
        entry: Value,
        count: Count,
        finals: Vec<(Value, Polynomial)>,
        divides: bool,
    ) -> Attempt<Solution> {
        let own_guards = self.guards.len();
        let relies_on_count = self.justify_assumptions(&count)?;

        let Self { mut requirements, mut guards, round: Round { derivations, .. }, .. } = self;
        // The body's divisions are safe only behind its guards, which a skipped loop does not pass.
        let needs_guards = divides && guards.len() > own_guards;
        let explosive = derivations.iter().position(Derivation::may_explode);
        let gate = if needs_guards || explosive.is_some() { Gate::Entry } else { count.gate };
        if relies_on_count {
            // The loop may then go another way, in which a failed guard does no harm.
            requirements.extend(guards.drain(..).map(|guard| guard.test));
        }
        // Requirements are tested even for a loop that is skipped. A derivation uses only those before it.
        let may_explode =
            |atom| matches!(atom, Atom::Derived(index) if explosive.is_some_and(|first| index >= first));
        if requirements.iter().any(|test| test.subject().atoms().any(may_explode)) {
            return Err(Operation.into());
        }
        let tests = requirements.iter().chain(guards.iter().map(|guard| &guard.test));
        if tests.into_iter().any(|test| test.verdict() == Some(false)) {
            return Err(if requirements.is_empty() { Endless } else { Unproved }.into());
        }
        let is_brief = count.most.is_some_and(|most| most <= BRIEF);
        Ok(Solution {
            entry,
            requirements,
            guards,
            gate,
            finals,
            derivations,
            variables: Vec::new(),
            is_brief,
        })
    }

    pub fn require(&mut self, test: Test) {
        if test.verdict() != Some(true) && !self.requirements.contains(&test) {
            self.requirements.push(test);
        }
    }

    /// Requires `least <= value < least + size`.
    pub fn require_between(&mut self, value: &Polynomial, least: &Polynomial, size: &Polynomial) {
        self.require(Test::NotNegative(value - least));
        self.require(Test::above(&(least + size), value));
    }

    pub fn first_and_next(&mut self, parameter: Value) -> Attempt<(Polynomial, Polynomial)> {
        let Carried { first, next, .. } = self.carried[&parameter];
        let next = self.round.number(next).map_err(|miss| self.blame(miss, parameter))?;
        Ok((self.round.number(first)?, next))
    }

    /// Blames what gives a parameter its next value.
    fn blame(&self, miss: Miss, parameter: Value) -> Miss {
        blame::definition(miss, self.repeat, self.carried[&parameter].next)
    }

    fn cycle(&mut self, parameter: Value) -> Option<Cycle> {
        let (_, next) = self.first_and_next(parameter).ok()?;
        let Some(atom @ Atom::Residue(residue)) = next.atoms().find(|atom| atom.varies()) else {
            return None;
        };
        let least = &next - &atom.into();
        (!least.varies()).then(|| Cycle {
            residue,
            least,
            modulus: self.round.residues[residue].modulus.clone(),
        })
    }

    /// The least value and the modulus of an atom that stays within a range.
    fn range(&mut self, atom: Atom) -> Option<(Polynomial, Polynomial)> {
        match atom {
            Atom::Residue(index) => Some((0.into(), self.round.residues[index].modulus.clone())),
            Atom::Parameter(parameter) => {
                let Cycle { least, modulus, .. } = self.cycle(parameter)?;
                let (first, _) = self.first_and_next(parameter).ok()?;
                self.require_between(&first, &least, &modulus);
                Some((least, modulus))
            }
            _ => None,
        }
    }

    /// Rewrites a value in terms of the round. Given a modulus, the result need only be congruent to it.
    pub fn in_rounds(&mut self, value: &Polynomial, modulus: Option<&Polynomial>) -> Attempt<Polynomial> {
        let allows = |own: &Polynomial| modulus == Some(own) && value.has_whole_coefficients();
        let mut result = value.clone();
        for atom in value.atoms().filter(|atom| atom.varies()) {
            let replacement = match atom {
                Atom::Parameter(parameter)
                    if self.cycle(parameter).is_none_or(|cycle| allows(&cycle.modulus)) =>
                {
                    self.parameter(parameter)?
                }
                Atom::Residue(index) if allows(&self.round.residues[index].modulus) => {
                    self.in_rounds(&self.round.residues[index].congruent.clone(), modulus)?
                }
                _ => return Err(Wraps.into()),
            };
            result = result.substitute(atom, &replacement).ok_or(LargeFormula)?;
        }
        Ok(result)
    }

    /// A parameter's next value, or what that is congruent to, with the modulus.
    fn recurrence(&mut self, parameter: Value) -> Attempt<(Polynomial, Option<Polynomial>)> {
        Ok(match self.cycle(parameter) {
            Some(cycle) => {
                (&self.round.residues[cycle.residue].congruent + &cycle.least, Some(cycle.modulus))
            }
            None => (self.first_and_next(parameter)?.1, None),
        })
    }

    fn parameter(&mut self, parameter: Value) -> Attempt<Polynomial> {
        match self.solved.get(&parameter) {
            Some(known) => return Ok(known.clone().ok_or(Entangled)?),
            None if self.chain == MOST_CHAIN => return Err(LargeFormula.into()),
            None => self.solved.insert(parameter, None),
        };
        self.chain += 1;
        let value = self.solve_recurrence(parameter).map_err(|miss| self.blame(miss, parameter))?;
        self.chain -= 1;
        self.solved.insert(parameter, Some(value.clone()));
        Ok(value)
    }

    fn solve_recurrence(&mut self, parameter: Value) -> Attempt<Polynomial> {
        let (first, _) = self.first_and_next(parameter)?;
        let (next, modulus) = self.recurrence(parameter)?;
        let atom = Atom::Parameter(parameter);
        if next.atoms().any(|used| used == atom) {
            let step = &next - &atom.into();
            if step.atoms().any(|used| used == atom) {
                return Err(Scales.into());
            }
            Ok(&first + &self.in_rounds(&step, modulus.as_ref())?.summed_over_rounds().ok_or(LargeFormula)?)
        } else {
            // It is set afresh in each round, so the first value has to fit the pattern of the rest.
            let previous = &Polynomial::from(Atom::Round) + -1;
            let value = self
                .in_rounds(&next, modulus.as_ref())?
                .substitute(Atom::Round, &previous)
                .ok_or(LargeFormula)?;
            let fits = Test::Zero(&first - &value.by_power_of(Atom::Round)[0]);
            // It seldom fits a pattern that moves, and the fallback is slower than a plain loop.
            if value.varies() && fits.verdict() != Some(true) {
                return Err(Lags.into());
            }
            self.require(fits);
            Ok(value)
        }
    }

    /// What the last round leaves in a parameter.
    fn last(&mut self, carried: Carried, count: &mut Count) -> Attempt<Polynomial> {
        if carried.is_invariant() {
            return self.round.number(carried.first);
        }
        let (parameter, atom) = (carried.parameter, Atom::Parameter(carried.parameter));
        let (first, next) = self.first_and_next(parameter)?;
        if self.recurrence(parameter)?.0.atoms().all(|used| used != atom) {
            // What is set afresh keeps its old value in a loop that is skipped.
            count.gate = Gate::Entry;
        } else if matches!(count.gate, Gate::Tests(_)) {
            self.range(atom);
        }
        if let Some(carry @ Atom::Carry(residue)) = next.atoms().find(|atom| matches!(atom, Atom::Carry(_))) {
            let [rest, factor] = (&next - &atom.into()).by_power_of(carry).try_into().map_err(|_| Wraps)?;
            if factor.varies() {
                return Err(Branch.into());
            }
            let sum = self.in_rounds(&rest, None)?.summed_over_rounds();
            let sum = sum.and_then(|sum| sum.substitute(Atom::Round, &count.total())).ok_or(LargeFormula)?;
            return manageable(&(&first + &sum) + &(&factor * &self.all_carries(residue, count)?));
        }
        let mut value = next.clone();
        for atom in next.atoms().filter(|atom| atom.varies()) {
            if let Some((_, goal)) = self.ends_at.filter(|&(residue, _)| atom == Atom::Residue(residue)) {
                value = value.substitute(atom, &goal.into()).ok_or(LargeFormula)?;
            } else if let Some((least, modulus)) = self.range(atom) {
                let congruent = count.in_last_round(&self.in_rounds(&atom.into(), Some(&modulus))?)?;
                let residue = self.modulo(&congruent - &least, modulus);
                value = value.substitute(atom, &(&residue + &least)).ok_or(LargeFormula)?;
            }
        }
        count.in_last_round(&self.in_rounds(&value, None)?)
    }

    fn modulo(&mut self, dividend: Polynomial, modulus: Polynomial) -> Polynomial {
        self.require(Test::positive(&modulus));
        self.round.derive(Derivation::Binary(Binary::Modulo, dividend, modulus))
    }

    /// How often a parameter that moves in equal steps has wrapped by the end.
    fn all_carries(&mut self, residue: usize, count: &Count) -> Attempt<Polynomial> {
        let Residue { dividend, modulus, .. } = self.round.residues[residue].clone();
        let Some(atom @ Atom::Parameter(parameter)) = dividend.atoms().find(|atom| atom.varies()) else {
            return Err(Wraps.into());
        };
        self.cycle(parameter).filter(|cycle| cycle.residue == residue).ok_or(Wraps)?;
        let (least, _) = self.range(atom).ok_or(Wraps)?;
        let step = Some(&(&dividend + &least) - &atom.into()).filter(|step| !step.varies()).ok_or(Wraps)?;
        let total = manageable(&(&self.first_and_next(parameter)?.0 - &least) + &(&count.total() * &step))?;
        let (op, total) = match step.as_integer() {
            Some(0..) => (Binary::Quotient, total),
            _ => (Binary::ExactQuotient, &total - &self.modulo(total.clone(), modulus.clone())),
        };
        Ok(self.round.derive(Derivation::Binary(op, total, modulus)))
    }

    /// Puts the worst that it can be in place of each atom that stays within a range.
    fn lower_bound(&mut self, value: &Polynomial) -> Option<Polynomial> {
        let mut bound = value.clone();
        for atom in value.atoms().filter(|atom| atom.varies()) {
            if let Some((least, modulus)) = self.range(atom) {
                let [_, slope] = bound.by_power_of(atom).try_into().ok()?;
                let worst = if slope.as_integer()? > 0 { least } else { &(&least + &modulus) + -1 };
                bound = bound.substitute(atom, &worst)?;
            }
        }
        Some(bound)
    }

    /// The assumptions that no earlier guard implies, each with whether it is guarded. An assumption about
    /// parameters that each round sets to a constant is made for their first values, and for those constants.
    fn distinct_assumptions(&mut self) -> Option<Vec<(Test, bool)>> {
        let (mut distinct, mut guarded) = (Vec::new(), Vec::<Test>::new());
        for Assumption { test, is_guarded } in std::mem::take(&mut self.round.assumptions) {
            // A later guard is no help, as its own description may rest on this assumption.
            if is_guarded {
                guarded.push(test.clone());
            } else if guarded.iter().any(|guard| guard.implies(&test)) {
                continue;
            }
            let mut cases = [test.subject().clone(), test.subject().clone()];
            for atom in test.subject().atoms() {
                if let Atom::Parameter(parameter) = atom
                    && let Some((first, next)) =
                        self.first_and_next(parameter).ok().filter(|(_, next)| !next.varies())
                {
                    cases = [cases[0].substitute(atom, &first)?, cases[1].substitute(atom, &next)?];
                }
            }
            let is_split = cases[0] != cases[1];
            let cases = cases.into_iter().take(1 + usize::from(is_split));
            distinct.extend(cases.map(|case| (test.about(case), is_guarded && !is_split)));
        }
        Some(distinct)
    }

    /// Something that moves in equal steps keeps its sign, if it has it in the first round and the
    /// last. Returns whether a requirement is about the last.
    fn justify_assumptions(&mut self, count: &Count) -> Attempt<bool> {
        let (own_guards, mut about_last) = (std::mem::take(&mut self.guards), Vec::new());
        for (mut test, mut is_guarded) in self.distinct_assumptions().ok_or(LargeFormula)? {
            if matches!(&test, Test::NotZero(subject) if subject.varies()) {
                (test, is_guarded) = (Test::positive(test.subject()), false);
            }
            let is_bound = matches!(test, Test::NotNegative(_));
            let subject = if is_bound {
                self.lower_bound(test.subject()).ok_or(Unproved)?
            } else {
                test.subject().clone()
            };
            is_guarded &= subject == *test.subject();
            let subject = self.in_rounds(&subject, None)?;
            let powers = subject.by_power_of(Atom::Round);
            let slope = match &powers[..] {
                [_] => Some(0),
                [_, slope] => slope.as_integer().filter(|_| is_bound),
                _ => return Err(Unproved.into()),
            };
            if slope.is_none_or(|slope| slope >= 0) {
                self.demand(test.about(powers[0].clone()), is_guarded);
            }
            if slope.is_none_or(|slope| slope < 0) {
                about_last.push((test.about(count.in_last_round(&subject)?), is_guarded));
            }
        }
        // The count may use a division of the body, which is safe only once the body's guards have passed.
        self.guards.extend(own_guards);
        let relies_on_count = about_last.iter().any(|&(_, is_guarded)| !is_guarded);
        about_last.into_iter().for_each(|(test, is_guarded)| self.demand(test, is_guarded));
        Ok(relies_on_count)
    }

    fn demand(&mut self, test: Test, is_guarded: bool) {
        if is_guarded { self.guard(test, true) } else { self.require(test) }
    }
}
