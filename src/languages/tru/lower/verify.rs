//! Checks what the collector and the emitter rely on in a finished region.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::languages::tru::ir::{
    Block, Exit, ExitId, Handles, Kind, Label, Liveness, Mode, Region, Statement, Value,
};
use crate::languages::tru::passes::labels::may_allocate;

/// Besides the rules of [`Region::verify`]:
///
/// - no mode is open, and whatever may allocate has a way to collect or to leave a fast version;
/// - a collection starts again from a label that is behind it, with no effect in between, and no
///   load that its own checkpoint may have dropped;
/// - its roots are just the live values that may be handles, and no such value is computed with
///   exactly, stored or printed after a call;
/// - each jump has a label to go to, and gives all that is live there.
pub fn verify(region: &Region) -> Result<(), String> {
    region.verify()?;
    let (liveness, handles) = (Liveness::of(region), Handles::of(region));
    if let Some(value) = liveness.on_entry.first() {
        return Err(format!("{value:?} is used on a path that does not define it"));
    }
    let across_calls = Liveness::of_numbers(region).across_calls;
    let tops = tops(region);
    let is_big = |value| handles.contains(value) && !tops.contains(&value);
    if let Some((state, value)) = across_calls.iter().find(|&&(_, value)| is_big(value)) {
        return Err(format!("{value:?} may be big, and is live across the call from {state:?}"));
    }
    Verifier { region, liveness, handles, labels: FxHashSet::default(), checkpoints: FxHashMap::default() }
        .block(&region.body, None)
        .map(drop)
}

/// Formulas move a stack's top, or the tape's head, by exact arithmetic. Guards then show it to be in its array.
fn tops(region: &Region) -> FxHashSet<Value> {
    let snapshots = region.exits.iter().filter_map(|exit| match exit {
        Exit::Bytecode(snapshot) => Some(snapshot),
        _ => None,
    });
    let tops =
        snapshots.flat_map(|snapshot| snapshot.depths.into_iter().chain(snapshot.tape.into_iter().flatten()));
    tops.map(|top| top.base).collect()
}

struct Verifier<'a> {
    region: &'a Region,
    liveness: Liveness,
    handles: Handles,
    labels: FxHashSet<Label>,
    /// For each label, the side exit of the allocation right after it.
    checkpoints: FxHashMap<Label, ExitId>,
}

impl Verifier<'_> {
    /// `restart` is the label since which nothing has had an effect. Returns that at the block's end.
    fn block(&mut self, block: &Block, mut restart: Option<Label>) -> Result<Option<Label>, String> {
        let mut follows_label = false;
        for Statement { kind, at } in block {
            if let Some(&Exit::Collect { retry, otherwise, .. }) =
                kind.exit().map(|exit| &self.region.exits[exit.index()])
                && follows_label
            {
                self.checkpoints.insert(retry, otherwise);
            }
            follows_label = matches!(kind, Kind::Label(_));
            self.exit(kind, restart).map_err(|fault| format!("{fault} at {at}"))?;
            restart = match kind {
                Kind::Label(label) if !self.labels.insert(*label) => {
                    return Err(format!("{label:?} is placed twice"));
                }
                Kind::Label(label) => Some(*label),
                Kind::If(branch) => {
                    let ends = [self.block(&branch.arms[0], restart)?, self.block(&branch.arms[1], restart)?];
                    restart.filter(|_| ends == [restart; 2])
                }
                Kind::Loop(_) | Kind::Fast(_) => self.block(&kind.blocks()[0], None).map(|_| None)?,
                _ => restart.filter(|_| !kind.changes_memory() && !kind.is_input_or_output()),
            };
        }
        Ok(restart)
    }

    fn exit(&self, kind: &Kind, restart: Option<Label>) -> Result<(), String> {
        let live = |label| self.liveness.at_labels.get(label).ok_or(format!("{label:?} is nowhere"));
        match kind.exit().map(|exit| &self.region.exits[exit.index()]) {
            _ if matches!(kind, Kind::Let(_, _, Mode::Open(_))) => Err("a mode is left open".into()),
            Some(Exit::Collect { retry, otherwise, .. })
                if Some(*retry) != restart || self.checkpoints.get(retry) != Some(otherwise) =>
            {
                Err(format!("{retry:?} is no place to start again"))
            }
            Some(Exit::Collect { retry, roots, .. }) => match self.handles.among(live(retry)?) {
                wanted if wanted == *roots => Ok(()),
                wanted => Err(format!("the roots are {roots:?}, and not {wanted:?}")),
            },
            Some(Exit::Jump { label, .. }) => live(label).map(drop),
            _ if may_allocate(kind) => Err("there is no way to collect".into()),
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::languages::tru::ir::{Array, Binary, Call, Cell, Expr, Values};
    use crate::options::WordBits;
    use crate::source::Position;

    #[test]
    fn each_rule_is_enforced() {
        let mut region = Region::new(0..1, Position::START, Values::new(WordBits::Bits64));
        let [loaded, sum, place] = [(); 3].map(|()| region.values.fresh());
        let cell = Cell { array: Array::Stack(0), index: Value::ONE.into() };
        let (label, load) = (Kind::Label(Label(1)), Kind::Let(loaded, Expr::Load(cell), Mode::Word));
        let end = region.add_exit(Exit::Jump { label: Label(2), arguments: Vec::new() });
        let add = |mode| Kind::Let(sum, Expr::Binary(Binary::Add, loaded, loaded), mode);
        let [right, missing, stale] = [vec![loaded], vec![], vec![loaded, loaded]].map(|roots| {
            add(Mode::Exact(Some(region.add_exit(Exit::Collect { retry: Label(1), roots, otherwise: end }))))
        });
        let call = Kind::Call(Box::new(Call { span: 0..1, state: end, layout: None }));
        let verdict = |kinds: &[&Kind]| {
            let kinds = kinds.iter().copied().chain([&Kind::Label(Label(2)), &Kind::Halt]);
            let body = kinds.map(|kind| Statement { kind: kind.clone(), at: Position::START }).collect();
            verify(&Region { body, ..region.clone() }).err().unwrap_or_default()
        };
        assert_eq!(verdict(&[&load, &label, &right]), "");
        assert!(verdict(&[&load, &label, &missing]).contains("the roots are"));
        assert!(verdict(&[&load, &label, &stale]).contains("the roots are"));
        assert!(verdict(&[&load, &label, &Kind::Store(cell, loaded), &right]).contains("start again"));
        assert!(verdict(&[&label, &load, &right]).contains("start again"));
        assert!(verdict(&[&load, &call, &label, &right]).contains("across the call"));
        let place = Kind::Let(place, Expr::Position(Binary::Add, loaded, Value::ONE), Mode::Word);
        assert_eq!(verdict(&[&load, &call, &place]), "");
        assert!(verdict(&[&load, &place, &call, &label, &right]).contains("across the call"));
        assert!(verdict(&[&load, &add(Mode::Open(end))]).contains("left open"));
        assert!(verdict(&[&label, &label]).contains("twice"));
    }
}
