//! `--emit ir`: the instructions, and then the regions that were made of them.

use std::fmt::Write;

use super::instruction::{Code, Instruction, Op};
use super::ir::{Action, Exit, Region, Room, Stack, Value};
use crate::limits::MOST_INDENT;
use crate::source::Position;

pub fn list(code: &Code, regions: &[Region]) -> String {
    let mut listing = Listing { code, text: String::new() };
    let mut depth = 0;
    for &Instruction { op, at } in &code.instructions {
        depth -= usize::from(matches!(op, Op::EndWhile(_)));
        match op {
            Op::Push(literal) => listing.line(Some(at), depth, &format!("push {}", code.spell(literal))),
            _ => listing.line(Some(at), depth, op.name()),
        }
        depth += usize::from(matches!(op, Op::While(_)));
    }
    for region in regions {
        listing.region(region);
    }
    listing.text
}

struct Listing<'a> {
    code: &'a Code,
    text: String,
}

impl Listing<'_> {
    fn line(&mut self, at: Option<Position>, depth: usize, text: &str) {
        let place = at.map(|at| at.to_string()).unwrap_or_default();
        let _ = writeln!(self.text, "{place:9} {:1$}{text}", "", 2 * depth.min(MOST_INDENT));
    }

    fn region(&mut self, region: &Region) {
        let _ = writeln!(self.text, "\nregion at {}", self.code.instructions[region.start].at);
        let mut depth = 0;
        for step in &region.steps {
            depth -= usize::from(matches!(step.action, Action::Repeat));
            let mut text = self.describe(&step.action, region.room);
            if step.action.may_exit() {
                let _ = write!(text, ", else exit {}", step.exit);
            }
            self.line(Some(step.at), depth, &text);
            depth += usize::from(matches!(step.action, Action::Loop));
        }
        if let Some(end) = region.exits.last() {
            self.exit(end, region.room);
        }
        for (index, exit) in region.early_exits() {
            let _ = writeln!(self.text, "exit {index}");
            self.exit(exit, region.room);
        }
    }

    fn exit(&mut self, exit: &Exit, room: Room) {
        for action in &exit.actions {
            self.line(None, 0, &self.describe(action, room));
        }
        match self.code.instructions.get(exit.resume) {
            Some(next) => self.line(None, 0, &format!("go to {}", next.at)),
            None => self.line(None, 0, "stop"),
        }
    }

    fn describe(&self, action: &Action, Room { cells, left, right }: Room) -> String {
        let spell = |value: &Value| match *value {
            Value::Local(local) => format!("v{}", local.0),
            Value::Constant(literal) => self.code.spell(literal),
        };
        let name = |stack: &Stack| match stack {
            Stack::Row(offset) => format!("row{offset:+}"),
            Stack::Backup => "backup".into(),
        };
        let operands = action.operands().iter().map(spell).collect::<Vec<_>>().join(" ");
        match action {
            Action::CheckRoom => format!("room for {cells} more, from row{:+} to row{right:+}", -left),
            Action::Load { to, stack, depth } => format!("v{} = {}[{depth}]", to.0, name(stack)),
            Action::Compute { to, operation, .. } => format!("v{} = {} {operands}", to.0, operation.name()),
            Action::Copy { to, .. } => format!("v{} = {operands}", to.0),
            Action::Store { stack, depth, .. } => format!("{}[{depth}] = {operands}", name(stack)),
            Action::Push(stack, _) => format!("push {operands} on {}", name(stack)),
            Action::Drop(stack) => format!("drop from {}", name(stack)),
            Action::Walk(distance) => format!("walk {distance:+}"),
            Action::PrintNumber(_) => format!("print_number {operands}"),
            Action::PrintCharacter(_) => format!("print_character {operands}"),
            Action::Loop => "loop".into(),
            Action::BreakIfZero(_) => format!("break if {operands} is zero"),
            Action::Repeat => "repeat".into(),
        }
    }
}
