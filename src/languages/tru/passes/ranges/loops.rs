//! Analyses a loop until the bounds at its head settle. A bound that grows jumps to the next constant
//! that the loop compares with, so that a value kept below a modulus is found to be.

use super::{Analyser, Around, Interval, demand};
use crate::languages::tru::ir::{Binary, Block, Carried, Expr, Kind, Loop, Value, Values, walk};

/// Bound the rounds of analysis. After growing this often a bound skips the loop's constants, and
/// after shrinking this often it stays, either of which may cost a guard.
const MOST_WIDENINGS: usize = 12;
const MOST_TIGHTENINGS: usize = 4;

#[derive(Clone, Copy)]
pub struct Head {
    bounds: Interval,
    widenings: usize,
    tightenings: usize,
}

impl Analyser<'_> {
    pub fn repeat(&mut self, repeat: &mut Loop, around: &mut Around) {
        if let Some(entry) = repeat.entry {
            for value in demand::parts_of_indices(repeat, self.values) {
                self.require_within(value, self.limits.index_part, entry, &mut around.before);
            }
            for value in demand::before(repeat, self.values) {
                self.require_small(value, entry, &mut around.before);
            }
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
    }

    /// Analyses one round. Returns what arrives at the head, first or next, and the loop's results.
    fn round(&mut self, repeat: &mut Loop, firsts: &[Interval]) -> (Vec<Interval>, Vec<Interval>) {
        let (start, relation) = (self.known.mark(), self.relation_at_head(repeat));
        for carried in &repeat.carried {
            self.known.define(carried.parameter, self.heads[&carried.parameter].bounds, None);
        }
        if let Some((op, a, b)) = relation {
            self.known.assume_comparison(op, a, b);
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

    /// The comparison that repeats a loop, in terms of its parameters, if it holds on entry too.
    fn relation_at_head(&self, repeat: &Loop) -> Option<(Binary, Value, Value)> {
        let (op, a, b) = repeat.body.iter().rev().find_map(|statement| match statement.kind {
            Kind::Let(value, Expr::Binary(op @ (Binary::Gt | Binary::Ge), a, b), _)
                if value == repeat.condition =>
            {
                Some((op, a, b))
            }
            _ => None,
        })?;
        let at_head = |value: Value| match repeat.carried.iter().find(|carried| carried.next == value) {
            Some(carried) => Some((carried.parameter, carried.first)),
            None => {
                let mut is_inner = repeat.carried.iter().any(|carried| carried.parameter == value);
                repeat.body.iter().for_each(|statement| {
                    statement.kind.for_each_result(|result| is_inner |= result == value)
                });
                (!is_inner).then_some((value, value))
            }
        };
        let ((a, first_a), (b, first_b)) = (at_head(a)?, at_head(b)?);
        (self.known.result(op, first_a, first_b).truth() == Some(true)).then_some((op, a, b))
    }

    /// Undoes the overshoot of widening, a few times at most.
    fn tighten(&mut self, repeat: &Loop, arriving: &[Interval]) {
        for (carried, &bounds) in repeat.carried.iter().zip(arriving) {
            let (head, most) = (self.heads.get_mut(&carried.parameter), MOST_TIGHTENINGS * self.known.effort);
            if let Some(head) = head.filter(|head| head.bounds != bounds && head.tightenings < most) {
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
            let own =
                stops.get_or_insert_with(|| compared_constants(&repeat.body, self.values)).iter().copied();
            let memory = self.memory.into_iter().flat_map(|bounds| [bounds.least, bounds.most]);
            let counter = self.limits.counter.into_iter().flat_map(|most| [-most, most]);
            let common =
                [self.small.least, -1, 0, 1, self.small.most].into_iter().chain(memory).chain(counter);
            let stops = own.filter(|_| head.widenings < MOST_WIDENINGS * self.known.effort).chain(common);
            // What a variable is set to in the first round is often all that it needs.
            let new = if head.widenings == 0 { old.union(bounds) } else { old.widened(bounds, stops) };
            self.heads.insert(carried.parameter, Head { bounds: new, widenings: head.widenings + 1, ..head });
            self.moves += 1;
        }
    }
}

/// The constants that a block compares with, and their neighbours.
pub fn compared_constants(block: &Block, values: &Values) -> Vec<i128> {
    let mut constants = Vec::new();
    walk(block, &mut |kind| {
        if let Kind::Let(_, Expr::Binary(op, a, b), _) = *kind
            && op.is_comparison()
        {
            let numbers = [a, b].into_iter().filter_map(|side| values.as_small(side).map(i128::from));
            constants.extend(numbers.flat_map(|number| [number - 1, number, number + 1]));
        }
    });
    constants
}
