//! Runs a plan without a C compiler, and checks on the way what the emitter takes for granted.

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use crate::languages::tru::interpreter::Machine;
use crate::languages::tru::ir::{
    Array, Binary, Block, Cell, Check, Exit, ExitId, Expr, Index, Kind, Mode, Origin, Region, Resume, Value,
};
use crate::languages::tru::plan::Plan;
use crate::machine::{Console, Fault};
use crate::options::Options;

pub fn evaluate(plan: &Plan, options: &Options, console: &mut Console<'_>) -> Result<(), Fault> {
    console.put(&plan.output)?;
    let mut machine = Machine::new(&plan.code, options);
    // The first region that may be entered here. One that gave up at its own start is passed over.
    let mut first = 0;
    while !machine.has_ended() {
        let entry =
            plan.regions.iter().enumerate().skip(first).find(|(_, region)| region.start == machine.next);
        let Some((number, region)) = entry else {
            first = 0;
            machine.step(console)?;
            continue;
        };
        let moved = Evaluator::enter(region, &mut machine, console).map_or(Ok(false), Evaluator::run)?;
        first = if moved { 0 } else { number + 1 };
        let deepest = machine.stacks.iter().map(Vec::len).max().unwrap() as u64;
        assert!(plan.most_depth.is_none_or(|most| deepest <= most));
        assert!(plan.bigs || machine.stacks.iter().flatten().all(|value| value.small().is_some()));
    }
    Ok(())
}

enum Stop {
    Exit(ExitId),
    /// The machine has already been handed over.
    Left,
    Halt,
    Fault(Fault),
}

struct Evaluator<'a, 'm, 'c> {
    region: &'a Region,
    machine: &'a mut Machine<'m>,
    console: &'a mut Console<'c>,
    /// A speculative operation on a value past a word leaves nothing that may be used.
    values: Vec<Option<IBig>>,
    /// The latest value of each saturating product. One past a word is there only for its check.
    products: FxHashMap<Value, Option<IBig>>,
    memory: FxHashMap<(Array, i64), IBig>,
    /// The depth of each stack's array, the last cell of stack 0 on the tape, and the tape's length.
    tops: [i64; 4],
}

impl<'a, 'm, 'c> Evaluator<'a, 'm, 'c> {
    fn enter(region: &'a Region, machine: &'a mut Machine<'m>, console: &'a mut Console<'c>) -> Option<Self> {
        let depths = machine.stacks.each_ref().map(Vec::len);
        let (riders, gap) = region.spool.map_or((depths, 0), |spool| (spool.riders, spool.gap));
        let spooled = [depths[0].checked_sub(riders[0])?, depths[1].checked_sub(riders[1])?];
        let tops = [riders[0], riders[1], spooled[0], spooled[0] + gap + spooled[1]].map(|top| top as i64);
        let mut memory = FxHashMap::default();
        for (side, stack) in machine.stacks.iter().enumerate() {
            for (depth, value) in (1..).zip(stack) {
                let cell = match depth - spooled[side] as i64 {
                    above @ 1.. => (Array::stack(side), above),
                    _ => (Array::Tape, if side == 0 { depth } else { tops[3] + 1 - depth }),
                };
                memory.insert(cell, value.exact().into_owned());
            }
        }
        let constant = |value| match region.values.origin(value) {
            Origin::Computed => None,
            Origin::Small(number) => Some(number.into()),
            Origin::Big { literal, .. } => Some(machine.literal(literal as usize).exact().into_owned()),
            Origin::Capacity => Some(Options::STACK_CELLS.into()),
        };
        Some(Self {
            region,
            values: region.values.all().map(constant).collect(),
            machine,
            console,
            products: FxHashMap::default(),
            memory,
            tops,
        })
    }

    /// Returns whether the machine may enter any region at the instruction that it is left at.
    fn run(mut self) -> Result<bool, Fault> {
        match self.block(&self.region.body).err().unwrap() {
            Stop::Exit(exit) => Ok(self.leave(&self.region.exits[exit.index()])),
            Stop::Left => Ok(true),
            Stop::Halt => {
                self.machine.next = usize::MAX;
                self.machine.stacks = Default::default();
                Ok(true)
            }
            Stop::Fault(fault) => Err(fault),
        }
    }

    fn leave(&mut self, exit: &Exit) -> bool {
        exit.stores.iter().for_each(|&(cell, value)| self.store(cell, value));
        let [left, right] = exit.tape.map_or([0, self.tops[3]], |ends| ends.map(|end| self.index(end)));
        assert!(left <= right);
        let spooled: [Vec<i64>; 2] = [(1..=left).collect(), (right + 1..=self.tops[3]).rev().collect()];
        for (side, spooled) in spooled.into_iter().enumerate() {
            let riders = (1..=self.index(exit.depths[side])).map(|index| (Array::stack(side), index));
            let cells = spooled.into_iter().map(|index| (Array::Tape, index)).chain(riders);
            self.machine.stacks[side] =
                cells.map(|cell| self.machine.heap.literal(self.memory[&cell].clone())).collect();
        }
        self.machine.selected = self.get(exit.selected).try_into().unwrap();
        self.machine.next = match exit.resume {
            Resume::At(index) => index,
            Resume::Branch(condition, targets) => targets[usize::from(!self.holds(condition))],
        };
        exit.is_planned || exit.resume != Resume::At(self.region.start)
    }

    fn get(&self, value: Value) -> IBig {
        self.values[value.index()].clone().expect("a value is used that overflowed")
    }

    fn holds(&self, value: Value) -> bool {
        !self.get(value).is_zero()
    }

    fn is_small(&self, number: &IBig) -> bool {
        self.machine.heap.literal(number.clone()).small().is_some()
    }

    fn index(&self, index: Index) -> i64 {
        i64::try_from(self.get(index.base)).unwrap() + i64::from(index.offset)
    }

    fn store(&mut self, cell: Cell, value: Value) {
        let index = self.index(cell.index);
        assert!(index >= 1 && (cell.array != Array::Tape || index <= self.tops[3]));
        self.memory.insert((cell.array, index), self.get(value));
    }

    fn assign(&mut self, pairs: impl Iterator<Item = (Value, Value)>) {
        for (to, from) in Vec::from_iter(pairs.map(|(to, from)| (to, self.get(from)))) {
            self.values[to.index()] = Some(from);
        }
    }

    fn block(&mut self, block: &Block) -> Result<(), Stop> {
        for (index, statement) in block.iter().enumerate() {
            let blame = |fault: Fault| Stop::Fault(fault.at(statement.at));
            match &statement.kind {
                Kind::Let(value, expr, Mode::Saturating) => {
                    let product = self.expression(*expr, Mode::Saturating);
                    self.values[value.index()] = product.clone().filter(|product| self.is_small(product));
                    self.products.insert(*value, product);
                }
                Kind::Let(value, expr, mode) => {
                    let result = self.expression(*expr, *mode);
                    let on_words =
                        matches!((expr, mode), (Expr::Binary(op, ..), Mode::Word) if op.is_arithmetic());
                    let is_checked =
                        matches!(block.get(index + 1).map(|next| &next.kind), Some(Kind::Guard(..)));
                    assert!(
                        !on_words || is_checked || self.is_small(result.as_ref().unwrap()),
                        "{value:?} overflows"
                    );
                    self.values[value.index()] = result;
                }
                Kind::Store(cell, value) => self.store(*cell, *value),
                Kind::Fill(cell, values) => {
                    for (offset, &value) in (cell.index.offset..).zip(values) {
                        self.store(Cell { index: Index { offset, ..cell.index }, ..*cell }, value);
                    }
                }
                Kind::Guard(check, _) if self.passes(*check) => {}
                Kind::Guard(_, exit) | Kind::Leave(exit) => return Err(Stop::Exit(*exit)),
                Kind::PrintInteger(value, big) => {
                    assert!(*big || self.is_small(&self.get(*value)));
                    self.console.put(self.get(*value).to_string().as_bytes()).map_err(blame)?;
                }
                Kind::PrintCharacter(value, wide) => {
                    let code = self.get(*value).try_into().ok();
                    assert!(*wide || matches!(code, Some(0..128)));
                    self.console.put_character(code).map_err(blame)?;
                }
                Kind::PrintText(text) => self.console.put(text.as_bytes()).map_err(blame)?,
                Kind::ReadCharacter(value) => {
                    self.values[value.index()] =
                        Some(self.machine.read_character(self.console).map_err(blame)?.into());
                }
                Kind::ReadInteger(value, exit) => {
                    let number = self.machine.read_integer(self.console).map_err(blame)?;
                    self.values[value.index()] = Some(number.exact().into_owned());
                    if number.small().is_none() {
                        // The table would finish this read, and go on after it.
                        self.leave(&self.region.exits[exit.index()]);
                        self.machine.stacks[self.machine.selected].push(number);
                        self.machine.next += 1;
                        return Err(Stop::Left);
                    }
                }
                Kind::If(branch) => {
                    let arm = usize::from(!self.holds(branch.condition));
                    self.block(&branch.arms[arm])?;
                    self.assign(branch.merges.iter().map(|merge| (merge.result, merge.from[arm])));
                }
                Kind::Loop(repeat) => {
                    self.assign(repeat.carried.iter().map(|carried| (carried.parameter, carried.first)));
                    self.block(&repeat.body)?;
                    while self.holds(repeat.condition) {
                        self.assign(repeat.carried.iter().map(|carried| (carried.parameter, carried.next)));
                        self.block(&repeat.body)?;
                    }
                    self.assign(repeat.results.iter().copied());
                }
                Kind::Halt => return Err(Stop::Halt),
            }
        }
        Ok(())
    }

    fn passes(&self, check: Check) -> bool {
        match check {
            Check::Reaches(index) => self.index(index) >= 0,
            Check::Within(index, end) => IBig::from(self.index(index)) <= self.get(end),
            Check::Small { value, limit, below, above } => {
                let number = self.products.get(&value).cloned().flatten().unwrap_or_else(|| self.get(value));
                let (too_low, too_high) = (number < IBig::from(-limit), number > IBig::from(limit));
                assert!((below || !too_low) && (above || !too_high));
                !too_low && !too_high
            }
        }
    }

    fn expression(&self, expr: Expr, mode: Mode) -> Option<IBig> {
        let known = |value: Value| self.values[value.index()].clone();
        Some(match expr {
            Expr::Copy(same) => known(same)?,
            Expr::Select(condition, a, b) => known(if known(condition)?.is_zero() { b } else { a })?,
            Expr::Index(index) => known(index.base)? + index.offset,
            Expr::Load(cell) => self.memory[&(cell.array, self.index(cell.index))].clone(),
            Expr::Top(Array::Stack(side)) => self.tops[usize::from(side)].into(),
            Expr::Top(Array::Tape) => self.tops[2].into(),
            Expr::TapeLength => self.tops[3].into(),
            Expr::Selected => self.machine.selected.into(),
            Expr::Binary(op, a, b) => {
                let (a, b) = (known(a)?, known(b)?);
                let small = [&a, &b].map(|operand| self.is_small(operand));
                let fits = if op.is_arithmetic() { small == [true; 2] } else { small != [false; 2] };
                let result = binary(op, a, b);
                match mode {
                    Mode::Word => assert!(fits, "{op:?} has a big operand"),
                    Mode::Saturating if !fits => return None,
                    Mode::Speculative if !fits || op.is_arithmetic() && !self.is_small(&result) => {
                        return None;
                    }
                    _ => {}
                }
                result
            }
        })
    }
}

fn binary(op: Binary, a: IBig, b: IBig) -> IBig {
    match op {
        Binary::Quotient | Binary::Remainder => assert!(a >= IBig::ZERO && b > IBig::ZERO),
        Binary::ExactQuotient => assert!((&a % &b).is_zero()),
        _ => {}
    }
    match op {
        Binary::Add => a + b,
        Binary::Sub => a - b,
        Binary::Mul => a * b,
        Binary::Quotient | Binary::ExactQuotient => a / b,
        Binary::Remainder => a % b,
        Binary::Max => a.max(b),
        Binary::Gt => (a > b).into(),
        Binary::Ge => (a >= b).into(),
        Binary::Eq => (a == b).into(),
        Binary::Ne => (a != b).into(),
        Binary::And => a & b,
    }
}
