//! Divides a program into spans of bounded size and nesting, each to become one C function.
//!
//! Working from the inside out, a body that is too large has its largest arms and loops moved into
//! spans of their own, which it calls. So a loop stays whole, however heavy a branch within it is.
//! The bound on nesting is what lets every later stage recurse over a span.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Analysis;
use super::effect::{Effect, TOTAL};
use crate::languages::tru::analysis::size::{
    self, CALL_SIZE, MOST_CALL_DEPTH, MOST_NESTING, MOST_SMALL_SPANS,
};
use crate::languages::tru::syntax::instruction::{Code, Op};

pub struct Span {
    pub range: Range<usize>,
    pub is_in_loop: bool,
    /// How deeply the calls that it makes may nest.
    pub call_depth: usize,
}

#[derive(Default)]
pub struct Outline {
    pub spans: Vec<Span>,
    /// The ends of the spans that start at each index, from the innermost out.
    ends: FxHashMap<usize, Vec<usize>>,
    /// Some instructions other than brackets are in no span.
    pub has_gaps: bool,
}

/// What is left of some code once its outlined parts have become calls.
#[derive(Clone, Copy, Default)]
struct Bulk {
    size: usize,
    nesting: usize,
    call_depth: usize,
    /// A bracket of it is left to the bytecode, and so is each one around it.
    is_broken: bool,
}

impl Bulk {
    fn add(&mut self, other: Self) {
        self.size += other.size;
        self.nesting = self.nesting.max(other.nesting);
        self.call_depth = self.call_depth.max(other.call_depth);
        self.is_broken |= other.is_broken;
    }
}

struct Outliner<'a> {
    code: &'a Code,
    analysis: &'a Analysis,
    cuts: &'a [usize],
    most_size: usize,
    outline: Outline,
    /// Of each pair of brackets within the bodies still open, by its opening one.
    bulks: FxHashMap<usize, Bulk>,
    loop_depth: usize,
    small_spans: usize,
}

impl Outline {
    /// No span runs on past one of `cuts`, which are in order.
    pub fn new(code: &Code, analysis: &Analysis, cuts: &[usize], most_size: usize) -> Self {
        let (outline, bulks) = Default::default();
        let mut outliner =
            Outliner { code, analysis, cuts, most_size, outline, bulks, loop_depth: 0, small_spans: 0 };
        for (index, op) in code.ops().enumerate() {
            outliner.loop_depth += usize::from(code.repeats(index));
            if let Some(open) = op.closes() {
                let bulk = outliner.fit(open + 1..index);
                outliner.loop_depth -= usize::from(code.repeats(open));
                let size = bulk.size + size::estimate(code, open) + size::estimate(code, index);
                outliner.bulks.insert(open, Bulk { size, nesting: bulk.nesting + 1, ..bulk });
            }
        }
        outliner.shrink(0..code.len());
        outliner.divide(0..code.len(), MOST_SMALL_SPANS);
        outliner.outline
    }

    /// The end of the outermost span that starts at `start`, lies `within` another, and is not `own`.
    pub fn callee(&self, start: usize, within: usize, own: &Range<usize>) -> Option<usize> {
        self.ends.get(&start)?.iter().copied().rfind(|&end| end <= within && (start..end) != *own)
    }
}

impl Outliner<'_> {
    /// Anything smaller than this is not worth a call.
    fn least_outlined(&self) -> usize {
        self.most_size / 16
    }

    fn call_size(&self) -> usize {
        CALL_SIZE.min(self.least_outlined())
    }

    /// The instructions and whole pairs of brackets that make up a body.
    fn items(&self, body: Range<usize>) -> impl Iterator<Item = (Range<usize>, Bulk)> {
        let item = move |start: usize| {
            (start < body.end).then(|| match self.code.op(start).opens() {
                Some(close) => (start..close + 1, self.bulks[&start]),
                None => {
                    (start..start + 1, Bulk { size: size::estimate(self.code, start), ..Bulk::default() })
                }
            })
        };
        std::iter::successors(item(body.start), move |(range, _)| item(range.end))
    }

    fn measure(&self, body: Range<usize>) -> Bulk {
        let mut total = Bulk::default();
        self.items(body).for_each(|(_, bulk)| total.add(bulk));
        total
    }

    fn has_cut(&self, range: Range<usize>) -> bool {
        self.cuts.get(self.cuts.partition_point(|&cut| cut < range.start)).is_some_and(|&cut| cut < range.end)
    }

    /// Makes the body of some brackets fit in a function, or else leaves those to the bytecode.
    fn fit(&mut self, body: Range<usize>) -> Bulk {
        let mut bulk = self.shrink(body.clone());
        let calls_size = (2 * bulk.size / self.most_size + 1) * self.call_size();
        bulk.is_broken |= self.has_cut(body.start..body.end + 1)
            || bulk.call_depth >= MOST_CALL_DEPTH
            || calls_size > self.most_size;
        if bulk.is_broken || bulk.size > self.most_size {
            let is_called = !bulk.is_broken;
            let most_small_spans = if is_called { usize::MAX } else { MOST_SMALL_SPANS };
            self.divide(body.clone(), most_small_spans);
            bulk = Bulk { size: calls_size, nesting: 0, call_depth: bulk.call_depth + 1, ..bulk };
        }
        for start in Vec::from_iter(
            self.items(body).map(|(range, _)| range.start).filter(|&start| self.code.op(start).is_bracket()),
        ) {
            self.bulks.remove(&start);
        }
        bulk
    }

    /// Outlines the brackets of a body that nest too deeply, and the largest until it fits.
    fn shrink(&mut self, body: Range<usize>) -> Bulk {
        let mut size = self.measure(body.clone()).size;
        let is_candidate = |(_, bulk): &(Range<usize>, Bulk)| {
            !bulk.is_broken && (bulk.size >= self.least_outlined() || bulk.nesting >= MOST_NESTING)
        };
        let mut candidates = Vec::from_iter(self.items(body.clone()).filter(is_candidate));
        candidates.sort_by_key(|(_, bulk)| std::cmp::Reverse(bulk.size));
        for (range, bulk) in candidates {
            if size > self.most_size || bulk.nesting >= MOST_NESTING {
                // An arm that is skipped then costs no call.
                let arm = range.start + 1..range.end - 1;
                self.add(if self.code.repeats(range.start) { range.clone() } else { arm }, bulk);
                size -= bulk.size.saturating_sub(self.call_size());
                let call = Bulk {
                    size: self.call_size(),
                    nesting: 1,
                    call_depth: bulk.call_depth + 1,
                    is_broken: false,
                };
                self.bulks.insert(range.start, call);
            }
        }
        self.measure(body)
    }

    /// Covers all of a body but its broken brackets with spans.
    fn divide(&mut self, body: Range<usize>, most_small_spans: usize) {
        let mut start = body.start;
        while start < body.end {
            let end = self.best_end(start..body.end);
            let bulk = self.measure(start..end);
            let is_small = bulk.size < self.least_outlined() && bulk.nesting == 0;
            self.small_spans += usize::from(is_small && !bulk.is_broken);
            if is_small && self.small_spans > most_small_spans {
                self.outline.has_gaps |= !bulk.is_broken;
            } else if !bulk.is_broken {
                self.add(start..end, bulk);
            }
            start = end;
        }
    }

    /// Where to end a span that starts `rest`. A cut within a calculation would put a half-finished
    /// value in memory, and one between a walk out and its walk back would make both copy cells.
    fn best_end(&self, rest: Range<usize>) -> usize {
        let (mut size, mut held, mut walks) = (0, 0, 0);
        let mut best = None;
        for (range, bulk) in self.items(rest.clone()) {
            if range.start > rest.start && (bulk.is_broken || self.has_cut(range.start..range.start + 1)) {
                return range.start;
            } else if bulk.is_broken {
                return range.end;
            }
            size += bulk.size;
            if let Some((_, end)) = best.filter(|_| size > self.most_size) {
                return end;
            }
            let op = self.code.op(range.start);
            held += Effect::of(op, None)[TOTAL].most_change;
            if self.code.repeats(range.start) {
                walks += self.analysis.summary(range.start).effects[0].change().unwrap_or_default().signum();
            }
            let cost = (size < self.most_size / 2, walks != 0, held, !op.is_bracket() && op != Op::Move);
            if best.is_none_or(|(least, _)| cost <= least) {
                best = Some((cost, range.end));
            }
        }
        rest.end
    }

    fn add(&mut self, range: Range<usize>, bulk: Bulk) {
        let ends = self.outline.ends.entry(range.start).or_default();
        // A breakpoint is a call of the bytecode, which a span of its own would turn into a call of itself.
        let is_breakpoint = range.len() == 1 && self.code.op(range.start) == Op::Breakpoint;
        if !range.is_empty() && !is_breakpoint && ends.last() != Some(&range.end) {
            ends.push(range.end);
            self.outline.spans.push(Span {
                range,
                is_in_loop: self.loop_depth > 0,
                call_depth: bulk.call_depth,
            });
        }
    }
}
