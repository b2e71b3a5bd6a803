//! Finds each loop of the source in the finished IR.

use std::collections::BTreeMap;

use super::versions::{self, Version};
use crate::languages::tru::ir::{Expr, Kind, Loop, Region, Statement};
use crate::languages::tru::passes::labels;
use crate::languages::tru::plan::Plan;
use crate::source::Position;

/// What the regions hold of one loop.
#[derive(Clone, Copy, Default)]
pub struct Sighting<'a> {
    /// It lies in a span that was lifted, whether or not the budget kept that.
    pub is_lifted: bool,
    /// The region that runs it, unless the bytecode does.
    pub region: Option<&'a Region>,
    /// The copy that can run any round, unless a formula does that as a rule.
    pub general: Option<&'a Loop>,
    /// Its version on words. Of several, the one that runs as a rule has the fewest checks.
    pub fast: Option<&'a Loop>,
    pub is_fallback: bool,
    pub is_search: bool,
}

/// By the index of each loop's opening bracket.
pub fn of(plan: &Plan) -> BTreeMap<usize, Sighting<'_>> {
    let opens = (0..plan.code.len()).filter(|&index| plan.code.repeats(index));
    let mut loops = BTreeMap::from_iter(opens.map(|open| (open, Sighting::default())));
    for span in &plan.lifted {
        loops.range_mut(span.clone()).for_each(|(_, sighting)| sighting.is_lifted = true);
    }
    let opens: BTreeMap<Position, usize> =
        loops.keys().map(|&open| (plan.code.instructions[open].at, open)).collect();
    // A region comes after those that call it, and so takes back what their calls gave to the bytecode.
    for region in &plan.regions {
        loops.range_mut(region.span.clone()).for_each(|(_, sighting)| sighting.region = Some(region));
        versions::walk(&region.body, Version::Only, &mut |Statement { kind, at }, version| match kind {
            Kind::Call(call) => {
                loops.range_mut(call.span.clone()).for_each(|(_, called)| called.region = None)
            }
            Kind::Loop(_) | Kind::Let(_, Expr::Search(..), _) => {
                let Some(sighting) = opens.get(at).and_then(|open| loops.get_mut(open)) else { return };
                match (kind, version) {
                    (_, Version::Fallback) => sighting.is_fallback = true,
                    (Kind::Loop(repeat), Version::Fast) => {
                        let checks = |repeat: &&Loop| own_positions(&repeat.body, &is_check).len();
                        sighting.fast = sighting.fast.into_iter().chain([&**repeat]).min_by_key(checks);
                    }
                    (Kind::Loop(repeat), _) => sighting.general = Some(repeat),
                    _ => sighting.is_search = true,
                }
            }
            _ => {}
        });
    }
    loops
}

/// The statements that pass `test` in a loop's own rounds: not in an inner loop, nor in a fallback.
pub fn own_positions(block: &[Statement], test: &impl Fn(&Kind) -> bool) -> Vec<Position> {
    let within = |Statement { kind, at }: &Statement| match kind {
        _ if test(kind) => vec![*at],
        Kind::If(branch) => {
            let usual = if branch.is_shortcut() { &branch.arms[..1] } else { &branch.arms[..] };
            usual.iter().flat_map(|arm| own_positions(arm, test)).collect()
        }
        _ => Vec::new(),
    };
    block.iter().flat_map(within).collect()
}

/// The first of those.
pub fn find_own(block: &[Statement], test: &impl Fn(&Kind) -> bool) -> Option<Position> {
    own_positions(block, test).first().copied()
}

/// Whether a statement tests something that range analysis might have proved.
pub fn is_check(kind: &Kind) -> bool {
    matches!(kind, Kind::Guard(_) | Kind::Watch(_)) || labels::is_exact(kind)
}

pub fn is_load(kind: &Kind) -> bool {
    matches!(kind, Kind::Let(_, Expr::Load(_), _))
}
