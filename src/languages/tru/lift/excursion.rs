//! Puts off moving cells from one stack to the other, in the hope that they will come back.
//!
//! A walk by `k` cells only lowers the index of the stack that it takes from. The cells stay where
//! they are, and the other stack borrows them. A walk back by the same `k` ends the excursion with
//! nothing moved, so the two together are an indexed load or store. Otherwise the cells are copied
//! when paths meet, once, and by the net distance.

use super::Lifter;
use super::attempt::Access;
use super::window::{Layout, Stack};
use crate::languages::tru::algebra::Polynomial;
use crate::languages::tru::ir::{Array, Binary, Cell, Decision, Expr, Index, Kind, Resume, Transfer, Value};
use crate::languages::tru::syntax::instruction::Side;
use crate::source::Position;

/// Fewer cells than this are cheaper to move through locals, where they may never be stored.
pub const LONG_MOVE: usize = 32;
/// The width of the beam in [`Lifter::least_lent`]. If that search fails, cells are copied.
const MOST_GUESSES: usize = 16;
/// Each walk adds one or two, and is weighed against all. Past this many, cells are copied.
const MOST_FACTS: usize = 64;

#[derive(Clone)]
pub struct Excursion {
    /// The stack that lends its cells.
    pub from: Side,
    /// The highest cell that is lent. The lowest is the top of the other stack.
    pub home: Index,
    /// What the other stack has beneath those cells.
    pub parked: Stack,
    /// Of its first walk.
    pub at: Position,
    /// How many of the lent cells, from `home` down, may be no values at all: the riders of a walk that may
    /// have been skipped, and each top of a stack that may be empty that `lend_parked_value` takes. A walk
    /// back that reaches them needs a guard.
    pub unproved: usize,
    /// How far the walks have gone in all, without the constant part that is in the tops' offsets.
    /// After a walk out by `i + 2` and three moves back, it is `i + 2`, and `i - 1` cells are lent.
    pub distance: Polynomial,
    /// The lengths of the walks out. None is negative.
    pub legs: Vec<Polynomial>,
    /// What is known not to be negative: the rounds of each walk, and the length of the walks out.
    pub facts: Vec<Polynomial>,
}

/// How far a walk goes.
pub struct Distance {
    pub cells: Value,
    /// How many of them each round passes.
    pub stride: usize,
}

impl Lifter<'_> {
    /// How many cells are lent.
    pub fn lent(&self) -> Option<Polynomial> {
        let away = self.path.window.excursion()?;
        let lowest = self.path.window.stacks[1 - away.from].top;
        Some(&away.distance + i64::from(away.home.offset - lowest.offset + 1))
    }

    /// A lower bound on the cells that are lent, or -1 if a walk back may have passed home.
    ///
    /// After walks out by `i` and `j` and one back by `j`, `i` cells are lent. Nothing says that `i` is not
    /// negative but that it is the length of a walk. So this takes subsets of the legs from the count, in
    /// search of a rest with a known least value: here `i - i`. It is a subset sum, by beam search.
    fn least_lent(&self) -> i64 {
        let Some((away, lent)) = self.path.window.excursion().zip(self.lent()) else { return 0 };
        let mut rests = vec![lent];
        for leg in &away.legs {
            let fewer = rests.iter().map(|rest| rest - leg).filter(|rest| !rests.contains(rest));
            rests.extend(Vec::from_iter(fewer));
            rests.sort_by_key(|rest| rest.atoms().count());
            rests.truncate(MOST_GUESSES);
        }
        rests.iter().filter_map(|rest| self.forms.least(rest)).max().unwrap_or(-1)
    }

    /// How many cells are lent, as a value.
    fn count_lent(&mut self, home: Index, lowest: Index) -> Index {
        let offset = home.offset - lowest.offset + 1;
        match home.base == lowest.base {
            true => Index { base: Value::ZERO, offset },
            false => Index { base: self.define(Expr::Position(Binary::Sub, home.base, lowest.base)), offset },
        }
    }

    fn sum(&mut self, index: Index, count: Index) -> Index {
        let base = match count.base {
            Value::ZERO => index.base,
            _ => self.define(Expr::Position(Binary::Add, index.base, count.base)),
        };
        Index { base, offset: index.offset + count.offset }
    }

    /// How many values a stack holds. Stack 1 must not be on the tape.
    pub fn depth(&mut self, side: Side) -> Index {
        let window = &self.path.window;
        let Some(away) = window.excursion().filter(|away| away.from != side) else {
            return window.height(side);
        };
        let own = away.parked.top.plus((away.parked.slots.len() + window.sizes()[side]) as i32);
        let lent = self.count_lent(away.home, window.stacks[side].top);
        self.sum(own, lent)
    }

    /// Loads values until a stack has `size` slots, from whatever it has borrowed too.
    pub fn hold(&mut self, side: Side, size: usize, resume: Resume) {
        while self.path.window.excursion().is_some_and(|away| away.from != side)
            && self.path.window.sizes()[side] < size
        {
            if self.least_lent() < 1 {
                self.lend_parked_value();
                self.checkpoint(resume);
            }
            self.load(side, self.path.window.sizes()[side] + 1);
            self.end_if_home();
        }
        self.load(side, size);
    }

    /// After a walk out by `i`, the borrower's top is the last cell lent, or its own old top if `i` is 0.
    /// This stores that old top just past the lent cells, as a sentinel, so that both cases are one load.
    fn lend_parked_value(&mut self) {
        let Some(mut away) = self.path.window.take_excursion() else { return };
        let side = 1 - away.from;
        let above = std::mem::replace(&mut self.path.window.stacks[side], away.parked);
        self.load(side, 1);
        away.parked = std::mem::replace(&mut self.path.window.stacks[side], above);
        let value = away.parked.slots.pop().map_or(Value::ZERO, |slot| slot.value);
        away.unproved += usize::from(away.parked.present == 0);
        let depth = away.unproved + away.parked.slots.len();
        self.region.margins.padding = self.region.margins.padding.max(depth);
        away.parked.present = away.parked.present.saturating_sub(1);
        away.home = away.home.plus(1);
        let cell = Cell { array: Array::stack(away.from), index: away.home };
        let extent = &mut self.path.window.stacks[away.from].extent;
        extent.offset = extent.offset.max(away.home.offset);
        self.path.window.layout = Layout::Away(away);
        self.path.window.forget_homes(|home| home == cell);
        self.note_headroom(1 - side);
        self.emit(Kind::Store(cell, value));
    }

    /// Puts all but the `riders` in memory, with no gap between the stacks, so that a walk from the
    /// stack `from` only has to change an index.
    pub fn prepare_to_pass(&mut self, from: Side, riders: [usize; 2], resume: Resume) {
        let window = &self.path.window;
        if window.excursion().is_some()
            && window.sizes().iter().sum::<usize>() != riders[0] + riders[1] + window.room()
        {
            self.settle(resume);
        }
        let window = &self.path.window;
        let is_apart = matches!(window.layout, Layout::Apart);
        let mut sizes = riders;
        if is_apart {
            sizes[1 - from] = window.sizes()[1 - from];
        }
        let has_stored = self.arrange(sizes, [false; 2]);
        if is_apart {
            self.accesses.push(Access::Lent(from));
            self.path.window.forget_homes(|home| home.array == Array::stack(from));
            let home = self.path.window.stacks[from].top;
            let stack = &mut self.path.window.stacks[1 - from];
            let slots = stack.slots.split_off(stack.slots.len() - riders[1 - from]);
            let above = Stack { top: home.plus(1), slots, present: stack.present, extent: stack.extent };
            let mut parked = std::mem::replace(stack, above);
            let unproved = riders[1 - from].saturating_sub(parked.present);
            parked.present = parked.present.saturating_sub(riders[1 - from]);
            let (distance, legs, facts) = Default::default();
            self.path.window.layout = Layout::Away(Box::new(Excursion {
                from,
                home,
                parked,
                at: self.at,
                unproved,
                distance,
                legs,
                facts,
            }));
        }
        if has_stored {
            self.checkpoint(resume);
        }
    }

    /// Passes cells beneath the slots, from the stack `from` to the other, once that is prepared for.
    /// The last round needs `spare` values there besides, unless `when` is zero: `swap move` needs one,
    /// its counter, and a walk that looks at the next cell needs two.
    pub fn pass(&mut self, from: Side, Distance { cells, stride }: Distance, spare: usize, when: Value) {
        let constant = self.region.values.as_small(cells).and_then(|cells| u16::try_from(cells).ok());
        let (tops, slots) = (self.path.window.tops(), self.path.window.sizes()[from]);
        let before = self.path.window.clone();
        let has_spare = self.path.window.stacks[from].present >= spare && spare <= slots;
        let when = if has_spare { Value::ONE } else { when };
        let towards = before.cell(from, -1).index.offset - tops[from].offset;
        match constant {
            Some(count) => self
                .path
                .window
                .stacks
                .iter_mut()
                .for_each(|stack| stack.top = stack.top.plus(towards * i32::from(count))),
            None => self.add_leg(from, cells, stride),
        }
        let returning = before.excursion().filter(|away| away.from != from && has_spare);
        // A walk back that stays within the lent cells needs no guard.
        let parked = returning
            .filter(|away| self.least_lent() >= away.unproved as i64)
            .map(|away| away.parked.present);
        let moved = std::mem::replace(&mut self.path.window, before);
        match constant {
            _ if parked.is_some() => {}
            Some(count) => self.require_when(from, usize::from(count) + spare, when),
            None => self.guard_depth(from, Index::from(cells).plus(spare as i32), when),
        }
        let mut present = self.path.window.stacks[from].present;
        self.path.window = moved;
        match constant {
            Some(count) => {
                present = present.saturating_sub(count.into());
                self.path.window.stacks[1 - from].present += usize::from(count);
            }
            None => {
                present = 0;
                let op = if towards < 0 { Binary::Sub } else { Binary::Add };
                let base = self.define(Expr::Position(op, tops[from].base, cells));
                self.path.window.stacks.iter_mut().for_each(|stack| stack.top.base = base);
            }
        }
        present = present.max(parked.map_or(0, |parked| parked + spare));
        self.path.window.stacks[from].present = present.max(if when == Value::ONE { spare } else { 0 });
    }

    fn add_leg(&mut self, from: Side, cells: Value, stride: usize) {
        let length = self.forms.of(cells, &self.region.values);
        let Layout::Away(away) = &mut self.path.window.layout else { return };
        away.facts.push(length.divided_by(stride));
        away.distance = if from == away.from { &away.distance + &length } else { &away.distance - &length };
        if from == away.from {
            away.legs.push(length);
            away.facts.push(away.legs.iter().fold(Polynomial::default(), |sum, leg| &sum + leg));
        }
        for form in away.legs.iter_mut().chain([&mut away.distance]) {
            *form = away.facts.iter().fold(std::mem::take(form), |form, fact| self.forms.given(form, fact));
        }
    }

    /// After a walk, ends the excursion if that has come home, or may have gone past it.
    pub fn arrive(&mut self, resume: Resume) {
        self.end_if_home();
        let is_long = self.path.window.excursion().is_some_and(|away| away.facts.len() > MOST_FACTS);
        if is_long || self.least_lent() < 0 {
            self.settle(resume);
        }
    }

    pub fn end_if_home(&mut self) {
        let window = &mut self.path.window;
        let Layout::Away(away) = &mut window.layout else { return };
        let Some(distance) = away.distance.as_integer().and_then(|distance| i16::try_from(distance).ok())
        else {
            return;
        };
        away.distance = Polynomial::default();
        for stack in &mut window.stacks {
            stack.top = Index { base: away.home.base, offset: stack.top.offset - i32::from(distance) };
        }
        let side = 1 - away.from;
        if window.stacks[side].top == away.home.plus(1)
            && let Some(away) = window.take_excursion()
        {
            let stack = &mut window.stacks[side];
            stack.top = away.parked.top;
            stack.slots.splice(..0, away.parked.slots);
            self.note_headroom(side);
        }
    }

    /// Ends any excursion by moving the lent cells.
    pub fn settle(&mut self, resume: Resume) {
        let Some(from) = self.path.window.excursion().map(|away| away.from) else { return };
        let side = 1 - from;
        self.end_if_home();
        let constant = self.lent().and_then(|lent| lent.as_integer());
        if let Some(count) =
            constant.and_then(|count| usize::try_from(count).ok()).filter(|&count| count < LONG_MOVE)
        {
            self.hold(side, self.path.window.sizes()[side] + count, resume);
        }
        let Some(away) = self.path.window.take_excursion() else { return };
        self.region.decisions.insert(away.at, Decision::Copied(self.at));
        self.counts.tally.copies += usize::from(constant.is_none() && self.scope.is_in_loop);
        let above = std::mem::replace(&mut self.path.window.stacks[side], away.parked);
        let mut sizes = self.path.window.sizes();
        sizes[side] = 0;
        let stores = self.path.window.shrink_to(sizes);
        let mut before = self.path.window.tops();
        before[from] = away.home;
        let count = self.count_lent(away.home, above.top);
        let mut after = self.path.window.tops();
        after[side] = self.sum(before[side], count);
        self.guard_capacity(after[side]);
        self.guard_capacity(above.top.plus(-1));
        stores.into_iter().for_each(|(cell, value)| self.emit(Kind::Store(cell, value)));
        self.emit(Kind::Transfer(Transfer { from, tops: before, count }));
        self.path.window.stacks[side] = above;
        self.path.window.forget_homes(|_| true);
        for (side, mut top) in after.into_iter().enumerate() {
            if count.base != Value::ZERO {
                top = self.position(top).into();
            }
            let stack = &mut self.path.window.stacks[side];
            (stack.top, stack.extent) = (top, top);
            self.note_headroom(side);
        }
        self.checkpoint(resume);
    }
}

impl Excursion {
    /// Whether two paths from one point have the same values beneath what they have borrowed.
    pub fn starts_like(&self, other: &Self) -> bool {
        (self.from, self.home, self.parked.top) == (other.from, other.home, other.parked.top)
            && self.parked.slots.iter().map(|slot| slot.value).eq(other
                .parked
                .slots
                .iter()
                .map(|slot| slot.value))
    }

    /// Keeps only what is also known on the path of `other`.
    pub fn weaken_to(&mut self, other: &Self) {
        self.facts.retain(|fact| other.facts.contains(fact));
        self.unproved = self.unproved.max(other.unproved);
        self.parked.present = self.parked.present.min(other.parked.present);
    }

    /// Whether two paths from one point have lent the same cells, given that their tops are the same.
    pub fn matches(&self, other: &Self) -> bool {
        (self.from, self.home, self.parked.top) == (other.from, other.home, other.parked.top)
            && self.parked.slots == other.parked.slots
            && (&self.distance, &self.legs) == (&other.distance, &other.legs)
    }
}
