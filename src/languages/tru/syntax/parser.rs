//! Turns tokens into instructions.

use std::borrow::Cow;

use super::instruction::{Code, Instruction, Op};
use super::lexer::{Lexer, Token};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits;
use crate::nesting::Nesting;
use crate::options::Dialect;
use crate::source::Source;

pub struct Parsed {
    pub code: Code,
    /// Where the program's text stops. Whatever follows is prose after its `end`.
    pub length: usize,
}

pub fn parse(source: &Source, dialect: Dialect, diagnostics: &mut Diagnostics) -> Parsed {
    let mut parser = Parser { code: Code::default(), nesting: Nesting::new("[", "]"), ended: None };
    let mut locator = source.locator();
    let mut first_digits = None;
    // pytru never reads past an `end` outside all loops, so mistakes there are set aside.
    let mut past_end = Diagnostics::default();
    for (token, span) in Lexer::new(&source.text, dialect) {
        let sink = if parser.ended.is_some() { &mut past_end } else { &mut *diagnostics };
        let op = match token {
            Token::Op(op) => Some(op),
            Token::Push(number) => Some(parser.code.push_op(&canonical(number))),
            Token::Comment => None,
            Token::Digits => {
                first_digits.get_or_insert(span.clone());
                None
            }
            Token::Invalid(error) => {
                sink.report(*error);
                None
            }
        };
        if let Some(op) = op {
            let at = locator.locate(span.start);
            parser.add(Instruction { op, at }, span, sink);
        }
        if sink.is_full() {
            break;
        }
    }

    let Parser { mut code, nesting, ended } = parser;
    let mut length = source.text.len();
    nesting.finish(if ended.is_some() { &mut past_end } else { diagnostics });
    if let (Some((count, offset)), Some(span)) = (ended, past_end.first_span()) {
        code.instructions.truncate(count);
        length = offset;
        diagnostics.report(
            Diagnostic::warning(span, "the text after the program's end is not valid tru")
                .label("ignored, as it can never run")
                .help("start each line of notes with `#`"),
        );
    }
    if let Some(span) = first_digits.filter(|span| span.start < length) {
        diagnostics.report(
            Diagnostic::warning(span, "digits outside parentheses are ignored")
                .help("to push a number, put it in parentheses; other such digits are not reported"),
        );
    }
    code.link_brackets();
    Parsed { code, length }
}

struct Parser {
    code: Code,
    nesting: Nesting,
    /// The instructions and bytes up to the first `end` outside all loops.
    ended: Option<(usize, usize)>,
}

impl Parser {
    fn add(&mut self, instruction: Instruction, span: std::ops::Range<usize>, diagnostics: &mut Diagnostics) {
        let index = self.code.len();
        if index == limits::INSTRUCTIONS {
            return diagnostics.abandon(Diagnostic::over_limit(span, limits::INSTRUCTIONS, "instructions"));
        }
        match instruction.op {
            Op::Open(_) => self.nesting.open(index, span, diagnostics),
            Op::Close(_) => _ = self.nesting.close(span, diagnostics),
            Op::End if self.nesting.depth() == 0 => _ = self.ended.get_or_insert((index + 1, span.end)),
            _ => {}
        }
        self.code.instructions.push(instruction);
    }
}

/// A literal without leading zeros or a minus before zero.
pub fn canonical(number: &str) -> Cow<'_, str> {
    match number.trim_start_matches(['-', '0']) {
        "" => "0".into(),
        digits if number.starts_with('-') => format!("-{digits}").into(),
        digits => digits.into(),
    }
}
