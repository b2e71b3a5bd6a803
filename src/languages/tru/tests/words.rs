//! Each standard word gives Python's result, and its fused instruction does what its definition does.

use dashu_int::IBig;
use dashu_int::ops::Abs;
use fastrand::Rng;

use super::seeds::seeds;
use super::{FILE, observe};
use crate::diagnostic::Diagnostics;
use crate::languages::tru::interpreter::Machine;
use crate::languages::tru::rewrite::words;
use crate::languages::tru::syntax::instruction::{Code, Instruction, Op, Operation};
use crate::languages::tru::syntax::truasm::{self, standard};
use crate::machine::Integer;
use crate::options::{Options, WordBits};
use crate::source::{Position, Source};

/// A word as plain tru has it, where each instruction has a position of its own.
fn as_tru(name: &str) -> Code {
    let mut code = as_truasm(name);
    for (Instruction { op, at }, column) in code.instructions.iter_mut().zip(1..) {
        *at = Position::START;
        at.column = column;
        if let Op::Fail(_) = op {
            *op = Op::PrintCharacter;
        }
    }
    code
}

pub fn as_truasm(text: &str) -> Code {
    let mut diagnostics = Diagnostics::default();
    let code = truasm::parse(&Source::decode(FILE, text.as_bytes()), &mut diagnostics).code;
    assert!(!diagnostics.has_errors(), "{text}");
    code
}

/// The selected stack and the other.
type Stacks = [Vec<IBig>; 2];

/// The stacks afterwards, with the side that is then selected, or the error. Also the number of steps.
fn run(
    code: &Code,
    word: WordBits,
    side: usize,
    stacks: &Stacks,
) -> (Result<(Stacks, usize), String>, usize) {
    let options = Options { word, ..Options::default() };
    let mut machine = Machine::new(code, &options);
    let store = |stack: &Vec<IBig>| stack.iter().map(|value| machine.heap.literal(value.clone())).collect();
    machine.stacks = [store(&stacks[side]), store(&stacks[1 - side])];
    machine.selected = side;
    let mut steps = 0;
    let behaviour = observe("", |console| {
        while !machine.has_ended() {
            machine.step(console)?;
            steps += 1;
        }
        Ok(())
    });
    let exact =
        |side: usize| machine.stacks[side].iter().map(Integer::exact).map(|x| x.into_owned()).collect();
    (behaviour.error.map_or_else(|| Ok(([exact(side), exact(1 - side)], machine.selected)), Err), steps)
}

fn number(rng: &mut Rng) -> IBig {
    let size = match rng.u8(..4) {
        0 => IBig::from(rng.u8(..4)),
        1 => IBig::ONE << *rng.choice(&[1, 29, 30, 31, 32, 61, 62, 63, 64, 128]).unwrap(),
        _ => IBig::from(rng.u128(..) >> rng.u8(..128)),
    };
    (size + rng.i8(-1..2)) * if rng.bool() { 1 } else { -1 }
}

#[test]
fn fused_words_do_what_their_instructions_do() {
    for name in ["flip", "pick", "poke"].into_iter().chain(Operation::ALL.map(Operation::name)) {
        for raw in [as_tru(name), as_truasm(name)] {
            let mut fused = raw.clone();
            words::run(&mut fused);
            assert!(fused.len() <= 4 && fused.op(fused.len() - 1).name() == name, "{name}:\n{fused}");
            for seed in seeds(100) {
                let rng = &mut Rng::with_seed(seed);
                let mut stacks = [7, 2].map(|most| Vec::from_iter((0..rng.u8(..most)).map(|_| number(rng))));
                match (name, &mut stacks[0][..]) {
                    ("pow" | "shl", [.., a, _]) if a.is_zero() => {}
                    ("pow", [.., a, _]) if a.clone().abs().is_one() => {}
                    ("pow", [.., n]) => *n = rng.i8(-1..6).into(),
                    ("shl", [.., n]) => *n = rng.i16(-20..140).into(),
                    ("shr", [.., n]) if rng.bool() => *n = rng.i16(-20..140).into(),
                    ("pick" | "poke", [.., n]) if rng.u8(..5) > 0 => *n = rng.i8(-1..5).into(),
                    _ => {}
                }
                let (word, side) =
                    (*rng.choice(&[WordBits::Bits32, WordBits::Bits64]).unwrap(), rng.usize(..2));
                let [expected, found] = [&raw, &fused].map(|code| run(code, word, side, &stacks).0);
                assert_eq!(found, expected, "{name} on {stacks:?}, with stack {side} selected");
            }
        }
    }
}

#[test]
fn words_give_pythons_results_on_either_stack() {
    #[rustfmt::skip]
    let table: &[(&str, &[i64], &[i64])] = &[
        ("over", &[1, 2], &[1, 2, 1]), ("nip", &[1, 2], &[2]), ("tuck", &[1, 2], &[2, 1, 2]),
        ("rot", &[1, 2, 3], &[2, 3, 1]), ("-rot", &[1, 2, 3], &[3, 1, 2]), ("2dup", &[1, 2], &[1, 2, 1, 2]),
        ("2drop", &[1, 2, 3], &[1]), ("2swap", &[1, 2, 3, 4], &[3, 4, 1, 2]),
        ("pick", &[5, 6, 7, 2], &[5, 6, 7, 5]), ("poke", &[5, 6, 7, 8, 2], &[8, 6, 7]),
        (">r r@ r>", &[1], &[1, 1]), (">r rdrop", &[1], &[]), ("r@", &[], &[99]),
        ("lt", &[-1, 0], &[1]), ("lt", &[0, 0], &[0]), ("le", &[0, 0], &[1]), ("le", &[1, 0], &[0]),
        ("ge", &[0, 0], &[1]), ("ge", &[0, 1], &[0]), ("ne", &[0, 0], &[0]), ("ne", &[2, 0], &[1]),
        ("min", &[2, -3], &[-3]), ("min", &[2, 3], &[2]), ("max", &[2, -3], &[2]), ("max", &[2, 3], &[3]),
        ("negate", &[4], &[-4]), ("abs", &[-4], &[4]), ("abs", &[4], &[4]), ("invert", &[4], &[-5]),
        ("mul", &[-6, 7], &[-42]), ("div", &[-7, 2], &[-4]), ("div", &[7, -2], &[-4]),
        ("mod", &[-7, 2], &[1]), ("mod", &[7, -2], &[-1]), ("divmod", &[-7, -2], &[-1, 3]),
        ("pow", &[0, 0], &[1]), ("pow", &[-3, 5], &[-243]), ("and", &[-7, -2], &[-8]), ("or", &[-7, 2], &[-5]),
        ("xor", &[7, -2], &[-7]), ("shl", &[-3, 5], &[-96]), ("shr", &[-3, 1], &[-2]), ("shr", &[-3, 99], &[-1]),
    ];
    let stacks = |values: &[i64]| [values.iter().map(|&value| value.into()).collect(), vec![99.into()]];
    for (words, before, after) in table {
        for side in 0..2 {
            let (found, _) = run(&as_truasm(words), WordBits::Bits64, side, &stacks(before));
            assert_eq!(found, Ok((stacks(after), side)), "{words} on {before:?}");
        }
    }
}

#[test]
fn arithmetic_takes_steps_by_the_digit() {
    let operands = [vec![987_654_321_987_654_321_i64.into(), 123_456_789_123_456_789_i64.into()], vec![]];
    for name in ["mul", "div", "mod", "and", "or", "xor", "shr"] {
        let (_, steps) = run(&as_tru(name), WordBits::Bits64, 0, &operands);
        assert!(steps < 6000, "{name} takes {steps} steps");
    }
}

#[test]
fn a_word_that_differs_anywhere_is_left_alone() {
    for word in standard::all().filter(|word| ["div", "pick", "flip"].contains(&word.name)) {
        for index in (0..word.ops.len()).filter(|&index| !word.ops[index].is_bracket()) {
            let mut code = as_tru(word.name);
            code.instructions[index].op = Op::Push(77);
            words::run(&mut code);
            assert!(code.ops().all(|op| op.name() != word.name), "{} at {index}", word.name);
        }
    }
}
