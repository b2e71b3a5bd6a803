//! Estimates how much C some code makes, and bounds the size of a function and of a program.

use crate::languages::tru::syntax::instruction::{Code, Op};

/// The estimated size of an instruction that computes. One that only shuffles has a size of 1.
const OPERATION: usize = 24;

/// Keeps the C compiler's time linear. The largest parts of a larger body become calls.
pub const MOST_REGION_SIZE: usize = 1500 * OPERATION;
/// A call stores and loads the values in locals.
pub const CALL_SIZE: usize = 8 * OPERATION;
/// Protects our stack and the C compiler's, which C99 asks for 127 levels. Deeper brackets are called.
pub const MOST_NESTING: usize = 100;
/// Protects the program's stack. The brackets around deeper calls are left to the bytecode.
pub const MOST_CALL_DEPTH: usize = 64;
/// Between the brackets left to the bytecode, further scraps of code are left to it too.
pub const MOST_SMALL_SPANS: usize = 20_000;
/// Bounds the work for each instruction. More values of a stack than this are kept in memory, and
/// a loop that reaches further gets no closed form.
pub const MOST_SLOTS: usize = 1024;

/// Bound our own time and memory. A program past either runs wholly as bytecode.
const MOST_PROGRAM_SIZE: usize = 3_000_000 * OPERATION;
const MOST_INSTRUCTIONS: usize = 18_000_000;

/// A larger program is lifted only once. It has no such regions, and always has big integers.
const MODEST_SIZE: usize = 40 * MOST_REGION_SIZE;

/// About how much C the instruction at `index` makes, before it is optimised.
pub fn estimate(code: &Code, index: usize) -> usize {
    match code.op(index) {
        Op::Swap | Op::Drop | Op::Move | Op::Dup | Op::Choose(_) | Op::Push(_) | Op::PushLong(_) => 1,
        Op::EndIf(_) | Op::Enter(_) | Op::Flip | Op::PickAt(_) | Op::PokeAt(_) => 1,
        Op::Pick | Op::Poke => 3 * OPERATION,
        // Constant output joins a string.
        Op::PrintCharacter | Op::PrintInteger if index > 0 && matches!(code.op(index - 1), Op::Push(_)) => 1,
        // What follows is compiled for both stacks.
        Op::Select => 3 * OPERATION,
        Op::Breakpoint => CALL_SIZE,
        _ => OPERATION,
    }
}

fn total_estimate(code: &Code) -> usize {
    (0..code.len()).map(|index| estimate(code, index)).sum()
}

pub fn is_affordable(code: &Code) -> bool {
    code.len() <= MOST_INSTRUCTIONS && total_estimate(code) <= MOST_PROGRAM_SIZE
}

pub fn is_modest(code: &Code) -> bool {
    total_estimate(code) <= MODEST_SIZE
}
