//! A program as it was written.

use crate::source::Position;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Literal {
    /// Within `WordBits::small_max`.
    Small(i64),
    /// An index into [`Code::big_literals`].
    Big(u32),
    Float(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Power,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    Push(Literal),
    Binary(Binary),
    Negate,
    PrintNumber,
    PrintCharacter,
    ReadLine,
    Dup,
    Swap,
    JoinDigits,
    Next,
    Previous,
    Save,
    Restore,
    /// Each end of a loop holds the index of the other. The test belongs to the start.
    While(u32),
    EndWhile(u32),
}

/// What each number after `eugh` does.
pub const OPERATIONS: [(&str, Op); 17] = [
    ("1", Op::Binary(Binary::Add)),
    ("2", Op::Binary(Binary::Subtract)),
    ("3", Op::Binary(Binary::Multiply)),
    ("4", Op::Binary(Binary::Divide)),
    ("5", Op::Negate),
    ("10", Op::Binary(Binary::Modulo)),
    ("20", Op::Binary(Binary::Power)),
    ("30", Op::PrintNumber),
    ("40", Op::PrintCharacter),
    ("50", Op::ReadLine),
    ("100", Op::Dup),
    ("200", Op::Swap),
    ("300", Op::JoinDigits),
    ("400", Op::Next),
    ("1000", Op::Previous),
    ("2000", Op::Save),
    ("3000", Op::Restore),
];

impl Binary {
    pub fn name(self) -> &'static str {
        match self {
            Self::Add => "add",
            Self::Subtract => "subtract",
            Self::Multiply => "multiply",
            Self::Divide => "divide",
            Self::Modulo => "modulo",
            Self::Power => "power",
        }
    }
}

impl Op {
    /// The name in listings, and in the C runtime.
    pub fn name(self) -> &'static str {
        match self {
            Self::Push(Literal::Float(_)) => "push_float",
            Self::Push(_) => "push",
            Self::Binary(operation) => operation.name(),
            Self::Negate => "negate",
            Self::PrintNumber => "print_number",
            Self::PrintCharacter => "print_character",
            Self::ReadLine => "read_line",
            Self::Dup => "dup",
            Self::Swap => "swap",
            Self::JoinDigits => "join_digits",
            Self::Next => "next",
            Self::Previous => "previous",
            Self::Save => "save",
            Self::Restore => "restore",
            Self::While(_) => "while",
            Self::EndWhile(_) => "end_while",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub op: Op,
    pub at: Position,
}

#[derive(Debug, Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    /// In decimal, with no leading zeros.
    pub big_literals: Vec<Box<str>>,
}

impl Code {
    pub fn spell(&self, literal: Literal) -> String {
        match literal {
            Literal::Small(value) => value.to_string(),
            Literal::Big(index) => self.big_literals[index as usize].to_string(),
            Literal::Float(value) => format!("{value:?}"),
        }
    }

    /// Whether any value could be a float. If not, the C needs no floating point.
    pub fn can_make_floats(&self) -> bool {
        self.instructions.iter().enumerate().any(|(index, instruction)| match instruction.op {
            Op::Push(Literal::Float(_)) | Op::Binary(Binary::Divide) => true,
            // A negative exponent gives a float, unless the base is 0.
            Op::Binary(Binary::Power) => !matches!(
                self.instructions[..index],
                [.., Instruction { op: Op::Push(Literal::Small(0..)), .. }]
                    | [
                        ..,
                        Instruction { op: Op::Push(Literal::Small(0)), .. },
                        Instruction { op: Op::Swap, .. }
                    ]
            ),
            _ => false,
        })
    }
}
