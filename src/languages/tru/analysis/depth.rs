//! Bounds the depth of each stack at each instruction.

use rustc_hash::FxHashMap;

use super::effect::{Effect, Summary, TOTAL, UNBOUNDED, add};
use crate::languages::tru::syntax::instruction::{Code, Op, Side};

#[derive(Clone, Copy, Debug, Default)]
pub struct Depths {
    least: [i32; 2],
    /// With the total last. Negative where no run arrives.
    most: [i32; 3],
}

impl Depths {
    const UNREACHABLE: Self = Self { least: [UNBOUNDED; 2], most: [-UNBOUNDED; 3] };

    pub fn is_reachable(&self) -> bool {
        self.most.iter().all(|&most| most >= 0)
    }

    pub fn least(&self, side: Side) -> u32 {
        if self.is_reachable() { self.least[side].unsigned_abs() } else { 0 }
    }

    pub fn most(&self, side: Side) -> Option<u32> {
        let most = self.most[side].min(self.most[TOTAL]).max(0);
        (most < UNBOUNDED).then_some(most.unsigned_abs())
    }

    pub fn exact(&self, side: Side) -> Option<u32> {
        self.most(side).filter(|&most| self.is_reachable() && most == self.least(side))
    }

    fn after(self, effects: &[Effect; 3]) -> Self {
        let least = |side: Side| effects[side].leaves.max(add(self.least[side], effects[side].least_change));
        let most = |lane: usize| add(self.most[lane], effects[lane].most_change);
        let underflows = (0..3).any(|lane| self.most[lane] < effects[lane].must_reach);
        if underflows {
            Self::UNREACHABLE
        } else {
            Self { least: [0, 1].map(least), most: [0, 1, 2].map(most) }
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            least: [0, 1].map(|side| self.least[side].min(other.least[side])),
            most: [0, 1, 2].map(|lane| self.most[lane].max(other.most[lane])),
        }
    }

    /// Widens the bounds to hold after any number of rounds of a body.
    fn at_head_of(mut self, body: &Summary) -> Self {
        for (lane, effect) in body.effects.iter().enumerate() {
            if lane != TOTAL && effect.least_change < 0 {
                self.least[lane] = self.least[lane].min(effect.leaves);
            }
            if effect.most_change > 0 {
                self.most[lane] = UNBOUNDED;
            }
        }
        self
    }
}

pub fn bound(code: &Code, selected: &[Option<bool>], summaries: &FxHashMap<usize, Summary>) -> Vec<Depths> {
    let mut all = Vec::with_capacity(code.len() + 1);
    let mut skips = Vec::new();
    let mut now = Depths::default();
    for (index, op) in code.ops().enumerate() {
        all.push(now);
        now = match op {
            Op::End | Op::Forever(_) => Depths::UNREACHABLE,
            _ => now.after(&Effect::of(op, selected[index])),
        };
        if op.opens().is_some() {
            skips.push(if matches!(op, Op::Open(_)) { now } else { Depths::UNREACHABLE });
            if code.repeats(index) && now.is_reachable() {
                now = now.at_head_of(&summaries[&index]);
            }
        } else if op.closes().is_some() {
            now = now.or(skips.pop().unwrap_or(now));
        }
    }
    all.push(now);
    all
}
