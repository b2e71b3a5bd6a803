//! Turns a loop that only steps counters into arithmetic: final value replacement for induction
//! variables, which may be polynomials in the round, or such polynomials modulo a number.
//!
//! `while r >= d { r -= d }` becomes `r %= d`, guarded by `d > 0`. Values are still exact here, so
//! skipping the rounds changes no result. The lifter asks for this as it finishes each loop, so an
//! outer loop sees the arithmetic of its inner ones, and a walk knows its length.

mod blame;
mod count;
mod path;
mod periods;
mod round;
mod solve;
mod wrap;
mod write;

pub use path::Path;
pub use periods::Periods;

use crate::languages::tru::algebra::{Atom, Polynomial, Test};
use crate::languages::tru::ir::{Block, Expr, Loop, Value, Values};
use crate::languages::tru::obstacle::{Miss, Obstacle};
use round::{Derivation, Round};

/// A result, or why the loop has no closed form.
pub type Attempt<T> = Result<T, Miss>;

fn manageable(polynomial: Polynomial) -> Attempt<Polynomial> {
    Ok(polynomial.manageable().ok_or(Obstacle::LargeFormula)?)
}

/// The outcome of all rounds of a loop, in terms of the values before it.
pub struct Solution {
    /// The loop is entered if this is not zero.
    entry: Value,
    /// If one of these fails, the loop has to run as written.
    requirements: Vec<Test>,
    /// If one of these fails, the loop never ends or underflows, so it is left to the bytecode.
    guards: Vec<Condition>,
    gate: Gate,
    /// For each thing that the loop carries, its first value and its final one.
    finals: Vec<(Value, Polynomial)>,
    derivations: Vec<Derivation>,
    /// What stands for each atom that is not from before the loop.
    variables: Vec<(Atom, Value)>,
    is_brief: bool,
}

#[derive(PartialEq)]
struct Condition {
    test: Test,
    /// It may fail for a loop that is skipped.
    needs_entry: bool,
}

/// When the formulas apply. Otherwise the loop is skipped.
enum Gate {
    /// Just when the loop is entered.
    Entry,
    /// When these hold. The formulas are right for no rounds too, so the tests seldom fail.
    Tests(Vec<Test>),
}

/// A solution as statements.
pub struct Shortcut {
    /// Computes `applies`, which says whether the arithmetic stands for the loop.
    pub tests: Block,
    pub applies: Value,
    pub arithmetic: Block,
    pub finals: Vec<Value>,
}

/// `definition` tells how values before the loop were computed.
pub fn solve(
    repeat: &Loop,
    entry: Value,
    values: &Values,
    definition: &dyn Fn(Value) -> Option<Expr>,
) -> Attempt<Solution> {
    let mut round = Round::describe(repeat, values, None)?;
    let entry_test = round.test_before_loop(entry, repeat, definition);
    solve::solve(repeat, round, entry, entry_test)
}

/// Solves the first rounds of a loop that is entered, as long as they take `path` and another follows.
pub fn solve_path(repeat: &Loop, values: &Values, path: &mut Path) -> Attempt<Solution> {
    solve::solve_path(repeat, Round::describe(repeat, values, Some(path))?)
}

impl Solution {
    pub fn always_applies(&self) -> bool {
        self.requirements.is_empty()
    }

    /// It applies only if some value is just as expected, which may well be seldom.
    pub fn needs_luck(&self) -> bool {
        self.requirements.iter().any(|test| matches!(test, Test::Zero(_)))
    }

    /// The loop has so few rounds that the bytecode could run them again at little cost.
    pub fn is_brief(&self) -> bool {
        self.is_brief
    }

    /// The final value of the last thing that the loop carries, if that is a constant.
    pub fn last_constant(&self) -> Option<i64> {
        self.finals.last().filter(|_| self.entry == Value::ONE)?.1.as_integer()
    }
}
