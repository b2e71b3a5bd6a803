//! Propagates constants and copies, and removes what an earlier statement has settled.
//!
//! Every rewrite is an identity on exact integers, so none depends on the size of a word.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::languages::tru::ir::{
    Binary, Block, Cell, Check, Exit, ExitId, Expr, If, Index, Kind, Loop, Mode, Origin, Region, Resume,
    Statement, Value, Values, diverges, stores, walk,
};
use crate::source::Position;

/// One round can show that a loop's variable never changes, which only the next can use.
const MOST_ROUNDS: usize = 4;

pub fn run(region: &mut Region) {
    for _ in 0..MOST_ROUNDS {
        if !round(region) {
            break;
        }
    }
}

/// Returns whether another round is worthwhile.
fn round(region: &mut Region) -> bool {
    let mut simplifier = Simplifier {
        values: &mut region.values,
        exits: &mut region.exits,
        replacements: FxHashMap::default(),
        definitions: FxHashMap::default(),
        available: FxHashMap::default(),
        scope: Vec::new(),
        checked: Vec::new(),
        loaded_at: FxHashMap::default(),
        stores: 0,
        exits_done: FxHashSet::default(),
        unfinished: false,
    };
    region.body = simplifier.block(std::mem::take(&mut region.body));
    simplifier.unfinished
}

struct Simplifier<'a> {
    values: &'a mut Values,
    exits: &'a mut [Exit],
    replacements: FxHashMap<Value, Value>,
    /// Those that are not `Mode::Exact`, which is all that rewrites may look into.
    definitions: FxHashMap<Value, Expr>,
    /// The expressions that dominate the statement in hand, and the order in which they came.
    available: FxHashMap<Expr, Value>,
    scope: Vec<Expr>,
    checked: Vec<Check>,
    /// The count of `stores` when each load ran. While that stands, the cell holds the value.
    loaded_at: FxHashMap<Value, usize>,
    stores: usize,
    exits_done: FxHashSet<usize>,
    unfinished: bool,
}

impl Simplifier<'_> {
    /// Simplifies a block, and forgets what only held within it.
    fn block(&mut self, block: Block) -> Block {
        let (scope, checked) = (self.scope.len(), self.checked.len());
        let mut result = Block::with_capacity(block.len());
        self.append(block, &mut result);
        for expr in self.scope.drain(scope..) {
            self.available.remove(&expr);
        }
        self.checked.truncate(checked);
        result
    }

    fn append(&mut self, block: Block, result: &mut Block) {
        for Statement { kind, at } in block {
            if diverges(result) {
                break;
            }
            match kind {
                Kind::If(branch) => self.branch(branch, at, result),
                Kind::Loop(repeat) => self.repeat(repeat, at, result),
                kind => {
                    if let Some(kind) = self.statement(kind) {
                        kind.exit().into_iter().for_each(|exit| self.exit(exit));
                        result.push(Statement { kind, at });
                    }
                }
            }
        }
    }

    fn value(&self, value: Value) -> Value {
        self.replacements.get(&value).copied().unwrap_or(value)
    }

    fn replace(&mut self, old: Value, new: Value) {
        self.replacements.insert(old, self.value(new));
    }

    fn index(&self, Index { base, offset }: Index) -> Index {
        let base = self.value(base);
        match self.definitions.get(&base) {
            Some(Expr::Index(inner)) => Index { base: inner.base, offset: inner.offset + offset },
            _ => Index { base, offset },
        }
    }

    fn cell(&self, cell: Cell) -> Cell {
        Cell { index: self.index(cell.index), ..cell }
    }

    fn statement(&mut self, kind: Kind) -> Option<Kind> {
        Some(match kind {
            Kind::Let(value, expr, mode) => return self.define(value, expr, mode),
            Kind::Store(cell, value) => {
                self.stores += 1;
                Kind::Store(self.cell(cell), self.value(value))
            }
            Kind::Fill(cell, values) => {
                self.stores += 1;
                Kind::Fill(self.cell(cell), values)
            }
            Kind::Guard(check, exit) => return self.guard(check, exit),
            Kind::PrintInteger(value, big) => Kind::PrintInteger(self.value(value), big),
            Kind::PrintCharacter(value, wide) => Kind::PrintCharacter(self.value(value), wide),
            kind => kind,
        })
    }

    fn define(&mut self, value: Value, mut expr: Expr, mode: Mode) -> Option<Kind> {
        for operand in expr.operands_mut() {
            *operand = self.value(*operand);
        }
        let exact = matches!(mode, Mode::Exact(_));
        let expr = if exact { expr } else { self.rewrite(expr) };
        if let Expr::Copy(same) = expr {
            self.replace(value, same);
            return None;
        }
        if let Some(&same) = self.available.get(&expr) {
            self.replace(value, same);
            return None;
        }
        if let Expr::Load(_) = expr {
            self.loaded_at.insert(value, self.stores);
        } else {
            self.available.insert(expr, value);
            self.scope.push(expr);
        }
        if !exact {
            self.definitions.insert(value, expr);
        }
        Some(Kind::Let(value, expr, mode))
    }

    fn rewrite(&mut self, expr: Expr) -> Expr {
        match expr {
            Expr::Binary(op, a, b) => self.binary(op, a, b).unwrap_or(expr),
            Expr::Load(cell) => Expr::Load(self.cell(cell)),
            Expr::Select(_, a, b) if a == b => Expr::Copy(a),
            Expr::Select(condition, a, b) => match self.values.as_small(condition) {
                Some(number) => Expr::Copy(if number != 0 { a } else { b }),
                None => expr,
            },
            Expr::Index(index) => match self.index(index) {
                Index { base, offset: 0 } => Expr::Copy(base),
                index => self
                    .constant_index(index)
                    .and_then(|number| self.values.small(number))
                    .map_or(Expr::Index(index), Expr::Copy),
            },
            _ => expr,
        }
    }

    fn constant_index(&self, index: Index) -> Option<i128> {
        Some(i128::from(self.values.as_small(index.base)?) + i128::from(index.offset))
    }

    fn binary(&mut self, op: Binary, a: Value, b: Value) -> Option<Expr> {
        use Binary::{Add, And, Eq, Ge, Gt, Max, Mul, Ne, Sub};
        let copy = |value| Some(Expr::Copy(value));
        let inner = self.definitions.get(&a).copied();
        match (op, self.values.as_small(a), self.values.as_small(b)) {
            (_, Some(a), Some(b)) => copy(self.values.small(op.apply(a, b)?)?),
            (Add | Mul | Eq | Ne | And, Some(_), None) => {
                self.binary(op, b, a).or(Some(Expr::Binary(op, b, a)))
            }
            (Sub | Gt | Ne, ..) if a == b => copy(Value::ZERO),
            (Ge | Eq, ..) if a == b => copy(Value::ONE),
            (Max | And, ..) if a == b => copy(a),
            (Add | Sub, _, Some(0)) | (Mul | And, _, Some(1)) => copy(a),
            (Mul | And, _, Some(0)) => copy(Value::ZERO),
            (Add, None, None) => {
                // `x + x + x` is `x * 3`, which takes one check for overflow.
                let [(a, left), (b, right)] = [a, b].map(|term| self.as_multiple(term));
                (a == b).then_some(Expr::Binary(Mul, a, self.values.small(left + right)?))
            }
            (Add | Sub, _, Some(step)) => {
                let step = if op == Sub { -step } else { step };
                let Some(Expr::Binary(first @ (Add | Sub), start, earlier)) = inner else { return None };
                let total = first.apply(step, self.values.as_small(earlier)?)?;
                let op = if total < 0 { Sub } else { Add };
                let size = self.values.small(total.abs())?;
                if total == 0 { copy(start) } else { Some(Expr::Binary(op, start, size)) }
            }
            (Eq | Ne, _, Some(0)) => {
                let Some(Expr::Binary(test, x, y)) = inner else { return None };
                let (opposite, x, y) = test.negated(x, y)?;
                if op == Ne { copy(a) } else { Some(Expr::Binary(opposite, x, y)) }
            }
            _ => None,
        }
    }

    fn as_multiple(&self, value: Value) -> (Value, i128) {
        match self.definitions.get(&value) {
            Some(&Expr::Binary(Binary::Mul, base, factor)) => {
                self.values.as_small(factor).map(|factor| (base, factor.into()))
            }
            _ => None,
        }
        .unwrap_or((value, 1))
    }

    fn guard(&mut self, check: Check, exit: ExitId) -> Option<Kind> {
        let check = match check {
            Check::Reaches(index) => Check::Reaches(self.index(index)),
            Check::Within(index, end) => Check::Within(self.index(index), self.value(end)),

            Check::Small { value, limit, below, above } => {
                Check::Small { value: self.value(value), limit, below, above }
            }
        };
        let verdict = match check {
            Check::Reaches(index) => self.constant_index(index).map(|index| index >= 0),
            Check::Small { value, limit, .. } => match self.values.origin(value) {
                Origin::Small(number) => Some(number.abs() <= limit),
                Origin::Big { .. } => Some(false),
                _ => None,
            },
            Check::Within(..) => None,
        };
        match verdict {
            Some(false) => Some(Kind::Leave(exit)),
            Some(true) => None,
            None if self.checked.iter().any(|earlier| earlier.implies(check)) => None,
            None => {
                self.checked.push(check);
                Some(Kind::Guard(check, exit))
            }
        }
    }

    /// No store lies between the uses of one exit, so its first use speaks for all.
    fn exit(&mut self, id: ExitId) {
        if !self.exits_done.insert(id.index()) {
            return;
        }
        let old = &self.exits[id.index()];
        let stores = old.stores.iter().map(|&(cell, value)| (self.cell(cell), self.value(value)));
        let is_there = |&(cell, value): &(Cell, Value)| {
            self.loaded_at.get(&value) == Some(&self.stores)
                && self.definitions.get(&value) == Some(&Expr::Load(cell))
        };
        self.exits[id.index()] = Exit {
            resume: match old.resume {
                Resume::Branch(condition, targets) => Resume::Branch(self.value(condition), targets),
                resume => resume,
            },
            is_planned: old.is_planned,
            stores: stores.filter(|store| !is_there(store)).collect(),
            depths: old.depths.map(|index| self.index(index)),
            tape: old.tape.map(|ends| ends.map(|index| self.index(index))),
            selected: self.value(old.selected),
        };
    }

    fn branch(&mut self, mut branch: Box<If>, at: Position, result: &mut Block) {
        branch.condition = self.value(branch.condition);
        if let Some(number) = self.values.as_small(branch.condition) {
            let arm = usize::from(number == 0);
            self.append(std::mem::take(&mut branch.arms[arm]), result);
            return branch.merges.iter().for_each(|merge| self.replace(merge.result, merge.from[arm]));
        }
        branch.arms = std::mem::take(&mut branch.arms).map(|arm| self.block(arm));
        let dead = branch.arms.each_ref().map(diverges);
        let is_flag = matches!(self.definitions.get(&branch.condition), Some(Expr::Binary(op, ..)) if op.is_comparison());
        branch.merges.retain_mut(|merge| {
            merge.from = [0, 1].map(|arm| if dead[arm] { Value::ZERO } else { self.value(merge.from[arm]) });
            match merge.from {
                [a, b] if a == b => self.replace(merge.result, a),
                [Value::ONE, Value::ZERO] if is_flag => self.replace(merge.result, branch.condition),
                _ => return true,
            }
            false
        });
        result.push(Statement { kind: Kind::If(branch), at });
        if dead == [true; 2] {
            result.push(Statement { kind: Kind::Halt, at });
        }
    }

    /// Leaves one result for each value that the loop itself defines.
    fn prune_results(&mut self, repeat: &mut Loop) {
        let mut own: FxHashMap<Value, Option<Value>> =
            repeat.carried.iter().map(|carried| (carried.parameter, None)).collect();
        walk(&repeat.body, &mut |kind| kind.for_each_result(|value| _ = own.insert(value, None)));
        repeat.results.retain_mut(|(outer, inner)| {
            *inner = self.value(*inner);
            let same = own.get_mut(inner).map_or(*inner, |first| *first.get_or_insert(*outer));
            if same != *outer {
                self.replace(*outer, same);
            }
            same == *outer
        });
    }

    fn repeat(&mut self, mut repeat: Box<Loop>, at: Position, result: &mut Block) {
        let runs_once = self.value(repeat.condition) == Value::ZERO;

        repeat.carried.retain_mut(|carried| {
            carried.first = self.value(carried.first);
            let next = self.value(carried.next);
            let is_invariant = runs_once || next == carried.parameter || next == carried.first;
            if is_invariant {
                self.replace(carried.parameter, carried.first);
            }
            !is_invariant
        });
        if runs_once {
            self.append(repeat.body, result);
            return repeat.results.iter().for_each(|&(outer, inner)| self.replace(outer, inner));
        }

        repeat.entry.into_iter().for_each(|exit| self.exit(exit));
        // The body's stores come before its next round.
        self.stores += usize::from(stores(&repeat.body));
        repeat.body = self.block(std::mem::take(&mut repeat.body));
        if diverges(&repeat.body) {
            result.extend(repeat.carried.iter().map(|carried| Statement { kind: carried.first_round(), at }));
            return result.append(&mut repeat.body);
        }
        repeat.condition = self.value(repeat.condition);
        for carried in &mut repeat.carried {
            carried.next = self.value(carried.next);
            self.unfinished |= carried.next == carried.parameter || carried.next == carried.first;
        }
        self.unfinished |= repeat.condition == Value::ZERO;
        self.prune_results(&mut repeat);
        let is_endless = self.values.as_small(repeat.condition).is_some_and(|number| number != 0);
        result.push(Statement { kind: Kind::Loop(repeat), at });
        if is_endless {
            result.push(Statement { kind: Kind::Halt, at });
        }
    }
}
