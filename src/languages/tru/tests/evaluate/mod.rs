//! Runs a plan without a C compiler, and checks on the way what the emitter takes for granted.

mod memory;
mod statements;

use std::ops::Range;

use fastrand::Rng;

use crate::languages::tru::interpreter::Machine;
use crate::languages::tru::ir::{Reason, Region, TapeLayout};
use crate::languages::tru::passes::ranges::Interval;
use crate::languages::tru::plan::Plan;
use crate::languages::tru::syntax::instruction::Op;
use crate::machine::{Console, Fault};
use crate::options::Options;
use memory::Memory;
use statements::Evaluator;

/// One guard or exact operation in `rarity` takes its exit though it need not. Returns whether a
/// side exit, other than for the limit of a counter, left the rest of the run to the bytecode.
pub fn evaluate(
    plan: &Plan,
    options: &Options,
    chaos: Rng,
    rarity: u32,
    console: &mut Console<'_>,
) -> Result<bool, Fault> {
    console.put(&plan.output)?;
    let machine = Machine::new(&plan.code, options);
    let mut run =
        Run { plan, options, machine, console, regions: &plan.regions, chaos, rarity, has_large_cell: false };
    let mut gave_up = false;
    loop {
        match run.interpret(0..usize::MAX, false) {
            Ok(()) | Err(Stop::Halt) => return Ok(gave_up),
            Err(Stop::Fault(fault)) => return Err(fault),
            Err(Stop::SideExit(Reason::WideInput)) => run.regions = &plan.wide_regions,
            Err(Stop::SideExit(reason)) => (run.regions, gave_up) = (&[], reason != Reason::PastLimit),
        }
    }
}

enum Stop {
    Halt,
    Fault(Fault),
    SideExit(Reason),
}

struct Run<'m, 'c> {
    plan: &'m Plan,
    options: &'m Options,
    machine: Machine<'m>,
    console: &'m mut Console<'c>,
    /// Those that may be entered.
    regions: &'m [Region],
    chaos: Rng,
    rarity: u32,
    /// The flag that a watch sets.
    has_large_cell: bool,
}

impl Run<'_, '_> {
    fn upsets(&mut self) -> bool {
        self.chaos.u32(..self.rarity) == 0
    }

    /// Runs until the end of `span`, entering the regions that lie within it.
    fn interpret(&mut self, span: Range<usize>, is_called: bool) -> Result<(), Stop> {
        while !self.machine.has_ended() && self.machine.next != span.end {
            let next = self.machine.next;
            let deepest = self.machine.stacks.iter().map(Vec::len).max().unwrap() as u64;
            assert!(self.plan.most_depth.is_none_or(|most| deepest <= most));
            let region =
                self.regions.iter().find(|region| region.span.start == next && region.span.end <= span.end);
            if let Some(region) = region {
                if deepest > self.options.stack_cells() {
                    return Err(Stop::SideExit(Reason::Deoptimise));
                }
                Evaluator::run(region, self)?;
                continue;
            }
            self.machine.step(self.console).map_err(Stop::Fault)?;
            let top = self.machine.stacks[self.machine.selected].last().map(|top| top.small());
            assert!(self.plan.bigs || top != Some(None), "the bytecode meets a big value");
            let limit =
                self.plan.cells.input_limit.filter(|_| std::ptr::eq(self.regions, &self.plan.regions[..]));
            match self.plan.code.op(next) {
                Op::End => return Err(Stop::Halt),
                Op::ReadCharacter if limit.is_some_and(|limit| top.flatten() > Some(limit.into())) => {
                    return Err(Stop::SideExit(Reason::WideInput));
                }
                _ => {}
            }
        }
        assert!(!is_called || self.machine.next == span.end);
        Ok(())
    }

    fn call(&mut self, span: Range<usize>) -> Result<(), Stop> {
        self.interpret(span, true)
    }

    fn lay_out(&self, layout: Option<TapeLayout>) -> Result<Memory, Stop> {
        // Wide regions have bounds of their own.
        for (stack, bounds) in self
            .machine
            .stacks
            .iter()
            .zip(self.plan.cells.memory)
            .filter(|_| std::ptr::eq(self.regions, &self.plan.regions[..]))
        {
            for number in stack.iter().filter_map(|value| value.small()) {
                assert!(
                    bounds.contains(Interval::only(number.into())),
                    "{number} is outside the bounds on memory"
                );
            }
        }
        Memory::new(self.plan, self.options, &self.machine, layout).ok_or(Stop::SideExit(Reason::Deoptimise))
    }
}
