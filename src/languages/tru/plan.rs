//! Runs the passes in order, to get the regions that become C.

use std::ops::Range;

use super::analysis::Analysis;
use super::analysis::size;
use super::ir::{Region, contains};
use super::lift::{Regions, Request};
use super::lower::budget::{self, Budget};
use super::lower::{self, collections};
use super::passes::cells::{self, Cells};
use super::passes::labels::Versions;
use super::passes::ranges::{self, Memory};
use super::passes::{
    batch, dead_code, hoist, labels, selects, simplify, streams, threading, transfer, versions, watch,
};
use super::rewrite::{fuse, prefix, words};
use super::syntax::instruction::{Code, Op};
use crate::options::{Level, Options, WordBits};
use crate::parallel;

const IS_VERIFIED: bool = cfg!(any(debug_assertions, test, fuzzing));

/// Declares the passes once, in order, so that their list cannot miss one.
macro_rules! passes {
    ($($pass:ident),*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
        pub enum Pass { $($pass),* }

        pub const PASSES: &[Pass] = &[$(Pass::$pass),*];
    };
}

passes!(
    Prefix,
    Tape,
    ClosedForms,
    Scans,
    Simplify,
    DeadCode,
    Threading,
    Ranges,
    Transfer,
    Batch,
    Streams,
    Watch,
    Versions,
    Selects,
    Hoist
);

impl Pass {
    /// What flags call it, such as `dead-code`.
    pub fn name(self) -> String {
        let dashed =
            |letter: char| letter.is_uppercase().then_some('-').into_iter().chain(letter.to_lowercase());
        format!("{self:?}").chars().flat_map(dashed).skip(1).collect()
    }

    pub fn is_on(self, options: &Options) -> bool {
        let is_basic = matches!(self, Self::Simplify | Self::DeadCode | Self::Ranges | Self::Versions);
        (options.level == Level::Full || is_basic)
            && options.disabled_passes.iter().all(|name| *name != self.name())
    }
}

/// What the tests vary.
pub struct Passes<'a> {
    pub is_on: &'a (dyn Fn(Pass) -> bool + Sync),
    pub most_region_size: usize,
    /// Nothing runs after this, which leaves IR that is only fit to be listed.
    pub last: Option<Pass>,
    pub budget: Budget,
    /// See [`Region::effort`].
    pub effort: usize,
}

pub struct Plan {
    /// What the part that ran at compile time printed.
    pub output: Vec<u8>,
    /// The rest of the program, which the bytecode holds.
    pub code: Code,
    /// In order of their start, the outer ones first.
    pub regions: Vec<Region>,
    /// Those that take over once a character is read that is past the limit of `cells`.
    pub wide_regions: Vec<Region>,
    /// The spans of all the regions, before the budget dropped any.
    pub lifted: Vec<Range<usize>>,
    pub cells: Cells,
    pub uses_tape: bool,
    pub tape_grows: bool,
    /// No region keeps more values of a stack off the tape, and no instruction there needs more.
    pub most_riders: usize,
    /// The bytecode runs only brackets, and the last steps before an error.
    pub is_all_compiled: bool,
    /// The bytecode may meet a value past a word.
    pub bigs: bool,
    /// Neither stack ever holds more.
    pub most_depth: Option<u64>,
}

impl Plan {
    pub fn new(code: Code, options: &Options) -> Self {
        let last = PASSES.iter().copied().find(|pass| options.ir_after == Some(pass.name()));
        let is_on = &|pass: Pass| pass.is_on(options) && last.is_none_or(|last| pass <= last);
        Self::with_passes(
            code,
            options,
            &Passes {
                is_on,
                most_region_size: size::MOST_REGION_SIZE,
                last,
                budget: Budget::USUAL,
                effort: 1,
            },
        )
    }

    /// Leaves all of the code to the bytecode.
    pub fn interpreted(code: Code) -> Self {
        let (output, regions, wide_regions) = Default::default();
        Self {
            output,
            code,
            regions,
            wide_regions,
            lifted: Vec::new(),
            cells: Cells::ANY,
            uses_tape: false,
            tape_grows: false,
            most_riders: 0,
            is_all_compiled: false,
            bigs: true,
            most_depth: None,
        }
    }

    pub fn with_passes(mut code: Code, options: &Options, passes: &Passes<'_>) -> Self {
        words::run(&mut code);
        fuse::run(&mut code);
        let output = if (passes.is_on)(Pass::Prefix) { prefix::run(&mut code, options) } else { Vec::new() };
        fuse::run(&mut code);
        let mut plan = Self { output, ..Self::interpreted(code) };
        if size::is_affordable(&plan.code) && !passes.stop_by(Pass::Prefix) {
            plan.compile(options, passes);
        }
        if IS_VERIFIED && passes.last.is_none() {
            assert!(plan.cells.input_limit.is_none() || !plan.regions.is_empty());
            assert!(!plan.wide_regions.iter().any(Region::limits_counters));
            plan.all_regions().for_each(|region| assert_eq!(lower::verify(region), Ok(()), "\n{plan}"));
        }
        plan
    }

    fn compile(&mut self, options: &Options, passes: &Passes<'_>) {
        let (code, is_on) = (&self.code, passes.is_on);
        let analysis = &Analysis::new(code);
        self.most_depth = analysis.most_depth().filter(|&depth| depth <= options.stack_cells());
        let request = Request {
            code,
            analysis,
            word: options.word,
            most_region_size: passes.most_region_size,
            is_bounded: self.most_depth.is_some(),
            closes_loops: is_on(Pass::ClosedForms),
            sinks_guards: is_on(Pass::Scans),
            merges_guards: true,
            may_use_tape: is_on(Pass::Tape),
            tidy: &|region| passes.begin(region),
        };
        let Finished { regions, cells, lifted } = passes.finish_within(passes.budget, || request.lift());
        (self.cells, self.lifted) = (cells, lifted);
        (self.uses_tape, self.most_riders) = (regions.uses_tape, regions.most_riders);
        self.tape_grows = regions.tape_grows;
        self.is_all_compiled = regions.is_complete && self.cells.input_limit.is_none();
        self.regions = regions.all;
        if self.regions.is_empty() {
            // The bytecode alone has no tape, and nothing to hand over to for a wide character.
            (self.cells, self.uses_tape, self.tape_grows, self.most_riders) = (Cells::ANY, false, false, 0);
        }
        if size::is_modest(code) {
            if self.cells.input_limit.is_some() {
                // What ran before they took over had none of their guards on counters.
                let lift = || request.lift_between_reads().without_counter_limits();
                self.wide_regions = passes.finish_within(passes.budget.for_wide_regions(), lift).regions.all;
            }
            self.bigs = may_meet_bigs(request);
        }
    }

    pub fn all_regions(&self) -> impl Iterator<Item = &Region> {
        self.regions.iter().chain(&self.wide_regions)
    }
}

/// The bytecode runs every instruction as written, so this looks at the program with nothing
/// optimised: a closed form may skip big values, dead code may hold them, and an early guard may rule them out.
fn may_meet_bigs(request: Request<'_>) -> bool {
    let Request { code, word, .. } = request;
    let is_small = |text: &str| {
        text.parse::<i64>().is_ok_and(|number| number.unsigned_abs() <= word.small_max().unsigned_abs())
    };
    let may_be_big = |op| match op {
        Op::PushLong(literal) => !is_small(&code.literals[literal as usize]),
        _ => op == Op::ReadInteger,
    };
    let as_written =
        Request { closes_loops: false, merges_guards: false, may_use_tape: false, tidy: &|_| {}, ..request };
    code.ops().any(may_be_big) || cells::may_outgrow_words(&mut as_written.lift())
}

struct Finished {
    regions: Regions,
    cells: Cells,
    /// The spans of those regions, and of those that are over the budget.
    lifted: Vec<Range<usize>>,
}

impl Passes<'_> {
    fn stop_by(&self, pass: Pass) -> bool {
        self.last.is_some_and(|last| last <= pass)
    }

    /// The passes that work on exact integers.
    fn begin(&self, region: &mut Region) {
        region.effort = self.effort;
        self.tidy(region);
        self.apply(Pass::Threading, threading::run, region);
    }

    /// The regions that are worth compiling. If one that is left to the bytecode has a counter, the
    /// bounds on memory may rest on a guard that will not be there. Then all starts again without
    /// such guards.
    fn finish_within(&self, budget: Budget, lift: impl Fn() -> Regions) -> Finished {
        let mut regions = lift();
        loop {
            let cells = if (self.is_on)(Pass::Ranges) { Cells::infer(&mut regions) } else { Cells::ANY };
            parallel::map(regions.all.iter_mut().collect(), |region| self.settle(region, cells.memory));
            if let Some(watched) = self.finish_watched(&regions, cells.memory, budget) {
                regions.all = watched;
            } else if !self.stop_by(Pass::Watch) {
                parallel::map(regions.all.iter_mut().collect(), |region| {
                    self.finish(region, cells.memory, None)
                });
            }
            let lifted = regions.all.iter().map(|region| region.span.clone()).collect();
            let dropped = budget.drop_coldest(&mut regions.all);
            regions.is_complete &= dropped.is_empty();
            if cells.memory == Cells::ANY.memory || !dropped.iter().any(Region::limits_counters) {
                return Finished { regions, cells, lifted };
            }
            regions = lift().without_counter_limits();
        }
    }

    /// The passes that choose between words and exact integers, and those that need only that choice.
    fn settle(&self, region: &mut Region, memory: Memory) {
        self.apply(Pass::Ranges, |region| ranges::run(region, memory), region);
        if self.stop_by(Pass::Ranges) {
            return;
        }
        collections::decide_the_rest(region);
        self.tidy(region);
        self.apply(Pass::Transfer, transfer::run, region);
        self.apply(Pass::Batch, batch::run, region);
        self.apply(Pass::Streams, streams::run, region);
    }

    /// The finished regions of a program that watches its memory, if that pays and all of them are compiled.
    fn finish_watched(&self, regions: &Regions, memory: Memory, budget: Budget) -> Option<Vec<Region>> {
        let is_possible = (self.is_on)(Pass::Watch) && regions.is_complete;
        let trusted = watch::trusted(memory, regions.all.first()?.values.word).filter(|_| is_possible)?;
        let size: usize = regions.all.iter().map(budget::statements).sum();
        if size > budget.watched * self.effort || !regions.all.iter().any(watch::may_pay) {
            return None;
        }
        let mut all = regions.all.clone();
        all.iter_mut().for_each(|region| watch::run(region, memory, trusted));
        if self.stop_by(Pass::Watch) {
            return Some(all);
        }
        let spared =
            parallel::map(all.iter_mut().collect(), |region| self.finish(region, memory, Some(trusted)));
        let pays = spared.into_iter().fold(0, i64::saturating_add) > 0;
        (pays && budget.drop_coldest(&mut all).is_empty()).then_some(all)
    }

    /// Returns about how many tests its versions are spared by `trusted`.
    fn finish(&self, region: &mut Region, memory: Memory, trusted: Option<Memory>) -> i64 {
        let mut spared = 0;
        let tidy_version = |version: &mut Region| self.tidy_unverified(version);
        if contains(&region.body, &labels::needs_labels) {
            let versions = match region.values.word {
                _ if !(self.is_on)(Pass::Versions) => Versions::None,
                // Machines that need 32-bit words have no room for a third copy of a loop.
                WordBits::Bits32 => Versions::Innermost,
                WordBits::Bits64 => Versions::Nests,
            };
            labels::place(&mut region.body, versions);
            spared = versions::add_versions(region, memory, trusted, &tidy_version);
        }
        self.apply(Pass::Selects, selects::run, region);
        self.apply(Pass::Hoist, hoist::run, region);
        collections::add(region);
        spared
    }

    fn tidy(&self, region: &mut Region) {
        if IS_VERIFIED {
            assert_eq!(region.verify(), Ok(()));
        }
        self.tidy_unverified(region);
    }

    /// A fast version on its own is no whole region.
    fn tidy_unverified(&self, region: &mut Region) {
        for (pass, run) in [
            (Pass::DeadCode, dead_code::run as fn(&mut Region)),
            (Pass::Simplify, simplify::run),
            (Pass::DeadCode, dead_code::run),
        ] {
            if (self.is_on)(pass) {
                run(region);
            }
        }
    }

    fn apply(&self, pass: Pass, run: impl FnOnce(&mut Region), region: &mut Region) {
        if IS_VERIFIED {
            assert_eq!(region.verify(), Ok(()), "before {pass:?}");
        }
        if (self.is_on)(pass) {
            run(region);
        }
    }
}
