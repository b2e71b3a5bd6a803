//! Drops the checks of a block that its other checks imply.
//!
//! A check of one cell narrows that cell's range. Within those ranges, a check that cannot be
//! negative, or cannot be less than another, adds nothing. Checks go one at a time and only for the
//! sake of those that remain, so the block fails in just the same cases.

use std::collections::BTreeMap;

use crate::languages::trng::polynomial::{Atom, Polynomial};

pub fn drop_implied(checks: &mut Vec<Polynomial>) {
    for index in (0..checks.len()).rev() {
        let check = checks.remove(index);
        if !implies(checks, &check) {
            checks.insert(index, check);
        }
    }
}

/// The least and the most that checks of one atom allow it.
pub fn ranges(known: &[Polynomial]) -> BTreeMap<Atom, (i64, i64)> {
    let mut ranges = BTreeMap::new();
    for (factor, atom, constant) in known.iter().filter_map(Polynomial::as_linear) {
        let (least, most) = ranges.entry(atom).or_insert(atom.range());
        if factor > 0 {
            *least = (-constant.div_euclid(factor)).clamp(*least, *most);
        } else {
            *most = constant.div_euclid(-factor).clamp(*least, *most);
        }
    }
    ranges
}

fn implies(known: &[Polynomial], check: &Polynomial) -> bool {
    let ranges = ranges(known);
    let range = |atom: Atom| ranges.get(&atom).copied().unwrap_or(atom.range());
    check.least_given(range) >= 0 || known.iter().any(|other| (check - other).least_given(range) >= 0)
}
