//! What is known about a program's stacks before it runs. Each part is one walk over the code.

mod depth;
mod effect;
mod growth;
mod outline;
mod selection;
pub mod size;
mod tape;
mod walk;

use rustc_hash::FxHashMap;

pub use depth::Depths;
pub use effect::Summary;
pub use outline::{Outline, Span};
pub use tape::Tape;
pub use walk::Walk;

use super::syntax::instruction::{Code, Side};

pub struct Analysis {
    /// For each instruction, the stack that is selected whenever it runs, if that is always the same.
    selected: Vec<Option<bool>>,
    /// By the index of the opening bracket.
    summaries: FxHashMap<usize, Summary>,
    /// Bounds on the depths before each instruction, and at the end.
    depths: Vec<Depths>,
}

impl Analysis {
    /// Whether the program is small enough to analyse and compile.
    pub fn is_affordable(code: &Code) -> bool {
        size::is_affordable(code)
    }

    pub fn new(code: &Code) -> Self {
        let selected = selection::resolve(code);
        let summaries = effect::summarise(code, &selected);
        let depths = depth::bound(code, &selected, &summaries);
        Self { selected, summaries, depths }
    }

    pub fn selected(&self, index: usize) -> Option<Side> {
        self.selected.get(index).copied().flatten().map(Side::from)
    }

    pub fn summary(&self, open: usize) -> &Summary {
        &self.summaries[&open]
    }

    pub fn depths(&self, index: usize) -> &Depths {
        &self.depths[index]
    }

    /// A bound on the depth of either stack at any time, if there is one.
    pub fn most_depth(&self) -> Option<u64> {
        let deepest = |depths: &Depths| Some(depths.most(0)?.max(depths.most(1)?));
        // A fused instruction has lost a push.
        self.depths.iter().try_fold(1, |most: u64, depths| Some(most.max(u64::from(deepest(depths)?) + 1)))
    }
}
