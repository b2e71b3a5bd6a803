//! Removes values that nothing needs, and branches that are left with nothing to do.
//!
//! A load can go because its depth guard is a statement of its own. A loop always stays, since it
//! may never end.

use crate::languages::tru::ir::{Block, Kind, Region, Statement, Value, walk};

pub fn run(region: &mut Region) {
    let mut live = Liveness { values: vec![false; region.values.len()], region, grew: false };
    live.settle(&region.body);
    // In an endless loop, a variable that feeds itself stays: its growth may be all that stops the program.
    walk(&region.body, &mut |kind| {
        let Kind::Loop(repeat) = kind else { return };
        for carried in repeat.carried.iter().filter(|_| repeat.condition == Value::ONE) {
            if !live.has(carried.parameter) {
                let mut trial = live.clone();
                trial.mark(carried.next);
                trial.settle(&region.body);
                if trial.has(carried.parameter) {
                    live = trial;
                }
            }
        }
    });
    let is_live = live.values;
    sweep(&mut region.body, &is_live);
}

#[derive(Clone)]
struct Liveness<'a> {
    values: Vec<bool>,
    region: &'a Region,
    grew: bool,
}

impl Liveness<'_> {
    fn has(&self, value: Value) -> bool {
        self.values[value.index()]
    }

    fn mark(&mut self, value: Value) {
        self.values[value.index()] = true;
    }

    /// One walk backwards settles all but what loops carry round.
    fn settle(&mut self, body: &Block) {
        self.mark_block(body);
        while std::mem::take(&mut self.grew) {
            self.mark_block(body);
        }
    }

    /// Returns whether any of its statements is needed.
    fn mark_block(&mut self, block: &Block) -> bool {
        block.iter().rev().fold(false, |any, statement| self.mark_statement(&statement.kind) | any)
    }

    fn mark_statement(&mut self, kind: &Kind) -> bool {
        match kind {
            Kind::Let(value, ..) if !self.has(*value) => return false,
            Kind::If(branch) => {
                let mut needed = false;
                for merge in &branch.merges {
                    if self.has(merge.result) {
                        needed = true;
                        merge.from.iter().for_each(|&from| self.mark(from));
                    }
                }
                if !(needed | self.mark_block(&branch.arms[0]) | self.mark_block(&branch.arms[1])) {
                    return false;
                }
            }
            Kind::Loop(repeat) => {
                self.mark(repeat.condition);
                if let Some(entry) = repeat.entry {
                    self.region.exits[entry.index()]
                        .for_each_operand(|value| self.values[value.index()] = true);
                }
                for &(outer, inner) in &repeat.results {
                    self.values[inner.index()] |= self.has(outer);
                }
                self.mark_block(&repeat.body);
                for carried in &repeat.carried {
                    if self.has(carried.parameter) {
                        self.grew |= !self.has(carried.next);
                        self.mark(carried.next);
                        self.mark(carried.first);
                    }
                }
                return true;
            }
            _ => {}
        }
        self.region.for_each_use(kind, |operand| self.values[operand.index()] = true);
        true
    }
}

fn sweep(block: &mut Block, is_live: &[bool]) {
    block.retain_mut(|Statement { kind, .. }| {
        kind.blocks_mut().iter_mut().for_each(|inner| sweep(inner, is_live));
        match kind {
            Kind::Let(value, ..) => is_live[value.index()],
            Kind::If(branch) => {
                branch.merges.retain(|merge| is_live[merge.result.index()]);
                !branch.merges.is_empty() || branch.arms.iter().any(|arm| !arm.is_empty())
            }
            Kind::Loop(repeat) => {
                repeat.carried.retain(|carried| is_live[carried.parameter.index()]);
                repeat.results.retain(|&(outer, _)| is_live[outer.index()]);
                true
            }
            _ => true,
        }
    });
    block.shrink_to_fit();
}
