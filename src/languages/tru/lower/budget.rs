//! Chooses the regions that are worth compiling. The bytecode runs the rest.

use crate::languages::tru::ir::{Block, Exit, Expr, Kind, Region, walk};
use crate::options::WordBits;

/// In statements of C.
#[derive(Clone, Copy)]
pub struct Budget {
    /// The coldest regions past this are left to the bytecode.
    pub total: usize,
    /// So is a single region that outgrew its estimate to this.
    pub each: usize,
    /// Code that runs only once is compiled only in a program of no more than this.
    pub small_program: usize,
    /// Only a program of no more than this, before it has fast versions, may watch its memory for more of them.
    pub watched: usize,
}

impl Budget {
    /// What a C compiler gets through in some seconds.
    pub const USUAL: Self = Self { total: 60_000, each: 20_000, small_program: 3000, watched: 6000 };

    /// The regions that take over from a tape of narrow cells seldom run. What ran before them watched nothing.
    pub fn for_wide_regions(self) -> Self {
        Self { total: self.total / 15, watched: 0, ..self }
    }

    /// Takes out the regions that are not worth the C compiler's time.
    pub fn drop_coldest(self, regions: &mut Vec<Region>) -> Vec<Region> {
        let mut fits = hottest(regions, self).into_iter();
        regions.extract_if(.., |_| fits.next() == Some(false)).collect()
    }
}

/// What a function itself, and a read or a print, cost a C compiler.
const IO_STATEMENTS: usize = 3;
const FUNCTION_STATEMENTS: usize = 10;

/// The statements that fit in 64 KiB beside the runtime. A 16-bit machine runs the rest as bytecode.
const TINY_STATEMENTS: usize = 500;
/// So many instructions of bytecode take the room of one statement there.
const INSTRUCTIONS_PER_STATEMENT: usize = 8;

/// How many statements of C a region makes.
pub fn statements(region: &Region) -> usize {
    let mut count = FUNCTION_STATEMENTS;
    let mut is_counted = vec![false; region.exits.len()];
    walk(&region.body, &mut |kind| {
        count += if kind.is_input_or_output() { IO_STATEMENTS } else { 1 };
        if matches!(kind, Kind::If(_) | Kind::Loop(_)) {
            kind.for_each_result(|_| count += 2);
        }
        for exit in region.exit_chain(kind.exit()) {
            if !std::mem::replace(&mut is_counted[exit.index()], true) {
                count += 1 + match &region.exits[exit.index()] {
                    Exit::Bytecode(snapshot) => snapshot.stores.len(),
                    Exit::Jump { arguments, .. } => arguments.len(),
                    Exit::Collect { roots, .. } => 2 * roots.len(),
                };
            }
        }
    });
    count
}

/// A guess at how much of the running time a region would take as bytecode. It is 0 for code that runs once.
fn heat(region: &Region) -> usize {
    fn nesting(block: &Block) -> u32 {
        let within = |kind: &Kind| match kind {
            Kind::Fast(_) => 0,
            Kind::If(branch) if branch.is_shortcut() => nesting(&branch.arms[0]),
            Kind::Let(_, Expr::Search(..), _) => 1,
            kind => {
                u32::from(matches!(kind, Kind::Loop(_)))
                    + kind.blocks().iter().map(nesting).max().unwrap_or(0)
            }
        };
        block.iter().map(|statement| within(&statement.kind)).max().unwrap_or(0)
    }
    let loops = (nesting(&region.body) + u32::from(region.has_long_formula)).min(3);
    // A loop outside all others is the likeliest to be the program's main work.
    match (loops, region.is_in_loop) {
        (0, is_in_loop) => usize::from(is_in_loop),
        (_, true) => 4_usize.pow(loops),
        (_, false) => 4_usize.pow(loops + 1),
    }
}

/// Says for each region whether it fits in `budget`, once those with more heat for their size have had their share.
fn hottest(regions: &[Region], mut budget: Budget) -> Vec<bool> {
    let measures = Vec::from_iter(regions.iter().map(|region| (heat(region), statements(region))));
    let is_small = measures.iter().map(|(_, size)| size).sum::<usize>() <= budget.small_program;
    let mut order = Vec::from_iter(0..regions.len());
    order.sort_by(|&a, &b| (measures[b].0 * measures[a].1).cmp(&(measures[a].0 * measures[b].1)));
    let mut fits = vec![false; regions.len()];
    for number in order {
        let (heat, size) = measures[number];
        fits[number] = (is_small || heat > 0) && size <= budget.total.min(budget.each);
        budget.total -= if fits[number] { size } else { 0 };
    }
    fits
}

/// Says for each region whether a 16-bit machine has room for it, beside this much bytecode. Its
/// words are too short for a counter to have a limit, so no bound rests on a region that it leaves out.
pub fn fit_anywhere(regions: &[Region], instructions: usize) -> Vec<bool> {
    match regions.first().map(|region| region.values.word) {
        Some(WordBits::Bits32) => {
            let total = TINY_STATEMENTS.saturating_sub(instructions / INSTRUCTIONS_PER_STATEMENT);
            hottest(regions, Budget { total, ..Budget::USUAL })
        }
        _ => vec![true; regions.len()],
    }
}
