//! Finds the paths through a round that leave the tape's head where it was, by symbolic execution.
//!
//! In `[->-[>+>>]>[[-<+>]+>+>>]<<<<<]` the inner loops move the head, so nothing is known of it. But on
//! each path they run a known number of times, given that some cells are zero, and the head comes back.
//! Such a path is then a list of tests and a new value for each variable, whether a cell or a parameter.
//!
//! Leaving a path out, or asking more of it than it needs, only makes a formula apply less often. So
//! a cell is expected not to wrap or be negative, and an inner formula to apply.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;

use super::{State, Way, evaluate, fixed_by, is_natural};
use crate::languages::tru::algebra::{Atom, Polynomial, Test};
use crate::languages::tru::closed_form::wrap::Wrap;
use crate::languages::tru::ir::{
    Array, Binary, Block, Cell, Check, Expr, Guard, If, Index, Kind, Loop, Probe, Value, Values, has_loop,
};

/// Bound the work on one loop: the surprises on one path, and the statements followed on all. Most loops
/// have no run that counts towards one of its tests, and are given up early.
const WITHOUT_A_RUN: (usize, usize) = (1, 120);
const WITH_A_RUN: (usize, usize) = (4, 3000);
/// Of an inner loop, on one path.
const MOST_INNER_ROUNDS: usize = 4;
/// A value that wraps at this or more is a cell of fixed width. Any other is a counter, whose wraps are paths.
const LEAST_CELL_MODULUS: i64 = 128;

#[derive(Default)]
pub struct Traces {
    pub ways: Vec<Way>,
    /// The position from which each [`Atom::Cell`] is counted.
    pub head: Option<Atom>,
    /// What the widest cells wrap at, if any do.
    pub modulus: Option<i64>,
}

#[derive(Clone)]
enum Meaning {
    Number(Polynomial),
    /// A comparison or `And`, which is decided only once it is used.
    Condition(Binary, Value, Value),
}

struct Tracer<'a> {
    values: &'a Values,
    traces: Traces,
    statements: usize,
    effort: usize,
    path: Path,
}

/// The path in hand, as far as it has been followed.
#[derive(Default)]
struct Path {
    /// The subject of each test that could go either way, and which of those take the less likely.
    forks: Vec<Polynomial>,
    surprises: Vec<usize>,
    meanings: FxHashMap<Value, Meaning>,
    cells: BTreeMap<i32, Polynomial>,
    tests: Vec<Test>,
    /// The variables that the tests show to be constants.
    fixed: State,
    is_in_inner_loop: bool,
}

/// Starts from the likeliest path, and goes on to those with ever more surprises: limited discrepancy search.
pub fn trace(repeat: &Loop, values: &Values, effort: usize) -> Traces {
    let mut tracer =
        Tracer { values, traces: Traces::default(), statements: 0, effort, path: Path::default() };
    let (mut pending, mut has_run) = (VecDeque::from([Vec::new()]), false);
    while let Some(surprises) = pending.pop_front() {
        let (most_surprises, most_statements) = if has_run { WITH_A_RUN } else { WITHOUT_A_RUN };
        if surprises.len() > most_surprises * effort || tracer.statements > most_statements * effort {
            break;
        }
        tracer.path = Path { surprises, ..Path::default() };
        let way = tracer.round(repeat);
        let Path { surprises, forks, .. } = &tracer.path;
        let later = surprises.last().map_or(0, |last| last + 1)..forks.len();
        pending.extend(later.map(|fork| [&surprises[..], &[fork]].concat()));
        let counts = |run: Way| forks.iter().any(|subject| matches!(run.slope(subject), Some(-1 | 1)));
        has_run |=
            way.as_ref().filter(|way| tracer.traces.is_home(way)).and_then(Way::as_run).is_some_and(counts);
        tracer.traces.ways.extend(way);
    }
    // The head is known only once some path has used it.
    let ways = std::mem::take(&mut tracer.traces.ways);
    Traces { ways: ways.into_iter().filter(|way| tracer.traces.is_home(way)).collect(), ..tracer.traces }
}

impl Traces {
    fn is_home(&self, way: &Way) -> bool {
        self.head.is_none_or(|head| !way.next.contains_key(&head))
    }
}

impl Tracer<'_> {
    /// Follows the path in hand, if it ends with another round to come.
    fn round(&mut self, repeat: &Loop) -> Option<Way> {
        for carried in &repeat.carried {
            let varying = Atom::Parameter(carried.parameter).into();
            let number = if carried.is_invariant() { self.number(carried.first)? } else { varying };
            self.path.meanings.insert(carried.parameter, Meaning::Number(number));
        }
        self.block(&repeat.body)?;
        self.holds(repeat.condition, Some(true)).filter(|&repeats| repeats)?;
        let mut next = State::new();
        for carried in repeat.carried.iter().filter(|carried| !carried.is_invariant()) {
            next.insert(Atom::Parameter(carried.parameter), self.number(carried.next)?);
        }
        next.extend(self.path.cells.iter().map(|(&offset, number)| (Atom::Cell(offset), number.clone())));
        next.retain(|&variable, number| number.as_atom() != Some(variable));
        Some(Way { tests: std::mem::take(&mut self.path.tests), next })
    }

    /// Fails once the search has followed too many statements.
    fn spend(&mut self, statements: usize) -> Option<()> {
        self.statements += statements;
        (self.statements <= 2 * WITH_A_RUN.1 * self.effort).then_some(())
    }

    fn block(&mut self, block: &Block) -> Option<()> {
        self.spend(block.len())?;
        for statement in block {
            match statement.kind {
                Kind::Let(value, Expr::Binary(op, a, b), _) if op.is_comparison() || op == Binary::And => {
                    self.path.meanings.insert(value, Meaning::Condition(op, a, b));
                }
                Kind::Let(value, expr, _) => {
                    let number = self.expression(expr)?.manageable()?;
                    self.path.meanings.insert(value, Meaning::Number(number));
                }
                Kind::Store(Cell { array: Array::Tape, index }, value) => {
                    let (offset, number) = (self.offset(index)?, self.number(value)?);
                    self.path.cells.insert(offset, number);
                }
                Kind::Guard(Guard { check: Check { low, offset, high }, .. }) => {
                    let margin = &(&self.number(high)? - &self.number(low)?) + -offset;
                    self.expect(Test::NotNegative(margin))?;
                }
                Kind::If(ref branch) => self.branch(branch)?,
                Kind::Loop(ref inner) if !self.path.is_in_inner_loop => self.inner_loop(inner)?,
                _ => return None,
            }
        }
        Some(())
    }

    fn expression(&mut self, expr: Expr) -> Option<Polynomial> {
        match expr {
            Expr::Copy(same) => self.number(same),
            Expr::Index(index) => self.position(index),
            Expr::Load(Cell { array: Array::Tape, index }) => self.load(index),
            Expr::Search(start, Probe { marker: Value::ZERO, stride }) => {
                for index in
                    (0..).take(MOST_INNER_ROUNDS * self.effort).map(|round| start.plus(round * stride))
                {
                    let cell = self.load(index)?;
                    if !self.is_set(cell, None) {
                        return self.position(index);
                    }
                }
                None
            }
            Expr::Binary(op, a, b) | Expr::Position(op, a, b) => {
                let (a, b) = (self.number(a)?, self.number(b)?);
                match op {
                    Binary::Add => Some(&a + &b),
                    Binary::Sub => Some(&a - &b),
                    Binary::Mul => Some(&a * &b),
                    Binary::Modulo => self.unwrapped(&a, b.as_integer()?),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// `number` modulo the size of a cell, where it is expected to be in range already.
    fn unwrapped(&mut self, number: &Polynomial, modulus: i64) -> Option<Polynomial> {
        self.note_modulus(modulus)?;
        // Adding 255 to a byte is taking 1 away.
        let least = |(atoms, size): (_, dashu_ratio::RBig)| {
            let size = i64::try_from(size.numerator()).ok().filter(|_| size.is_int())?.rem_euclid(modulus);
            Some((atoms, (if size > modulus / 2 { size - modulus } else { size }).into()))
        };
        let number = Polynomial::from_terms(number.terms().map(least).collect::<Option<Vec<_>>>()?);
        self.expect(Test::NotNegative(number.clone()))?;
        self.expect(Test::above(&modulus.into(), &number))?;
        Some(number)
    }

    fn note_modulus(&mut self, modulus: i64) -> Option<()> {
        (modulus >= LEAST_CELL_MODULUS).then(|| self.traces.modulus = self.traces.modulus.max(Some(modulus)))
    }

    fn position(&mut self, index: Index) -> Option<Polynomial> {
        Some(&self.number(index.base)? + i64::from(index.offset))
    }

    /// How far a cell is from the head. Cells that are reached from anywhere else might be the same ones.
    fn offset(&mut self, index: Index) -> Option<i32> {
        let position = self.position(index)?;
        let head = *self.traces.head.get_or_insert(position.atoms().next()?);
        let is_before_loop = matches!(head, Atom::Parameter(_) | Atom::Outer(_));
        (&position - &head.into()).as_integer().filter(|_| is_before_loop)?.try_into().ok()
    }

    fn load(&mut self, index: Index) -> Option<Polynomial> {
        let offset = self.offset(index)?;
        Some(self.path.cells.get(&offset).cloned().unwrap_or_else(|| Atom::Cell(offset).into()))
    }

    fn number(&mut self, value: Value) -> Option<Polynomial> {
        Some(match self.path.meanings.get(&value) {
            Some(Meaning::Number(number)) => number.clone(),
            Some(Meaning::Condition(..)) => {
                // Each use decides it afresh, and so each condition that it compares.
                self.spend(1)?;
                i64::from(self.holds(value, None)?).into()
            }
            None => self.values.as_small(value).map_or(Atom::Outer(value).into(), Polynomial::from),
        })
    }

    fn branch(&mut self, branch: &If) -> Option<()> {
        let holds = if branch.is_shortcut() && has_loop(&branch.arms[1]) {
            self.applies(branch.condition)?
        } else {
            let expected = self.way_without_wrap(branch);
            self.holds(branch.condition, expected)?
        };
        let arm = usize::from(!holds);
        self.block(&branch.arms[arm])?;
        self.bind(branch.merges.iter().map(|merge| (merge.result, merge.from[arm])))
    }

    /// Whether an inner formula applies. Its bounds are expected to hold, but an equality takes luck.
    fn applies(&mut self, requirements: Value) -> Option<bool> {
        match self.path.meanings.get(&requirements) {
            Some(&Meaning::Condition(Binary::And, a, b)) => Some(self.applies(a)? && self.applies(b)?),
            Some(Meaning::Condition(Binary::Eq, ..)) => self.holds(requirements, None),
            _ => self.holds(requirements, Some(true)),
        }
    }

    /// If a branch only wraps a cell, the value of its condition where the cell does not wrap.
    fn way_without_wrap(&mut self, branch: &If) -> Option<bool> {
        let is_step =
            |kind: &Kind| matches!(kind, Kind::Let(_, Expr::Binary(Binary::Add | Binary::Sub, ..), _));
        let &Meaning::Condition(op, a, b) = self.path.meanings.get(&branch.condition)? else { return None };
        let [merge] = branch.merges[..] else { return None };
        if !branch.arms[1].is_empty() || !branch.arms[0].iter().all(|statement| is_step(&statement.kind)) {
            return None;
        }
        self.block(&branch.arms[0])?;
        let (wrapped, plain) = (self.number(merge.from[0])?, self.number(merge.from[1])?);
        let test = Test::of_comparison(op, &self.number(a)?, &self.number(b)?)?;
        let wrap =
            Wrap::find(&test, &wrapped, &plain).or_else(|| Wrap::find(&test.negated(), &plain, &wrapped))?;
        self.note_modulus(wrap.modulus.as_integer()?).map(|()| false)
    }

    fn inner_loop(&mut self, inner: &Loop) -> Option<()> {
        self.bind(inner.carried.iter().map(|carried| (carried.parameter, carried.first)))?;
        for _ in 0..MOST_INNER_ROUNDS * self.effort {
            self.path.is_in_inner_loop = true;
            self.block(&inner.body)?;
            self.path.is_in_inner_loop = false;
            if !self.holds(inner.condition, None)? {
                return self.bind(inner.results.iter().copied());
            }
            self.bind(inner.carried.iter().map(|carried| (carried.parameter, carried.next)))?;
        }
        None
    }

    /// Assigns all at once.
    fn bind(&mut self, pairs: impl Iterator<Item = (Value, Value)>) -> Option<()> {
        let numbers = pairs.map(|(to, from)| Some((to, Meaning::Number(self.number(from)?))));
        let numbers = numbers.collect::<Option<Vec<_>>>()?;
        self.path.meanings.extend(numbers);
        Some(())
    }

    /// Whether a value is other than zero on this path. With an `expected` answer, no path takes the other.
    fn holds(&mut self, value: Value, expected: Option<bool>) -> Option<bool> {
        Some(match self.path.meanings.get(&value) {
            Some(&Meaning::Condition(Binary::And, a, b)) => {
                self.holds(a, expected)? && self.holds(b, expected)?
            }
            Some(&Meaning::Condition(Binary::Eq, a, Value::ZERO)) => {
                !self.holds(a, expected.map(|is_zero| !is_zero))?
            }
            Some(&Meaning::Condition(op, a, b)) => {
                let test = Test::of_comparison(op, &self.number(a)?, &self.number(b)?)?;
                self.decide([test.negated(), test], expected, false)
            }
            _ => {
                let number = self.number(value)?;
                self.is_set(number, expected)
            }
        })
    }

    /// A cell that the round has changed is likely to be a counter, and any other a zero that stops the head.
    fn is_set(&mut self, number: Polynomial, expected: Option<bool>) -> bool {
        let number = self.simplified(&number);
        if let Some(constant) = number.as_integer() {
            return constant != 0;
        }
        let expected = expected.or(is_natural(&(&number + -1)).then_some(true));
        let is_likely = number.as_atom().is_none();
        self.decide([Test::Zero(number.clone()), Test::positive(&number)], expected, is_likely)
    }

    fn expect(&mut self, test: Test) -> Option<()> {
        self.decide([test.negated(), test], Some(true), true).then_some(())
    }

    /// Says whether the second of two tests holds on this path, rather than the first.
    fn decide(&mut self, tests: [Test; 2], expected: Option<bool>, is_likely: bool) -> bool {
        let tests = tests.map(|test| test.about(self.simplified(test.subject())));
        let path = &mut self.path;
        let follows =
            |test: &Test| test.verdict() == Some(true) || path.tests.iter().any(|known| known.implies(test));
        if let Some(known) = tests.iter().position(follows) {
            return known == 1;
        }
        let is_second = expected.unwrap_or_else(|| {
            path.forks.push(tests[0].subject().clone());
            is_likely != path.surprises.contains(&(path.forks.len() - 1))
        });
        let test = tests[usize::from(is_second)].clone();
        path.fixed.extend(fixed_by(std::slice::from_ref(&test)));
        path.tests.push(test);
        is_second
    }

    fn simplified(&self, number: &Polynomial) -> Polynomial {
        evaluate(number, &self.path.fixed).unwrap_or_else(|| number.clone())
    }
}
