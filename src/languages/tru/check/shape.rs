//! What the analysis knows of the stacks, told by the instructions as the author wrote them.
//!
//! The analysis works on fused code, where `1 select` is one instruction and dead code is gone.
//! Warnings and notes need its answers for the code before that.

use crate::languages::tru::analysis::Analysis;
use crate::languages::tru::rewrite::fuse;
use crate::languages::tru::syntax::instruction::{Code, Instruction, Op, Side};
use crate::source::Position;

pub struct Shape {
    /// In place of a line, each instruction holds its index before fusing.
    fused: Code,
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
            fuse::run(&mut fused);
            Self { analysis: Analysis::new(&fused), fused }
        })
    }

    /// The instructions that underflow whenever they run, in order. It may be that no run gets to one.
    pub fn certain_underflows(&self) -> impl Iterator<Item = usize> {
        let underflows = |&fused: &usize| {
            let (depths, needed) = (self.analysis.depths(fused), u32::from(self.fused.op(fused).arity().0));
            let too_shallow = |side| depths.most(side).is_some_and(|most| most < needed);
            let sides = self.analysis.selected(fused).map_or(0..2, |side| side..side + 1);
            depths.is_reachable() && sides.into_iter().all(too_shallow)
        };
        (0..self.fused.len()).filter(underflows).map(|fused| self.origin(fused))
    }

    pub fn may_run(&self, index: usize) -> bool {
        self.find(index).is_some_and(|fused| self.analysis.depths(fused).is_reachable())
    }

    pub fn before(&self, code: &Code, index: usize) -> State {
        let absorbs_push = |&fused: &usize| {
            matches!(self.fused.op(fused), Op::Choose(_) | Op::Enter(_) | Op::EndIf(_) | Op::Forever(_))
        };
        let alone = self.find(index).filter(|fused| !absorbs_push(fused));
        let is_push = |_: &usize| index < code.len() && matches!(code.op(index), Op::Push(_));
        let Some(fused) = alone.or_else(|| self.find(index + 1).filter(absorbs_push).filter(is_push)) else {
            return State::default();
        };
        let depths = self.analysis.depths(fused);
        let selected = match code.instructions[..index] {
            _ if !depths.is_reachable() => None,
            // Fusing drops a select that another follows.
            [.., Instruction { op: Op::Push(side), .. }, Instruction { op: Op::Select, .. }] => {
                Some(Side::from(side != 0))
            }
            // So it may have, with only dead code between the two.
            [.., Instruction { op: Op::Close(_), .. }] if self.find(index - 1).is_none() => None,
            _ => self.analysis.selected(fused),
        };
        State { depths: [0, 1].map(|side| depths.exact(side)), selected }
    }

    /// The stacks once the `[` at `index` has popped its value, before any round has changed them.
    pub fn on_entry(&self, code: &Code, index: usize) -> State {
        if self.find(index).is_some_and(|fused| matches!(self.fused.op(fused), Op::Enter(_))) {
            return self.before(code, index - 1);
        }
        let State { depths, selected } = self.before(code, index);
        let after_pop = |side: Side| depths[side]?.checked_sub(u32::from(side == selected?));
        State { depths: [0, 1].map(after_pop), selected }
    }

    /// The body of the `[` at `index`, unless it can never run.
    pub fn body(&self, index: usize) -> Option<Body> {
        let open = self.find(index).filter(|&open| self.fused.op(open).opens().is_some())?;
        let (effects, entry) = (&self.analysis.summary(open).effects, self.analysis.depths(open + 1));
        let repeats = self.fused.repeats(open);
        entry.is_reachable().then(|| Body {
            repeats,
            changes: [0, 1].map(|side| {
                Some(effects[side].most_change).filter(|&change| change == effects[side].least_change)
            }),
            drains: repeats && (0..2).any(|side| effects[side].most_change < 0 && entry.most(side).is_some()),
        })
    }

    fn origin(&self, fused: usize) -> usize {
        self.fused.instructions[fused].at.line as usize
    }

    /// Where an instruction is in the fused code. A fused pair goes by its second half.
    fn find(&self, index: usize) -> Option<usize> {
        self.fused.instructions.binary_search_by_key(&index, |instruction| instruction.at.line as usize).ok()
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
