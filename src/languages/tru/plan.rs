//! Runs the passes in order, to get the regions that become C.

use std::fmt;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::analysis::{Analysis, Run, Tape, partition};
use super::budget::{affordable_loops, warmth};
use super::instruction::{Code, Op};
use super::ir::{Check, Kind, Mode, Region, Role, contains, walk};
use super::lift::{Context, lift};
use super::passes::ranges::{self, Interval, Start};
use super::passes::{batch, closed_form, dead_code, fuse, hoist, prefix, selects, simplify, transfer};
use crate::options::{Level, Options};
use crate::parallel;

/// How often to try for bounds on the values in memory.
const MOST_SURVEYS: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    Prefix,
    Tape,
    Simplify,
    DeadCode,
    ClosedForm,
    Ranges,
    Selects,
    Hoist,
    Transfer,
    Batch,
}

impl Pass {
    fn runs_at(self, level: Level) -> bool {
        level == Level::Full || matches!(self, Self::Simplify | Self::DeadCode | Self::Ranges)
    }
}

/// Says whether a pass runs.
pub type Choice<'a> = dyn Fn(Pass) -> bool + Sync + 'a;

#[derive(Default)]
pub struct Plan {
    /// What the part that ran at compile time printed.
    pub output: Vec<u8>,
    /// The rest of the program, which the table holds.
    pub code: Code,
    /// In order of their start, then of their role.
    pub regions: Vec<Region>,
    /// The table may meet a value past a word.
    pub bigs: bool,
    pub uses_tape: bool,
    /// Neither stack ever holds more.
    pub most_depth: Option<u64>,
}

impl Plan {
    pub fn new(code: Code, options: &Options) -> Self {
        Self::with_passes(code, options, &|pass| pass.runs_at(options.level))
    }

    pub fn with_passes(mut code: Code, options: &Options, is_on: &Choice<'_>) -> Self {
        fuse::run(&mut code);
        let output = if is_on(Pass::Prefix) { prefix::run(&mut code, options) } else { Vec::new() };
        fuse::run(&mut code);
        if !Analysis::is_affordable(&code) {
            return Self { output, code, bigs: true, ..Self::default() };
        }
        let analysis = Analysis::new(&code);
        let tape = if is_on(Pass::Tape) { Tape::find(&code, &analysis) } else { Tape::default() };
        let most_depth = analysis.most_depth().filter(|&depth| depth <= options.stack_cells());
        let mut runs = partition(&code, &analysis, &tape);
        runs.retain(|run| analysis.depths(run.span.start).is_reachable());
        let (loops, has_all_loops) = affordable_loops(&code, &analysis, &runs);
        let context = Context {
            code: &code,
            analysis: &analysis,
            tape: &tape,
            word: options.word,
            bounded: most_depth.is_some(),
            exits_are_cheap: has_all_loops && !loops.is_empty(),
        };
        let planner = Planner { context, is_on };

        let (regions, starts, meets_bigs) = planner.compile_runs(&runs);
        let bigs = meets_bigs || regions.iter().any(|region| region.hides_growth);
        let has_loop = |region: &Region| contains(&region.body, &|kind| matches!(kind, Kind::Loop(_)));
        let worthwhile =
            regions.into_iter().zip(warmth(&runs)).filter(|(region, is_warm)| *is_warm || has_loop(region));
        let mut regions: Vec<Region> = worthwhile.map(|(region, _)| region).collect();
        if meets_bigs {
            regions.extend(planner.compile_loops(loops, starts));
            regions.sort_by_key(|region| (region.start, region.role));
        }
        Self { output, code, regions, bigs, uses_tape: tape.is_used(), most_depth }
    }
}

struct Planner<'a> {
    context: Context<'a>,
    is_on: &'a Choice<'a>,
}

impl Planner<'_> {
    /// A region for each run, how their loops start, and whether any may meet a big value.
    fn compile_runs(&self, runs: &[Run]) -> (Vec<Region>, Vec<Start>, bool) {
        let mut regions = parallel::map(runs.iter().collect(), |run| self.begin(run.span.clone(), Role::Run));
        let memory = self.bound_memory(&mut regions);
        let starts = parallel::map(regions.iter_mut().collect(), |region| {
            self.finish(region, memory.unwrap_or(Interval::ALL))
        });
        (regions, starts.into_iter().flatten().collect(), memory.is_none())
    }

    /// Bounds on every value that is ever in memory, if no value at all outgrows a word.
    fn bound_memory(&self, regions: &mut [Region]) -> Option<Interval> {
        let (code, small_max) = (self.context.code, self.context.word.small_max());
        let is_small =
            |text: &str| text.parse().is_ok_and(|number| (-small_max..=small_max).contains(&number));
        let is_unbounded = |op| match op {
            Op::PushLong(literal) => !is_small(&code.literals[literal as usize]),
            _ => op == Op::ReadInteger,
        };
        if !(self.is_on)(Pass::Ranges) || code.ops().any(is_unbounded) {
            return None;
        }
        let mut memory = Interval::only(0);
        for _ in 0..MOST_SURVEYS {
            let before = memory;
            for region in regions.iter_mut() {
                memory = ranges::survey(region, memory)?;
            }
            if memory == before {
                return Some(memory);
            }
        }
        None
    }

    /// Ways back into compiled code, for after an exit.
    fn compile_loops(&self, bodies: Vec<Range<usize>>, starts: Vec<Start>) -> Vec<Region> {
        let starts: FxHashMap<usize, Start> = starts.into_iter().map(|start| (start.head, start)).collect();
        let mut regions = Vec::new();
        for body in bodies {
            let is_innermost = !self.context.analysis.summary(body.start - 1).has_loop;
            let exact = self.compile(body.clone(), Role::ExactLoop, None);
            if is_innermost && contains(&exact.body, &|kind| matches!(kind, Kind::Let(_, _, Mode::Exact(_))))
            {
                let on_words = self.compile(body.clone(), Role::Loop, None);
                let compile_bounded = |start| self.compile(body.clone(), Role::BoundedLoop, Some(start));
                let bounded = starts.get(&body.start).map(compile_bounded);
                regions.extend(bounded.filter(|bounded| checks_a_round(bounded) < checks_a_round(&on_words)));
                regions.push(on_words);
            }
            regions.push(exact);
        }
        regions
    }

    fn compile(&self, span: Range<usize>, role: Role, start: Option<&Start>) -> Region {
        let mut region = self.begin(span, role);
        if let Some(start) = start {
            start.require(&mut region);
        }
        self.finish(&mut region, Interval::ALL);
        region
    }

    /// The passes that work on exact integers.
    fn begin(&self, span: Range<usize>, role: Role) -> Region {
        let mut region = lift(&self.context, span, role);
        self.tidy(&mut region);
        self.apply(Pass::ClosedForm, closed_form::run, &mut region);
        self.tidy(&mut region);
        region
    }

    /// The passes that work on words.
    fn finish(&self, region: &mut Region, memory: Interval) -> Vec<Start> {
        let mut starts = Vec::new();
        if (self.is_on)(Pass::Ranges) {
            starts = ranges::run(region, memory);
            self.tidy(region);
        }
        self.apply(Pass::Selects, selects::run, region);
        self.apply(Pass::Hoist, hoist::run, region);
        self.apply(Pass::Transfer, transfer::run, region);
        self.apply(Pass::Batch, batch::run, region);
        starts
    }

    fn tidy(&self, region: &mut Region) {
        self.apply(Pass::Simplify, simplify::run, region);
        self.apply(Pass::DeadCode, dead_code::run, region);
    }

    fn apply(&self, pass: Pass, run: fn(&mut Region), region: &mut Region) {
        debug_assert_eq!(region.verify(), Ok(()), "before {pass:?}:\n{}", region.display(self.context.code));
        if (self.is_on)(pass) {
            run(region);
        }
    }
}

/// How many checks for overflow the loop of a region makes.
fn checks_a_round(region: &Region) -> usize {
    let mut count = 0;
    for statement in &region.body {
        if let Kind::Loop(repeat) = &statement.kind {
            walk(&repeat.body, &mut |kind| {
                count += usize::from(matches!(kind, Kind::Guard(Check::Small { .. }, _)))
            });
        }
    }
    count
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.output.is_empty() {
            writeln!(f, "print {:?}\n", String::from_utf8_lossy(&self.output))?;
        }
        if self.regions.is_empty() {
            return self.code.fmt(f);
        }
        self.regions.iter().try_for_each(|region| writeln!(f, "{}", region.display(&self.code)))
    }
}
