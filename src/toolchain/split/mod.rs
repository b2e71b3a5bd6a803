//! Splits the generated C into translation units that can be compiled at the same time.
//!
//! Each unit is the file in its own order, less what that unit does not need. The program's
//! functions, and those of the runtime that are never inlined, are dealt out by size, and the
//! variables go to the first unit. Both lose their `static`, and are declared wherever they are
//! used. Constants and the other functions are copied to each unit that reaches them, so that the C
//! compiler can still fold and inline them. Every unit keeps all the preprocessor lines, so whatever
//! stands under an `#if` stays under it.
//!
//! Functions that seldom run can have units of their own, to be compiled with less care.

mod item;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use item::{Item, Kind};

/// Hidden names are reached as directly as static ones. What is copied for the sake of one branch of
/// an `#if` is unused in the other.
const PREAMBLE: &str = "\
#if defined(__ELF__) || defined(__APPLE__)
#define TRU_SHARED __attribute__((visibility(\"hidden\")))
#else
#define TRU_SHARED
#endif
#define TRU_COPIED __attribute__((unused))
";

/// The top-level items of a C file, and which of them use which.
pub struct Outline<'a> {
    items: Vec<Item<'a>>,
    /// For each item, those that define or declare a name that it mentions.
    uses: Vec<Vec<usize>>,
    tiers: Vec<Tier>,
}

/// Whether code is worth optimising.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    #[default]
    Hot,
    /// The parts of the runtime that hot code reaches.
    Runtime,
    /// A function marked `TRU_COLD`, and whatever only such functions reach.
    Cold,
}

/// A translation unit, as sets of indices of items.
#[derive(Clone, Default)]
struct Unit {
    tier: Tier,
    /// The functions and data that it defines for all.
    own: FxHashSet<usize>,
    /// What those use, directly or through macros and copies.
    used: FxHashSet<usize>,
    weight: usize,
}

impl<'a> Outline<'a> {
    pub fn of(c: &'a str) -> Self {
        let items = item::items(c);
        let mut named: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        for (index, item) in items.iter().enumerate() {
            if let Some(name) = item.name {
                named.entry(name).or_default().push(index);
            }
        }
        let uses = |item: &Item<'_>| {
            item.mentions.iter().filter_map(|name| named.get(name)).flatten().copied().collect()
        };
        let uses: Vec<_> = items.iter().map(uses).collect();
        Self { tiers: tiers(&items, &uses), uses, items }
    }

    /// The tokens in the functions of a tier. Constant data is no part of this.
    pub fn code_tokens(&self, tier: Tier) -> usize {
        self.of_tier(tier).map(|index| self.items[index].code_tokens).sum()
    }

    /// The time that a tier takes to compile, in tokens of code.
    pub fn weight(&self, tier: Tier) -> usize {
        self.of_tier(tier).map(|index| self.items[index].weight()).sum()
    }

    fn of_tier(&self, tier: Tier) -> impl Iterator<Item = usize> {
        (0..self.items.len()).filter(move |&index| self.tiers[index] == tier)
    }

    /// The text of at most `hot` and `cold` units of those tiers, and of one for the runtime.
    /// With no cold unit, the hot ones hold everything.
    pub fn split(&self, hot: usize, cold: usize) -> impl Iterator<Item = (Tier, String)> {
        let of_kind = |kind| (0..self.items.len()).filter(move |&index| self.items[index].kind == kind);
        let mut units = vec![Unit::default(); hot.max(1)];
        units.resize(units.len() + cold, Unit { tier: Tier::Cold, ..Unit::default() });
        units.extend((cold > 0).then(|| Unit { tier: Tier::Runtime, ..Unit::default() }));
        of_kind(Kind::Data).for_each(|index| self.add(index, &mut units[0]));

        // Longest-processing-time scheduling: the heaviest function goes to the lightest unit.
        let mut functions: Vec<usize> = of_kind(Kind::Function).collect();
        functions.sort_by_cached_key(|&index| {
            let mut alone = Unit::default();
            self.add(index, &mut alone);
            Reverse(alone.weight)
        });
        for index in functions {
            let candidates = units.iter_mut().filter(|unit| cold == 0 || unit.tier == self.tiers[index]);
            if let Some(lightest) = candidates.min_by_key(|unit| unit.weight) {
                self.add(index, lightest);
            }
        }
        units.retain(|unit| !unit.own.is_empty());
        units.sort_by_key(|unit| (unit.tier, Reverse(unit.weight)));
        let functions: FxHashSet<_> = of_kind(Kind::Function).map(|index| self.items[index].name).collect();
        units.into_iter().map(move |unit| (unit.tier, self.spell(&unit, &functions)))
    }

    /// Has `unit` define an item, and take in what that needs.
    fn add(&self, index: usize, unit: &mut Unit) {
        unit.own.insert(index);
        let mut pending = vec![index];
        while let Some(user) = pending.pop() {
            unit.weight += self.items[user].weight();
            let newly_used = self.uses[user].iter().copied().filter(|&used| unit.used.insert(used));
            pending.extend(newly_used.filter(|&used| self.items[used].kind != Kind::Function));
        }
    }

    /// `functions` holds the names of those that only one unit defines.
    fn spell(&self, unit: &Unit, functions: &FxHashSet<Option<&str>>) -> String {
        let mut c = String::from(PREAMBLE);
        for (index, item) in self.items.iter().enumerate() {
            let is_own = unit.own.contains(&index);
            if !is_own && !unit.used.contains(&index) && !matches!(item.kind, Kind::Directive | Kind::Data) {
                continue;
            }
            let is_shared = match item.kind {
                Kind::Function | Kind::Data => true,
                Kind::Prototype => functions.contains(&item.name),
                Kind::Directive | Kind::Copied => false,
            };
            if let Some(head) = item.head.strip_prefix("static ").filter(|_| is_shared) {
                c.extend(["extern TRU_SHARED ", head, ";\n"]);
            }
            if is_own {
                c.extend([item.text.strip_prefix("static ").unwrap_or(item.text), "\n"]);
            } else if item.kind == Kind::Copied {
                c.extend(["TRU_COPIED ", item.text, "\n"]);
            } else if !is_shared {
                c.extend([item.text, "\n"]);
            }
        }
        c
    }
}

/// Everything is cold that the program's unmarked functions reach only through a marked one.
fn tiers(items: &[Item<'_>], uses: &[Vec<usize>]) -> Vec<Tier> {
    let is_root =
        |item: &Item<'_>| item.kind == Kind::Data || item.kind == Kind::Function && !item.is_runtime;
    let mut tiers = vec![Tier::Cold; items.len()];
    let mut pending: Vec<usize> = (0..items.len()).filter(|&index| is_root(&items[index])).collect();
    while let Some(index) = pending.pop() {
        if tiers[index] == Tier::Cold && !items[index].is_marked_cold {
            tiers[index] = if items[index].is_runtime { Tier::Runtime } else { Tier::Hot };
            pending.extend(&uses[index]);
        }
    }
    tiers
}
