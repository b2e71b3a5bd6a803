//! Writes large programs such as a compiler from Brainfuck makes, each with a twin in plain C.
//!
//! They hold byte cells, copy loops, counted loops and walks along an array of records, and print
//! their variables once for each character of input.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use fastrand::Rng;

const CELLS: usize = 100;
const VARIABLES: std::ops::Range<usize> = 1..9;
const FIRST_COUNTER: usize = 9;
const ARRAY: usize = 15;
const RECORDS: usize = 20;

struct Writer {
    tru: BufWriter<File>,
    c: BufWriter<File>,
    rng: Rng,
    /// The cell that the program is on, as if every walk ended where it began.
    cell: usize,
}

/// Writes `STEM.tru` and `STEM.c`, with about 75 instructions for each statement.
pub fn write(stem: &Path, statements: usize, seed: u64) -> io::Result<()> {
    let create = |extension| File::create(stem.with_extension(extension)).map(BufWriter::new);
    let mut writer = Writer { tru: create("tru")?, c: create("c")?, rng: Rng::with_seed(seed), cell: 0 };
    writeln!(writer.tru, "(1)><>({CELLS})>><<[(0)>><>(1)>>>>>><<](0)><>(0)")?;
    writeln!(writer.c, "#include <stdio.h>\nstatic unsigned char tape[{CELLS}];")?;
    writeln!(writer.c, "int main(void) {{\nunsigned char *p = tape;")?;
    (0..RECORDS).try_for_each(|record| writer.on(ARRAY + 3 * record, "+"))?;
    writer.on(0, ",[[->+<]")?;
    writer.statements(statements, 0)?;
    VARIABLES.into_iter().try_for_each(|cell| writer.on(cell, ":"))?;
    writer.on(0, ";,]")?;
    writeln!(writer.c, "}}")?;
    writer.tru.flush().and(writer.c.flush())
}

impl Writer {
    fn statements(&mut self, mut count: usize, depth: usize) -> io::Result<()> {
        while count > 0 {
            let mut cells = Vec::from_iter(VARIABLES);
            self.rng.shuffle(&mut cells);
            let mut used = 1;
            match self.rng.u8(..20) {
                0..3 if depth < 2 && count > 1 => {
                    used = self.rng.usize(2..=count.min(12));
                    let rounds = "+".repeat(self.rng.usize(2..5));
                    self.on(FIRST_COUNTER + depth, &(rounds + "[-"))?;
                    self.statements(used - 1, depth + 1)?;
                    self.on(FIRST_COUNTER + depth, "]")?;
                }
                0..6 => {
                    let bump = "+".repeat(self.rng.usize(1..8));
                    self.on(ARRAY, &format!("[>{bump}>>]<<<[<<<]>>>"))?;
                    self.drain(ARRAY + 1, &[(cells[0], "+")])?;
                }
                6..13 => {
                    let bump = if self.rng.bool() { "+" } else { "+++" };
                    self.drain(cells[0], &[(cells[1], bump), (cells[2], "-")])?;
                }
                _ => {
                    let bump = if self.rng.bool() { "+" } else { "-" }.repeat(self.rng.usize(1..31));
                    self.on(cells[0], &bump)?;
                }
            }
            count -= used;
        }
        Ok(())
    }

    fn drain(&mut self, counter: usize, changes: &[(usize, &str)]) -> io::Result<()> {
        self.on(counter, "[-")?;
        changes.iter().try_for_each(|&(cell, code)| self.on(cell, code))?;
        self.on(counter, "]")
    }

    /// Goes to `cell`, and writes some Brainfuck. `:` prints a number, and `;` ends the line.
    fn on(&mut self, cell: usize, code: &str) -> io::Result<()> {
        let moves = if cell > self.cell { ">" } else { "<" }.repeat(cell.abs_diff(self.cell));
        self.cell = cell;
        for run in (moves + code).as_bytes().chunk_by(|a, b| a == b && b"+-".contains(a)) {
            let n = run.len();
            let (tru, c) = match run[0] {
                b'>' => ("(1)><>>>><>(0)><>", "p++;"),
                b'<' => (">>><>", "p--;"),
                b'[' => (">><<[", "while (*p) {"),
                b']' => (">><<]", "}"),
                b'+' => (&*format!("({n})<<<>><<(255)<<>[(256)>>>>(0)]"), &*format!("*p += {n};")),
                b'-' => (&*format!("({n})>>>>>><<(0)>><><<>[(256)<<<(0)]"), &*format!("*p -= {n};")),
                b',' => ("<><<<><><(1)<<<", "*p = getchar() + 1;"),
                b':' => (">><<<><>><>(32)<><>><<", "printf(\"%d \", *p);"),
                _ => ("(10)<><>><<", "putchar(10);"),
            };
            writeln!(self.tru, "{tru}")?;
            writeln!(self.c, "{c}")?;
        }
        Ok(())
    }
}
