//! Finds, from the uses in the IR, the variables that the C only assigns to. A C compiler would warn of them.
//!
//! Dead code leaves some, such as an extent that no collector asks for.

use rustc_hash::FxHashSet;

use super::names::Names;
use crate::languages::tru::ir::{Exit, Guard, Kind, Region, Value, diverges, walk};

pub fn variables<'a>(region: &Region, names: &'a Names<'_>) -> impl Iterator<Item = &'a String> {
    let mut pending = Vec::new();
    walk(&region.body, &mut |kind| {
        let mut uses = Uses { region, names, all: &mut pending };
        uses.statement(kind);
        region.exit_chain(kind.exit()).for_each(|exit| uses.exit(&region.exits[exit.index()]));
    });
    let (mut seen, mut read) = (FxHashSet::default(), FxHashSet::default());
    while let Some(value) = pending.pop() {
        match names.inlined_operands(value) {
            _ if !seen.insert(value) => {}
            Some(operands) => pending.extend(operands),
            None => _ = read.insert(names.value(value)),
        }
    }
    names.variables.iter().filter(move |name| !read.contains(name.as_str()))
}

/// Gathers the uses that take any C.
struct Uses<'a> {
    region: &'a Region,
    names: &'a Names<'a>,
    all: &'a mut Vec<Value>,
}

impl Uses<'_> {
    fn statement(&mut self, kind: &Kind) {
        match kind {
            // Its operands are read only where it is.
            Kind::Let(value, ..) if self.names.is_inlined(*value) => {}
            // The C tests what it has read, for a failure.
            Kind::ReadCharacter { value, .. } | Kind::ReadInteger(value, _) => self.all.push(*value),
            Kind::Guard(Guard { check, when, .. }) if check.low == check.high => self.all.push(*when),
            Kind::If(branch) => {
                self.all.push(branch.condition);
                for arm in (0..2).filter(|&arm| !diverges(&branch.arms[arm])) {
                    branch.merges.iter().for_each(|merge| self.assign(merge.result, merge.from[arm]));
                }
            }
            // Its results are only other names for the variables of its last round.
            Kind::Loop(repeat) => {
                self.all.push(repeat.condition);
                for carried in &repeat.carried {
                    self.assign(carried.parameter, carried.first);
                    self.assign(carried.parameter, carried.next);
                }
            }
            _ => kind.for_each_operand(|value| self.all.push(value)),
        }
    }

    fn exit(&mut self, exit: &Exit) {
        match exit {
            Exit::Bytecode(snapshot) => {
                // Extents are for the collector alone.
                let mut state = snapshot.clone();
                state.extents = [Value::ZERO.into(); 2];
                Exit::Bytecode(state).for_each_operand(|value| self.all.push(value));
            }
            Exit::Jump { arguments, .. } => arguments.iter().for_each(|&(to, from)| self.assign(to, from)),
            Exit::Collect { roots, otherwise, .. } => {
                self.all.extend(roots);
                if let Some(snapshot) = self.region.snapshot(*otherwise) {
                    let sides = (0..2).filter(|&side| !self.region.byte_stacks[side]);
                    self.all.extend(sides.map(|side| snapshot.extents[side].base));
                }
            }
        }
    }

    fn assign(&mut self, to: Value, from: Value) {
        self.all.extend((self.names.value(to) != self.names.value(from)).then_some(from));
    }
}
