//! The IR as text.

use std::fmt::Write;

use super::circuit::{Circuit, Layout};
use super::formula::gate;

pub fn listing(circuit: &Circuit, layout: &Layout) -> String {
    let name = |index: usize| format!("c{}", circuit.numbers[index]);
    let mut text = String::new();
    for cells in (0..layout.count()).map(|variable| layout.cells(variable)) {
        let indent = if cells.len() > 1 { "  " } else { "" };
        if cells.len() > 1 {
            let _ = writeln!(text, "{:9} word of {} cells", "", cells.len());
        }
        for index in cells {
            let cell = &circuit.cells[index];
            let at = cell.at.map_or("-".into(), |at| at.to_string());
            let _ = write!(text, "{at:<9} {indent}{} = {}", name(index), u8::from(cell.initial));
            if !cell.holds(index) {
                let [a, b] = cell.references.map(|index| name(index as usize));
                text.extend([", then ", &gate(cell.table, &a, &b)]);
            }
            text.push('\n');
        }
    }
    text
}
