//! Runs tru an instruction at a time: for `--interpret`, at compile time, and as the tests' oracle.

use std::cmp::Ordering;

use dashu_int::IBig;

use super::rewrite::words;
use super::syntax::instruction::{Code, Instruction, Need, Op, Operation, Side};
use crate::machine::calculation::{floor_divide, power, shift_left, shift_right};
use crate::machine::{Console, Fault, Heap, Integer, Steps};
use crate::options::{Dialect, Options};

const NO_INPUT: Fault = Fault::new("cannot read: end of input");
const NOT_AN_INTEGER: Fault = Fault::new("the input is not an integer");
const EMPTY_LINE: Fault = Fault::new("cannot read a character from an empty line");

/// How many values from the top of each stack a trace line shows. `...` stands for the rest.
pub const SHOWN_IN_TRACE: usize = 4;
/// The same after a run-time error, when a stack may hold millions.
pub const SHOWN_AFTER_ERROR: usize = 16;
const SHOWN_AT_BREAKPOINT: usize = usize::MAX;

pub struct Machine<'a> {
    code: &'a Code,
    options: &'a Options,
    /// Each long literal, once it has been needed.
    literals: Vec<Option<Integer>>,
    capacity: usize,
    pub heap: Heap,
    pub stacks: [Vec<Integer>; 2],
    pub selected: Side,
    /// The index of the next instruction. Past the last one, the program has ended.
    pub next: usize,
}

impl<'a> Machine<'a> {
    pub fn new(code: &'a Code, options: &'a Options) -> Self {
        Self {
            code,
            options,
            literals: vec![None; code.literals.len()],
            capacity: options.stack_cells().try_into().unwrap_or(usize::MAX),
            heap: Heap::new(options),
            stacks: Default::default(),
            selected: 0,
            next: 0,
        }
    }

    pub fn has_ended(&self) -> bool {
        self.next >= self.code.len()
    }

    /// Runs to the end, with all that the options ask for: the trace, breakpoints and the limit on steps.
    pub fn run(&mut self, file: &str, console: &mut Console<'_>) -> Result<(), Fault> {
        self.run_to_end(file, console).inspect_err(|fault| {
            if let Some(at) = fault.position {
                let stacks = self.show_stacks(SHOWN_AFTER_ERROR);
                console.error_note =
                    self.code.origins.notes(file, at) + &format!("{file}:{at}: note: stacks {stacks}\n");
            }
        })
    }

    fn run_to_end(&mut self, file: &str, console: &mut Console<'_>) -> Result<(), Fault> {
        let mut steps = Steps::new(self.options);
        let cores = self.cores();
        while let Some(&Instruction { op, at }) = self.code.instructions.get(self.next) {
            steps.count().map_err(|fault| fault.at(at))?;
            if self.options.trace
                && let Some(description) = self.code.describe_for_trace(self.next)
            {
                console.log(&format!("{description} {}\n", self.show_stacks(SHOWN_IN_TRACE)))?;
            }
            match op {
                Op::Breakpoint => {
                    console.log(&format!(
                        "{file}:{at}: breakpoint {}\n",
                        self.show_stacks(SHOWN_AT_BREAKPOINT)
                    ))?;
                }
                Op::Push(0) | Op::Swap => {
                    if let Some(&Some((fused, distance))) = cores.get(self.next) {
                        self.foresee(fused).map_err(|fault| {
                            fault.at(self.code.instructions[self.next + usize::from(distance)].at)
                        })?;
                    }
                }
                // The number that it prints is no business of the program's.
                Op::Fail(_) if words::is_whole(at, self.options) => _ = self.pop()?,
                _ => {}
            }
            self.step(console)?;
        }
        Ok(())
    }

    /// At the index where each standard word's real work starts: its fused instruction, and how far on
    /// the instruction is that takes the blame for it.
    fn cores(&self) -> Vec<Option<(Op, u16)>> {
        let (mut cores, mut next) = (Vec::new(), 0);
        while let Some((kernel, indices)) =
            words::find(self.code, next, &|at| words::is_whole(at, self.options))
        {
            if kernel.fused != Op::Flip {
                cores.resize(indices.start + kernel.core, None);
                cores.push(Some((kernel.fused, (kernel.blamed - kernel.core) as u16)));
            }
            next = indices.end;
        }
        cores
    }

    /// Fails at once if a standard word is sure to: its instructions would first work for a long
    /// time, or leave the stacks in disorder.
    fn foresee(&self, fused: Op) -> Result<(), Fault> {
        match (fused, self.stacks[self.selected].last_chunk()) {
            (Op::Pick, _) => self.cell(self.index()?, 1).map(drop),
            (Op::Poke, _) => self.cell(self.index()?, 2).map(drop),
            (Op::Calculate(operation), Some([a, b])) => {
                reserve(operation, &a.exact(), &b.exact(), &self.heap)
            }
            _ => Ok(()),
        }
    }

    /// Runs the next instruction, which must exist. If it fails, the stacks are as they were.
    #[inline]
    pub fn step(&mut self, console: &mut Console<'_>) -> Result<(), Fault> {
        let Instruction { op, at } = self.code.instructions[self.next];
        self.next += 1;
        self.execute(op, console).map_err(|fault| fault.at(at))
    }

    #[inline]
    fn execute(&mut self, op: Op, console: &mut Console<'_>) -> Result<(), Fault> {
        let truth = |holds: bool| Integer::Small(holds.into());
        let result = match op {
            Op::Push(value) => Integer::Small(value.into()),
            Op::PushLong(index) => self.literal(index as usize),
            Op::Add | Op::Sub | Op::Gt | Op::Eq => {
                let stack = &mut self.stacks[self.selected];
                let [a, b] = stack.last_chunk_mut().ok_or(Fault::UNDERFLOW)?;
                *a = match op {
                    Op::Add => self.heap.add(a, b)?,
                    Op::Sub => self.heap.subtract(a, b)?,
                    Op::Gt => truth(a.compare(b) == Ordering::Greater),
                    _ => truth(a.compare(b) == Ordering::Equal),
                };
                stack.pop();
                return Ok(());
            }
            Op::Not => truth(self.pop()?.is_zero()),
            Op::Dup => self.top()?.clone(),
            Op::ReadInteger => self.read_integer(console)?,
            Op::ReadCharacter => Integer::Small(self.read_character(console)?),
            _ => return self.execute_without_result(op, console),
        };
        self.push(self.selected, result)
    }

    #[inline]
    fn execute_without_result(&mut self, op: Op, console: &mut Console<'_>) -> Result<(), Fault> {
        match op {
            Op::Swap => self.stacks[self.selected].last_chunk_mut::<2>().ok_or(Fault::UNDERFLOW)?.reverse(),
            Op::Move => {
                self.push(1 - self.selected, self.top()?.clone())?;
                self.pop()?;
            }
            Op::Drop => _ = self.pop()?,
            Op::Select => self.selected = usize::from(!self.pop()?.is_zero()),
            Op::Choose(side) => self.selected = side.into(),
            Op::Open(partner) | Op::Close(partner) => {
                let jumps_on_zero = matches!(op, Op::Open(_));
                if self.pop()?.is_zero() == jumps_on_zero {
                    self.next = partner as usize + 1;
                }
            }
            Op::Forever(open) => self.next = open as usize + 1,
            Op::PrintInteger => console.put(self.pop()?.to_string().as_bytes())?,
            Op::PrintCharacter => {
                console.put_character(self.top()?.small())?;
                self.pop()?;
            }
            Op::End => self.next = self.code.len(),
            Op::Breakpoint if console.input_is_terminal => skip_line(console)?,
            Op::Breakpoint | Op::Enter(_) | Op::EndIf(_) => {}
            _ => self.execute_word(op)?,
        }
        Ok(())
    }

    /// The instructions that stand for a standard word, or for part of one.
    #[inline(never)]
    fn execute_word(&mut self, op: Op) -> Result<(), Fault> {
        match op {
            Op::Flip => self.selected = 1 - self.selected,
            Op::Fail(need) => return Err(Fault::new(need.message())),
            Op::Require(need, names_cause) if !self.meets(need)? => {
                return Err(if names_cause { Fault::new(need.message()) } else { Fault::NOT_A_CHARACTER });
            }
            Op::Calculate(operation) => {
                let stack = &mut self.stacks[self.selected];
                let [a, b] = stack.last_chunk_mut().ok_or(Fault::UNDERFLOW)?;
                let result = calculate(operation, &a.exact(), &b.exact(), &self.heap)?;
                *a = result;
                stack.pop();
            }
            Op::Pick => {
                let value = self.stacks[self.selected][self.cell(self.index()?, 1)?].clone();
                self.pop()?;
                self.push(self.selected, value)?;
            }
            Op::PickAt(index) => {
                let value = self.stacks[self.selected][self.cell(index.into(), 0)?].clone();
                self.push(self.selected, value)?;
            }
            Op::Poke => {
                let cell = self.cell(self.index()?, 2)?;
                self.pop()?;
                self.stacks[self.selected].swap_remove(cell);
            }
            Op::PokeAt(index) => {
                let cell = self.cell(index.into(), 1)?;
                self.stacks[self.selected].swap_remove(cell);
            }
            _ => {}
        }
        Ok(())
    }

    fn meets(&self, need: Need) -> Result<bool, Fault> {
        Ok(need.is_met_by(self.top()?.compare(&Integer::Small(0)) as i64))
    }

    /// The top value, as an index.
    fn index(&self) -> Result<usize, Fault> {
        self.top()?.small().and_then(|index| index.try_into().ok()).ok_or(Fault::UNDERFLOW)
    }

    /// Where the value with this index is in the selected stack, below so many operands.
    fn cell(&self, index: usize, operands: usize) -> Result<usize, Fault> {
        self.stacks[self.selected]
            .len()
            .checked_sub(index.saturating_add(operands + 1))
            .ok_or(Fault::UNDERFLOW)
    }

    #[inline]
    fn top(&self) -> Result<&Integer, Fault> {
        self.stacks[self.selected].last().ok_or(Fault::UNDERFLOW)
    }

    #[inline]
    fn pop(&mut self) -> Result<Integer, Fault> {
        self.stacks[self.selected].pop().ok_or(Fault::UNDERFLOW)
    }

    #[inline]
    fn push(&mut self, side: Side, value: Integer) -> Result<(), Fault> {
        if self.stacks[side].len() >= self.capacity {
            return Err(Fault::OVERFLOW);
        }
        self.stacks[side].push(value);
        Ok(())
    }

    pub fn literal(&mut self, index: usize) -> Integer {
        let convert = || self.heap.literal(self.code.literals[index].parse().unwrap_or_default());
        self.literals[index].get_or_insert_with(convert).clone()
    }

    /// Both stacks from the bottom up, with a star on the selected one.
    fn show_stacks(&self, most: usize) -> String {
        let show = |side: Side| {
            let stack = &self.stacks[side];
            let hidden = stack.len().saturating_sub(most);
            let mut values: Vec<String> = (hidden > 0).then(|| "...".into()).into_iter().collect();
            values.extend(stack[hidden..].iter().map(Integer::to_string));
            let star = if side == self.selected { "*" } else { "" };
            format!("{star}{side}:[{}]", values.join(" "))
        };
        format!("| {} {}", show(0), show(1))
    }

    fn by_line(&self) -> bool {
        self.options.dialect == Some(Dialect::Pytru)
    }

    pub fn read_character(&self, console: &mut Console<'_>) -> Result<i64, Fault> {
        if !self.by_line() {
            return Ok(console.get_character()?.map_or(-1, |character| u32::from(character).into()));
        }
        console.put(b"input: ")?;
        match console.get_character()?.ok_or(NO_INPUT)? {
            '\n' | '\r' => Err(EMPTY_LINE),
            character => skip_line(console).map(|()| u32::from(character).into()),
        }
    }

    pub fn read_integer(&self, console: &mut Console<'_>) -> Result<Integer, Fault> {
        let by_line = self.by_line();
        let is_blank = |byte: u8| matches!(byte, b' ' | b'\t'..=b'\r');
        let is_padding = |byte: u8| is_blank(byte) && !(by_line && matches!(byte, b'\n' | b'\r'));
        if by_line {
            console.put(b"input: ")?;
        }
        let mut next = console.get()?;
        while next.is_some_and(is_padding) {
            next = console.get()?;
        }
        let negative = next.ok_or(NO_INPUT)? == b'-';
        if matches!(next, Some(b'-' | b'+')) {
            next = console.get()?;
        }
        if !next.is_some_and(|byte| byte.is_ascii_digit()) {
            return Err(NOT_AN_INTEGER);
        }
        let (mut digits, room) = (String::new(), self.heap.digits_left());
        while let Some(digit) = next.filter(u8::is_ascii_digit) {
            if digits.len() as u64 == room {
                return Err(Fault::HEAP_FULL);
            }
            digits.extend((digit != b'0' || !digits.is_empty()).then_some(char::from(digit)));
            next = console.get()?;
        }
        self.heap.reserve_for_input(&digits)?;
        while by_line && next.is_some_and(is_padding) {
            next = console.get()?;
        }
        match next {
            Some(b'\r') => console.skip_line_feed(),
            Some(byte) if !is_blank(byte) => return Err(NOT_AN_INTEGER),
            _ => {}
        }
        let magnitude: IBig = digits.parse().unwrap_or_default();
        self.heap.store(if negative { -magnitude } else { magnitude })
    }
}

/// `b` meets the operation's need, if it has one.
pub fn calculate(operation: Operation, a: &IBig, b: &IBig, heap: &Heap) -> Result<Integer, Fault> {
    reserve(operation, a, b, heap)?;
    heap.store(match operation {
        Operation::Mul => a * b,
        Operation::Div => floor_divide(a, b).0,
        Operation::Mod => floor_divide(a, b).1,
        Operation::Pow => power(a, b)?,
        Operation::And => a & b,
        Operation::Or => a | b,
        Operation::Xor => a ^ b,
        Operation::Shl => shift_left(a, b)?,
        Operation::Shr => shift_right(a, b),
    })
}

fn reserve(operation: Operation, a: &IBig, b: &IBig, heap: &Heap) -> Result<(), Fault> {
    match operation {
        Operation::Mul => heap.reserve_for_product(a, b),
        Operation::Pow => heap.reserve_for_power(a, b),
        Operation::Shl => heap.reserve_for_shift(a, b),
        _ => Ok(()),
    }
}

fn skip_line(console: &mut Console<'_>) -> Result<(), Fault> {
    while let Some(byte) = console.get()? {
        if byte == b'\r' {
            console.skip_line_feed();
        }
        if matches!(byte, b'\n' | b'\r') {
            break;
        }
    }
    Ok(())
}
