//! Analyses a loop until the bounds at its head settle. A bound that grows jumps to the next constant
//! that the loop compares with, so that a value kept below a modulus is found to be.

use super::{Analyser, Guards, Interval, Start, demand};
use crate::languages::tru::ir::{Carried, Expr, Kind, Loop, Value, walk};

/// After growing this often, a bound skips the loop's constants.
const MOST_WIDENINGS: usize = 12;
const MOST_TIGHTENINGS: usize = 4;

#[derive(Clone, Copy)]
pub struct Head {
    bounds: Interval,
    widenings: usize,
    tightenings: usize,
}

impl Analyser<'_> {
    pub fn repeat(&mut self, repeat: &mut Loop, guards: &mut Guards) {
        self.depth += 1;
        if let Some(entry) = repeat.entry.filter(|_| !self.is_exact() && !self.small.contains(self.memory)) {
            for value in demand::before(repeat, self.values) {
                self.require_small(value, entry, &mut guards[0]);
            }
        }
        if let Some(entry) = repeat.entry.filter(|_| self.rewrites()) {
            let bounds_of = |value| self.is_small(value).then(|| self.known.of(value));
            let start = Start::new(&self.exits[entry.index()], bounds_of);
            self.findings.starts.extend(start);
        }
        let firsts: Vec<Interval> =
            repeat.carried.iter().map(|carried| self.known.of(carried.first)).collect();
        let was_final = std::mem::replace(&mut self.is_final, false);
        self.widen(repeat, &firsts);
        // Which guards a round gets depends on its bounds, and its bounds on those guards. So the final
        // round has to be an exact repeat of one that settled, in which no loop's bounds moved.
        let results = loop {
            let moves = self.moves;
            let (arriving, results) = self.round(repeat, &firsts);
            self.widen(repeat, &arriving);
            if moves == self.moves {
                self.tighten(repeat, &arriving);
            }
            if moves == self.moves {
                break results;
            }
        };
        self.is_final = was_final;
        if was_final {
            let (_, repeated) = self.round(repeat, &firsts);
            debug_assert_eq!(repeated, results);
        }
        for (&(outer, _), bounds) in repeat.results.iter().zip(results) {
            self.known.define(outer, bounds, None);
        }
        if self.rewrites() {
            repeat.entry = None;
        }
        self.depth -= 1;
    }

    /// Analyses one round. Returns what arrives at the head, first or next, and the loop's results.
    fn round(&mut self, repeat: &mut Loop, firsts: &[Interval]) -> (Vec<Interval>, Vec<Interval>) {
        let start = self.known.mark();
        for carried in &repeat.carried {
            self.known.define(carried.parameter, self.heads[&carried.parameter].bounds, None);
        }
        self.block(&mut repeat.body);
        let truth = self.known.truth(repeat.condition);
        let end = self.known.mark();
        self.known.assume(repeat.condition, true);
        let arrives = |(carried, &first): (&Carried, &Interval)| {
            if truth == Some(false) { first } else { first.union(self.known.of(carried.next)) }
        };
        let arriving = repeat.carried.iter().zip(firsts).map(arrives).collect();
        self.known.rewind(end);
        self.known.assume(repeat.condition, false);
        let results = repeat.results.iter().map(|&(_, inner)| self.known.of(inner)).collect();
        self.known.rewind(start);
        if truth == Some(false) && self.rewrites() {
            repeat.condition = Value::ZERO;
        }
        (arriving, results)
    }

    /// Undoes the overshoot of widening, a few times at most.
    fn tighten(&mut self, repeat: &Loop, arriving: &[Interval]) {
        for (carried, &bounds) in repeat.carried.iter().zip(arriving) {
            let head = self.heads.get_mut(&carried.parameter);
            if let Some(head) =
                head.filter(|head| head.bounds != bounds && head.tightenings < MOST_TIGHTENINGS)
            {
                *head = Head { bounds, tightenings: head.tightenings + 1, ..*head };
                self.moves += 1;
            }
        }
    }

    /// Grows the bounds at a loop's head to cover `arriving`.
    fn widen(&mut self, repeat: &Loop, arriving: &[Interval]) {
        let mut stops = None;
        for (carried, &bounds) in repeat.carried.iter().zip(arriving) {
            let head =
                *self.heads.entry(carried.parameter).or_insert(Head { bounds, widenings: 0, tightenings: 0 });
            let old = head.bounds;
            if old.contains(bounds) {
                continue;
            }
            let own = stops.get_or_insert_with(|| self.compared_constants(repeat)).iter().copied();
            let common = [self.small.least, self.memory.least, -1, 0, 1, self.memory.most, self.small.most];
            let stops = own.filter(|_| head.widenings < MOST_WIDENINGS).chain(common);
            let least =
                stops.clone().chain([old.least]).filter(|&stop| stop <= bounds.least.min(old.least)).max();
            let most = stops.chain([old.most]).filter(|&stop| stop >= bounds.most.max(old.most)).min();
            let new = Interval {
                least: least.unwrap_or(Interval::ALL.least),
                most: most.unwrap_or(Interval::ALL.most),
            };
            self.heads.insert(carried.parameter, Head { bounds: new, widenings: head.widenings + 1, ..head });
            self.moves += 1;
        }
    }

    /// The constants that a loop compares with, and their neighbours.
    fn compared_constants(&self, repeat: &Loop) -> Vec<i128> {
        let mut constants = Vec::new();
        walk(&repeat.body, &mut |kind| {
            if let Kind::Let(_, Expr::Binary(op, a, b), _) = *kind
                && op.is_comparison()
            {
                let numbers =
                    [a, b].into_iter().filter_map(|side| self.values.as_small(side).map(i128::from));
                constants.extend(numbers.flat_map(|number| [number - 1, number, number + 1]));
            }
        });
        constants
    }
}
