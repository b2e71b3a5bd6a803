//! For the languages' tests: finds what pruning would leave unused in a runtime.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Unit, prune, render};
use crate::options::Options;

pub fn whole_runtime(unit: &Unit, options: &Options) -> String {
    render(&unit.runtime("a", options))
}

/// A sentence for each name that, used alone, brings an unused one with it.
pub fn left_unused(runtime: &str) -> Vec<String> {
    let mut faults = Vec::new();
    for wanted in BTreeSet::from_iter(prune::names(runtime)) {
        let kept = prune::keep_used(runtime, &FxHashSet::from_iter([wanted]));
        let unused = unused_statics(&kept).into_iter().filter(|&name| name != wanted);
        faults.extend(unused.map(|name| format!("{wanted} leaves {name} unused")));
    }
    faults
}

/// The variables and functions that some C defines and never mentions again. A paragraph for one
/// platform is left out, as its other names are its own.
fn unused_statics(c: &str) -> Vec<&str> {
    let mut mentions = FxHashMap::<_, usize>::default();
    prune::names(c).for_each(|name| *mentions.entry(name).or_default() += 1);
    let lines = c.split("\n\n").filter(|paragraph| !paragraph.starts_with("#if")).flat_map(str::lines);
    let defined = lines.filter(|line| line.starts_with("static ")).flat_map(prune::names);
    defined.filter(|name| mentions[name] == 1).collect()
}
