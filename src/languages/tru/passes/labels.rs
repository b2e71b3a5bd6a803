//! Places the labels that exits jump to, and marks the loops that are to have a fast version.
//!
//! Running again from a label repeats no effect. In `print x; a = x + y; b = a + y; store b; c = b + y`,
//! one label after the print serves both `a` and `b`, and `c` needs another.

use rustc_hash::FxHashSet;

use crate::languages::tru::ir::{
    Array, Binary, Block, Cell, ExitId, Expr, Kind, Label, Loop, Mode, Role, Statement, contains, has_loop,
    walk,
};
use crate::source::Position;

/// Bounds the growth of the code. Of a nest with more statements, the nests within get versions.
pub const MOST_IN_NEST: usize = 800;

/// Printing more bytes than this costs more than a round of the exact version, and would keep the C
/// compiler from unrolling the fast one.
const LONG_TEXT: usize = 64;

/// Which loops get a fast version.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Versions {
    None,
    Innermost,
    /// Those, and the outermost.
    Nests,
}

pub fn is_exact(kind: &Kind) -> bool {
    matches!(kind, Kind::Let(_, _, Mode::Exact(_)))
}

pub fn may_allocate(kind: &Kind) -> bool {
    matches!(kind, Kind::Let(_, _, Mode::Exact(Some(_))) | Kind::ReadInteger(..))
}

/// Whether a block has a loop, other than one that a closed form falls back on.
pub fn repeats(block: &[Statement]) -> bool {
    block.iter().any(|statement| match &statement.kind {
        Kind::If(branch) if branch.is_shortcut() => repeats(&branch.arms[0]),
        kind => matches!(kind, Kind::Loop(_)) || kind.blocks().iter().any(|inner| repeats(inner)),
    })
}

/// Whether a loop loads and stores a fixed cell of a stack, which a fast version may keep in a local.
fn has_variable_in_memory(repeat: &Loop) -> bool {
    let mut varying = FxHashSet::from_iter(repeat.carried.iter().map(|carried| carried.parameter));
    let (mut loaded, mut stored) = (FxHashSet::default(), Vec::new());
    walk(&repeat.body, &mut |kind| {
        kind.for_each_result(|value| _ = varying.insert(value));
        match *kind {
            Kind::Let(_, Expr::Load(cell), _) => _ = loaded.insert(cell),
            Kind::Store(cell @ Cell { array: Array::Stack(_), .. }, _) => stored.push(cell),
            _ => {}
        }
    });
    stored.iter().any(|cell| loaded.contains(cell) && !varying.contains(&cell.index.base))
}

/// Whether a statement may need a label, or make a loop want a version.
pub fn needs_labels(kind: &Kind) -> bool {
    is_exact(kind)
        || may_allocate(kind)
        || matches!(kind, Kind::Loop(repeat) if has_variable_in_memory(repeat))
}

/// Whether a statement is left to the exact version, so that it does not weigh on rounds that skip it.
pub fn takes_long(kind: &Kind) -> bool {
    match kind {
        Kind::PrintText(text) => text.len() > LONG_TEXT,
        _ => matches!(kind, Kind::Call(_)),
    }
}

/// Whether a fast version may have to leave at this statement.
fn is_way_out(kind: &Kind) -> bool {
    match kind {
        Kind::If(branch) => branch.role == Role::Usual,
        Kind::Let(_, Expr::Position(Binary::Sub, ..), _) | Kind::Watch(_) => true,
        _ => matches!(kind, Kind::Loop(_)) || kind.exit().is_some() || is_exact(kind) || takes_long(kind),
    }
}

/// Whether a label before this statement no longer serves after it.
fn is_barrier(statement: &Statement) -> bool {
    let block = std::slice::from_ref(statement);
    has_loop(block)
        || contains(block, &|kind| {
            kind.changes_memory() || kind.is_input_or_output() || matches!(kind, Kind::Label(_))
        })
}

/// A loop that is to have a fast version starts with an empty one and a label, and another follows it.
pub fn place(body: &mut Block, versions: Versions) {
    *body = Placer { count: 0 }.block(
        Block::new(),
        std::mem::take(body),
        Served::No,
        Within { versions, is_copied: false },
    );
}

/// Whether a label lies behind the statement in hand, with no effect in between.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Served {
    No,
    /// It serves a jump, and arithmetic right after it. The collector keeps only the cells of an exit's own
    /// checkpoint, so no load from before that may run again.
    Yes,
    /// Arithmetic with this exit came right after it, so it serves more of the same.
    OnlyFor(ExitId),
}

#[derive(Clone, Copy)]
struct Within {
    versions: Versions,
    /// The fast version of some loop around has a copy of this code.
    is_copied: bool,
}

impl Within {
    /// What holds in the body of a loop, and whether the loop gets a version.
    fn of(self, repeat: &Loop) -> (Self, bool) {
        let always_calls = repeat.body.iter().any(|statement| matches!(statement.kind, Kind::Call(_)));
        let mut size = 0;
        walk(&repeat.body, &mut |_| size += 1);
        let versions = match (self.versions, repeats(&repeat.body)) {
            _ if always_calls || !contains(&repeat.body, &is_exact) && !has_variable_in_memory(repeat) => {
                return (self, false);
            }
            (Versions::Nests, true) if size <= MOST_IN_NEST => Versions::Innermost,
            (Versions::Nests | Versions::Innermost, false) => Versions::None,
            _ => return (self, false),
        };
        (Self { versions, is_copied: true }, true)
    }
}

struct Placer {
    count: u32,
}

impl Placer {
    fn label(&mut self, at: Position) -> Statement {
        self.count += 1;
        Statement { kind: Kind::Label(Label(self.count)), at }
    }

    /// Appends `statements` to `block`, with their labels.
    fn block(&mut self, mut block: Block, statements: Block, mut served: Served, within: Within) -> Block {
        for mut statement in statements {
            let (at, exit) = (statement.at, statement.kind.exit().filter(|_| may_allocate(&statement.kind)));
            let follows_label = matches!(block.last(), Some(Statement { kind: Kind::Label(_), .. }));
            let is_served = match served {
                Served::No => false,
                // Nothing before a read may run again, as that has consumed input by the time it collects.
                _ if matches!(statement.kind, Kind::ReadInteger(..)) => false,
                Served::Yes => exit.is_none() || follows_label,
                Served::OnlyFor(user) => exit.is_none_or(|exit| exit == user),
            };
            if !is_served && (exit.is_some() || within.is_copied && is_way_out(&statement.kind)) {
                block.push(self.label(at));
                served = Served::Yes;
            }
            served = exit.map_or(served, Served::OnlyFor);
            let has_version = self.visit_blocks(&mut statement, served, within);
            if is_barrier(&statement) {
                served = Served::No;
            }
            block.push(statement);
            if has_version {
                block.push(self.label(at));
                served = Served::Yes;
            }
        }
        block
    }

    /// Returns whether the statement is a loop with a version.
    fn visit_blocks(
        &mut self,
        Statement { kind, at }: &mut Statement,
        served: Served,
        within: Within,
    ) -> bool {
        match kind {
            Kind::Loop(repeat) => {
                let ((within, has_version), body) = (within.of(repeat), std::mem::take(&mut repeat.body));
                if has_version {
                    repeat.body =
                        vec![Statement { kind: Kind::Fast(Block::new()), at: *at }, self.label(*at)];
                }
                let served = if has_version { Served::Yes } else { Served::No };
                repeat.body = self.block(std::mem::take(&mut repeat.body), body, served, within);
                return has_version;
            }
            Kind::If(branch) => {
                let is_shortcut = branch.is_shortcut();
                for (arm, block) in branch.arms.iter_mut().enumerate() {
                    let versions = if is_shortcut && arm == 1 { Versions::None } else { within.versions };
                    *block = self.block(
                        Block::new(),
                        std::mem::take(block),
                        served,
                        Within { versions, ..within },
                    );
                }
            }
            _ => {}
        }
        false
    }
}

/// Visits each statement outside the fast versions, with the label that serves it.
pub fn for_each(block: &mut Block, visit: &mut impl FnMut(&mut Kind, Option<Label>)) {
    fn each(block: &mut Block, mut label: Option<Label>, visit: &mut impl FnMut(&mut Kind, Option<Label>)) {
        for Statement { kind, .. } in block {
            match kind {
                Kind::Label(next) => label = Some(*next),
                Kind::Fast(_) => {}
                _ => {
                    visit(kind, label);
                    kind.blocks_mut().iter_mut().for_each(|inner| each(inner, label, visit));
                }
            }
        }
    }
    each(block, None, visit);
}
