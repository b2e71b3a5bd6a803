//! What is known of the two stacks at a point in a body, relative to its start.

use crate::languages::tru::syntax::instruction::Side;

/// Says which real stack each side is. Sides can be compared only within one view.
pub type View = u32;
/// Side 0 is stack 0.
pub const ABSOLUTE: View = 0;
/// Side 0 is whichever stack was selected when the body started.
pub const RELATIVE: View = 1;

/// A stack's depth, above one that is not known.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Depth {
    /// 0 stands for the depth at the body's start.
    pub base: u32,
    pub height: i64,
}

impl Depth {
    pub fn change(self) -> Option<i64> {
        (self.base == 0).then_some(self.height)
    }
}

#[derive(Clone, Copy, Default)]
pub struct State {
    pub view: View,
    pub selected: Side,
    pub depths: [Depth; 2],
    /// The constant that has just been pushed.
    pub top: Option<i32>,
    /// No run comes here.
    pub is_dead: bool,
    /// The index of the term from which the selected stack has been known by its number.
    pub known_since: usize,
    /// For messages: the last terms to change the selection, and to raise and to lower each stack.
    pub selected_by: usize,
    pub raised_by: [usize; 2],
    pub lowered_by: [usize; 2],
}

impl State {
    pub fn selects_as(&self, other: &Self) -> bool {
        (self.view, self.selected) == (other.view, other.selected)
    }
}

/// What is known of the selection when a body starts. Each is walked on its own, as `1 select` does
/// something different to each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    Either,
    Stack(Side),
}

impl Entry {
    pub const ALL: [Self; 3] = [Self::Either, Self::Stack(0), Self::Stack(1)];

    pub fn index(self) -> usize {
        match self {
            Self::Either => 0,
            Self::Stack(side) => 1 + side,
        }
    }

    pub fn state(self) -> State {
        match self {
            Self::Either => State { view: RELATIVE, ..State::default() },
            Self::Stack(selected) => State { view: ABSOLUTE, selected, ..State::default() },
        }
    }
}

/// What some code does to one stack.
#[derive(Clone, Copy, Default)]
pub struct Effect {
    pub change: Option<i64>,
    /// How many of the values that were there it may touch.
    pub reach: Option<i64>,
    /// How many it pops, which leaves out those that only `pick` and `poke` touch.
    pub takes: i64,
}

impl Effect {
    pub fn exactly(takes: i64, leaves: i64) -> Self {
        Self { change: Some(leaves - takes), reach: Some(takes), takes }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Selection {
    Kept,
    Flipped,
    /// A stack known by its number, where the one before was not.
    Stack(Side),
    Unknown,
    /// The code never finishes.
    Never,
}

/// What a whole body does.
#[derive(Clone, Copy)]
pub struct Summary {
    /// On the stack that is selected at its start, and on the other.
    pub effects: [Effect; 2],
    pub selection: Selection,
}

impl Summary {
    /// How many values it takes from the selected stack, and how many it leaves there.
    pub fn arity(&self) -> Option<(u64, u64)> {
        let Effect { change, takes, .. } = self.effects[0];
        let leaves = takes.checked_add(change.filter(|_| self.selection != Selection::Never)?)?;
        Some((takes.try_into().ok()?, leaves.try_into().ok()?))
    }
}

/// The same from a stack comment, without its parentheses. `None` if it does not say.
pub fn declared(comment: &str) -> Option<(u64, u64)> {
    let items: Vec<&str> = comment.split_whitespace().collect();
    match items.split(|&item| item == "--").collect::<Vec<_>>()[..] {
        [takes, leaves] if !comment.contains("...") => Some((takes.len() as u64, leaves.len() as u64)),
        _ => None,
    }
}
