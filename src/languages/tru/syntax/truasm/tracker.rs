//! Follows the depths and the selection through a body, and guards the locals and indices in it.
//!
//! What cannot be known, as after a loop that grows a stack, is lost: counting starts afresh from
//! there. That is an error only for a stack on which locals or an index live.

use super::effect::{ABSOLUTE, Depth, Effect, Entry, RELATIVE, Selection, State, Summary};
use crate::languages::tru::syntax::instruction::Side;

/// The values of one `{ }`, or the limit and index of one `do`.
#[derive(Clone, Copy)]
pub struct Frame {
    /// The index of the term that made it.
    pub term: usize,
    /// The stacks just after that. The frame is on top of the one that is not selected.
    pub start: State,
    raised_before: usize,
}

impl Frame {
    pub fn side(&self) -> Side {
        1 - self.start.selected
    }

    pub fn top(&self) -> i64 {
        self.start.depths[self.side()].height
    }
}

#[derive(Clone, Copy)]
pub enum Offence {
    ReachesUnder,
    HidesDepth,
    HidesSelection,
    LeavesValues,
    LeavesSelection,
    /// The word's own locals or indices need this stack to be selected.
    Needs(Side),
    /// A mistake that has been reported.
    Reported,
}

/// Why a body's locals or indices cannot be placed.
#[derive(Clone, Copy)]
pub struct Conflict {
    pub offence: Offence,
    /// The indices of the term to blame, and of the one that made the frame.
    pub culprit: usize,
    pub frame: usize,
}

pub type Checked = Result<(), Conflict>;

pub struct Tracker {
    entry: State,
    pub state: State,
    /// The index of the term that is being followed.
    pub term: usize,
    /// Those that live on each side, from the bottom up.
    frames: [Vec<Frame>; 2],
    effects: [Effect; 2],
    /// The last view or base to be handed out.
    fresh: u32,
    /// The oldest [`State::known_since`] that a frame has relied on, and the term that made the frame.
    pub relied: Option<(usize, usize)>,
}

impl Tracker {
    pub fn new(entry: Entry) -> Self {
        let (state, effects) = (entry.state(), [Effect::exactly(0, 0); 2]);
        Self {
            entry: state,
            state,
            term: 0,
            frames: Default::default(),
            effects,
            fresh: RELATIVE,
            relied: None,
        }
    }

    /// What is known of the selection now.
    pub fn entry_here(&self) -> Entry {
        if self.state.view == ABSOLUTE { Entry::Stack(self.state.selected) } else { Entry::Either }
    }

    /// The changes so far, and the selected side, where side 0 is the one selected at the start.
    pub fn progress(&self) -> ([Option<i64>; 2], Option<Side>) {
        let (first, is_live) = (self.entry.selected, !self.state.is_dead);
        let changes = [first, 1 - first].map(|side| self.state.depths[side].change().filter(|_| is_live));
        (changes, (is_live && self.state.view == self.entry.view).then_some(self.state.selected ^ first))
    }

    pub fn summary(&self) -> Summary {
        let (changes, selected) = self.progress();
        let effect =
            |side: Side| Effect { change: changes[side], ..self.effects[side ^ self.entry.selected] };
        let selection = match selected {
            _ if self.state.is_dead => Selection::Never,
            Some(0) => Selection::Kept,
            Some(_) => Selection::Flipped,
            None if self.state.view == ABSOLUTE => Selection::Stack(self.state.selected),
            None => Selection::Unknown,
        };
        Summary { effects: [0, 1].map(effect), selection }
    }

    fn newest_frame(&self) -> Option<Frame> {
        self.frames.iter().filter_map(|frames| frames.last().copied()).max_by_key(|frame| frame.term)
    }

    /// Fails if there is a frame to harm.
    fn forbid(&self, frame: Option<Frame>, offence: Offence, culprit: usize) -> Checked {
        let harmed = frame.filter(|_| !self.state.is_dead);
        harmed.map_or(Ok(()), |frame| Err(Conflict { offence, culprit, frame: frame.term }))
    }

    pub fn apply(&mut self, side: Side, effect: Effect) -> Checked {
        let depth = self.state.depths[side];
        let lowest = effect.reach.map(|reach| depth.height.saturating_sub(reach));
        let frame = self.frames[side].last().copied();
        let Some(change) = effect.change else { return self.lose_depth(side, self.term) };
        let reached = frame.filter(|frame| lowest.is_none_or(|lowest| lowest < frame.top()));
        self.forbid(reached, Offence::ReachesUnder, self.term)?;
        let total = &mut self.effects[side];
        let known = total.reach.zip(lowest).filter(|_| depth.base == 0);
        total.reach = known.map(|(reach, lowest)| reach.max(lowest.saturating_neg()));
        if depth.base == 0 && !self.state.is_dead {
            total.takes = total.takes.max(effect.takes.saturating_sub(depth.height));
        }
        self.state.depths[side].height = depth.height.saturating_add(change);
        self.state.top = None;
        match change {
            0 => {}
            1.. => self.state.raised_by[side] = self.term,
            _ => self.state.lowered_by[side] = self.term,
        }
        Ok(())
    }

    /// Pops and pushes so many values on the selected stack.
    pub fn replace(&mut self, takes: i64, leaves: i64) -> Checked {
        self.apply(self.state.selected, Effect::exactly(takes, leaves))
    }

    pub fn replace_across(&mut self, takes: i64, leaves: i64) -> Checked {
        self.apply(1 - self.state.selected, Effect::exactly(takes, leaves))
    }

    pub fn flip(&mut self) {
        (self.state.selected, self.state.top) = (1 - self.state.selected, None);
        self.state.selected_by = self.term;
    }

    /// Selects a stack by its number, if that is known.
    pub fn select(&mut self, side: Option<Side>) -> Checked {
        if side.is_some() && self.state.view == ABSOLUTE {
            self.rely(false);
        } else {
            self.lose_selection(self.term)?;
        }
        if let Some(selected) = side {
            let term = self.term;
            self.state =
                State { view: ABSOLUTE, selected, known_since: term + 1, selected_by: term, ..self.state };
        }
        Ok(())
    }

    /// Notes that the live frames, or those within the word here, need the selected stack to be known.
    pub fn rely(&mut self, has_frames: bool) {
        let frame = self.newest_frame().map(|frame| frame.term).or(has_frames.then_some(self.term));
        let now = frame.map(|frame| (self.state.known_since, frame));
        self.relied = self.relied.into_iter().chain(now).min();
    }

    fn lose_depth(&mut self, side: Side, culprit: usize) -> Checked {
        self.forbid(self.frames[side].last().copied(), Offence::HidesDepth, culprit)?;
        self.fresh += 1;
        (self.state.depths[side], self.state.top) = (Depth { base: self.fresh, height: 0 }, None);
        self.effects[side].reach = None;
        Ok(())
    }

    pub fn lose_selection(&mut self, culprit: usize) -> Checked {
        self.forbid(self.newest_frame(), Offence::HidesSelection, culprit)?;
        (0..2).try_for_each(|side| self.lose_depth(side, culprit))?;
        (self.state.view, self.state.selected_by) = (self.fresh, culprit);
        Ok(())
    }

    /// Loses whatever differs between two ways through the code that starts at the term `start`.
    pub fn reconcile(&mut self, a: &State, b: &State, start: usize) -> Checked {
        if a.is_dead || b.is_dead {
            return Ok(());
        } else if !a.selects_as(b) {
            return self.lose_selection(a.selected_by.max(b.selected_by));
        }
        for side in (0..2).filter(|&side| a.depths[side] != b.depths[side]) {
            let (low, high) = if a.depths[side].height < b.depths[side].height { (a, b) } else { (b, a) };
            let raiser = Some(high.raised_by[side]).filter(|&raiser| raiser > start);
            self.lose_depth(side, raiser.unwrap_or(low.lowered_by[side]))?;
        }
        Ok(())
    }

    /// Control may also come here with the stacks as `other` has them.
    pub fn join(&mut self, other: &State, start: usize) -> Checked {
        let own = self.state;
        if own.is_dead {
            self.state = *other;
        }
        (self.state.top, self.state.known_since) = (None, own.known_since.min(other.known_since));
        self.reconcile(&own, other, start)
    }

    /// Moves so many values to the other stack, and guards them there.
    pub fn open_frame(&mut self, values: i64) -> Result<Frame, Conflict> {
        let raised_before = self.state.raised_by[1 - self.state.selected];
        self.replace(values, 0)?;
        self.replace_across(0, values)?;
        let frame = Frame { term: self.term, start: self.state, raised_before };
        self.frames[frame.side()].push(frame);
        Ok(frame)
    }

    /// Checks that all has been undone since the frame was made, and drops it.
    pub fn close_frame(&mut self, frame: Frame, values: i64) -> Checked {
        let side = frame.side();
        let broken = |is_broken: bool| is_broken.then_some(frame);
        self.forbid(
            broken(!self.state.selects_as(&frame.start)),
            Offence::LeavesSelection,
            self.state.selected_by,
        )?;
        let has_more = self.state.depths[side] != frame.start.depths[side];
        self.forbid(broken(has_more), Offence::LeavesValues, self.state.raised_by[side])?;
        self.frames[side].pop();
        self.state.depths[side].height = frame.top().saturating_sub(values);
        self.state.raised_by[side] = frame.raised_before;
        Ok(())
    }
}
