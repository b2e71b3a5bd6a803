//! Writes a circuit as C: one loop, which works out every next value and then takes them all.

use askama::Template;

use super::circuit::{Cell, Circuit, HALT, INPUT, Layout, OUTPUT, READ, WRITE};
use super::formula::{Formula, Operand, Route, cost, gate};
use super::gates::Gates;
use crate::c::{self, Functions, Locals, Rows};
use crate::options::{Bits, Level, Options, WordBits};
use crate::source::Position;

/// More variables than this live in an array, so that the loop can be cut into functions.
const MOST_LOCALS: usize = 160;

/// C compilers compare each store in a function with the others, so short functions build fastest.
/// After this many variables, another function starts.
const UPDATES_PER_FUNCTION: usize = 48;

/// The operations, by [`cost`], that a C compiler gets through in some seconds. The variables that
/// come after them are worked out from data.
const BUDGET: usize = 60_000;

#[derive(Template)]
#[template(path = "truth.c", escape = "none")]
struct Runtime {
    packed: bool,
    /// Some variable holds more than one cell.
    has_words: bool,
}

pub fn emit(circuit: &Circuit, layout: &Layout, options: &Options) -> c::Unit {
    let in_locals = options.level > Level::Plain && layout.count() <= MOST_LOCALS;
    let emitter =
        Emitter { circuit, layout, word: options.word, counts_steps: options.max_steps.is_some(), in_locals };
    let program = if in_locals { emitter.with_locals() } else { emitter.with_arrays() };
    let runtime = Runtime {
        packed: options.bits == Some(Bits::Packed),
        has_words: layout.count() < circuit.cells.len(),
    };
    c::Unit { runtime: c::render(&runtime), program, ..c::Unit::default() }
}

struct Emitter<'a> {
    circuit: &'a Circuit,
    layout: &'a Layout,
    word: WordBits,
    counts_steps: bool,
    in_locals: bool,
}

impl Emitter<'_> {
    fn with_locals(&self) -> String {
        let variables = || 0..self.layout.count();
        let mut lines: Vec<String> = variables()
            .map(|it| format!("tru_uword {} = {}, {};", self.now(it), self.initial(it), self.next(it)))
            .collect();
        lines.extend(["tru_start();".into(), "cycle:".into()]);
        let updates = variables().map(|it| self.update(it));
        let moves = variables().map(|it| format!("{} = {};", self.now(it), self.next(it)));
        for statement in [self.ports()].into_iter().chain(updates).chain(moves) {
            lines.extend(statement.lines().map(|line| format!("    {line}")));
        }
        format!(
            "static int tru_program(void)\n{{\n    {}\n        TRU_REPEAT(cycle);\n}}\n",
            lines.join("\n    ")
        )
    }

    fn with_arrays(&self) -> String {
        let count = self.layout.count();
        let mut initial = Rows::default();
        (0..count).for_each(|variable| initial.push_number(self.initial_bits(variable), b','));
        let mut c = format!(
            "/* The first value of each variable, followed by a comma. A 0 is left out. */\n\
             static const char tru_initial[][TRU_ROW + 1] = {initial};\n\n\
             static tru_variable tru_arrays[2 * {count}];\n\n"
        );
        let mut functions = Functions::new(Locals::default());
        functions
            .statement(&format!("tru_start();\ntru_fill(tru_arrays, (const char *)&tru_initial, {count});"));

        // Both arrays start with the initial values, so what never changes needs no code.
        let changes = |index: usize| index == INPUT || !self.circuit.cells[index].holds(index);
        let (mut compiled, mut spent) = (Vec::new(), 0);
        let mut gates = Gates::new(self.circuit, self.layout, self.word);
        for variable in (0..count).filter(|&variable| self.layout.cells(variable).any(changes)) {
            if spent < BUDGET {
                spent += cost(self.circuit, self.layout, variable);
                compiled.push(variable);
            } else {
                gates.add(variable);
            }
        }
        let Gates { text, count: numbers, .. } = gates;
        if numbers > 0 {
            c += &format!(
                "/* The variables that have no statement below, as `tru_run_gates` reads them. */\n\
                 static const char tru_gate_text[][TRU_ROW + 1] = {text};\n\n\
                 static tru_uword tru_gates[{numbers}];\n\n"
            );
            functions
                .statement(&format!("tru_load_gates(tru_gates, (const char *)&tru_gate_text, {numbers});"));
        }
        functions.open_loop(Position::START, "", None);
        functions.statement(&self.ports());
        for group in compiled.chunks(UPDATES_PER_FUNCTION) {
            let name = format!("tru_update_from_{}", group[0]);
            c += &format!(
                "static TRU_NOINLINE void {name}(const tru_variable *now, tru_variable *next)\n{{\n"
            );
            c += "    (void)now;\n";
            for &variable in group {
                c.extend(self.update(variable).split('\n').flat_map(|line| ["    ", line, "\n"]));
            }
            c += "}\n\n";
            functions.statement(&format!("{name}(tru_now, tru_next);"));
        }
        if numbers > 0 {
            functions.statement(&format!("tru_run_gates(tru_gates, tru_gates + {numbers});"));
        }
        functions.close_loop("tru_switch();", "1");
        c + &functions.finish("tru_program")
    }

    fn ports(&self) -> String {
        let name = |port| if self.in_locals { self.now(port) } else { format!("tru_now[{port}]") };
        let [halt, write, output, read, input] = [HALT, WRITE, OUTPUT, READ, INPUT].map(name);
        let Position { line, column, .. } = self.circuit.cells[READ].at.unwrap_or(Position::START);
        let blamed = self.circuit.halt_position();
        let count = format!(
            "if (!tru_count_step()) return tru_at({}, {}), tru_stop();\n",
            blamed.line, blamed.column
        );
        let count = if self.counts_steps { &count } else { "" };
        format!(
            "{count}if ({write} && !tru_put_bit((unsigned){output})) return 0;\n\
             if ({halt}) return tru_stop();\n\
             if ({read}) TRU_READ_BIT({input}, {line}, {column});"
        )
    }

    fn now(&self, variable: usize) -> String {
        if !self.in_locals {
            return format!("now[{variable}]");
        }
        let cells = self.layout.cells(variable);
        format!("{}{}", if cells.len() == 1 { 'c' } else { 'w' }, self.circuit.numbers[cells.start])
    }

    fn next(&self, variable: usize) -> String {
        if self.in_locals { format!("next_{}", self.now(variable)) } else { format!("next[{variable}]") }
    }

    /// An expression that is 0 or 1.
    fn cell(&self, cell: usize) -> String {
        match self.layout.find(cell) {
            (variable, 0) if self.layout.cells(variable).len() == 1 => self.now(variable),
            (variable, 0) => format!("({} & 1)", self.now(variable)),
            (variable, bit) => format!("({} >> {bit} & 1)", self.now(variable)),
        }
    }

    fn mask(&self, bits: u64) -> String {
        format!("0x{bits:X}{}", if self.word == WordBits::Bits64 { "ULL" } else { "UL" })
    }

    fn initial_bits(&self, variable: usize) -> u64 {
        let cells = &self.circuit.cells[self.layout.cells(variable)];
        cells.iter().rev().fold(0, |bits, cell| bits << 1 | u64::from(cell.initial))
    }

    fn initial(&self, variable: usize) -> String {
        let bits = self.initial_bits(variable);
        if self.layout.cells(variable).len() == 1 { bits.to_string() } else { self.mask(bits) }
    }

    /// The statement that works out a variable's next value.
    fn update(&self, variable: usize) -> String {
        let (cells, next) = (self.layout.cells(variable), self.next(variable));
        if let [cell] = self.circuit.cells[cells.clone()] {
            // C compilers warn of `x ^ x` and its like.
            let [first, second] = cell.references;
            let table = if first == second { cell.table.on_equal_operands() } else { cell.table };
            let [a, b] = Cell { table, ..cell }
                .operands()
                .map(|operand| operand.map(|index| self.cell(index)).unwrap_or_default());
            return [&next, " = ", &gate(table, &a, &b), ";"].concat();
        }
        let Formula { a, b, one, first, second, both } = Formula::of(self.circuit, self.layout, cells);
        let mut terms = Vec::new();
        for (value, mask, possible) in
            [("a", first, a.bits()), ("b", second, b.bits()), ("(a & b)", both, a.bits() & b.bits())]
        {
            match mask {
                0 => {}
                _ if mask == possible => terms.push(value.to_owned()),
                _ => terms.push(format!("({value} & {})", self.mask(mask))),
            }
        }
        if one != 0 || terms.is_empty() {
            terms.push(self.mask(one));
        }
        let operands = [("a", a), ("b", b)].into_iter().filter(|(_, operand)| operand.bits() != 0);
        let declared: String = operands
            .map(|(name, operand)| format!("    tru_uword {name} = {};\n", self.fetch(&operand)))
            .collect();
        format!("{{\n{declared}    {next} = {};\n}}", terms.join(" ^ "))
    }

    fn fetch(&self, operand: &Operand) -> String {
        let parts = operand.routes.iter().map(|(&route, &bits)| {
            let value = match route {
                Route::Shift { variable, left: 0 } => self.now(variable),
                Route::Shift { variable, left: left @ 1.. } => format!("{} << {left}", self.now(variable)),
                Route::Shift { variable, left } => format!("{} >> {}", self.now(variable), -left),
                Route::Spread { cell } => format!("TRU_SPREAD({})", self.cell(cell)),
            };
            format!("({value} & {})", self.mask(bits))
        });
        parts.collect::<Vec<_>>().join("\n        | ")
    }
}
