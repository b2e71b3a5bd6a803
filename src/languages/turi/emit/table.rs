//! The program as a table, after the functions that its regions were compiled to.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::version::Version;
use super::{Emitter, region};
use crate::c::text;
use crate::languages::turi::instruction::{Instruction, Literal, Op};
use crate::languages::turi::ir::Region;

pub fn program(emitter: &mut Emitter<'_>, regions: &[Region]) -> String {
    let mut c = String::new();
    let mut versions = Vec::new();
    for region in regions {
        let mut names = Vec::new();
        for version in Version::all_for(region, emitter) {
            names.push(region::function(emitter, region, version, &mut c));
        }
        versions.push(format!("{{{}, NULL}}", names.join(", ")));
    }
    let floats = rows(emitter, regions, &mut c);
    let mut arguments = String::from("tru_code");
    if !versions.is_empty() {
        let _ = writeln!(c, "static tru_versions tru_regions[] = {};\n", text::list(versions));
        arguments += ", tru_regions";
    }
    if !floats.is_empty() {
        let _ = writeln!(c, "static const double tru_floats[] = {};\n", text::list(floats));
        arguments += ", tru_floats";
    }
    let _ = writeln!(c, "static int tru_program(void)\n{{\n    return tru_follow({arguments});\n}}");
    c
}

/// Writes the table, and returns the floats that it refers to.
fn rows(emitter: &mut Emitter<'_>, regions: &[Region], c: &mut String) -> Vec<String> {
    let mut floats = Vec::new();
    let mut names = BTreeSet::from(["stop"]);
    let mut starts = regions.iter().zip(1..).peekable();
    *c += "static const tru_instruction tru_code[] = {\n";
    for (index, &Instruction { op, at }) in emitter.code.instructions.iter().enumerate() {
        let region = starts.next_if(|(region, _)| region.start == index).map_or(0, |(_, number)| number);
        let operand = match op {
            Op::Push(float @ Literal::Float(_)) => {
                floats.push(emitter.constant(float));
                (floats.len() - 1).to_string()
            }
            Op::Push(integer) => emitter.constant(integer),
            Op::While(end) => (end + 1).to_string(),
            Op::EndWhile(start) => start.to_string(),
            _ => "0".into(),
        };
        names.insert(op.name());
        let name = op.name().to_ascii_uppercase();
        let _ = writeln!(c, "    {{TRU_{name}, {region}, {}, {}, {operand}}},", at.line, at.column);
    }
    *c += "    {TRU_STOP, 0, 0, 0, 0}\n};\n\n";
    emitter.runtime.table = names.into_iter().collect();
    floats
}
