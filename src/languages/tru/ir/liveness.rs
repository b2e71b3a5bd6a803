//! Finds the values that are live at each label and across each call, by backward data flow.
//!
//! A value is live where some path leads to a use of it, through exits too. So one that only the other
//! arm of a branch uses is not, though its use comes later in the text.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Block, Exit, ExitId, Kind, Label, Loop, Mode, Origin, Region, Value};

/// The values at each label, in order.
pub type Live = FxHashMap<Label, Vec<Value>>;

type Set = FxHashSet<Value>;

pub struct Liveness {
    pub at_labels: Live,
    /// What is still needed after each call, which goes by the state that it hands over.
    pub across_calls: Vec<(ExitId, Value)>,
    /// What some path uses without having defined it.
    pub on_entry: Vec<Value>,
}

impl Liveness {
    pub fn of(region: &Region) -> Self {
        Self::find(region, true)
    }

    /// Counts only the uses that may look into the heap, or keep a handle: not those as an index, or on words.
    pub fn of_numbers(region: &Region) -> Self {
        Self::find(region, false)
    }

    fn find(region: &Region, counts_all_uses: bool) -> Self {
        let (at_labels, at_heads, across_calls) = Default::default();
        let mut walker =
            Walker { region, counts_all_uses, at_labels, at_heads, loops: 0, across_calls, grew: true };
        let mut on_entry = Set::default();
        while std::mem::take(&mut walker.grew) {
            (walker.loops, walker.across_calls) = (0, Vec::new());
            on_entry = walker.block(&region.body, Set::default());
        }
        let at_labels = walker.at_labels.into_iter().map(|(label, live)| (label, sorted(live))).collect();
        Self { at_labels, across_calls: walker.across_calls, on_entry: sorted(on_entry) }
    }
}

fn sorted(values: Set) -> Vec<Value> {
    let mut values = Vec::from_iter(values);
    values.sort_unstable();
    values
}

struct Walker<'a> {
    region: &'a Region,
    counts_all_uses: bool,
    at_labels: FxHashMap<Label, Set>,
    /// For each loop, in the order in which they are met, and how many of them this walk has met.
    at_heads: Vec<Set>,
    loops: usize,
    across_calls: Vec<(ExitId, Value)>,
    /// One of those sets has grown, so the region must be walked again.
    grew: bool,
}

impl Walker<'_> {
    fn read(&self, live: &mut Set, value: Value) {
        live.extend((self.region.values.origin(value) == Origin::Computed).then_some(value));
    }

    /// What is live before `pairs` are assigned all at once, each from its second value to its first.
    fn assign(&self, mut live: Set, pairs: impl Iterator<Item = (Value, Value)> + Clone) -> Set {
        let needed =
            Vec::from_iter(pairs.clone().filter(|(to, _)| self.counts_all_uses || live.contains(to)));
        pairs.for_each(|(to, _)| _ = live.remove(&to));
        needed.into_iter().for_each(|(_, from)| self.read(&mut live, from));
        live
    }

    fn block(&mut self, block: &Block, after: Set) -> Set {
        block.iter().rev().fold(after, |live, statement| self.statement(&statement.kind, live))
    }

    fn statement(&mut self, kind: &Kind, mut live: Set) -> Set {
        match kind {
            Kind::If(branch) => {
                let after = std::mem::take(&mut live);
                for (arm, block) in branch.arms.iter().enumerate() {
                    let merges = branch.merges.iter().map(|merge| (merge.result, merge.from[arm]));
                    live.extend(self.block(block, self.assign(after.clone(), merges)));
                }
            }
            &Kind::Let(to, expr, mode) if !self.counts_all_uses => {
                if live.remove(&to) {
                    expr.passed_on(mode).for_each(|from| self.read(&mut live, from));
                }
            }
            Kind::Loop(repeat) => live = self.repeat(repeat, live),
            Kind::Fast(block) => live = self.block(block, live),
            Kind::Label(label) => self.grew |= include(self.at_labels.entry(*label).or_default(), &live),
            Kind::Call(call) => self.across_calls.extend(live.iter().map(|&value| (call.state, value))),
            Kind::Leave(_) | Kind::Halt => live.clear(),
            _ => kind.for_each_result(|value| _ = live.remove(&value)),
        }
        match self.counts_all_uses {
            true => self.region.for_each_use(kind, |value| self.read(&mut live, value)),
            false => self.for_each_number(kind, |value| self.read(&mut live, value)),
        }
        let (label, arguments) = match kind.exit().map(|exit| &self.region.exits[exit.index()]) {
            Some(Exit::Jump { label, arguments }) => (label, &arguments[..]),
            Some(Exit::Collect { retry, .. }) => (retry, &[][..]),
            _ => return live,
        };
        let there = self.at_labels.get(label).cloned().unwrap_or_default();
        live.extend(self.assign(there, arguments.iter().copied()));
        live
    }

    fn for_each_number(&self, kind: &Kind, mut visit: impl FnMut(Value)) {
        match *kind {
            Kind::Let(_, expr, Mode::Exact(_)) => expr.for_each_operand(&mut visit),
            Kind::Store(_, value) | Kind::PrintInteger(value, _) => visit(value),
            _ => {}
        }
        if let Some(snapshot) = kind.exit().and_then(|exit| self.region.snapshot(exit)) {
            snapshot.clone().values_mut().for_each(|value| visit(*value));
        }
    }

    fn repeat(&mut self, repeat: &Loop, after: Set) -> Set {
        let number = self.loops;
        self.loops += 1;
        self.at_heads.resize(self.at_heads.len().max(self.loops), Set::default());
        let nexts = repeat.carried.iter().map(|carried| (carried.parameter, carried.next));
        let mut live = self.assign(self.at_heads[number].clone(), nexts);
        live.extend(self.assign(after, repeat.results.iter().copied()));
        self.read(&mut live, repeat.condition);
        let at_head = self.block(&repeat.body, live);
        self.grew |= include(&mut self.at_heads[number], &at_head);
        self.assign(at_head, repeat.carried.iter().map(|carried| (carried.parameter, carried.first)))
    }
}

/// Returns whether `all` has grown.
fn include(all: &mut Set, more: &Set) -> bool {
    let count = all.len();
    all.extend(more);
    all.len() > count
}
