//! What can be told of each word without expanding it: whether it is recursive, how long it is, and
//! which brackets it leaves unmatched.

use super::control::Control;
use super::outline::{Meaning, Outline, Term};
use crate::diagnostic::{Diagnostic, Diagnostics, quoted};
use crate::languages::tru::syntax::instruction::Op;
use crate::source::Source;

/// A loop's test is written twice if it has at most this many words, counting those of the words that
/// it uses. Without a bound, loops within tests would double the code at each level.
const LONGEST_REPEATED_TEST: usize = 200;

/// The words, each after those that it uses. A use of a word from within itself is reported, and broken.
pub fn order(outline: &mut Outline, source: &Source, diagnostics: &mut Diagnostics) -> Vec<usize> {
    #[derive(Clone, Copy, PartialEq, Eq)]
    enum Visit {
        Waiting,
        Begun,
        Done,
    }
    let mut visits = vec![Visit::Waiting; outline.words.len()];
    let mut order = Vec::new();
    // Definitions may nest to any depth, so this keeps its own stack: each word, with its next term.
    let mut path = Vec::new();
    for root in 0..outline.words.len() {
        if visits[root] == Visit::Waiting {
            visits[root] = Visit::Begun;
            path.push((root, 0));
        }
        while let Some((word, next)) = path.pop() {
            let Some(term) = outline.words[word].body.get_mut(next) else {
                visits[word] = Visit::Done;
                order.push(word);
                continue;
            };
            path.push((word, next + 1));
            let Meaning::Use(used) = term.meaning else { continue };
            match visits[used as usize] {
                Visit::Waiting => {
                    visits[used as usize] = Visit::Begun;
                    path.push((used as usize, 0));
                }
                Visit::Begun => {
                    diagnostics.report(recursion(term, source));
                    term.meaning = Meaning::Broken;
                }
                Visit::Done => {}
            }
        }
    }
    order
}

fn recursion(term: &Term, source: &Source) -> Diagnostic {
    let name = quoted(&source.text[term.span()]);
    Diagnostic::error(term.span(), format!("{name} is recursive"))
        .label("this is part of its own expansion")
        .help("a word is expanded where it is used, so repeat with `[` and `]` instead")
}

/// Each count includes the words that a body uses, and stops at `usize::MAX`.
#[derive(Clone, Copy, Default)]
pub struct Measure {
    /// Its words as written.
    pub words: usize,
    /// The brackets from before it that it closes, and those that it leaves open.
    closes: usize,
    opens: usize,
    pub selects: bool,
    /// It has control forms or locals.
    pub has_forms: bool,
}

/// The part of a form from one of its words to the next. The locals' part lasts to the body's end.
struct Arm {
    start: usize,
    /// The words before it, and the brackets that are open there.
    words: usize,
    opens: usize,
}

impl Measure {
    pub fn is_balanced(&self) -> bool {
        self.closes == 0 && self.opens == 0
    }

    /// Also chooses the shape of each `while` loop, and checks that brackets and forms nest.
    pub fn of(body: &mut [Term], words: &[Self], source: &Source, diagnostics: &mut Diagnostics) -> Self {
        let mut total = Self::default();
        let mut arms: Vec<Arm> = Vec::new();
        // The last term that opened a bracket, and whether an error has made the counts meaningless.
        let (mut opener, mut has_failed) = (0, false);
        for index in 0..body.len() {
            let own = Self::of_term(body[index].meaning, words);
            let floor = arms.last().map(|arm| (arm.opens, arm.start));
            let ends_arm = matches!(body[index].meaning, Meaning::Release(_))
                || matches!(body[index].meaning, Meaning::Control(control) if !opens_form(control));
            let error = match (body[index].meaning, floor) {
                (_, Some((opens, start))) if total.opens.saturating_sub(opens) < own.closes => {
                    Some(crossing(&body[index], "closes a bracket from outside", &body[start], source))
                }
                (_, Some((opens, _))) if ends_arm && total.opens > opens => {
                    Some(crossing(&body[opener], "leaves a bracket open at", &body[index], source))
                }
                (Meaning::Bind(_), Some((_, start))) if !matches!(body[start].meaning, Meaning::Bind(_)) => {
                    Some(nested_locals(&body[index], &body[start]))
                }
                (Meaning::Bind(_), _) if total.opens > 0 => Some(nested_locals(&body[index], &body[opener])),
                _ => None,
            };
            if let Some(error) = error.filter(|_| !has_failed) {
                diagnostics.report(error);
                has_failed = true;
            }
            opener = if own.opens > own.closes { index } else { opener };
            total.append(&own);
            let arm = |total: &Self| Arm { start: index, words: total.words, opens: total.opens };
            match body[index].meaning {
                Meaning::Bind(_) if arms.is_empty() => arms.push(arm(&total)),
                Meaning::Control(control) if opens_form(control) => arms.push(arm(&total)),
                Meaning::Control(control) => {
                    let Some(ended) = arms.pop() else { continue };
                    let test = total.words.saturating_sub(ended.words);
                    let mut reshape = |index: usize, control| body[index].meaning = Meaning::Control(control);
                    match control {
                        Control::While if test > LONGEST_REPEATED_TEST || total.words == usize::MAX => {
                            reshape(ended.start, Control::Begin);
                            reshape(index, Control::WhileOnce);
                        }
                        Control::While => total.words = total.words.saturating_add(test),
                        Control::Repeat
                            if body[ended.start].meaning == Meaning::Control(Control::WhileOnce) =>
                        {
                            body[index].meaning = Meaning::Control(Control::RepeatOnce);
                        }
                        _ => {}
                    }
                    arms.extend(matches!(control, Control::Else | Control::While).then(|| arm(&total)));
                }
                _ => {}
            }
        }
        if has_failed {
            let is_form = |term: &&mut Term| matches!(term.meaning, Meaning::Control(_) | Meaning::Bind(_));
            body.iter_mut().filter(is_form).for_each(|term| term.meaning = Meaning::Broken);
        }
        total
    }

    fn of_term(meaning: Meaning, words: &[Self]) -> Self {
        let one = Self { words: 1, ..Self::default() };
        match meaning {
            Meaning::Use(word) => {
                Self { words: words[word as usize].words.saturating_add(1), ..words[word as usize] }
            }
            Meaning::Op(Op::Open(_)) => Self { opens: 1, ..one },
            Meaning::Op(Op::Close(_)) => Self { closes: 1, ..one },
            Meaning::Op(Op::Select) => Self { selects: true, ..one },
            Meaning::Op(_) | Meaning::Standard(_) | Meaning::Nothing => one,
            _ => Self { has_forms: true, ..one },
        }
    }

    fn append(&mut self, next: &Self) {
        self.words = self.words.saturating_add(next.words);
        self.closes = self.closes.saturating_add(next.closes.saturating_sub(self.opens));
        self.opens = self.opens.saturating_sub(next.closes).saturating_add(next.opens);
        self.selects |= next.selects;
        self.has_forms |= next.has_forms;
    }
}

fn opens_form(control: Control) -> bool {
    matches!(control, Control::If | Control::IfWithElse | Control::BeginTest | Control::Begin | Control::Do)
}

fn crossing(bracket: &Term, fault: &str, boundary: &Term, source: &Source) -> Diagnostic {
    let [own, other] = [bracket, boundary].map(|term| quoted(&source.text[term.span()]));
    Diagnostic::error(bracket.span(), format!("{own} {fault} {other}"))
        .also(boundary.span(), "no pair of brackets may cross this")
        .help("brackets must match within each part of a control form, and within the life of locals")
}

fn nested_locals(locals: &Term, opener: &Term) -> Diagnostic {
    Diagnostic::error(locals.span(), "locals cannot start within brackets or a control form")
        .also(opener.span(), "this is still open")
        .help("name them earlier, as in `0 { x }`, and set them here with `to x`")
}
