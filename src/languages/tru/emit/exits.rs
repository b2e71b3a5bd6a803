//! Writes the ways out of a region's statements: exits, and calls of other code.

use super::region::{Links, Writer};
use crate::languages::tru::ir::{
    Call, Cell, Displaced, Exit, ExitId, Index, Reason, Resume, Snapshot, TapeLayout, Value,
};

impl Writer<'_, '_> {
    /// The label that takes an exit.
    pub fn target(&mut self, exit: ExitId) -> String {
        match &self.region.exits[exit.index()] {
            Exit::Jump { label, arguments } if arguments.is_empty() => format!("exact_{}", label.0),
            kind => {
                if !self.exits.contains(&exit) {
                    self.exits.push(exit);
                }
                format!(
                    "{}_{}",
                    if matches!(kind, Exit::Collect { .. }) { "collect" } else { "exit" },
                    exit.index()
                )
            }
        }
    }

    pub fn exit(&mut self, exit: ExitId) {
        match &self.region.exits[exit.index()] {
            Exit::Bytecode(snapshot) => {
                self.widen_stacks(snapshot);
                self.leave(snapshot);
                self.names.byte_stacks = self.region.byte_stacks;
            }
            Exit::Jump { label, arguments } => {
                self.assign(arguments.iter().copied());
                self.line(&format!("goto exact_{};", label.0));
            }
            Exit::Collect { retry, roots, otherwise } => {
                let names = Vec::from_iter(roots.iter().map(|&root| self.names.value(root).to_owned()));
                let each = |copy: fn(usize, &str) -> String| {
                    Vec::from_iter(names.iter().enumerate().map(|(index, name)| copy(index, name)))
                };
                let extents = self.region.snapshot(*otherwise).map(|snapshot| snapshot.extents);
                // Bytes are no concern of the collector's.
                let extent = |side: usize| Some(extents?[side]).filter(|_| !self.region.byte_stacks[side]);
                let [a, b] = [0, 1].map(|side| self.names.index(extent(side).unwrap_or(Value::ZERO.into())));
                self.lines(each(|index, name| format!("tru_roots[{index}] = {name};")));
                let otherwise = self.target(*otherwise);
                self.line(&format!("tru_make_room({}, {a}, {b});", roots.len()));
                self.lines(each(|index, name| format!("{name} = tru_roots[{index}];")));
                self.line(&format!("if (TRU_IS_OUT_OF_ROOM()) goto {otherwise};"));
                self.line(&format!("goto retry_{};", retry.0));
            }
        }
    }

    /// Writes short statements, several to a line.
    fn lines(&mut self, statements: Vec<String>) {
        statements.chunks(4).for_each(|row| self.line(&row.join(" ")));
    }

    fn stores(&mut self, stores: &[(Cell, Value)]) {
        let stores = Vec::from_iter(stores.iter().map(|&(cell, value)| self.names.store(cell, value)));
        self.lines(stores);
    }

    fn offset(&self, index: usize) -> u32 {
        self.links.map_or(0, |links| links.offsets.instructions[index])
    }

    fn place(&self, index: usize) -> String {
        self.code.instructions.get(index).map_or("the end".into(), |next| next.at.to_string())
    }

    /// Sets the tape's gap, and returns the arguments that give the rest of the state.
    fn state(&mut self, snapshot: &Snapshot) -> String {
        if let Some([left, right]) = snapshot.tape.map(|ends| ends.map(|end| self.names.index(end))) {
            self.line(&format!("tru_left = {left}; tru_right = {right};"));
        }
        let [a, b] = snapshot.depths.map(|depth| self.names.index(depth));
        format!("{}, {a}, {b}", self.names.value(snapshot.selected))
    }

    /// Gives the bytecode words to work on, if it is to take over.
    fn widen_stacks(&mut self, snapshot: &Snapshot) {
        for side in (0..2).filter(|&side| self.region.byte_stacks[side] && snapshot.reason != Reason::Planned)
        {
            let lender = snapshot.displaced.as_ref().filter(|displaced| displaced.from == side);
            let lent = lender.map_or(Value::ZERO.into(), |displaced| displaced.cells[0]);
            let [top, lent] = [snapshot.depths[side], lent].map(|cell| self.names.index(cell));
            self.line(&format!("tru_widen_stack({side}, {top}, {lent});"));
            self.names.byte_stacks[side] = false;
        }
    }

    fn leave(&mut self, snapshot: &Snapshot) {
        let (offset, place) = match snapshot.resume {
            Resume::At(index) => (self.offset(index).to_string(), self.place(index)),
            Resume::Branch(test, [a, b]) => (
                format!("{} ? {} : {}", self.names.condition(test, true), self.offset(a), self.offset(b)),
                format!("{} or {}", self.place(a), self.place(b)),
            ),
        };
        let note = format!("/* resume at {place} */");
        let function = match snapshot.reason {
            Reason::Planned => "tru_leave",
            Reason::Deoptimise | Reason::PastLimit => "tru_side_exit",
            Reason::WideInput => "tru_widen",
        };
        let has_no_riders = snapshot.depths == [Index::from(Value::ZERO); 2];
        match (&snapshot.displaced, snapshot.tape) {
            (Some(Displaced { from, cells: [high, low], above, at }), _) => {
                let state = self.state(snapshot);
                self.line(&format!("{function}({offset}, {state}); {note}"));
                let [high, low] = [high, low].map(|&end| self.names.index(end));
                self.line(&format!("tru_move_lent({from}, {high}, {low});"));
                self.lines(
                    above
                        .iter()
                        .map(|&value| format!("tru_push_on({}, {});", 1 - from, self.names.value(value)))
                        .collect(),
                );
                self.stores(&snapshot.stores);
                self.line(&format!("if (tru_message) tru_at({});", super::chain::place(self.code, *at)));
                self.line("return 0;");
            }
            (_, Some([left, right]))
                if left == right && has_no_riders && snapshot.reason == Reason::Deoptimise =>
            {
                self.stores(&snapshot.stores);
                let (selected, left) = (self.names.value(snapshot.selected), self.names.index(left));
                self.line(&format!("return tru_tape_exit({offset}, {selected}, {left}); {note}"));
            }
            _ => {
                self.stores(&snapshot.stores);
                let state = self.state(snapshot);
                self.line(&format!("return {function}({offset}, {state}); {note}"));
            }
        }
    }

    pub fn call(&mut self, Call { span, state, layout }: &Call) {
        let Some((snapshot, links)) = self.region.snapshot(*state).zip(self.links) else { return };
        self.stores(&snapshot.stores);
        let state = self.state(snapshot);
        self.line(&format!("tru_leave(0, {state});"));
        let callee = match super::find_region(links.siblings, span) {
            Some(place) => format!("tru_region_{}()", links.first + place),
            None => links
                .offsets
                .spans
                .get(span)
                .map(|(offset, number)| format!("tru_call({offset}, {number})"))
                .unwrap_or_default(),
        };
        if !span.is_empty() {
            self.line(&format!(
                "if (!{callee}) return 0; /* runs the code from {} */",
                self.place(span.start)
            ));
        }
        if layout.is_some() {
            self.prepare_memory(*layout, span.end);
        }
    }

    /// Lays the stacks out as the code at an instruction needs them.
    pub fn prepare_memory(&mut self, layout: Option<TapeLayout>, index: usize) {
        let call = match (layout, self.links) {
            (Some(TapeLayout { riders: [left, right], gap }), _) => {
                format!("tru_lay_tape({left}, {right}, {gap})")
            }
            (None, Some(Links { uses_tape: true, .. })) => "tru_clear_tape()".into(),
            _ => return,
        };
        self.line(&format!("if (!{call}) return tru_give_up({});", self.offset(index)));
    }
}
