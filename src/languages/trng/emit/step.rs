//! One instruction in C: as a call, or as a step of bytecode.

use crate::c::bytecode::{self, Bytecode, Meaning};
use crate::c::text;
use crate::languages::trng::instruction::{Code, Format, Instruction, Op};
use crate::languages::trng::ir::Region;
use crate::options::{Options, WordBits};
use crate::source::Position;

/// The opcode and the function of `templates/trng.c` for each simple instruction.
const CALLS: [(u8, &str); 12] = [
    (b'>', "tru_pfw(operand)"),
    (b'<', "tru_pbw(operand)"),
    (b'+', "tru_inc(operand)"),
    (b'-', "tru_dec(operand)"),
    (b'w', "tru_wrt()"),
    (b'i', "tru_wrti(operand)"),
    (b'u', "tru_wrtu(operand)"),
    (b'f', "tru_wrtf(operand)"),
    (b'W', "tru_wra()"),
    (b'r', "tru_rdi()"),
    (b'R', "tru_rda()"),
    (b'c', "tru_clr()"),
];
const LOOP: u8 = b'[';
const REPEAT: u8 = b']';
const CALL_REGION: u8 = b'@';
const SKIP_REGION: u8 = b'j';

/// The opcode, and the operand if the instruction alone decides it.
fn encode(op: Op, word: WordBits) -> (u8, u32) {
    // No tape is as long as the greatest word, so a longer move fails in the same way.
    let farthest = if word == WordBits::Bits32 { u32::MAX / 2 } else { u32::MAX };
    match op {
        Op::Forward(cells) => (b'>', cells.min(farthest)),
        Op::Back(cells) => (b'<', cells.min(farthest)),
        Op::Increase(amount) => (b'+', amount.into()),
        Op::Decrease(amount) => (b'-', amount.into()),
        Op::Write => (b'w', 0),
        Op::WriteNumber(Format::Signed, size) => (b'i', size.into()),
        Op::WriteNumber(Format::Unsigned, size) => (b'u', size.into()),
        Op::WriteNumber(Format::Float, size) => (b'f', size.into()),
        Op::WriteAll => (b'W', 0),
        Op::Read => (b'r', 0),
        Op::ReadAll => (b'R', 0),
        Op::Clear => (b'c', 0),
        Op::Set { .. } => (bytecode::TEXT, 0),
        Op::Loop(_) => (LOOP, 0),
        Op::Repeat(_) => (REPEAT, 0),
    }
}

fn call(opcode: u8) -> &'static str {
    CALLS.iter().find(|(known, _)| *known == opcode).map_or("", |(_, call)| call)
}

/// The statements for an instruction other than the ends of a loop.
pub fn statement(code: &Code, index: usize, word: WordBits) -> String {
    let Instruction { op, at: Position { line, column, .. } } = code.instructions[index];
    let attempt = |call: String| format!("TRU_TRY({call}, {line}, {column});");
    if let Op::Set { start, length } = op {
        let set = |piece: &[u8]| attempt(format!("tru_set({}, {})", text::escaped(piece), piece.len()));
        return code.text(start, length).chunks(text::ROW).map(set).collect::<Vec<_>>().join("\n");
    }
    let (opcode, operand) = encode(op, word);
    attempt(call(opcode).replace("operand", &operand.to_string()))
}

/// The C for the whole program as bytecode that calls `regions`, and the offset of each instruction.
pub fn bytecode(code: &Code, regions: &[Region], options: &Options) -> (String, Vec<u32>) {
    let mut bytecode = Bytecode::new(code.instructions.len() + code.bytes.len() + 2 * regions.len());
    let mut offsets = Vec::with_capacity(code.instructions.len());
    let (mut regions, mut open_region, mut loop_heads) =
        (regions.iter().zip(0..).peekable(), None, Vec::new());
    for (index, &Instruction { op, at }) in code.instructions.iter().enumerate() {
        // A region's own steps run only after one of its guards has failed.
        if let Some((region, number)) = regions.next_if(|(region, _)| region.instructions.start == index) {
            bytecode.step(CALL_REGION, number, at);
            open_region = Some((region.instructions.end, bytecode.jump_forward(SKIP_REGION, at)));
        }
        offsets.push(bytecode.offset() as u32);
        let (opcode, operand) = encode(op, options.word);
        match op {
            Op::Set { start, length } => bytecode.text(code.text(start, length), at),
            Op::Repeat(_) => bytecode.step(opcode, loop_heads.pop().unwrap_or_default(), at),
            _ => bytecode.step(opcode, operand.into(), at),
        }
        loop_heads.extend((opcode == LOOP).then(|| bytecode.offset() as u64));
        if let Some((_, skip)) = open_region.take_if(|(end, _)| *end == index + 1) {
            bytecode.land(skip);
        }
    }
    let c = bytecode.finish(options, |opcode| match opcode {
        bytecode::TEXT => Meaning::Call("tru_set_from(&next, operand)"),
        REPEAT => Meaning::Jump { call: "", condition: "tru_tape[tru_pointer]" },
        CALL_REGION => Meaning::Statements("if (!tru_regions[operand]()) return 0;"),
        SKIP_REGION => Meaning::Statements("next = code + operand;"),
        _ => Meaning::Call(call(opcode)),
    });
    (c, offsets)
}
