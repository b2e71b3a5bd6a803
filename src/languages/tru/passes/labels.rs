//! Places the labels that exits jump to. Running again from one repeats no effect.

use crate::languages::tru::ir::{Block, ExitId, Kind, Label, Loop, Mode, Statement, contains, has_loop};
use crate::source::Position;

pub fn is_exact(kind: &Kind) -> bool {
    matches!(kind, Kind::Let(_, _, Mode::Exact(_)))
}

pub fn may_allocate(kind: &Kind) -> bool {
    matches!(kind, Kind::Let(_, _, Mode::Exact(Some(_))) | Kind::ReadInteger(..))
}

/// Whether a loop should have a fast version. The loops that closed forms fall back on do not count.
fn wants_version(repeat: &Loop) -> bool {
    fn repeats(block: &[Statement]) -> bool {
        block.iter().any(|statement| match &statement.kind {
            Kind::If(branch) if branch.is_shortcut() => repeats(&branch.arms[0]),
            kind => matches!(kind, Kind::Loop(_)) || kind.blocks().iter().any(|inner| repeats(inner)),
        })
    }
    let always_calls = repeat.body.iter().any(|statement| matches!(statement.kind, Kind::Call(_)));
    !repeats(&repeat.body) && !always_calls && contains(&repeat.body, &is_exact)
}

/// Printing more bytes than this costs more than a round of the exact version, and would keep the C
/// compiler from unrolling the fast one.
const LONG_TEXT: usize = 64;

/// Whether a statement is left to the exact version, so that it does not weigh on rounds that skip it.
pub fn takes_long(kind: &Kind) -> bool {
    match kind {
        Kind::PrintText(text) => text.len() > LONG_TEXT,
        _ => matches!(kind, Kind::Loop(_) | Kind::Call(_)),
    }
}

/// Whether a fast version may have to leave at this statement.
pub fn is_way_out(kind: &Kind) -> bool {
    kind.exit().is_some() || is_exact(kind) || takes_long(kind)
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
pub fn place(body: &mut Block, has_versions: bool) {
    Placer { count: 0, has_versions }.block(body, None, false);
}

struct Placer {
    count: u32,
    has_versions: bool,
}

impl Placer {
    fn label(&mut self, at: Position) -> Statement {
        self.count += 1;
        Statement { kind: Kind::Label(Label(self.count)), at }
    }

    /// `open` is there if a label serves, with the exit of the arithmetic that has used it.
    fn block(&mut self, block: &mut Block, open: Option<Option<ExitId>>, is_versioned: bool) {
        let statements = std::mem::take(block);
        self.extend(block, statements, open, is_versioned);
    }

    fn extend(
        &mut self,
        block: &mut Block,
        statements: Block,
        mut open: Option<Option<ExitId>>,
        is_versioned: bool,
    ) {
        for mut statement in statements {
            let exit = statement.kind.exit().filter(|_| may_allocate(&statement.kind));
            // The collector knows only the cells of an exit's own checkpoint, so no load from before that
            // may run again. Nor may anything before a read, which has consumed input by then.
            let is_read = matches!(statement.kind, Kind::ReadInteger(..));
            let follows_label = matches!(block.last(), Some(Statement { kind: Kind::Label(_), .. }));
            let is_served =
                follows_label || !is_read && open.is_some_and(|used| exit.is_none() || used == exit);
            if !is_served && (exit.is_some() || is_versioned && is_way_out(&statement.kind)) {
                block.push(self.label(statement.at));
                open = Some(None);
            }
            open = open.or(follows_label.then_some(None)).map(|used| exit.or(used));
            let at = statement.at;
            let mut ends_version = false;
            match &mut statement.kind {
                Kind::Loop(repeat) if self.has_versions && !is_versioned && wants_version(repeat) => {
                    let head = vec![Statement { kind: Kind::Fast(Block::new()), at }, self.label(at)];
                    let body = std::mem::replace(&mut repeat.body, head);
                    self.extend(&mut repeat.body, body, Some(None), true);
                    ends_version = true;
                }
                Kind::Loop(repeat) => {
                    self.without_versions(is_versioned, |placer| placer.block(&mut repeat.body, None, false))
                }
                Kind::If(branch) => {
                    let is_shortcut = branch.is_shortcut();
                    self.block(&mut branch.arms[0], open, is_versioned);
                    self.without_versions(is_shortcut, |placer| {
                        placer.block(&mut branch.arms[1], open, is_versioned)
                    });
                }
                _ => {}
            }
            open = open.filter(|_| !is_barrier(&statement));
            block.push(statement);
            block.extend(ends_version.then(|| self.label(at)));
        }
    }

    fn without_versions(&mut self, applies: bool, work: impl FnOnce(&mut Self)) {
        let had_versions = self.has_versions;
        self.has_versions &= !applies;
        work(self);
        self.has_versions = had_versions;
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
