//! Turns tokens into instructions. After an error, it starts again at the next separator.

use std::ops::Range;

use super::instruction::{Code, Instruction, Literal, OPERATIONS, Op};
use super::lexer::{Kind, Token, token_at};
use crate::diagnostic::{Diagnostic, Diagnostics, quoted};
use crate::limits;
use crate::nesting::Nesting;
use crate::options::{Options, WordBits};
use crate::source::Source;

type Parsed<T> = Result<T, Box<Diagnostic>>;

pub fn parse(source: &Source, options: &Options, diagnostics: &mut Diagnostics) -> Code {
    let text = &source.text;
    let mut parser = Parser {
        text,
        word: options.word,
        next: token_at(text, source.after_shebang()),
        end: 0,
        code: Code::default(),
    };
    let mut nesting = Nesting::new("eugh eugh", "turisha");
    let mut locator = source.locator();
    while parser.next.kind != Kind::End && !diagnostics.is_full() {
        if parser.eat(Kind::Separator) {
            continue;
        }
        let (start, index) = (parser.next.span.start, parser.code.instructions.len());
        if index == limits::INSTRUCTIONS {
            diagnostics.abandon(Diagnostic::over_limit(parser.next.span.clone(), index, "instructions"));
        }
        let parsed = parser.instruction().and_then(|mut op| {
            let span = start..parser.end;
            match &mut op {
                Op::While(_) => nesting.open(index, span, diagnostics),
                Op::EndWhile(partner) => {
                    if let Some(opened) = nesting.close(span, diagnostics) {
                        parser.code.instructions[opened].op = Op::While(index as u32);
                        *partner = opened as u32;
                    }
                }
                _ => {}
            }
            parser.code.instructions.push(Instruction { op, at: locator.locate(start) });
            parser.expect_separator()
        });
        if let Err(error) = parsed {
            diagnostics.report(*error);
            while !matches!(parser.next.kind, Kind::Separator | Kind::End) {
                parser.advance();
            }
        }
    }
    nesting.finish(diagnostics);
    parser.code
}

struct Parser<'a> {
    text: &'a str,
    word: WordBits,
    next: Token,
    /// Where the token before `next` ends.
    end: usize,
    code: Code,
}

impl Parser<'_> {
    fn advance(&mut self) {
        self.end = self.next.span.end;
        self.next = token_at(self.text, self.end);
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.next.kind == kind;
        if found {
            self.advance();
        }
        found
    }

    /// The ends of a loop are not linked yet.
    fn instruction(&mut self) -> Parsed<Op> {
        if self.eat(Kind::Turisha) {
            Ok(Op::EndWhile(0))
        } else if self.eat(Kind::Turi) {
            let (number, span) = self.number()?;
            self.literal(number, span).map(Op::Push)
        } else if !self.eat(Kind::Eugh) {
            Err(self.expected("an instruction", "an instruction starts with `turi`, `eugh` or `turisha`"))
        } else if self.eat(Kind::Eugh) {
            Ok(Op::While(0))
        } else {
            let (number, span) = self.number()?;
            let known = OPERATIONS.iter().find(|(code, _)| *code == number.trim_start_matches('0'));
            known.map(|&(_, op)| op).ok_or_else(|| unknown_operation(&number, span))
        }
    }

    fn expect_separator(&self) -> Parsed<()> {
        match self.next.kind {
            Kind::Separator | Kind::End => Ok(()),
            _ if self.next.on_new_line => Ok(()),
            Kind::Tura => Err(self.expected("the instruction's end", "the decimal point is `, tura`")),
            _ => Err(self.expected("the instruction's end", "put `;` or a line break between instructions")),
        }
    }

    /// A number in ordinary decimal, and where it was written.
    fn number(&mut self) -> Parsed<(String, Range<usize>)> {
        let start = self.next.span.start;
        let mut number = String::from(if self.eat(Kind::Tura) { "-" } else { "" });
        let mut has_point = false;
        for _ in 0..limits::LITERAL_DIGITS {
            number.push(self.digit()?);
            if !self.eat(Kind::Comma) {
                return Ok((number, start..self.end));
            }
            if has_point && self.next.kind == Kind::Tura {
                return Err(self.expected("a digit", "a number has one decimal point at most"));
            }
            if self.eat(Kind::Tura) {
                has_point = true;
                number.push('.');
            }
        }
        Err(Diagnostic::over_limit(start..self.end, limits::LITERAL_DIGITS, "digits in a number").into())
    }

    fn digit(&mut self) -> Parsed<char> {
        const HELP: &str = "`ip` is 0, `ip ip` is 1, and ten are 9; a comma starts the next digit";
        let start = self.next.span.start;
        let mut count = 0;
        while self.eat(Kind::Ip) {
            count += 1;
        }
        if count == 0 {
            return Err(self.expected("a digit", HELP));
        }
        char::from_digit(count.min(11) - 1, 10).ok_or_else(|| {
            let error = Diagnostic::error(start..self.end, "a digit has ten `ip` at most");
            error.label(format!("this has {count}")).help(HELP).into()
        })
    }

    fn literal(&mut self, number: String, span: Range<usize>) -> Parsed<Literal> {
        if number.contains('.') {
            let value = number.parse().ok().filter(|value: &f64| value.is_finite());
            return value.map(Literal::Float).ok_or_else(|| {
                let error = Diagnostic::error(span, "this number is too large for a float");
                error.help("without a decimal point it is an exact integer, of any size").into()
            });
        }
        let small = -self.word.small_max()..=self.word.small_max();
        if let Some(value) = number.parse().ok().filter(|value| small.contains(value)) {
            return Ok(Literal::Small(value));
        }
        let sign = if number.starts_with('-') { "-" } else { "" };
        self.code.big_literals.push(format!("{sign}{}", number.trim_start_matches(['-', '0'])).into());
        Ok(Literal::Big(self.code.big_literals.len() as u32 - 1))
    }

    /// The error for a next token that is not `wanted`.
    fn expected(&self, wanted: &str, help: &str) -> Box<Diagnostic> {
        let span = self.next.span.clone();
        let found = &self.text[span.clone()];
        Box::new(match self.next.kind {
            Kind::UnclosedComment => Diagnostic::error(span.start..span.start + 1, "unclosed comment")
                .label("this runs to the end of the file")
                .help("end it with `]`"),
            Kind::Separator | Kind::End => {
                Diagnostic::error(self.end..self.end, format!("expected {wanted}"))
                    .label("the instruction ends here")
                    .help(help)
            }
            Kind::Unknown => {
                let help = match found {
                    "]" => "comments do not nest: the first `]` ends one",
                    _ if found.bytes().all(|byte| byte.is_ascii_digit()) && found.len() <= 4 => {
                        &format!("{found} is written `{}`", in_ips(found))
                    }
                    _ => "the words are `turi`, `eugh`, `turisha`, `ip` and `tura`; comments go in `[` `]`",
                };
                let shown = quoted(&found.escape_debug().to_string());
                Diagnostic::error(span, format!("{shown} is not a word of Turi ip ip ip")).help(help)
            }
            _ => Diagnostic::error(span, format!("expected {wanted}, found {}", quoted(found))).help(help),
        })
    }
}

fn unknown_operation(number: &str, span: Range<usize>) -> Box<Diagnostic> {
    let codes: Vec<&str> = OPERATIONS.iter().map(|&(code, _)| code).collect();
    let error = Diagnostic::error(span, format!("there is no operation {}", quoted(number)));
    error
        .label("a digit is one less than its count of `ip`")
        .help(format!("the operations are {}", codes.join(", ")))
        .into()
}

fn in_ips(digits: &str) -> String {
    let digit = |byte: u8| vec!["ip"; usize::from(byte - b'0') + 1].join(" ");
    digits.bytes().map(digit).collect::<Vec<_>>().join(", ")
}
