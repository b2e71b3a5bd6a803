//! Gives a fast version to each loop that takes one block along the tape.
//!
//! It guesses that a cell which the loop leaves at a constant is scratch, and so is found at that
//! constant too, and that the other cells are small enough for no check to fail. One test then
//! stands for most checks. A cell that several rounds use stays in a local between them.
//!
//! A round changes nothing until all its tests have passed, and the loop itself follows with the
//! rounds that are left. So a wrong guess costs only speed.

use std::collections::{BTreeMap, BTreeSet};

use super::checks;
use crate::languages::trng::block::Block;
use crate::languages::trng::ir::{Kind, Node};
use crate::languages::trng::polynomial::{Atom, Polynomial};
use crate::languages::trng::steady::{Chain, Steady};

/// With fewer checks than this, a round has too little to save.
const LEAST_CHECKS: usize = 2;
/// From the whole of a byte down to a flag.
const SPANS: [i64; 8] = [256, 128, 64, 32, 16, 8, 4, 2];

pub fn add_versions(nodes: Vec<Node>) -> Vec<Node> {
    let versions: Vec<_> = (0..nodes.len()).map(|at| lone_block(&nodes[at..]).and_then(version)).collect();
    let with_version = |(node, version): (Node, Option<Steady>)| {
        let before = version.map(|steady| Node::new(node.index, Kind::Steady(Box::new(steady))));
        before.into_iter().chain([node])
    };
    nodes.into_iter().zip(versions).flat_map(with_version).collect()
}

/// The body of the loop that `nodes` start with, if that is one block which moves the base.
fn lone_block(nodes: &[Node]) -> Option<&Block> {
    let [Node { kind: Kind::Loop, .. }, rest @ ..] = nodes else { return None };
    let mut body = rest.iter().map(|node| &node.kind).filter(|kind| !matches!(kind, Kind::Guard(_)));
    match [body.next()?, body.next()?, body.next()?] {
        [Kind::Block(block), Kind::Rebase, Kind::Repeat] if has_every_move(rest, block) => Some(block),
        _ => None,
    }
}

/// Moves alone leave no node, so those before or after a full block show only in the offsets.
fn has_every_move(body: &[Node], block: &Block) -> bool {
    body.iter().take_while(|node| !matches!(node.kind, Kind::Repeat)).all(|node| match node.kind {
        Kind::Guard(offset) => (block.reach.low..=block.reach.high).contains(&offset),
        Kind::Rebase => node.offset == i64::from(block.shift),
        _ => node.offset == 0,
    })
}

fn version(body: &Block) -> Option<Steady> {
    if body.checks.len() < LEAST_CHECKS || !body.output.is_empty() {
        return None;
    }
    let goes_on = &body.cell(0) + -1;
    let required = checks::ranges(&[&body.checks[..], std::slice::from_ref(&goes_on)].concat());
    let range = |offset| required.get(&Atom::Cell(offset)).copied().unwrap_or((0, 255));
    let chains = chains(body, range);
    let exact: BTreeMap<i32, i64> =
        chains.iter().filter_map(|chain| Some((chain.offsets[0], chain.restored?))).collect();

    let found = |offset| exact.get(&offset).map_or(Atom::Cell(offset).into(), |&value| value.into());
    let mut round = Block::default();
    let Block { checks, stores, .. } = round.import(body, |offset| Some(found(offset)))?;
    let left = |offset| stores.get(&offset).cloned().unwrap_or_else(|| found(offset));
    round.stores = chains.iter().flat_map(|chain| &chain.offsets).map(|&at| (at, left(at))).collect();
    (round.reach, round.shift) = (body.reach, body.shift);

    let within = |span: i64, atom| match atom {
        Atom::Cell(offset) => (range(offset).0, (range(offset).0 + span - 1).min(255)),
        Atom::Temporary { .. } => atom.range(),
    };
    let holds = |check: &Polynomial, span| check.least_at_corners(&|atom| within(span, atom)) >= 0;
    let (proved, open): (Vec<_>, Vec<_>) =
        checks.into_iter().filter(|check| check.least() < 0).partition(|check| holds(check, 2));
    let span = SPANS.into_iter().find(|&span| proved.iter().all(|check| holds(check, span)))?;
    let least: BTreeMap<i32, i64> =
        cells(proved.iter().flat_map(Polynomial::atoms)).map(|offset| (offset, range(offset).0)).collect();
    open.into_iter().chain([&left(body.shift) + -1]).for_each(|check| round.check(check));
    if round.checks.iter().any(|check| check.most() < 0) {
        return None;
    }

    let known = |atom| match atom {
        Atom::Cell(offset) if least.contains_key(&offset) => within(span, atom),
        _ => atom.range(),
    };
    let stays_within = |&[from, to]: &[i32; 2]| {
        let (value, (low, high)) = (left(from), within(span, Atom::Cell(to)));
        least.contains_key(&to)
            && value.least_at_corners(&known) >= low
            && (-&value).least_at_corners(&known) >= -high
    };
    let steps = chains.iter().flat_map(|chain| chain.offsets.array_windows());
    let settled = steps.filter(|step| stays_within(step)).map(|&[_, to]| to).collect();
    Some(Steady { round, chains, exact, least, span, settled })
}

fn cells(atoms: impl IntoIterator<Item = Atom>) -> impl Iterator<Item = i32> {
    atoms.into_iter().filter_map(|atom| if let Atom::Cell(offset) = atom { Some(offset) } else { None })
}

/// `range` gives what a cell must hold for the loop to go on.
fn chains(body: &Block, range: impl Fn(i32) -> (i64, i64)) -> Vec<Chain> {
    let read: BTreeSet<i32> = cells(body.atoms()).collect();
    let used: BTreeSet<i32> = read.iter().chain(body.stores.keys()).copied().collect();
    let chain_from = |&first: &i32| {
        let next = |offset: &i32| used.get(&(offset - body.shift)).copied();
        let offsets: Vec<i32> = std::iter::successors(Some(first), next).collect();
        let (least, most) = range(first);
        let left = body.stores.get(offsets.last()?).and_then(Polynomial::as_constant);
        let restored = left.filter(|value| read.contains(&first) && (least..=most).contains(value));
        offsets.iter().any(|offset| body.stores.contains_key(offset)).then_some(Chain { offsets, restored })
    };
    used.iter().filter(|&offset| !used.contains(&(offset + body.shift))).filter_map(chain_from).collect()
}
