//! Says what became of each loop, and why it became nothing better.
//!
//! Most of that is read from the finished IR, so a remark cannot disagree with the C. The rest comes
//! from each region's [`Decisions`](super::ir::Decisions).

mod render;
mod retry;
mod survey;
mod verdict;
pub mod versions;

use std::collections::BTreeMap;
use std::fmt;

pub use render::render;
pub use retry::Inquiry;

use super::obstacle::Miss;
use super::plan::Plan;
use super::rewrite::{fuse, words};
use super::syntax::instruction::Code;
use super::syntax::truasm::standard::{self, Standard};
use crate::options::{Level, Options};
use crate::source::Position;

/// About one loop. A loop in a definition has one for each time that it is expanded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    /// Of its opening bracket.
    pub at: Position,
    /// What led there, from the innermost definition out.
    pub uses: Vec<Use>,
    pub outcome: Outcome,
    /// Why it became nothing better.
    pub reason: Option<String>,
    /// The instruction that the reason calls "this".
    pub culprit: Option<Position>,
    /// What to write instead.
    pub help: Option<String>,
}

/// A place where a program uses one of its own definitions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Use {
    pub name: String,
    pub at: Position,
}

/// What a loop became.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    CompileTime,
    NoLoop,
    Formula,
    IndexedAccess,
    BlockMove,
    Search,
    Split,
    Words,
    Exact,
    Bytecode,
    Unoptimised,
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::CompileTime => "work for the compiler",
            Self::NoLoop => "code that never repeats",
            Self::Formula => "a formula",
            Self::IndexedAccess => "an indexed access",
            Self::BlockMove => "a block move",
            Self::Search => "a search of the tape",
            Self::Split => "a formula for some rounds and a loop for the rest",
            Self::Words => "a loop on words",
            Self::Exact => "a loop on exact integers",
            Self::Bytecode => "bytecode",
            Self::Unoptimised => "a loop of checked instructions",
        })
    }
}

impl Outcome {
    pub fn headline(self) -> String {
        format!("this became {self}")
    }

    /// Whether its time grows with its rounds.
    pub fn takes_rounds(self) -> bool {
        self >= Self::BlockMove
    }
}

/// The remarks on a program, in the order of its instructions.
pub fn of(mut code: Code, options: &Options, inquiry: Inquiry) -> Vec<Remark> {
    let plan = match options.level {
        Level::Plain => None,
        _ => Some(Plan::new(code.clone(), options)),
    };
    words::run(&mut code);
    fuse::run(&mut code);
    let verdicts = plan.as_ref().map(|plan| verdict::of_each_loop(plan, options, inquiry));
    let remark = |at| match &verdicts {
        Some(verdicts) => Remark::new(&code, at, *verdicts.get(&at).unwrap_or(&(Outcome::CompileTime, None))),
        None => Remark::new(&code, at, verdict::UNOPTIMISED),
    };
    let loops = (0..code.len()).filter(|&index| code.repeats(index));
    loops.map(|open| remark(code.instructions[open].at)).collect()
}

/// The remarks on the loops that are left to run, by position.
pub fn of_plan(plan: &Plan, options: &Options) -> BTreeMap<Position, Remark> {
    let verdicts = verdict::of_each_loop(plan, options, Inquiry::Thorough).into_iter();
    verdicts.map(|(at, verdict)| (at, Remark::new(&plan.code, at, verdict))).collect()
}

impl Remark {
    fn new(code: &Code, at: Position, (outcome, miss): (Outcome, Option<Miss>)) -> Self {
        let uses = uses(code, at);
        let namesake = uses.iter().rev().find_map(|used| standard::find(&used.name));
        // Only the name is known to be the same.
        let replace = namesake.filter(|_| outcome.takes_rounds()).map(|Standard { name, effect, .. }| {
            format!(
                "the standard word `{name}` ({effect}) is one operation; if this program's own `{name}` does the same, remove it"
            )
        });
        let advice = miss.and_then(|miss| miss.obstacle.help());
        Self {
            at,
            outcome,
            reason: miss.map(|miss| miss.obstacle.sentence().into()),
            culprit: miss.and_then(|miss| miss.culprit),
            help: replace.or(advice.map(String::from)),
            uses,
        }
    }
}

/// The uses that led to an instruction, from the innermost definition out.
pub fn uses(code: &Code, at: Position) -> Vec<Use> {
    code.origins.chain(at).map(|used| Use { name: used.name.to_string(), at: used.at }).collect()
}

/// Such as "in `div` at 19:15, in `better` at 20:13".
pub fn spell_uses(uses: &[Use]) -> String {
    /// Definitions may nest to any depth. The uses between the innermost and the last are left out.
    const MOST_SHOWN: usize = 6;
    let mut parts = Vec::from_iter(uses.iter().map(|Use { name, at }| format!("in `{name}` at {at}")));
    if parts.len() > MOST_SHOWN {
        parts.splice(MOST_SHOWN - 2..uses.len() - 1, ["...".to_owned()]);
    }
    parts.join(", ")
}
