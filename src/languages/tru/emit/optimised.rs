//! `-O1` and `-O2`: a function for each region, and the table that ties them together.

use super::region::Writer;
use super::table::Table;
use super::{Constants, Runtime};
use crate::c::{self, text};
use crate::languages::tru::ir::{Region, Role, Spool, contains};
use crate::languages::tru::plan::Plan;
use crate::options::{Options, WordBits};

/// The lines of compiled code that fit in 64 KiB beside the runtime. The table runs the rest.
const TINY_LINES: usize = 600;
/// So many bytes of the table take the room of one line.
const BYTES_PER_LINE: usize = 32;

pub fn emit(mut plan: Plan, options: &Options) -> c::Unit {
    let slack = plan.regions.iter().map(|region| region.slack).max().unwrap_or_default();
    let mut runtime = Runtime {
        bigs: plan.bigs,
        tape: plan.uses_tape,
        most_depth: plan.most_depth,
        // The table takes up to two values off the tape at a time.
        slack: if plan.uses_tape {
            slack.max(2)
        } else if plan.most_depth.is_some() {
            0
        } else {
            slack
        },
        ..Runtime::plain(options)
    };
    let is_whole =
        |region: &Region| region.start == 0 && !contains(&region.body, &|kind| kind.exit().is_some());
    let fits_anywhere = |region: &Region| {
        let text = || Writer::new(region, None, &mut Constants::new(&plan.code, options.word)).finish("");
        options.word == WordBits::Bits64 || text().lines().count() <= TINY_LINES
    };
    let stands_alone = plan
        .regions
        .first()
        .is_some_and(|first| is_whole(first) && first.spool.is_none() && fits_anywhere(first));
    if stands_alone {
        plan.regions.truncate(1);
    }

    let mut constants = Constants::new(&plan.code, options.word);
    let print = if plan.output.is_empty() { String::new() } else { constants.print(&plan.output) };
    let indented = if print.is_empty() { String::new() } else { format!("    {print}\n") };
    let mut functions = String::new();
    let body = if stands_alone {
        Writer::new(&plan.regions[0], None, &mut constants).finish(&print)
    } else if plan.code.len() == 0 {
        format!("{{\n{indented}    return 0;\n}}\n")
    } else {
        let table = Table::new(&plan, &mut constants);
        runtime.letters = table.letters();
        constants.rows("tru_steps", &table.steps);
        constants.rows("tru_positions", &table.positions);
        functions = regions(&plan, &table, &mut constants);
        let regions = if plan.regions.is_empty() { "NULL" } else { "tru_regions" };
        format!("{{\n{indented}    return tru_follow(tru_steps, tru_positions, {regions});\n}}\n")
    };
    let mut program = constants.definitions;
    program.extend([&functions, "static int tru_program(void)\n", &body]);
    c::Unit { runtime: c::render(&runtime), program, literals: constants.literals }
}

fn regions(plan: &Plan, table: &Table, constants: &mut Constants<'_>) -> String {
    let mut text = String::new();
    let mut room = TINY_LINES.saturating_sub((table.steps.len() + table.positions.len()) / BYTES_PER_LINE);
    for (number, region) in plan.regions.iter().enumerate() {
        let decline = format!("return {};", table.after_entry(number));
        let prologue = match region.spool {
            Some(Spool { riders: [left, right], gap }) => {
                format!("if (!tru_spool({left}, {right}, {gap})) {decline}")
            }
            None if plan.uses_tape => format!("if (!tru_unspool()) {decline}"),
            None => String::new(),
        };
        let body = Writer::new(region, Some((table, number)), constants).finish(&prologue);
        // A 16-bit machine has no room for a loop twice over.
        let left = room.checked_sub(body.lines().count()).filter(|_| region.role == Role::Run);
        room = left.unwrap_or(room);
        let is_optional = left.is_none() && region.values.word == WordBits::Bits32;
        text.extend(is_optional.then_some("#if TRU_SIZED(0, 1, 1)\n"));
        text += &format!("/* Runs {} from {}. */\n", region.role.describe(), region.at);
        text += &format!("static tru_place tru_region_{number}(void)\n");
        text += &body;
        text.extend(is_optional.then(|| format!("#else\n#define tru_region_{number} 0\n#endif\n")));
        text.push('\n');
    }
    if !plan.regions.is_empty() {
        let names = (0..plan.regions.len()).map(|number| format!("tru_region_{number}"));
        text += &format!("static const tru_region tru_regions[] = {};\n\n", text::list(names));
    }
    text
}
