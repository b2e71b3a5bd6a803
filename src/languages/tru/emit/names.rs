//! Gives a region's values their spelling in C.

use rustc_hash::FxHashMap;

use super::Constants;
use crate::languages::tru::ir::{
    Array, Binary, Cell, Check, Exit, Expr, Guard, Index, Kind, Mode, Origin, Region, Resume, Transfer,
    Value, Values, walk,
};

pub struct Names<'a> {
    pub values: &'a Values,
    spellings: FxHashMap<Value, String>,
    /// Comparisons that only serve as conditions, and so are written where they are tested.
    inlined: FxHashMap<Value, (Binary, Value, Value)>,
    pub variables: Vec<String>,
    /// Only riders are then in the stacks' arrays.
    is_on_tape: bool,
    tape_grows: bool,
    /// See [`Region::byte_stacks`]. A side exit has words again.
    pub byte_stacks: [bool; 2],
}

impl<'a> Names<'a> {
    pub fn new(region: &'a Region, constants: &mut Constants<'_>) -> Self {
        let mut names = Self {
            values: &region.values,
            spellings: FxHashMap::default(),
            inlined: conditions(region),
            variables: Vec::new(),
            is_on_tape: region.layout.is_some(),
            tape_grows: region.tape_grows,
            byte_stacks: region.byte_stacks,
        };
        for value in region.values.all() {
            let spelling = match region.values.origin(value) {
                Origin::Computed => continue,
                Origin::Small(number) => super::word(number, region.values.word),
                Origin::Big { literal, .. } => super::word(constants.literal(literal), region.values.word),
                Origin::Capacity => "TRU_CAPACITY".into(),
            };
            names.spellings.insert(value, spelling);
        }
        let mut aliases = Vec::new();
        walk(&region.body, &mut |kind| match kind {
            Kind::Loop(repeat) => {
                repeat.carried.iter().for_each(|carried| names.declare(carried.parameter));
                aliases.extend(&repeat.results);
            }
            _ => kind.for_each_result(|value| names.declare(value)),
        });
        // A loop's result is just the variable of its last round.
        let aliases: FxHashMap<Value, Value> = aliases.into_iter().collect();
        for &outer in aliases.keys() {
            let last = std::iter::successors(Some(outer), |value| aliases.get(value).copied()).last();
            names.spellings.insert(outer, names.value(last.unwrap_or(outer)).to_owned());
        }
        names
    }

    fn declare(&mut self, value: Value) {
        if !self.is_inlined(value) {
            let name = format!("v{}", self.variables.len() + 1);
            self.variables.push(name.clone());
            self.spellings.insert(value, name);
        }
    }

    pub fn is_inlined(&self, value: Value) -> bool {
        self.inlined.contains_key(&value)
    }

    pub fn inlined_operands(&self, value: Value) -> Option<[Value; 2]> {
        self.inlined.get(&value).map(|&(_, a, b)| [a, b])
    }

    pub fn value(&self, value: Value) -> &str {
        &self.spellings[&value]
    }

    /// An expression that is true if `value` being other than zero is `wanted`.
    pub fn condition(&self, value: Value, wanted: bool) -> String {
        match self.inlined.get(&value) {
            None if wanted => self.value(value).into(),
            None => format!("!{}", self.value(value)),
            Some(&(op, a, b)) => match op.negated(a, b) {
                _ if wanted => self.comparison(op, a, b),
                Some((op, a, b)) => self.comparison(op, a, b),
                None => format!("!({})", self.comparison(op, a, b)),
            },
        }
    }

    pub fn comparison(&self, op: Binary, a: Value, b: Value) -> String {
        let is_constant = self.values.as_small(a).is_some();
        match op {
            Binary::And => format!("{} && {}", self.condition(a, true), self.condition(b, true)),
            Binary::Gt if is_constant => format!("{} < {}", self.value(b), self.value(a)),
            Binary::Ge if is_constant => format!("{} <= {}", self.value(b), self.value(a)),
            _ => format!("{} {} {}", self.value(a), op.symbol(), self.value(b)),
        }
    }

    pub fn index(&self, index: Index) -> String {
        index.spell(self.values, |base| self.value(base).into())
    }

    fn holds_bytes(&self, array: Array) -> bool {
        matches!(array, Array::Stack(side) if self.byte_stacks[usize::from(side)])
    }

    pub fn cell(&self, Cell { array, index }: Cell) -> String {
        let index = self.index(index);
        match array {
            Array::Stack(side) if self.is_on_tape => format!("tru_riders{side}[{index}]"),
            Array::Stack(side) if self.holds_bytes(array) => format!("tru_bytes{side}[{index}]"),
            Array::Tape if self.tape_grows => format!("TRU_CELL({index})"),
            _ => format!("tru_{array}[{index}]"),
        }
    }

    pub fn store(&self, cell: Cell, value: Value) -> String {
        let cast = match cell.array {
            _ if self.values.as_small(value).is_some_and(|number| (0..256).contains(&number)) => "",
            Array::Tape => "(tru_cell)",
            array if self.holds_bytes(array) => "(unsigned char)",
            Array::Stack(_) => "",
        };
        format!("{} = {cast}{};", self.cell(cell), self.value(value))
    }

    /// Stores `count` values of a table, from a cell up.
    pub fn fill(&self, cell: Cell, table: &str, count: usize) -> String {
        match cell.array {
            Array::Tape => format!("tru_fill_tape({}, {table}, {count});", self.index(cell.index)),
            array if self.holds_bytes(array) => {
                format!("tru_fill_bytes(&{}, {table}, {count});", self.cell(cell))
            }
            Array::Stack(_) => format!("tru_fill(&{}, {table}, {count});", self.cell(cell)),
        }
    }

    pub fn transfer(&self, Transfer { from, tops, count }: Transfer) -> String {
        let [source, target] =
            [from, 1 - from].map(|side| self.cell(Cell { array: Array::stack(side), index: tops[side] }));
        let function = if self.byte_stacks[from] { "tru_transfer_bytes" } else { "tru_transfer" };
        format!("{function}(&{source}, &{target}, {});", self.index(count))
    }
}

fn conditions(region: &Region) -> FxHashMap<Value, (Binary, Value, Value)> {
    let mut comparisons = FxHashMap::default();
    let mut as_numbers = Vec::new();
    walk(&region.body, &mut |kind| {
        match kind {
            Kind::Let(value, Expr::Binary(op, a, b), Mode::Word | Mode::Speculative)
                if op.is_comparison() || *op == Binary::And =>
            {
                comparisons.insert(*value, (*op, *a, *b));
                as_numbers.extend([*a, *b].into_iter().filter(|_| op.is_comparison()));
            }
            Kind::Let(_, Expr::Select(_, a, b), _) => as_numbers.extend([a, b]),
            Kind::If(branch) => as_numbers.extend(branch.merges.iter().flat_map(|merge| merge.from)),
            Kind::Loop(repeat) => {
                as_numbers.extend(repeat.carried.iter().flat_map(|carried| [carried.first, carried.next]));
                as_numbers.extend(repeat.results.iter().map(|&(_, inner)| inner));
            }
            Kind::Guard(Guard { check: Check { low: Value::ZERO, offset: 1, .. }, .. }) => {}
            Kind::Guard(Guard { check, .. }) => as_numbers.extend([check.low, check.high]),
            _ => kind.for_each_operand(|value| as_numbers.push(value)),
        }
        for exit in region.exit_chain(kind.exit()).map(|exit| &region.exits[exit.index()]) {
            let mut condition = match exit {
                Exit::Bytecode(snapshot) if let Resume::Branch(condition, _) = snapshot.resume => {
                    Some(condition)
                }
                _ => None,
            };
            exit.for_each_operand(|value| {
                as_numbers.extend(condition.take_if(|own| *own == value).is_none().then_some(value))
            });
            if let Exit::Jump { arguments, .. } = exit {
                as_numbers.extend(arguments.iter().map(|&(target, _)| target));
            }
        }
    });
    for value in as_numbers {
        comparisons.remove(&value);
    }
    comparisons
}
