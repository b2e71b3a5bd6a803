//! What is known about each value at one point of a region, and what conditions add to it.

use super::interval::Interval;
use crate::languages::tru::ir::{Binary, Check, Expr, Origin, Value, Values};

/// Keep the analysis linear. It forgets older comparisons, and what a bound says of values further
/// back, which may cost a guard.
const MOST_RELATIONS: usize = 24;
const MOST_STEPS_BACK: usize = 4;

/// Bounds on `a - b`.
struct Relation {
    a: Value,
    b: Value,
    difference: Interval,
}

pub struct Knowledge {
    intervals: Vec<Interval>,
    definitions: Vec<Option<Expr>>,
    /// What each narrowing replaced, so that leaving a branch can undo it.
    undo: Vec<(Value, Interval)>,
    relations: Vec<Relation>,
    /// The region's.
    pub effort: usize,
}

#[derive(Clone, Copy)]
pub struct Mark(usize, usize);

impl Knowledge {
    pub fn new(values: &Values, index: Interval, effort: usize) -> Self {
        let small_max = i128::from(values.word.small_max());
        let initial = |value| match values.origin(value) {
            Origin::Computed => Interval::ALL,
            Origin::Small(number) => Interval::only(number.into()),
            Origin::Big { negative: false, .. } => Interval::at_least(small_max + 1),
            Origin::Big { negative: true, .. } => Interval::at_most(-small_max - 1),
            Origin::Capacity => index,
        };
        let intervals = values.all().map(initial).collect();
        let definitions = vec![None; values.len()];
        Self { intervals, definitions, undo: Vec::new(), relations: Vec::new(), effort }
    }

    pub fn of(&self, value: Value) -> Interval {
        self.intervals[value.index()]
    }

    pub fn define(&mut self, value: Value, interval: Interval, definition: Option<Expr>) {
        if value.index() >= self.intervals.len() {
            self.intervals.resize(value.index() + 1, Interval::ALL);
            self.definitions.resize(value.index() + 1, None);
        }
        self.intervals[value.index()] = interval;
        self.definitions[value.index()] = definition;
    }

    pub fn definition(&self, value: Value) -> Option<Expr> {
        self.definitions[value.index()]
    }

    pub fn mark(&self) -> Mark {
        Mark(self.undo.len(), self.relations.len())
    }

    pub fn rewind(&mut self, Mark(undo, relations): Mark) {
        for (value, interval) in self.undo.drain(undo..).rev() {
            self.intervals[value.index()] = interval;
        }
        self.relations.truncate(relations);
    }

    pub fn difference(&self, a: Value, b: Value) -> Interval {
        let mut difference = Interval::apply(Binary::Sub, self.of(a), self.of(b));
        if self.of(a).constant().is_some() || self.of(b).constant().is_some() {
            return difference;
        }
        for relation in self.relations.iter().rev().take(MOST_RELATIONS * self.effort) {
            let Interval { least, most } = relation.difference;
            let known = match (relation.a, relation.b) {
                pair if pair == (a, b) => relation.difference,
                pair if pair == (b, a) => Interval::new(-most, -least),
                _ => continue,
            };
            difference = difference.intersection(known).unwrap_or(difference);
        }
        difference
    }

    pub fn result(&self, op: Binary, a: Value, b: Value) -> Interval {
        let flag = |truth: Option<bool>| truth.map_or(Interval::FLAG, |truth| Interval::only(truth.into()));
        let reaches = |least: i128| {
            let difference = self.difference(a, b);
            flag((difference.least >= least).then_some(true).or((difference.most < least).then_some(false)))
        };
        match op {
            Binary::Sub => self.difference(a, b),
            Binary::Gt => reaches(1),
            Binary::Ge => reaches(0),
            Binary::Ne => flag(self.difference(a, b).truth()),
            Binary::Eq => flag(self.difference(a, b).truth().map(|differs| !differs)),
            _ => Interval::apply(op, self.of(a), self.of(b)),
        }
    }

    /// Whether a value is other than zero, going by what has been learnt since it was defined too.
    pub fn truth(&self, value: Value) -> Option<bool> {
        self.of(value).truth().or_else(|| match self.definitions[value.index()]? {
            Expr::Binary(op, a, b) if op.is_comparison() => self.result(op, a, b).truth(),
            _ => None,
        })
    }

    /// Learns whether `condition` is other than zero.
    pub fn assume(&mut self, condition: Value, holds: bool) {
        let mut pending = vec![(condition, holds)];
        while let Some((condition, holds)) = pending.pop() {
            let zero = Interval::only(0);
            self.narrow(condition, if holds { self.of(condition).without(zero) } else { zero });
            match self.definitions[condition.index()] {
                Some(Expr::Binary(Binary::And, a, b)) if holds => pending.extend([(a, true), (b, true)]),
                Some(Expr::Binary(op, a, b)) if op.is_comparison() => {
                    let (op, a, b) = op.negated(a, b).filter(|_| !holds).unwrap_or((op, a, b));
                    self.assume_comparison(op, a, b);
                }
                _ => {}
            }
        }
    }

    pub fn proves(&self, Check { low, offset, high }: Check) -> bool {
        low == high && offset <= 0 || self.difference(high, low).least >= offset.into()
    }

    pub fn assume_check(&mut self, Check { low, offset, high }: Check) {
        self.assume_difference(high, low, Interval::at_least(offset.into()));
        if self.of(high) == Interval::only(1) {
            self.assume(high, true);
        }
    }

    pub fn assume_comparison(&mut self, op: Binary, a: Value, b: Value) {
        let difference = match op {
            Binary::Gt => Interval::at_least(1),
            Binary::Ge => Interval::at_least(0),
            Binary::Eq => Interval::only(0),
            _ => {
                self.narrow(a, self.of(a).without(self.of(b)));
                return self.narrow(b, self.of(b).without(self.of(a)));
            }
        };
        self.assume_difference(a, b, difference);
    }

    fn assume_difference(&mut self, a: Value, b: Value, difference: Interval) {
        self.narrow(a, Interval::apply(Binary::Add, self.of(b), difference));
        self.narrow(b, Interval::apply(Binary::Sub, self.of(a), difference));
        if self.of(a).constant().is_none() && self.of(b).constant().is_none() {
            self.relations.push(Relation { a, b, difference });
        }
    }

    /// Learns that a value is within `bounds`. A contradiction is in dead code, and is ignored.
    pub fn narrow(&mut self, mut value: Value, mut bounds: Interval) {
        for _ in 0..MOST_STEPS_BACK * self.effort {
            let old = self.of(value);
            let Some(new) = old.intersection(bounds).filter(|&new| new != old) else { return };
            self.undo.push((value, old));
            self.intervals[value.index()] = new;
            (value, bounds) = match self.definitions[value.index()] {
                Some(Expr::Binary(Binary::Add, a, b)) => (a, Interval::apply(Binary::Sub, new, self.of(b))),
                Some(Expr::Binary(Binary::Sub, a, b)) => (a, Interval::apply(Binary::Add, new, self.of(b))),
                _ => return,
            };
        }
    }
}
