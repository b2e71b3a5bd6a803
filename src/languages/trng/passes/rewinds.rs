//! Lets a search skip the cells that the loop before it has just passed.
//!
//! `lop BODY pfw 5 pol  lop pbw 5 pol` walks an array of records, and goes back for the 0 before it.
//! The first loop tested every fifth cell, and found all but the last nonzero. If nothing has
//! written to those since, the search can start from the earliest.

use crate::languages::trng::instruction::{Code, Op};
use crate::languages::trng::ir::{Kind, Node, Sweep};

/// Keeps the pass linear. A search looks back over this many nodes for the start of the loop before it.
const MOST_NODES: usize = 500;

pub fn shorten(code: &Code, nodes: Vec<Node>) -> Vec<Node> {
    let mut sweeps: Vec<Option<Sweep>> = vec![None; nodes.len()];
    for at in 0..nodes.len() {
        let Some(stride) = search_stride(&nodes[at..]) else { continue };
        let earliest = at.saturating_sub(MOST_NODES);
        if let Some(opener) = loop_undone(code, &nodes[earliest..at], -stride) {
            let plain = |stride| Sweep { stride, skips: false, is_noted: false };
            sweeps[earliest + opener].get_or_insert(plain(-stride)).is_noted = true;
            sweeps[at] = Some(Sweep { skips: true, ..plain(stride) });
        }
    }
    let with_sweep = |(node, sweep): (Node, Option<Sweep>)| {
        sweep.map(|sweep| Node::new(node.index, Kind::Sweep(sweep))).into_iter().chain([node])
    };
    nodes.into_iter().zip(sweeps).flat_map(with_sweep).collect()
}

/// The stride of the loop that `nodes` start with, if that only moves.
fn search_stride(nodes: &[Node]) -> Option<i64> {
    let [Node { kind: Kind::Loop, .. }, rest @ ..] = nodes else { return None };
    let mut body = rest.iter().filter(|node| !matches!(node.kind, Kind::Guard(_)));
    let (step, end) = (body.next()?, body.next()?);
    // A search that strays past its stride could fail where this one would not look.
    let is_direct = |node: &Node| !matches!(node.kind, Kind::Guard(offset) if offset != step.offset);
    let mut guards = rest.iter().take_while(|node| matches!(node.kind, Kind::Guard(_)));
    (matches!((&step.kind, &end.kind), (Kind::Rebase, Kind::Repeat)) && guards.all(is_direct))
        .then_some(step.offset)
}

/// Where the last loop of `nodes` that drifts begins, if it has this stride, the cells that it
/// tested are unchanged, and the base ends on one of them.
fn loop_undone(code: &Code, nodes: &[Node], stride: i64) -> Option<usize> {
    let is_last_step =
        |[step, end]: &[Node; 2]| matches!((&step.kind, &end.kind), (Kind::Rebase, Kind::Repeat));
    let step = nodes.array_windows().rposition(is_last_step)?;
    let mut depth = 0;
    let opener = nodes[..step].iter().rposition(|node| {
        depth += i32::from(matches!(node.kind, Kind::Repeat)) - i32::from(matches!(node.kind, Kind::Loop));
        depth < 0
    })?;
    let strides = |cells: i64| (cells % stride == 0).then_some(cells / stride);
    // A round starts on a cell that was passed, and the loop ends on the first that was not.
    let spares = |first_unpassed| move |offset| strides(offset).is_none_or(|count| count >= first_unpassed);
    let in_round = shift(code, &nodes[opener + 1..step], spares(1))?;
    let after = shift(code, &nodes[step + 2..], spares(0))?;
    (in_round + nodes[step].offset == stride && strides(after)? <= 0).then_some(opener)
}

/// How far `nodes` move the base, if that is fixed, their loops are whole, and they write only
/// where they `may`.
fn shift(code: &Code, nodes: &[Node], may: impl Fn(i64) -> bool) -> Option<i64> {
    let (mut base, mut depth) = (0, 0_u32);
    for node in nodes {
        let (pointer, op) = (base + node.offset, code.instructions[node.index].op);
        match &node.kind {
            Kind::Block(block) if block.stores.keys().all(|&offset| may(pointer + i64::from(offset))) => {}
            Kind::Instruction if !op.moves_pointer() && (!matches!(op, Op::Read) || may(pointer)) => {}
            Kind::Guard(_) => {}
            Kind::Loop => depth += 1,
            Kind::Repeat => depth = depth.checked_sub(1)?,
            Kind::Rebase if depth == 0 => base = pointer,
            _ => return None,
        }
    }
    (depth == 0).then_some(base)
}
