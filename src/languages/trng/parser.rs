//! Turns words into instructions.

use std::iter::Peekable;
use std::num::IntErrorKind;
use std::ops::{Range, RangeInclusive};

use super::instruction::{Code, Format, Instruction, Op};
use crate::diagnostic::{Diagnostic, Diagnostics, quoted};
use crate::limits;
use crate::nesting::Nesting;
use crate::source::{Locator, Source, is_blank};

/// What an op code does with the word after it.
#[derive(Clone, Copy)]
enum Form {
    Alone(Op),
    Move(fn(u32) -> Op),
    Change(fn(u8) -> Op),
    Text,
    Number(Format, u8),
}

const OP_CODES: [(&str, Form); 32] = [
    ("pfw", Form::Move(Op::Forward)),
    ("pbw", Form::Move(Op::Back)),
    ("inc", Form::Change(Op::Increase)),
    ("dec", Form::Change(Op::Decrease)),
    ("lop", Form::Alone(Op::Loop(0))),
    ("pol", Form::Alone(Op::Repeat(0))),
    ("set", Form::Text),
    ("wrt", Form::Alone(Op::Write)),
    ("wra", Form::Alone(Op::WriteAll)),
    ("rdi", Form::Alone(Op::Read)),
    ("rda", Form::Alone(Op::ReadAll)),
    ("clr", Form::Alone(Op::Clear)),
    ("seti8", Form::Number(Format::Signed, 1)),
    ("seti16", Form::Number(Format::Signed, 2)),
    ("seti32", Form::Number(Format::Signed, 4)),
    ("seti64", Form::Number(Format::Signed, 8)),
    ("setu8", Form::Number(Format::Unsigned, 1)),
    ("setu16", Form::Number(Format::Unsigned, 2)),
    ("setu32", Form::Number(Format::Unsigned, 4)),
    ("setu64", Form::Number(Format::Unsigned, 8)),
    ("setf32", Form::Number(Format::Float, 4)),
    ("setf64", Form::Number(Format::Float, 8)),
    ("wrti8", Form::Alone(Op::WriteNumber(Format::Signed, 1))),
    ("wrti16", Form::Alone(Op::WriteNumber(Format::Signed, 2))),
    ("wrti32", Form::Alone(Op::WriteNumber(Format::Signed, 4))),
    ("wrti64", Form::Alone(Op::WriteNumber(Format::Signed, 8))),
    ("wrtu8", Form::Alone(Op::WriteNumber(Format::Unsigned, 1))),
    ("wrtu16", Form::Alone(Op::WriteNumber(Format::Unsigned, 2))),
    ("wrtu32", Form::Alone(Op::WriteNumber(Format::Unsigned, 4))),
    ("wrtu64", Form::Alone(Op::WriteNumber(Format::Unsigned, 8))),
    ("wrtf32", Form::Alone(Op::WriteNumber(Format::Float, 4))),
    ("wrtf64", Form::Alone(Op::WriteNumber(Format::Float, 8))),
];

fn form_of(word: &str) -> Option<Form> {
    OP_CODES.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, form)| form)
}

#[derive(Clone, Copy)]
struct Word<'a> {
    text: &'a str,
    start: usize,
}

impl Word<'_> {
    fn span(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

fn words(source: &Source) -> impl Iterator<Item = Word<'_>> {
    let mut next = source.after_shebang();
    let pieces = source.text[next..].split([' ', '\t', '\n', '\x0B', '\x0C']).map(move |text| {
        let start = next;
        next += text.len() + 1;
        Word { text, start }
    });
    pieces.filter(|word| !word.text.is_empty())
}

pub fn parse(source: &Source, diagnostics: &mut Diagnostics) -> Code {
    let mut parser = Parser {
        source,
        words: words(source).peekable(),
        locator: source.locator(),
        nesting: Nesting::new("lop", "pol"),
        code: Code::default(),
        warn_of_guess: source.legacy_bytes,
        diagnostics,
    };
    while !parser.diagnostics.is_full()
        && let Some(word) = parser.words.next()
    {
        if let Err(error) = parser.instruction(word) {
            parser.diagnostics.report(error);
        }
    }
    parser.nesting.finish(parser.diagnostics);
    parser.code
}

struct Parser<'a, Words: Iterator> {
    source: &'a Source,
    words: Peekable<Words>,
    locator: Locator<'a>,
    nesting: Nesting,
    code: Code,
    warn_of_guess: bool,
    diagnostics: &'a mut Diagnostics,
}

impl<'a, Words: Iterator<Item = Word<'a>>> Parser<'a, Words> {
    fn instruction(&mut self, word: Word<'a>) -> Result<(), Diagnostic> {
        match form_of(word.text).ok_or_else(|| self.unknown(word))? {
            Form::Alone(op) => self.add(op, word),
            Form::Move(op) => {
                let cells = integer(word, self.number(word)?, 0..=i128::MAX)?;
                self.add(op(cells.try_into().unwrap_or(u32::MAX)), word);
                // One cell more leaves the longest tape, just as any further distance would.
                if cells > u32::MAX.into() {
                    self.add(op(1), word);
                }
            }
            Form::Change(op) => {
                let amount = integer(word, self.number(word)?, 0..=255)?;
                self.add(op(amount as u8), word);
            }
            Form::Text => {
                let text = self.words.next().ok_or_else(|| missing(word, "a word", "Hello"))?;
                if !text.text.is_ascii() && std::mem::take(&mut self.warn_of_guess) {
                    self.diagnostics.report(
                        Diagnostic::warning(
                            text.span(),
                            "the file is not UTF-8, so this text may be misread",
                        )
                        .label("taken as Windows-1252, and stored as UTF-8")
                        .help("save the file as UTF-8"),
                    );
                }
                self.set(text.text.as_bytes(), word);
            }
            Form::Number(format, size) => {
                let bytes = encode(word, self.number(word)?, format, size)?.to_be_bytes();
                self.set(&bytes[bytes.len() - usize::from(size)..], word);
            }
        }
        Ok(())
    }

    /// The argument of `op_code`. Another op code in its place is left for the next instruction.
    fn number(&mut self, op_code: Word<'a>) -> Result<Word<'a>, Diagnostic> {
        let is_argument = |word: &Word<'_>| word.text.as_bytes()[0] <= b'9' || form_of(word.text).is_none();
        self.words.next_if(is_argument).ok_or_else(|| missing(op_code, "a number", "1"))
    }

    fn set(&mut self, bytes: &[u8], word: Word<'_>) {
        self.add(Op::Set { start: self.code.bytes.len() as u32, length: bytes.len() as u32 }, word);
        self.code.bytes.extend(bytes);
    }

    fn add(&mut self, mut op: Op, word: Word<'_>) {
        let instructions = &mut self.code.instructions;
        let index = instructions.len();
        if index == limits::INSTRUCTIONS {
            let error = Diagnostic::over_limit(word.span(), limits::INSTRUCTIONS, "instructions");
            return self.diagnostics.abandon(error);
        }
        match op {
            Op::Loop(_) => self.nesting.open(index, word.span(), self.diagnostics),
            Op::Repeat(_) => {
                if let Some(opener) = self.nesting.close(word.span(), self.diagnostics) {
                    instructions[opener].op = Op::Loop(index as u32);
                    op = Op::Repeat(opener as u32);
                }
            }
            _ => {}
        }
        instructions.push(Instruction { op, at: self.locator.locate(word.start) });
    }

    /// Explains a word that is no op code, and skips what would only echo the mistake.
    fn unknown(&mut self, word: Word<'_>) -> Diagnostic {
        let line_end = word.start + self.source.text[word.start..].find('\n').unwrap_or(usize::MAX / 2);
        let is_comment = word.text.starts_with(['#', ';', '/']);
        let is_echo = |next: &Word<'_>| next.start < line_end && (is_comment || form_of(next.text).is_none());
        while self.words.next_if(is_echo).is_some() {}

        let help = if is_comment { "TRNG has no comments".into() } else { suggestion(word.text) };
        Diagnostic::error(word.span(), format!("{} is not an op code", quoted(word.text))).help(help)
    }
}

fn suggestion(word: &str) -> String {
    if let Some(blank) = word.chars().find(|&character| is_blank(character)) {
        return format!("only ASCII white space separates words, and this holds U+{:04X}", u32::from(blank));
    }
    let word = word.to_ascii_lowercase();
    let stem = word.trim_end_matches(|last: char| last.is_ascii_digit());
    let names = || OP_CODES.iter().map(|&(name, _)| name);
    let near: Vec<&str> = match form_of(stem) {
        Some(Form::Move(_) | Form::Change(_)) => return format!("put a space after `{stem}`"),
        _ if stem.is_empty() => return "the op code before it takes no further number".into(),
        _ if stem.len() == 4 && names().any(|name| name.starts_with(stem)) => {
            names().filter(|name| name.starts_with(stem)).collect()
        }
        _ => names().filter(|name| is_one_slip_apart(name.as_bytes(), word.as_bytes())).collect(),
    };
    if near.is_empty() {
        return "the op codes are pfw, pbw, inc, dec, lop, pol, set, wrt, wra, rdi, rda and clr, \
                and sized ones such as setu8 and wrti32"
            .into();
    }
    format!("did you mean `{}`?", near.join("` or `"))
}

/// Whether one letter is wrong, missing or extra, or two have changed places.
fn is_one_slip_apart(a: &[u8], b: &[u8]) -> bool {
    let same = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    match (&a[same..], &b[same..]) {
        ([a0, a1, a @ ..], [b0, b1, b @ ..]) if (a0, a1, a) == (b1, b0, b) => true,
        (a, b) => a.get(1..) == b.get(1..) || a.get(1..) == Some(b) || b.get(1..) == Some(a),
    }
}

fn missing(op_code: Word<'_>, what: &str, example: &str) -> Diagnostic {
    Diagnostic::error(op_code.span(), format!("`{}` needs {what} after it", op_code.text))
        .help(format!("for example, `{} {example}`", op_code.text))
}

fn integer(op_code: Word<'_>, word: Word<'_>, range: RangeInclusive<i128>) -> Result<i128, Diagnostic> {
    let error = |problem: &str| {
        let limits = match *range.end() {
            i128::MAX => "0 or more".into(),
            most => format!("{} to {most}", range.start()),
        };
        Diagnostic::error(word.span(), format!("{} is {problem}", quoted(word.text)))
            .help(format!("`{}` takes {limits}, in decimal", op_code.text))
    };
    let all_digits = word.text.bytes().skip(1).all(|byte| byte.is_ascii_digit());
    let value = word.text.parse::<i128>().or_else(|failure| match failure.kind() {
        IntErrorKind::PosOverflow if all_digits => Ok(i128::MAX),
        IntErrorKind::NegOverflow if all_digits => Ok(i128::MIN),
        _ => Err(error("not a whole number")),
    })?;
    if range.contains(&value) { Ok(value) } else { Err(error("out of range")) }
}

/// The bits of a number, in the lowest `size` bytes.
fn encode(op_code: Word<'_>, word: Word<'_>, format: Format, size: u8) -> Result<u64, Diagnostic> {
    let values = 1_i128 << (8 * size);
    let float = match format {
        Format::Signed => return Ok(integer(op_code, word, -values / 2..=values / 2 - 1)? as u64),
        Format::Unsigned => return Ok(integer(op_code, word, 0..=values - 1)? as u64),
        Format::Float if size == 4 => word.text.parse().map(|value: f32| value.to_bits().into()),
        Format::Float => word.text.parse().map(f64::to_bits),
    };
    float.map_err(|_| {
        Diagnostic::error(word.span(), format!("{} is not a number", quoted(word.text)))
            .help("a float looks like `-1.5`, `2e-3`, `inf` or `NaN`")
    })
}
