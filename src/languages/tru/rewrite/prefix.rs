//! Runs the start of the program at compile time, up to its first input.
//!
//! What ran is replaced by its output, and by pushes that rebuild its stacks. The cut falls outside
//! all brackets, at the last such point before a read, an error, or the end of a budget.

use std::io;

use rustc_hash::FxHashMap;

use crate::languages::tru::interpreter::Machine;
use crate::languages::tru::syntax::instruction::{Code, Instruction, Op};
use crate::machine::{Console, Integer};
use crate::options::{Options, WordBits};

/// Beyond one step for each instruction. A fuzzer would spend all its time here.
const STEPS: usize = if cfg!(fuzzing) { 5000 } else { 4_000_000 };
/// Beyond one cell for each instruction that is cut.
const CELLS: usize = 2000;
/// Arithmetic on longer numbers would make steps slow.
const DIGITS: usize = 2000;
const HEAP_BYTES: u64 = 64 << 10;

/// Returns the output of the part that it removed from `code`.
pub fn run(code: &mut Code, options: &Options) -> Vec<u8> {
    let heap_size = options.heap_size.unwrap_or(HEAP_BYTES).min(HEAP_BYTES);
    let options = Options { heap_size: Some(heap_size), ..options.clone() };
    let steps = steps_to_last_cut(code, &options);
    let mut output = Vec::new();
    let mut machine = Machine::new(code, &options);
    with_console(&mut output, |console| {
        (0..steps).all(|_| machine.step(console).is_ok()) && console.flush().is_ok()
    });
    let Machine { stacks, selected, next, .. } = machine;
    let Some(&Instruction { at, .. }) = code.instructions.get(next) else {
        *code = Code::default();
        return output;
    };

    let mut ops = Vec::new();
    let mut pushes = FxHashMap::default();
    for (side, stack) in stacks.iter().enumerate().filter(|(_, stack)| !stack.is_empty()) {
        ops.push(Op::Choose(side == 1));
        let push =
            |value: &Integer| *pushes.entry(value.to_string()).or_insert_with_key(|text| code.push_op(text));
        ops.extend(stack.iter().map(push));
    }
    ops.push(Op::Choose(selected == 1));
    code.instructions.splice(..next, ops.into_iter().map(|op| Instruction { op, at }));
    code.link_brackets();
    output
}

fn with_console<T>(output: &mut dyn io::Write, work: impl FnOnce(&mut Console<'_>) -> T) -> T {
    work(&mut Console::new(&mut io::empty(), output, &mut io::sink()))
}

fn steps_to_last_cut(code: &Code, options: &Options) -> usize {
    // The output becomes a constant, which a small machine must be able to hold.
    let most_output = code.len() + if options.word == WordBits::Bits32 { 4 << 10 } else { 64 << 10 };
    let mut machine = Machine::new(code, options);
    let mut budget = STEPS + code.len();
    let (mut steps, mut cut, mut printed) = (0, 0, 0);
    // The index after the outermost brackets around the instruction that is running.
    let mut outside = 0;
    let mut holds_big = false;
    with_console(&mut io::sink(), |console| {
        while !machine.has_ended() && printed <= most_output {
            let op = code.op(machine.next);
            let top = machine.stacks[machine.selected].last();
            let digits = top.filter(|top| top.small().is_none()).map_or(0, Integer::digits);
            holds_big |= digits > 0;
            let too_long = matches!(op, Op::PushLong(index) if code.literals[index as usize].len() > DIGITS);
            if op.reads() || op == Op::Breakpoint || too_long || digits > DIGITS || budget <= digits / 16 {
                break;
            }
            budget -= 1 + digits / 16;
            printed += match (op, top) {
                (Op::PrintInteger, Some(top)) => top.digits(),
                (Op::PrintCharacter, Some(Integer::Small(..0x80))) => 1,
                (Op::PrintCharacter, _) => 4,
                _ => 0,
            };
            outside = outside.max(op.opens().map_or(0, |close| close + 1));
            if machine.step(console).is_err() {
                break;
            }
            steps += 1;
            let cells = machine.stacks[0].len() + machine.stacks[1].len();
            let most_cells = if holds_big { CELLS } else { CELLS + machine.next };
            if printed <= most_output
                && (machine.has_ended() || machine.next >= outside && cells <= most_cells)
            {
                cut = steps;
            }
        }
    });
    cut
}
