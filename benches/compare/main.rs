//! `cargo bench [-- NAME...]`: compiled programs beside plain C, as Markdown tables.
//!
//! A name is that of a workload, `tape` or `scale`. If `PYTRU` gives the path of pytru's `tru.py`,
//! that is timed too.

mod measure;
mod tape;
mod workload;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use measure::{Cost, once, side_by_side};
use workload::Workload;

const TAPE_INPUT: &str = "A line of text, for the checksums to chew on.\n";

fn main() -> io::Result<()> {
    let names: Vec<String> = env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let is_wanted = |name: &str| names.is_empty() || names.iter().any(|wanted| wanted == name);
    let folder = tempfile::tempdir()?;
    let bench = Bench { folder: folder.path(), workloads: Workload::all()? };
    tape::write(&bench.path("small"), 200, 1)?;
    let tape = Workload::generated(bench.path("small.tru"), TAPE_INPUT, 2000);
    let wanted = || bench.workloads.iter().chain([&tape]).filter(|workload| is_wanted(&workload.name));

    heading("Workload | Beside | tru2c, s | Other, s | Ratio | tru2c, MiB | Other, MiB");
    wanted().try_for_each(|workload| bench.beside_twin(workload))?;
    if let Some(pytru) = env::var_os("PYTRU") {
        heading("Workload | Input | tru2c, s | pytru, s | Times faster | tru2c, MiB | pytru, MiB");
        wanted().try_for_each(|workload| bench.beside_pytru(workload, Path::new(&pytru)))?;
    }
    if is_wanted("scale") {
        heading(
            "Seed | Build 1,000, s | Ratio to `cc -O2` | Build 10,000, s | Ratio to 1,000 | MiB | Transpile 100,000, s | MiB",
        );
        (1..=3).try_for_each(|seed| bench.scale(seed))?;
    }
    Ok(())
}

fn heading(columns: &str) {
    println!("\n| {columns} |\n{}|", "| --- ".repeat(columns.split('|').count()));
}

fn tru2c(source: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tru2c"));
    command.arg("--quiet").arg(source);
    command
}

struct Bench<'a> {
    folder: &'a Path,
    workloads: Vec<Workload>,
}

impl Bench<'_> {
    fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    fn build(&self, source: &Path, flags: &str, name: &str) -> io::Result<(Command, Cost)> {
        let cost =
            once(tru2c(source).args(flags.split_whitespace()).arg("--build").arg("-o").arg(self.path(name)))?;
        Ok((Command::new(self.path(name)), cost))
    }

    fn build_twin(&self, source: &Path) -> io::Result<(Command, Cost)> {
        let cost = once(
            Command::new("cc").arg("-O2").arg(source.with_extension("c")).arg("-o").arg(self.path("twin")),
        )?;
        Ok((Command::new(self.path("twin")), cost))
    }

    fn beside_twin(&self, workload: &Workload) -> io::Result<()> {
        let (input, other_input) = (self.path("input"), self.path("other-input"));
        workload.write_input(&input)?;
        let (ours, _) = self.build(&workload.source, &workload.flags, "ours")?;
        let (label, other) =
            match self.workloads.iter().find(|other| Some(&other.name) == workload.like.as_ref()) {
                Some(other) => {
                    other.write_input(&other_input)?;
                    (
                        format!("`{}`", other.name),
                        (self.build(&other.source, &other.flags, "other")?.0, &*other_input),
                    )
                }
                None => ("plain C".into(), (self.build_twin(&workload.source)?.0, &*input)),
            };
        let [a, b] = side_by_side([(ours, &input), other], self.folder)?;
        row(&workload.name, &label, [a, b], format!("{:.2}", a.seconds / b.seconds));
        Ok(())
    }

    fn beside_pytru(&self, workload: &Workload, pytru: &Path) -> io::Result<()> {
        let Some(text) = &workload.pytru_input else { return Ok(()) };
        let (source, input) = (self.path("pytru.tru"), self.path("input"));
        fs::write(&input, format!("{text}\n"))?;
        // pytru spells `read integer` the other way, and stumbles over some layouts.
        once(tru2c(&workload.source).args(["--emit", "pretty", "-o"]).arg(&source))?;
        fs::write(self.path("pretty.tru"), fs::read_to_string(&source)?.replace("<><>>> ", "<><>< "))?;
        once(tru2c(&self.path("pretty.tru")).args(["--emit", "min", "-o"]).arg(&source))?;
        let mut python = Command::new("python3");
        python.arg(pytru).arg(&source);
        let (ours, _) = self.build(&source, "--dialect pytru", "ours")?;
        let [a, b] = side_by_side([(ours, &input), (python, &input)], self.folder)?;
        row(&workload.name, text, [a, b], format!("{:.0}", b.seconds / a.seconds));
        Ok(())
    }

    /// How building grows with the number of statements in a tape program.
    fn scale(&self, seed: u64) -> io::Result<()> {
        let (source, input) = (self.path("large.tru"), self.path("input"));
        fs::write(&input, TAPE_INPUT)?;
        tape::write(&source, 1000, seed)?;
        let ((ours, small), (twin, twin_cost)) =
            (self.build(&source, "", "ours")?, self.build_twin(&source)?);
        side_by_side([(ours, &input), (twin, &input)], self.folder)?;

        tape::write(&source, 10_000, seed)?;
        let (ours, large) = self.build(&source, "", "ours")?;
        // Only the output of this twin matters, and optimising it takes minutes.
        once(Command::new("cc").arg(source.with_extension("c")).arg("-o").arg(self.path("twin")))?;
        side_by_side([(ours, &input), (Command::new(self.path("twin")), &input)], self.folder)?;

        tape::write(&source, 100_000, seed)?;
        let huge = once(tru2c(&source).arg("-o").arg(self.path("huge.c")))?;
        println!(
            "| {seed} | {:.2} | {:.2} | {:.1} | {:.1} | {:.0} | {:.1} | {:.0} |",
            small.seconds,
            small.seconds / twin_cost.seconds,
            large.seconds,
            large.seconds / small.seconds,
            large.peak_mib,
            huge.seconds,
            huge.peak_mib
        );
        Ok(())
    }
}

fn row(name: &str, label: &str, [a, b]: [Cost; 2], ratio: String) {
    println!(
        "| `{name}` | {label} | {:.3} | {:.3} | {ratio} | {:.0} | {:.0} |",
        a.seconds, b.seconds, a.peak_mib, b.peak_mib
    );
}
