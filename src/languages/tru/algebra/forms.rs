//! Expresses values as polynomials, to see whether two counts are equal however they were computed.

use dashu_ratio::RBig;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Atom, Polynomial, Test};
use crate::languages::tru::ir::{Binary, Expr, Value, Values};

/// Protects our stack. A value further back than this stands for itself.
const MOST_DEPTH: usize = 32;

/// What an [`Atom::Derived`] stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Term {
    /// 1 if the test holds, or else 0.
    Flag(Test),
    Binary(Binary, Polynomial, Polynomial),
}

#[derive(Default)]
pub struct Forms {
    definitions: Vec<Option<Expr>>,
    known: FxHashMap<Value, Polynomial>,
    atoms: FxHashMap<Term, Atom>,
    /// The atoms that are never negative.
    naturals: FxHashSet<Atom>,
}

impl Forms {
    pub fn define(&mut self, value: Value, expr: Expr) {
        self.definitions.resize(self.definitions.len().max(value.index() + 1), None);
        self.definitions[value.index()] = Some(expr);
    }

    pub fn definition(&self, value: Value) -> Option<Expr> {
        self.definitions.get(value.index()).copied().flatten()
    }

    pub fn of(&mut self, value: Value, values: &Values) -> Polynomial {
        self.expand(value, values, MOST_DEPTH)
    }

    /// Simplifies `form`, given that `fact` is not negative.
    pub fn given(&self, form: Polynomial, fact: &Polynomial) -> Polynomial {
        let flag = self.atoms.get(&Term::Flag(Test::NotNegative(fact.clone()).reduced()));
        flag.and_then(|&flag| form.substitute(flag, &1.into())).unwrap_or(form)
    }

    /// The constant term of a form whose other terms cannot be negative.
    pub fn least(&self, form: &Polynomial) -> Option<i64> {
        let is_natural = |atom: &Atom| self.naturals.contains(atom);
        let natural = form
            .terms()
            .filter(|(atoms, size)| !atoms.is_empty() && *size > RBig::ZERO && atoms.iter().all(is_natural));
        (form - &Polynomial::from_terms(natural)).as_integer()
    }

    /// 1 if `condition` is other than zero, or else 0.
    pub fn truth(&mut self, condition: Value, values: &Values) -> Polynomial {
        self.flag(condition, values, MOST_DEPTH)
    }

    fn flag(&mut self, condition: Value, values: &Values, depth: usize) -> Polynomial {
        let form = self.expand(condition, values, depth);
        let is_flag = matches!(self.definition(condition), Some(Expr::Binary(op, ..)) if op.is_comparison());
        if is_flag { form } else { self.atom(Term::Flag(Test::NotZero(form))) }
    }

    fn expand(&mut self, value: Value, values: &Values, depth: usize) -> Polynomial {
        if let Some(known) =
            values.as_small(value).map(Polynomial::from).or_else(|| self.known.get(&value).cloned())
        {
            return known;
        }
        let expanded = self
            .definition(value)
            .filter(|_| depth > 0)
            .and_then(|expr| self.expression(expr, values, depth - 1));
        let form = expanded.and_then(Polynomial::manageable).unwrap_or_else(|| Atom::Outer(value).into());
        self.known.insert(value, form.clone());
        form
    }

    fn expression(&mut self, expr: Expr, values: &Values, depth: usize) -> Option<Polynomial> {
        let mut expand = |value| self.expand(value, values, depth);
        Some(match expr {
            Expr::Binary(op, a, b) => {
                let (a, b) = (expand(a), expand(b));
                self.binary(op, a, b)
            }
            Expr::Select(condition, a, b) => {
                let (a, b) = (expand(a), expand(b));
                &b + &(&self.flag(condition, values, depth) * &(&a - &b))
            }
            _ => return None,
        })
    }

    fn binary(&mut self, op: Binary, a: Polynomial, b: Polynomial) -> Polynomial {
        let difference = &a - &b;
        match op {
            Binary::Add => &a + &b,
            Binary::Sub => difference,
            Binary::Mul | Binary::And => &a * &b,
            Binary::Gt => self.atom(Term::Flag(Test::positive(&difference))),
            Binary::Ge => self.atom(Term::Flag(Test::NotNegative(difference))),
            Binary::Ne => self.atom(Term::Flag(Test::NotZero(difference))),
            Binary::Eq => &Polynomial::from(1) - &self.atom(Term::Flag(Test::NotZero(difference))),
            Binary::Max => {
                &b + &(&self.atom(Term::Flag(Test::NotNegative(difference.clone()))) * &difference)
            }
            Binary::ShiftLeft => &a * &self.atom(Term::Binary(op, 1.into(), b)),
            Binary::Quotient
            | Binary::Floor
            | Binary::Remainder
            | Binary::Modulo
            | Binary::FloorRemainder => match b.as_integer().and_then(|b| b.try_into().ok()) {
                Some(divisor @ 1..) => self.division(op, &a, divisor),
                _ => self.atom(Term::Binary(op, a, b)),
            },
            _ => self.atom(Term::Binary(op, a, b)),
        }
    }

    /// Spells both results by the remainder, in which multiples of the divisor play no part.
    fn division(&mut self, op: Binary, dividend: &Polynomial, divisor: usize) -> Polynomial {
        let scale = RBig::from(divisor);
        let rest = Polynomial::from_terms(dividend.terms().filter(|(_, size)| !(size / &scale).is_int()));
        let remainder = match rest.as_integer() {
            Some(number) => number.rem_euclid(divisor as i64).into(),
            None => self.atom(Term::Binary(Binary::Modulo, rest, (divisor as i64).into())),
        };
        if matches!(op, Binary::Quotient | Binary::Floor) {
            (dividend - &remainder).divided_by(divisor)
        } else {
            remainder
        }
    }

    fn atom(&mut self, term: Term) -> Polynomial {
        let term = if let Term::Flag(test) = term { Term::Flag(test.reduced()) } else { term };
        let fresh = Atom::Derived(self.atoms.len());
        let is_natural = match &term {
            Term::Flag(_) => true,
            Term::Binary(op, _, by) => *op == Binary::Modulo && by.as_integer() > Some(0),
        };
        let atom = *self.atoms.entry(term).or_insert(fresh);
        self.naturals.extend(is_natural.then_some(atom));
        atom.into()
    }
}
