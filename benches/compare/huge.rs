//! What it takes to build sources near the limit of their size, for `docs/limits.md`.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use wait4::Wait4;

use crate::scratch::{Scratch, tru2c};
use crate::table::Table;

const BYTES: usize = 120 << 20;

/// A description, the extension, more flags, and the piece of text with each number.
type Source = (&'static str, &'static str, &'static str, fn(usize) -> String);

const SOURCES: [Source; 6] = [
    ("TRNG, small loops", "trng", "", |_| "rdi lop wrt dec 1 pol pfw 1 inc 3 pbw 1\n".into()),
    ("TRNG, one `set` of text that is not ASCII", "trng", "--stack-size 128M", |number| {
        if number == 0 { "rdi set ".into() } else { "é".repeat(64) }
    }),
    ("Truth, tangled cells", "truth", "", |cell| circuit(cell, cell.wrapping_mul(2_654_435_761) >> 7)),
    ("Truth, regular cells", "truth", "", |cell| circuit(cell, cell.saturating_sub(2))),
    ("Turi, a straight run", "turi", "", |_| {
        "eugh ip ip ip ip ip ip, ip; eugh ip ip ip ip, ip, ip; eugh ip ip ip ip, ip\n".into()
    }),
    ("tru at `-O0`", "tru", "-O0", |_| "<><>< >><< <<< <><<\n".into()),
];

/// A chain from the input to the output, in which each cell also reads an earlier one that `other` picks.
fn circuit(cell: usize, other: usize) -> String {
    const CELLS: usize = 4_000_000;
    match cell {
        0 => format!("1: 1111 1\n2: 0011 {CELLS}\n3: 1111 3\n"),
        5..=CELLS => format!("{cell}: 0110 {} {}\n", cell - 1, other % cell),
        1..5 => "\n".into(),
        _ => String::new(),
    }
}

pub fn builds(scratch: &Scratch) -> io::Result<()> {
    let mut table = Table::new("Huge sources", "Source | MiB | Processor time, s | Peak memory, MiB");
    for (description, extension, flags, piece) in SOURCES {
        let source = scratch.path(&format!("huge.{extension}"));
        let (mut file, mut bytes) = (BufWriter::new(File::create(&source)?), 0);
        for piece in (0..).map(piece).take_while(|piece| !piece.is_empty()) {
            file.write_all(piece.as_bytes())?;
            bytes += piece.len();
            if bytes >= BYTES {
                break;
            }
        }
        file.flush()?;
        let mut command = tru2c(&source);
        command.args(flags.split_whitespace()).args(["--build", "-o"]).arg(scratch.path("huge"));
        let used = command.spawn()?.wait4()?;
        if !used.status.success() {
            return Err(io::Error::other(format!("{command:?} failed: {}", used.status)));
        }
        let seconds = (used.rusage.utime + used.rusage.stime).as_secs_f64();
        table.row(&format!("{description} | {} | {seconds:.0} | {}", bytes >> 20, used.rusage.maxrss >> 20));
    }
    Ok(())
}
