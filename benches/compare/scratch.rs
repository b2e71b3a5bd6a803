//! Builds programs in a temporary folder.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::measure::{Cost, Run, once};

pub struct Scratch(TempDir);

pub fn tru2c(source: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tru2c"));
    command.arg("--quiet").arg(source);
    command
}

pub fn megabytes(file: &Path) -> io::Result<f64> {
    Ok(fs::metadata(file)?.len() as f64 / 1e6)
}

fn build(compiler: &mut Command, executable: &Path, input: &Path) -> io::Result<(Run, Cost)> {
    let cost = once(compiler.arg("-o").arg(executable))?;
    Ok((Run::new(Command::new(executable), input, executable.with_extension("out")), cost))
}

impl Scratch {
    pub fn new() -> io::Result<Self> {
        tempfile::tempdir().map(Self)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Builds `source` with tru2c. Returns a run of it on `input`, and the cost of the build.
    pub fn build(&self, source: &Path, flags: &str, input: &Path) -> io::Result<(Run, Cost)> {
        build(tru2c(source).args(flags.split_whitespace()).arg("--build"), &self.executable(source), input)
    }

    /// Likewise with another tru2c.
    pub fn build_with(&self, other: &Path, source: &Path, flags: &str, input: &Path) -> io::Result<Run> {
        let mut command = Command::new(other);
        command.args(["--quiet", "--build"]).arg(source).args(flags.split_whitespace());
        build(&mut command, &self.path("baseline"), input).map(|(run, _)| run)
    }

    /// Likewise for the plain C beside `source`, with flags such as `-O2`.
    pub fn build_twin(&self, source: &Path, flags: &str, input: &Path) -> io::Result<(Run, Cost)> {
        let twin = source.with_extension("c");
        build(Command::new("cc").arg(&twin).args(flags.split_whitespace()), &self.executable(&twin), input)
    }

    /// Returns the cost of turning `source` into C, and the megabytes of that.
    pub fn transpile(&self, source: &Path) -> io::Result<(Cost, f64)> {
        let c = self.path("transpiled.c");
        Ok((once(tru2c(source).arg("-o").arg(&c))?, megabytes(&c)?))
    }

    fn executable(&self, source: &Path) -> PathBuf {
        self.path(&source.file_name().unwrap_or_default().to_string_lossy().replace('.', "-"))
    }
}
