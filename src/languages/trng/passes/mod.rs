//! From instructions to the optimised program.

mod blocks;
mod checks;
mod closed_form;
mod offsets;

use super::instruction::Code;
use super::ir::{Kind, Node};
use crate::options::Level;

pub fn optimise(code: &Code, level: Level) -> Vec<Node> {
    let mut nodes = blocks::gather(code, level == Level::Full);
    for node in &mut nodes {
        if let Kind::Block(block) = &mut node.kind {
            checks::drop_implied(&mut block.checks);
        }
    }
    offsets::fold(code, nodes)
}

#[cfg(test)]
mod tests;
