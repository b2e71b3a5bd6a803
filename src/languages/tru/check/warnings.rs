//! Words the warning of a run-time error that can be foreseen.

use std::borrow::Cow;
use std::ops::Range;

use super::foresight::{Evidence, Finding, Foresight};
use super::samples::{MOST_HURRIED_STEPS, MOST_STEPS};
use super::shape::{Shape, describe_changes};
use crate::diagnostic::Diagnostic;
use crate::languages::tru::rewrite::words;
use crate::languages::tru::syntax::Spelling;
use crate::languages::tru::syntax::instruction::{Code, Op};
use crate::languages::tru::syntax::origins::MOST_NOTES;
use crate::languages::tru::syntax::truasm::standard;
use crate::machine::Fault;
use crate::options::Options;
use crate::source::{Position, Source};

pub fn first_error(
    code: &Code,
    source: &Source,
    spelling: Spelling,
    options: &Options,
    is_hurried: bool,
) -> Option<Diagnostic> {
    let mut code = Cow::Borrowed(code);
    if words::find(&code, 0, &|_| true).is_some() {
        words::run(code.to_mut());
    }
    let (code, shape) = (&*code, Shape::new(&code));
    let foresight = Foresight { code, shape: shape.as_ref(), options };
    let Finding { index, fault, is_proved, evidence } =
        foresight.find(if is_hurried { MOST_HURRIED_STEPS } else { MOST_STEPS })?;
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
        let label = match self.word_around(index) {
            Some(word) => match standard::find(word) {
                Some(known) => format!("`{word}` ( {} ) runs out of values", known.effect),
                None => format!("`{word}` runs out of values"),
            },
            None => format!("`{name}` needs {needs}"),
        };
        let culprit = self.foresight.draining_loop_around(index).and_then(|open| {
            let (at, changes) = (self.code.instructions[open].at, self.foresight.shape?.body(open)?.changes);
            let changes = describe_changes(changes);
            Some(format!("each round of the loop at {at} {changes}, counting the value that `]` pops"))
        });
        let advice = "push more first, or check which stack is selected; --trace shows both";
        self.warning(index, message, &label).help(culprit.unwrap_or(advice.into()))
    }

    fn warning(&self, index: usize, message: &str, label: &str) -> Diagnostic {
        let at = self.code.instructions[index].at;
        let warning = Diagnostic::warning(self.token_at(at), message).label(label);
        let shown = self
            .code
            .origins
            .chain(at)
            .zip(1..)
            .filter(|(used, number)| *number < MOST_NOTES || used.at.origin.chain == 0);
        shown.fold(warning, |warning, (used, _)| {
            warning.also(self.token_at(used.at), format!("in `{}`, used here", used.name))
        })
    }

    fn token_at(&self, at: Position) -> Range<usize> {
        let start = self.source.offset_of(at);
        start..start + self.spelling.token_length(&self.source.text[start..])
    }

    /// The standard word, control word or local that an instruction is part of.
    fn word_around(&self, index: usize) -> Option<&str> {
        let first = self.code.instructions[..=index].iter().rfind(|it| !it.at.origin.continues_word())?;
        self.code.origins.word(first.at)
    }
}
