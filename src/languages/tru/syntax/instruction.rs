//! A tru program as a flat list of instructions.

use std::fmt;

use super::origins::Origins;
use crate::limits::MOST_INDENT;
use crate::options::{Dialect, WordBits};
use crate::source::Position;

/// Which of the two stacks.
pub type Side = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// A value that is small at every word size.
    Push(i32),
    /// An index into [`Code::literals`].
    PushLong(u32),
    Add,
    Sub,
    Gt,
    Eq,
    Not,
    Dup,
    Swap,
    Drop,
    Move,
    Select,
    /// `[`, with the index of its `]`.
    Open(u32),
    /// `]`, with the index of its `[`.
    Close(u32),
    PrintInteger,
    PrintCharacter,
    ReadInteger,
    ReadCharacter,
    End,
    Breakpoint,

    /// The `print character` of a negative number by which a standard word fails, naming the cause.
    Fail(Need),

    // These stand for the instructions of a standard word.
    /// Selects the other stack.
    Flip,
    /// It follows any [`Self::Require`] that its second operand needs.
    Calculate(Operation),
    /// Each follows a `Require` of its index.
    Pick,
    Poke,
    /// Fails unless the top value meets the need. The flag says that the message names the cause.
    Require(Need, bool),

    // The rest come from fusing a push with the instruction that pops it.
    /// A select of a known stack; `true` is stack 1.
    Choose(bool),
    /// A `[` that always enters.
    Enter(u32),
    /// A `]` that never repeats.
    EndIf(u32),
    /// A `]` that always repeats.
    Forever(u32),
    /// A pick or poke of a known index.
    PickAt(u16),
    PokeAt(u16),
}

/// A standard word that makes one number of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Mul,
    Div,
    Mod,
    Pow,
    And,
    Or,
    Xor,
    Shl,
    Shr,
}

impl Operation {
    pub const ALL: [Self; 9] =
        [Self::Mul, Self::Div, Self::Mod, Self::Pow, Self::And, Self::Or, Self::Xor, Self::Shl, Self::Shr];

    pub fn name(self) -> &'static str {
        ["mul", "div", "mod", "pow", "and", "or", "xor", "shl", "shr"][self as usize]
    }
}

/// What a standard word uses its top operand as. A divisor may not be zero, nor the others negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Divisor,
    Exponent,
    Shift,
    Index,
}

impl Need {
    pub const ALL: [Self; 4] = [Self::Divisor, Self::Exponent, Self::Shift, Self::Index];

    pub fn is_met_by(self, number: i64) -> bool {
        if self == Self::Divisor { number != 0 } else { number >= 0 }
    }

    pub fn message(self) -> &'static str {
        match self {
            Self::Divisor => "division by zero",
            Self::Exponent => "the exponent is negative",
            Self::Shift => "the shift is negative",
            Self::Index => "the index is negative",
        }
    }
}

/// Each code with its meaning in the `spec` dialect. No code begins another.
pub const CODES: [(&str, Op); 15] = [
    ("<<<", Op::Add),
    (">>>>", Op::Sub),
    ("<<>", Op::Gt),
    ("<>>", Op::Eq),
    ("><<", Op::Not),
    (">><<", Op::Dup),
    (">><>", Op::Swap),
    ("<><<", Op::Drop),
    (">>><>", Op::Move),
    ("><>", Op::Select),
    ("<><>><>", Op::PrintInteger),
    ("<><>><<", Op::PrintCharacter),
    ("<><>>>", Op::ReadInteger),
    ("<><><", Op::ReadCharacter),
    (">>><<", Op::End),
];

impl Op {
    /// What a code of the `spec` dialect means in `dialect`.
    pub fn in_dialect(self, dialect: Dialect) -> Self {
        match (dialect, self) {
            (Dialect::Pytru, Self::ReadInteger) => Self::ReadCharacter,
            (Dialect::Pytru, Self::ReadCharacter) => Self::ReadInteger,
            _ => self,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Push(_) | Self::PushLong(_) => "push",
            Self::Add => "add",
            Self::Sub => "sub",
            Self::Gt => "gt",
            Self::Eq => "eq",
            Self::Not => "not",
            Self::Dup => "dup",
            Self::Swap => "swap",
            Self::Drop => "drop",
            Self::Move => "move",
            Self::Select | Self::Choose(_) => "select",
            Self::Open(_) => "loop",
            Self::Close(_) => "repeat",
            Self::Enter(_) => "enter",
            Self::EndIf(_) => "end if",
            Self::Forever(_) => "repeat forever",
            Self::PrintInteger => "print integer",
            Self::PrintCharacter | Self::Fail(_) => "print character",
            Self::Flip => "flip",
            Self::Calculate(operation) => operation.name(),
            Self::Pick | Self::PickAt(_) => "pick",
            Self::Poke | Self::PokeAt(_) => "poke",
            Self::Require(..) => "require",
            Self::ReadInteger => "read integer",
            Self::ReadCharacter => "read character",
            Self::End => "end",
            Self::Breakpoint => "breakpoint",
        }
    }

    /// How many values it pops from the selected stack, and then pushes there.
    /// `Pick` and `Poke` reach further besides.
    pub fn arity(self) -> (u16, u16) {
        match self {
            Self::Flip => (0, 0),
            Self::Fail(_) => (1, 0),
            Self::Calculate(_) => (2, 1),
            Self::Pick | Self::Require(..) => (1, 1),
            Self::Poke => (2, 0),
            Self::PickAt(index) => (index + 1, index + 2),
            Self::PokeAt(index) => (index + 2, index + 1),
            Self::Push(_) | Self::PushLong(_) | Self::ReadInteger | Self::ReadCharacter => (0, 1),
            Self::Add | Self::Sub | Self::Gt | Self::Eq => (2, 1),
            Self::Not => (1, 1),
            Self::Dup => (1, 2),
            Self::Swap => (2, 2),
            Self::Drop | Self::Move | Self::Select | Self::Open(_) | Self::Close(_) => (1, 0),
            Self::PrintInteger | Self::PrintCharacter => (1, 0),
            Self::End | Self::Breakpoint | Self::Choose(_) => (0, 0),
            Self::Enter(_) | Self::EndIf(_) | Self::Forever(_) => (0, 0),
        }
    }

    /// The index of the closing bracket, if this is an opening one.
    pub fn opens(self) -> Option<usize> {
        match self {
            Self::Open(close) | Self::Enter(close) => Some(close as usize),
            _ => None,
        }
    }

    /// The index of the opening bracket, if this is a closing one.
    pub fn closes(self) -> Option<usize> {
        match self {
            Self::Close(open) | Self::EndIf(open) | Self::Forever(open) => Some(open as usize),
            _ => None,
        }
    }

    pub fn is_bracket(self) -> bool {
        self.opens().or(self.closes()).is_some()
    }

    fn link(&mut self, index: usize) {
        if let Self::Open(partner)
        | Self::Enter(partner)
        | Self::Close(partner)
        | Self::EndIf(partner)
        | Self::Forever(partner) = self
        {
            *partner = index as u32;
        }
    }

    pub fn reads(self) -> bool {
        matches!(self, Self::ReadInteger | Self::ReadCharacter)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub op: Op,
    pub at: Position,
}

/// Its brackets are balanced, and each holds the index of its partner.
#[derive(Clone, Debug, Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    /// Decimal, with no leading zeros. They stay text because converting a long one is slow.
    pub literals: Vec<Box<str>>,
    pub origins: Origins,
}

impl Code {
    pub fn len(&self) -> usize {
        self.instructions.len()
    }

    pub fn op(&self, index: usize) -> Op {
        self.instructions[index].op
    }

    pub fn ops(&self) -> impl Iterator<Item = Op> {
        self.instructions.iter().map(|instruction| instruction.op)
    }

    /// The op that pushes a decimal number, which has no leading zeros.
    pub fn push_op(&mut self, decimal: &str) -> Op {
        match decimal.parse::<i32>() {
            Ok(value) if i64::from(value).abs() <= WordBits::Bits32.small_max() => Op::Push(value),
            _ => {
                self.literals.push(decimal.into());
                Op::PushLong(self.literals.len() as u32 - 1)
            }
        }
    }

    /// Points each bracket at its partner, after instructions were added or removed.
    pub fn link_brackets(&mut self) {
        let mut open = Vec::new();
        for index in 0..self.len() {
            if self.op(index).opens().is_some() {
                open.push(index);
            } else if let Some(partner) = self.op(index).closes().and_then(|_| open.pop()) {
                self.instructions[partner].op.link(index);
                self.instructions[index].op.link(partner);
            }
        }
    }

    /// Whether the brackets that open at `index` are a real loop, and not an `if`.
    pub fn repeats(&self, index: usize) -> bool {
        self.op(index).opens().is_some_and(|close| !matches!(self.op(close), Op::EndIf(_)))
    }

    /// How a line of the trace starts. A word of truasm has one line for all its instructions.
    pub fn describe_for_trace(&self, index: usize) -> Option<String> {
        let Instruction { op, at } = self.instructions[index];
        let name = || self.origins.word(at).map_or_else(|| self.describe(op), String::from);
        (!at.origin.continues_word()).then(|| format!("{at} {}", name()))
    }

    /// An op's name, with its operand.
    pub fn describe(&self, op: Op) -> String {
        match op {
            Op::Push(value) => format!("push {value}"),
            Op::PushLong(index) => format!("push {}", self.literals[index as usize]),
            Op::Choose(side) => format!("select {}", u8::from(side)),
            Op::PickAt(index) | Op::PokeAt(index) => format!("{} {index}", op.name()),
            _ => op.name().into(),
        }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut depth = 0;
        for Instruction { op, at } in &self.instructions {
            depth -= usize::from(op.closes().is_some());
            let indent = 2 * depth.min(MOST_INDENT);
            writeln!(f, "{:<9} {:indent$}{}", at.to_string(), "", self.describe(*op))?;
            depth += usize::from(op.opens().is_some());
        }
        Ok(())
    }
}
