//! Words the warning of a run-time error that can be foreseen.

use std::ops::Range;

use super::foresight::{Evidence, Finding, Foresight};
use super::shape::{Shape, describe_changes};
use crate::diagnostic::{Diagnostic, quoted};
use crate::languages::tru::syntax::instruction::{Code, Op};
use crate::languages::tru::syntax::truasm::{self, Piece};
use crate::languages::tru::syntax::{Spelling, lexer};
use crate::machine::Fault;
use crate::options::{Dialect, Options};
use crate::source::Source;

pub fn first_error(
    code: &Code,
    source: &Source,
    spelling: Spelling,
    options: &Options,
) -> Option<Diagnostic> {
    let shape = Shape::new(code);
    let foresight = Foresight { code, shape: shape.as_ref(), options };
    let Finding { index, fault, is_proved, evidence } = foresight.find()?;
    let fails = if fault == Fault::UNDERFLOW { "underflows" } else { "fails" };
    let message = match (is_proved, evidence) {
        (true, Evidence::Input(sample)) => {
            format!("this instruction {fails} whenever it runs, as when the input is {sample}")
        }
        (true, _) => format!("this instruction {fails} whenever it runs"),
        (false, Evidence::Input(sample)) => format!("the program {fails} here when the input is {sample}"),
        (false, _) => format!("the program always {fails} here"),
    };
    let writer = Writer { code, foresight, source, spelling };
    Some(match fault {
        Fault::UNDERFLOW => writer.underflow(index, &message),
        _ => writer.warning(index, &message, fault.message),
    })
}

struct Writer<'a> {
    code: &'a Code,
    foresight: Foresight<'a>,
    source: &'a Source,
    spelling: Spelling,
}

impl Writer<'_> {
    fn underflow(&self, index: usize, message: &str) -> Diagnostic {
        let op = self.code.op(index);
        let name = match op {
            Op::Open(_) => "[",
            Op::Close(_) => "]",
            _ if self.spelling == Spelling::Names => &op.name().replace(' ', "-"),
            _ => op.name(),
        };
        let needs = if op.arity().0 == 1 { "a value" } else { "two values" };
        let culprit = self.foresight.draining_loop_around(index).and_then(|open| {
            let (at, changes) = (self.code.instructions[open].at, self.foresight.shape?.body(open)?.changes);
            let changes = describe_changes(changes);
            Some(format!("each round of the loop at {at} {changes}, counting the value that `]` pops"))
        });
        let advice = "push more first, or check which stack is selected; --trace shows both";
        self.warning(index, message, &format!("`{name}` needs {needs}"))
            .help(culprit.unwrap_or(advice.into()))
    }

    fn warning(&self, index: usize, message: &str, label: &str) -> Diagnostic {
        let start = self.source.offset_of(self.code.instructions[index].at);
        let rest = &self.source.text[start..];
        let length = match self.spelling {
            Spelling::Codes => lexer::Lexer::new(rest, Dialect::Spec).next().map(|(_, span)| span.end),
            Spelling::Names => truasm::Lexer::new(rest).next().map(|(_, span)| span.end),
        };
        let span = start..start + length.unwrap_or(0);
        let within = self.enclosing_use(index).filter(|used| used.start != start).map(|used| {
            let at = self.source.locator().locate(used.start);
            format!(", in the use of {} at {at}", quoted(&self.source.text[used]))
        });
        Diagnostic::warning(span, message).label(label.to_owned() + &within.unwrap_or_default())
    }

    /// The span of the truasm word, outside all definitions, that an instruction came from.
    fn enclosing_use(&self, index: usize) -> Option<Range<usize>> {
        let parsed = (self.spelling == Spelling::Names)
            .then(|| truasm::parse(self.source, &mut Default::default()))?;
        let holds_it =
            |piece: &Piece| matches!(piece, Piece::Instructions(indices) if indices.contains(&index));
        parsed.pieces(self.source).find(|(piece, _)| holds_it(piece)).map(|(_, span)| span)
    }
}
