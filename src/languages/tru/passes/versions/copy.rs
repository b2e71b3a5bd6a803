//! Copies a loop for its fast version: with values of its own, open modes, and exits that jump to the original.

use rustc_hash::FxHashMap;

use crate::languages::tru::ir::{
    Binary, Block, Check, Exit, ExitId, Expr, Guard, Kind, Label, Live, Mode, Region, Role, Statement, Value,
    diverges, walk,
};
use crate::languages::tru::passes::labels::takes_long;
use crate::languages::tru::passes::ranges::Limits;

/// The copy starts from the round that the original is at, and ends with a jump to `end`. There is
/// none if every round would leave it. One that `trusts` memory leaves where a watch would set the flag.
pub fn of_loop(
    region: &mut Region,
    live: &Live,
    original: &Statement,
    [head, end]: [Label; 2],
    trusts: bool,
) -> Option<Block> {
    let mut copies = FxHashMap::default();
    walk(std::slice::from_ref(original), &mut |kind| {
        kind.for_each_result(|value| _ = copies.insert(value, region.values.fresh()));
    });
    let mut copier = Copier { region, live, copies, exits: FxHashMap::default(), is_fallback: false, trusts };
    let mut block = copier.block(std::slice::from_ref(original), head);
    let (Kind::Loop(repeat), Kind::Loop(fast)) = (&original.kind, &mut block[0].kind) else { return None };
    fast.carried.iter_mut().zip(&repeat.carried).for_each(|(copy, carried)| copy.first = carried.parameter);
    fast.entry = Some(copier.region.add_exit(Exit::Jump { label: head, arguments: Vec::new() }));
    block.push(Statement { kind: Kind::Leave(copier.jump(end)), at: original.at });
    Some(block)
}

struct Copier<'a> {
    region: &'a mut Region,
    live: &'a Live,
    /// Of each value that the loop defines.
    copies: FxHashMap<Value, Value>,
    exits: FxHashMap<Label, ExitId>,
    /// The block in hand is the cold arm of a shortcut, whose loops are left to the exact version.
    is_fallback: bool,
    trusts: bool,
}

impl Copier<'_> {
    fn copy(&self, value: Value) -> Value {
        self.copies.get(&value).copied().unwrap_or(value)
    }

    fn jump(&mut self, label: Label) -> ExitId {
        *self.exits.entry(label).or_insert_with(|| {
            let arguments =
                self.live[&label].iter().filter_map(|value| Some((*value, *self.copies.get(value)?)));
            self.region.add_exit(Exit::Jump { label, arguments: arguments.collect() })
        })
    }

    /// `label` serves the start of the block, if that needs one.
    fn block(&mut self, block: &[Statement], mut label: Label) -> Block {
        let mut copy = Block::new();
        for statement in block {
            match statement.kind {
                Kind::Label(next) => label = next,
                Kind::Fast(_) => {}
                _ if diverges(&copy) => break,
                _ => self.statement(statement, label, &mut copy),
            }
        }
        copy
    }

    fn statement(&mut self, &Statement { ref kind, at }: &Statement, label: Label, block: &mut Block) {
        let mut copy = kind.clone();
        copy.rename(|value| self.copy(value));
        match &mut copy {
            Kind::Loop(_) if self.is_fallback => copy = Kind::Leave(self.jump(label)),
            Kind::Loop(repeat) => {
                (repeat.body, repeat.entry) = (self.block(&repeat.body, label), Some(self.jump(label)));
                if diverges(&repeat.body) {
                    copy = Kind::Leave(self.jump(label));
                }
            }
            Kind::If(branch) => {
                let arms = std::mem::take(&mut branch.arms);
                let was_fallback = self.is_fallback;
                branch.arms[0] = self.block(&arms[0], label);
                if branch.role == Role::Usual {
                    // With no branch left, the usual arm's guards can be hoisted, and its values are known.
                    let guard = Guard::always(Check::at_least(branch.condition, 1), self.jump(label));
                    block.push(Statement { kind: Kind::Guard(guard), at });
                    block.append(&mut branch.arms[0]);
                    let results = branch
                        .merges
                        .iter()
                        .map(|merge| Kind::Let(merge.result, Expr::Copy(merge.from[0]), Mode::Word));
                    let is_reached = !diverges(block);
                    return block.extend(results.filter(|_| is_reached).map(|kind| Statement { kind, at }));
                }
                self.is_fallback |= branch.is_shortcut();
                branch.arms[1] = self.block(&arms[1], label);
                self.is_fallback = was_fallback;
                for arm in (0..2).filter(|&arm| diverges(&branch.arms[arm])) {
                    branch.merges.iter_mut().for_each(|merge| merge.from[arm] = Value::ZERO);
                }
            }
            Kind::Let(_, _, mode @ Mode::Exact(_)) => *mode = Mode::Open(self.jump(label)),
            // `fixed_cells` may make this guard ask for more. Otherwise it is simplified away.
            &mut Kind::Let(_, Expr::Position(Binary::Sub, _, distance), _) => {
                let check = Check::ordered(distance.into(), distance.into());
                block.push(Statement { kind: Kind::Guard(Guard::always(check, self.jump(label))), at });
            }
            &mut Kind::Watch(value) if self.trusts => {
                let (checks, exit) =
                    (Limits::of(self.region.values.word).checks_of_cell(value), self.jump(label));
                return block.extend(
                    checks.map(|check| Statement { kind: Kind::Guard(Guard::always(check, exit)), at }),
                );
            }
            long if takes_long(long) => copy = Kind::Leave(self.jump(label)),
            other if other.exit().is_some() => other.set_exit(self.jump(label)),
            _ => {}
        }
        block.push(Statement { kind: copy, at });
    }
}
