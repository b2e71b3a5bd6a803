//! Finds out whether a bound on the optimiser's work has cost a loop anything, by trying again with wider ones.
//!
//! Most loops that meet such a bound would gain nothing from more work, so meeting it is no reason to blame it.

use std::cell::{Cell, OnceCell};
use std::collections::BTreeMap;

use super::survey::{self, find_own, own_positions};
use super::versions::{self, Version};
use crate::languages::tru::analysis::size;
use crate::languages::tru::closed_form::Periods;
use crate::languages::tru::ir::{Block, Kind, Loop, Region};
use crate::languages::tru::lower::budget::Budget;
use crate::languages::tru::plan::{Pass, Passes, Plan};
use crate::options::Options;
use crate::source::Position;

/// How many times wider the bounds are.
const EFFORT: usize = 4;
/// Bounds the wait, as a longer search of a nest of loops costs far more than compiling it.
const MOST_SEARCHES: usize = 200;

/// How far remarks go to find a reason.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Inquiry {
    /// No pass is tried again, so a hover waits no longer than a compilation would.
    Quick,
    Thorough,
}

/// Each pass is tried again only once some loop asks about it.
pub struct Retry<'a> {
    plan: &'a Plan,
    options: &'a Options,
    inquiry: Inquiry,
    lifted: OnceCell<Vec<Region>>,
    searches: Cell<usize>,
    /// The rounds of each loop, as they are with wider bounds.
    better_loops: OnceCell<BTreeMap<Position, Block>>,
}

impl<'a> Retry<'a> {
    pub fn new(plan: &'a Plan, options: &'a Options, inquiry: Inquiry) -> Self {
        let (lifted, searches, better_loops) = Default::default();
        Self { plan, options, inquiry, lifted, searches, better_loops }
    }

    /// Whether only a longer search finds the periods of a loop in this region.
    pub fn finds_periods(&self, region: &Region, at: Position) -> bool {
        if self.searches.replace(self.searches.get() + 1) >= MOST_SEARCHES {
            return false;
        }
        let lifted = self.lifted.get_or_init(|| {
            self.plan_for(Pass::ClosedForms, Some(Pass::Scans), 1)
                .map(|plan| plan.regions)
                .unwrap_or_default()
        });
        lifted.iter().filter(|lifted| lifted.span == region.span).any(|region| {
            loops(region).get(&at).is_some_and(|repeat| {
                let finds = |effort| Periods::find(repeat, &region.values, effort).is_some();
                finds(EFFORT) && !finds(1)
            })
        })
    }

    /// A statement that passes `test` in the rounds of a finished loop, if wider bounds leave fewer of those.
    pub fn needless(&self, repeat: &Loop, at: Position, test: fn(&Kind) -> bool) -> Option<Position> {
        find_own(&repeat.body, &test)?;
        let better =
            self.better_loops.get_or_init(|| self.find_better_loops().unwrap_or_default()).get(&at)?;
        let (mut own, kept) = (own_positions(&repeat.body, &test), own_positions(better, &test));
        if kept.len() >= own.len() {
            return None;
        }
        for position in kept {
            if let Some(place) = own.iter().position(|&same| same == position) {
                own.remove(place);
            }
        }
        own.first().copied()
    }

    fn find_better_loops(&self) -> Option<BTreeMap<Position, Block>> {
        let plan = self.plan_for(Pass::Ranges, None, EFFORT)?;
        let rounds = survey::of(&plan).into_iter().filter_map(|(open, sighting)| {
            Some((plan.code.instructions[open].at, sighting.fast.or(sighting.general)?.body.clone()))
        });
        Some(rounds.collect())
    }

    /// The plan as it is after `last`. There is none if `pass` is off, or the wait would be long.
    fn plan_for(&self, pass: Pass, last: Option<Pass>, effort: usize) -> Option<Plan> {
        if self.inquiry == Inquiry::Quick || !pass.is_on(self.options) || !size::is_modest(&self.plan.code) {
            return None;
        }
        // The plan's code is already what the prefix has left.
        let is_on = &|pass: Pass| {
            pass != Pass::Prefix && last.is_none_or(|last| pass <= last) && pass.is_on(self.options)
        };
        let passes =
            Passes { is_on, most_region_size: size::MOST_REGION_SIZE, last, budget: Budget::USUAL, effort };
        Some(Plan::with_passes(self.plan.code.clone(), self.options, &passes))
    }
}

/// All but those that formulas fall back on.
fn loops(region: &Region) -> BTreeMap<Position, &Loop> {
    let mut loops = BTreeMap::new();
    versions::walk(&region.body, Version::Only, &mut |statement, version| {
        if let (Kind::Loop(repeat), Version::Only) = (&statement.kind, version) {
            loops.insert(statement.at, &**repeat);
        }
    });
    loops
}
