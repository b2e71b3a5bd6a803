//! A program as bytecode in a C string, with the function that interprets it.
//!
//! A C compiler takes a thousand times longer over a statement than over the few characters of a
//! step, so whatever is over a language's budget for compiled code runs from here.
//! `templates/interpreter.c` describes the format.

use std::collections::BTreeSet;

use askama::Template;

use super::{Rows, render, text};
use crate::options::Options;
use crate::source::Position;

/// Past this many statements, `-O0` writes bytecode instead, as a build would take too long.
pub const MOST_STATEMENTS: usize = 20_000;

/// Ends the C of a program that is run by its bytecode.
pub const RUN_BYTECODE: &str =
    "static int tru_program(void)\n{\n    tru_reset();\n    return tru_interpret(0);\n}\n";

/// The opcode of a step that holds text, which runs up to [`TEXT_END`]. Its operand is the length.
pub const TEXT: u8 = b'(';
const TEXT_END: u8 = b')';
const STOP: u8 = b'.';

/// What an opcode does. Each part is C, and may use `operand`.
#[derive(Clone, Copy)]
pub enum Meaning<'a> {
    /// An instruction: a call that gives 0 if it fails. An empty one does nothing.
    Call(&'a str),
    /// An instruction that makes such a call, and then goes to its operand if a condition is empty or holds.
    Jump { call: &'a str, condition: &'a str },
    /// Statements that stand for no instruction, such as entering compiled code.
    Statements(&'a str),
}

/// A forward jump whose target is still to come.
pub struct Jump(usize);

pub struct Bytecode {
    steps: Rows,
    positions: Rows,
    previous: Position,
    opcodes: BTreeSet<u8>,
    /// Enough for any offset, as a forward jump is written before its target is known.
    jump_digits: usize,
    /// Compiled code does nearly all the work, so the interpreter need not be fast.
    pub is_cold: bool,
}

#[derive(Template)]
#[template(path = "interpreter.c", escape = "none")]
struct Interpreter {
    steps: Rows,
    positions: Rows,
    cases: Vec<(char, String)>,
    is_cold: bool,
}

impl Bytecode {
    /// `most_steps` bounds the steps to come, plus the bytes of their text.
    pub fn new(most_steps: usize) -> Self {
        // A step is at most a third of a row, so with the zeros between rows it takes under half of one.
        let jump_digits = ((most_steps + 1) * text::ROW / 2).to_string().len();
        let (steps, positions, opcodes) = Default::default();
        Self { steps, positions, opcodes, previous: Position::new(0, 0), jump_digits, is_cold: false }
    }

    /// The offset of the next step.
    pub fn offset(&self) -> usize {
        self.steps.end()
    }

    pub fn step(&mut self, opcode: u8, operand: u64, at: Position) {
        self.steps.push_number(operand, opcode);
        self.note(opcode, at);
    }

    /// A [`TEXT`] step, whose call must take all the bytes with `tru_take_byte(&next)`.
    pub fn text(&mut self, bytes: &[u8], at: Position) {
        self.step(TEXT, bytes.len() as u64, at);
        for &byte in bytes {
            self.steps.push(&text::escape(byte, &[TEXT_END]));
        }
        self.steps.push(&[TEXT_END]);
    }

    pub fn jump_forward(&mut self, opcode: u8, at: Position) -> Jump {
        let mut token = vec![b'0'; self.jump_digits];
        token.push(opcode);
        self.note(opcode, at);
        Jump(self.steps.push(&token))
    }

    /// Makes the next step the target of a jump.
    pub fn land(&mut self, Jump(operand): Jump) {
        self.steps.patch(operand, format!("{:01$}", self.offset(), self.jump_digits).as_bytes());
    }

    /// The C that defines the bytecode and `tru_interpret`.
    pub fn finish<'a>(mut self, options: &Options, meaning: impl Fn(u8) -> Meaning<'a>) -> String {
        self.steps.push(&[STOP]);
        let checked = |call: &str| match (options.max_steps, call) {
            (None, "") => String::new(),
            (None, _) => format!("ok = {call}; "),
            (Some(_), "") => "ok = tru_count_step(); ".into(),
            (Some(_), _) => format!("ok = tru_count_step() && {call}; "),
        };
        let case = |opcode: u8| match meaning(opcode) {
            Meaning::Call(call) => checked(call),
            Meaning::Jump { call, condition: "" } => checked(call) + "if (ok) next = code + operand; ",
            Meaning::Jump { call, condition } => {
                format!("{}if (ok && {condition}) next = code + operand; ", checked(call))
            }
            Meaning::Statements(statements) => format!("{statements} "),
        };
        let mut cases: Vec<_> =
            self.opcodes.iter().map(|&opcode| (char::from(opcode), case(opcode))).collect();
        cases.extend(self.opcodes.contains(&TEXT).then(|| (char::from(TEXT_END), String::new())));
        render(&Interpreter { steps: self.steps, positions: self.positions, cases, is_cold: self.is_cold })
            + "\n\n"
    }

    fn note(&mut self, opcode: u8, at: Position) {
        self.opcodes.insert(opcode);
        let Position { line, mut column, .. } = std::mem::replace(&mut self.previous, at);
        if at.line != line || at.column < column {
            self.positions
                .push_number(at.line.abs_diff(line).into(), if at.line < line { b'^' } else { b'/' });
            column = 0;
        }
        self.positions.push_number((at.column - column).into(), b',');
    }
}
