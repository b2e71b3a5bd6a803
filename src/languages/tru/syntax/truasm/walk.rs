//! Walks one body with a [`Tracker`], which gives its summary and the place of each local that it uses.

use super::control::Control;
use super::effect::{Effect, Entry, Selection, State, Summary};
use super::measure::Measure;
use super::outline::{Meaning, Term, Word};
use super::standard;
use super::survey::{Depths, Drift};
use super::tracker::{Checked, Conflict, Frame, Offence, Tracker};
use crate::languages::tru::syntax::instruction::{Op, Side};

/// A word with no forms and at most this many words is followed term by term, so that it may hold
/// half a pair of brackets or take a constant. This bounds the recursion.
const MOST_INLINED: usize = 64;

/// A word's summary for each [`Entry`] with which it may be used.
pub type Summaries = [Option<Summary>; 3];

/// The program's words. Those that a body uses have been walked before it.
#[derive(Clone, Copy)]
pub struct Known<'a> {
    pub words: &'a [Word],
    pub measures: &'a [Measure],
    pub summaries: &'a [Summaries],
}

pub struct Walked {
    pub summary: Result<Summary, Conflict>,
    /// The [`Meaning::Access`] for each term that uses a local or an index, by the term's index.
    pub accesses: Vec<(usize, Meaning)>,
    pub depths: Vec<Depths>,
}

/// A form or a bracket that is still open.
struct Open {
    term: usize,
    /// The stacks at the start of its first round.
    head: State,
    /// Those on the other way to its end: past the brackets, out of the first arm, or out of the `while`.
    other: State,
    is_bracket: bool,
    /// [`Tracker::relied`] for the code before it.
    relied: Option<(usize, usize)>,
    /// The index that its word has among the depths.
    word: usize,
}

struct Walker<'a> {
    known: Known<'a>,
    tracker: Tracker,
    open: Vec<Open>,
    /// Each `{ }` with its number of values, and the frame of each `do`.
    bindings: Vec<(Frame, i64)>,
    indices: Vec<Frame>,
    /// The side and the height of each local.
    locals: Vec<(Side, i64)>,
    accesses: Vec<(usize, Meaning)>,
    /// As they are in the first round of each loop.
    depths: Vec<Depths>,
    drifts: Vec<Drift>,
}

pub fn walk(body: &[Term], entry: Entry, known: Known<'_>, keeps_depths: bool) -> Walked {
    let (open, bindings, indices, locals, accesses, depths, drifts) = Default::default();
    let tracker = Tracker::new(entry);
    let mut walker = Walker { known, tracker, open, bindings, indices, locals, accesses, depths, drifts };
    let outcome = body.iter().enumerate().try_for_each(|(index, term)| {
        walker.tracker.term = index;
        walker.follow(term.meaning)?;
        if keeps_depths && body.get(index + 1).is_none_or(|next| next.span() != term.span()) {
            let (changes, selected) = walker.tracker.progress();
            walker.depths.push(Depths { span: term.span(), changes, selected, each_round: [Some(0); 2] });
        }
        Ok(())
    });
    let summary = outcome.and_then(|()| walker.release()).map(|()| walker.tracker.summary());
    Drift::apply(&walker.drifts, &mut walker.depths);
    Walked { summary, accesses: walker.accesses, depths: walker.depths }
}

impl Walker<'_> {
    fn follow(&mut self, meaning: Meaning) -> Checked {
        match meaning {
            Meaning::Op(op) => self.instruction(op),
            Meaning::Use(word) => self.own_word(word as usize),
            Meaning::Standard(index) => self.standard_word(standard::get(index)),
            Meaning::Control(control) => self.control(control),
            Meaning::Bind(0) | Meaning::Nothing => Ok(()),
            Meaning::Bind(count) => {
                let frame = self.tracker.open_frame(count.into())?;
                self.bindings.push((frame, count.into()));
                self.locals
                    .extend((0..count.into()).map(|depth| (frame.side(), frame.top().saturating_sub(depth))));
                Ok(())
            }
            Meaning::Release(_) => self.release(),
            Meaning::Local { number, stores } => {
                self.access(self.locals.get(number as usize).copied(), stores)
            }
            Meaning::Index(outward) => {
                let frame = self.indices.iter().nth_back(outward.into());
                self.access(frame.map(|frame| (frame.side(), frame.top())), false)
            }
            Meaning::Access { .. } | Meaning::Broken => Err(self.conflict(Offence::Reported)),
        }
    }

    fn conflict(&self, offence: Offence) -> Conflict {
        Conflict { offence, culprit: self.tracker.term, frame: self.tracker.term }
    }

    fn access(&mut self, place: Option<(Side, i64)>, stores: bool) -> Checked {
        let (side, height) = place.ok_or(self.conflict(Offence::Reported))?;
        if stores {
            self.tracker.replace(1, 0)?;
        }
        let state = &self.tracker.state;
        // Only code that cannot run, or is too large to expand, is out of this range.
        let depth = state.depths[side].height.saturating_sub(height).clamp(0, 1 << 29) as u32;
        self.accesses.push((
            self.tracker.term,
            Meaning::Access { depth, stores, is_selected: side == state.selected },
        ));
        self.tracker.replace(0, (!stores).into())
    }

    fn release(&mut self) -> Checked {
        // One `{ }` follows another on the same stack, unless the selection has changed between them.
        while let Some((frame, values)) = self.bindings.pop() {
            self.tracker.close_frame(frame, values)?;
        }
        Ok(())
    }

    fn instruction(&mut self, op: Op) -> Checked {
        let (top, (takes, leaves)) = (self.tracker.state.top, op.arity());
        self.tracker.replace(takes.into(), leaves.into())?;
        match op {
            Op::Push(value) => self.tracker.state.top = Some(value),
            Op::Move => self.tracker.replace_across(0, 1)?,
            Op::Select => self.tracker.select(top.map(|side| Side::from(side != 0)))?,
            Op::End => self.tracker.state.is_dead = true,
            Op::Open(_) => {
                let skipped = self.tracker.state;
                self.tracker.state.is_dead |= top == Some(0);
                self.open(
                    State { is_dead: skipped.is_dead || top.is_some_and(|flag| flag != 0), ..skipped },
                    true,
                );
            }
            Op::Close(_) => self.close_bracket(top)?,
            _ => {}
        }
        Ok(())
    }

    fn close_bracket(&mut self, flag: Option<i32>) -> Checked {
        let Some(open) = self.open.pop_if(|open| open.is_bracket) else {
            return self.tracker.lose_selection(self.tracker.term);
        };
        self.close(&open, (flag != Some(0)).then_some(self.tracker.state))?;
        self.tracker.state.is_dead |= flag.is_some_and(|flag| flag != 0);
        self.tracker.join(&open.other, open.term)
    }

    fn open(&mut self, other: State, is_bracket: bool) {
        self.tracker.state.top = None;
        let Tracker { term, state: head, .. } = self.tracker;
        let (relied, word) = (self.tracker.relied.take(), self.depths.len());
        self.open.push(Open { term, head, other, is_bracket, relied, word });
    }

    /// `again` has the stacks with which another round would start. Only the first has been followed,
    /// so whatever differs in the next is lost.
    fn close(&mut self, open: &Open, again: Option<State>) -> Checked {
        let relied = self.tracker.relied;
        self.tracker.relied = relied.into_iter().chain(open.relied).min();
        let Some(again) = again.filter(|again| !again.is_dead) else { return Ok(()) };
        if open.word < self.depths.len() {
            self.drifts.push(Drift::new(open.word..self.depths.len(), &open.head, &again));
        }
        match relied {
            Some((since, frame)) if since <= open.term && !again.selects_as(&open.head) => {
                Err(Conflict { offence: Offence::HidesSelection, culprit: again.selected_by, frame })
            }
            _ => self.tracker.reconcile(&open.head, &again, open.term),
        }
    }

    fn control(&mut self, control: Control) -> Checked {
        use Control::*;
        match control {
            If | IfWithElse | Until | While | WhileOnce => self.tracker.replace(1, 0)?,
            Do => self.indices.push(self.tracker.open_frame(2)?),
            _ => {}
        }
        let now = self.tracker.state;
        if matches!(control, If | IfWithElse | BeginTest | Begin | Do) {
            self.open(now, false);
            return Ok(());
        }
        // Such a bracket was closed by a word that was too long to follow.
        while self.open.pop_if(|open| open.is_bracket).is_some() {}
        let mut open = self.open.pop().ok_or(self.conflict(Offence::Reported))?;
        match control {
            Else | While | WhileOnce => {
                self.tracker.state = if control == Else { open.head } else { now };
                open.other = now;
                self.open.push(open);
                Ok(())
            }
            Then => self.close(&open, None).and_then(|()| self.tracker.join(&open.other, open.term)),
            Until => self.close(&open, Some(now)),
            Loop => {
                let frame = self.indices.pop().ok_or(self.conflict(Offence::Reported))?;
                self.tracker.close_frame(frame, 0)?;
                self.tracker.state = open.head;
                self.close(&open, Some(now))?;
                self.tracker.replace_across(2, 0)
            }
            _ => {
                self.tracker.state = open.other;
                self.close(&open, Some(now))
            }
        }
    }

    fn standard_word(&mut self, word: &standard::Standard) -> Checked {
        let tracker = &mut self.tracker;
        let (takes, leaves) = word.arity.unwrap_or_default();
        // How many values are below the operands of `pick` or `poke`, down to the one that is indexed.
        let indexed = tracker.state.top.map(|index| i64::from(index.max(0)) + 1);
        let mut index = |takes: i64, leaves: i64| {
            let effect =
                Effect { reach: indexed.map(|below| below + takes), ..Effect::exactly(takes, leaves) };
            tracker.apply(tracker.state.selected, effect)
        };
        match word.name {
            "pick" => return index(1, 1),
            "poke" => return index(2, 0),
            "flip" => tracker.flip(),
            ">r" => tracker.replace_across(0, 1)?,
            "r>" | "rdrop" => tracker.replace_across(1, 0)?,
            "r@" => tracker.replace_across(1, 1)?,
            _ => {}
        }
        tracker.replace(takes as i64, leaves as i64)
    }

    fn own_word(&mut self, word: usize) -> Checked {
        let Known { words, measures, summaries } = self.known;
        let (measure, summaries) = (&measures[word], &summaries[word]);
        if !measure.has_forms && measure.words <= MOST_INLINED {
            return words[word].body.iter().try_for_each(|term| self.follow(term.meaning));
        }
        let entry = if measure.is_balanced() { self.tracker.entry_here() } else { Entry::Either };
        let Some(summary) = summaries[entry.index()] else {
            let needed = (0..2).find(|&side| summaries[Entry::Stack(side).index()].is_some());
            return Err(self.conflict(needed.map_or(Offence::Reported, Offence::Needs)));
        };
        if !measure.is_balanced() {
            self.tracker.lose_selection(self.tracker.term)?;
            while self.open.last().is_some_and(|open| open.is_bracket) {
                self.close_bracket(None)?;
            }
            return Ok(());
        }
        if measure.selects && entry != Entry::Either {
            self.tracker.rely(summaries[Entry::Either.index()].is_none());
        }
        match summary.selection {
            Selection::Never => self.tracker.state.is_dead = true,
            Selection::Stack(side) => self.tracker.select(Some(side))?,
            Selection::Unknown => self.tracker.select(None)?,
            Selection::Kept | Selection::Flipped => {
                let selected = self.tracker.state.selected;
                (0..2).try_for_each(|side| self.tracker.apply(side ^ selected, summary.effects[side]))?;
                if summary.selection == Selection::Flipped {
                    self.tracker.flip();
                }
            }
        }
        Ok(())
    }
}
