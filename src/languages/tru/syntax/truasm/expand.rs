//! Replaces each use of a word with its definition.
//!
//! Words are measured first, so that recursion and a runaway expansion are refused before anything
//! is built. Both walks keep their own stack, as definitions may nest to any depth.

use std::ops::Range;

use super::outline::{Meaning, Outline, Term, WordId};
use crate::diagnostic::{Diagnostic, Diagnostics, quoted};
use crate::languages::tru::syntax::instruction::{Code, Instruction, Op};
use crate::limits;
use crate::nesting::Nesting;
use crate::source::Source;

/// How many instructions each word expands to. A count stops at `usize::MAX`.
pub struct Sizes(Vec<usize>);

impl Sizes {
    /// Reports each use of a word from within itself.
    pub fn measure(outline: &Outline, source: &Source, diagnostics: &mut Diagnostics) -> Self {
        #[derive(Clone, Copy, PartialEq, Eq)]
        enum Visit {
            Waiting,
            Begun,
            Done,
        }
        let mut sizes = Self(vec![0; outline.words.len()]);
        let mut visits = vec![Visit::Waiting; outline.words.len()];
        let mut path = Vec::new();
        for root in 0..outline.words.len() {
            if visits[root] == Visit::Waiting {
                visits[root] = Visit::Begun;
                path.push((root, outline.words[root].body.iter()));
            }
            while let Some((word, terms)) = path.last_mut() {
                match terms.next() {
                    Some(term @ &Term { meaning: Meaning::Use(used), .. }) => match visits[used as usize] {
                        Visit::Waiting => {
                            visits[used as usize] = Visit::Begun;
                            path.push((used as usize, outline.words[used as usize].body.iter()));
                        }
                        Visit::Begun => diagnostics.report(recursion(term, source)),
                        Visit::Done => {}
                    },
                    Some(_) => {}
                    None => {
                        let body = outline.words[*word].body.iter();
                        sizes.0[*word] = body
                            .map(|term| sizes.of(term))
                            .fold(outline.words[*word].standard.len(), usize::saturating_add);
                        visits[*word] = Visit::Done;
                        path.pop();
                    }
                }
            }
        }
        sizes
    }

    pub fn of_word(&self, word: WordId) -> usize {
        self.0[word as usize]
    }

    pub fn of(&self, term: &Term) -> usize {
        match term.meaning {
            Meaning::Op(_) => 1,
            Meaning::Use(word) => self.of_word(word),
        }
    }
}

fn recursion(term: &Term, source: &Source) -> Diagnostic {
    let name = quoted(&source.text[term.span()]);
    Diagnostic::error(term.span(), format!("{name} is recursive"))
        .label("this is part of its own expansion")
        .help("a word is expanded where it is used, so repeat with `[` and `]` instead")
}

/// The instructions of an outline that has no recursion. Each keeps the position where it was written.
pub fn expand(outline: &mut Outline, sizes: &Sizes, diagnostics: &mut Diagnostics) -> Code {
    let mut code = std::mem::take(&mut outline.code);
    let mut total: usize = 0;
    for term in &outline.main {
        total = total.saturating_add(sizes.of(term));
        if total > limits::INSTRUCTIONS {
            let error = Diagnostic::over_limit(term.span(), limits::INSTRUCTIONS, "instructions");
            diagnostics.abandon(error.label("once this is expanded"));
            return code;
        }
    }
    code.instructions.reserve_exact(total);

    let mut first_expansions = vec![None; outline.words.len()];
    let mut nesting = Nesting::new("[", "]");
    for term in &outline.main {
        let start = code.len();
        append(term, outline, &mut first_expansions, &mut code.instructions);
        // A definition may hold half of a pair of brackets, so they are matched where it is used.
        for index in start..code.len() {
            match code.op(index) {
                _ if diagnostics.is_full() => return code,
                Op::Open(_) => nesting.open(index, term.span(), diagnostics),
                Op::Close(_) => _ = nesting.close(term.span(), diagnostics),
                _ => {}
            }
        }
    }
    nesting.finish(diagnostics);
    code.link_brackets();
    code
}

/// A word is walked once and copied after that, which keeps the time linear even if it is empty.
fn append(
    term: &Term,
    outline: &Outline,
    first_expansions: &mut [Option<Range<usize>>],
    instructions: &mut Vec<Instruction>,
) {
    let mut terms = std::slice::from_ref(term).iter();
    // For each word being walked: where its instructions start, and the terms that follow its use.
    let mut path = Vec::new();
    loop {
        match terms.next() {
            Some(&Term { meaning: Meaning::Op(op), at, .. }) => instructions.push(Instruction { op, at }),
            Some(&Term { meaning: Meaning::Use(word), at, .. })
                if !outline.words[word as usize].standard.is_empty() =>
            {
                instructions
                    .extend(outline.words[word as usize].standard.iter().map(|&op| Instruction { op, at }));
            }
            Some(&Term { meaning: Meaning::Use(word), .. }) => match &first_expansions[word as usize] {
                Some(range) => instructions.extend_from_within(range.clone()),
                None => {
                    let rest = std::mem::replace(&mut terms, outline.words[word as usize].body.iter());
                    path.push((word, instructions.len(), rest));
                }
            },
            None => {
                let Some((word, start, rest)) = path.pop() else { return };
                first_expansions[word as usize] = Some(start..instructions.len());
                terms = rest;
            }
        }
    }
}
