//! Lets a run-time error in a truasm definition name the uses that led to it.
//!
//! The use travels in the error's line number, so the paths to an error need nothing more.
//! `templates/tru/chain.c` takes it out again.

use rustc_hash::FxHashMap;

use crate::c::Rows;
use crate::languages::tru::syntax::instruction::{Code, Op};
use crate::options::Options;
use crate::source::Position;

pub struct Chain {
    pub uses: Rows,
    /// Each ends in a space.
    pub names: Rows,
    pub unit: u32,
}

impl Chain {
    /// `None` if no error can have notes.
    pub fn new(code: &Code) -> Option<Self> {
        let (mut uses, mut names, mut numbers) = (Rows::default(), String::new(), FxHashMap::default());
        for used in &code.origins.uses {
            let next = numbers.len() as u32;
            let name = *numbers.entry(&used.name).or_insert_with(|| {
                names.extend([&used.name, " "]);
                next
            });
            for field in [used.at.origin.chain.into(), used.at.line, used.at.column, name] {
                uses.push_number(field.into(), b',');
            }
        }
        (!names.is_empty()).then(|| Self {
            uses,
            names: Rows::escaped(names.as_bytes()),
            unit: code.origins.unit(),
        })
    }
}

/// Forgets the uses if the C will have no occasion to name them.
pub fn prune(code: &mut Code, options: &Options) {
    if options.library.is_some()
        || code.instructions.iter().all(|instruction| instruction.at.origin.chain == 0)
    {
        code.origins.uses.clear();
    }
}

/// What the C gives as the position of an error at `at`.
fn blamed(code: &Code, at: Position) -> Position {
    let chain = if code.origins.uses.is_empty() { 0 } else { u32::from(at.origin.chain) };
    Position::new(at.line + chain * code.origins.unit(), at.column)
}

/// The same, as the arguments of `tru_at`.
pub fn place(code: &Code, at: Position) -> String {
    let Position { line, column, .. } = blamed(code, at);
    format!("{line}, {column}")
}

/// The same for the step of the bytecode that runs `op`. A breakpoint prints its position as it is.
pub fn of_step(code: &Code, op: Op, at: Position) -> Position {
    if op == Op::Breakpoint { at } else { blamed(code, at) }
}

/// The name for the function that runs `code`, and the C to follow it so that `entry` is defined.
pub fn entry<'a>(code: &Code, entry: &'a str, options: &Options) -> (&'a str, String) {
    // These two report an error where it happens.
    if code.origins.uses.is_empty() || options.debug || options.trace {
        return (entry, String::new());
    }
    let inner = "tru_expanded_program";
    (inner, format!("\nstatic int {entry}(void)\n{{\n    {inner}();\n    return tru_log_uses();\n}}\n"))
}
