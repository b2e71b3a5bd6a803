//! The optimised program, and its listing.
//!
//! The program keeps a base, `p`, that trails the true pointer. Where a guard or a block's check
//! fails, an error is coming: the instructions are then replayed one by one from that node, which
//! gives the same output up to the error, and its exact place.

use std::fmt::Write;

use super::block::Block;
use super::instruction::{Code, Op};
use super::polynomial::Atom;
use crate::limits::MOST_INDENT;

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
    /// The instructions before `end`, run from a table. The base follows the pointer.
    Table {
        end: usize,
    },
    Loop,
    Repeat,
    /// Requires the cell at this offset from the base to be on the tape.
    Guard(i64),
    /// Brings the base up to the pointer.
    Rebase,
}

impl Node {
    pub fn new(index: usize, kind: Kind) -> Self {
        Self { index, offset: 0, kind }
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
            Kind::Block(block) => describe(block, offset),
            Kind::Instruction if offset == 0 => code.describe(instruction.op),
            Kind::Instruction => format!("{} at {}", code.describe(instruction.op), place(offset)),
            Kind::Table { end } => {
                format!("run {} instructions from a table at {}", end - index, place(offset))
            }
            Kind::Loop => "loop".into(),
            Kind::Repeat => format!("repeat while [{}]", place(offset)),
            Kind::Guard(offset) => format!("check that {} is on the tape", place(*offset)),
            Kind::Rebase => format!("p = {}", place(offset)),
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

/// The stores take effect together, after every formula is worked out.
fn describe(block: &Block, base: i64) -> String {
    let name = |atom| match atom {
        Atom::Cell(offset) => format!("[{}]", place(base + i64::from(offset))),
        Atom::Temporary { index, .. } => format!("t{index}"),
    };
    let mut lines = vec!["block".to_owned()];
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
