//! Recognises walks: loops that pass cells from one stack to the other without changing them.

use super::Analysis;
use crate::languages::tru::analysis::size::MOST_SLOTS;
use crate::languages::tru::syntax::instruction::{Code, Op, Side};

/// Bounds the work of following cells through a loop. One that reaches further has no say in the tape's length.
const MOST_FOLLOWED: usize = 16;

/// What one round of a walk does.
#[derive(Clone, Copy, Debug)]
pub struct Walk {
    pub from: Side,
    /// How many cells change sides.
    pub cells: usize,
    /// How many values stay on top of each stack as those cells pass beneath. Only they may change.
    pub riders: [usize; 2],
    /// How far into each stack it reaches.
    pub reach: [usize; 2],
}

/// Where a value was when the round began: its stack, and its depth from the top. A new one has none.
type Source = Option<(Side, usize)>;

impl Walk {
    /// The loop at `open`, if it is a walk.
    pub fn at(code: &Code, analysis: &Analysis, open: usize) -> Option<Self> {
        let summary = analysis.summary(open);
        let [left, right, _] = summary.effects;
        let shift = left.change().filter(|&shift| shift != 0 && Some(-shift) == right.change())?;
        let reach = [left, right].map(|effect| effect.may_reach as usize);
        let is_certain = [left, right].iter().all(|effect| effect.may_reach == effect.must_reach);
        if summary.is_impure || !code.repeats(open) || !is_certain || reach[0].max(reach[1]) > MOST_SLOTS {
            return None;
        }
        let before =
            [0, 1].map(|side| Vec::from_iter((0..reach[side]).rev().map(|depth| Some((side, depth)))));
        let after = run_on_sources(code, analysis, open, before.clone())?;

        let (from, cells) = (Side::from(shift > 0), shift.unsigned_abs() as usize);
        let to = 1 - from;
        let kept = before[to].iter().zip(&after[to]).take_while(|(old, new)| old == new).count();
        let mut riders = [0; 2];
        riders[to] = reach[to] - kept;
        riders[from] = after[to][kept].filter(|&(side, _)| side == from)?.1;
        let (rest, passed) = before[from].split_at(reach[from].checked_sub(riders[from] + cells)?);
        let arrived = after[to][kept..][..cells].iter().eq(passed[..cells].iter().rev());
        (arrived && after[from].starts_with(rest)).then_some(Self { from, cells, riders, reach })
    }

    /// How many values ride past the cells that the loop at `open` leaves unchanged, if there are such
    /// cells. With just so many off the tape, those need no stores. The loop need not be a walk: it may
    /// print, or hold a cell above its riders from one round to the next.
    pub fn riders_past_cells(code: &Code, analysis: &Analysis, open: usize) -> Option<i32> {
        let [left, right, _] = analysis.summary(open).effects;
        let shift = left.change().filter(|&shift| shift != 0 && Some(-shift) == right.change())?;
        let (from, cells) = (Side::from(shift > 0), shift.unsigned_abs() as usize);
        let reach =
            Some(left.may_reach.max(right.may_reach) as usize).filter(|&reach| reach <= MOST_FOLLOWED)?;
        // By then, a cell that started out of reach has had time to get out of reach on the other side.
        let rounds = 2 * reach + 1;
        let sources = |side: Side| {
            let count = if side == from { reach + rounds * cells } else { reach };
            Vec::from_iter((0..count).rev().map(|depth| Some((side, depth))))
        };
        let after = (0..rounds)
            .try_fold([0, 1].map(sources), |stacks, _| run_on_sources(code, analysis, open, stacks))?;
        let settled = &after[1 - from][..rounds * cells];
        settled.iter().enumerate().rev().take(cells).find_map(|(place, source)| {
            let (_, depth) = source.filter(|&(side, _)| side == from)?;
            Some((reach + depth) as i32 - place as i32)
        })
    }

    pub fn all_riders(&self) -> i32 {
        (self.riders[0] + self.riders[1]) as i32
    }

    /// Without a counter to carry, a walk can only stop at a cell that it reads.
    pub fn has_riders(&self) -> bool {
        self.riders != [0; 2]
    }
}

fn run_on_sources(
    code: &Code,
    analysis: &Analysis,
    open: usize,
    mut stacks: [Vec<Source>; 2],
) -> Option<[Vec<Source>; 2]> {
    let mut index = open + 1;
    while index <= code.op(open).opens()? {
        let (op, side) = (code.op(index), analysis.selected(index)?);
        let (pops, pushes) = op.arity();
        let popped = stacks[side].split_off(stacks[side].len().checked_sub(pops.into())?);
        match op {
            Op::Move => stacks[1 - side].extend(popped),
            Op::Require(..) => stacks[side].extend(popped),
            Op::PickAt(_) => stacks[side].extend(popped.iter().chain(&popped[..1])),
            Op::PokeAt(depth) => {
                stacks[side].extend(popped.last().into_iter().chain(&popped[1..=depth.into()]))
            }
            Op::Dup => stacks[side].extend([popped[0]; 2]),
            Op::Swap => stacks[side].extend([popped[1], popped[0]]),
            _ => stacks[side].extend((0..pushes).map(|_| None)),
        }
        if let Some(close) = op.opens() {
            for (stack, reach) in stacks.iter_mut().zip(analysis.summary(index).fixed_reach(MOST_SLOTS)?) {
                stack.iter_mut().rev().take(reach).for_each(|source| *source = None);
            }
            index = close;
        }
        index += 1;
    }
    Some(stacks)
}
