//! The ways back from the garbage collector.
//!
//! Exact arithmetic that finds no room hands the collector every live value that may be a handle, and
//! starts again from a label since which nothing has had an effect. Those values may include some that
//! the program has dropped. So if collecting does not help, the bytecode takes over: it keeps only what
//! is on the stacks, and it alone may report a full heap.

use rustc_hash::FxHashMap;

use crate::languages::tru::ir::{Exit, Expr, Handles, Kind, Liveness, Mode, Region, contains, walk_mut};
use crate::languages::tru::passes::labels::{self, may_allocate};

/// The last change to a region, as any other could change what is live.
pub fn add(region: &mut Region) {
    if !contains(&region.body, &may_allocate) {
        return;
    }
    let mut body = std::mem::take(&mut region.body);
    let mut exits = FxHashMap::default();
    labels::for_each(&mut body, &mut |kind, label| {
        let Some((otherwise, retry)) = kind.exit().filter(|_| may_allocate(kind)).zip(label) else { return };
        let collect = || region.add_exit(Exit::Collect { retry, roots: Vec::new(), otherwise });
        kind.set_exit(*exits.entry((retry, otherwise)).or_insert_with(collect));
    });
    region.body = body;
    let (live, handles) = (Liveness::of(region).at_labels, Handles::of(region));
    for exit in &mut region.exits {
        if let Exit::Collect { retry, roots, .. } = exit {
            *roots = handles.among(&live[retry]);
        }
    }
}

/// Makes every operation that is still undecided an exact one.
pub fn decide_the_rest(region: &mut Region) {
    walk_mut(&mut region.body, &mut |kind| {
        if let Kind::Let(_, Expr::Binary(op, ..), mode) = kind
            && let Mode::Open(exit) = *mode
        {
            *mode = Mode::Exact(op.is_arithmetic().then_some(exit));
        }
    });
}
