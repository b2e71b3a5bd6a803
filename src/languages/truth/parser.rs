//! Turns lines into a circuit. A first reading finds which cells exist, as references may lie ahead.

use super::circuit::{Cell, Circuit, HALT, PORTS, READ, WRITE};
use super::line::{Line, Token, lines};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits;
use crate::source::{Position, Source};

pub fn parse(source: &Source, diagnostics: &mut Diagnostics) -> Circuit {
    let numbers = defined_numbers(source, diagnostics);
    let cells = (0..numbers.len()).map(|index| Cell::holding(index, false, None)).collect();
    let mut parser = Parser { circuit: Circuit { cells, numbers }, idle_reference: None };
    let mut locator = source.locator();
    for (number, line) in numbered_lines(source) {
        if diagnostics.is_full() {
            break;
        }
        let at = locator.locate(line.first.start);
        if let Err(error) = number.and_then(|number| parser.define(number, line, at)) {
            diagnostics.report(error);
        }
    }
    if let Some(token) = parser.idle_reference {
        diagnostics.report(
            Diagnostic::warning(token.span(), "a reference does nothing without a table")
                .label("this cell keeps its value")
                .help("put a table before it, such as `0011` to copy; other such cells are not reported"),
        );
    }
    let stays_off = |port: usize| {
        let cell = &parser.circuit.cells[port];
        !cell.initial && cell.holds(port)
    };
    if !diagnostics.has_errors() && [HALT, WRITE, READ].into_iter().all(stays_off) {
        diagnostics
            .report(Diagnostic::warning(0..0, "this circuit runs for ever, and never reads or writes").help(
                "cell 0 stops it, cell 1 writes and cell 3 reads; give one of them a table, or `i: 1`",
            ));
    }
    parser.circuit
}

fn numbered_lines(source: &Source) -> impl Iterator<Item = (Result<u64, Diagnostic>, Line<'_>)> {
    let mut next = Some(0);
    lines(&source.text).map(move |mut line| {
        let number = line.number().and_then(|given| given.or(next).ok_or_else(|| line.first.too_large()));
        if let Ok(number) = number {
            next = number.checked_add(1);
        }
        (number, line)
    })
}

fn defined_numbers(source: &Source, diagnostics: &mut Diagnostics) -> Vec<u64> {
    let mut numbers = Vec::new();
    let mut errors = 0;
    for (number, line) in numbered_lines(source) {
        if numbers.len() == limits::INSTRUCTIONS {
            diagnostics.abandon(Diagnostic::over_limit(line.first.span(), limits::INSTRUCTIONS, "cells"));
            return Vec::new();
        }
        match number {
            Ok(number) => numbers.push(number),
            Err(_) => errors += 1,
        }
        // This much is wrong only with a file that is not Truth at all.
        if errors == 1000 * limits::ERRORS {
            break;
        }
    }
    numbers.extend(0..PORTS as u64);
    numbers.sort();
    numbers.dedup();
    numbers
}

struct Parser<'a> {
    circuit: Circuit,
    /// The first reference of a cell that has no table.
    idle_reference: Option<Token<'a>>,
}

impl<'a> Parser<'a> {
    fn index_of(&self, number: u64) -> Option<usize> {
        let numbers = &self.circuit.numbers;
        // Most circuits leave no gaps.
        if numbers.last() == Some(&(numbers.len() as u64 - 1)) {
            return (number < numbers.len() as u64).then_some(number as usize);
        }
        numbers.binary_search(&number).ok()
    }

    fn define(&mut self, number: u64, line: Line<'a>, at: Position) -> Result<(), Diagnostic> {
        let Some(index) = self.index_of(number) else {
            return Ok(());
        };
        if let Some(earlier) = self.circuit.cells[index].at {
            return Err(Diagnostic::error(line.first.span(), format!("cell {number} is defined twice"))
                .label(format!("line {} defines it already", earlier.line))
                .help("a line with no number defines the cell after the one before it"));
        }
        self.circuit.cells[index].at = Some(at);

        let definition = line.definition()?;
        let [first, second] = definition.references.map(|token| match token {
            Some(token) => self.resolve(token, number, definition.table.is_some()),
            None => Ok(HALT as u32),
        });
        let references = [first?, second?];
        let cell = &mut self.circuit.cells[index];
        cell.initial = definition.initial;
        match definition.table {
            Some(table) => (cell.table, cell.references) = (table, references),
            None => {
                self.idle_reference =
                    self.idle_reference.or(definition.references.into_iter().flatten().next())
            }
        }
        Ok(())
    }

    fn resolve(&self, token: Token<'_>, from: u64, has_table: bool) -> Result<u32, Diagnostic> {
        let amount = i128::from(token.number(token.text.trim_start_matches(['+', '-']), "a reference")?);
        let target = match token.text.as_bytes()[0] {
            b'+' => i128::from(from) + amount,
            b'-' => i128::from(from) - amount,
            _ => amount,
        };
        let index = u64::try_from(target).ok().and_then(|number| self.index_of(number));
        index.map(|index| index as u32).ok_or_else(|| {
            let help = match target {
                ..0 => format!("a signed reference counts from this cell, {from}, and the first cell is 0"),
                _ if has_table => format!("define it with a line that starts `{target}:`"),
                _ => "this line has no table; if this was meant as one, it takes four of 0, 1 and ?".into(),
            };
            Diagnostic::error(token.span(), format!("there is no cell {target}")).help(help)
        })
    }
}
