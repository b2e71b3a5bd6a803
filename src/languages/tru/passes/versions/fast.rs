//! Makes the fast version of a loop: a copy with values of its own, whose exits jump to the original.

use rustc_hash::FxHashMap;

use super::invariants::Prelude;

use crate::languages::tru::ir::{
    Block, Carried, Exit, ExitId, Kind, Label, Live, Loop, Mode, Region, Statement, Value, diverges, walk,
};
use crate::languages::tru::passes::dead_code;
use crate::languages::tru::passes::labels::{is_way_out, takes_long};
use crate::languages::tru::passes::ranges::{self, Facts, Memory};
use crate::source::Position;

pub fn add_versions(
    region: &mut Region,
    memory: Memory,
    live: &Live,
    facts: &FxHashMap<Label, Facts>,
    tidy: &dyn Fn(&mut Region),
) {
    let mut body = std::mem::take(&mut region.body);
    for_each_versioned(&mut body, &mut |repeat, [head, end], at| {
        let mut copier = Copier { region, live, copies: FxHashMap::default(), exits: FxHashMap::default() };
        // No facts come from a loop that never runs.
        let Some(((fast, [entry, proved]), facts)) =
            copier.version(repeat, [head, end], at).zip(facts.get(&head))
        else {
            repeat.body.remove(0);
            return;
        };
        region.body = fast;
        // Guards on values that nothing uses would outlive them.
        dead_code::run(region);
        ranges::speculate(region, memory, facts, entry);
        for inner in region.body.iter_mut().flat_map(|statement| statement.kind.blocks_mut()) {
            inner.retain(|statement| statement.kind.exit() != Some(proved));
        }
        tidy(region);
        repeat.body[0].kind = Kind::Fast(std::mem::take(&mut region.body));
    });
    region.body = body;
}

/// Visits each loop that awaits a fast version, with the labels at its head and after it.
fn for_each_versioned(block: &mut Block, visit: &mut impl FnMut(&mut Loop, [Label; 2], Position)) {
    let as_label = |statement: Option<&Statement>| match statement?.kind {
        Kind::Label(label) => Some(label),
        _ => None,
    };
    for place in 0..block.len() {
        let end = as_label(block.get(place + 1));
        let Statement { kind, at } = &mut block[place];
        if let Kind::Loop(repeat) = kind
            && matches!(repeat.body.first(), Some(Statement { kind: Kind::Fast(_), .. }))
            && let Some((head, end)) = as_label(repeat.body.get(1)).zip(end)
        {
            visit(repeat, [head, end], *at);
        } else {
            kind.blocks_mut().iter_mut().for_each(|inner| for_each_versioned(inner, visit));
        }
    }
}

struct Copier<'a> {
    region: &'a mut Region,
    live: &'a Live,
    /// Of each value that the loop defines.
    copies: FxHashMap<Value, Value>,
    exits: FxHashMap<Label, ExitId>,
}

impl Copier<'_> {
    /// The statements of the fast version, the exit for guards before its first round, and the one that
    /// marks the guards that those make needless.
    fn version(
        &mut self,
        repeat: &Loop,
        [head, end]: [Label; 2],
        at: Position,
    ) -> Option<(Block, [ExitId; 2])> {
        let mut own = Vec::from_iter(repeat.carried.iter().map(|carried| carried.parameter));
        walk(&repeat.body, &mut |kind| kind.for_each_result(|value| own.push(value)));
        own.extend(repeat.results.iter().map(|&(outer, _)| outer));
        self.copies = own.into_iter().map(|value| (value, self.region.values.fresh())).collect();

        let body = Some(self.block(&repeat.body[1..], head)).filter(|body| !diverges(body))?;
        let entry = self.region.add_exit(Exit::Jump { label: head, arguments: Vec::new() });
        let carry = |&Carried { parameter, next, .. }| Carried {
            parameter: self.copy(parameter),
            first: parameter,
            next: self.copy(next),
        };
        let carried = repeat.carried.iter().map(carry).collect();
        let results =
            repeat.results.iter().map(|&(outer, inner)| (self.copy(outer), self.copy(inner))).collect();
        let mut fast = Loop { carried, body, condition: self.copy(repeat.condition), results };
        let proved = self.region.add_exit(Exit::Jump { label: head, arguments: Vec::new() });
        let mut prelude = Prelude::new(&mut fast, &mut self.region.values, entry, at);
        prelude.predicate(&mut fast, proved);
        let mut block = prelude.block;
        let arguments = repeat.results.iter().map(|&(outer, _)| (outer, self.copy(outer))).collect();
        let done = self.region.add_exit(Exit::Jump { label: end, arguments });
        block.extend([Kind::Loop(Box::new(fast)), Kind::Leave(done)].map(|kind| Statement { kind, at }));
        Some((block, [entry, proved]))
    }

    fn copy(&self, value: Value) -> Value {
        self.copies.get(&value).copied().unwrap_or(value)
    }

    fn jump(&mut self, label: Label) -> ExitId {
        *self.exits.entry(label).or_insert_with(|| {
            let arguments =
                self.live[&label].iter().filter_map(|value| Some((*value, *self.copies.get(value)?)));
            self.region.add_exit(Exit::Jump { label, arguments: arguments.collect() })
        })
    }

    fn block(&mut self, block: &[Statement], mut label: Label) -> Block {
        let mut copy = Block::new();
        for &Statement { ref kind, at } in block {
            let mut kind = match kind {
                Kind::Label(next) => {
                    label = *next;
                    continue;
                }
                kind if takes_long(kind) => Kind::Leave(self.jump(label)),
                kind => kind.clone(),
            };
            kind.rename(|value| self.copy(value));
            match &mut kind {
                Kind::Let(_, _, mode @ Mode::Exact(_)) => *mode = Mode::Open(self.jump(label)),
                Kind::If(branch) => {
                    branch.arms = std::mem::take(&mut branch.arms).map(|arm| self.block(&arm, label));
                    for arm in (0..2).filter(|&arm| diverges(&branch.arms[arm])) {
                        branch.merges.iter_mut().for_each(|merge| merge.from[arm] = Value::ZERO);
                    }
                }
                kind if is_way_out(kind) => kind.set_exit(self.jump(label)),
                _ => {}
            }
            copy.push(Statement { kind, at });
            if diverges(&copy) {
                break;
            }
        }
        copy
    }
}
