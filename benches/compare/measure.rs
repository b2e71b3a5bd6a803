//! Times whole processes, and checks what they print.

use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use wait4::Wait4;

/// How often a program is timed, unless it takes seconds.
pub const ROUNDS: usize = 5;

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub peak_mib: f64,
}

/// Runs a command, which must succeed.
pub fn once(command: &mut Command) -> io::Result<Cost> {
    let start = Instant::now();
    let used = command.spawn()?.wait4()?;
    if !used.status.success() {
        return Err(io::Error::other(format!("{command:?} failed: {}", used.status)));
    }
    Ok(Cost {
        seconds: start.elapsed().as_secs_f64(),
        peak_mib: used.rusage.maxrss as f64 / f64::from(1 << 20),
    })
}

/// A command, with files for its standard input and output.
pub struct Run {
    command: Command,
    input: PathBuf,
    output: PathBuf,
}

impl Run {
    pub fn new(command: Command, input: &Path, output: PathBuf) -> Self {
        Self { command, input: input.into(), output }
    }

    pub fn once(&mut self) -> io::Result<Cost> {
        once(self.command.stdin(File::open(&self.input)?).stdout(File::create(&self.output)?))
    }

    /// Fails unless the last round printed what `expected` holds.
    pub fn check(&self, expected: &Path) -> io::Result<()> {
        // A child's peak starts from that of this process, so nothing large is held in memory here.
        let bytes = |path| File::open(path).map(|file| BufReader::new(file).bytes().map(Result::ok));
        if bytes(&*self.output)?.eq(bytes(expected)?) {
            return Ok(());
        }
        Err(io::Error::other(format!("{:?} did not print the same as {}", self.command, expected.display())))
    }
}

/// Times the runs turn by turn, and returns the median round of each.
fn medians(runs: &mut [Run], rounds: usize) -> io::Result<Vec<Cost>> {
    let mut costs = vec![Vec::new(); runs.len()];
    for _ in 0..rounds {
        for (run, costs) in runs.iter_mut().zip(&mut costs) {
            costs.push(run.once()?);
        }
    }
    costs.iter_mut().for_each(|costs| costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds)));
    Ok(costs.iter().map(|costs| costs[rounds / 2]).collect())
}

/// The same for a fixed number of runs.
pub fn in_turns<const N: usize>(runs: &mut [Run; N], rounds: usize) -> io::Result<[Cost; N]> {
    medians(runs, rounds).map(|costs| std::array::from_fn(|index| costs[index]))
}

/// The same for runs that must all print the same.
pub fn all_alike(mut runs: Vec<Run>, rounds: usize) -> io::Result<Vec<Cost>> {
    let costs = medians(&mut runs, rounds)?;
    runs.windows(2).try_for_each(|pair| pair[0].check(&pair[1].output))?;
    // Some outputs are a hundred megabytes.
    runs.iter().try_for_each(|run| fs::remove_file(&run.output))?;
    Ok(costs)
}

pub fn side_by_side(runs: [Run; 2], rounds: usize) -> io::Result<[Cost; 2]> {
    all_alike(runs.into(), rounds).map(|costs| [costs[0], costs[1]])
}
