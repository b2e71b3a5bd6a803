//! Finds out whether a bound on the optimiser's work has cost a loop anything, by trying again with wider ones.
//!
//! Most loops that meet such a bound would gain nothing from more work, so meeting it is no reason to blame it.

use std::cell::{Cell, OnceCell};
use std::collections::BTreeMap;

use super::survey::{find_own, is_check, own_positions};
use super::versions::{self, Version};
use crate::languages::tru::analysis::size;
use crate::languages::tru::closed_form::Periods;
use crate::languages::tru::ir::{Kind, Loop, Region};
use crate::languages::tru::lower::budget::Budget;
use crate::languages::tru::passes::ranges;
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
    /// By loop.
    needless_checks: OnceCell<BTreeMap<Position, Vec<Position>>>,
}

impl<'a> Retry<'a> {
    pub fn new(plan: &'a Plan, options: &'a Options, inquiry: Inquiry) -> Self {
        let (lifted, searches, needless_checks) = Default::default();
        Self { plan, options, inquiry, lifted, searches, needless_checks }
    }

    /// Whether only a longer search finds the periods of a loop in this region.
    pub fn finds_periods(&self, region: &Region, at: Position) -> bool {
        if self.searches.replace(self.searches.get() + 1) >= MOST_SEARCHES {
            return false;
        }
        let lifted = self.lifted.get_or_init(|| self.regions_for(Pass::ClosedForms, Pass::Scans));
        lifted.iter().filter(|lifted| lifted.span == region.span).any(|region| {
            loops(region).get(&at).is_some_and(|repeat| {
                let finds = |effort| Periods::find(repeat, &region.values, effort).is_some();
                finds(EFFORT) && !finds(1)
            })
        })
    }

    /// A check in the rounds of a finished loop that a longer range analysis removes.
    pub fn needless_check(&self, repeat: &Loop, at: Position) -> Option<Position> {
        find_own(&repeat.body, &is_check)?;
        let needless = self.needless_checks.get_or_init(|| self.find_needless_checks()).get(&at)?;
        own_positions(&repeat.body, &is_check).into_iter().find(|check| needless.contains(check))
    }

    fn find_needless_checks(&self) -> BTreeMap<Position, Vec<Position>> {
        let mut needless = BTreeMap::new();
        for region in self.regions_for(Pass::Ranges, Pass::Threading) {
            let [usual, fewer] = [1, EFFORT].map(|effort| {
                let mut region = region.clone();
                ranges::run_with_effort(&mut region, self.plan.cells.memory, effort);
                let checks = |(at, repeat): (Position, &Loop)| (at, own_positions(&repeat.body, &is_check));
                BTreeMap::from_iter(loops(&region).into_iter().map(checks))
            });
            for (at, mut checks) in usual {
                if let Some(kept) = fewer.get(&at).filter(|kept| kept.len() < checks.len()) {
                    checks.retain(|check| !kept.contains(check));
                    needless.insert(at, checks);
                }
            }
        }
        needless
    }

    /// The regions as they are after `last`. There are none if `pass` is off, or the wait would be long.
    fn regions_for(&self, pass: Pass, last: Pass) -> Vec<Region> {
        if self.inquiry == Inquiry::Quick || !pass.is_on(self.options) || !size::is_modest(&self.plan.code) {
            return Vec::new();
        }
        let passes = Passes {
            // The plan's code is already what the prefix has left.
            is_on: &|pass| pass != Pass::Prefix && pass <= last && pass.is_on(self.options),
            most_region_size: size::MOST_REGION_SIZE,
            last: Some(last),
            budget: Budget::USUAL,
        };
        Plan::with_passes(self.plan.code.clone(), self.options, &passes).regions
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
