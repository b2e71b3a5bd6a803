//! Writes a circuit as C: one loop, which works out every next value and then takes them all.

use std::ops::Range;

use askama::Template;

use super::circuit::{Circuit, HALT, INPUT, Layout, OUTPUT, READ, WRITE};
use super::formula::{Formula, Operand, Route, gate};
use crate::c::{self, Functions, Locals, text};
use crate::options::{Bits, Level, Options, WordBits};
use crate::source::Position;

/// More variables than this live in arrays, so that the loop can be cut into functions.
const MOST_LOCALS: usize = 160;

#[derive(Template)]
#[template(path = "truth.c", escape = "none")]
struct Runtime {
    packed: bool,
    /// Empty for a circuit in locals.
    arrays: Vec<Array>,
}

/// The variables of one type.
struct Array {
    name: &'static str,
    element: &'static str,
    length: usize,
    initializer: String,
}

pub fn emit(circuit: &Circuit, layout: &Layout, options: &Options) -> c::Unit {
    let mut emitter = Emitter { circuit, layout, word: options.word, slots: None };
    let mut arrays = Vec::new();
    let program = if options.level > Level::Plain && layout.variables().nth(MOST_LOCALS).is_none() {
        emitter.with_locals()
    } else {
        arrays = emitter.allot_arrays();
        emitter.with_arrays()
    };
    let runtime = Runtime { packed: options.bits == Some(Bits::Packed), arrays };
    c::Unit { runtime: c::render(&runtime), program, ..c::Unit::default() }
}

struct Emitter<'a> {
    circuit: &'a Circuit,
    layout: &'a Layout,
    word: WordBits,
    /// Where each variable lies in its array, by its first cell. `None` means locals.
    slots: Option<Vec<u32>>,
}

impl Emitter<'_> {
    fn with_locals(&self) -> String {
        let mut lines = Vec::new();
        for cells in self.layout.variables() {
            let (now, next) = (self.now(cells.start), self.next(cells.start));
            lines.push(format!("tru_uword {now} = {}, {next};", self.initial(cells)));
        }
        lines.extend(["tru_start();".into(), "cycle:".into()]);
        let updates = self.layout.variables().map(|cells| self.update(cells));
        let moves = self
            .layout
            .variables()
            .map(|cells| format!("{} = {};", self.now(cells.start), self.next(cells.start)));
        for statement in [self.ports()].into_iter().chain(updates).chain(moves) {
            lines.extend(statement.lines().map(|line| format!("    {line}")));
        }
        format!("static int tru_program(void)\n{{\n    {}\n        goto cycle;\n}}\n", lines.join("\n    "))
    }

    fn allot_arrays(&mut self) -> Vec<Array> {
        let mut slots = vec![0; self.circuit.cells.len()];
        let mut arrays = Vec::new();
        for (name, element, alone) in [("cells", "unsigned char", true), ("words", "tru_uword", false)] {
            let mut length = 0;
            let variables = self.layout.variables().filter(|cells| (cells.len() == 1) == alone);
            let initializer = text::list(variables.map(|cells| {
                slots[cells.start] = length as u32;
                length += 1;
                self.initial(cells)
            }));
            if length > 0 {
                arrays.push(Array { name, element, length, initializer });
            }
        }
        self.slots = Some(slots);
        arrays
    }

    fn with_arrays(&self) -> String {
        let mut functions = Functions::new(Locals::default());
        functions.statement("tru_start();");
        functions.open_loop(Position::START, "", None);
        functions.statement(&self.ports());
        for cells in self.layout.variables() {
            // Both arrays start with the initial values, so a cell that nothing changes needs no code.
            if cells.clone().any(|index| index == INPUT || !self.circuit.cells[index].holds(index)) {
                functions.statement(&self.update(cells));
            }
        }
        functions.close_loop("tru_switch();", "1");
        functions.finish("tru_program")
    }

    fn ports(&self) -> String {
        let [halt, write, output, read, input] =
            [HALT, WRITE, OUTPUT, READ, INPUT].map(|port| self.now(port));
        let Position { line, column } = self.circuit.cells[READ].at.unwrap_or(Position::START);
        format!(
            "if ({write} && !tru_put_bit((unsigned){output})) return 0;\n\
             if ({halt}) return tru_stop();\n\
             if ({read}) TRU_READ_BIT({input}, {line}, {column});"
        )
    }

    fn name(&self, first: usize, local: &str, array: &str) -> String {
        let (letter, kind) = if self.layout.is_alone(first) { ("c", "cells") } else { ("w", "words") };
        match &self.slots {
            Some(slots) => format!("tru_{array}{kind}[{}]", slots[first]),
            None => format!("{local}{letter}{}", self.circuit.numbers[first]),
        }
    }

    fn now(&self, first: usize) -> String {
        self.name(first, "", "")
    }

    fn next(&self, first: usize) -> String {
        self.name(first, "next_", "next_")
    }

    /// An expression that is 0 or 1.
    fn cell(&self, cell: usize) -> String {
        match self.layout.find(cell) {
            _ if self.layout.is_alone(cell) => self.now(cell),
            (first, 0) => format!("({} & 1)", self.now(first)),
            (first, bit) => format!("({} >> {bit} & 1)", self.now(first)),
        }
    }

    fn mask(&self, bits: u64) -> String {
        format!("0x{bits:X}{}", if self.word == WordBits::Bits64 { "ULL" } else { "UL" })
    }

    fn initial(&self, cells: Range<usize>) -> String {
        let cells = &self.circuit.cells[cells];
        let bits = cells.iter().rev().fold(0, |bits, cell| bits << 1 | u64::from(cell.initial));
        if cells.len() == 1 { bits.to_string() } else { self.mask(bits) }
    }

    /// The statement that works out a variable's next value.
    fn update(&self, cells: Range<usize>) -> String {
        let next = self.next(cells.start);
        if let [cell] = self.circuit.cells[cells.clone()] {
            let [a, b] = cell.references.map(|index| self.cell(index as usize));
            // C compilers warn of `x ^ x` and its like.
            let table = if a == b { cell.table.on_equal_operands() } else { cell.table };
            return format!("{next} = {};", gate(table, &a, &b));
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
            let widened = |variable| {
                let is_byte = self.slots.is_some() && self.layout.is_alone(variable);
                format!("{}{}", if is_byte { "(tru_uword)" } else { "" }, self.now(variable))
            };
            let value = match route {
                Route::Shift { variable, left: 0 } => self.now(variable),
                Route::Shift { variable, left: left @ 1.. } => format!("{} << {left}", widened(variable)),
                Route::Shift { variable, left } => format!("{} >> {}", self.now(variable), -left),
                Route::Spread { cell } => format!("TRU_SPREAD({})", self.cell(cell)),
            };
            format!("({value} & {})", self.mask(bits))
        });
        parts.collect::<Vec<_>>().join("\n        | ")
    }
}
