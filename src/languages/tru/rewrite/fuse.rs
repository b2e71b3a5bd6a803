//! Fuses a push with the select or bracket that pops it, and drops code that cannot run.
//!
//! Afterwards `[ ... (0)]` is an `if`, and `(1)><>` names its stack, with no value to track. No jump
//! lands between the two instructions, so only the need for one more cell is lost.

use crate::languages::tru::syntax::instruction::{Code, Instruction, Op};

/// A pick or poke of a constant index up to this works on values in locals.
const MOST_FIXED_INDEX: i32 = 255;

pub fn run(code: &mut Code) {
    let mut kept = 0;
    // The old index of the partner of each bracket still open.
    let mut open: Vec<usize> = Vec::new();
    let mut next = 0;
    while let Some(&Instruction { mut op, at }) = code.instructions.get(next) {
        next += 1;
        let previous = code.instructions[..kept].last().map(|instruction| instruction.op);
        if let (Some(Op::Push(value)), Op::Select | Op::Open(_) | Op::Close(_)) = (previous, op) {
            kept -= 1;
            op = match (op, value) {
                (Op::Open(close), 0) => {
                    next = close as usize + 1;
                    continue;
                }
                (Op::Open(close), _) => Op::Enter(close),
                (Op::Close(open), 0) => Op::EndIf(open),
                (Op::Close(open), _) => Op::Forever(open),
                _ => Op::Choose(value != 0),
            };
        } else if let Some((absorbed, fused)) = fuse_word(&mut code.instructions[..kept], op) {
            kept -= absorbed;
            let Some(fused) = fused else { continue };
            op = fused;
        } else if let (Some(Op::End), Op::Close(open)) = (previous, op) {
            op = Op::EndIf(open);
        }
        if let Op::Choose(_) = op
            && let Some(Instruction { op: Op::Choose(_), .. }) = code.instructions[..kept].last()
        {
            kept -= 1;
        }
        if let Some(close) = op.opens() {
            open.push(close);
        } else if op.closes().is_some() {
            open.pop();
        } else if op == Op::End {
            next = open.last().copied().unwrap_or(code.len());
        }
        code.instructions[kept] = Instruction { op, at };
        kept += 1;
    }
    code.instructions.truncate(kept);
    code.link_brackets();
}

/// How many of the instructions `before` a standard word's `op` it absorbs, and what is left of them all.
fn fuse_word(before: &mut [Instruction], op: Op) -> Option<(usize, Option<Op>)> {
    let back = |count: usize| Some(before[before.len().checked_sub(count)?].op);
    Some(match (back(3), back(2), back(1)?, op) {
        (.., Op::Flip, Op::Flip) => (1, None),
        (.., Op::Choose(side), Op::Flip) => (1, Some(Op::Choose(!side))),
        (_, Some(Op::Push(_)), Op::Dup, Op::Drop) => (1, None),
        (.., Op::Push(number), Op::Require(need, _))
        | (Some(Op::Push(number)), Some(Op::Swap), Op::Swap, Op::Require(need, _))
            if need.is_met_by(number.into()) =>
        {
            (0, None)
        }
        (.., Op::Push(index @ 0..=MOST_FIXED_INDEX), Op::Pick) => (1, Some(Op::PickAt(index as u16))),
        (Some(Op::Push(index @ 0..=MOST_FIXED_INDEX)), Some(Op::Swap), Op::Swap, Op::Poke) => {
            // An empty stack must still underflow where the first swap stood.
            let [push, swap, _] = before.last_chunk_mut()?;
            (*push, swap.op) = (Instruction { op: Op::Dup, at: swap.at }, Op::Drop);
            (1, Some(Op::PokeAt(index as u16)))
        }
        _ => return None,
    })
}
