//! The whole program as bytecode, with steps that enter its regions.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Constants;
use crate::c::bytecode::{Bytecode, Meaning};
use crate::languages::tru::ir::{Kind, walk};
use crate::languages::tru::plan::Plan;
use crate::languages::tru::syntax::instruction::{Instruction, Need, Op, Operation};
use crate::options::Options;
use crate::source::Position;

const ENTER: u8 = b'@';
const ENTER_WIDE: u8 = b'&';
const RETURN: u8 = b'}';
const COUNT_MOVES: u8 = b'n';
const SKIP_MOVES: u8 = b'V';
const COUNT_ROUND: u8 = b'K';
/// Each is followed by the opcodes for the other needs.
const FIRST_REQUIRE: u8 = b'E';
const FIRST_FAIL: u8 = b'W';

/// On the tape, a run of at least this many moves is first tried as one step.
const LEAST_MOVES: usize = 8;

/// Each opcode that stands for an instruction with no operand, and the call that runs it.
const CALLS: [(Op, u8, &str); 26] = [
    (Op::Add, b'+', "tru_add()"),
    (Op::Sub, b'-', "tru_sub()"),
    (Op::Gt, b'>', "tru_gt()"),
    (Op::Eq, b'=', "tru_eq()"),
    (Op::Not, b'!', "tru_not()"),
    (Op::Dup, b'd', "tru_dup()"),
    (Op::Swap, b's', "tru_swap()"),
    (Op::Drop, b'x', "tru_drop()"),
    (Op::Move, b'v', "tru_move()"),
    (Op::Select, b'S', "tru_select()"),
    (Op::PrintInteger, b'I', "tru_print_integer()"),
    (Op::PrintCharacter, b'C', "tru_print_character()"),
    (Op::ReadInteger, b'i', "tru_read_integer()"),
    (Op::ReadCharacter, b'r', "tru_read_character()"),
    (Op::Flip, b'f', "tru_flip()"),
    (Op::Pick, b'k', "tru_pick()"),
    (Op::Poke, b'o', "tru_poke()"),
    (Op::Calculate(Operation::Mul), b'T', "tru_word_mul()"),
    (Op::Calculate(Operation::Div), b'D', "tru_word_div()"),
    (Op::Calculate(Operation::Mod), b'M', "tru_word_mod()"),
    (Op::Calculate(Operation::Pow), b'P', "tru_word_pow()"),
    (Op::Calculate(Operation::And), b'A', "tru_word_and()"),
    (Op::Calculate(Operation::Or), b'O', "tru_word_or()"),
    (Op::Calculate(Operation::Xor), b'N', "tru_word_xor()"),
    (Op::Calculate(Operation::Shl), b'L', "tru_word_shl()"),
    (Op::Calculate(Operation::Shr), b'R', "tru_word_shr()"),
];

/// Where compiled code finds things in the bytecode.
#[derive(Default)]
pub struct Offsets {
    /// Of each instruction and of the end, before any steps that enter regions there.
    pub instructions: Vec<u32>,
    /// For each span that compiled code may have interpreted: its offset, and its number from 1.
    pub spans: FxHashMap<Range<usize>, (usize, usize)>,
}

pub struct Encoded {
    bytecode: Bytecode,
    pub offsets: Offsets,
    limits_input: bool,
}

/// Something that starts at an instruction: a region with its opcode and number, or a span to interpret.
struct Entry {
    span: Range<usize>,
    region: Option<(u8, usize)>,
}

/// `is_everywhere` says for each region whether every platform compiles it.
pub fn encode(plan: &Plan, is_everywhere: &[bool], constants: &mut Constants<'_>) -> Encoded {
    let mut entries = entries(plan, is_everywhere).into_iter().peekable();
    let mut bytecode = Bytecode::new(plan.code.len() * 2 + 2 * entries.len() + 1);
    bytecode.is_cold = plan.is_all_compiled;
    let mut offsets = Offsets::default();
    let mut at = plan.code.instructions.first().map_or(Position::START, |first| first.at);
    // No instruction has the offset 0, which stands for stopping.
    bytecode.step(b'c', 0, at);
    let (mut brackets, mut returns) = (Vec::new(), FxHashMap::<usize, Vec<usize>>::default());
    let (mut skip_moves, mut moves_end) = (None, 0);
    for index in 0..=plan.code.len() {
        skip_moves.take_if(|_| index == moves_end).into_iter().for_each(|skip| bytecode.land(skip));
        offsets.instructions.extend((!plan.regions.is_empty()).then_some(bytecode.offset() as u32));
        for number in returns.remove(&index).into_iter().flatten() {
            bytecode.step(RETURN, number as u64, at);
        }
        let Some(&Instruction { op, at: next }) = plan.code.instructions.get(index) else { break };
        at = super::chain::of_step(&plan.code, op, next);
        while let Some(Entry { span, region }) = entries.next_if(|entry| entry.span.start == index) {
            if let Some((opcode, number)) = region {
                bytecode.step(opcode, number as u64, at);
            } else {
                let number = offsets.spans.len() + 1;
                returns.entry(span.end).or_default().push(number);
                offsets.spans.insert(span, (bytecode.offset(), number));
            }
        }
        if plan.uses_tape && op == Op::Move && index >= moves_end {
            let limit = entries.peek().map_or(plan.code.len(), |entry| entry.span.start);
            let before = index
                .checked_sub(1)
                .map(|before| plan.code.op(before))
                .filter(|op| matches!(op, Op::Choose(_)));
            let continues = |&next: &usize| {
                (plan.code.op(next) == Op::Move || Some(plan.code.op(next)) == before)
                    && !returns.contains_key(&next)
            };
            moves_end = index + (index..limit).take_while(continues).count();
            let count = (index..moves_end).filter(|&next| plan.code.op(next) == Op::Move).count();
            if count >= LEAST_MOVES {
                bytecode.step(COUNT_MOVES, count as u64, at);
                skip_moves = Some(bytecode.jump_forward(SKIP_MOVES, at));
            }
        }
        if let Some((counters, open)) = constants.counters.as_mut().zip(op.closes())
            && plan.code.repeats(open)
        {
            bytecode.step(COUNT_ROUND, counters.add_for_bytecode(plan.code.instructions[open].at) as u64, at);
        }
        let mut push = |word: i64| bytecode.step(if word < 0 { b'm' } else { b'p' }, word.unsigned_abs(), at);
        match op {
            Op::Push(number) => push(number.into()),
            Op::PushLong(literal) => push(constants.literal(literal)),
            Op::Choose(side) => bytecode.step(b'c', side.into(), at),
            Op::PickAt(depth) => bytecode.step(b'a', depth.into(), at),
            Op::PokeAt(depth) => bytecode.step(b'b', depth.into(), at),
            Op::Require(need, is_named) => bytecode.step(FIRST_REQUIRE + need as u8, is_named.into(), at),
            Op::Fail(need) => bytecode.step(FIRST_FAIL + need as u8, 0, at),
            Op::End => bytecode.step(b'e', 0, at),
            Op::Breakpoint => bytecode.step(b'%', 0, at),
            Op::Enter(_) => brackets.push((None, bytecode.offset())),
            Op::Open(_) => brackets.push((Some(bytecode.jump_forward(b'[', at)), bytecode.offset())),
            Op::Close(_) | Op::Forever(_) | Op::EndIf(_) => {
                let (skip, head) = brackets.pop().unwrap_or_default();
                if !matches!(op, Op::EndIf(_)) {
                    bytecode.step(if matches!(op, Op::Close(_)) { b']' } else { b'j' }, head as u64, at);
                }
                skip.into_iter().for_each(|skip| bytecode.land(skip));
            }
            _ => CALLS
                .iter()
                .filter(|(own, ..)| *own == op)
                .for_each(|&(_, opcode, _)| bytecode.step(opcode, 0, at)),
        }
    }
    Encoded { bytecode, offsets, limits_input: plan.cells.input_limit.is_some() }
}

/// In order, with each span after the regions that it lies in and before those that lie in it.
fn entries(plan: &Plan, is_everywhere: &[bool]) -> Vec<Entry> {
    let mut entries = Vec::new();
    let mut interpreted = Vec::new();
    for (opcode, regions) in [(ENTER, &plan.regions), (ENTER_WIDE, &plan.wide_regions)] {
        for (number, region) in regions.iter().enumerate() {
            let number = if opcode == ENTER { number } else { plan.regions.len() + number };
            entries.push(Entry { span: region.span.clone(), region: Some((opcode, number)) });
            interpreted.extend((!is_everywhere[number]).then(|| region.span.clone()));
            walk(&region.body, &mut |kind| match kind {
                Kind::Call(call)
                    if !call.span.is_empty() && super::find_region(regions, &call.span).is_none() =>
                {
                    interpreted.push(call.span.clone())
                }
                _ => {}
            });
        }
    }
    entries.extend(interpreted.into_iter().map(|span| Entry { span, region: None }));
    entries.sort_by_key(|entry| (entry.span.start, Reverse(entry.span.end), entry.region.is_none()));
    entries.dedup_by(|a, b| a.span == b.span && a.region == b.region);
    entries
}

impl Encoded {
    /// The C that defines the bytecode and its interpreter.
    pub fn finish(self, options: &Options) -> String {
        let enter = |tier: &str| {
            let offset = "tru_is_overfull() ? tru_give_up((size_t)(next - code)) : tru_regions[operand]()";
            format!("if (tru_tier == {tier} && (next = code + ({offset})) == code) return 0;")
        };
        let [enter, enter_wide] = ["TRU_COMPILED", "TRU_WIDE"].map(enter);
        let requires = Need::ALL.map(|need| super::require(need, "operand != 0"));
        let fails = Need::ALL.map(super::fail);
        self.bytecode.finish(options, |opcode| match opcode {
            ENTER => Meaning::Statements(&enter),
            ENTER_WIDE => Meaning::Statements(&enter_wide),
            RETURN => Meaning::Statements("if (operand == tru_called) return 1;"),
            b'r' if self.limits_input => Meaning::Statements(
                "if ((ok = tru_read_character()) != 0 && tru_is_too_wide((size_t)(next - code))) return 0;",
            ),
            COUNT_ROUND => Meaning::Statements("tru_count_rounds((size_t)operand, 1);"),
            COUNT_MOVES => Meaning::Statements("tru_moves = operand;"),
            SKIP_MOVES => Meaning::Jump { call: "", condition: "tru_move_at_once()" },
            b'p' => Meaning::Call("tru_push(operand)"),
            b'm' => Meaning::Call("tru_push(-operand)"),
            b'a' => Meaning::Call("tru_pick_at(operand)"),
            b'b' => Meaning::Call("tru_poke_at(operand)"),
            _ if let Some(call) = requires.get(usize::from(opcode.wrapping_sub(FIRST_REQUIRE))) => {
                Meaning::Call(call)
            }
            _ if let Some(call) = fails.get(usize::from(opcode.wrapping_sub(FIRST_FAIL))) => {
                Meaning::Call(call)
            }
            b'c' => Meaning::Statements("tru_selected = (int)operand;"),
            b'[' => Meaning::Jump { call: "tru_test()", condition: "!tru_tested" },
            b']' => Meaning::Jump { call: "tru_test()", condition: "tru_tested" },
            b'j' => Meaning::Jump { call: "", condition: "" },
            b'e' if options.max_steps.is_none() => Meaning::Statements("return 0;"),
            b'e' => Meaning::Statements("if ((ok = tru_count_step()) != 0) return 0;"),
            b'%' => Meaning::Call(
                "(tru_locate_step(code, next, (const char *)&tru_step_positions, position), \
                 tru_breakpoint(position[0], position[1]))",
            ),
            _ => {
                Meaning::Call(CALLS.iter().find(|(_, own, _)| *own == opcode).map_or("", |&(.., call)| call))
            }
        })
    }
}
