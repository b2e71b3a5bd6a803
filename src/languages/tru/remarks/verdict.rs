//! Names the outcome of each loop, and picks the obstacle that costs it most.

use std::collections::BTreeMap;

use super::Outcome;
use super::retry::{Inquiry, Retry};
use super::survey::{self, Sighting, find_own};
use crate::languages::tru::analysis::size::{self, MOST_SLOTS};
use crate::languages::tru::analysis::{Analysis, Walk};
use crate::languages::tru::ir::{Decision, Expr, Kind, Loop, Region, contains};
use crate::languages::tru::obstacle::{Miss, Obstacle};
use crate::languages::tru::passes::{labels, selects};
use crate::languages::tru::plan::{Pass, Plan};
use crate::options::{Level, Options, WordBits};
use crate::source::Position;

pub type Verdict = (Outcome, Option<Miss>);

pub const UNOPTIMISED: Verdict =
    (Outcome::Unoptimised, Some(Miss { obstacle: Obstacle::TurnedOff, culprit: None }));

pub fn of_each_loop(plan: &Plan, options: &Options, inquiry: Inquiry) -> BTreeMap<Position, Verdict> {
    let analysis = size::is_affordable(&plan.code).then(|| Analysis::new(&plan.code));
    let retry = &Retry::new(plan, options, inquiry);
    let judge = |(open, sighting)| {
        let verdict = match &analysis {
            _ if options.level == Level::Plain => UNOPTIMISED,
            Some(analysis) => Case { plan, options, analysis, retry, open, sighting }.verdict(),
            None => (Outcome::Bytecode, Some(Obstacle::LargeProgram.into())),
        };
        (plan.code.instructions[open].at, verdict)
    };
    survey::of(plan).into_iter().map(judge).collect()
}

/// One loop, and all that is known of it.
struct Case<'a> {
    plan: &'a Plan,
    options: &'a Options,
    analysis: &'a Analysis,
    retry: &'a Retry<'a>,
    open: usize,
    sighting: Sighting<'a>,
}

impl Case<'_> {
    fn verdict(&self) -> Verdict {
        let Sighting { is_lifted, region, general, is_fallback, is_search, .. } = self.sighting;
        let Some(region) = region else {
            let obstacle = if is_lifted { Obstacle::Budget } else { Obstacle::Nesting };
            let can_run = self.analysis.depths(self.open).is_reachable();
            return if can_run {
                (Outcome::Bytecode, Some(obstacle.into()))
            } else {
                (Outcome::NoLoop, None)
            };
        };
        let decision = region.decisions.get(&self.at()).copied();
        if let Some(repeat) = general {
            return self.of_loop(region, repeat, decision);
        }
        let copied = |at| (Outcome::BlockMove, Some(Obstacle::NoWayBack.at(at)));
        match decision {
            _ if is_search => (Outcome::Search, None),
            Some(Decision::Copied(at)) => copied(at),
            Some(Decision::Walk(first)) => match region.decisions.get(&first) {
                Some(&Decision::Copied(at)) => copied(at),
                _ => (Outcome::IndexedAccess, None),
            },
            Some(Decision::Formula) if self.walk().is_some() => (Outcome::IndexedAccess, None),
            Some(Decision::Formula | Decision::Split(_)) => (Outcome::Formula, None),
            _ if is_fallback => (Outcome::Formula, None),
            _ => (Outcome::NoLoop, None),
        }
    }

    fn at(&self) -> Position {
        self.plan.code.instructions[self.open].at
    }

    fn walk(&self) -> Option<Walk> {
        Walk::at(&self.plan.code, self.analysis, self.open)
    }

    /// For a loop that stays one.
    fn of_loop(&self, region: &Region, repeat: &Loop, decision: Option<Decision>) -> Verdict {
        let blame =
            |obstacle: Obstacle, test: fn(&Kind) -> bool| Some(obstacle.at(find_own(&repeat.body, &test)?));
        let is_versioned = self.sighting.fast.is_some();
        let unversioned = match Pass::Versions.is_on(self.options) {
            true => Obstacle::Unversioned,
            false => Obstacle::TurnedOff,
        };
        let exact = blame(unversioned, labels::is_exact).filter(|_| !is_versioned);
        let call = blame(Obstacle::Call, |kind| matches!(kind, Kind::Call(call) if !call.span.is_empty()));
        let resize = blame(Obstacle::Resizes, |kind| matches!(kind, Kind::Call(_)));
        let long_text =
            blame(Obstacle::LongText, |kind| matches!(kind, Kind::PrintText(_)) && labels::takes_long(kind));
        let streams = self.options.word == WordBits::Bits64 && Pass::Streams.is_on(self.options);
        let by_call = blame(Obstacle::ManyCharacters, |kind| {
            matches!(
                kind,
                Kind::PrintCharacter { via_cursor: false, .. }
                    | Kind::ReadCharacter { via_cursor: false, .. }
            )
        });
        let bound =
            call.or(resize).or(exact).or(long_text.filter(|_| is_versioned)).or(by_call.filter(|_| streams));

        let inner_loop = blame(Obstacle::InnerLoop, |kind| matches!(kind, Kind::Loop(_)));
        let miss = match decision {
            Some(Decision::Periods) => return (Outcome::Split, None),
            Some(Decision::Split(miss)) => return (Outcome::Split, bound.or(Some(miss))),
            Some(Decision::Uncounted(Miss { obstacle: Obstacle::Memory, .. })) => Obstacle::Marker.into(),
            Some(Decision::Loop(miss))
                if miss.obstacle != Obstacle::InputOrOutput
                    && self.retry.finds_periods(region, self.at()) =>
            {
                Obstacle::HiddenReset.into()
            }
            Some(Decision::Loop(miss)) if miss.obstacle == Obstacle::Memory => {
                inner_loop.unwrap_or_else(|| self.use_of_memory(region, repeat).map_or(miss, Miss::from))
            }
            Some(Decision::Loop(miss) | Decision::Uncounted(miss)) => miss,
            // It has a formula, whose requirements are known to fail.
            Some(_) => Obstacle::Unproved.into(),
            None => Obstacle::Endless.into(),
        };
        // Any other obstacle stands between the loop and a formula or an index, which is a far greater loss.
        let must_run = matches!(miss.obstacle, Obstacle::InputOrOutput | Obstacle::Memory);
        let finer = || must_run.then(|| self.cost_in_rounds(self.sighting.fast.unwrap_or(repeat)))?;
        (if exact.is_some() { Outcome::Exact } else { Outcome::Words }, bound.or_else(finer).or(Some(miss)))
    }

    /// What slows the rounds of a loop that has to run them all.
    fn cost_in_rounds(&self, repeat: &Loop) -> Option<Miss> {
        let is_large = |kind: &Kind| matches!(kind, Kind::If(branch) if selects::is_too_large(branch));
        let branch = find_own(&repeat.body, &is_large).filter(|_| Pass::Selects.is_on(self.options));
        let needless =
            |obstacle: Obstacle, test| Some(obstacle.at(self.retry.needless(repeat, self.at(), test)?));
        branch
            .map(|at| Obstacle::LargeBranch.at(at))
            .or_else(|| needless(Obstacle::NeedlessCheck, survey::is_check))
            .or_else(|| needless(Obstacle::NeedlessLoad, survey::is_load))
    }

    /// What makes a loop load or store, if that is more than its use of an array or the tape.
    fn use_of_memory(&self, region: &Region, repeat: &Loop) -> Option<Obstacle> {
        let computes =
            |kind: &Kind| matches!(kind, Kind::Let(_, Expr::Binary(op, ..), _) if op.is_arithmetic());
        let summary = self.analysis.summary(self.open);
        if region.layout.is_some() || summary.has_walk {
            None
        } else if summary.changes_total {
            Some(Obstacle::ChangesDepth)
        } else if !summary.shifts_values() {
            summary.fixed_reach(MOST_SLOTS).is_none().then_some(Obstacle::DeepReach)
        } else if self.walk().is_some() || !contains(&repeat.body, &computes) {
            Some(Obstacle::Marker)
        } else if summary.effects[0].change().is_some() {
            Some(Obstacle::ChangesCells)
        } else {
            Some(Obstacle::UnevenWalk)
        }
    }
}
