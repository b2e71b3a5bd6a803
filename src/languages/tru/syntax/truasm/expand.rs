//! Replaces each use of a word with its definition.
//!
//! Words are sized first, so that a runaway expansion is refused before anything is built. The walk
//! keeps its own stack, as definitions may nest to any depth.

use std::ops::Range;

use super::control::Control;
use super::lower::lower;
use super::outline::{Meaning, Outline, Term};
use crate::diagnostic::Diagnostics;
use crate::languages::tru::syntax::instruction::{Code, Instruction, Op};
use crate::nesting::Nesting;
use crate::source::{Origin, Position, Source};

/// How many instructions each word expands to. A count stops at `usize::MAX`.
pub struct Sizes(Vec<usize>);

impl Sizes {
    /// `order` has each word after those that it uses.
    pub fn new(outline: &Outline, order: &[usize]) -> Self {
        let mut sizes = Self(vec![0; outline.words.len()]);
        for &word in order {
            sizes.0[word] = sizes.ends(&outline.words[word].body).last().unwrap_or(0);
        }
        sizes
    }

    /// How many instructions a body has up to the end of each of its terms.
    pub fn ends(&self, body: &[Term]) -> impl Iterator<Item = usize> {
        let mut tests = Tests::default();
        let mut total: usize = 0;
        body.iter().map(move |term| {
            let mut size = tests.pass(term, total).map_or(0, |(test, _)| test.len());
            lower(term.meaning, &mut |ops| size = size.saturating_add(ops.len()));
            if let Meaning::Use(word) = term.meaning {
                size = self.0[word as usize];
            }
            total = total.saturating_add(size);
            total
        })
    }
}

/// The instructions that test each open `while` loop, and the position of its `while`.
#[derive(Default)]
struct Tests(Vec<(Range<usize>, Position)>);

impl Tests {
    /// Takes note of a term whose instructions start at `index`. For a `repeat`, gives the test to copy.
    fn pass(&mut self, term: &Term, index: usize) -> Option<(Range<usize>, Position)> {
        match (term.meaning, self.0.last_mut()) {
            (Meaning::Control(Control::BeginTest), _) => self.0.push((index..index, term.at)),
            (Meaning::Control(Control::While), Some((test, at))) => (test.end, *at) = (index, term.at),
            (Meaning::Control(Control::Repeat), _) => return self.0.pop(),
            _ => {}
        }
        None
    }
}

struct Expander<'a> {
    outline: &'a Outline,
    sizes: &'a Sizes,
    source: &'a Source,
    code: Code,
    tests: Tests,
    first_expansions: Vec<Option<Range<usize>>>,
}

/// The instructions of the main part. Each keeps the position where it was written.
pub fn expand(outline: &mut Outline, sizes: &Sizes, source: &Source, diagnostics: &mut Diagnostics) -> Code {
    let mut code = std::mem::take(&mut outline.code);
    code.instructions.reserve_exact(sizes.ends(&outline.main).last().unwrap_or(0));
    code.origins.lines = source.text.bytes().filter(|&byte| byte == b'\n').count() as u32 + 1;
    let first_expansions = vec![None; outline.words.len()];
    let mut expander = Expander { outline, sizes, source, code, tests: Tests::default(), first_expansions };
    let mut nesting = Nesting::new("[", "]");
    for term in &outline.main {
        let start = expander.code.len();
        expander.append(term);
        // A definition may hold half of a pair of brackets, so they are matched where it is used.
        for index in start..expander.code.len() {
            match expander.code.op(index) {
                _ if diagnostics.is_full() => return expander.code,
                Op::Open(_) => nesting.open(index, term.span(), diagnostics),
                Op::Close(_) => _ = nesting.close(term.span(), diagnostics),
                _ => {}
            }
        }
    }
    nesting.finish(diagnostics);
    let mut code = expander.code;
    code.link_brackets();
    code
}

impl Expander<'_> {
    /// A word is walked at each use while there is room to note the use. After that it is copied,
    /// which keeps the time linear however deeply words nest.
    fn append(&mut self, term: &Term) {
        let mut terms = std::slice::from_ref(term).iter();
        let mut chain = Origin::default();
        // For each word being walked: where its instructions start, and the terms and chain around its use.
        let mut path = Vec::new();
        loop {
            match terms.next() {
                Some(&Term { meaning: Meaning::Use(word), .. }) if self.sizes.0[word as usize] == 0 => {}
                Some(term @ &Term { meaning: Meaning::Use(word), .. }) => {
                    let (start, word) = (self.code.len(), word as usize);
                    let inner =
                        self.code.origins.add_use(&self.source.text[term.span()], term.at.within(chain));
                    if let (None, Some(range)) = (inner, &self.first_expansions[word]) {
                        self.code.instructions.extend_from_within(range.clone());
                        self.code.instructions[start..]
                            .iter_mut()
                            .for_each(|copy| copy.at = copy.at.within(chain));
                    } else {
                        let rest = std::mem::replace(&mut terms, self.outline.words[word].body.iter());
                        path.push((word, start, rest, chain));
                        chain = inner.unwrap_or(chain);
                    }
                }
                Some(term) => self.write(term, chain),
                None => {
                    let Some((word, start, rest, outer)) = path.pop() else { return };
                    self.first_expansions[word] = Some(start..self.code.len());
                    (terms, chain) = (rest, outer);
                }
            }
        }
    }

    fn write(&mut self, term: &Term, chain: Origin) {
        let instructions = &mut self.code.instructions;
        let mut at = term.at;
        if let Some((test, at_while)) = self.tests.pass(term, instructions.len()) {
            instructions.extend_from_within(test);
            at = at_while;
        }
        at = at.within(chain);
        lower(term.meaning, &mut |ops| {
            for &op in ops {
                instructions.push(Instruction { op, at });
                at.origin = at.origin.continued();
            }
        });
    }
}
