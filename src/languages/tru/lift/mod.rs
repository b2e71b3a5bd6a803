//! Lifts a run of instructions into the IR, by running it on values that stand for themselves.
//!
//! Shuffles only rearrange a [`Window`] over the tops of the stacks, so they cost nothing. Memory
//! is touched where paths with different depths meet, and where a value is first needed.

mod branches;
mod loops;
mod memory;
mod window;

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::analysis::{Analysis, Tape};
use super::instruction::{Code, Op, Side};
use super::ir::{
    Array, Binary, Block, Check, ExitId, Expr, Index, Kind, Mode, Origin, Region, Resume, Role, Spool,
    Statement, Value, Values,
};
use crate::options::WordBits;
use crate::source::Position;
use window::{Slot, Window};

/// What lifting needs to know about the whole program.
pub struct Context<'a> {
    pub code: &'a Code,
    pub analysis: &'a Analysis,
    pub tape: &'a Tape,
    pub word: WordBits,
    /// The stacks were sized so that they cannot fill.
    pub bounded: bool,
    /// Every loop has a way back into compiled code, so an exit costs little.
    pub exits_are_cheap: bool,
}

/// A state that the table could take over from. It becomes an exit only if something needs one.
struct Checkpoint {
    window: Window,
    resume: Resume,
    exit: OnceCell<ExitId>,
}

/// One way through the code, and the block that is being written for it.
struct Path {
    block: Block,
    window: Window,
    /// Nothing since this has had an effect.
    checkpoint: Rc<Checkpoint>,
    /// For each stack, the statement of `block` that a deeper reach can be folded into.
    depth_guards: [Option<usize>; 2],
    /// Control never gets past the end of `block`.
    is_dead: bool,
}

impl Path {
    /// The same state, with a block of its own.
    fn fork(&self) -> Self {
        Self {
            block: Block::new(),
            window: self.window.clone(),
            checkpoint: Rc::clone(&self.checkpoint),
            depth_guards: [None; 2],
            is_dead: false,
        }
    }
}

struct Lifter<'a> {
    context: &'a Context<'a>,
    region: Region,
    path: Path,
    comparisons: FxHashMap<Value, (Binary, Value, Value)>,
    tape_length: Value,
    exit_stores: usize,
    /// The instruction being lifted.
    at: Position,
}

/// Lifts `span`: for a run, whole brackets and perhaps a last lone one; for a loop, its body and `]`.
pub fn lift(context: &Context<'_>, span: Range<usize>, role: Role) -> Region {
    let mut lifter = Lifter::new(context, span.start, role);
    match role {
        Role::Run => lifter.sequence(span.clone()),
        Role::BoundedLoop | Role::Loop | Role::ExactLoop => lifter.repeat(span.start - 1),
    }
    lifter.leave(Resume::At(span.end), true);
    // Stores are at an offset from the first depth too, which may be a constant past the capacity.
    let first_depth = (0..2).filter_map(|side| context.analysis.depths(span.start).exact(side)).max();
    let slack = lifter.region.slack + first_depth.unwrap_or_default() as usize;
    Region { body: lifter.path.block, slack, ..lifter.region }
}

impl<'a> Lifter<'a> {
    fn new(context: &'a Context<'a>, start: usize, role: Role) -> Self {
        let at = context.code.instructions[start].at;
        let window = Window::default();
        let checkpoint =
            Rc::new(Checkpoint { window: window.clone(), resume: Resume::At(start), exit: OnceCell::new() });
        let mut lifter = Self {
            context,
            region: Region {
                role,
                start,
                at,
                spool: None,
                body: Block::new(),
                exits: Vec::new(),
                values: Values::new(context.word),
                slack: 0,
                hides_growth: false,
            },
            path: Path { block: Block::new(), window, checkpoint, depth_guards: [None; 2], is_dead: false },
            comparisons: FxHashMap::default(),
            tape_length: Value::ZERO,
            exit_stores: 0,
            at,
        };
        lifter.enter(start);
        lifter.checkpoint(Resume::At(start));
        lifter
    }

    /// Reads the machine's state, as far as the analysis does not know it.
    fn enter(&mut self, start: usize) {
        let Context { analysis, tape, .. } = self.context;
        let (selected, depths) = (analysis.selected(start), analysis.depths(start));
        self.path.window.selected = match selected {
            Some(side) => self.number(side as i64),
            None => self.define(Expr::Selected),
        };
        let Some(excess) = tape.excess(start) else {
            for side in 0..2 {
                self.path.window.stacks[side].known = depths.least(side) as usize;
                self.path.window.stacks[side].top.base = match depths.exact(side) {
                    Some(depth) => self.number(depth.into()),
                    None => self.define(Expr::Top(Array::stack(side))),
                };
            }
            return;
        };
        let mut spool = Spool { riders: [0; 2], gap: excess.min(0).unsigned_abs() as usize };
        spool.riders[selected.unwrap_or_default()] = excess.max(0) as usize;
        self.enter_tape(spool, [0, 1].map(|side| depths.least(side) as usize));
    }

    fn emit(&mut self, kind: Kind) {
        self.path.block.push(Statement { kind, at: self.at });
    }

    fn number(&mut self, number: i64) -> Value {
        self.region.values.constant(Origin::Small(number))
    }

    fn define(&mut self, expr: Expr) -> Value {
        let value = self.region.values.fresh();
        let mode = if matches!(expr, Expr::Binary(..)) { Mode::Open(self.exit()) } else { Mode::Word };
        self.emit(Kind::Let(value, expr, mode));
        value
    }

    fn binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        let values = &mut self.region.values;
        let constants = values.as_small(a).zip(values.as_small(b));
        if let Some(folded) = constants.and_then(|(a, b)| values.small(op.apply(a, b)?)) {
            return folded;
        }
        let value = self.define(Expr::Binary(op, a, b));
        if op.is_comparison() {
            self.comparisons.insert(value, (op, a, b));
        }
        value
    }

    fn checkpoint(&mut self, resume: Resume) {
        let mut window = self.path.window.clone();
        if let Resume::At(next) = resume {
            let instructions = self.context.code.instructions[next..].iter().take(4);
            let mut ops = instructions.filter(|next| !matches!(next.op, Op::Enter(_) | Op::EndIf(_)));
            // A selection that is about to be replaced need not be kept track of.
            if ops.next().is_some_and(|next| matches!(next.op, Op::Choose(_))) {
                window.selected = Value::ZERO;
            }
        }
        self.path.checkpoint = Rc::new(Checkpoint { window, resume, exit: OnceCell::new() });
    }

    fn exit(&mut self) -> ExitId {
        let Checkpoint { window, resume, exit } = &*self.path.checkpoint;
        *exit.get_or_init(|| {
            let exit = window.clone().into_exit(*resume);
            self.exit_stores += exit.stores.len();
            self.region.add_exit(exit)
        })
    }

    fn halt(&mut self) {
        self.emit(Kind::Halt);
        self.path.is_dead = true;
    }

    /// Ends this path, and hands over to the table.
    fn leave(&mut self, resume: Resume, is_planned: bool) {
        if self.path.is_dead {
            return;
        }
        if resume == Resume::At(self.context.code.len()) {
            return self.halt();
        }
        self.checkpoint(resume);
        let exit = self.exit();
        self.region.exits[exit.index()].is_planned = is_planned;
        self.emit(Kind::Leave(exit));
        self.path.is_dead = true;
    }

    /// Lifts an instruction other than a bracket, which works on `side`.
    fn step(&mut self, index: usize, side: Side) {
        let op = self.context.code.op(index);
        self.at = self.context.code.instructions[index].at;
        match op {
            Op::Push(number) => {
                let value = self.number(number.into());
                self.push(side, value.into());
            }
            Op::PushLong(literal) => {
                let text = &self.context.code.literals[literal as usize];
                let values = &mut self.region.values;
                let small = text.parse::<i64>().ok().and_then(|number| values.small(number.into()));
                let value = small.unwrap_or_else(|| {
                    values.constant(Origin::Big { literal, negative: text.starts_with('-') })
                });
                self.push(side, value.into());
            }
            Op::Add => self.combine(side, Binary::Add),
            Op::Sub => self.combine(side, Binary::Sub),
            Op::Gt => self.combine(side, Binary::Gt),
            Op::Eq => self.combine(side, Binary::Eq),
            Op::Not => {
                self.push(side, Value::ZERO.into());
                self.combine(side, Binary::Eq);
            }
            Op::Dup => {
                let top = self.pop(side);
                self.push(side, top);
                self.push(side, top);
            }
            Op::Swap => {
                let (top, below) = (self.pop(side), self.pop(side));
                self.push(side, top);
                self.push(side, below);
            }
            Op::Drop => _ = self.pop(side),
            Op::Move => {
                let top = self.pop(side);
                self.push(1 - side, top);
            }
            Op::Select => {
                let top = self.pop(side).value;
                self.path.window.selected = self.binary(Binary::Ne, top, Value::ZERO);
            }
            Op::Choose(side) => self.path.window.selected = self.number(side.into()),
            Op::End => self.halt(),
            Op::Breakpoint => self.leave(Resume::At(index), false),
            _ => self.input_or_output(index, side),
        }
        self.trim(Resume::At(index + 1));
    }

    fn combine(&mut self, side: Side, op: Binary) {
        let (b, a) = (self.pop(side), self.pop(side));
        let result = self.binary(op, a.value, b.value);
        self.push(side, result.into());
    }

    fn input_or_output(&mut self, index: usize, side: Side) {
        let op = self.context.code.op(index);
        let value = if op.reads() { self.region.values.fresh() } else { self.pop(side).value };
        let kind = match op {
            Op::PrintInteger => Kind::PrintInteger(value, true),
            Op::PrintCharacter => Kind::PrintCharacter(value, true),
            Op::ReadCharacter => Kind::ReadCharacter(value),
            _ => {
                // Half of the number is consumed by then, so the table must start right here.
                self.checkpoint(Resume::At(index));
                Kind::ReadInteger(value, self.exit())
            }
        };
        self.emit(kind);
        if op.reads() {
            self.push(side, Slot::from(value));
        }
        self.checkpoint(Resume::At(index + 1));
        if op == Op::ReadInteger && self.region.role == Role::Run && self.context.exits_are_cheap {
            // Input is rarely negative, and knowing that it is not removes most checks for overflow.
            let exit = self.exit();
            self.emit(Kind::Guard(Check::Reaches(Index { base: value, offset: 0 }), exit));
        }
    }
}
