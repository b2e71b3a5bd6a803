//! One version of a region, as a C function.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::Emitter;
use super::bytecode::Offsets;
use super::version::Version;
use crate::languages::turi::ir::{Action, Exit, Region, Room, Stack, Step, Value};
use crate::source::Position;

const LOCALS_PER_LINE: usize = 16;

/// Appends the function to `c`, and returns its name.
pub fn function(
    emitter: &mut Emitter<'_>,
    region: &Region,
    version: Version,
    offsets: &Offsets,
    c: &mut String,
) -> String {
    let at = emitter.code.instructions[region.start].at;
    let name = format!("tru_{}_{}_{}", version.name(), at.line, at.column);
    let _ = writeln!(c, "static int {name}(void)\n{{");
    let mut writer = Writer { emitter, region, version, offsets, c, depth: 1, source_line: 0, at };
    writer.declare();
    for step in &region.steps {
        writer.step(step);
    }
    if let Some(end) = region.exits.last() {
        writer.exit(end, "TRU_DONE");
    }
    for (index, exit) in region.early_exits() {
        let _ = writeln!(writer.c, "exit_{index}:");
        writer.exit(exit, "TRU_GAVE_UP");
    }
    *c += "}\n\n";
    name
}

struct Writer<'a, 'b> {
    emitter: &'a mut Emitter<'b>,
    region: &'a Region,
    version: Version,
    offsets: &'a Offsets,
    c: &'a mut String,
    depth: usize,
    /// The last line of the source that a comment named.
    source_line: u32,
    at: Position,
}

impl Writer<'_, '_> {
    fn line(&mut self, text: &str) {
        let _ = writeln!(self.c, "{:1$}{text}", "", 4 * self.depth);
    }

    fn declare(&mut self) {
        self.line("tru_cell *row = tru_row;");
        let set = |action: &Action| match *action {
            Action::Load { to, .. } | Action::Compute { to, .. } | Action::Copy { to, .. } => Some(to.0),
            _ => None,
        };
        let locals: BTreeSet<usize> = self.region.actions().filter_map(set).collect();
        let names: Vec<String> = locals.iter().map(|local| format!("v{local}")).collect();
        for group in names.chunks(LOCALS_PER_LINE) {
            self.line(&format!("{} {};", self.version.c_type(), group.join(", ")));
        }
    }

    fn step(&mut self, step: &Step) {
        self.at = step.at;
        let mut text = self.statement(&step.action);
        if step.action.may_exit() {
            text = format!("TRU_GUARD({text}, exit_{});", step.exit);
        }
        if std::mem::replace(&mut self.source_line, step.at.line) != step.at.line {
            let _ = write!(text, " /* line {} */", step.at.line);
        }
        self.line(&text);
        match step.action {
            Action::Loop => self.depth += 1,
            Action::Repeat => {
                self.depth -= 1;
                self.line(&format!("{}_end:", self.label()));
            }
            _ => {}
        }
    }

    fn exit(&mut self, exit: &Exit, status: &str) {
        for action in &exit.actions {
            let text = self.statement(action);
            self.line(&text);
        }
        let offset = self.offsets.resuming(self.region, exit.resume);
        let instruction = self.emitter.code.instructions.get(exit.resume);
        let place = instruction.map_or("the end".into(), |instruction| instruction.at.to_string());
        self.line(&format!("return tru_leave(row, {offset}, {status}); /* resume at {place} */"));
    }

    fn label(&self) -> String {
        format!("loop_{}_{}", self.at.line, self.at.column)
    }

    /// For an action that may exit, this is the condition under which it does not.
    fn statement(&mut self, action: &Action) -> String {
        let operands = action.operands().iter().map(|operand| match *operand {
            Value::Local(local) => format!("v{}", local.0),
            Value::Constant(literal) => self.version.constant(literal, self.emitter),
        });
        let operands = operands.collect::<Vec<_>>().join(", ");
        let prefix = format!("tru_{}", self.version.name());
        let Room { cells, left, right } = self.region.room;
        let Position { line, column, .. } = self.at;
        match *action {
            Action::CheckRoom => format!("tru_has_room(row, {cells}, {left}, {right})"),
            Action::Load { to, stack, depth } => format!("{prefix}_load(&v{}, {})", to.0, cell(stack, depth)),
            Action::Compute { to, operation, .. } => {
                format!("{prefix}_{}(&v{}, {operands})", operation.name(), to.0)
            }
            Action::Copy { to, .. } => format!("v{} = {operands};", to.0),
            Action::Store { stack, depth, .. } => {
                format!("{prefix}_store({}, {operands});", cell(stack, depth))
            }
            Action::Push(stack, _) => format!("{prefix}_store(tru_link({}), {operands});", address(stack)),
            Action::Drop(stack) => format!("tru_unlink({});", address(stack)),
            Action::Walk(distance) => format!("row = {};", address(Stack::Row(distance))),
            Action::PrintNumber(_) => {
                format!("TRU_TRY({prefix}_print_number({operands}), {line}, {column});")
            }
            Action::PrintCharacter(_) => {
                format!("TRU_TRY({prefix}_print_character({operands}), {line}, {column});")
            }
            Action::Loop => format!("{}:", self.label()),
            Action::BreakIfZero(_) => format!("if ({prefix}_is_zero({operands})) goto {}_end;", self.label()),
            Action::Repeat => format!("TRU_REPEAT({});", self.label()),
        }
    }
}

fn address(stack: Stack) -> String {
    match stack {
        Stack::Row(0) => "row".into(),
        Stack::Row(offset @ 1..) => format!("row + {offset}"),
        Stack::Row(offset) => format!("row - {}", -offset),
        Stack::Backup => "&tru_backup".into(),
    }
}

fn cell(stack: Stack, depth: usize) -> String {
    match (stack, depth) {
        (Stack::Row(offset), 0) => format!("row[{offset}]"),
        (Stack::Backup, 0) => "tru_backup".into(),
        _ => format!("tru_cell_at({}, {depth})", address(stack)),
    }
}
