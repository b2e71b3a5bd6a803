//! `-O1` and `-O2`: a function for each region, and the bytecode that ties them together.

use super::profile::Counters;
use super::region::{Links, Writer};
use super::{Constants, Runtime, bytecode, chain};
use crate::c::{self, text};
use crate::languages::tru::ir::{Exit, Kind, Mode, Region, contains};
use crate::languages::tru::lower::{budget, bytes};
use crate::languages::tru::plan::Plan;
use crate::languages::tru::syntax::instruction::Op;
use crate::options::Options;

pub fn emit(mut plan: Plan, options: &Options) -> c::Unit {
    chain::prune(&mut plan.code, options);
    let mut is_everywhere = budget::fit_anywhere(&plan.regions, plan.code.len());
    let is_whole = |region: &Region| {
        region.span.start == 0
            && region.layout.is_none()
            && !contains(&region.body, &|kind| kind.exit().is_some())
    };
    let stands_alone = plan.regions.first().is_some_and(|first| is_whole(first) && is_everywhere[0]);
    if stands_alone {
        plan.regions.truncate(1);
    }
    // Only the dispatcher reaches wide regions, and there is none in these cases.
    if stands_alone || plan.regions.is_empty() {
        plan.wide_regions.clear();
    }
    is_everywhere.resize(plan.all_regions().count(), options.word.bits() == 64);
    if !is_everywhere.contains(&false) {
        bytes::narrow_stacks(&mut plan.regions, plan.code.len(), plan.cells.memory);
    }

    let mut constants = Constants::new(&plan.code, options.word);
    constants.counters = options.profile.then(|| Counters::new(&plan));
    let print = if plan.output.is_empty() { String::new() } else { constants.print(&plan.output) };
    let indented = if print.is_empty() { String::new() } else { format!("    {print}\n") };
    let mut functions = String::new();
    let body = if stands_alone {
        Writer::new(&plan.regions[0], &plan.code, None, &mut constants).finish(&print)
    } else if plan.code.len() == 0 {
        format!("{{\n{indented}    return 0;\n}}\n")
    } else {
        let encoded = bytecode::encode(&plan, &is_everywhere, &mut constants);
        functions =
            regions(&plan, &encoded.offsets, &is_everywhere, &mut constants) + &encoded.finish(options);
        let run = if plan.regions.is_empty() { "tru_interpret(0)" } else { "tru_dispatch()" };
        // Only a 16-bit machine may have a use for it.
        let unused = if is_everywhere.contains(&false) { "    (void)tru_call;\n" } else { "" };
        format!("{{\n{indented}{unused}    tru_reset();\n    return {run};\n}}\n")
    };
    let mut program = constants.definitions;
    program.extend(constants.counters.map(|counters| counters.definitions(&plan, options)));
    let name = if options.profile { "tru_profiled_program" } else { "tru_program" };
    let (name, entry) = chain::entry(&plan.code, name, options);
    program.extend([functions, format!("static int {name}(void)\n"), body, entry]);
    c::Unit { runtime: c::render(&runtime(&plan, options)), program, literals: constants.literals }
}

fn runtime(plan: &Plan, options: &Options) -> Runtime {
    let most = |size: fn(&Region) -> usize| plan.all_regions().map(size).max().unwrap_or_default();
    let allocates = |kind: &Kind| matches!(kind, Kind::Let(_, _, Mode::Exact(Some(_))));
    let roots = |region: &Region| {
        let count = |exit: &Exit| if let Exit::Collect { roots, .. } = exit { roots.len() } else { 0 };
        region.exits.iter().map(count).max().unwrap_or_default()
    };
    Runtime {
        bigs: plan.bigs || plan.all_regions().any(|region| contains(&region.body, &allocates)),
        tape: plan.uses_tape,
        tape_grows: plan.tape_grows,
        riders: plan.most_riders,
        cell_type: plan.cells.type_name(),
        byte_stacks: plan.regions.first().map(|region| region.byte_stacks).unwrap_or_default(),
        input_limit: plan.cells.input_limit,
        most_depth: plan.most_depth,
        headroom: most(|region| region.margins.headroom),
        padding: most(|region| region.margins.padding),
        roots: most(roots),
        reads_integers: plan.code.ops().any(|op| op == Op::ReadInteger),
        ..Runtime::plain(&plan.code, options)
    }
}

fn regions(
    plan: &Plan,
    offsets: &bytecode::Offsets,
    is_everywhere: &[bool],
    constants: &mut Constants<'_>,
) -> String {
    let mut text = String::new();
    for (first, siblings) in [(0, &plan.regions), (plan.regions.len(), &plan.wide_regions)] {
        // Backwards, so that each comes after those that it calls.
        for (number, region) in
            siblings.iter().enumerate().rev().map(|(place, region)| (first + place, region))
        {
            let links = Links { offsets, siblings, first, uses_tape: plan.uses_tape };
            let (mut body, mut purpose) =
                (Writer::new(region, &plan.code, Some(links), constants).finish(""), "");
            if let Some((offset, span)) = offsets.spans.get(&region.span).filter(|_| !is_everywhere[number]) {
                let end = offsets.instructions[region.span.end];
                let interpreted = format!("{{\n    return tru_call({offset}, {span}) ? {end} : 0;\n}}\n");
                let signature = format!("static size_t tru_region_{number}(void)\n");
                text += "/* A 16-bit machine has no room for this. */\n#if TRU_SIZED(1, 0, 0)\n";
                text.extend([&signature, &interpreted, "#else\n"]);
                body += "#endif\n";
            }
            let mut kind = "TRU_HOT ";
            if first > 0 {
                (purpose, kind) = (", once a character has been read that the tape cannot hold", "TRU_COLD ");
            }
            text += &format!("/* Runs the code from {}{purpose}. */\n", region.at);
            text += &format!("static {kind}size_t tru_region_{number}(void)\n{body}\n");
        }
    }
    if !plan.regions.is_empty() {
        let names = (0..is_everywhere.len()).map(|number| format!("tru_region_{number}"));
        text += &format!("static const tru_region tru_regions[] = {};\n\n", text::list(names));
    }
    text
}
