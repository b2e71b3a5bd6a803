//! A plan as text, for `--emit ir`. Its regions and values have the numbers that they have in the C.

use std::cell::RefCell;
use std::fmt;

use super::Constants;
use super::names::Names;
use crate::languages::tru::ir::{Region, Value};
use crate::languages::tru::plan::Plan;

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.output.is_empty() {
            writeln!(f, "print {:?}\n", String::from_utf8_lossy(&self.output))?;
        }
        if self.regions.is_empty() {
            return self.code.fmt(f);
        }
        writeln!(f, "program: {}\n", self.facts().join("; "))?;
        for (number, region) in self.all_regions().enumerate() {
            let purpose = if number < self.regions.len() { "" } else { "wide " };
            write!(f, "{purpose}region {number} ")?;
            self.write_region(f, region)?;
        }
        if self.is_all_compiled { Ok(()) } else { write!(f, "bytecode:\n{}", self.code) }
    }
}

impl Plan {
    fn facts(&self) -> Vec<String> {
        let facts = [
            Some(if self.bigs { "may meet big integers" } else { "words only" }.into()),
            self.most_depth.map(|depth| format!("depth at most {depth}")),
            self.uses_tape.then(|| format!("tape of {}", self.cells.type_name())),
            self.cells.input_limit.map(|limit| format!("characters up to {limit}")),
        ];
        facts.into_iter().flatten().collect()
    }

    fn write_region(&self, f: &mut fmt::Formatter<'_>, region: &Region) -> fmt::Result {
        let names = Names::new(region, &mut Constants::new(&self.code, region.values.word));
        // The C spells these where it tests them, so it has no variable for them.
        let conditions = RefCell::new(rustc_hash::FxHashMap::default());
        let name = |value: Value| {
            if !names.is_inlined(value) {
                return names.value(value).to_owned();
            }
            let next = conditions.borrow().len() + 1;
            format!("c{}", conditions.borrow_mut().entry(value).or_insert(next))
        };
        writeln!(f, "{}", region.display(&self.code, &name))
    }
}
