//! How long `--run` takes with its cache, and without.

use std::path::Path;
use std::{fs, io};

use crate::measure::{Run, in_turns};
use crate::scratch::{Scratch, tru2c};
use crate::table::Table;

/// Each takes milliseconds, so there are many rounds.
const ROUNDS: usize = 21;

pub fn compare(scratch: &Scratch) -> io::Result<()> {
    let mut table =
        Table::new("The cache of `--run`", "Program | No cache, ms | A hit, ms | The executable alone, ms");
    let input = scratch.path("input");
    fs::write(&input, "10\n")?;
    for name in ["hello.tru", "fibonacci.tru", "collatz.turi"] {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(name);
        let run = |flags: &[&str]| {
            let mut command = tru2c(&source);
            command
                .arg("--run")
                .args(flags)
                .env_remove("TRU2C_NO_CACHE")
                .env("XDG_CACHE_HOME", scratch.path("cache"));
            Run::new(command, &input, scratch.path(&format!("run{}.out", flags.len())))
        };
        let mut runs = [run(&["--no-cache"]), run(&[]), scratch.build(&source, "", &input)?.0];
        let [miss, hit, alone] = in_turns(&mut runs, ROUNDS)?.map(|cost| cost.seconds * 1000.0);
        runs.iter().try_for_each(|run| run.check(&scratch.path("run0.out")))?;
        table.row(&format!("`{name}` | {miss:.0} | {hit:.1} | {alone:.1}"));
    }
    Ok(())
}
