//! The IR as text, for `--emit ir`.

use std::collections::BTreeSet;
use std::fmt::{self, Formatter};

use super::{
    Array, Binary, Block, Cell, Check, Displaced, Exit, Expr, Guard, Index, Kind, Margins, Mode, Origin,
    Reason, Region, Resume, Role, Snapshot, TapeLayout, Transfer, Value, walk,
};
use crate::languages::tru::syntax::instruction::Code;
use crate::source::Position;

impl Region {
    /// `name` spells each value that a statement defines.
    pub fn display<'a>(&'a self, code: &'a Code, name: &'a dyn Fn(Value) -> String) -> impl fmt::Display {
        Listing { region: self, code, name }
    }
}

impl Binary {
    /// Its spelling here and, unless that is a word, in C.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Sub => "-",
            Self::Mul => "*",
            Self::Quotient | Self::ExactQuotient => "/",
            Self::Remainder => "%",
            Self::Modulo => "mod",
            Self::Max => "max",
            Self::Floor => "div",
            Self::FloorRemainder => "floor mod",
            Self::BitAnd => "&",
            Self::BitOr => "|",
            Self::BitXor => "^",
            Self::ShiftLeft => "shl",
            Self::ShiftRight => "shr",
            Self::Power => "pow",
            Self::Rotate => "rotated by",
            Self::Gt => ">",
            Self::Ge => ">=",
            Self::Eq => "==",
            Self::Ne => "!=",
            Self::And => "&&",
        }
    }
}

impl fmt::Display for Array {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stack(side) => write!(f, "stack{side}"),
            Self::Tape => write!(f, "tape"),
        }
    }
}

struct Listing<'a> {
    region: &'a Region,
    code: &'a Code,
    name: &'a dyn Fn(Value) -> String,
}

impl fmt::Display for Listing<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Region { at, ref span, layout, margins: Margins { padding, headroom }, is_in_loop, .. } =
            *self.region;
        let facts = [
            layout.map(tape_layout),
            is_in_loop.then(|| "in a loop".into()),
            self.region.has_long_formula.then(|| "has a long formula".into()),
            (padding > 0).then(|| format!("padding {padding}")),
            (headroom > 0).then(|| format!("headroom {headroom}")),
        ];
        write!(f, "from {at} to {}", self.place(span.end))?;
        facts.iter().flatten().try_for_each(|fact| write!(f, "; {fact}"))?;
        writeln!(f)?;
        self.block(f, &self.region.body, 0)?;
        let mut used = BTreeSet::new();
        walk(&self.region.body, &mut |kind| {
            used.extend(self.region.exit_chain(kind.exit()).map(|exit| exit.index()))
        });
        used.into_iter()
            .try_for_each(|exit| writeln!(f, "exit {exit}: {}", self.exit(&self.region.exits[exit])))
    }
}

fn tape_layout(TapeLayout { riders: [left, right], gap }: TapeLayout) -> String {
    format!("on the tape with riders {left}, {right} and gap {gap}")
}

/// The notes that apply, in brackets.
fn notes(notes: &[(bool, &str)]) -> String {
    notes.iter().filter(|(applies, _)| *applies).map(|(_, note)| format!(" [{note}]")).collect()
}

impl Listing<'_> {
    fn value(&self, value: Value) -> String {
        match self.region.values.origin(value) {
            Origin::Computed => (self.name)(value),
            Origin::Small(number) => number.to_string(),
            Origin::Big { literal, .. } => self.code.literals[literal as usize].to_string(),
            Origin::Capacity => "capacity".into(),
        }
    }

    fn index(&self, index: Index) -> String {
        index.spell(&self.region.values, |base| self.value(base))
    }

    fn cell(&self, cell: Cell) -> String {
        format!("{}[{}]", cell.array, self.index(cell.index))
    }

    /// ` (a = b, c = d)`, or nothing for no pairs.
    fn bindings(&self, pairs: impl Iterator<Item = (Value, Value)>) -> String {
        let all: Vec<_> =
            pairs.map(|(to, from)| format!("{} = {}", self.value(to), self.value(from))).collect();
        if all.is_empty() { String::new() } else { format!(" ({})", all.join(", ")) }
    }

    fn block(&self, f: &mut Formatter<'_>, block: &Block, depth: usize) -> fmt::Result {
        let line = |f: &mut Formatter<'_>, at: Option<Position>, text: String| {
            writeln!(f, "  {:<9} {}{text}", at.map_or(String::new(), |at| at.to_string()), "  ".repeat(depth))
        };
        for statement in block {
            let exit = statement.kind.exit().map_or(String::new(), |exit| format!("exit {}", exit.index()));
            let otherwise = match statement.kind {
                Kind::Call(_) => " from ",
                Kind::Leave(_) => "",
                _ if exit.is_empty() => "",
                _ => " else ",
            };
            line(f, Some(statement.at), format!("{}{otherwise}{exit}", self.heading(&statement.kind)))?;
            match &statement.kind {
                Kind::If(branch) => {
                    for (arm, word) in ["else", "end"].into_iter().enumerate() {
                        self.block(f, &branch.arms[arm], depth + 1)?;
                        if !branch.merges.is_empty() {
                            let merges = branch.merges.iter().map(|merge| (merge.result, merge.from[arm]));
                            line(f, None, format!("  yield{}", self.bindings(merges)))?;
                        }
                        if arm == 1 || !branch.merges.is_empty() || !branch.arms[1].is_empty() {
                            line(f, None, word.into())?;
                        }
                    }
                }
                Kind::Loop(repeat) => {
                    self.block(f, &repeat.body, depth + 1)?;
                    let next =
                        self.bindings(repeat.carried.iter().map(|carried| (carried.parameter, carried.next)));
                    line(f, None, format!("  repeat{next} if {}", self.value(repeat.condition)))?;
                    let results = repeat.results.iter().copied();
                    let results = results.filter(|&(outer, inner)| self.value(outer) != self.value(inner));
                    line(f, None, format!("end{}", self.bindings(results)))?;
                }
                Kind::Fast(block) => self.block(f, block, depth + 1)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn heading(&self, kind: &Kind) -> String {
        let value = |value: &Value| self.value(*value);
        match kind {
            Kind::Let(result, expr, mode) => {
                let mode = match mode {
                    Mode::Word => "",
                    Mode::Open(_) => "undecided ",
                    Mode::Speculative => "speculatively ",
                    Mode::Saturating => "saturating ",
                    Mode::Exact(_) => "exactly ",
                };
                format!("{} = {mode}{}", value(result), self.expression(*expr))
            }
            Kind::Store(cell, stored) => format!("{} = {}", self.cell(*cell), value(stored)),
            Kind::Fill(cell, all) => {
                format!("{}.. = {}", self.cell(*cell), self.list(all))
            }
            Kind::Transfer(Transfer { from, tops, count }) => {
                let [source, target] = [*from, 1 - from]
                    .map(|side| self.cell(Cell { array: Array::stack(side), index: tops[side] }));
                format!("move {} from {source} onto {target}", self.index(*count))
            }
            Kind::Guard(Guard { check, when: Value::ONE, .. }) => format!("guard {}", self.check(*check)),
            Kind::Guard(Guard { check, when, .. }) => {
                format!("guard {} if {}", self.check(*check), value(when))
            }
            Kind::PrintInteger(printed, big) => {
                format!("print integer {}{}", value(printed), notes(&[(*big, "may be big")]))
            }
            Kind::PrintCharacter { value: printed, may_fail, via_cursor } => {
                let notes = notes(&[(!may_fail, "ascii"), (*via_cursor, "cursor")]);
                format!("print character {}{notes}", value(printed))
            }
            Kind::PrintText(text) => format!("print {text:?}"),
            Kind::ReadInteger(result, _) => format!("{} = read integer", value(result)),
            Kind::ReadCharacter { value: result, via_cursor } => {
                format!("{} = read character{}", value(result), notes(&[(*via_cursor, "cursor")]))
            }
            Kind::Watch(watched) => format!("watch {}", value(watched)),
            Kind::SyncCursor => "sync cursor".into(),
            Kind::Call(call) => {
                let layout =
                    call.layout.map_or(String::new(), |layout| format!(" [then {}]", tape_layout(layout)));
                if call.span.is_empty() {
                    return format!("resize the tape{layout}");
                }
                format!("call {} to {}{layout}", self.place(call.span.start), self.place(call.span.end))
            }
            Kind::Fast(_) => "on words".into(),
            Kind::Label(label) => format!("label {}", label.0),
            Kind::If(branch) => {
                let role = notes(&[
                    (branch.role == Role::Shortcut, "shortcut"),
                    (branch.role == Role::Usual, "usual"),
                    (branch.role == Role::Break, "break"),
                    (branch.role == Role::LastRound, "last round"),
                ]);
                format!("if {}{role}", value(&branch.condition))
            }
            Kind::Loop(repeat) => {
                format!(
                    "loop{}",
                    self.bindings(repeat.carried.iter().map(|carried| (carried.parameter, carried.first)))
                )
            }
            Kind::Leave(_) => String::new(),
            Kind::Halt => "halt".into(),
        }
    }

    fn expression(&self, expr: Expr) -> String {
        match expr {
            Expr::Copy(same) => self.value(same),
            Expr::Binary(op, a, b) | Expr::Position(op, a, b) => {
                let notes = notes(&[
                    (op == Binary::ExactQuotient, "divides"),
                    (matches!(expr, Expr::Position(..)), "position"),
                ]);
                format!("{} {} {}{notes}", self.value(a), op.symbol(), self.value(b))
            }
            Expr::Select(test, a, b) => {
                format!("{} ? {} : {}", self.value(test), self.value(a), self.value(b))
            }
            Expr::Congruent(a, b, modulus) => {
                format!("{} * {} up to multiples of {}", self.value(a), self.value(b), self.value(modulus))
            }
            Expr::Index(index) => format!("{} [position]", self.index(index)),
            Expr::Search(index, probe) => {
                format!("first {} from {} by {}", self.value(probe.marker), self.index(index), probe.stride)
            }
            Expr::Load(cell) => self.cell(cell),
            Expr::Top(array) => format!("top of {array}"),
            Expr::TapeLength => "length of tape".into(),
            Expr::Selected => "selected stack".into(),
            Expr::HasLargeCell => "has a large cell".into(),
        }
    }

    fn check(&self, Check { low, offset, high }: Check) -> String {
        let values = &self.region.values;
        match (values.as_small(low), values.as_small(high)) {
            (Some(least), _) => format!("{} >= {}", self.value(high), least + offset),
            (_, Some(most)) => format!("{} <= {}", self.value(low), most - offset),
            _ if offset == 0 => format!("{} <= {}", self.value(low), self.value(high)),
            _ => format!("{} {offset:+} <= {}", self.value(low), self.value(high)),
        }
    }

    fn place(&self, index: usize) -> String {
        self.code.instructions.get(index).map_or("the end".into(), |next| next.at.to_string())
    }

    fn list(&self, values: &[Value]) -> String {
        Vec::from_iter(values.iter().map(|&value| self.value(value))).join(" ")
    }

    fn exit(&self, exit: &Exit) -> String {
        match exit {
            Exit::Bytecode(snapshot) => self.snapshot(snapshot),
            Exit::Jump { label, arguments } => {
                format!("go to label {}{}", label.0, self.bindings(arguments.iter().copied()))
            }
            Exit::Collect { retry, roots, otherwise } => {
                format!(
                    "collect [{}] and go to label {}, or exit {}",
                    self.list(roots),
                    retry.0,
                    otherwise.index()
                )
            }
        }
    }

    fn snapshot(&self, snapshot: &Snapshot) -> String {
        let pair = |[a, b]: [Index; 2]| format!("{}, {}", self.index(a), self.index(b));
        let verb = match snapshot.reason {
            Reason::Planned => "go on",
            Reason::Deoptimise => "interpret",
            Reason::PastLimit => "past a counter's limit, interpret",
            Reason::WideInput => "leave the tape",
        };
        let mut parts = vec![match snapshot.resume {
            Resume::At(index) => format!("{verb} at {}", self.place(index)),
            Resume::Branch(test, [a, b]) => {
                format!("{verb} at {} if {}, else at {}", self.place(a), self.value(test), self.place(b))
            }
        }];
        parts.push(format!("select {}", self.value(snapshot.selected)));
        parts.push(format!("depths {}", pair(snapshot.depths)));
        parts.extend(
            (snapshot.extents != snapshot.depths).then(|| format!("extents {}", pair(snapshot.extents))),
        );
        parts.extend(snapshot.tape.map(|gap| format!("gap {}", pair(gap))));
        parts.extend(snapshot.displaced.iter().map(|Displaced { from, cells, above, at }| {
            format!("move stack{from}[{}] under [{}] for {at}", pair(*cells), self.list(above))
        }));
        let stores = snapshot.stores.iter();
        parts.extend(stores.map(|&(cell, value)| format!("{} = {}", self.cell(cell), self.value(value))));
        parts.join("; ")
    }
}

impl Index {
    /// Its spelling here and in C, given that of its base.
    pub fn spell(self, values: &super::Values, name: impl FnOnce(Value) -> String) -> String {
        match (values.as_small(self.base), self.offset) {
            (Some(base), offset) => (base + i64::from(offset)).to_string(),
            (None, 0) => name(self.base),
            (None, offset @ 1..) => format!("{} + {offset}", name(self.base)),
            (None, offset) => format!("{} - {}", name(self.base), -offset),
        }
    }
}
