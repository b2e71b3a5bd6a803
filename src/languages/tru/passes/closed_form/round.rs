//! Describes one round of a loop: each value as a polynomial in the loop's parameters.

use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use super::polynomial::{Atom, Polynomial};
use crate::languages::tru::ir::{Binary, Block, Check, Expr, If, Index, Kind, Loop, Value, Values};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    NotNegative(Polynomial),
    Zero(Polynomial),
    NotZero(Polynomial),
}

impl Test {
    /// `value > bound`.
    pub fn above(value: &Polynomial, bound: &Polynomial) -> Self {
        Self::NotNegative(&(value - bound) + -1)
    }

    pub fn positive(value: &Polynomial) -> Self {
        Self::NotNegative(value + -1)
    }

    pub fn subject(&self) -> &Polynomial {
        let (Self::NotNegative(subject) | Self::Zero(subject) | Self::NotZero(subject)) = self;
        subject
    }

    pub fn about(&self, subject: Polynomial) -> Self {
        match self {
            Self::NotNegative(_) => Self::NotNegative(subject),
            Self::Zero(_) => Self::Zero(subject),
            Self::NotZero(_) => Self::NotZero(subject),
        }
    }

    /// Whether it holds, if it is about a constant.
    pub fn verdict(&self) -> Option<bool> {
        self.subject().as_integer().map(|number| match self {
            Self::NotNegative(_) => number >= 0,
            Self::Zero(_) => number == 0,
            Self::NotZero(_) => number != 0,
        })
    }

    fn negated(&self) -> Self {
        match self {
            Self::NotNegative(subject) => Self::positive(&-subject),
            Self::Zero(subject) => Self::NotZero(subject.clone()),
            Self::NotZero(subject) => Self::Zero(subject.clone()),
        }
    }
}

/// A quantity that is the same in every round, but is no polynomial.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Derivation {
    /// Stands for a polynomial that is better computed once than multiplied out.
    Whole(Polynomial),
    /// `Quotient`, `Remainder` or `Max`.
    Binary(Binary, Polynomial, Polynomial),
    /// 1 if the test holds, or else 0.
    Flag(Test),
}

/// `start + step`, less `modulus` if it reaches that. This needs `0 <= step <= modulus`.
#[derive(Clone, Debug)]
pub struct Wrap {
    /// A parameter, or an earlier wrap.
    pub start: Atom,
    pub step: Polynomial,
    pub modulus: Polynomial,
    /// The description also holds for a start at or past the modulus.
    pub holds_above: bool,
}

#[derive(Clone)]
enum Meaning {
    Number(Polynomial),
    /// 1 if all of them hold, or else 0.
    Tests(Vec<Test>),
    Unknown,
}

pub struct Round<'a> {
    values: &'a Values,
    meanings: FxHashMap<Value, Meaning>,
    pub derivations: Vec<Derivation>,
    pub wraps: Vec<Wrap>,
    /// The description is only right for a round in which these hold.
    pub assumptions: Vec<Test>,
}

impl<'a> Round<'a> {
    /// Fails if the body has an effect.
    pub fn describe(repeat: &Loop, values: &'a Values) -> Option<Self> {
        let parameter = |value: Value| (value, Meaning::Number(Atom::Parameter(value).into()));
        let meanings = repeat.carried.iter().map(|carried| parameter(carried.parameter)).collect();
        let mut round =
            Self { values, meanings, derivations: Vec::new(), wraps: Vec::new(), assumptions: Vec::new() };
        round.block(&repeat.body)?;
        Some(round)
    }

    pub fn derive(&mut self, derivation: Derivation) -> Polynomial {
        let index = self.derivations.iter().position(|known| *known == derivation).unwrap_or_else(|| {
            self.derivations.push(derivation);
            self.derivations.len() - 1
        });
        Atom::Derived(index).into()
    }

    pub fn number(&mut self, value: Value) -> Option<Polynomial> {
        match self.meanings.get(&value).cloned() {
            None => Some(self.values.as_small(value).map_or(Atom::Outer(value).into(), Polynomial::from)),
            Some(Meaning::Number(number)) => Some(number),
            Some(Meaning::Tests(_)) => self.flag(value),
            Some(Meaning::Unknown) => None,
        }
    }

    /// What it takes for a value to be other than zero.
    fn tests(&mut self, value: Value) -> Option<Vec<Test>> {
        match self.meanings.get(&value) {
            Some(Meaning::Tests(tests)) => Some(tests.clone()),
            _ => Some(vec![Test::NotZero(self.number(value)?)]),
        }
    }

    pub fn test(&mut self, value: Value) -> Option<Test> {
        let [test] = self.tests(value)?.try_into().ok()?;
        Some(test)
    }

    /// 1 or 0 for a condition that is the same in every round.
    fn flag(&mut self, condition: Value) -> Option<Polynomial> {
        let test = self.test(condition).filter(|test| !test.subject().varies())?;
        Some(self.derive(Derivation::Flag(test)))
    }

    fn index(&mut self, index: Index) -> Option<Polynomial> {
        Some(&self.number(index.base)? + i64::from(index.offset))
    }

    fn block(&mut self, block: &Block) -> Option<()> {
        for statement in block {
            match &statement.kind {
                Kind::Let(value, expr, _) => {
                    let meaning = self.expression(*expr).unwrap_or(Meaning::Unknown);
                    self.meanings.insert(*value, meaning);
                }
                Kind::Guard(Check::Reaches(index), _) => {
                    let index = self.index(*index)?;
                    self.assumptions.push(Test::NotNegative(index));
                }
                Kind::Guard(Check::Within(index, end), _) => {
                    let room = &self.number(*end)? - &self.index(*index)?;
                    self.assumptions.push(Test::NotNegative(room));
                }
                Kind::If(branch) => self.branch(branch)?,
                _ => return None,
            }
        }
        Some(())
    }

    fn expression(&mut self, expr: Expr) -> Option<Meaning> {
        let (op, a, b) = match expr {
            Expr::Copy(same) => return self.number(same).map(Meaning::Number),
            Expr::Index(index) => return self.index(index).map(Meaning::Number),
            Expr::Binary(Binary::And, a, b) => {
                return Some(Meaning::Tests([self.tests(a)?, self.tests(b)?].concat()));
            }
            Expr::Binary(op, a, b) => (op, self.number(a)?, self.number(b)?),
            _ => return None,
        };
        let test = |test| Some(Meaning::Tests(vec![test]));
        let number = match op {
            Binary::Gt => return test(Test::above(&a, &b)),
            Binary::Ge => return test(Test::NotNegative(&a - &b)),
            Binary::Eq => return test(Test::Zero(&a - &b)),
            Binary::Ne => return test(Test::NotZero(&a - &b)),
            Binary::Add => &a + &b,
            Binary::Sub => &a - &b,
            Binary::Mul => &a * &b,
            Binary::ExactQuotient => {
                a.scaled(&(RBig::ONE / RBig::from(b.as_integer().filter(|&by| by > 0)?)))
            }
            _ if a.varies() || b.varies() => return None,
            _ => self.derive(Derivation::Binary(op, a, b)),
        };
        number.manageable().map(Meaning::Number)
    }

    fn branch(&mut self, branch: &If) -> Option<()> {
        // An arm with assumptions of its own is taken to be the one that always runs.
        let assumed = self.assumptions.len();
        self.block(&branch.arms[0])?;
        let mut taken = (branch.is_shortcut || self.assumptions.len() > assumed).then_some(0);
        if taken.is_none() {
            self.block(&branch.arms[1])?;
            taken = (self.assumptions.len() > assumed).then_some(1);
        }
        let tests = match taken {
            Some(0) => match self.allow_no_rounds(branch, assumed) {
                Some(weaker) => vec![weaker],
                None => self.tests(branch.condition)?,
            },
            Some(_) => vec![self.test(branch.condition)?.negated()],
            None => Vec::new(),
        };
        self.assumptions.extend(tests);
        for merge in &branch.merges {
            let number = match taken {
                Some(arm) => self.number(merge.from[arm]),
                None => self.choice(branch.condition, merge.from),
            };
            self.meanings.insert(merge.result, number.map_or(Meaning::Unknown, Meaning::Number));
        }
        Some(())
    }

    /// A formula for an inner loop is often right for no rounds too, as when its counter runs from 0
    /// to an outer one that starts at 0. If so, returns the weaker assumption that replaces its own.
    fn allow_no_rounds(&mut self, branch: &If, assumed: usize) -> Option<Test> {
        let mut own = self.assumptions.split_off(assumed);
        let needed = match self.test(branch.condition) {
            Some(Test::NotZero(count)) => vec![Test::positive(&count), Test::positive(&-&count)],
            entry => Vec::from_iter(entry),
        };
        let place = own.iter().position(|test| matches!(test, Test::NotNegative(_)) && needed.contains(test));
        let weaker = place.and_then(|place| {
            let rounds = own[place].subject() + 1;
            (branch.arms[1].is_empty() && self.arms_agree_at_zero(branch, &rounds)?).then(|| {
                own.remove(place);
                Test::NotNegative(rounds)
            })
        });
        self.assumptions.extend(own);
        weaker
    }

    fn arms_agree_at_zero(&mut self, branch: &If, rounds: &Polynomial) -> Option<bool> {
        let atom = rounds.atoms().next()?;
        let [rest, slope] = rounds.by_power_of(atom).try_into().ok()?;
        let root = rest.scaled(&(RBig::NEG_ONE / RBig::from(slope.as_integer()?)));
        for merge in &branch.merges {
            let difference = &self.number(merge.from[0])? - &self.number(merge.from[1])?;
            // A division might be outside its domain with no rounds.
            let divides = difference.atoms().any(|atom| matches!(atom, Atom::Derived(_)));
            if divides || difference.substitute(atom, &root)?.as_integer() != Some(0) {
                return Some(false);
            }
        }
        Some(true)
    }

    fn choice(&mut self, condition: Value, [first, second]: [Value; 2]) -> Option<Polynomial> {
        let (first, second) = (self.number(first)?, self.number(second)?);
        if let Some(flag) = self.flag(condition) {
            return (&second + &(&flag * &(&first - &second))).manageable();
        }
        let test = self.test(condition)?;
        let wrap = as_wrap(&test, &first, &second).or_else(|| as_wrap(&test.negated(), &second, &first))?;
        self.wraps.push(wrap);
        Some(Atom::Wrapped(self.wraps.len() - 1).into())
    }
}

/// Recognises `if test { wrapped } else { plain }` as a step round a modulus.
fn as_wrap(test: &Test, wrapped: &Polynomial, plain: &Polynomial) -> Option<Wrap> {
    let start = plain.atoms().find(|atom| atom.varies())?;
    let step = plain - &start.into();
    let (step, modulus, holds_above) = match test {
        // Adding the modulus to a negative result is this too, with the arms exchanged.
        Test::NotNegative(subject) if subject == wrapped => (step, plain - wrapped, true),
        Test::Zero(subject) => {
            let edge = [plain - subject, plain + subject].into_iter().find(|edge| !edge.varies())?;
            // A test for equality sees the edge only in steps of one.
            let wrapped = wrapped.substitute(start, &(&edge - &step))?;
            match (step.as_integer()?, wrapped.as_integer(), edge.as_integer()) {
                (1, Some(0), _) => (step, edge, false),
                (-1, _, Some(-1)) => (wrapped.clone(), &wrapped + 1, false),
                _ => return None,
            }
        }
        _ => return None,
    };
    (!step.varies() && !modulus.varies()).then_some(Wrap { start, step, modulus, holds_above })
}
