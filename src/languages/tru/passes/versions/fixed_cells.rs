//! Keeps the cells that a loop reads at fixed places in locals: scalar promotion, with a guard
//! against aliasing.
//!
//! Variables that lie above an array have to be stored before a walk passes them, and would be loaded
//! again after each store into the array. But an index such as `i + 2` is meant to skip two of them. A
//! guard makes sure that it does, so they need no load. Each store stays, and so every exit finds
//! memory as it expects.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::languages::tru::ir::{
    Array, Binary, Block, Carried, Cell, Check, ExitId, Expr, Guard, Index, Kind, Loop, Merge, Mode, Origin,
    Region, Statement, Value, Values, diverges, walk, walk_mut,
};
use crate::source::Position;

/// There are no registers for more. The highest cells of a loop are taken.
const MOST_CELLS: usize = 12;

/// Cells, each with the value that it holds.
type Held = Vec<(Cell, Value)>;

/// The copy of a loop has a guard that always passes before each position that is a difference.
pub fn run(region: &mut Region) {
    let mut definitions = FxHashMap::default();
    walk(&region.body, &mut |kind| {
        if let Kind::Let(value, expr, _) = *kind {
            definitions.insert(value, expr);
        }
    });
    Promoter { values: &mut region.values, definitions, most_cells: MOST_CELLS * region.effort }
        .block(&mut region.body, &mut Held::new());
}

struct Promoter<'a> {
    values: &'a mut Values,
    definitions: FxHashMap<Value, Expr>,
    most_cells: usize,
}

impl Promoter<'_> {
    fn block(&mut self, block: &mut Block, held: &mut Held) {
        for Statement { mut kind, at } in std::mem::take(block) {
            let holder = |wanted: Cell| held.iter().position(|&(cell, _)| cell == wanted);
            match &mut kind {
                Kind::Let(_, expr, _)
                    if let Expr::Load(cell) = *expr
                        && let Some(place) = holder(cell) =>
                {
                    *expr = Expr::Copy(held[place].1)
                }
                Kind::Store(cell, stored) if let Some(place) = holder(*cell) => held[place].1 = *stored,
                Kind::If(branch) => {
                    let mut ends = [held.clone(), held.clone()];
                    (0..2).for_each(|arm| self.block(&mut branch.arms[arm], &mut ends[arm]));
                    for (place, (_, value)) in held.iter_mut().enumerate() {
                        let from = [0, 1]
                            .map(|arm| if diverges(&branch.arms[arm]) { *value } else { ends[arm][place].1 });
                        if from != [*value; 2] {
                            *value = self.values.fresh();
                            branch.merges.push(Merge { result: *value, from });
                        }
                    }
                }
                Kind::Loop(repeat) => self.repeat(repeat, held, block, at),
                _ => {}
            }
            block.push(Statement { kind, at });
        }
    }

    fn repeat(&mut self, repeat: &mut Loop, held: &mut Held, before: &mut Block, at: Position) {
        let outer = held.len();
        let chosen =
            repeat.entry.map(|entry| self.choose(repeat, held).into_iter().map(move |cell| (cell, entry)));
        for (cell, entry) in chosen.into_iter().flatten() {
            let value = self.values.fresh();
            before.extend(self.load(cell, value, entry).map(|kind| Statement { kind, at }));
            held.push((cell, value));
        }
        let heads = Held::from_iter(held.iter().map(|&(cell, _)| (cell, self.values.fresh())));
        let mut ends = heads.clone();
        self.block(&mut repeat.body, &mut ends);
        for (((_, value), (_, parameter)), (_, next)) in held.iter_mut().zip(heads).zip(ends) {
            repeat.carried.push(Carried { parameter, first: *value, next });
            if next != parameter {
                *value = self.values.fresh();
                repeat.results.push((*value, next));
            }
        }
        held.truncate(outer);
    }

    /// The load comes before any guard of the loop, so it has its own.
    fn load(&mut self, cell: Cell, value: Value, entry: ExitId) -> [Kind; 3] {
        let (bottom, capacity) = (Index::from(Value::ONE), self.values.constant(Origin::Capacity).into());
        let guard = |low, high| Kind::Guard(Guard::always(Check::ordered(low, high), entry));
        [
            guard(bottom, cell.index),
            guard(cell.index, capacity),
            Kind::Let(value, Expr::Load(cell), Mode::Word),
        ]
    }

    /// Picks more cells to hold throughout a loop, and guards each store that could reach one unseen.
    fn choose(&self, repeat: &mut Loop, held: &[(Cell, Value)]) -> Vec<Cell> {
        let mut varying = FxHashSet::from_iter(repeat.carried.iter().map(|carried| carried.parameter));
        let (mut cells, mut stores, mut is_opaque) = (Vec::new(), Vec::new(), false);
        walk(&repeat.body, &mut |kind| {
            kind.for_each_result(|value| _ = varying.insert(value));
            match *kind {
                Kind::Let(_, Expr::Load(cell @ Cell { array: Array::Stack(_), .. }), _)
                    if !cells.contains(&cell) =>
                {
                    cells.push(cell)
                }
                Kind::Store(cell, _) => stores.push(cell),
                _ => is_opaque |= kind.changes_memory(),
            }
        });
        let elsewhere = |cell: Cell| {
            stores
                .iter()
                .filter(move |store| store.array == cell.array && store.index.base != cell.index.base)
        };
        let is_missed = |cell, store: &Cell| {
            varying.contains(&store.index.base)
                && self
                    .distance_to_miss(cell, *store)
                    .is_some_and(|(distance, least)| self.skipped(distance) >= least)
        };
        cells.retain(|&cell| {
            let is_new = held.iter().all(|&(known, _)| known != cell);
            !is_opaque
                && is_new
                && !varying.contains(&cell.index.base)
                && elsewhere(cell).all(|store| is_missed(cell, store))
        });
        cells.sort_by_key(|cell| std::cmp::Reverse(cell.index.offset));
        cells.truncate(self.most_cells.saturating_sub(held.len()));

        let mut bounds = FxHashMap::<Value, i64>::default();
        for (distance, least) in cells
            .iter()
            .flat_map(|&cell| elsewhere(cell).filter_map(move |store| self.distance_to_miss(cell, *store)))
        {
            bounds.entry(distance).and_modify(|bound| *bound = least.max(*bound)).or_insert(least);
        }

        walk_mut(&mut repeat.body, &mut |kind| {
            if let Kind::Guard(Guard { check, .. }) = kind
                && let Some(&least) = bounds.get(&check.high)
            {
                if check.low == check.high {
                    *check = Check::at_least(check.high, least);
                } else if check.low == Value::ZERO {
                    check.offset = check.offset.max(least);
                }
            }
        });

        cells
    }

    /// For a store at a distance below the base of `cell`: that distance, and the least that misses the cell.
    fn distance_to_miss(&self, cell: Cell, store: Cell) -> Option<(Value, i64)> {
        let &Expr::Position(Binary::Sub, base, distance) = self.definitions.get(&store.index.base)? else {
            return None;
        };
        (base == cell.index.base).then_some((distance, i64::from(store.index.offset - cell.index.offset) + 1))
    }

    /// The constant that was added to make a distance.
    fn skipped(&self, distance: Value) -> i64 {
        match self.definitions.get(&distance) {
            Some(&Expr::Binary(Binary::Add, _, constant)) => self.values.as_small(constant).unwrap_or(0),
            _ => 0,
        }
    }
}
