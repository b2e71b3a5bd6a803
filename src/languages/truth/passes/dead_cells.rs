//! Removes the cells that cannot reach an output.
//!
//! A run shows only when it stops, when it reads, and when and what it writes. A cell matters if it
//! decides one of those, or if a table that matters depends on it. A port that does not matter
//! stays, with no table.

use crate::languages::truth::circuit::{Cell, Circuit, HALT, OUTPUT, PORTS, READ, Table, WRITE};

pub fn remove(circuit: &mut Circuit) {
    let Circuit { cells, numbers } = circuit;
    let never_writes = !cells[WRITE].initial && cells[WRITE].table == Table(0);
    let mut pending = vec![HALT, WRITE, READ];
    pending.extend((!never_writes).then_some(OUTPUT));
    let mut live = vec![false; cells.len()];
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut live[index], true) {
            pending.extend(cells[index].operands().into_iter().flatten());
        }
    }
    for port in 0..PORTS {
        if !std::mem::replace(&mut live[port], true) {
            cells[port] = Cell::holding(port, false, cells[port].at);
        }
    }

    let mut new_index = vec![HALT as u32; cells.len()];
    let mut kept = 0;
    for index in (0..live.len()).filter(|&index| live[index]) {
        (cells[kept], numbers[kept], new_index[index]) = (cells[index], numbers[index], kept as u32);
        kept += 1;
    }
    cells.truncate(kept);
    numbers.truncate(kept);
    for cell in cells {
        cell.references = cell.references.map(|index| new_index[index as usize]);
    }
}
