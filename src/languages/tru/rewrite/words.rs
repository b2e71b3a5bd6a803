//! Replaces the instructions of a standard word with one that does the same.
//!
//! Only the exact instructions count, whoever wrote them, so tru from `--emit min` gains too. They
//! balance their brackets, so no jump lands among them. Every error stays where it was: what may
//! underflow at the start is kept, the check takes the position of its failing print, and the rest
//! can fail only for want of room, or at the one instruction where `pick` and `poke` run out of values.

use std::ops::Range;
use std::sync::LazyLock;

use crate::languages::tru::syntax::instruction::{Code, Instruction, Op, Operation};
use crate::languages::tru::syntax::truasm::standard;
use crate::options::Options;
use crate::source::Position;

/// A standard word that becomes one instruction. The indices count from its start.
pub struct Kernel {
    ops: &'static [Op],
    pub fused: Op,
    /// How many instructions it starts with that only underflow.
    preamble: usize,
    /// The index of the print by which its check fails.
    failure: Option<usize>,
    /// The index of the first instruction after those.
    pub core: usize,
    /// The index of the instruction whose position the fused one takes.
    pub blamed: usize,
}

static KERNELS: LazyLock<Vec<Kernel>> = LazyLock::new(|| {
    let fused = [Op::Flip, Op::Pick, Op::Poke].into_iter().chain(Operation::ALL.map(Op::Calculate));
    fused.map(Kernel::new).collect()
});

impl Kernel {
    fn new(fused: Op) -> Self {
        let ops = standard::ops(fused.name());
        let after = |start: usize, wanted: Op| {
            ops[start..].iter().position(|&op| op == wanted).map_or(start, |found| start + found + 1)
        };
        let preamble = if fused == Op::Flip { 0 } else { 2 };
        let failure = ops.iter().position(|op| matches!(op, Op::Fail(_)));
        let core = failure.map_or(preamble, |failure| after(failure, Op::Close(0)));
        let blamed = if matches!(fused, Op::Pick | Op::Poke) { after(core, Op::Open(0)) } else { core };
        Self { ops, fused, preamble, failure, core, blamed }
    }

    fn begins(&self, instructions: &[Instruction]) -> bool {
        let is_same = |(&wanted, found): (&Op, &Instruction)| match (wanted, found.op) {
            (Op::Open(_), Op::Open(_)) | (Op::Close(_), Op::Close(_)) => true,
            (Op::Fail(_), Op::PrintCharacter) => true,
            (_, found) => wanted == found,
        };
        instructions.len() >= self.ops.len() && self.ops.iter().zip(instructions).all(is_same)
    }
}

/// The first wanted standard word from `start` on, and the indices of its instructions.
pub fn find(
    code: &Code,
    start: usize,
    is_wanted: &dyn Fn(Position) -> bool,
) -> Option<(&'static Kernel, Range<usize>)> {
    (start..code.len()).find_map(|index| {
        let rest = &code.instructions[index..];
        // Most places start no word, and a program that has none need not read their file.
        let opening = (rest[0].op, rest.get(1)?.op);
        let ((Op::Push(0), Op::Move) | (Op::Swap, Op::Swap) | (Op::Dup, Op::Drop)) = opening else {
            return None;
        };
        let kernel = KERNELS.iter().find(|kernel| kernel.begins(rest)).filter(|_| is_wanted(rest[0].at))?;
        Some((kernel, index..index + kernel.ops.len()))
    })
}

/// Whether a word that starts at `at` counts as one instruction in a program that is not optimised.
/// `--max-steps` counts every instruction, and in tru a trace and a debugger show each.
pub fn is_whole(at: Position, options: &Options) -> bool {
    options.max_steps.is_none() && (at.origin.is_in_word() || !options.trace && !options.debug)
}

pub fn run(code: &mut Code) {
    run_where(code, &|_| true);
}

pub fn run_where(code: &mut Code, is_wanted: &dyn Fn(Position) -> bool) {
    let (mut kept, mut next) = (0, 0);
    while let Some((kernel, Range { start, end })) = find(code, next, is_wanted) {
        let word = &code.instructions[start..end];
        let require = kernel.failure.and_then(|failure| match (kernel.ops[failure], word[failure]) {
            (Op::Fail(need), Instruction { op, at }) => {
                Some(Instruction { op: Op::Require(need, op != Op::PrintCharacter), at })
            }
            _ => None,
        });
        let fused = Instruction { op: kernel.fused, at: word[kernel.blamed].at };
        code.instructions.copy_within(next..start + kernel.preamble, kept);
        kept += start + kernel.preamble - next;
        for instruction in require.into_iter().chain([fused]) {
            code.instructions[kept] = instruction;
            kept += 1;
        }
        next = end;
    }
    if next > 0 {
        code.instructions.drain(kept..next);
        code.link_brackets();
    }
}
