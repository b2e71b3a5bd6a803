//! Fuses a push with the select or bracket that pops it, and drops code that cannot run.
//!
//! Afterwards `[ ... (0)]` is an `if`, and `(1)><>` names its stack, with no value to track. No jump
//! lands between the two instructions, so only the need for one more cell is lost.

use crate::languages::tru::syntax::instruction::{Code, Instruction, Op};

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
