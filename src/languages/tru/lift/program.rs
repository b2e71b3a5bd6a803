//! Lifts a whole program, and decides whether it works on a tape.

use rustc_hash::FxHashMap;

use super::{Context, Lifted, Tally, lift};
use crate::languages::tru::analysis::size;
use crate::languages::tru::analysis::{Analysis, Outline, Tape, Walk};
use crate::languages::tru::ir::{Exit, Region};
use crate::languages::tru::syntax::instruction::{Code, Op};
use crate::options::WordBits;
use crate::parallel;

/// What to lift, and which optimisations to make on the way.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub code: &'a Code,
    pub analysis: &'a Analysis,
    pub word: WordBits,
    pub most_region_size: usize,
    /// The stacks were sized so that they cannot fill.
    pub is_bounded: bool,
    pub closes_loops: bool,
    pub sinks_guards: bool,
    /// A guard on a depth may come early, to serve later instructions too. It then rules out values that the
    /// bytecode still works on, as it goes on to the underflow.
    pub merges_guards: bool,
    pub may_use_tape: bool,
    /// Run on each region as soon as it is lifted, while it is still in the cache.
    pub tidy: &'a (dyn Fn(&mut Region) + Sync),
}

#[derive(Default)]
pub struct Regions {
    pub all: Vec<Region>,
    pub uses_tape: bool,
    pub tape_grows: bool,
    pub most_riders: usize,
    /// Every instruction that can run, brackets aside, is in one of them.
    pub is_complete: bool,

    tally: Tally,
}

impl Regions {
    pub fn without_counter_limits(mut self) -> Self {
        self.all.iter_mut().for_each(|region| region.may_limit_counters = false);
        self
    }
}

impl Request<'_> {
    /// Lets the tape grow only where that spares copies, as each of its cells takes longer to find.
    pub fn lift(self) -> Regions {
        let fixed = self.lift_without_growth();
        if !self.may_use_tape || fixed.tally.copies == 0 || !size::is_modest(self.code) {
            return fixed;
        }
        let tape = Tape::growing(self.code, self.analysis, fixed.uses_tape);
        let grown = tape.grows().then(|| self.lift_with(&tape, tape.edges()));
        grown
            .filter(|grown| !grown.tally.lacks_riders && grown.tally.copies < fixed.tally.copies)
            .unwrap_or(fixed)
    }

    /// Uses the tape where there are walks to repeat, unless they serve better as excursions.
    fn lift_without_growth(self) -> Regions {
        let Self { code, analysis, .. } = self;
        let tape = if self.may_use_tape { Tape::find(code, analysis) } else { Tape::default() };
        let counts =
            |open| code.repeats(open) && Walk::at(code, analysis, open).is_some_and(|walk| walk.has_riders());
        if tape.is_used() && self.closes_loops && (0..code.len()).any(counts) {
            let apart = self.lift_with(&Tape::default(), Vec::new());
            let Tally { walks, copies, .. } = apart.tally;
            if walks > 0 && (copies == 0 || !tape.suits_every_walk() && 2 * copies < walks) {
                return apart;
            }
        }
        let regions = self.lift_with(&tape, tape.edges());
        if regions.tally.lacks_riders { self.lift_with(&Tape::default(), Vec::new()) } else { regions }
    }

    /// Without a tape, and with a region that starts after each character is read.
    pub fn lift_between_reads(self) -> Regions {
        let cuts = Vec::from_iter(
            (1..self.code.len()).filter(|&index| self.code.op(index - 1) == Op::ReadCharacter),
        );
        self.lift_with(&Tape::default(), cuts)
    }

    fn lift_with(self, tape: &Tape, mut cuts: Vec<usize>) -> Regions {
        let Self { code, analysis, word, is_bounded, closes_loops, sinks_guards, merges_guards, .. } = self;
        if !size::is_modest(code) {
            // Each outermost loop then competes for the budget without the cold code around it.
            let next = |&start: &usize| {
                Some(code.op(start).opens().unwrap_or(start) + 1).filter(|&next| next < code.len())
            };
            let loops = std::iter::successors(Some(0), next).filter(|&start| code.repeats(start));
            cuts.extend(loops.flat_map(|open| [Some(open), next(&open)]).flatten());
            cuts.sort_unstable();
        }
        let outline = &Outline::new(code, analysis, &cuts, self.most_region_size);
        let mut spans = Vec::from_iter(
            outline.spans.iter().filter(|span| analysis.depths(span.range.start).is_reachable()),
        );
        spans.sort_by_key(|span| span.call_depth);
        let mut regions =
            Regions { uses_tape: tape.is_used(), is_complete: !outline.has_gaps, ..Regions::default() };
        let mut changes = FxHashMap::default();
        // A caller needs to know what its callees do to the depths, so those go first.
        for level in spans.chunk_by(|a, b| a.call_depth == b.call_depth) {
            let context = Context {
                code,
                analysis,
                tape,
                outline,
                changes: &changes,
                word,
                is_bounded,
                closes_loops,
                sinks_guards,
                merges_guards,
            };
            let lifted = parallel::map(level.to_vec(), |span| {
                let mut lifted = lift(&context, span);
                (self.tidy)(&mut lifted.region);
                lifted
            });
            for Lifted { region, change, tally } in lifted {
                changes.insert(region.span.clone(), change);
                regions.all.push(region);
                regions.tally.walks += tally.walks;
                regions.tally.copies += tally.copies;
                regions.tally.lacks_riders |= tally.lacks_riders;
            }
        }
        regions.tape_grows = tape.grows();
        regions.most_riders =
            regions.all.iter().map(riders_at_exits).fold(tape.most_riders(code), usize::max);
        regions.all.sort_by_key(|region| (region.span.start, std::cmp::Reverse(region.span.end)));
        regions
    }
}

/// The most values of a stack that an exit of a region leaves off the tape.
fn riders_at_exits(region: &Region) -> usize {
    let depths = region.exits.iter().filter_map(|exit| match exit {
        Exit::Bytecode(snapshot) if snapshot.tape.is_some() => Some(snapshot.depths),
        _ => None,
    });
    depths.flatten().map(|depth| depth.offset as usize).max().unwrap_or_default()
}
