//! Writes TRNG as C.

mod block;
mod step;

use std::collections::BTreeSet;

use askama::Template;

use super::instruction::{Code, Instruction, Op};
use super::interpreter::TAPE_CELLS;
use super::ir::{Kind, Node, place};
use crate::c::{self, Functions, Locals};
use crate::options::{Options, WordBits};
use step::Step;

const BASE: Locals =
    Locals { declare: "tru_word p = tru_pointer;", save: "tru_pointer = p;", restore: "p = tru_pointer;" };

#[derive(Template)]
#[template(path = "trng.c", escape = "none")]
struct Runtime {
    tape_cells: u64,
    wide: bool,
    library: bool,
    /// The names of the steps in the table.
    steps: BTreeSet<&'static str>,
}

fn unit(program: String, steps: BTreeSet<&'static str>, options: &Options) -> c::Unit {
    let runtime = Runtime {
        tape_cells: TAPE_CELLS,
        wide: options.word == WordBits::Bits64,
        library: options.library.is_some(),
        steps,
    };
    c::Unit { runtime: c::render(&runtime), program, ..c::Unit::default() }
}

/// `-O0`: one C statement for each instruction.
pub fn plain(code: &Code, options: &Options) -> c::Unit {
    let mut functions = Functions::new(Locals::default());
    functions.statement("tru_reset();");
    for (index, &Instruction { op, at }) in code.instructions.iter().enumerate() {
        match op {
            Op::Loop(_) => functions.open_loop(at, "", None),
            Op::Repeat(_) => functions.close_loop("", "tru_tape[tru_pointer]"),
            _ => functions.statement(&Step::of(code, index, options.word).statement()),
        }
    }
    unit(functions.finish("tru_program"), BTreeSet::new(), options)
}

pub fn optimised(code: &Code, nodes: &[Node], options: &Options) -> c::Unit {
    let mut functions = Functions::new(BASE);
    functions.statement("tru_reset();\np = 0;");
    for &Node { index, offset, ref kind } in nodes {
        let Instruction { op, at } = code.instructions[index];
        let pointer = place(offset);
        let guard = |condition: &str| format!("TRU_GUARD({condition}, tru_steps + {index}, {pointer});");
        let statement = match kind {
            Kind::Block(block) => block::statement(block, at, offset, guard),
            Kind::Instruction => {
                let call = Step::of(code, index, options.word).statement();
                let follow = if op.moves_pointer() { BASE.restore } else { "" };
                format!("tru_pointer = {pointer};\n{call}\n{follow}")
            }
            Kind::Table { end } => {
                let call = format!("tru_interpret(tru_steps + {index}, tru_steps + {end})");
                format!("tru_pointer = {pointer};\nif (!{call}) return 0;\n{}", BASE.restore)
            }
            Kind::Guard(back @ ..0) => guard(&format!("p >= {}", -back)),
            Kind::Guard(ahead) => guard(&format!("TRU_HAS_ROOM(p, {ahead})")),
            Kind::Rebase => format!("p = {pointer};"),
            Kind::Loop => {
                functions.open_loop(at, "", None);
                continue;
            }
            Kind::Repeat => {
                functions.close_loop("", &format!("tru_tape[{pointer}]"));
                continue;
            }
        };
        functions.statement(&statement);
    }

    let needs_table = nodes.iter().any(|node| match &node.kind {
        Kind::Block(block) => !block.checks.is_empty(),
        kind => matches!(kind, Kind::Guard(_) | Kind::Table { .. }),
    });
    let mut program = String::new();
    let mut steps = BTreeSet::new();
    if needs_table {
        program += "static const tru_step tru_steps[] = {\n";
        for index in 0..code.instructions.len() {
            let step = Step::of(code, index, options.word);
            steps.insert(step.name);
            step.write_row(&mut program);
        }
        program += "    {op_end, 0, 0, 0, 0}\n};\n\n";
    }
    unit(program + &functions.finish("tru_program"), steps, options)
}
