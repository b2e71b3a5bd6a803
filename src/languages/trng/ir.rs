//! The optimised program, and its listing.
//!
//! The program keeps a base, `p`, that trails the true pointer. Where a guard or a block's check
//! fails, an error is coming: a side exit then resumes in the bytecode at that node, which
//! gives the same output up to the error, and its exact place.

use std::fmt::Write;
use std::ops::Range;

use super::block::Block;
use super::instruction::{Code, Op};
use super::polynomial::Atom;
use super::steady::Steady;
use crate::c::text;
use crate::limits::MOST_INDENT;

/// What is compiled of a program.
pub enum Plan {
    Whole(Vec<Node>),
    /// The program runs as bytecode, which calls these. They are in order, and do not overlap.
    Regions(Vec<Region>),
}

/// A loop or a straight run that is compiled to a function.
pub struct Region {
    pub instructions: Range<usize>,
    pub nodes: Vec<Node>,
}

impl Region {
    /// What a function adds to the [`Node::cost`] of its body.
    pub const COST: usize = 10;
}

impl Plan {
    pub fn into_listing(self, code: &Code) -> String {
        let describe = |Region { instructions, nodes }| {
            let last = code.instructions[instructions.end - 1].at;
            format!(
                "\nregion from {} to {last}\n{}",
                code.instructions[instructions.start].at,
                listing(code, nodes)
            )
        };
        match self {
            Self::Whole(nodes) => listing(code, nodes),
            Self::Regions(regions) => {
                let regions: String = regions.into_iter().map(describe).collect();
                format!("run {} instructions as bytecode\n{regions}", code.instructions.len())
            }
        }
    }
}

#[derive(Debug)]
pub struct Node {
    /// The first instruction that this stands for.
    pub index: usize,
    /// The true pointer, less the base.
    pub offset: i64,
    pub kind: Kind,
}

#[derive(Debug)]
pub enum Kind {
    Block(Box<Block>),
    /// One instruction, which makes its own checks. If it moves the pointer, the base follows.
    Instruction,
    Loop,
    Repeat,
    /// Requires the cell at this offset from the base to be on the tape.
    Guard(i64),
    /// Brings the base up to the pointer.
    Rebase,
    /// Goes before a loop that drifts.
    Sweep(Sweep),
    /// Goes before the loop that it is a version of.
    Steady(Box<Steady>),
}

/// What links a loop that drifts to the search that goes back over it.
#[derive(Clone, Copy, Debug)]
pub struct Sweep {
    pub stride: i64,
    /// This is such a search, and skips to the cell that was last noted.
    pub skips: bool,
    /// Such a search follows, so the first cell that this loop tests is noted.
    pub is_noted: bool,
}

impl Node {
    pub fn new(index: usize, kind: Kind) -> Self {
        Self { index, offset: 0, kind }
    }

    /// Roughly the operations in its C, which is what a C compiler's time follows.
    pub fn cost(&self, code: &Code) -> usize {
        const BRANCH: usize = 3;
        /// It may be inlined.
        const CALL: usize = 8;
        match (&self.kind, code.instructions[self.index].op) {
            (Kind::Block(block), _) => {
                block.operations() + BRANCH * block.checks.len() + CALL * block.output.len()
            }
            (Kind::Instruction, Op::Set { length, .. }) => CALL * (length as usize).div_ceil(text::ROW),
            (Kind::Instruction, _) => CALL,
            (Kind::Loop | Kind::Repeat | Kind::Guard(_), _) => BRANCH,
            (Kind::Rebase, _) => 1,
            (Kind::Sweep(_), _) => BRANCH,
            (Kind::Steady(steady), _) => steady.round.operations() + BRANCH * (steady.round.checks.len() + 4),
        }
    }
}

/// A node for each instruction.
pub fn plain(code: &Code) -> impl Iterator<Item = Node> {
    code.instructions.iter().enumerate().map(|(index, instruction)| match instruction.op {
        Op::Loop(_) => Node::new(index, Kind::Loop),
        Op::Repeat(_) => Node::new(index, Kind::Repeat),
        _ => Node::new(index, Kind::Instruction),
    })
}

/// The index of a cell, in C and in the listing.
pub fn place(offset: i64) -> String {
    match offset {
        0 => "p".into(),
        1.. => format!("p + {offset}"),
        _ => format!("p - {}", -offset),
    }
}

pub fn listing(code: &Code, nodes: impl IntoIterator<Item = Node>) -> String {
    let mut text = String::new();
    let mut depth = 0;
    for Node { index, offset, kind } in nodes {
        let instruction = code.instructions[index];
        let lines = match &kind {
            Kind::Block(block) => describe(vec!["block".into()], block, offset),
            Kind::Instruction if offset == 0 => code.describe(instruction.op),
            Kind::Instruction => format!("{} at {}", code.describe(instruction.op), place(offset)),
            Kind::Loop => "loop".into(),
            Kind::Repeat => format!("repeat while [{}]", place(offset)),
            Kind::Guard(offset) => format!("check that {} is on the tape", place(*offset)),
            Kind::Rebase => format!("p = {}", place(offset)),
            Kind::Sweep(sweep) => describe_sweep(*sweep),
            Kind::Steady(steady) => describe_steady(steady),
        };
        depth -= usize::from(matches!(kind, Kind::Repeat));
        let mut at = instruction.at.to_string();
        for line in lines.lines() {
            let _ = writeln!(text, "{at:<9} {:1$}{line}", "", 2 * depth.min(MOST_INDENT));
            at.clear();
        }
        depth += usize::from(matches!(kind, Kind::Loop));
    }
    text
}

fn describe_sweep(Sweep { stride, skips, is_noted }: Sweep) -> String {
    let note = is_noted.then(|| format!("note {}", place(stride)));
    note.into_iter()
        .chain(skips.then(|| "skip to the cell noted before".into()))
        .collect::<Vec<_>>()
        .join("\n")
}

fn describe_steady(steady: &Steady) -> String {
    let name = |offset: i32| format!("[{}]", place(offset.into()));
    let mut lines = vec![format!("steady rounds, p = {}", place(steady.round.shift.into()))];
    lines.extend(steady.held().map(|offset| format!("hold {}", name(offset))));
    lines.extend(steady.exact.iter().map(|(&offset, value)| format!("guess {} == {value}", name(offset))));
    for (&offset, least) in &steady.least {
        lines.push(format!("guess {least} <= {} < {}", name(offset), least + steady.span));
    }
    describe(lines, &steady.round, 0)
}

/// Adds to a heading. The stores take effect together, after every formula is worked out.
fn describe(mut lines: Vec<String>, block: &Block, base: i64) -> String {
    let name = |atom| match atom {
        Atom::Cell(offset) => format!("[{}]", place(base + i64::from(offset))),
        Atom::Temporary { index, .. } => format!("t{index}"),
    };
    for atom in block.atoms() {
        if let Atom::Temporary { index, .. } = atom {
            lines.push(format!("t{index} = {}", block.temporaries[usize::from(index)].spell(&name)));
        }
    }
    lines.extend(block.checks.iter().map(|value| format!("check {}", value.spell_check(&name))));
    lines.extend(block.output.iter().map(|value| format!("write {}", value.spell(&name))));
    for (&offset, value) in &block.stores {
        lines.push(format!("{} = {}", name(Atom::Cell(offset)), value.spell(&name)));
    }
    lines.join("\n  ")
}
