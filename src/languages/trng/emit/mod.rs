//! Writes TRNG as C.

mod block;
mod steady;
mod step;

use askama::Template;

use super::instruction::{Code, Instruction, Op};
use super::interpreter::TAPE_CELLS;
use super::ir::{Kind, Node, Plan, Region, Sweep, place};
use crate::c::bytecode::{MOST_STATEMENTS, RUN_BYTECODE};
use crate::c::{self, Functions, Locals, text};
use crate::options::{Options, WordBits};

const BASE: Locals =
    Locals { declare: "tru_word p = tru_pointer;", save: "tru_pointer = p;", restore: "p = tru_pointer;" };

#[derive(Template)]
#[template(path = "trng.c", escape = "none")]
struct Runtime {
    tape_cells: u64,
    wide: bool,
    library: bool,
}

fn unit(program: String, options: &Options) -> c::Unit {
    let runtime = Runtime {
        tape_cells: TAPE_CELLS,
        wide: options.word == WordBits::Bits64,
        library: options.library.is_some(),
    };
    c::Unit { runtime: c::render(&runtime), program, ..c::Unit::default() }
}

/// `-O0`: one C statement for each instruction.
pub fn plain(code: &Code, options: &Options) -> c::Unit {
    if code.instructions.len() + code.bytes.len() / text::ROW > MOST_STATEMENTS {
        return unit(with_regions(code, &[], options), options);
    }
    let mut functions = Functions::new(Locals::default());
    functions.statement("tru_reset();");
    for (index, &Instruction { op, at }) in code.instructions.iter().enumerate() {
        let count = c::count_step(at, options);
        match op {
            Op::Loop(_) => functions.open_loop(at, &count, None),
            Op::Repeat(_) => functions.close_loop(&count, "tru_tape[tru_pointer]"),
            _ => functions.statement(&(count + &step::statement(code, index, options.word))),
        }
    }
    unit(functions.finish("tru_program"), options)
}

pub fn optimised(code: &Code, plan: &Plan, options: &Options) -> c::Unit {
    let program = match plan {
        Plan::Whole(nodes) => whole(code, nodes, options),
        Plan::Regions(regions) => with_regions(code, regions, options),
    };
    unit(program, options)
}

fn whole(code: &Code, nodes: &[Node], options: &Options) -> String {
    let has_guards = nodes.iter().any(|node| match &node.kind {
        Kind::Block(block) => !block.checks.is_empty(),
        kind => matches!(kind, Kind::Guard(_)),
    });
    let (bytecode, offsets) =
        if has_guards { step::bytecode(code, &[], options) } else { Default::default() };
    let mut functions = Functions::new(BASE);
    functions.statement("tru_reset();\np = 0;");
    write(&mut functions, code, nodes, &offsets, options);
    bytecode + &functions.finish("tru_program")
}

fn with_regions(code: &Code, regions: &[Region], options: &Options) -> String {
    let (bytecode, offsets) = step::bytecode(code, regions, options);
    let mut functions = Functions::new(BASE);
    let mut names = Vec::new();
    for region in regions {
        let at = code.instructions[region.instructions.start].at;
        let name = format!("tru_region_{}_{}", at.line, at.column);
        write(&mut functions, code, &region.nodes, &offsets, options);
        functions.end_function(&name);
        names.push(name);
    }
    let mut c = functions.into_text();
    if !names.is_empty() {
        c += &format!("static const tru_region tru_regions[] = {};\n\n", text::list(names));
    }
    c + &bytecode + RUN_BYTECODE
}

/// `offsets` says where each instruction is in the bytecode.
fn write(functions: &mut Functions, code: &Code, nodes: &[Node], offsets: &[u32], options: &Options) {
    for &Node { index, offset, ref kind } in nodes {
        let Instruction { op, at } = code.instructions[index];
        let pointer = place(offset);
        let guard = |condition: &str| {
            format!("TRU_GUARD({condition}, {}, {pointer}); /* else resume at {at} */", offsets[index])
        };
        let statement = match kind {
            Kind::Block(block) => block::statement(block, at, offset, guard),
            Kind::Instruction if matches!(op, Op::Read) => {
                format!("TRU_TRY(tru_read_to({pointer}), {}, {});", at.line, at.column)
            }
            Kind::Instruction => {
                let call = step::statement(code, index, options.word);
                let follow = if op.moves_pointer() { BASE.restore } else { "" };
                format!("tru_pointer = {pointer};\n{call}\n{follow}")
            }
            Kind::Guard(back @ ..0) => guard(&format!("p >= {}", -back)),
            Kind::Guard(ahead) => guard(&format!("TRU_HAS_ROOM(p, {ahead})")),
            Kind::Rebase => format!("p = {pointer};"),
            Kind::Sweep(sweep) => sweep_statement(*sweep),
            Kind::Steady(steady) => steady::statement(steady, at),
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
}

fn sweep_statement(Sweep { stride, skips, is_noted }: Sweep) -> String {
    let skip =
        format!("if (p {} tru_first_passed) p = tru_first_passed;", if stride < 0 { '>' } else { '<' });
    let first = place(stride);
    match (skips, is_noted) {
        (true, true) => format!("{{ tru_word first = {first}; {skip} tru_first_passed = first; }}"),
        (true, false) => skip,
        (false, _) => format!("tru_first_passed = {first};"),
    }
}
