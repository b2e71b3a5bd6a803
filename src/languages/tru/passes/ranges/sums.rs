//! Finds the long sums of a fast version. One stricter guard on each cell that such a sum loads
//! spares all of its partial sums theirs.

use rustc_hash::FxHashMap;

use crate::languages::tru::ir::{Binary, Block, Expr, Kind, Value, walk};

/// A shorter sum may well be arithmetic modulo a number that nearly fills a word.
const LEAST_TERMS: i64 = 4;
const MOST_TERMS: i64 = 64;

/// For each partial sum of a long sum, how many terms the whole has.
pub fn lengths(block: &Block, effort: usize) -> FxHashMap<Value, i64> {
    let (mut terms, mut sums) = (FxHashMap::<Value, i64>::default(), Vec::new());
    walk(block, &mut |kind| {
        if let Kind::Let(value, Expr::Binary(Binary::Add | Binary::Sub, a, b), _) = *kind {
            let count: i64 = [a, b].iter().map(|part| terms.get(part).unwrap_or(&1)).sum();
            terms.insert(value, count.min(MOST_TERMS * effort as i64));
            sums.push((value, [a, b]));
        }
    });
    for (value, parts) in sums.into_iter().rev() {
        let whole = terms[&value];
        parts
            .into_iter()
            .for_each(|part| _ = terms.entry(part).and_modify(|count| *count = whole.max(*count)));
    }
    terms.retain(|_, count| *count >= LEAST_TERMS);
    terms
}
