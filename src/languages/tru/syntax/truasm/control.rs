//! The control forms, and how the words of each are matched.

use std::ops::Range;

use super::outline::{Meaning, Term};
use crate::diagnostic::{Diagnostic, Diagnostics};

/// A word that is part of a form, and stands for no instructions on its own.
#[derive(Debug)]
pub struct Keyword {
    pub name: &'static str,
    pub form: &'static str,
    /// One sentence.
    pub description: &'static str,
}

const fn keyword(name: &'static str, (form, description): (&'static str, &'static str)) -> Keyword {
    Keyword { name, form, description }
}

pub static KEYWORDS: [Keyword; 14] = {
    let branch =
        ("flag if A else B then", "Runs `A` unless the flag is 0, and otherwise `B`, if there is one.");
    let until = ("begin A flag until", "Runs `A`, and again while the flag is 0.");
    let repeat = (
        "begin A flag while B repeat",
        "Runs `A`, leaves if the flag is 0, and otherwise runs `B` and starts again.",
    );
    let count = ("limit start do A loop", "Runs `A` for each index from `start` to below `limit`.");
    let locals = ("{ a b }", "Pops values into names, the last from the top.");
    [
        keyword("if", branch),
        keyword("else", branch),
        keyword("then", branch),
        keyword("begin", ("begin A flag until", "Starts a loop, which `until` or `while` and `repeat` end.")),
        keyword("until", until),
        keyword("while", repeat),
        keyword("repeat", repeat),
        keyword("do", count),
        keyword("loop", count),
        keyword("i", ("i", "Pushes the index of the innermost `do`.")),
        keyword("j", ("j", "Pushes the index of the next `do` out.")),
        keyword("{", locals),
        keyword("}", locals),
        keyword("to", ("value to name", "Pops a new value into a local.")),
    ]
};

/// A control word, in the shape that the rest of its form calls for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    If,
    IfWithElse,
    Else,
    Then,
    /// Starts a test that is written again at `Repeat`.
    BeginTest,
    While,
    Repeat,
    /// Starts a loop that is always entered.
    Begin,
    Until,
    /// These follow a `Begin`, for a test that is too long to write twice.
    WhileOnce,
    RepeatOnce,
    Do,
    Loop,
}

/// A form whose last word is still to come.
struct Form {
    /// The indices of its first term and of its latest, which may be the same.
    first: usize,
    latest: usize,
    name: &'static str,
}

impl Form {
    fn takes(&self, name: &str) -> bool {
        matches!(
            (self.name, name),
            ("if", "else" | "then")
                | ("else", "then")
                | ("begin", "until" | "while")
                | ("while", "repeat")
                | ("do", "loop")
        )
    }

    fn closer(&self) -> &'static str {
        match self.name {
            "if" | "else" => "`then`",
            "begin" => "`until`, or `while` and `repeat`",
            "while" => "`repeat`",
            _ => "`loop`",
        }
    }
}

/// How far out to look for the form that a misplaced word was meant for.
const MOST_SKIPPED: usize = 8;

/// The open forms of one body.
#[derive(Default)]
pub struct Forms {
    open: Vec<Form>,
    /// How many of them are `do` loops.
    pub indices: usize,
}

impl Forms {
    /// Gives the last term of `body`, which is the control word `name`, its meaning.
    pub fn take(&mut self, name: &'static str, body: &mut [Term], diagnostics: &mut Diagnostics) {
        let latest = body.len() - 1;
        let control = match name {
            "if" => Control::If,
            "else" => Control::Else,
            "then" => Control::Then,
            "begin" => Control::BeginTest,
            "until" => Control::Until,
            "while" => Control::While,
            "repeat" => Control::Repeat,
            "do" => Control::Do,
            _ => Control::Loop,
        };
        let mut first = latest;
        if !matches!(name, "if" | "begin" | "do") {
            let Some(form) = self.continued_by(name, body, diagnostics) else { return };
            first = form.first;
        }
        body[latest].meaning = Meaning::Control(control);
        match control {
            Control::Else => body[first].meaning = Meaning::Control(Control::IfWithElse),
            Control::Until => body[first].meaning = Meaning::Control(Control::Begin),
            _ => {}
        }
        if !matches!(name, "then" | "until" | "repeat" | "loop") {
            self.indices += usize::from(name == "do");
            self.open.push(Form { first, latest, name });
        }
    }

    /// Reports the forms that are still open at `end`. `is_own` tells a name that the program defines.
    pub fn finish(
        &mut self,
        end: &Range<usize>,
        body: &mut [Term],
        is_own: impl Fn(&str) -> bool,
        diagnostics: &mut Diagnostics,
    ) {
        while let Some(form) = self.abandon(body) {
            let span = body[form.latest].span();
            let mut error = Diagnostic::error(span.clone(), format!("this `{}` is never closed", form.name))
                .label(format!("it needs {}", form.closer()));
            if *end != span {
                error = error.also(end.clone(), "it is still open here");
            }
            let hidden = KEYWORDS.iter().find(|keyword| form.takes(keyword.name) && is_own(keyword.name));
            diagnostics.report(error.help(match hidden {
                Some(Keyword { name, .. }) => format!("this program's own `{name}` hides the standard one"),
                None => format!("end it with {}, in the same definition", form.closer()),
            }));
        }
    }

    /// Takes out the form that `name` belongs to, and any that should have been closed first.
    fn continued_by(&mut self, name: &str, body: &mut [Term], diagnostics: &mut Diagnostics) -> Option<Form> {
        let span = body[body.len() - 1].span();
        let skipped = self.open.iter().rev().take(MOST_SKIPPED).position(|form| form.takes(name));
        match self.open.last() {
            _ if skipped == Some(0) => {}
            Some(form) => diagnostics.report(
                Diagnostic::error(span, format!("expected {}, but found `{name}`", form.closer()))
                    .also(body[form.latest].span(), format!("this `{}` is still open", form.name)),
            ),
            None => {
                let form =
                    KEYWORDS.iter().find(|keyword| keyword.name == name).map_or("", |found| found.form);
                let error =
                    Diagnostic::error(span, format!("unmatched `{name}`")).label("no form is open here");
                diagnostics.report(error.help(format!("it belongs in `{form}`, all in one definition")));
            }
        }
        // With no better place for it, a closing word is taken as a slip for the right one.
        for _ in 0..skipped.unwrap_or(usize::from(!matches!(name, "else" | "while"))) {
            self.abandon(body);
        }
        skipped.and_then(|_| self.pop())
    }

    fn pop(&mut self) -> Option<Form> {
        self.open.pop().inspect(|form| self.indices -= usize::from(form.name == "do"))
    }

    fn abandon(&mut self, body: &mut [Term]) -> Option<Form> {
        let form = self.pop()?;
        (body[form.first].meaning, body[form.latest].meaning) = (Meaning::Broken, Meaning::Broken);
        Some(form)
    }
}
