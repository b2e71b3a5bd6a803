//! A temporary folder and the processes that work in it. Neither outlives tru2c, even when a signal
//! ends the work.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek};
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use super::jobserver::Jobserver;
use super::processes::{Ending, Process};
use super::signals::Signals;
use super::{Error, cache};

/// With more builds of one program at once, the rest get random names, and miss in a compiler's cache.
const STABLE_NAMES: usize = 64;

pub struct Workspace {
    // Fields are dropped in order, so the folder goes while signals are still held back.
    folder: TempDir,
    signals: Signals,
    jobserver: Jobserver,
}

/// How some commands ended.
#[derive(Default)]
pub struct Report {
    /// How the first that failed did.
    pub failure: Option<Ending>,
    /// What that one printed, or else what they all did.
    pub messages: String,
}

impl Workspace {
    pub fn for_source(c: &str) -> io::Result<Self> {
        let (jobserver, signals) = (Jobserver::inherited(), Signals::catch()?);
        Ok(Self { folder: make_folder(c)?, signals, jobserver })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    pub fn signals(&self) -> &Signals {
        &self.signals
    }

    /// Runs `commands` in order, at most `jobs` at a time, until one fails. `tick` is called now and then.
    pub fn run_all(&self, commands: Vec<Command>, jobs: usize, tick: impl Fn()) -> Result<Report, Error> {
        let mut waiting = commands.into_iter().peekable();
        // One for each process but the first. Declared first, so that they go back once those have ended.
        let mut tokens = Vec::new();
        let mut running: Vec<(Process, File)> = Vec::new();
        let mut report = Report::default();
        loop {
            while running.len() < jobs && waiting.peek().is_some() {
                if running.len() > tokens.len() {
                    let Some(token) = self.jobserver.acquire() else { break };
                    tokens.push(token);
                }
                running.extend(waiting.next().map(|command| self.start(command)).transpose()?);
            }
            if running.is_empty() {
                return Ok(report);
            }
            tokens.truncate(running.len() - 1);
            self.signals.pause();
            tick();
            for (mut process, log) in std::mem::take(&mut running) {
                match process.poll(&self.signals)? {
                    None => running.push((process, log)),
                    Some(ending) if ending.status.success() => report.messages += &read_back(log)?,
                    failure => return Ok(Report { failure, messages: read_back(log)? }),
                }
            }
        }
    }

    /// Starts a command that prints to a file of its own.
    fn start(&self, mut command: Command) -> Result<(Process, File), Error> {
        let log = tempfile::tempfile_in(self.path())?;
        command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log.try_clone()?);
        Ok((Process::start(&mut command)?, log))
    }
}

/// The folder is named after the C, as ccache and its kin know a file by its path. It is always a new
/// one, so a name that someone has taken is merely passed over.
fn make_folder(c: &str) -> io::Result<TempDir> {
    let checksum = cache::checksum(c.as_bytes());
    let mut attempt = 0;
    loop {
        let prefix = format!("tru2c-{checksum:.16}-{attempt}");
        let mut builder = tempfile::Builder::new();
        builder.prefix(&prefix).rand_bytes(if attempt < STABLE_NAMES { 0 } else { 8 });
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        match builder.tempdir() {
            Err(error) if error.kind() == ErrorKind::AlreadyExists && attempt < STABLE_NAMES => attempt += 1,
            result => return result,
        }
    }
}

fn read_back(mut log: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    log.rewind()?;
    log.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
