//! The interpreter of tru and truasm, run a few steps at a time, forwards or back.
//!
//! A step is one word as it was written, however many instructions that stands for.

use std::io;
use std::mem::swap;

use super::history::{History, INTERVAL, Moment};
use super::input::Input;
use super::stops::Stops;
use super::{Failure, Limited, MOST_OUTPUT};
use crate::diagnostic::Diagnostics;
use crate::ide::{Document, Span};
use crate::languages::tru::interpreter::Machine;
use crate::languages::tru::rewrite::words;
use crate::languages::tru::syntax::instruction::Code;
use crate::languages::tru::syntax::{Spelling, parser, truasm};
use crate::machine::{Console, Fault, Heap, Integer};
use crate::options::Options;

/// A quarter of the command's default, as a browser may end a page that takes gigabytes.
const STACK_CELLS: u64 = 1 << 22;
/// How many values a [`Stack`] holds.
const SHOWN_VALUES: usize = 200;
/// A longer number is shown by its size, as its digits would be slow to find.
const SHOWN_DIGITS: usize = 1000;

const NOT_TRU: Failure = Failure { message: "only tru and truasm can be stepped", span: None };

pub struct Debugger {
    document: Document,
    options: Options,
    code: Code,
    stops: Stops,
    input: Vec<u8>,
    output: Vec<u8>,
    heap: Heap,
    now: Moment,
    fault: Option<Fault>,
    /// `None` once the heap has had no room for the past's numbers.
    history: Option<History>,
}

/// What there is to show of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    pub status: Status,
    pub steps: u64,
    /// The word that runs next, or that failed.
    pub word: Option<Span>,
    /// The uses of the program's own words that led to it, innermost first.
    pub callers: Vec<Span>,
    pub stacks: [Stack; 2],
    pub selected: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Status {
    Paused,
    AtBreakpoint,
    Ended,
    Failed(Failure),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stack {
    pub depth: usize,
    /// The highest values, with the top last.
    pub values: Vec<String>,
}

impl Debugger {
    /// A run that has taken no step yet.
    pub fn new(document: Document, input: Vec<u8>) -> Result<Self, Failure> {
        let code = parse(&document)?;
        let options = Options { stack_size: Some(STACK_CELLS), ..document.options.clone() };
        Ok(Self {
            stops: Stops::new(&code),
            heap: Heap::new(&options),
            document,
            options,
            code,
            input,
            output: Vec::new(),
            now: Moment::default(),
            fault: None,
            history: Some(History::default()),
        })
    }

    #[cfg(test)]
    pub(super) fn with_heap(self, bytes: u64) -> Self {
        let options = Options { heap_size: Some(bytes), ..self.options.clone() };
        Self { heap: Heap::new(&options), options, ..self }
    }

    /// The lines count from 0.
    pub fn set_breakpoints(&mut self, lines: &[u32]) {
        let mut lines: Vec<u32> = lines.iter().map(|line| line.saturating_add(1)).collect();
        lines.sort_unstable();
        self.stops.set_breakpoints(&self.code, &lines);
    }

    /// Takes so many steps, or fewer if it comes to a breakpoint or to the end.
    pub fn forward(&mut self, steps: u64) {
        self.run_to(self.now.steps.saturating_add(steps), true);
    }

    /// Undoes so many steps, with their input and output.
    pub fn back(&mut self, steps: u64) {
        let target = self.now.steps.saturating_sub(steps);
        self.now = self.history.as_mut().map(|history| history.rewind(target)).unwrap_or_default();
        self.output.truncate(self.now.printed);
        self.fault = None;
        self.run_to(target, false);
    }

    /// All that has been printed.
    pub fn output(&self) -> &[u8] {
        &self.output
    }

    pub fn state(&self) -> State {
        let (status, index) = match self.fault {
            Some(fault) => (Status::Failed(self.document.failure(fault)), self.now.previous),
            None if self.is_over() => (Status::Ended, None),
            None if self.is_at_breakpoint() => (Status::AtBreakpoint, Some(self.now.next)),
            None => (Status::Paused, Some(self.now.next)),
        };
        let at = index.map(|index| self.code.instructions[index].at);
        let uses = at.into_iter().flat_map(|at| self.code.origins.chain(at));
        State {
            status,
            steps: self.now.steps,
            word: at.map(|at| self.document.token_at(at)),
            callers: uses.map(|used| self.document.token_at(used.at)).collect(),
            stacks: self.now.stacks.each_ref().map(|stack| show(stack)),
            selected: self.now.selected,
        }
    }

    fn is_over(&self) -> bool {
        self.fault.is_some() || self.now.next >= self.code.len()
    }

    fn is_at_breakpoint(&self) -> bool {
        self.stops.breaks(&self.code, self.now.previous, self.now.next)
    }

    fn run_to(&mut self, target: u64, heeds_breakpoints: bool) {
        while self.now.steps < target && !self.is_over() {
            self.fault = self.run_slice(target.min(self.now.steps + INTERVAL), heeds_breakpoints).err();
            if self.fault.is_some_and(|fault| fault.message == Fault::HEAP_FULL.message)
                && self.history.take().is_some()
            {
                // The kept moments hold numbers that the program has dropped. Do without them.
                self.back(1);
                continue;
            }
            if let Some(history) = self.history.as_mut().filter(|_| self.fault.is_none()) {
                history.offer(&self.now);
            }
            if heeds_breakpoints && self.is_at_breakpoint() {
                return;
            }
        }
    }

    /// A machine and a console borrow what this owns, so each slice of the run has new ones.
    fn run_slice(&mut self, target: u64, heeds_breakpoints: bool) -> Result<(), Fault> {
        let (code, stops, now) = (&self.code, &self.stops, &mut self.now);
        let input = Input::new(&self.input[now.read..]);
        let mut output = Limited { output: &mut self.output, room: MOST_OUTPUT - now.printed };
        let (mut reader, mut log) = (&input, io::sink());
        let mut console = Console::new(&mut reader, &mut output, &mut log);
        // The step that passes the limit on output must be the same however the run is sliced.
        console.unbuffered = true;

        let mut machine = Machine::new(code, &self.options);
        swap(&mut machine.heap, &mut self.heap);
        swap(&mut machine.stacks, &mut now.stacks);
        (machine.selected, machine.next) = (now.selected, now.next);
        let result = loop {
            now.previous = Some(machine.next);
            now.steps += 1;
            let mut result = machine.step(&mut console);
            while result.is_ok() && !stops.is_between_words(machine.next) {
                result = machine.step(&mut console);
            }
            let is_done = result.is_err() || machine.has_ended() || now.steps >= target;
            if is_done || (heeds_breakpoints && stops.breaks(code, now.previous, machine.next)) {
                break result;
            }
        };
        swap(&mut machine.heap, &mut self.heap);
        swap(&mut machine.stacks, &mut now.stacks);
        (now.selected, now.next) = (machine.selected, machine.next);
        now.read = self.input.len() - input.take_back(console);
        now.printed = self.output.len();
        result
    }
}

fn parse(document: &Document) -> Result<Code, Failure> {
    document.ensure_valid().map_err(|_| Failure::OF_SOURCE)?;
    let (source, diagnostics) = (&document.source, &mut Diagnostics::quiet());
    let mut code = match document.spelling().ok_or(NOT_TRU)? {
        Spelling::Codes => parser::parse(source, document.dialect(), diagnostics).code,
        Spelling::Names => truasm::parse(source, diagnostics).code,
    };
    // No step ends inside a standard word, so it may as well be one fast operation.
    words::run_where(&mut code, &|at| at.origin.is_in_word());
    Ok(code)
}

fn show(stack: &[Integer]) -> Stack {
    let spell = |value: &Integer| match value.digits() {
        digits if digits <= SHOWN_DIGITS => value.to_string(),
        digits if value.compare(&Integer::Small(0)).is_lt() => format!("about -10^{}", digits - 1),
        digits => format!("about 10^{}", digits - 1),
    };
    let shown = &stack[stack.len().saturating_sub(SHOWN_VALUES)..];
    Stack { depth: stack.len(), values: shown.iter().map(spell).collect() }
}
