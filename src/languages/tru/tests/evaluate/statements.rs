//! Runs the statements of one region.

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::memory::Memory;
use super::{Run, Stop};
use crate::languages::tru::interpreter::calculate;
use crate::languages::tru::ir::{
    Array, Binary, Block, Cell, Check, Exit, ExitId, Expr, Index, Kind, Label, Loop, Mode, Origin, Reason,
    Region, Resume, Snapshot, Statement, Transfer, Value, contains, walk,
};
use crate::languages::tru::passes::ranges::Limits;
use crate::languages::tru::syntax::instruction::Operation;
use crate::machine::{Fault, Heap};
use crate::options::Options;

enum Jump {
    To(Label),
    /// The machine has been handed over, and the region's instructions are done.
    Left,
    Stop(Stop),
}

pub struct Evaluator<'a, 'm, 'c> {
    region: &'a Region,
    run: &'a mut Run<'m, 'c>,
    memory: Memory,
    /// A speculative operation on a value past a word leaves nothing that may be used, and neither
    /// does a jump or a collection that passes a value over.
    values: Vec<Option<IBig>>,
    /// The latest value of each saturating product. One past a word is there only for its guard.
    products: FxHashMap<Value, Option<IBig>>,
    cursor_is_fresh: bool,
    /// A big integer that has been read, and is about to be asked for again.
    awaited: Option<IBig>,
}

impl<'a, 'm, 'c> Evaluator<'a, 'm, 'c> {
    pub fn run(region: &'a Region, run: &'a mut Run<'m, 'c>) -> Result<(), Stop> {
        let memory = run.lay_out(region.layout)?;
        let constant = |value| match region.values.origin(value) {
            Origin::Computed => None,
            Origin::Small(number) => Some(number.into()),
            Origin::Big { literal, .. } => Some(run.machine.literal(literal as usize).exact().into_owned()),
            Origin::Capacity => Some(memory.capacity.into()),
        };
        let values = region.values.all().map(constant).collect();
        let products = FxHashMap::default();
        let mut evaluator =
            Self { region, run, memory, values, products, cursor_is_fresh: false, awaited: None };
        match evaluator.block(&region.body, None).unwrap_err() {
            Jump::To(label) => panic!("{label:?} is nowhere"),
            Jump::Left => Ok(()),
            Jump::Stop(stop) => Err(stop),
        }
    }

    fn hand_over(&mut self, snapshot: &Snapshot) -> Result<(), Jump> {
        let mut lent = Vec::new();
        if let Some(displaced) = &snapshot.displaced {
            let [high, low] = displaced.cells.map(|end| self.index(end));
            lent.extend(
                (low..=high).rev().map(|index| self.memory.load(Array::stack(displaced.from), index)),
            );
            lent.extend(displaced.above.iter().map(|&value| self.get(value)));
        }
        snapshot.stores.iter().for_each(|&(cell, value)| self.store(cell, value));
        let mut depths = snapshot.depths.map(|depth| self.index(depth));
        if let Some(displaced) = &snapshot.displaced {
            let side = 1 - displaced.from;
            for value in lent {
                if depths[side] >= self.memory.capacity {
                    return Err(Jump::Stop(Stop::Fault(Fault::OVERFLOW.at(displaced.at))));
                }
                depths[side] += 1;
                self.memory.store(Array::stack(side), depths[side], value);
            }
        }
        let stacks = self.memory.stacks(depths, snapshot.tape.map(|ends| ends.map(|end| self.index(end))));
        let (selected, next) = (
            self.get(snapshot.selected).try_into().unwrap(),
            match snapshot.resume {
                Resume::At(index) => index,
                Resume::Branch(condition, targets) => targets[usize::from(!self.holds(condition))],
            },
        );
        let machine = &mut self.run.machine;
        machine.stacks =
            stacks.map(|stack| stack.into_iter().map(|value| machine.heap.literal(value)).collect());
        (machine.selected, machine.next) = (selected, next);
        Ok(())
    }

    fn exit(&mut self, exit: ExitId) -> Jump {
        match &self.region.exits[exit.index()] {
            Exit::Bytecode(snapshot) => match (self.hand_over(snapshot), snapshot.reason) {
                (Err(jump), _) => jump,
                (_, Reason::Planned) => Jump::Left,
                (_, reason) => Jump::Stop(Stop::SideExit(reason)),
            },
            Exit::Jump { label, arguments } => {
                self.assign(arguments.iter().copied());
                Jump::To(*label)
            }
            Exit::Collect { retry, roots, otherwise } => {
                roots.iter().for_each(|&root| _ = self.get(root));
                for value in self.region.values.all().filter(|value| !roots.contains(value)) {
                    let is_stale = self.region.values.origin(value) == Origin::Computed;
                    self.values[value.index()].take_if(|number| is_stale && self.memory.is_big(number));
                }
                self.memory.collect(
                    self.region.snapshot(*otherwise).unwrap().extents.map(|extent| self.index(extent)),
                );
                Jump::To(*retry)
            }
        }
    }

    fn get(&self, value: Value) -> IBig {
        self.values[value.index()].clone().unwrap_or_else(|| panic!("{value:?} is used, but holds nothing"))
    }

    fn holds(&self, value: Value) -> bool {
        !self.get(value).is_zero()
    }

    fn is_large(&self, number: &IBig) -> bool {
        let limit = Limits::of(self.region.values.word).cell().unwrap();
        !i128::try_from(number).is_ok_and(|number| (limit.least..=limit.most).contains(&number))
    }

    fn index(&self, index: Index) -> i64 {
        i64::try_from(self.get(index.base)).unwrap() + i64::from(index.offset)
    }

    fn store(&mut self, cell: Cell, value: Value) {
        self.memory.store(cell.array, self.index(cell.index), self.get(value));
    }

    fn assign(&mut self, pairs: impl Iterator<Item = (Value, Value)>) {
        for (to, from) in Vec::from_iter(pairs.map(|(to, from)| (to, self.values[from.index()].clone()))) {
            self.values[to.index()] = from;
        }
    }

    /// Starts at the label `sought`, if there is one.
    fn block(&mut self, block: &Block, mut sought: Option<Label>) -> Result<(), Jump> {
        let find =
            |label| block.iter().position(|statement| has_label(std::slice::from_ref(statement), label));
        let mut next = sought.map_or(0, |label| find(label).unwrap());
        while let Some(statement) = block.get(next) {
            let is_checked = matches!(block.get(next + 1), Some(Statement { kind: Kind::Guard(_), .. }));
            next = match self.statement(statement, sought.take(), is_checked) {
                Err(Jump::To(label)) => {
                    sought = Some(label);
                    find(label).ok_or(Jump::To(label))?
                }
                result => result.map(|()| next + 1)?,
            };
        }
        Ok(())
    }

    fn statement(
        &mut self,
        statement: &Statement,
        sought: Option<Label>,
        is_checked: bool,
    ) -> Result<(), Jump> {
        let blame = |fault: Fault| Jump::Stop(Stop::Fault(fault.at(statement.at)));
        match statement.kind {
            Kind::ReadCharacter { via_cursor: true, .. } | Kind::PrintCharacter { via_cursor: true, .. } => {
                assert!(self.cursor_is_fresh);
            }
            Kind::SyncCursor => self.cursor_is_fresh = true,
            ref kind => self.cursor_is_fresh &= !kind.is_input_or_output() && !matches!(kind, Kind::Call(_)),
        }
        match &statement.kind {
            Kind::Let(_, _, Mode::Exact(Some(exit))) if self.run.upsets() => {
                let last_resort = self.region.exit_chain(Some(*exit)).last().unwrap();
                let exit = if self.run.chaos.u8(..8) == 0 { last_resort } else { *exit };
                return Err(self.exit(exit));
            }
            Kind::Let(value, expr, mode) => {
                let mut result = self.expression(*expr, *mode);
                let is_big = result.as_ref().is_none_or(|result| self.memory.is_big(result));
                let on_words =
                    matches!((expr, mode), (Expr::Binary(op, ..), Mode::Word) if op.is_arithmetic());
                assert!(!on_words || is_checked || !is_big, "{value:?} overflows");
                if *mode == Mode::Saturating {
                    self.products.insert(*value, result.clone());
                    result.take_if(|_| is_big);
                }
                self.values[value.index()] = result;
            }
            Kind::Store(cell, value) => {
                self.memory.check_width(cell.array, &self.get(*value));
                self.store(*cell, *value);
            }
            Kind::Fill(cell, values) => {
                (0..).zip(values).for_each(|(above, &value)| {
                    self.store(Cell { index: cell.index.plus(above), ..*cell }, value)
                });
            }
            &Kind::Transfer(Transfer { from, tops, count }) => {
                self.memory.transfer(from, tops.map(|top| self.index(top)), self.index(count));
            }
            Kind::Guard(guard)
                if (!self.holds(guard.when) || self.passes(guard.check)) && !self.run.upsets() => {}
            Kind::Watch(value) => self.run.has_large_cell |= self.is_large(&self.get(*value)),
            Kind::Guard(guard) => return Err(self.exit(guard.exit)),
            Kind::Leave(exit) => return Err(self.exit(*exit)),
            Kind::PrintInteger(value, big) => {
                assert!(*big || !self.memory.is_big(&self.get(*value)));
                self.run.console.put(self.get(*value).to_string().as_bytes()).map_err(blame)?;
            }
            Kind::PrintCharacter { value, may_fail, .. } => {
                let code = self.get(*value).try_into().ok();
                assert!(*may_fail || matches!(code, Some(0..128)));
                self.run.console.put_character(code).map_err(blame)?;
            }
            Kind::PrintText(text) => self.run.console.put(text.as_bytes()).map_err(blame)?,
            Kind::ReadCharacter { value, .. } => {
                self.values[value.index()] =
                    Some(self.run.machine.read_character(self.run.console).map_err(blame)?.into());
            }
            Kind::ReadInteger(value, exit) => return self.read_integer(*value, *exit).map_err(blame)?,
            Kind::If(branch) => {
                let arm = usize::from(sought.map_or_else(
                    || !self.holds(branch.condition),
                    |label| !has_label(&branch.arms[0], label),
                ));
                self.block(&branch.arms[arm], sought)?;
                self.assign(branch.merges.iter().map(|merge| (merge.result, merge.from[arm])));
            }
            Kind::Loop(repeat) => self.repeat(repeat, sought)?,
            Kind::Call(call) => {
                self.hand_over(self.region.snapshot(call.state).unwrap())?;
                self.run.call(call.span.clone()).map_err(Jump::Stop)?;
                self.memory = self.run.lay_out(call.layout).map_err(Jump::Stop)?;
                for value in self
                    .region
                    .values
                    .all()
                    .filter(|&value| self.region.values.origin(value) == Origin::Computed)
                {
                    self.values[value.index()].take_if(|number| self.memory.is_big(number));
                }
            }
            Kind::Fast(block) => self.block(block, None)?,
            Kind::Label(_) | Kind::SyncCursor => {}
            Kind::Halt => return Err(Jump::Stop(Stop::Halt)),
        }
        Ok(())
    }

    fn read_integer(&mut self, value: Value, exit: ExitId) -> Result<Result<(), Jump>, Fault> {
        let is_fast = matches!(self.region.exits[exit.index()], Exit::Jump { .. });
        let was_awaited = self.awaited.is_some();
        let number = match self.awaited.take() {
            Some(number) => number,
            None => self.run.machine.read_integer(self.run.console)?.exact().into_owned(),
        };
        if self.memory.is_big(&number) && (is_fast || !was_awaited) {
            self.awaited = Some(number);
            return Ok(Err(self.exit(exit)));
        }
        self.values[value.index()] = Some(number);
        Ok(Ok(()))
    }

    fn repeat(&mut self, repeat: &Loop, mut sought: Option<Label>) -> Result<(), Jump> {
        if sought.is_none() {
            self.assign(repeat.carried.iter().map(|carried| (carried.parameter, carried.first)));
        }
        loop {
            if sought.is_none() {
                walk(&repeat.body, &mut |kind| {
                    kind.for_each_result(|value| self.values[value.index()] = None)
                });
            }
            self.block(&repeat.body, sought.take())?;
            if !self.holds(repeat.condition) {
                self.assign(repeat.results.iter().copied());
                return Ok(());
            }
            self.assign(repeat.carried.iter().map(|carried| (carried.parameter, carried.next)));
        }
    }

    fn passes(&self, Check { low, offset, high }: Check) -> bool {
        let side = |value| self.products.get(&value).cloned().flatten().unwrap_or_else(|| self.get(value));
        let (least, most) = (side(low), side(high));
        let is_constant = [low, high].iter().any(|&value| self.region.values.as_small(value).is_some());
        assert!(is_constant || !self.memory.is_big(&most));
        least + offset <= most
    }

    fn expression(&self, expr: Expr, mode: Mode) -> Option<IBig> {
        let known = |value: Value| self.values[value.index()].clone();
        Some(match expr {
            Expr::Copy(same) => known(same)?,
            Expr::Select(condition, a, b) => known(if known(condition)?.is_zero() { b } else { a })?,
            Expr::Congruent(a, b, modulus) => {
                let (product, modulus) = (known(a)? * known(b)?, known(modulus)?);
                let reduces = modulus > IBig::ZERO
                    && (mode == Mode::Word || self.memory.is_big(&product) && product > IBig::ZERO);
                if reduces {
                    binary(Binary::Modulo, product, modulus)
                } else if self.memory.is_big(&product) {
                    IBig::from(i64::MAX)
                } else {
                    product
                }
            }
            Expr::Index(index) => known(index.base)? + index.offset,
            Expr::Load(cell) => self.memory.try_load(cell.array, self.index(cell.index))?,
            Expr::Search(from, probe) => {
                self.memory.search(self.index(from), probe.stride, &known(probe.marker)?).into()
            }
            Expr::Top(array) => self.memory.top(array).into(),
            Expr::TapeLength => self.memory.length.into(),
            Expr::Selected => self.run.machine.selected.into(),
            Expr::HasLargeCell => {
                let is_right =
                    self.run.has_large_cell || !self.memory.values().any(|value| self.is_large(value));
                assert!(is_right, "a large value was stored unwatched");
                self.run.has_large_cell.into()
            }
            Expr::Binary(op, a, b) | Expr::Position(op, a, b) => {
                let (a, b) = (known(a)?, known(b)?);
                let big = [&a, &b].map(|operand| self.memory.is_big(operand));
                let fits = if op.is_arithmetic() { big == [false; 2] } else { big != [true; 2] };
                let is_unmasked = b.is_zero();
                let result = binary(op, a, b);
                match mode {
                    Mode::Word => assert!(fits, "{op:?} has a big operand"),
                    Mode::Speculative if matches!(op, Binary::BitXor | Binary::BitOr) && is_unmasked => {}
                    Mode::Speculative if !fits || op.is_arithmetic() && self.memory.is_big(&result) => {
                        return None;
                    }
                    _ => {}
                }
                result
            }
        })
    }
}

fn has_label(block: &[Statement], label: Label) -> bool {
    contains(block, &|kind| matches!(kind, Kind::Label(own) if *own == label))
}

fn binary(op: Binary, a: IBig, b: IBig) -> IBig {
    match op {
        Binary::Quotient | Binary::Remainder => assert!(a >= IBig::ZERO && b > IBig::ZERO),
        Binary::Modulo => assert!(b > IBig::ZERO),
        Binary::ExactQuotient => assert!((&a % &b).is_zero()),
        Binary::Floor | Binary::FloorRemainder => assert!(!b.is_zero()),
        Binary::ShiftLeft | Binary::ShiftRight | Binary::Power => assert!(b >= IBig::ZERO),
        _ => {}
    }
    let standard = |operation| {
        calculate(operation, &a, &b, &Heap::new(&Options::default())).unwrap().exact().into_owned()
    };
    match op {
        Binary::Add => a + b,
        Binary::Sub => a - b,
        Binary::Mul => a * b,
        Binary::Quotient | Binary::ExactQuotient => a / b,
        Binary::Remainder => a % b,
        Binary::Modulo => (a % &b + &b) % b,
        Binary::Floor => standard(Operation::Div),
        Binary::FloorRemainder => standard(Operation::Mod),
        Binary::BitAnd => a & b,
        Binary::BitOr => a | b,
        Binary::BitXor => a ^ b,
        Binary::ShiftLeft => standard(Operation::Shl),
        Binary::ShiftRight => standard(Operation::Shr),
        Binary::Power => standard(Operation::Pow),
        Binary::Rotate => u32::try_from(a).unwrap().rotate_right(b.try_into().unwrap()).into(),
        Binary::Max => a.max(b),
        Binary::Gt => (a > b).into(),
        Binary::Ge => (a >= b).into(),
        Binary::Eq => (a == b).into(),
        Binary::Ne => (a != b).into(),
        Binary::And => a & b,
    }
}
