//! Describes one round of a loop: each value as a polynomial in the loop's parameters.

use rustc_hash::FxHashMap;

use super::path::Path;
use super::wrap::Wrap;
use super::{Attempt, blame, manageable};
use crate::languages::tru::algebra::{Atom, MOST_DEGREE, Polynomial, Test};
use crate::languages::tru::ir::{
    Binary, Block, Carried, Check, Expr, Guard, If, Kind, Loop, Statement, Value, Values,
};
use crate::languages::tru::obstacle::{Miss, Obstacle};
use crate::source::Position;

/// Protects our stack. A longer test before a loop is taken to differ from the one within it.
const MOST_ENTRY_DEPTH: usize = 8;

/// A quantity that is the same in every round, but is no polynomial.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Derivation {
    /// Stands for a polynomial that is better computed once than multiplied out.
    Whole(Polynomial),
    /// Any operation that is not a sum, a product or a comparison.
    Binary(Binary, Polynomial, Polynomial),
    /// 1 if the test holds, or else 0.
    Flag(Test),
}

impl Derivation {
    /// Its result may be too large for any heap, so it must be computed only if the loop would compute it.
    pub fn may_explode(&self) -> bool {
        matches!(self, Self::Binary(op, ..) if explodes(*op))
    }
}

fn explodes(op: Binary) -> bool {
    matches!(op, Binary::ShiftLeft | Binary::Power)
}

/// `dividend` modulo `modulus`, which is the same in every round.
#[derive(Clone, Debug)]
pub struct Residue {
    pub dividend: Polynomial,
    /// Equal to the dividend modulo the modulus, with the residues in it replaced by their own.
    pub congruent: Polynomial,
    pub modulus: Polynomial,
}

/// The description is only right for a round in which this holds.
pub struct Assumption {
    pub test: Test,
    /// The round would take a side exit if it did not.
    pub is_guarded: bool,
}

#[derive(Clone)]
enum Meaning {
    Number(Polynomial),
    /// 1 if all of them hold, or else 0.
    Tests(Vec<Test>),
    Unknown(Miss),
}

impl Meaning {
    fn or_unknown(meaning: Attempt<Self>, at: Position) -> Self {
        meaning.unwrap_or_else(|miss| Self::Unknown(miss.or_at(Some(at))))
    }
}

pub struct Round<'a> {
    values: &'a Values,
    /// If there is one, only rounds that take it are described.
    path: Option<&'a mut Path>,
    meanings: FxHashMap<Value, Meaning>,
    /// The tests that wraps make, each with what is 1 if it holds and otherwise 0.
    carries: Vec<(Test, Polynomial)>,
    pub derivations: Vec<Derivation>,
    /// Of each derivation.
    degrees: Vec<usize>,
    pub residues: Vec<Residue>,
    pub assumptions: Vec<Assumption>,
}

impl<'a> Round<'a> {
    /// Fails if the body has an effect.
    pub fn describe(repeat: &Loop, values: &'a Values, path: Option<&'a mut Path>) -> Attempt<Self> {
        blame::check_effects(&repeat.body)?;
        let (meanings, carries, derivations, residues, assumptions) = Default::default();
        let mut round =
            Self { values, path, meanings, carries, derivations, degrees: Vec::new(), residues, assumptions };
        for carried in &repeat.carried {
            let varying = Atom::Parameter(carried.parameter).into();
            let number = if carried.is_invariant() { round.number(carried.first)? } else { varying };
            round.meanings.insert(carried.parameter, Meaning::Number(number));
        }
        round.block(&repeat.body, round.path.is_none())?;
        Ok(round)
    }

    /// What it takes for a round to follow the path, and for another round to come.
    pub fn tests_of_path(&mut self, repeat: &Loop) -> Attempt<Vec<Test>> {
        // A test that is only handed to the next round is decided now, before the list is taken.
        for carried in repeat.carried.iter().filter(|carried| !carried.is_invariant()) {
            self.number(carried.next)?;
        }
        let own = self.tests(repeat.condition)?;
        match &mut self.path {
            Some(path) => path.going_on(own),
            None => Ok(own),
        }
    }

    /// What it takes for `entry` to be other than zero, in terms of the first values of the parameters.
    pub fn test_before_loop(
        &mut self,
        entry: Value,
        repeat: &Loop,
        definition: &dyn Fn(Value) -> Option<Expr>,
    ) -> Option<Test> {
        // A variable that only holds the outcome of the test stands for that test.
        let holds_test = |carried: &Carried| self.is_test(carried.next);
        let firsts = Vec::from_iter(
            repeat.carried.iter().filter(|carried| !holds_test(carried)).map(|carried| carried.first),
        );
        let inner = std::mem::take(&mut self.meanings);
        self.explain(
            entry,
            &|value| definition(value).filter(|_| !firsts.contains(&value)),
            MOST_ENTRY_DEPTH,
        );
        let test = self.test(entry).ok();
        self.meanings = inner;
        test
    }

    fn explain(&mut self, value: Value, definition: &dyn Fn(Value) -> Option<Expr>, depth: usize) {
        let is_plain = |op: Binary| op.is_comparison() || matches!(op, Binary::Add | Binary::Sub);
        if let Some(expr @ Expr::Binary(op, a, b)) = definition(value).filter(|_| depth > 0)
            && is_plain(op)
        {
            [a, b].into_iter().for_each(|operand| self.explain(operand, definition, depth - 1));
            let meaning = self.expression(expr).unwrap_or_else(Meaning::Unknown);
            self.meanings.insert(value, meaning);
        }
    }

    /// About how many times as long as the values before the loop a number may be.
    fn degree(&self, number: &Polynomial) -> usize {
        let of_atom = |atom: &Atom| if let Atom::Derived(index) = *atom { self.degrees[index] } else { 1 };
        number.terms().map(|(atoms, _)| atoms.iter().map(of_atom).sum()).max().unwrap_or(0)
    }

    pub fn derive(&mut self, derivation: Derivation) -> Polynomial {
        let constant = match &derivation {
            Derivation::Whole(number) => number.as_integer(),
            Derivation::Flag(test) => test.verdict().map(i64::from),
            Derivation::Binary(op, a, b) => {
                a.as_integer().zip(b.as_integer()).and_then(|(a, b)| op.apply(a, b)?.try_into().ok())
            }
        };
        constant.map(Polynomial::from).unwrap_or_else(|| {
            let index = self.derivations.iter().position(|known| *known == derivation).unwrap_or_else(|| {
                self.degrees.push(match &derivation {
                    Derivation::Flag(_) => 0,
                    Derivation::Whole(number)
                    | Derivation::Binary(
                        Binary::Remainder | Binary::Modulo | Binary::FloorRemainder,
                        _,
                        number,
                    ) => self.degree(number).max(1),
                    Derivation::Binary(_, a, b) => self.degree(a).max(self.degree(b)).max(1),
                });
                self.derivations.push(derivation);
                self.derivations.len() - 1
            });
            Atom::Derived(index).into()
        })
    }

    pub fn number(&mut self, value: Value) -> Attempt<Polynomial> {
        match self.meanings.get(&value).cloned() {
            None => Ok(self.values.as_small(value).map_or(Atom::Outer(value).into(), Polynomial::from)),
            Some(Meaning::Number(number)) => Ok(number),
            Some(Meaning::Tests(_)) => self.flag(value),
            Some(Meaning::Unknown(miss)) => Err(miss),
        }
    }

    /// What it takes for a value to be other than zero.
    fn tests(&mut self, value: Value) -> Attempt<Vec<Test>> {
        match self.meanings.get(&value) {
            Some(Meaning::Tests(tests)) => Ok(tests.clone()),
            _ => Ok(vec![Test::NotZero(self.number(value)?)]),
        }
    }

    fn is_test(&self, value: Value) -> bool {
        matches!(self.meanings.get(&value), Some(Meaning::Tests(_)))
    }

    pub fn test(&mut self, value: Value) -> Attempt<Test> {
        let [test] = self.tests(value)?.try_into().map_err(|_| Obstacle::SeveralTests)?;
        Ok(test)
    }

    /// 1 or 0, for a condition that is the same in every round, or that the path or a wrap decides.
    fn flag(&mut self, condition: Value) -> Attempt<Polynomial> {
        let test = self.test(condition)?;
        if !test.subject().varies() {
            return Ok(self.derive(Derivation::Flag(test)));
        }
        if let Some(path) = &mut self.path {
            return Ok(i64::from(path.decide(&test)?).into());
        }
        let (known, flag) = self
            .carries
            .iter()
            .rfind(|(known, _)| known.is_same(&test) || known.is_same(&test.negated()))
            .ok_or(Obstacle::Branch)?;
        Ok(if known.is_same(&test) { flag.clone() } else { &-flag + 1 })
    }

    fn assume(&mut self, tests: impl IntoIterator<Item = Test>, is_guarded: bool) {
        self.assumptions.extend(tests.into_iter().map(|test| Assumption { test, is_guarded }));
    }

    /// `is_certain` says that every round runs it.
    fn block(&mut self, block: &Block, is_certain: bool) -> Attempt<()> {
        for &Statement { ref kind, at } in block {
            match kind {
                &Kind::Let(value, Expr::Binary(op, ..), _) if explodes(op) && !is_certain => {
                    self.meanings.insert(value, Meaning::Unknown(Obstacle::Operation.at(at)));
                }
                Kind::Let(value, expr, _) => {
                    let meaning = Meaning::or_unknown(self.expression(*expr), at);
                    self.meanings.insert(*value, meaning);
                }
                &Kind::Guard(Guard { check: Check { low, offset, high }, when, .. }) => {
                    let tests = match (low, offset) {
                        (Value::ZERO, 1) if self.is_test(high) => self.tests(high)?,
                        _ => vec![Test::NotNegative(&(&self.number(high)? - &self.number(low)?) + -offset)],
                    };
                    self.assume(tests, is_certain && when == Value::ONE);
                }
                Kind::If(branch) if branch.is_shortcut() => self.shortcut(branch, is_certain)?,
                Kind::If(branch) => self.branch(branch, at)?,
                Kind::Loop(_) => return Err(Obstacle::InnerLoop.at(at)),
                _ => return Err(Obstacle::Stops.at(at)),
            }
        }
        Ok(())
    }

    fn expression(&mut self, expr: Expr) -> Attempt<Meaning> {
        let test = |test| Ok(Meaning::Tests(vec![test]));
        let (op, a, b) = match expr {
            Expr::Copy(same) => return self.number(same).map(Meaning::Number),
            Expr::Index(index) => {
                return Ok(Meaning::Number(&self.number(index.base)? + i64::from(index.offset)));
            }
            Expr::Binary(Binary::And, a, b) => {
                return Ok(Meaning::Tests([self.tests(a)?, self.tests(b)?].concat()));
            }
            Expr::Binary(Binary::Eq, a, Value::ZERO) if self.is_test(a) => {
                return test(self.test(a)?.negated());
            }
            Expr::Binary(op, a, b) => (op, self.number(a)?, self.number(b)?),
            _ => return Err(Obstacle::Memory.into()),
        };
        let number = match op {
            _ if let Some(comparison) = Test::of_comparison(op, &a, &b) => return test(comparison),
            Binary::Add => &a + &b,
            Binary::Sub => &a - &b,
            // A formula may work this out where the loop would not, so it must stay of modest length.
            Binary::Mul if self.degree(&a) + self.degree(&b) > MOST_DEGREE => {
                return Err(Obstacle::LargeFormula.into());
            }
            Binary::Mul => &a * &b,
            Binary::ExactQuotient if let Some(Ok(by @ 1..)) = b.as_integer().map(usize::try_from) => {
                a.divided_by(by)
            }
            _ if !a.varies() && !b.varies() => self.derive(Derivation::Binary(op, a, b)),
            Binary::Remainder | Binary::Modulo if !b.varies() => Atom::Residue(self.residue(a, b)?).into(),
            Binary::FloorRemainder if !b.varies() => {
                self.assume([Test::positive(&b)], false);
                Atom::Residue(self.residue(a, b)?).into()
            }
            Binary::Max => {
                self.assume([Test::NotNegative(&a - &b)], false);
                a
            }
            _ => return Err(Obstacle::Operation.into()),
        };
        manageable(number).map(Meaning::Number)
    }

    fn residue(&mut self, dividend: Polynomial, modulus: Polynomial) -> Attempt<usize> {
        let mut congruent = dividend.clone();
        for atom in dividend.atoms().filter(|_| dividend.has_whole_coefficients()) {
            if let Atom::Residue(index) = atom
                && self.residues[index].modulus == modulus
            {
                congruent = congruent
                    .substitute(atom, &self.residues[index].congruent)
                    .ok_or(Obstacle::LargeFormula)?;
            }
        }
        self.residues.push(Residue { dividend, congruent, modulus });
        Ok(self.residues.len() - 1)
    }

    /// The closed form of an inner loop is taken to apply in every round.
    fn shortcut(&mut self, branch: &If, is_certain: bool) -> Attempt<()> {
        let tests = self.tests(branch.condition)?;
        self.assume(tests, false);
        self.take_arm(branch, 0, is_certain)
    }

    fn take_arm(&mut self, branch: &If, arm: usize, is_certain: bool) -> Attempt<()> {
        self.block(&branch.arms[arm], is_certain)?;
        for merge in &branch.merges {
            let meaning = self.number(merge.from[arm]).map_or_else(Meaning::Unknown, Meaning::Number);
            self.meanings.insert(merge.result, meaning);
        }
        Ok(())
    }

    fn branch(&mut self, branch: &If, at: Position) -> Attempt<()> {
        if self.path.is_some()
            && let Some(holds) = self.flag(branch.condition).ok().and_then(|flag| flag.as_integer())
        {
            return self.take_arm(branch, usize::from(holds == 0), false);
        }
        branch.arms.iter().try_for_each(|arm| self.block(arm, false))?;
        let test = self.test(branch.condition).ok().filter(|test| test.subject().varies());
        let mut others = Vec::new();
        for merge in &branch.merges {
            let arms = self.number(merge.from[0]).and_then(|first| Ok((first, self.number(merge.from[1])?)));
            match test.as_ref().zip(arms.as_ref().ok()).and_then(|(test, (a, b))| self.wrap(test, a, b)) {
                Some(wrapped) => _ = self.meanings.insert(merge.result, Meaning::Number(wrapped)),
                None => others.push((merge.result, arms)),
            }
        }
        for (result, arms) in others {
            let number = arms.and_then(|(first, second)| self.choice(branch.condition, first, second));
            self.meanings.insert(result, Meaning::or_unknown(number.map(Meaning::Number), at));
        }
        Ok(())
    }

    fn wrap(&mut self, test: &Test, first: &Polynomial, second: &Polynomial) -> Option<Polynomial> {
        let Wrap { test, plain, least, modulus, is_upward, assumptions } =
            Wrap::find(test, first, second).or_else(|| Wrap::find(&test.negated(), second, first))?;
        let index = self.residue(&plain - &least, modulus).ok()?;
        self.assume(assumptions, false);
        let carry = Polynomial::from(Atom::Carry(index));
        self.carries.push((test, if is_upward { carry } else { -&carry }));
        Some(&least + &Atom::Residue(index).into())
    }

    fn choice(&mut self, condition: Value, first: Polynomial, second: Polynomial) -> Attempt<Polynomial> {
        if first == second {
            return Ok(first);
        }
        let number = manageable(&second + &(&self.flag(condition)? * &(&first - &second)))?;
        Ok(if number.varies() { number } else { self.derive(Derivation::Whole(number)) })
    }
}
