//! Lifts instructions into SSA form, by running them on values that stand for themselves.
//!
//! Shuffles only rearrange a [`Window`] over the tops of the stacks, so they cost nothing. Memory
//! is touched where paths with different depths meet, and where a value is first needed.

mod attempt;
mod branches;
mod calls;
mod choices;
mod excursion;
mod formulas;
mod loops;
mod memory;
mod periods;
mod program;
mod scan;
mod search;
mod walks;
mod window;
mod words;

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use program::{Regions, Request};

use super::algebra::Forms;
use super::analysis::{Analysis, Outline, Span, Tape};
use super::ir::{
    Binary, Block, Check, Exit, ExitId, Expr, Guard, Kind, Mode, Origin, Reason, Region, Resume, Statement,
    Value, Values,
};
use super::syntax::instruction::{Code, Op, Side};
use crate::options::WordBits;
use crate::source::Position;
use attempt::{Access, Counts, Scope, Tally};
use calls::Change;

use loops::Hints;
use memory::DepthGuard;
use window::{Slot, Window};

/// A side exit keeps so many changed values of each stack off the tape. They may be in the middle
/// of a calculation, and too large for its cells.
const UNFINISHED_VALUES: usize = 2;

/// The heap must hold all that is made between two checkpoints, or the bytecode takes over.
const MOST_SUMS: usize = 12;

/// What lifting needs to know about the whole program. See [`Request`].
struct Context<'a> {
    code: &'a Code,
    analysis: &'a Analysis,
    tape: &'a Tape,
    outline: &'a Outline,
    /// Of the spans that are lifted already.
    changes: &'a FxHashMap<Range<usize>, Change>,
    word: WordBits,
    is_bounded: bool,
    closes_loops: bool,
    sinks_guards: bool,
    merges_guards: bool,
}

/// A state that the bytecode could take over from. It becomes a side exit only if something needs one.
struct Checkpoint {
    window: Window,
    resume: Resume,
    exit: OnceCell<ExitId>,
}

impl Checkpoint {
    fn side_exit(&self, reason: Reason) -> Exit {
        let window = self.window.clone();
        let riders = [0, 1].map(|side| (window.sizes()[side] - window.settled(side)).min(UNFINISHED_VALUES));
        Exit::Bytecode(Box::new(window.into_snapshot(self.resume, reason, riders)))
    }
}

/// One way through the code, and the block that is being written for it.
struct Path {
    block: Block,
    window: Window,
    /// Nothing since this has had an effect, or would take the bytecode long.
    checkpoint: Rc<Checkpoint>,
    depth_guards: [Option<DepthGuard>; 2],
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
    forms: Forms,
    /// The instruction being lifted.
    at: Position,
    scope: Scope,
    /// By the index of a loop's opening bracket.
    hints: FxHashMap<usize, Hints>,
    counts: Counts,
    /// Those of the attempt in hand.
    accesses: Vec<Access>,
    /// How many sums have been made since the last checkpoint.
    sums: usize,
}

struct Lifted {
    region: Region,
    change: Change,
    tally: Tally,
}

fn lift(context: &Context<'_>, Span { range, is_in_loop, .. }: &Span) -> Lifted {
    let mut lifter = Lifter::new(context, range.clone());
    (lifter.region.is_in_loop, lifter.scope.is_in_loop) = (*is_in_loop, *is_in_loop);
    lifter.region.layout = lifter.layout(range.start);
    if lifter.region.layout.is_some() {
        lifter.region.tape_grows = context.tape.grows();
        lifter.path.window.tape_length = lifter.define(Expr::TapeLength);
    }
    lifter.enter(range.start, [None; 2]);
    lifter.checkpoint(Resume::At(range.start));
    let heights = [0, 1].map(|side| lifter.path.window.height(side));
    lifter.sequence(range.clone());
    let change = lifter.leave(heights);
    // Stores are at an offset from the first depth too, which may be a constant past the capacity.
    let first_depth = (0..2).filter_map(|side| context.analysis.depths(range.start).exact(side)).max();
    lifter.region.margins.headroom += first_depth.unwrap_or_default() as usize;
    let has_lent = lifter.accesses.iter().any(|access| matches!(access, Access::Lent(_)));
    if context.is_bounded && lifter.region.layout.is_none() && !has_lent {
        // Only an excursion stores more than the stacks were sized for.
        lifter.region.margins.headroom = 0;
    }
    let Lifter { region, path, counts: Counts { tally, .. }, .. } = lifter;
    Lifted { region: Region { body: path.block, ..region }, change, tally }
}

impl<'a> Lifter<'a> {
    fn new(context: &'a Context<'a>, span: Range<usize>) -> Self {
        let at = context.code.instructions[span.start].at;
        let window = Window::default();
        let checkpoint = Rc::new(Checkpoint {
            window: window.clone(),
            resume: Resume::At(span.start),
            exit: OnceCell::new(),
        });
        Self {
            context,
            region: Region::new(span, at, Values::new(context.word)),
            path: Path { block: Block::new(), window, checkpoint, depth_guards: [None; 2], is_dead: false },
            forms: Forms::default(),
            at,
            scope: Scope::default(),
            hints: FxHashMap::default(),
            counts: Counts::default(),
            accesses: Vec::new(),
            sums: 0,
        }
    }

    /// Notes which stack is selected at an instruction, if that is always the same.
    fn know_selection(&mut self, index: usize) {
        if let Some(side) = self.context.analysis.selected(index) {
            self.path.window.selected = self.number(side as i64);
        }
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
        self.forms.define(value, expr);
        value
    }

    fn binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        let values = &mut self.region.values;
        let constants = values.as_small(a).zip(values.as_small(b));
        if let Some(folded) = constants.and_then(|(a, b)| values.small(op.apply(a, b)?)) {
            return folded;
        }
        self.define(Expr::Binary(op, a, b))
    }

    fn checkpoint(&mut self, resume: Resume) {
        self.sums = 0;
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
        let checkpoint = &self.path.checkpoint;
        *checkpoint.exit.get_or_init(|| {
            self.counts.exit_stores += (0..2)
                .map(|side| checkpoint.window.sizes()[side] - checkpoint.window.settled(side))
                .sum::<usize>();
            self.region.add_exit(checkpoint.side_exit(Reason::Deoptimise))
        })
    }

    fn halt(&mut self) {
        self.emit(Kind::Halt);
        self.counts.detours += 1;
        self.path.is_dead = true;
    }

    /// Leaves an instruction that always fails to the bytecode, which has its message.
    fn fail(&mut self) {
        let exit = self.exit();
        self.emit(Kind::Leave(exit));
        self.counts.detours += 1;
        self.path.is_dead = true;
    }

    /// Lifts an instruction other than a bracket, which works on `side`.
    fn step(&mut self, index: usize, side: Side) {
        let op = self.context.code.op(index);
        self.at = self.context.code.instructions[index].at;
        if matches!(op, Op::Add | Op::Sub | Op::Calculate(_)) && !self.path.window.is_on_tape() {
            if self.sums >= MOST_SUMS {
                self.checkpoint(Resume::At(index));
            }
            self.sums += 1;
        }
        self.expose(index, side);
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
            Op::Breakpoint => self.call(index..index + 1, [Some(0); 2]),
            Op::Fail(_) => self.fail(),
            Op::PrintInteger | Op::PrintCharacter | Op::ReadInteger | Op::ReadCharacter => {
                self.input_or_output(index, side)
            }
            _ => self.standard_word(index, side),
        }
        self.trim(Resume::At(index + 1));
    }

    /// Brings the operands of an instruction into slots.
    fn expose(&mut self, index: usize, side: Side) {
        let count = self.context.code.op(index).arity().0.into();
        self.require(side, count);
        self.hold(side, count, Resume::At(index));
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
            Op::PrintCharacter => Kind::PrintCharacter { value, may_fail: true, via_cursor: false },
            Op::ReadCharacter => Kind::ReadCharacter { value, via_cursor: false },
            _ => {
                // Half of the number is consumed by then, so the bytecode must start right here.
                self.checkpoint(Resume::At(index));
                Kind::ReadInteger(value, self.exit())
            }
        };
        self.emit(kind);
        if op.reads() {
            self.push(side, Slot::from(value));
        }
        self.checkpoint(Resume::At(index + 1));
        if op == Op::ReadCharacter && self.context.tape.is_used() {
            // This passes any character, until it is known whether a lower limit would pay.
            let exit = self.region.add_exit(self.path.checkpoint.side_exit(Reason::WideInput));
            self.emit(Kind::Guard(Guard::always(Check::at_most(value, u32::from(char::MAX).into()), exit)));
        }
    }
}
