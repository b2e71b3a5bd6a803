//! Bounds every value, and puts in just the checks that the bounds leave necessary.
//!
//! Until now the IR's arithmetic was exact. Here each operation becomes one on words, behind guards
//! on whichever ends of its operands and result might not be small.

mod demand;
mod interval;
mod knowledge;
mod loops;
mod start;

use rustc_hash::FxHashMap;

pub use interval::Interval;
pub use start::Start;

use crate::languages::tru::ir::{
    Binary, Block, Check, Exit, ExitId, Expr, If, Kind, Mode, Origin, Region, Role, Statement, Value, Values,
    diverges,
};
use knowledge::Knowledge;
use loops::Head;

/// Given bounds on every value on the stacks when the region starts, returns bounds that hold after
/// it too, unless it may meet a big value.
pub fn survey(region: &mut Region, memory: Interval) -> Option<Interval> {
    let Findings { stored, meets_bigs, .. } = analyse(region, memory, false);
    (!meets_bigs).then_some(stored)
}

/// Settles the mode of each operation, given such bounds. Returns how the loops start.
pub fn run(region: &mut Region, memory: Interval) -> Vec<Start> {
    analyse(region, memory, true).starts
}

struct Findings {
    stored: Interval,
    meets_bigs: bool,
    starts: Vec<Start>,
}

fn analyse(region: &mut Region, memory: Interval, rewriting: bool) -> Findings {
    let small_max = i128::from(region.values.word.small_max());
    let index = Interval::new(-small_max / 4, small_max / 4);
    let mut analyser = Analyser {
        known: Knowledge::new(&region.values, index),
        values: &mut region.values,
        exits: &region.exits,
        small: Interval::new(-small_max, small_max),
        index,
        memory,
        exact_depth: (region.role == Role::ExactLoop).then_some(1),
        depth: 0,
        heads: FxHashMap::default(),
        moves: 0,
        is_final: true,
        rewriting,
        findings: Findings { stored: memory, meets_bigs: false, starts: Vec::new() },
    };
    analyser.block(&mut region.body);
    analyser.findings
}

struct Analyser<'a> {
    known: Knowledge,
    values: &'a mut Values,
    exits: &'a [Exit],
    small: Interval,
    index: Interval,
    memory: Interval,
    /// Operations within no more loops than this handle big values themselves.
    exact_depth: Option<usize>,
    depth: usize,
    /// By loop parameter. Without keeping them between visits, nested loops would take exponential time.
    heads: FxHashMap<Value, Head>,
    /// How often any of those has changed.
    moves: usize,
    /// The bounds of every loop around the statement in hand have settled.
    is_final: bool,
    rewriting: bool,
    findings: Findings,
}

/// The guards to put before and after a statement.
type Guards = [Vec<Kind>; 2];

impl Analyser<'_> {
    fn rewrites(&self) -> bool {
        self.is_final && self.rewriting
    }

    fn is_exact(&self) -> bool {
        self.exact_depth.is_some_and(|most| self.depth <= most)
    }

    fn block(&mut self, block: &mut Block) {
        if !self.rewrites() {
            return block
                .iter_mut()
                .for_each(|statement| self.statement(&mut statement.kind, &mut Guards::default()));
        }
        for Statement { mut kind, at } in std::mem::take(block) {
            let mut guards = Guards::default();
            self.statement(&mut kind, &mut guards);
            let [before, after] = guards;
            block.extend(before.into_iter().chain([kind]).chain(after).map(|kind| Statement { kind, at }));
        }
    }

    fn statement(&mut self, kind: &mut Kind, guards: &mut Guards) {
        let rewrites = self.rewrites();
        match kind {
            Kind::Let(value, expr, mode) => {
                let (new_expr, new_mode) = self.define(*value, *expr, *mode, guards);
                if rewrites {
                    (*expr, *mode) = (new_expr, new_mode);
                }
            }
            Kind::Store(_, value) => self.store(*value),
            Kind::Guard(Check::Reaches(index), _) => {
                self.known.narrow(index.base, Interval::at_least((-index.offset).into()))
            }
            Kind::Guard(Check::Small { value, limit, below: true, above: true }, _) => {
                self.known.narrow(*value, Interval::new((-*limit).into(), (*limit).into()))
            }
            Kind::PrintInteger(value, big) if rewrites => *big = !self.is_small(*value),
            Kind::PrintCharacter(value, wide) if rewrites => {
                *wide = !Interval::new(0, 127).contains(self.known.of(*value))
            }
            Kind::ReadInteger(value, _) => self.known.define(*value, self.small, None),
            Kind::ReadCharacter(value) => self.known.define(*value, Interval::new(-1, 0x10_FFFF), None),
            Kind::If(branch) => self.branch(branch),
            Kind::Loop(repeat) => self.repeat(repeat, guards),
            Kind::Leave(exit) => {
                let exit = &self.exits[exit.index()];
                // Nothing is known of the code that the table runs in place of the rest.
                self.findings.meets_bigs |= self.is_final && !exit.is_planned;
                exit.stores.iter().for_each(|&(_, value)| self.store(value));
            }
            _ => {}
        }
    }

    fn store(&mut self, value: Value) {
        if self.is_final {
            self.findings.stored = self.findings.stored.union(self.known.of(value));
        }
    }

    fn is_small(&self, value: Value) -> bool {
        self.small.contains(self.known.of(value))
    }

    fn require_small(&mut self, value: Value, exit: ExitId, guards: &mut Vec<Kind>) {
        self.require_within(value, self.values.word.small_max(), exit, guards);
    }

    fn require_within(&mut self, value: Value, limit: i64, exit: ExitId, guards: &mut Vec<Kind>) {
        let (bounds, wanted) = (self.known.of(value), Interval::new((-limit).into(), limit.into()));
        let (below, above) = (bounds.least < wanted.least, bounds.most > wanted.most);
        if below || above {
            self.findings.meets_bigs |= self.is_final;
            self.known.narrow(value, wanted);
            guards.extend(
                self.rewrites().then_some(Kind::Guard(Check::Small { value, limit, below, above }, exit)),
            );
        }
    }

    /// The limit to check an operand against. A stricter one can spare the result a check of its own.
    fn limit_for(&self, op: Binary, operand: Value, other: Value) -> i64 {
        let small_max = self.values.word.small_max();
        match (op, self.values.as_small(other)) {
            // Leaves a little room, for a constant to be added to the product.
            (Binary::Mul, Some(factor @ (..=-2 | 2..))) => (small_max - small_max / 64) / factor.abs(),
            (Binary::Add | Binary::Sub, _) if self.known.of(operand) == Interval::ALL => small_max / 2,
            _ => small_max,
        }
    }

    fn define(&mut self, value: Value, expr: Expr, mode: Mode, guards: &mut Guards) -> (Expr, Mode) {
        let bounds = match expr {
            Expr::Binary(op, a, b) => self.known.result(op, a, b),
            Expr::Copy(same) => self.known.of(same),
            Expr::Select(condition, a, b) => match self.known.truth(condition) {
                Some(holds) => self.known.of(if holds { a } else { b }),
                None => self.known.of(a).union(self.known.of(b)),
            },
            Expr::Load(_) => self.memory,
            Expr::Selected => Interval::FLAG,
            Expr::Index(_) | Expr::Top(_) | Expr::TapeLength => self.index,
        };
        self.known.define(value, bounds, Some(expr));
        if let Some(same) = self.known_value(expr, bounds) {
            return (Expr::Copy(same), Mode::Word);
        }
        let (Expr::Binary(op, a, b), Mode::Open(exit)) = (expr, mode) else {
            return (expr, mode);
        };
        // A big value's word has the right sign and magnitude to compare with a small one.
        let operands: &[Value] = match [a, b].map(|operand| self.is_small(operand)) {
            _ if op.is_arithmetic() => &[a, b],
            [false, false] if matches!(self.values.origin(b), Origin::Big { .. }) => &[a],
            [false, false] => &[b],
            _ => &[],
        };
        let result = op.is_arithmetic().then_some(value);
        if self.is_exact() && !operands.iter().chain(&result).all(|&value| self.is_small(value)) {
            return (expr, Mode::Exact(result.map(|_| exit)));
        }
        for &operand in operands {
            let limit = self.limit_for(op, operand, if operand == a { b } else { a });
            self.require_within(operand, limit, exit, &mut guards[0]);
        }
        self.known.define(value, self.known.result(op, a, b), Some(expr));
        let saturates = op == Binary::Mul && !self.is_small(value);
        if saturates {
            self.known.define(value, Interval::at_least(self.known.of(value).least), Some(expr));
        }
        if let Some(result) = result {
            self.require_small(result, exit, &mut guards[1]);
        }
        (expr, if saturates { Mode::Saturating } else { Mode::Word })
    }

    /// An existing value that the bounds show an expression to equal.
    fn known_value(&mut self, expr: Expr, bounds: Interval) -> Option<Value> {
        if let Some(constant) = bounds.constant().and_then(|number| self.values.small(number)) {
            return Some(constant);
        }
        match expr {
            Expr::Binary(Binary::Max, a, b) if self.known.difference(a, b).least >= 0 => Some(a),
            Expr::Binary(Binary::Max, a, b) if self.known.difference(a, b).most <= 0 => Some(b),
            Expr::Binary(Binary::Remainder, a, b) if self.known.difference(a, b).most < 0 => Some(a),
            Expr::Select(condition, a, b) => {
                self.known.truth(condition).map(|holds| if holds { a } else { b })
            }
            _ => None,
        }
    }

    fn branch(&mut self, branch: &mut If) {
        let truth = self.known.truth(branch.condition);
        let mut merged: Vec<Option<Interval>> = vec![None; branch.merges.len()];
        for (arm, block) in branch.arms.iter_mut().enumerate() {
            if truth == Some(arm == 1) {
                continue;
            }
            let mark = self.known.mark();
            self.known.assume(branch.condition, arm == 0);
            self.block(block);
            let reaches_end = !diverges(block);
            for (merge, merged) in branch.merges.iter_mut().zip(&mut merged).filter(|_| reaches_end) {
                let bounds = self.known.of(merge.from[arm]);
                *merged = Some(merged.map_or(bounds, |other| other.union(bounds)));
            }
            self.known.rewind(mark);
        }
        for (merge, bounds) in branch.merges.iter().zip(merged) {
            self.known.define(merge.result, bounds.unwrap_or(Interval::only(0)), None);
        }
        if let Some(dead) = branch.arms.iter().position(diverges) {
            self.known.assume(branch.condition, dead == 1);
        }
        if let Some(holds) = truth.filter(|_| self.rewrites()) {
            branch.condition = if holds { Value::ONE } else { Value::ZERO };
        }
    }
}
