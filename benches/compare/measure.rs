//! Times whole processes.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

const ROUNDS: usize = 5;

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
        return Err(io::Error::other(format!("{} failed: {}", command.get_program().display(), used.status)));
    }
    Ok(Cost {
        seconds: start.elapsed().as_secs_f64(),
        peak_mib: used.rusage.maxrss as f64 / f64::from(1 << 20),
    })
}

/// Runs two commands turn by turn, each on its input, and returns the median round of each. They
/// must print the same.
pub fn side_by_side(mut runs: [(Command, &Path); 2], folder: &Path) -> io::Result<[Cost; 2]> {
    let outputs = ["first.out", "second.out"].map(|name| folder.join(name));
    let mut costs: [Vec<Cost>; 2] = Default::default();
    for _ in 0..ROUNDS {
        for (((command, input), output), costs) in runs.iter_mut().zip(&outputs).zip(&mut costs) {
            costs.push(once(
                command.stdin(File::open(input)?).stdout(File::create(output)?).stderr(Stdio::inherit()),
            )?);
        }
    }
    // A child's peak starts from that of this process, so nothing large is held in memory here.
    let [first, second] =
        [File::open(&outputs[0])?, File::open(&outputs[1])?].map(|file| BufReader::new(file).bytes());
    if !first.map(Result::ok).eq(second.map(Result::ok)) {
        return Err(io::Error::other("the outputs differ"));
    }
    Ok(costs.map(|mut rounds| {
        rounds.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        rounds[ROUNDS / 2]
    }))
}
