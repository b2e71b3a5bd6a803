//! What the analysis knows of the stacks, told by the instructions as the author wrote them.
//!
//! The analysis works on fused code, where `mul` and `1 select` are each one instruction. The optimiser's fusing
//! also merges neighbouring words, and loses the points between them. Here an instruction that is fused away
//! leaves a blank, so that each point keeps its place.

use crate::languages::tru::analysis::Analysis;
use crate::languages::tru::rewrite::words;
use crate::languages::tru::syntax::instruction::{Code, Instruction, Op, Side};
use crate::source::Position;

/// It does nothing to the stacks.
const BLANK: Op = Op::Breakpoint;

pub struct Shape {
    /// In place of a line, each instruction holds its index before standard words were fused.
    fused: Code,
    /// Which of those are in brackets that a constant 0 skips.
    skipped: Vec<bool>,
    analysis: Analysis,
}

/// The stacks at one point, as far as they are the same whenever it is reached.
#[derive(Default)]
pub struct State {
    pub depths: [Option<u32>; 2],
    pub selected: Option<Side>,
}

/// One pass from after a `[` to after its `]`.
pub struct Body {
    /// Otherwise it is an `if`.
    pub repeats: bool,
    /// What it adds to each stack's depth, if that is always the same.
    pub changes: [Option<i32>; 2],
    /// Each round takes from a stack whose depth has a bound, so only so many rounds can succeed.
    pub drains: bool,
}

impl Shape {
    /// `None` if the program is too large to analyse.
    pub fn new(code: &Code) -> Option<Self> {
        Analysis::is_affordable(code).then(|| {
            let mut fused = code.clone();
            // The extra `end` has the depths after the last instruction.
            fused.instructions.push(Instruction { op: Op::End, at: Position::START });
            for (instruction, line) in fused.instructions.iter_mut().zip(0..) {
                instruction.at.line = line;
            }
            words::run(&mut fused);
            let skipped = fuse_in_place(&mut fused);
            Self { analysis: Analysis::new(&fused), fused, skipped }
        })
    }

    /// The instructions that underflow whenever they run, in order. It may be that no run gets to one.
    pub fn certain_underflows(&self) -> impl Iterator<Item = usize> {
        let underflows = |&fused: &usize| {
            let (depths, needed) = (self.analysis.depths(fused), self.needs(fused));
            let too_shallow = |side| depths.most(side).is_some_and(|most| most < needed);
            let sides = self.analysis.selected(fused).map_or(0..2, |side| side..side + 1);
            depths.is_reachable() && sides.into_iter().all(too_shallow)
        };
        (0..self.fused.len()).filter(underflows).map(|fused| self.origin(fused))
    }

    /// The fewest values that an instruction can do with.
    fn needs(&self, fused: usize) -> u32 {
        let op = self.fused.op(fused);
        let index = matches!(op, Op::Pick | Op::Poke).then(|| constant_checked_at(&self.fused, fused - 1));
        u32::from(op.arity().0)
            + index.flatten().and_then(|index| u32::try_from(index).ok()).map_or(0, |n| n + 1)
    }

    pub fn may_run(&self, index: usize) -> bool {
        self.find(index).is_some()
    }

    pub fn before(&self, index: usize) -> State {
        // One that stands for many of the author's has its place in the midst of them.
        let is_midway = |&fused: &usize| {
            matches!(self.fused.op(fused), Op::Calculate(_) | Op::Pick | Op::Poke | Op::Require(..))
                && self.origin(fused + 1) != index + 1
        };
        let Some(fused) = self.find(index).filter(|fused| !is_midway(fused)) else { return State::default() };
        let holds_push =
            matches!(self.fused.op(fused), Op::Choose(_) | Op::Enter(_) | Op::EndIf(_) | Op::Forever(_));
        self.state(fused, holds_push.into())
    }

    /// The stacks once the `[` at `index` has popped its value, before any round has changed them.
    pub fn on_entry(&self, index: usize) -> State {
        self.find(index)
            .map_or_else(State::default, |open| self.state(open, -i32::from(self.fused.op(open).arity().0)))
    }

    /// The stacks before an instruction, with `extra` values on the selected one.
    fn state(&self, fused: usize, extra: i32) -> State {
        let selected = self.analysis.selected(fused);
        let depth = |side: Side| {
            let is_changed = extra != 0 && side == selected?;
            self.analysis.depths(fused).exact(side)?.checked_add_signed(if is_changed { extra } else { 0 })
        };
        State { depths: [0, 1].map(depth), selected }
    }

    /// The body of the `[` at `index`, unless it can never run.
    pub fn body(&self, index: usize) -> Option<Body> {
        let open = self.find(index).filter(|&open| self.fused.op(open).opens().is_some())?;
        let (effects, entry) = (&self.analysis.summary(open).effects, self.analysis.depths(open + 1));
        let repeats = self.fused.repeats(open);
        entry.is_reachable().then(|| Body {
            repeats,
            changes: [0, 1].map(|side| effects[side].change()),
            drains: repeats && (0..2).any(|side| effects[side].most_change < 0 && entry.most(side).is_some()),
        })
    }

    fn origin(&self, fused: usize) -> usize {
        self.fused.instructions[fused].at.line as usize
    }

    /// Where an instruction is in the fused code, unless it never runs or is deep in a standard word.
    fn find(&self, index: usize) -> Option<usize> {
        let found =
            self.fused.instructions.binary_search_by_key(&index, |instruction| instruction.at.line as usize);
        found.ok().filter(|&fused| !self.skipped[fused] && self.analysis.depths(fused).is_reachable())
    }
}

/// Fuses each push with the select or bracket that pops it, and tells which instructions that skips.
fn fuse_in_place(code: &mut Code) -> Vec<bool> {
    let mut skipped = vec![false; code.len()];
    // The index of the partner of each bracket still open.
    let mut open: Vec<usize> = Vec::new();
    for index in 0..code.len() {
        let (op, previous) = (code.op(index), index.checked_sub(1).map(|previous| code.op(previous)));
        let fused = match (previous, op) {
            (Some(Op::Push(0)), Op::Open(close)) => {
                skipped[index..=close as usize].fill(true);
                code.instructions[index..=close as usize].iter_mut().for_each(|inner| inner.op = BLANK);
                BLANK
            }
            (Some(Op::Push(_)), Op::Open(close)) => Op::Enter(close),
            (Some(Op::Push(0) | Op::End), Op::Close(open)) => Op::EndIf(open),
            (Some(Op::Push(_)), Op::Close(open)) => Op::Forever(open),
            (Some(Op::Push(side)), Op::Select) => Op::Choose(side != 0),
            // The analysis expects an `end` to be the last of its body.
            (_, Op::End) if previous != Some(Op::End) => {
                let rest = index..open.last().copied().unwrap_or(code.len());
                code.instructions[rest].iter_mut().for_each(|dead| dead.op = Op::End);
                op
            }
            _ => op,
        };
        if fused != op && previous != Some(Op::End) {
            code.instructions[index - 1].op = BLANK;
        }
        code.instructions[index].op = fused;
        if let Some(close) = fused.opens() {
            open.push(close);
        } else if fused.closes().is_some() {
            open.pop();
        }
    }
    skipped
}

/// The number that the [`Op::Require`] at `index` tests, if it is written just before its word.
pub fn constant_checked_at(code: &Code, index: usize) -> Option<i32> {
    match code.instructions[..index].last_chunk()?.map(|instruction| instruction.op) {
        [Op::Push(number), Op::Swap, Op::Swap] | [Op::Push(number), Op::Dup, Op::Drop] => Some(number),
        _ => None,
    }
}

/// [`Body::changes`] in words, such as "takes 1 from stack 0".
pub fn describe_changes(changes: [Option<i32>; 2]) -> String {
    let describe = |side: Side| match changes[side] {
        Some(0) => None,
        Some(change @ 1..) => Some(format!("adds {change} to stack {side}")),
        Some(change) => Some(format!("takes {} from stack {side}", -change)),
        None => Some(format!("may change stack {side}")),
    };
    match changes {
        [Some(0), Some(0)] => "keeps them".into(),
        [None, None] => "may change both".into(),
        _ => (0..2).filter_map(describe).collect::<Vec<_>>().join(" and "),
    }
}
