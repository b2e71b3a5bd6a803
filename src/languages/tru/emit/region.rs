//! Writes one region as the body of a C function.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bytecode::Offsets;
use super::names::Names;
use super::strips::Strips;
use super::{Constants, unread};
use crate::languages::tru::ir::{
    Block, Exit, ExitId, Guard, If, Kind, Label, Loop, Mode, Region, Role, Statement, Value, contains,
    diverges, walk,
};
use crate::languages::tru::passes::streams;
use crate::languages::tru::syntax::instruction::Code;
use crate::limits::MOST_INDENT;
use crate::source::Position;

/// What a region's exits and calls lead to.
#[derive(Clone, Copy)]
pub struct Links<'a> {
    pub offsets: &'a Offsets,
    /// The regions that it may call, and the number of the first.
    pub siblings: &'a [Region],
    pub first: usize,
    pub uses_tape: bool,
}

pub struct Writer<'a, 'b> {
    pub region: &'a Region,
    pub code: &'a Code,
    /// A region without exits or calls needs none.
    pub links: Option<Links<'a>>,
    pub names: Names<'a>,
    /// Those that are jumped to, and so are written after the statements.
    pub exits: Vec<ExitId>,
    pub constants: &'a mut Constants<'b>,
    text: String,
    depth: usize,
    /// The source line of the statement in hand, and the last one that a comment named.
    source_line: u32,
    named_line: u32,
    loop_names: FxHashMap<String, usize>,
    /// The labels that fast versions jump to, and those that the collector returns to.
    entered: FxHashSet<Label>,
    retried: FxHashSet<Label>,
    needs_spare: bool,
    /// The statement in hand is in a loop that has no faster version.
    is_hot: bool,
    streams_by_call: bool,
    /// With `--profile`: those of the loop in hand, if it runs in strips.
    strips: Option<Strips>,
}

impl<'a, 'b> Writer<'a, 'b> {
    pub fn new(
        region: &'a Region,
        code: &'a Code,
        links: Option<Links<'a>>,
        constants: &'a mut Constants<'b>,
    ) -> Self {
        let (mut entered, mut retried) = (FxHashSet::default(), FxHashSet::default());
        walk(&region.body, &mut |kind| match kind.exit().map(|exit| &region.exits[exit.index()]) {
            Some(Exit::Jump { label, .. }) => _ = entered.insert(*label),
            Some(Exit::Collect { retry, .. }) => _ = retried.insert(*retry),
            _ => {}
        });
        Self {
            region,
            code,
            links,
            names: Names::new(region, constants),
            exits: Vec::new(),
            constants,
            text: String::new(),
            depth: 1,
            source_line: 0,
            named_line: 0,
            loop_names: FxHashMap::default(),
            entered,
            retried,
            needs_spare: false,
            is_hot: region.is_in_loop,
            streams_by_call: streams::count(&region.body) > streams::MOST_IN_LINE,
            strips: None,
        }
    }

    /// The declarations, then `prologue`, then the statements.
    pub fn finish(mut self, prologue: &str) -> String {
        let counts = self.start_counts();
        prologue.lines().for_each(|line| self.line(line));
        self.prepare_memory(self.region.layout, self.region.span.start);
        self.block(&self.region.body);
        self.source_line = self.named_line;
        let mut written = 0;
        while let Some(&exit) = self.exits.get(written) {
            let label = self.target(exit);
            self.text += &format!("\n{label}:\n");
            self.exit(exit);
            written += 1;
        }
        let unread: String =
            unread::variables(self.region, &self.names).map(|name| format!("    (void)&{name};\n")).collect();
        self.names.variables.extend(counts.into_iter().chain(self.needs_spare.then(|| "spare".into())));
        let rows = self.names.variables.chunks(14).map(|row| format!("    tru_word {};\n", row.join(", ")));
        let has_cursor = contains(&self.region.body, &|kind| matches!(kind, Kind::SyncCursor));
        let mut head: String = rows.chain(has_cursor.then(|| "    tru_cursor io;\n".into())).collect();
        head.extend((!head.is_empty()).then_some("\n"));
        head += &unread;
        format!("{{\n{head}{}}}\n", self.text)
    }

    pub fn line(&mut self, code: &str) {
        self.text.extend(std::iter::repeat_n("    ", self.depth.min(MOST_INDENT)));
        self.text += code;
        if std::mem::replace(&mut self.named_line, self.source_line) != self.source_line
            && !code.ends_with("*/")
        {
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
        let share_a_test = |a: &Statement, b: &Statement| match (&a.kind, &b.kind) {
            (Kind::Guard(a), Kind::Guard(b)) => (a.exit, a.when) == (b.exit, b.when),
            _ => false,
        };
        for group in block.chunk_by(share_a_test) {
            let Statement { kind, at } = &group[0];
            self.source_line = at.line;
            match kind {
                Kind::Guard(first) => self.guards(*first, group),
                _ => self.statement(kind, *at),
            }
            self.count_cells(kind);
        }
    }

    fn guards(&mut self, Guard { when, exit, .. }: Guard, group: &[Statement]) {
        let failures = group.iter().filter_map(|statement| match statement.kind {
            Kind::Guard(guard) => Some(self.names.failure(guard.check)),
            _ => None,
        });
        let mut test = format!("TRU_RARELY({})", Vec::from_iter(failures).join(" || "));
        if when != Value::ONE {
            test += &format!(" && {}", self.names.condition(when, true));
        }
        let target = self.target(exit);
        match self.strips.map(|strips| strips.count_finished(&self.names)) {
            Some(count) => self.line(&format!("if ({test}) {{ {count} goto {target}; }}")),
            None => self.line(&format!("if ({test}) goto {target};")),
        }
    }

    fn statement(&mut self, kind: &Kind, at: Position) {
        let names = &self.names;
        let fail = format!("return tru_at({}), 0;", super::chain::place(self.code, at));
        let on_stream = |function: &str, via_cursor: bool, argument: &str| match (via_cursor, argument) {
            (true, "") => format!("{function}_at(&io)"),
            (true, _) => format!("{function}_at(&io, {argument})"),
            (false, _) => format!("{function}({argument})"),
        };
        let code = match *kind {
            Kind::Let(value, ..) if names.is_inlined(value) => return,
            Kind::Let(value, expr, mode) => {
                self.line(&format!(
                    "{} = {};",
                    names.value(value),
                    names.expression(expr, mode, self.is_hot)
                ));
                let Mode::Exact(Some(exit)) = mode else { return };
                let name = self.names.value(value).to_owned();
                format!("if (TRU_RARELY({name} == TRU_NO_ROOM)) goto {};", self.target(exit))
            }
            Kind::Store(cell, value) => names.store(cell, value),
            Kind::Fill(cell, ref values) => {
                let table = self.constants.words(values.iter().map(|&value| names.value(value)));
                names.fill(cell, &table, values.len())
            }
            Kind::Transfer(transfer) => names.transfer(transfer),
            Kind::PrintInteger(value, big) => {
                format!(
                    "if (!{}({})) return 0;",
                    if big { "tru_put_number" } else { "tru_put_word" },
                    names.value(value)
                )
            }
            Kind::PrintCharacter { value, via_cursor: false, .. } if self.streams_by_call => {
                format!("if (!tru_emit({})) {fail}", names.value(value))
            }
            Kind::PrintCharacter { value, may_fail: true, via_cursor } => {
                format!("if (!{}) {fail}", on_stream("tru_put_character", via_cursor, names.value(value)))
            }
            Kind::PrintCharacter { value, may_fail: false, via_cursor } => {
                let byte = format!("(unsigned char){}", names.value(value));
                format!("if (!{}) return 0;", on_stream("tru_put", via_cursor, &byte))
            }
            Kind::PrintText(ref text) => self.constants.print(text.as_bytes()),
            Kind::ReadCharacter { value, via_cursor } => {
                let name = names.value(value).to_owned();
                let function =
                    if self.streams_by_call && !via_cursor { "tru_fetch" } else { "tru_next_character" };
                self.line(&format!("{name} = {};", on_stream(function, via_cursor, "")));
                format!("if ({name} == TRU_FAILED) {fail}")
            }
            Kind::ReadInteger(value, exit) => {
                let name = names.value(value).to_owned();
                self.line(&format!("{name} = tru_next_integer();"));
                self.line(&format!("if (tru_message) {fail}"));
                format!("if (TRU_RARELY({name} == TRU_NO_ROOM)) goto {};", self.target(exit))
            }
            Kind::Watch(value) => names.watch(value),
            Kind::SyncCursor => "tru_sync(&io);".into(),
            Kind::Guard(_) => return,
            Kind::If(ref branch) => return self.branch(branch),
            Kind::Loop(ref repeat) => return self.repeat(repeat, at),
            Kind::Call(ref call) => return self.call(call),
            Kind::Fast(ref block) => {
                self.line("/* On words, for as long as its guards pass: */");
                self.indented(|writer| writer.block(block));
                "/* On any integers: */".into()
            }
            Kind::Label(label) => return self.label(label),
            Kind::Leave(exit) => {
                if let Some(strips) = self.strips {
                    self.line(&strips.count_finished(&self.names));
                }
                return self.exit(exit);
            }
            Kind::Halt => "return 0;".into(),
        };
        self.line(&code);
    }

    fn label(&mut self, label: Label) {
        if self.entered.contains(&label) {
            self.line(&format!("exact_{}:;", label.0));
        }
        if self.retried.contains(&label) {
            self.line("tru_tries = 0;");
            self.line(&format!("retry_{}:", label.0));
        }
    }

    fn branch(&mut self, branch: &If) {
        let is_needed = |arm: usize| !branch.arms[arm].is_empty() || !branch.merges.is_empty();
        let first = usize::from(!is_needed(0));
        let test = self.names.condition(branch.condition, first == 0);
        let leaves_fast_version = |arm: usize| match branch.arms[arm].last() {
            Some(&Statement { kind: Kind::Leave(exit), .. }) => {
                matches!(self.region.exits[exit.index()], Exit::Jump { .. })
            }
            _ => false,
        };
        let test = match first {
            _ if leaves_fast_version(first) || branch.role == Role::LastRound => {
                format!("TRU_RARELY({test})")
            }
            0 if leaves_fast_version(1) || branch.role == Role::Usual => format!("!TRU_RARELY(!({test}))"),
            _ => test,
        };
        self.line(&format!("if ({test}) {{"));
        for arm in (0..2).filter(|&arm| is_needed(arm)) {
            if arm != first {
                self.line("} else {");
            }
            let was_hot = self.is_hot;
            self.is_hot &= !branch.is_shortcut() || arm == 0;
            self.indented(|writer| {
                // Left alone, a C compiler folds the last round's guard into a second test in every round.
                if arm == first && matches!(branch.role, Role::Break | Role::LastRound) {
                    writer.line("TRU_KEEP_BRANCH();");
                }
                writer.block(&branch.arms[arm]);
                if !diverges(&branch.arms[arm]) {
                    writer.assign(branch.merges.iter().map(|merge| (merge.result, merge.from[arm])));
                }
            });
            self.is_hot = was_hot;
        }
        self.line("}");
    }

    fn repeat(&mut self, repeat: &Loop, at: Position) {
        let mut label = format!("loop_{}_{}", at.line, at.column);
        let count = self.loop_names.entry(label.clone()).or_default();
        *count += 1;
        label.extend((*count > 1).then(|| format!("_{count}")));
        self.assign(repeat.carried.iter().map(|carried| (carried.parameter, carried.first)));
        let has_version = repeat.has_version();
        let was_hot = std::mem::replace(&mut self.is_hot, !has_version);
        self.strips = self.strips_of(repeat);
        let strip = format!("{label}_strip");
        if let Some(strips) = self.strips {
            strips.begin(&self.names, &strip).iter().for_each(|line| self.line(line));
        }
        self.load_count(repeat);
        self.line(&format!("{label}:"));
        self.indented(|writer| {
            writer.block(&repeat.body);
            let test = writer.names.condition(repeat.condition, true);
            match writer.strips.take() {
                Some(strips) if strips.is_short => {
                    writer.next_round(repeat, &test, &label);
                    writer.line(&strips.count_all(&writer.names));
                }
                Some(strips) => {
                    writer.next_round(repeat, &strips.goes_on(&writer.names), &label);
                    writer.line(&strips.count_all(&writer.names));
                    writer.next_round(repeat, &test, &strip);
                }
                None => {
                    writer.count_round(repeat);
                    writer.next_round(repeat, &test, &label);
                }
            }
        });
        self.is_hot = was_hot;
    }

    fn next_round(&mut self, repeat: &Loop, test: &str, label: &str) {
        self.line(&format!("if ({test}) {{"));
        self.indented(|writer| {
            writer.assign(repeat.carried.iter().map(|carried| (carried.parameter, carried.next)));
            writer.line(&format!("TRU_REPEAT({label});"));
        });
        self.line("}");
    }

    /// Assigns all at once: no variable changes while another still needs its old value.
    pub fn assign(&mut self, pairs: impl Iterator<Item = (Value, Value)>) {
        let changes = pairs.filter(|&(to, from)| self.names.value(to) != self.names.value(from));
        let mut pending = Vec::from_iter(
            changes.map(|(to, from)| (self.names.value(to).to_owned(), self.names.value(from).to_owned())),
        );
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
