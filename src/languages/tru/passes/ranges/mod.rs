//! Bounds every value, and puts in just the checks that the bounds leave necessary.
//!
//! Until now the IR's arithmetic was exact. Here each operation becomes one on words, behind guards
//! on whichever ends of its operands and result might not be small. A loop is analysed until the
//! bounds at its head stop growing; a bound that grows jumps to the next constant that the loop
//! compares with, so that a value kept below a modulus is found to be.

mod demand;
mod interval;
mod knowledge;

use rustc_hash::FxHashMap;

pub use interval::Interval;

use crate::languages::tru::ir::{
    Binary, Block, Carried, Check, Exit, ExitId, Expr, If, Kind, Loop, Mode, Origin, Region, Role, Statement,
    Value, Values, diverges, walk,
};
use knowledge::Knowledge;

/// After growing this often, a bound skips the loop's constants.
const MOST_WIDENINGS: usize = 12;

/// Given bounds on every value on the stacks when the region starts, returns bounds that hold after
/// it too, unless it may meet a big value.
pub fn survey(region: &mut Region, memory: Interval) -> Option<Interval> {
    let Findings { stored, meets_bigs } = analyse(region, memory, false);
    (!meets_bigs).then_some(stored)
}

/// Settles the mode of each operation, given such bounds.
pub fn run(region: &mut Region, memory: Interval) {
    analyse(region, memory, true);
}

struct Findings {
    stored: Interval,
    meets_bigs: bool,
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
        is_final: true,
        rewriting,
        findings: Findings { stored: memory, meets_bigs: false },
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
    /// The bounds of each loop parameter so far, and how often they have grown. They are kept from
    /// one visit to the next, or nested loops would take exponential time.
    heads: FxHashMap<Value, (Interval, usize)>,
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

    fn repeat(&mut self, repeat: &mut Loop, guards: &mut Guards) {
        self.depth += 1;
        if let Some(entry) = repeat.entry.filter(|_| !self.is_exact() && !self.small.contains(self.memory)) {
            for value in demand::before(repeat, self.values) {
                self.require_small(value, entry, &mut guards[0]);
            }
        }
        let firsts: Vec<Interval> =
            repeat.carried.iter().map(|carried| self.known.of(carried.first)).collect();
        let was_final = std::mem::replace(&mut self.is_final, false);
        let mut arriving = firsts.clone();
        let mut results;
        self.widen(repeat, &arriving);
        loop {
            let heads: Vec<Interval> =
                repeat.carried.iter().map(|carried| self.heads[&carried.parameter].0).collect();
            (arriving, results) = self.round(repeat, &heads, &firsts);
            if !self.widen(repeat, &arriving) {
                break;
            }
        }
        self.is_final = was_final;
        if was_final {
            // What arrives at a settled head is sound too, and undoes any overshoot.
            (_, results) = self.round(repeat, &arriving, &firsts);
        }
        for (&(outer, _), bounds) in repeat.results.iter().zip(results) {
            self.known.define(outer, bounds, None);
        }
        if self.rewrites() {
            repeat.entry = None;
        }
        self.depth -= 1;
    }

    /// Analyses one round. Returns what arrives at the head, first or next, and the loop's results.
    fn round(
        &mut self,
        repeat: &mut Loop,
        heads: &[Interval],
        firsts: &[Interval],
    ) -> (Vec<Interval>, Vec<Interval>) {
        let start = self.known.mark();
        for (carried, &bounds) in repeat.carried.iter().zip(heads) {
            self.known.define(carried.parameter, bounds, None);
        }
        self.block(&mut repeat.body);
        let truth = self.known.truth(repeat.condition);
        let end = self.known.mark();
        self.known.assume(repeat.condition, true);
        let arrives = |(carried, &first): (&Carried, &Interval)| {
            if truth == Some(false) { first } else { first.union(self.known.of(carried.next)) }
        };
        let arriving = repeat.carried.iter().zip(firsts).map(arrives).collect();
        self.known.rewind(end);
        self.known.assume(repeat.condition, false);
        let results = repeat.results.iter().map(|&(_, inner)| self.known.of(inner)).collect();
        self.known.rewind(start);
        if truth == Some(false) && self.rewrites() {
            repeat.condition = Value::ZERO;
        }
        (arriving, results)
    }

    /// Grows the bounds at a loop's head to cover `arriving`, and returns whether any had to.
    fn widen(&mut self, repeat: &Loop, arriving: &[Interval]) -> bool {
        let mut stops = None;
        let mut grew = false;
        for (carried, &bounds) in repeat.carried.iter().zip(arriving) {
            let (old, count) = *self.heads.entry(carried.parameter).or_insert((bounds, 0));
            if old.contains(bounds) {
                continue;
            }
            let own = stops.get_or_insert_with(|| self.compared_constants(repeat)).iter().copied();
            let common = [self.small.least, self.memory.least, -1, 0, 1, self.memory.most, self.small.most];
            let stops = own.filter(|_| count < MOST_WIDENINGS).chain(common);
            let least =
                stops.clone().chain([old.least]).filter(|&stop| stop <= bounds.least.min(old.least)).max();
            let most = stops.chain([old.most]).filter(|&stop| stop >= bounds.most.max(old.most)).min();
            let new = Interval {
                least: least.unwrap_or(Interval::ALL.least),
                most: most.unwrap_or(Interval::ALL.most),
            };
            self.heads.insert(carried.parameter, (new, count + 1));
            grew = true;
        }
        grew
    }

    /// The constants that a loop compares with, and their neighbours.
    fn compared_constants(&self, repeat: &Loop) -> Vec<i128> {
        let mut constants = Vec::new();
        walk(&repeat.body, &mut |kind| {
            if let Kind::Let(_, Expr::Binary(op, a, b), _) = *kind
                && op.is_comparison()
            {
                let numbers =
                    [a, b].into_iter().filter_map(|side| self.values.as_small(side).map(i128::from));
                constants.extend(numbers.flat_map(|number| [number - 1, number, number + 1]));
            }
        });
        constants
    }
}
