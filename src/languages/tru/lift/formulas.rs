//! Puts the closed forms of loops into the region.

use super::Lifter;
use crate::languages::tru::closed_form::{self, Attempt, Path, Shortcut, Solution};
use crate::languages::tru::ir::{
    Binary, Block, Decision, Expr, Kind, Loop, Merge, Names, Role, Value, has_loop, walk,
};
use crate::languages::tru::obstacle::Obstacle;

impl Lifter<'_> {
    /// The closed form of the loop in hand, which runs if `entry` is not zero.
    pub fn solve_loop(&mut self, repeat: &Loop, entry: Value) -> Option<Solution> {
        let solution = self.solve(repeat, entry);
        if !matches!(self.region.decisions.get(&self.at), Some(Decision::Uncounted(_))) || solution.is_ok() {
            self.record(solution.as_ref().map_or_else(|&miss| Decision::Loop(miss), |_| Decision::Formula));
        }
        solution.ok()
    }

    /// The same for the riders of a walk, which has no loop to fall back on.
    pub fn solve_walk(&mut self, repeat: &Loop, entry: Value) -> Option<Solution> {
        let solution = self.solve(repeat, entry).and_then(|solution| match solution.always_applies() {
            true => Ok(solution),
            false => Err(Obstacle::Unproved.into()),
        });
        let first = self.path.window.excursion().map_or(self.at, |away| away.at);
        self.record(
            solution.as_ref().map_or_else(|&miss| Decision::Uncounted(miss), |_| Decision::Walk(first)),
        );
        solution.ok()
    }

    fn solve(&self, repeat: &Loop, entry: Value) -> Attempt<Solution> {
        if !self.context.closes_loops {
            return Err(Obstacle::TurnedOff.into());
        }
        closed_form::solve(repeat, entry, &self.region.values, &|value| self.forms.definition(value))
    }

    fn record(&mut self, decision: Decision) {
        self.region.decisions.insert(self.at, decision);
    }

    /// Emits the tests of a closed form, and its arithmetic too if it always applies.
    pub fn write_closed_form(&mut self, solution: &Solution) -> Shortcut {
        self.region.has_long_formula |= !solution.is_brief();
        let exit = self.exit();
        let mut shortcut = solution.write(&mut self.region.values, exit, self.at);
        let start = self.path.block.len();
        self.path.block.append(&mut shortcut.tests);
        if solution.always_applies() {
            self.path.block.append(&mut shortcut.arithmetic);
        }
        walk(&self.path.block[start..], &mut |kind| match kind {
            Kind::Let(value, expr, _) => self.forms.define(*value, *expr),
            Kind::If(branch) => {
                for &Merge { result, from: [a, b] } in &branch.merges {
                    self.forms.define(result, Expr::Select(branch.condition, a, b));
                }
            }
            _ => {}
        });
        shortcut
    }

    /// Emits a loop that is entered, after the closed form of its regular rounds if it has one, and returns
    /// the final value of each thing that it carries.
    pub fn split_loop(&mut self, mut repeat: Loop) -> Vec<Value> {
        let (mut going_on, mut meets_bound) = (Vec::new(), false);
        let mut next = Some(Path::default());
        while let Some(mut path) = next {
            let attempt = closed_form::solve_path(&repeat, &self.region.values, &mut path);
            going_on.extend(path.may_go_on().then_some(attempt));
            meets_bound |= path.meets_bound();
            next = path.next();
        }
        let solutions = Vec::from_iter(going_on.iter().flatten());
        if let Some(decision @ &mut Decision::Loop(miss)) = self.region.decisions.get_mut(&self.at) {
            *decision = match (&solutions[..], &going_on[..]) {
                ([_], _) => Decision::Split(miss),
                _ if meets_bound => Decision::Loop(Obstacle::ManyPaths.into()),
                ([_, _, ..], _) => Decision::Loop(Obstacle::Phases.into()),
                // Its branches only decide whether it goes on, so they are not to blame.
                (_, &[Err(own)]) if miss.obstacle == Obstacle::Branch => {
                    Decision::Loop(own.or_at(miss.culprit))
                }
                _ => Decision::Loop(miss),
            };
        }
        // A formula for each of several paths would cost a short loop more than its rounds.
        let [solution] = solutions[..] else {
            self.skip_periods(&mut repeat);
            return self.run_loop(repeat);
        };
        self.skip_rounds(&mut repeat, solution);
        if going_on.len() == 1 && !solution.needs_luck() && !has_loop(&repeat.body) {
            self.last_round(repeat)
        } else {
            self.run_loop(repeat)
        }
    }

    fn skip_rounds(&mut self, repeat: &mut Loop, solution: &Solution) {
        let Shortcut { applies, arithmetic, mut finals, .. } = self.write_closed_form(solution);
        if !solution.always_applies() {
            finals =
                self.choose(applies, [arithmetic, Block::new()], [finals, repeat.firsts()], Role::Shortcut);
        }
        repeat.start_from(&finals);
    }

    /// Emits one round, which should be the last. The loop is then a mere fallback, so one around it can
    /// still have a fast version.
    fn last_round(&mut self, mut repeat: Loop) -> Vec<Value> {
        let mut names = Names::new(repeat.carried.iter().map(|carried| (carried.parameter, carried.first)));
        let round = repeat.body.iter().map(|statement| self.region.copy(statement, &mut names));
        self.path.block.extend(round);
        let nexts = Vec::from_iter(repeat.carried.iter().map(|carried| names.of(carried.next)));
        let has_ended = self.binary(Binary::Eq, names.of(repeat.condition), Value::ZERO);
        repeat.start_from(&nexts);
        let mut fallback = self.path.fork();
        let slowly = self.along(&mut fallback, |lifter| lifter.run_loop(repeat));
        self.choose(has_ended, [Block::new(), fallback.block], [nexts, slowly], Role::Shortcut)
    }
}
