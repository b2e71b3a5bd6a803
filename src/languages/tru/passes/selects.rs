//! Turns a small branch into a choice between values, which needs no prediction.
//!
//! Both arms then always run. That is harmless, as only arms of cheap word arithmetic qualify.

use crate::languages::tru::ir::{Binary, Block, Expr, If, Kind, Mode, Region, Statement};

const MOST_STATEMENTS: usize = 6;
const MOST_MERGES: usize = 2;

pub fn run(region: &mut Region) {
    convert(&mut region.body);
}

fn convert(block: &mut Block) {
    for Statement { mut kind, at } in std::mem::take(block) {
        kind.blocks_mut().iter_mut().for_each(convert);
        match kind {
            Kind::If(branch) if is_small(&branch) => {
                let If { condition, arms, merges, .. } = *branch;
                for mut statement in arms.into_iter().flatten() {
                    if let Kind::Let(_, _, mode) = &mut statement.kind {
                        *mode = Mode::Speculative;
                    }
                    block.push(statement);
                }
                block.extend(merges.iter().map(|merge| {
                    let choice = Expr::Select(condition, merge.from[0], merge.from[1]);
                    Statement { kind: Kind::Let(merge.result, choice, Mode::Word), at }
                }));
            }
            kind => block.push(Statement { kind, at }),
        }
    }
}

fn is_small(branch: &If) -> bool {
    let is_cheap = |statement: &Statement| match statement.kind {
        Kind::Let(_, Expr::Binary(op, ..), Mode::Word | Mode::Speculative) => {
            !op.is_arithmetic() || matches!(op, Binary::Add | Binary::Sub)
        }
        Kind::Let(_, Expr::Select(..) | Expr::Index(_) | Expr::Copy(_), _) => true,
        _ => false,
    };
    let mut statements = branch.arms.iter().flatten();
    branch.merges.len() <= MOST_MERGES
        && statements.clone().count() <= MOST_STATEMENTS
        && statements.all(is_cheap)
}
