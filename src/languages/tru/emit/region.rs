//! Writes one region as the body of a C function.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Constants;
use super::names::Names;
use super::table::Table;
use crate::languages::tru::ir::{
    Array, Binary, Block, Check, ExitId, Expr, If, Index, Kind, Loop, Mode, Region, Resume, Statement, Value,
    contains, diverges,
};
use crate::options::WordBits;
use crate::source::Position;

const SYNC: &str = "tru_sync(&io);";

pub struct Writer<'a, 'b> {
    region: &'a Region,
    /// The table, and this region's number in it. A region without exits needs neither.
    table: Option<(&'a Table, usize)>,
    constants: &'a mut Constants<'b>,
    names: Names<'a>,
    text: String,
    depth: usize,
    /// The source line of the statement in hand, and the last one that a comment named.
    source_line: u32,
    named_line: u32,
    exits: BTreeSet<usize>,
    labels: FxHashMap<String, usize>,
    needs_spare: bool,
    needs_cursor: bool,
    /// Within a loop whose characters go through the cursor.
    is_streaming: bool,
}

impl<'a, 'b> Writer<'a, 'b> {
    pub fn new(
        region: &'a Region,
        table: Option<(&'a Table, usize)>,
        constants: &'a mut Constants<'b>,
    ) -> Self {
        Self {
            region,
            table,
            names: Names::new(region, constants),
            constants,
            text: String::new(),
            depth: 1,
            source_line: 0,
            named_line: 0,
            exits: BTreeSet::new(),
            labels: FxHashMap::default(),
            needs_spare: false,
            needs_cursor: false,
            is_streaming: false,
        }
    }

    /// The declarations, then `prologue`, then the statements.
    pub fn finish(mut self, prologue: &str) -> String {
        prologue.lines().for_each(|line| self.line(line));
        self.block(&self.region.body);
        self.source_line = self.named_line;
        for exit in std::mem::take(&mut self.exits) {
            self.text += &format!("\nexit_{exit}:\n");
            self.leave(exit);
        }
        self.names.variables.extend(self.needs_spare.then(|| "spare".into()));
        let rows = self.names.variables.chunks(14).map(|row| format!("    tru_word {};\n", row.join(", ")));
        let declarations: String =
            rows.chain(self.needs_cursor.then(|| "    tru_cursor io;\n".into())).collect();
        format!("{{\n{declarations}{}{}}}\n", if declarations.is_empty() { "" } else { "\n" }, self.text)
    }

    fn line(&mut self, code: &str) {
        self.text.extend(std::iter::repeat_n("    ", self.depth));
        self.text += code;
        if std::mem::replace(&mut self.named_line, self.source_line) != self.source_line {
            self.text += &format!(" /* line {} */", self.source_line);
        }
        self.text.push('\n');
    }

    fn indented(&mut self, write: impl FnOnce(&mut Self)) {
        self.depth += 1;
        write(self);
        self.depth -= 1;
    }

    fn block(&mut self, block: &Block) {
        for Statement { kind, at } in block {
            self.source_line = at.line;
            self.statement(kind, *at);
            if self.is_streaming
                && matches!(kind, Kind::PrintInteger(..) | Kind::PrintText(_) | Kind::ReadInteger(..))
            {
                self.line(SYNC);
            }
        }
    }

    fn statement(&mut self, kind: &Kind, at: Position) {
        let names = &self.names;
        let fail = format!("return tru_at({}, {});", at.line, at.column);
        let code = match kind {
            Kind::Let(value, ..) if names.is_inlined(*value) => return,
            Kind::Let(value, expr, Mode::Exact(Some(exit))) => {
                let name = names.value(*value).to_owned();
                self.line(&format!("{name} = {};", self.expression(*expr, Mode::Exact(None))));
                self.exit_if(&format!("{name} == TRU_NO_ROOM"), *exit)
            }
            Kind::Let(value, expr, mode) => {
                format!("{} = {};", names.value(*value), self.expression(*expr, *mode))
            }
            Kind::Store(cell, value) => format!("{} = {};", names.cell(*cell), names.value(*value)),
            Kind::Fill(cell, values) => {
                let table = self.constants.words(values.iter().map(|&value| names.value(value)));
                format!("tru_fill(&{}, {table}, {});", names.cell(*cell), values.len())
            }
            Kind::Guard(check, exit) => self.exit_if(&self.failure(*check), *exit),
            Kind::PrintInteger(value, true) => {
                format!("if (!tru_put_number({})) return 0;", names.value(*value))
            }
            Kind::PrintInteger(value, false) => {
                format!("if (!tru_put_word({})) return 0;", names.value(*value))
            }
            Kind::PrintCharacter(value, true) => {
                format!("if (!{}) {fail}", self.on_stream("tru_put_character", Some(names.value(*value))))
            }
            Kind::PrintCharacter(value, false) => {
                let byte = format!("(unsigned char){}", names.value(*value));
                format!("if (!{}) return 0;", self.on_stream("tru_put", Some(&byte)))
            }
            Kind::PrintText(text) => self.constants.print(text.as_bytes()),
            Kind::ReadCharacter(value) => {
                let name = names.value(*value).to_owned();
                self.line(&format!("{name} = {};", self.on_stream("tru_next_character", None)));
                format!("if ({name} == TRU_FAILED) {fail}")
            }
            Kind::ReadInteger(value, exit) => {
                let name = names.value(*value).to_owned();
                self.line(&format!("{name} = tru_next_small();"));
                self.line(&format!("if (tru_message) {fail}"));
                self.exit_if(&format!("{name} == TRU_NO_ROOM"), *exit)
            }
            Kind::If(branch) => return self.branch(branch),
            Kind::Loop(repeat) => return self.repeat(repeat, at),
            Kind::Leave(exit) => return self.leave(exit.index()),
            Kind::Halt => "return 0;".into(),
        };
        self.line(&code);
    }

    /// A call that reads or prints one character.
    fn on_stream(&self, function: &str, argument: Option<&str>) -> String {
        let arguments: Vec<&str> = self.is_streaming.then_some("&io").into_iter().chain(argument).collect();
        format!("{function}{}({})", if self.is_streaming { "_at" } else { "" }, arguments.join(", "))
    }

    fn expression(&self, expr: Expr, mode: Mode) -> String {
        let names = &self.names;
        match expr {
            Expr::Copy(same) => names.value(same).into(),
            Expr::Binary(op, a, b) if matches!(mode, Mode::Exact(_)) => {
                exact(op, names.value(a), names.value(b))
            }
            Expr::Binary(op, a, b) => self.on_words(op, a, b, mode),
            Expr::Select(test, a, b) => {
                format!("{} ? {} : {}", names.condition(test, true), names.value(a), names.value(b))
            }
            Expr::Index(index) => names.index(index),
            Expr::Load(cell) => names.cell(cell),
            Expr::Top(Array::Stack(side)) => format!("tru_depth[{side}]"),
            Expr::Top(Array::Tape) => "tru_left".into(),
            Expr::TapeLength => "tru_length".into(),
            Expr::Selected => "tru_selected".into(),
        }
    }

    fn on_words(&self, op: Binary, left: Value, right: Value, mode: Mode) -> String {
        let (a, b, symbol) = (self.names.value(left), self.names.value(right), op.symbol());
        let divisor = self.region.values.as_small(right);
        match op {
            Binary::Add if mode == Mode::Speculative => format!("TRU_PLUS({a}, {b})"),
            Binary::Sub if mode == Mode::Speculative => format!("TRU_MINUS({a}, {b})"),
            Binary::Mul if mode == Mode::Saturating => format!("tru_small_product({a}, {b})"),
            Binary::Remainder if let Some(size) = divisor.filter(|size| size.count_ones() == 1) => {
                format!("{a} & {}", super::word(size - 1, self.region.values.word))
            }
            Binary::Quotient | Binary::Remainder => {
                format!("(tru_word)((tru_uword){a} {symbol} (tru_uword){b})")
            }
            Binary::Max => format!("{a} > {b} ? {a} : {b}"),
            _ if op.is_arithmetic() => format!("{a} {symbol} {b}"),
            _ => self.names.comparison(op, left, right),
        }
    }

    /// The condition on which a check fails.
    fn failure(&self, check: Check) -> String {
        let names = &self.names;
        match check {
            Check::Reaches(Index { base, offset }) => format!("{} < {}", names.value(base), -offset),
            Check::Within(index, end) => format!("{} > {}", names.index(index), names.value(end)),
            Check::Small { value, limit, below, above } => {
                let (value, word) = (names.value(value), self.region.values.word);
                let is_usual = limit == word.small_max();
                let limit = if is_usual { "TRU_SMALL".into() } else { super::word(limit, word) };
                match (below, above) {
                    (false, _) => format!("{value} > {limit}"),
                    (_, false) => format!("{value} < -{limit}"),
                    _ if is_usual => format!("TRU_IS_BIG({value})"),
                    _ => format!("TRU_EXCEEDS({value}, {limit})"),
                }
            }
        }
    }

    fn exit_if(&mut self, condition: &str, exit: ExitId) -> String {
        self.exits.insert(exit.index());
        format!("if (TRU_RARELY({condition})) goto exit_{};", exit.index())
    }

    fn leave(&mut self, exit: usize) {
        let (exit, Some((table, number))) = (&self.region.exits[exit], self.table) else { return };
        for &(cell, value) in &exit.stores {
            self.line(&format!("{} = {};", self.names.cell(cell), self.names.value(value)));
        }
        let names = &self.names;
        let place = match exit.resume {
            Resume::At(index) => table.place(index, number, self.region, exit.is_planned).to_string(),
            Resume::Branch(test, targets) => {
                let [a, b] = targets.map(|index| table.place(index, number, self.region, true));
                format!("{} ? {a} : {b}", names.value(test))
            }
        };
        let indices = exit.depths.iter().chain(exit.tape.iter().flatten()).map(|&index| names.index(index));
        let function = if exit.tape.is_some() { "tru_leave_tape" } else { "tru_leave" };
        let indices = indices.collect::<Vec<_>>().join(", ");
        self.line(&format!("return {function}({place}, {}, {indices});", names.value(exit.selected)));
    }

    fn branch(&mut self, branch: &If) {
        let is_needed = |arm: usize| !branch.arms[arm].is_empty() || !branch.merges.is_empty();
        let first = usize::from(!is_needed(0));
        self.line(&format!("if ({}) {{", self.names.condition(branch.condition, first == 0)));
        for arm in (0..2).filter(|&arm| is_needed(arm)) {
            if arm != first {
                self.line("} else {");
            }
            self.indented(|writer| {
                writer.block(&branch.arms[arm]);
                if !diverges(&branch.arms[arm]) {
                    writer.assign(branch.merges.iter().map(|merge| (merge.result, merge.from[arm])));
                }
            });
        }
        self.line("}");
    }

    fn repeat(&mut self, repeat: &Loop, at: Position) {
        let mut label = format!("loop_{}_{}", at.line, at.column);
        let count = self.labels.entry(label.clone()).or_default();
        *count += 1;
        label.extend((*count > 1).then(|| format!("_{count}")));
        self.assign(repeat.carried.iter().map(|carried| (carried.parameter, carried.first)));
        // Machines that need 32-bit words have no registers to spare for a cursor.
        let starts_stream = !self.is_streaming
            && self.region.values.word == WordBits::Bits64
            && contains(&repeat.body, &|kind| {
                matches!(kind, Kind::ReadCharacter(_) | Kind::PrintCharacter(..))
            });
        if starts_stream {
            (self.is_streaming, self.needs_cursor) = (true, true);
            self.line(SYNC);
        }
        self.line(&format!("{label}:"));
        self.indented(|writer| {
            writer.block(&repeat.body);
            writer.line(&format!("if ({}) {{", writer.names.condition(repeat.condition, true)));
            writer.indented(|writer| {
                writer.assign(repeat.carried.iter().map(|carried| (carried.parameter, carried.next)));
                writer.line(&format!("TRU_REPEAT({label});"));
            });
            writer.line("}");
        });
        self.is_streaming &= !starts_stream;
    }

    /// Assigns all at once: no variable changes while another still needs its old value.
    fn assign(&mut self, pairs: impl Iterator<Item = (Value, Value)>) {
        let spell = |(to, from)| (self.names.value(to).to_owned(), self.names.value(from).to_owned());
        let mut pending: Vec<(String, String)> = pairs.map(spell).filter(|(to, from)| to != from).collect();
        while !pending.is_empty() {
            let free = pending.iter().position(|(to, _)| pending.iter().all(|(_, from)| from != to));
            let (to, from) = pending.remove(free.unwrap_or_default());
            if free.is_none() {
                self.needs_spare = true;
                self.line(&format!("spare = {to};"));
                pending
                    .iter_mut()
                    .filter(|(_, from)| *from == to)
                    .for_each(|(_, from)| *from = "spare".into());
            }
            self.line(&format!("{to} = {from};"));
        }
    }
}

fn exact(op: Binary, a: &str, b: &str) -> String {
    match op {
        Binary::Add => format!("tru_sum({a}, {b})"),
        Binary::Sub => format!("tru_sum({a}, {})", b.strip_prefix('-').map_or(format!("-{b}"), String::from)),
        Binary::Mul => format!("tru_product({a}, {b})"),
        Binary::Quotient | Binary::ExactQuotient => format!("tru_divide({a}, {b}, 0)"),
        Binary::Remainder => format!("tru_divide({a}, {b}, 1)"),
        Binary::Max => format!("TRU_COMPARE({a}, >, {b}) ? {a} : {b}"),
        _ => format!("TRU_COMPARE({a}, {}, {b})", op.symbol()),
    }
}
