//! What a build made, and running it.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

use super::processes::Process;
use super::signals::Signals;
use super::workspace::Workspace;
use super::{Error, Sizes, advice};

/// The part of the workspace for an executable that has its final name, and for its companions.
pub const NAMED_FOLDER: &str = "named";

/// The extensions of debugging information that a linker keeps beside the executable.
const COMPANIONS: [&str; 2] = ["dSYM", "pdb"];

pub struct Executable {
    pub(super) workspace: Workspace,
    pub(super) path: PathBuf,
}

/// A file's path from the executable's folder, and its contents.
pub type Companion = (PathBuf, Vec<u8>);

impl Executable {
    pub fn into_files(self) -> Result<(Vec<u8>, Vec<Companion>), Error> {
        let folder = &self.workspace.path().join(NAMED_FOLDER);
        let mut pending = if folder.exists() { entries(folder)? } else { Vec::new() };
        pending.retain(|path| {
            *path != self.path && COMPANIONS.iter().any(|it| path.extension() == Some(it.as_ref()))
        });
        let mut companions = Vec::new();
        while let Some(path) = pending.pop() {
            if path.is_dir() {
                pending.extend(entries(&path)?);
            } else if let Ok(relative) = path.strip_prefix(folder) {
                companions.push((relative.to_owned(), fs::read(&path)?));
            }
        }
        Ok((fs::read(&self.path)?, companions))
    }

    pub fn run(self, sizes: Sizes) -> Result<u8, Error> {
        run(&self.path, self.workspace.signals(), sizes)
    }
}

fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect()
}

/// Runs a program on this process's standard streams, and returns the status that a shell would see.
pub fn run(path: &Path, signals: &Signals, sizes: Sizes) -> Result<u8, Error> {
    let ending = Process::start(&mut Command::new(path))?.wait(signals)?;
    let Some(signal) = ending.signal() else {
        return Ok(ending.status.code().and_then(|code| code.try_into().ok()).unwrap_or(1));
    };
    let status = 128 + signal;
    advice::stopped(ending, sizes).map_or(Ok(status), |help| Err(Error::Stopped { status, help }))
}
