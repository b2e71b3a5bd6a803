//! The arrays of a region, which refuse whatever the C could not rely on.

use dashu_int::IBig;
use dashu_int::ops::Abs;
use rustc_hash::FxHashMap;

use crate::languages::tru::interpreter::Machine;
use crate::languages::tru::ir::{Array, Region, TapeLayout};
use crate::languages::tru::lower::bytes::BYTE;
use crate::languages::tru::passes::ranges;
use crate::languages::tru::plan::Plan;
use crate::languages::tru::syntax::instruction::Side;
use crate::options::Options;

pub struct Memory {
    cells: FxHashMap<(Array, i64), IBig>,
    /// Of each stack's array, and of the tape.
    tops: [i64; 3],
    pub length: i64,
    pub capacity: i64,
    padding: i64,
    headroom: i64,
    tape_bounds: ranges::Interval,
    /// Which stacks' arrays the C may keep in bytes.
    fits_bytes: [bool; 2],
    small_max: IBig,
}

impl Memory {
    /// Fails if there are too few values to ride.
    pub fn new(
        plan: &Plan,
        options: &Options,
        machine: &Machine<'_>,
        layout: Option<TapeLayout>,
    ) -> Option<Self> {
        let depths = machine.stacks.each_ref().map(Vec::len);
        let TapeLayout { riders, gap } = layout.unwrap_or(TapeLayout { riders: depths, gap: 0 });
        let laid =
            [depths[0].checked_sub(riders[0])?, depths[1].checked_sub(riders[1])?].map(|count| count as i64);
        let most = |margin: fn(&Region) -> usize| plan.all_regions().map(margin).max().unwrap() as i64;
        let mut memory = Self {
            cells: FxHashMap::default(),
            tops: [riders[0] as i64, riders[1] as i64, laid[0]],
            length: laid[0] + gap as i64 + laid[1],
            capacity: plan.most_depth.unwrap_or(options.stack_cells()) as i64,
            padding: most(|region| region.margins.padding),
            headroom: most(|region| region.margins.headroom),
            tape_bounds: plan.cells.memory[0],
            fits_bytes: plan.cells.memory.map(|bounds| !plan.uses_tape && BYTE.contains(bounds)),
            small_max: options.word.small_max().into(),
        };
        for (side, stack) in machine.stacks.iter().enumerate() {
            for (depth, value) in (1..).zip(stack) {
                let (array, index) = match depth - laid[side] {
                    above @ 1.. => (Array::stack(side), above),
                    _ => (Array::Tape, if side == 0 { depth } else { memory.length + 1 - depth }),
                };
                memory.store(array, index, value.exact().into_owned());
            }
        }
        Some(memory)
    }

    pub fn is_big(&self, number: &IBig) -> bool {
        number.abs() > self.small_max
    }

    pub fn values(&self) -> impl Iterator<Item = &IBig> {
        self.cells.values()
    }

    pub fn top(&self, array: Array) -> i64 {
        self.tops[if let Array::Stack(side) = array { side.into() } else { 2 }]
    }

    fn is_padding(&self, array: Array, index: i64) -> bool {
        let (last, beyond) = match array {
            Array::Tape => (self.length, self.padding),
            Array::Stack(_) => (self.capacity + self.headroom, 0),
        };
        assert!((-self.padding..=last + beyond).contains(&index), "{array}[{index}] is out of bounds");
        index < 1 || index > last
    }

    /// Gives nothing for a cell that holds a stale handle, or was never set.
    pub fn try_load(&self, array: Array, index: i64) -> Option<IBig> {
        let stored = self.cells.get(&(array, index)).cloned();
        match self.is_padding(array, index) {
            true => Some(stored.filter(|_| array != Array::Tape).unwrap_or_default()),
            false => stored,
        }
    }

    pub fn load(&self, array: Array, index: i64) -> IBig {
        self.try_load(array, index).unwrap_or_else(|| panic!("{array}[{index}] holds nothing"))
    }

    pub fn store(&mut self, array: Array, index: i64, value: IBig) {
        let must_be_zero = self.is_padding(array, index) && array == Array::Tape;
        assert!(!must_be_zero || value.is_zero(), "{array}[{index}] is padding");
        if array == Array::Tape && self.tape_bounds != ranges::Interval::ALL && !self.is_big(&value) {
            assert!(
                self.tape_bounds.contains(ranges::Interval::only(value.clone().try_into().unwrap())),
                "{value} is on the tape"
            );
        }
        self.cells.insert((array, index), value);
    }

    /// For a store that is not part of a side exit.
    pub fn check_width(&self, array: Array, value: &IBig) {
        let is_byte = matches!(array, Array::Stack(side) if self.fits_bytes[usize::from(side)]);
        assert!(!is_byte || u8::try_from(value).is_ok(), "{value} is in {array}");
    }

    pub fn search(&self, from: i64, stride: i32, marker: &IBig) -> i64 {
        assert!(!self.is_big(marker), "a search for a big marker");
        let mut places = (0..).map(|steps| from + steps * i64::from(stride));
        places.find(|&at| self.is_padding(Array::Tape, at) || self.load(Array::Tape, at) == *marker).unwrap()
    }

    pub fn transfer(&mut self, from: Side, tops: [i64; 2], count: i64) {
        let from = if count < 0 { 1 - from } else { from };
        for moved in 0..count.abs() {
            let value = self.load(Array::stack(from), tops[from] - moved);
            self.store(Array::stack(1 - from), tops[1 - from] + 1 + moved, value);
        }
    }

    /// The collector reads each cell up to the extents, and leaves stale handles in the rest.
    pub fn collect(&mut self, extents: [i64; 2]) {
        for (side, extent) in extents.into_iter().enumerate() {
            (1..=extent).for_each(|index| _ = self.load(Array::stack(side), index));
            let small_max = &self.small_max;
            self.cells.retain(|&(array, index), value| {
                array != Array::stack(side) || index <= extent.max(0) || (&*value).abs() <= *small_max
            });
        }
    }

    /// Both stacks, given the depths of their own arrays and the ends of the tape's gap.
    pub fn stacks(&self, depths: [i64; 2], gap: Option<[i64; 2]>) -> [Vec<IBig>; 2] {
        let [left, right] = gap.unwrap_or([0, self.length]);
        assert!(0 <= left && left <= right && right <= self.length && depths[0] >= 0 && depths[1] >= 0);
        let laid: [Vec<i64>; 2] = [(1..=left).collect(), (right + 1..=self.length).rev().collect()];
        [0, 1].map(|side| {
            let riders = (1..=depths[side]).map(|index| self.load(Array::stack(side), index));
            laid[side].iter().map(|&index| self.load(Array::Tape, index)).chain(riders).collect()
        })
    }
}
