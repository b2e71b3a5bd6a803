//! Propagates constants and copies, and removes what an earlier statement has settled.
//!
//! Every rewrite is an identity on exact integers, so none depends on the size of a word.

use rustc_hash::{FxHashMap, FxHashSet};

use super::known_cells::KnownCells;
use crate::languages::tru::ir::{
    Array, Binary, Block, Cell, Check, Exit, ExitId, Expr, Guard, If, Index, Kind, Loop, Mode, Origin,
    Region, Statement, Transfer, Value, Values, contains, diverges, walk,
};
use crate::source::Position;

/// One round can show that a loop's variable never changes, which only the next can use. Any that
/// are left after this many are merely carried round.
const MOST_ROUNDS: usize = 4;

pub fn run(region: &mut Region) {
    for _ in 0..MOST_ROUNDS * region.effort {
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
        open: FxHashSet::default(),
        is_open: false,
        available: FxHashMap::default(),
        scope: Vec::new(),
        checked: Vec::new(),
        cells: KnownCells::default(),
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
    /// Those among them whose mode is open, and whether that of the operation in hand is.
    open: FxHashSet<Value>,
    is_open: bool,
    /// The expressions that dominate the statement in hand, and the order in which they came.
    available: FxHashMap<Expr, Value>,
    scope: Vec<Expr>,
    checked: Vec<Check>,
    cells: KnownCells,
    exits_done: FxHashSet<usize>,
    unfinished: bool,
}

impl Simplifier<'_> {
    /// Simplifies a block, and forgets what only held within it.
    fn block(&mut self, block: Block) -> Block {
        let (scope, checked) = (self.scope.len(), self.checked.len());
        let mut result = Block::with_capacity(block.len());
        let cells = self.cells.enter(&block);
        self.append(block, &mut result);
        for expr in self.scope.drain(scope..) {
            self.available.remove(&expr);
        }
        self.checked.truncate(checked);
        self.cells.leave(cells);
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

    fn statement(&mut self, mut kind: Kind) -> Option<Kind> {
        kind.rename(|value| self.value(value));
        match &mut kind {
            Kind::Let(value, expr, mode) => return self.define(*value, *expr, *mode),
            Kind::Guard(guard) => return self.guard(*guard),
            Kind::Store(cell, value) => {
                *cell = self.cell(*cell);
                self.cells.store(*cell, *value);
                return Some(kind);
            }
            Kind::Fill(cell, _) => *cell = self.cell(*cell),
            Kind::Transfer(Transfer { tops, count, .. }) => {
                (*tops, *count) = (tops.map(|top| self.index(top)), self.index(*count));
            }
            // What it hands over is the state before its changes.
            Kind::Call(call) => {
                self.exit(call.state);
                self.forget_exact_arithmetic();
            }
            _ => {}
        }
        self.cells.forget(&kind);
        Some(kind)
    }

    /// A call may move any big number, so none from before it is used again: an index may be made of one.
    fn forget_exact_arithmetic(&mut self) {
        self.open.drain().for_each(|value| _ = self.definitions.remove(&value));
        self.available.retain(|_, value| self.definitions.contains_key(value));
    }

    fn define(&mut self, value: Value, expr: Expr, mode: Mode) -> Option<Kind> {
        let exact = matches!(mode, Mode::Exact(_));
        self.is_open = matches!(mode, Mode::Open(_));
        let expr = if exact { expr } else { self.rewrite(expr) };
        if let Expr::Copy(same) = expr {
            self.replace(value, same);
            return None;
        }
        let same = if let Expr::Load(cell) = expr {
            self.cells.get(cell)
        } else {
            self.available.get(&expr).copied()
        };
        if let Some(same) = same {
            self.replace(value, same);
            return None;
        }
        match expr {
            Expr::Load(cell) => self.cells.load(cell, value),
            // A call or a store changes these.
            Expr::Top(_) | Expr::TapeLength | Expr::Selected | Expr::HasLargeCell | Expr::Search(..) => {}
            _ => {
                self.available.insert(expr, value);
                self.scope.push(expr);
            }
        }
        if !exact {
            self.definitions.insert(value, expr);
            self.open.extend(self.is_open.then_some(value));
        }
        Some(Kind::Let(value, expr, mode))
    }

    fn rewrite(&mut self, expr: Expr) -> Expr {
        match expr {
            Expr::Binary(op, a, b) => self.binary(op, a, b).unwrap_or(expr),
            Expr::Load(cell) => Expr::Load(self.cell(cell)),
            Expr::Search(index, probe) => Expr::Search(self.index(index), probe),
            Expr::Position(_, a, Value::ZERO) | Expr::Position(Binary::Add, Value::ZERO, a) => Expr::Copy(a),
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

    /// How an operand of the operation in hand was made. One on words must not take over the operands of
    /// an open one, which may be big.
    fn operand(&self, value: Value) -> Option<&Expr> {
        self.definitions.get(&value).filter(|_| self.is_open || !self.open.contains(&value))
    }

    fn binary(&mut self, op: Binary, a: Value, b: Value) -> Option<Expr> {
        use Binary::{
            Add, And, BitAnd, BitOr, BitXor, Eq, Floor, Ge, Gt, Max, Mul, Ne, Quotient, Remainder, Sub,
        };
        let copy = |value| Some(Expr::Copy(value));
        let inner = self.operand(a).copied();
        match (op, self.values.as_small(a), self.values.as_small(b)) {
            (_, Some(a), Some(b)) => copy(self.values.small(op.apply(a, b)?)?),
            (Add | Mul | Eq | Ne | And | BitAnd | BitOr | BitXor, Some(_), None) => {
                self.binary(op, b, a).or(Some(Expr::Binary(op, b, a)))
            }
            (Sub | Gt | Ne, ..) if a == b => copy(Value::ZERO),
            (Ge | Eq, ..) if a == b => copy(Value::ONE),
            (Max | And, ..) if a == b => copy(a),
            (Add | Sub | BitOr | BitXor, _, Some(0)) | (Mul | And | Floor, _, Some(1)) => copy(a),
            (Mul | And, _, Some(0)) => copy(Value::ZERO),
            (Add, None, None) if let Some(whole) = self.undone(a, b).or(self.undone(b, a)) => copy(whole),
            (Sub, None, None)
                if let Some(Expr::Binary(Add, x, y)) = inner
                    && (x == b || y == b) =>
            {
                copy(if x == b { y } else { x })
            }
            // `a - (a - b)` and `x * k / k` come from counting upwards to zero, or in other units.
            (Sub, ..)
                if let Some(&Expr::Binary(Sub, whole, part)) = self.operand(b)
                    && whole == a =>
            {
                copy(part)
            }
            (Quotient | Remainder, None, Some(by @ 1..))
                if let (units, size) = self.as_multiple(a)
                    && size == by.into() =>
            {
                copy(if op == Quotient { units } else { Value::ZERO })
            }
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

    /// `x`, if `difference` is `x - part`. A walk along the tape and back gives such sums.
    fn undone(&self, difference: Value, part: Value) -> Option<Value> {
        match self.operand(difference) {
            Some(&Expr::Binary(Binary::Sub, whole, taken)) if taken == part => Some(whole),
            _ => None,
        }
    }

    fn as_multiple(&self, value: Value) -> (Value, i128) {
        match self.operand(value) {
            Some(&Expr::Binary(Binary::Mul, base, factor)) => {
                self.values.as_small(factor).map(|factor| (base, factor.into()))
            }
            _ => None,
        }
        .unwrap_or((value, 1))
    }

    fn guard(&mut self, Guard { mut check, when, exit }: Guard) -> Option<Kind> {
        check = self.as_bound(check).unwrap_or(check);
        let [low, high] = [check.low, check.high].map(|side| match self.values.as_small(side) {
            Some(number) => (Value::ZERO, i128::from(number)),
            None => (self.index(side.into()).base, self.index(side.into()).offset.into()),
        });
        let offset = i128::from(check.offset) + low.1 - high.1;
        if offset.abs() <= self.values.word.small_max().into() {
            check = Check { low: low.0, offset: offset as i64, high: high.0 };
        }
        let verdict = match [low.0, high.0].map(|side| self.values.origin(side)) {
            _ if low.0 == high.0 => Some(offset <= 0),
            [Origin::Big { negative, .. }, _] => Some(negative),
            [_, Origin::Big { negative, .. }] => Some(!negative),
            _ => None,
        };
        let implies = |earlier: &Check| {
            (earlier.low, earlier.high) == (check.low, check.high) && earlier.offset >= check.offset
        };
        match (verdict, self.values.as_small(when)) {
            (Some(true), _) | (_, Some(0)) => None,
            _ if self.checked.iter().rev().any(implies) => None,
            (Some(false), Some(_)) => Some(Kind::Leave(exit)),
            (_, Some(_)) => {
                self.checked.push(check);
                Some(Kind::Guard(Guard::always(check, exit)))
            }
            (_, None) => Some(Kind::Guard(Guard { check, when, exit })),
        }
    }

    /// A check that a comparison with a constant holds, as a check of its subject.
    fn as_bound(&self, check: Check) -> Option<Check> {
        let is_flag = (check.low, check.offset) == (Value::ZERO, 1);
        let &Expr::Binary(op @ (Binary::Gt | Binary::Ge), high, low) =
            self.definitions.get(&check.high).filter(|_| is_flag)?
        else {
            return None;
        };
        self.values.as_small(low).or(self.values.as_small(high))?;
        Some(Check { low, offset: (op == Binary::Gt).into(), high })
    }

    /// No store lies between the uses of one exit, so its first use speaks for all.
    fn exit(&mut self, id: ExitId) {
        if !self.exits_done.insert(id.index()) {
            return;
        }
        let mut exit = self.exits[id.index()].clone();
        match &mut exit {
            Exit::Bytecode(snapshot) => {
                snapshot.indices_mut().for_each(|index| *index = self.index(*index));
                snapshot.values_mut().for_each(|value| *value = self.value(*value));
                // The collector leaves stale handles in the cells above the extents.
                let is_kept_fresh = |Cell { array, index }| match array {
                    Array::Stack(side) => {
                        let extent = snapshot.extents[usize::from(side)];
                        extent.base == index.base && extent.offset >= index.offset
                    }
                    Array::Tape => true,
                };
                snapshot
                    .stores
                    .retain(|&(cell, value)| !is_kept_fresh(cell) || self.cells.get(cell) != Some(value));
            }
            Exit::Jump { arguments, .. } => {
                arguments.iter_mut().for_each(|(_, value)| *value = self.value(*value))
            }
            Exit::Collect { .. } => {}
        }
        self.exits[id.index()] = exit;
    }

    fn branch(&mut self, mut branch: Box<If>, at: Position, result: &mut Block) {
        branch.condition = self.value(branch.condition);
        if let Some(number) = self.values.as_small(branch.condition) {
            let arm = usize::from(number == 0);
            self.append(std::mem::take(&mut branch.arms[arm]), result);
            return branch.merges.iter().for_each(|merge| self.replace(merge.result, merge.from[arm]));
        }
        branch.arms = std::mem::take(&mut branch.arms).map(|arm| self.block(arm));
        branch.arms.iter().for_each(|arm| self.cells.forget_all(arm));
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

        repeat.entry.into_iter().for_each(|entry| self.exit(entry));
        // The body's stores come before its next round.
        self.cells.forget_all(&repeat.body);
        if contains(&repeat.body, &|kind| matches!(kind, Kind::Call(_))) {
            self.forget_exact_arithmetic();
        }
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
