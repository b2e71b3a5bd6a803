//! From instructions to the optimised program.

mod blocks;
mod checks;
mod closed_form;
mod offsets;
mod rewinds;
mod select;
mod steady;

use std::ops::Range;

pub use select::plan;

use super::instruction::Code;
use super::ir::{Kind, Node};
use crate::options::Level;

/// `range` holds only whole loops.
fn optimise(code: &Code, range: Range<usize>, level: Level) -> Vec<Node> {
    let mut nodes = blocks::gather(code, range.clone(), level == Level::Full);
    for node in &mut nodes {
        if let Kind::Block(block) = &mut node.kind {
            checks::drop_implied(&mut block.checks);
        }
    }
    let nodes = offsets::fold(code, nodes, range.end);
    if level == Level::Full { steady::add_versions(rewinds::shorten(code, nodes)) } else { nodes }
}

#[cfg(test)]
mod tests;
