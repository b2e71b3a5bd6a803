//! Finds the cells that never change, and folds them into the tables that read them.
//!
//! Every cell is taken to keep its initial value until its table could give the other, given what
//! is still believed of its references. What survives holds in the first cycle, and in each cycle
//! after one where it held. Afterwards a cell that reads only one other has it first.

use crate::languages::truth::circuit::{Cell, Circuit, HALT, INPUT, READ, Table};

const NONE: u32 = u32::MAX;

pub fn fold(circuit: &mut Circuit) {
    let cells = &mut circuit.cells;
    let values = steady_values(cells);
    if values[READ] == Some(true) {
        // Input replaces this cell's own value before anything reads it.
        cells[INPUT] = Cell::holding(INPUT, false, cells[INPUT].at);
    }
    for cell in cells {
        *cell = simplified(cell, &values);
    }
}

fn steady_values(cells: &[Cell]) -> Vec<Option<bool>> {
    // A linked list of the references to each cell, where link `2 * i + side` is one of cell `i`.
    let mut newest = vec![NONE; cells.len()];
    let targets = cells.iter().flat_map(|cell| cell.references).zip(0..);
    let older: Vec<u32> =
        targets.map(|(to, link)| std::mem::replace(&mut newest[to as usize], link)).collect();

    let mut values: Vec<Option<bool>> = cells.iter().map(|cell| Some(cell.initial)).collect();
    values[HALT] = Some(false);
    let mut doubted = Vec::new();
    for start in 0..cells.len() {
        doubted.push(start);
        while let Some(index) = doubted.pop() {
            let Some(value) = values[index].filter(|_| index != HALT) else {
                continue;
            };
            let is_read_into = index == INPUT && values[READ] != Some(false);
            if is_read_into || simplified(&cells[index], &values).table != Table::of(|_, _| value) {
                values[index] = None;
                doubted.extend((index == READ).then_some(INPUT));
                let mut link = newest[index];
                while link != NONE {
                    doubted.push(link as usize / 2);
                    link = older[link as usize];
                }
            }
        }
    }
    values
}

fn simplified(cell: &Cell, values: &[Option<bool>]) -> Cell {
    let [first, second] = cell.references;
    let table = if first == second { cell.table.on_equal_operands() } else { cell.table };
    let table = Table::of(|a, b| {
        table.get(values[first as usize].unwrap_or(a), values[second as usize].unwrap_or(b))
    });
    let unused = HALT as u32;
    let (table, references) = match table.uses() {
        [true, true] => (table, [first, second]),
        [true, false] => (table, [first, unused]),
        [false, true] => (Table::of(|a, b| table.get(b, a)), [second, unused]),
        [false, false] => (table, [unused, unused]),
    };
    Cell { table, references, ..*cell }
}
