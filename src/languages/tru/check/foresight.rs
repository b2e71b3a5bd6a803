//! Finds a run-time error before the program runs.
//!
//! A false alarm is worse than a miss, so each finding shows that some run goes wrong. That an
//! instruction fails whenever it runs is not enough: the analysis knows depths but not values, and a
//! correct program may guard that instruction with a test that is always false.

use super::samples::{self, MOST_SAMPLE_STEPS, Run, Sample};
use super::shape::{Shape, constant_checked_at};
use crate::languages::tru::syntax::instruction::{Code, Op};
use crate::machine::Fault;
use crate::options::Options;

/// Lets a correct program pass if it drains a short table, or pops its input down to a 0.
const GENTLE_INPUT: &str = "2\n0";

#[derive(Debug)]
pub struct Finding {
    pub index: usize,
    pub fault: Fault,
    /// The instruction fails whenever it runs.
    pub is_proved: bool,
    pub evidence: Evidence,
}

#[derive(Debug)]
pub enum Evidence {
    /// The program gets there before it reads.
    EveryRun,
    /// No run can end without passing there.
    NoWayAround,
    Input(Sample),
}

pub struct Foresight<'a> {
    /// With its standard words fused.
    pub code: &'a Code,
    pub shape: Option<&'a Shape>,
    pub options: &'a Options,
}

impl Foresight<'_> {
    pub fn find(&self, most_steps: usize) -> Option<Finding> {
        let doomed = self.doomed();
        let has_read = match samples::run(self.code, self.options, None, most_steps) {
            Run::Failed(index, fault) => {
                let is_proved = doomed.contains(&(index, fault));
                return Some(Finding { index, fault, is_proved, evidence: Evidence::EveryRun });
            }
            Run::Ended => return None,
            run => run == Run::Read,
        };
        let by_samples = || self.reached_by_a_sample(&doomed).or_else(|| self.drained_by_all_samples());
        self.unavoidable(&doomed).or_else(|| has_read.then(by_samples)?)
    }

    /// The instructions that fail whenever they run, in order.
    fn doomed(&self) -> Vec<(usize, Fault)> {
        let Some(shape) = self.shape else { return Vec::new() };
        let bad_operands = (1..self.code.len()).filter_map(|index| {
            let fault = match (self.code.op(index - 1), self.code.op(index)) {
                (Op::Push(value), Op::PrintCharacter) if char::from_u32(value.cast_unsigned()).is_none() => {
                    Fault::NOT_A_CHARACTER
                }
                (Op::PushLong(_), Op::PrintCharacter) => Fault::NOT_A_CHARACTER,
                (_, Op::Require(need, is_named))
                    if !need.is_met_by(constant_checked_at(self.code, index)?.into()) =>
                {
                    if is_named {
                        Fault::new(need.message())
                    } else {
                        Fault::NOT_A_CHARACTER
                    }
                }
                _ => return None,
            };
            shape.may_run(index).then_some((index, fault))
        });
        let underflows = shape.certain_underflows().map(|index| (index, Fault::UNDERFLOW));
        let mut doomed: Vec<_> = underflows.chain(bad_operands).collect();
        doomed.sort_by_key(|&(index, _)| index);
        doomed
    }

    /// The first that is outside all brackets, and before every `end` that may run.
    fn unavoidable(&self, doomed: &[(usize, Fault)]) -> Option<Finding> {
        let (shape, mut doomed, mut depth) = (self.shape?, doomed.iter().peekable(), 0_usize);
        for (index, op) in self.code.ops().enumerate() {
            match doomed.next_if(|&&(next, _)| next == index) {
                Some(&(_, fault)) if depth == 0 => {
                    return Some(Finding { index, fault, is_proved: true, evidence: Evidence::NoWayAround });
                }
                _ if op == Op::End && shape.may_run(index) => break,
                _ => depth = depth + usize::from(op.opens().is_some()) - usize::from(op.closes().is_some()),
            }
        }
        None
    }

    fn reached_by_a_sample(&self, doomed: &[(usize, Fault)]) -> Option<Finding> {
        doomed.first()?;
        Sample::variety(self.code).into_iter().find_map(|sample| match sample.run(self.code, self.options) {
            Run::Failed(index, fault) if doomed.contains(&(index, fault)) => {
                Some(Finding { index, fault, is_proved: true, evidence: self.shortest(sample, index, fault) })
            }
            _ => None,
        })
    }

    /// A loop drains a stack of bounded depth, and underflows at one place on each of three inputs.
    fn drained_by_all_samples(&self) -> Option<Finding> {
        (0..self.code.len()).find(|&index| self.drains(index))?;
        let gentle = Sample::new(GENTLE_INPUT).text();
        let failure = samples::run(self.code, self.options, Some(&gentle), MOST_SAMPLE_STEPS);
        let Run::Failed(index, fault @ Fault::UNDERFLOW) = failure else { return None };
        self.draining_loop_around(index)?;
        let agrees = |number: u8| Sample::new(number).run(self.code, self.options) == failure;
        (agrees(7) && agrees(100)).then(|| Finding {
            index,
            fault,
            is_proved: false,
            evidence: self.shortest(Sample::new(7), index, fault),
        })
    }

    fn shortest(&self, sample: Sample, index: usize, fault: Fault) -> Evidence {
        Evidence::Input(sample.shortened(self.code, self.options, &Run::Failed(index, fault)))
    }

    fn drains(&self, index: usize) -> bool {
        self.code.op(index).opens().and_then(|_| self.shape?.body(index)).is_some_and(|body| body.drains)
    }

    /// The index of the innermost such `[`.
    pub fn draining_loop_around(&self, index: usize) -> Option<usize> {
        let encloses = |open: usize| self.code.op(open).opens().is_some_and(|close| index <= close);
        (0..index).rfind(|&open| encloses(open) && self.drains(open))
    }
}
