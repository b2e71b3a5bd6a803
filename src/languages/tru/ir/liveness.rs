//! Finds the values that are live at each label: defined before it, and perhaps used after.

use rustc_hash::FxHashMap;

use super::{Block, Kind, Label, Origin, Region, Value};

pub type Live = FxHashMap<Label, Vec<Value>>;

pub fn at_labels(region: &Region) -> Live {
    let times = vec![0; region.values.len()];
    let (scope, loops, labels) = Default::default();
    let mut walker =
        Walker { region, now: 0, defined: times.clone(), last_used: times, scope, loops, labels };
    walker.block(&region.body, &[], &[]);
    let Walker { labels, last_used, .. } = walker;
    let live = |(label, time, mut values): (Label, usize, Vec<Value>)| {
        values.retain(|value| last_used[value.index()] > time);
        (label, values)
    };
    labels.into_iter().map(live).collect()
}

/// Counts time in statements, in the order in which they are written.
struct Walker<'a> {
    region: &'a Region,
    now: usize,
    defined: Vec<usize>,
    last_used: Vec<usize>,
    scope: Vec<Value>,
    /// When each loop around the statement in hand began, and the older values that it uses.
    loops: Vec<(usize, Vec<Value>)>,
    /// Each with its time, and the values in scope.
    labels: Vec<(Label, usize, Vec<Value>)>,
}

impl Walker<'_> {
    fn define(&mut self, value: Value) {
        self.defined[value.index()] = self.now;
        self.scope.push(value);
    }

    fn read(&mut self, value: Value) {
        if self.region.values.origin(value) == Origin::Computed {
            self.last_used[value.index()] = self.now;
            let outermost = self.loops.iter_mut().find(|(start, _)| *start > self.defined[value.index()]);
            outermost.into_iter().for_each(|(_, used)| used.push(value));
        }
    }

    fn block(&mut self, block: &Block, parameters: &[Value], yields: &[Value]) {
        let start = self.scope.len();
        parameters.iter().for_each(|&parameter| self.define(parameter));
        block.iter().for_each(|statement| self.statement(&statement.kind));
        self.now += 1;
        yields.iter().for_each(|&value| self.read(value));
        self.scope.truncate(start);
    }

    fn statement(&mut self, kind: &Kind) {
        self.now += 1;
        self.region.for_each_use(kind, |value| self.read(value));
        match kind {
            Kind::Label(label) => self.labels.push((*label, self.now, self.scope.clone())),
            Kind::If(branch) => {
                for (arm, block) in branch.arms.iter().enumerate() {
                    self.block(
                        block,
                        &[],
                        &Vec::from_iter(branch.merges.iter().map(|merge| merge.from[arm])),
                    );
                }
                branch.merges.iter().for_each(|merge| self.define(merge.result));
            }
            Kind::Loop(repeat) => {
                let mut yields = Vec::new();
                kind.for_each_yield(|value| yields.push(value));
                self.loops.push((self.now, Vec::new()));
                self.block(
                    &repeat.body,
                    &Vec::from_iter(repeat.carried.iter().map(|carried| carried.parameter)),
                    &yields,
                );
                // The next round uses them again.
                for value in self.loops.pop().unwrap_or_default().1 {
                    self.last_used[value.index()] = self.now;
                }
                repeat.results.iter().for_each(|&(outer, _)| self.define(outer));
            }
            _ => kind.for_each_result(|value| self.define(value)),
        }
    }
}
