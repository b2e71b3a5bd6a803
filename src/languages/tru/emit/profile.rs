//! `--profile`: a counter for each copy of each loop, and the text that reports it.
//!
//! A loop counts in a local, and stores that in each round. So no round waits to load what the one
//! before has stored, and a signal still finds the count in memory. A counted loop with cheap rounds runs in
//! [strips](super::strips) instead.

use std::collections::BTreeMap;

use askama::Template;
use rustc_hash::FxHashMap;

use super::region::Writer;
use super::strips::Strips;
use crate::c::{self, text};
use crate::languages::tru::ir::{Expr, Kind, Loop, Probe, Transfer, walk};
use crate::languages::tru::plan::Plan;
use crate::languages::tru::remarks::versions::{self, Version};
use crate::languages::tru::remarks::{self, Outcome, Remark};
use crate::options::{Options, WordBits};
use crate::source::Position;

/// Where the text of a row starts, after its share and its rounds.
const INDENT: &str = "                     ";

/// What a counter counts.
#[derive(Clone, Copy)]
enum Counted {
    Rounds(Version),
    Bytecode,
    MovedCells,
}

#[derive(Default)]
pub struct Counters {
    all: Vec<(Position, Counted)>,
    /// By the address of a loop, or of another statement's kind.
    numbers: FxHashMap<*const (), usize>,
}

#[derive(Template)]
#[template(path = "tru/profile.c", escape = "none")]
struct Report {
    wide: bool,
    /// At least 1, as C has no empty arrays.
    counters: usize,
    texts: String,
    rows: String,
}

fn address<T>(part: &T) -> *const () {
    std::ptr::from_ref(part).cast()
}

impl Counters {
    pub fn new(plan: &Plan) -> Self {
        let mut counters = Self::default();
        for region in plan.all_regions() {
            versions::walk(&region.body, Version::Only, &mut |statement, version| {
                let (key, counted) = match &statement.kind {
                    Kind::Loop(repeat) => (address::<Loop>(repeat), Counted::Rounds(version)),
                    kind @ Kind::Let(_, Expr::Search(..), _) => {
                        (address(kind), Counted::Rounds(Version::Only))
                    }
                    kind @ Kind::Transfer(_) => (address(kind), Counted::MovedCells),
                    _ => return,
                };
                counters.numbers.insert(key, counters.all.len());
                counters.all.push((statement.at, counted));
            });
        }
        counters
    }

    /// Adds a counter for the rounds that the bytecode runs of a loop, and returns its number.
    pub fn add_for_bytecode(&mut self, at: Position) -> usize {
        self.all.push((at, Counted::Bytecode));
        self.all.len() - 1
    }

    /// The C that defines the counters, and a `tru_program` that reports them.
    pub fn definitions(&self, plan: &Plan, options: &Options) -> String {
        let remarks = remarks::of_plan(plan, options);
        let moves = remarks.values().rev().filter(|remark| remark.outcome == Outcome::BlockMove);
        let moves = BTreeMap::from_iter(moves.filter_map(|remark| Some((remark.culprit?, remark))));
        let (mut pieces, mut starts) = (vec!["0".to_owned()], FxHashMap::default());
        let mut start_of = |text: String| {
            *starts.entry(text).or_insert_with_key(|text: &String| {
                let start = pieces.len();
                pieces.extend(text.as_bytes().chunks(text::ROW).map(text::escaped).chain(["0".to_owned()]));
                start
            })
        };
        let mut rows = Vec::new();
        for &(at, counted) in &self.all {
            let remark = if matches!(counted, Counted::MovedCells) {
                moves.get(&at).copied()
            } else {
                remarks.get(&at)
            };
            let at = remark.map_or(at, |remark| remark.at);
            let (what, why) = describe(counted, remark);
            let uses = remarks::uses(&plan.code, at);
            let uses = if uses.is_empty() { String::new() } else { indented(&remarks::spell_uses(&uses)) };
            let [head, rest] = [format!("{what}\n{uses}"), why].map(&mut start_of);
            rows.push(format!("{{{}, {}, {head}, {rest}}}", at.line, at.column));
        }
        rows.resize(rows.len().max(1), "{0, 0, 0, 0}".into());
        let wide = options.word == WordBits::Bits64;
        c::render(&Report { wide, counters: rows.len(), texts: text::list(pieces), rows: text::list(rows) })
            + "\n\n"
    }
}

fn indented(line: &str) -> String {
    format!("{INDENT}{line}\n")
}

/// What ran, and the lines that say why and what to do.
fn describe(counted: Counted, remark: Option<&Remark>) -> (String, String) {
    let (what, remark) = match (counted, remark) {
        (Counted::Rounds(Version::Exact), _) => {
            ("rounds that left a loop on words for exact integers".into(), remark)
        }
        (Counted::Rounds(Version::Fallback), _) => {
            ("a loop, as its formula did not apply to these values".into(), remark)
        }
        (Counted::Bytecode, Some(remark)) if remark.outcome < Outcome::Bytecode => {
            ("bytecode, which took over from compiled code".into(), None)
        }
        (Counted::MovedCells, _) => ("a block move, counted in cells".into(), remark),
        (_, Some(remark)) => (remark.outcome.to_string(), Some(remark)),
        (_, None) => ("a loop".into(), None),
    };
    let mut lines = Vec::new();
    if let Some(Remark { reason, culprit, help, .. }) = remark {
        let place = culprit.map_or(String::new(), |culprit| format!("at {culprit}, "));
        lines.extend(reason.iter().map(|reason| format!("why: {place}{reason}")));
        lines.extend(help.iter().map(|help| format!("help: {help}")));
    }
    (what, lines.iter().map(|line| indented(line)).collect())
}

impl Writer<'_, '_> {
    fn counter<T>(&self, part: &T) -> Option<usize> {
        self.constants.counters.as_ref()?.numbers.get(&address(part)).copied()
    }

    fn counter_of_each_round(&self, repeat: &Loop) -> Option<usize> {
        self.counter(repeat).filter(|_| self.strips_of(repeat).is_none())
    }

    pub fn strips_of(&self, repeat: &Loop) -> Option<Strips> {
        Strips::of(repeat, &self.region.values, self.counter(repeat)?)
    }

    /// A jump from a fast version may enter a loop in the middle, so each local is valid from the start.
    /// Returns their names.
    pub fn start_counts(&mut self) -> Vec<String> {
        let mut locals = Vec::new();
        walk(&self.region.body, &mut |kind| {
            if let Kind::Loop(repeat) = kind {
                locals.extend(self.counter_of_each_round(repeat).map(|number| format!("rounds_{number}")));
                locals.extend(self.strips_of(repeat).iter().flat_map(Strips::locals));
                self.load_count(repeat);
            }
        });
        locals
    }

    /// Loading it again frees its register between runs of the loop.
    pub fn load_count(&mut self, repeat: &Loop) {
        if let Some(number) = self.counter_of_each_round(repeat) {
            self.line(&format!("rounds_{number} = tru_rounds[{number}];"));
        }
    }

    pub fn count_round(&mut self, repeat: &Loop) {
        if let Some(number) = self.counter(repeat) {
            self.line(&format!("TRU_COUNT_ROUND({number}, rounds_{number});"));
        }
    }

    /// Counts the rounds that a search or a block move has just stood for.
    pub fn count_cells(&mut self, kind: &Kind) {
        let Some(number) = self.counter(kind) else { return };
        let cells = match *kind {
            Kind::Transfer(Transfer { count, .. }) => self.names.index(count),
            Kind::Let(found, Expr::Search(from, Probe { stride, .. }), _) => {
                format!("({} - ({})) / {stride} + 1", self.names.value(found), self.names.index(from))
            }
            _ => return,
        };
        self.line(&format!("tru_count_rounds({number}, {cells});"));
    }
}
