//! Turns a small branch into a choice between values, which needs no prediction.
//!
//! Both arms then always run. That is harmless, as only arms of cheap word arithmetic qualify. If
//! each also prints one character, the character is chosen and printed once.

use rustc_hash::FxHashSet;

use crate::languages::tru::ir::{
    Binary, Block, Expr, If, Kind, Merge, Mode, Region, Role, Statement, Value, Values, walk,
};
use crate::source::Position;

/// Past either, running both arms costs more than a wrong prediction, and the branch stays.
const MOST_STATEMENTS: usize = 6;
const MOST_MERGES: usize = 2;

pub fn run(region: &mut Region) {
    let breaks = Breaks::of(&region.body);
    convert(&mut region.body, &breaks, &mut region.values);
}

/// Setting a counter to its loop's limit is how tru spells `break`. That has to stay a branch, or each
/// round would wait for the test of the one before.
struct Breaks {
    /// What each loop's test compares, less any step that is added last.
    counters_and_limits: FxHashSet<(Value, Value)>,
}

impl Breaks {
    fn of(block: &Block) -> Self {
        let mut counters_and_limits = FxHashSet::default();
        walk(block, &mut |kind| {
            let Kind::Loop(repeat) = kind else { return };
            let Some((_, a, b)) = repeat.definition(repeat.condition) else { return };
            for (counter, limit) in [(a, b), (b, a)] {
                let stepped =
                    repeat.definition(counter).filter(|(op, ..)| matches!(op, Binary::Add | Binary::Sub));
                counters_and_limits.insert((stepped.map_or(counter, |(_, before, _)| before), limit));
            }
        });
        Self { counters_and_limits }
    }

    fn contains(&self, branch: &If) -> bool {
        let sets_counter = |merge: &Merge| {
            merge.from.iter().any(|&from| self.counters_and_limits.contains(&(merge.result, from)))
        };
        branch.merges.iter().any(sets_counter)
    }
}

fn convert(block: &mut Block, breaks: &Breaks, values: &mut Values) {
    for Statement { mut kind, at } in std::mem::take(block) {
        kind.blocks_mut().iter_mut().for_each(|inner| convert(inner, breaks, values));
        match kind {
            Kind::If(mut branch) if breaks.contains(&branch) => {
                if branch.role == Role::Plain {
                    branch.role = Role::Break;
                }
                block.push(Statement { kind: Kind::If(branch), at });
            }
            Kind::If(branch) if is_small(&branch) => flatten(*branch, at, block, values),
            kind => block.push(Statement { kind, at }),
        }
    }
}

fn flatten(mut branch: If, at: Position, block: &mut Block, values: &mut Values) {
    let print = shared_print(&branch);
    let masked = mask(&mut branch, values);
    let choose = |Merge { result, from }| Statement {
        kind: Kind::Let(result, Expr::Select(branch.condition, from[0], from[1]), Mode::Word),
        at,
    };
    for Statement { kind, at } in branch.arms.into_iter().flatten() {
        if let Kind::Let(value, expr, _) = kind {
            block.push(Statement { kind: Kind::Let(value, expr, Mode::Speculative), at });
        }
    }
    block.extend(branch.merges.into_iter().map(choose));
    block.extend(masked.into_iter().map(|kind| Statement { kind, at }));
    if let Some(SharedPrint { characters, may_fail, via_cursor, at }) = print {
        let result = values.fresh();
        block.push(choose(Merge { result, from: characters }));
        block.push(Statement { kind: Kind::PrintCharacter { value: result, may_fail, via_cursor }, at });
    }
}

/// `if c { x ^= k }` becomes `x ^ (c ? k : 0)`. C compilers keep that free of branches, but may
/// turn a choice between the two results back into one.
fn mask(branch: &mut If, values: &mut Values) -> Vec<Kind> {
    let (
        [
            Statement {
                kind:
                    Kind::Let(
                        changed,
                        Expr::Binary(op @ (Binary::BitXor | Binary::BitOr), kept, bits),
                        Mode::Word,
                    ),
                ..
            },
        ],
        [],
        &[merge],
    ) = (&branch.arms[0][..], &branch.arms[1][..], &branch.merges[..])
    else {
        return Vec::new();
    };
    if merge.from != [*changed, *kept] {
        return Vec::new();
    }
    let chosen = values.fresh();
    let kinds = vec![
        Kind::Let(chosen, Expr::Select(branch.condition, *bits, Value::ZERO), Mode::Speculative),
        Kind::Let(merge.result, Expr::Binary(*op, *kept, chosen), Mode::Speculative),
    ];
    (branch.arms, branch.merges) = Default::default();
    kinds
}

fn is_small(branch: &If) -> bool {
    cost(branch).is_some_and(|cost| cost <= MOST_STATEMENTS && branch.merges.len() <= MOST_MERGES)
}

/// Whether only its size keeps it a branch.
pub fn is_too_large(branch: &If) -> bool {
    branch.role == Role::Plain && cost(branch).is_some() && !is_small(branch)
}

/// How many statements both arms compute, if it is harmless to run them all.
fn cost(branch: &If) -> Option<usize> {
    let is_cheap = |statement: &&Statement| match statement.kind {
        Kind::Let(_, Expr::Binary(op, ..), Mode::Word | Mode::Speculative) => {
            !op.is_arithmetic()
                || matches!(op, Binary::Add | Binary::Sub | Binary::BitAnd | Binary::BitOr | Binary::BitXor)
        }
        Kind::Let(_, Expr::Select(..) | Expr::Index(_) | Expr::Copy(_), _) => true,
        _ => false,
    };
    let statements = branch.arms.iter().flatten();
    let cheap = statements.clone().filter(is_cheap).count();
    let prints = if shared_print(branch).is_some() { 2 } else { 0 };
    (cheap + prints == statements.count()).then_some(cheap)
}

struct SharedPrint {
    characters: [Value; 2],
    may_fail: bool,
    via_cursor: bool,
    at: Position,
}

/// One print for the first of each arm. It has one position, so only one of them may be able to fail.
fn shared_print(branch: &If) -> Option<SharedPrint> {
    let [first, second] = branch.arms.each_ref().map(|arm| {
        arm.iter().find_map(|statement| match statement.kind {
            Kind::PrintCharacter { value, may_fail, via_cursor } => {
                Some((value, may_fail, via_cursor, statement.at))
            }
            _ => None,
        })
    });
    match (first?, second?) {
        ((a, may_fail, via_cursor, at), (b, false, ..)) | ((a, false, ..), (b, may_fail, via_cursor, at)) => {
            Some(SharedPrint { characters: [a, b], may_fail, via_cursor, at })
        }
        _ => None,
    }
}
