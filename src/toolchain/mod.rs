//! Turns C into an executable.

mod advice;
mod compiler;
mod target;
mod workspace;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

pub use target::{Target, executable_suffix};

use crate::options::Options;
use workspace::Workspace;

const WRONG_TARGET: &str = "tru2c_wrong_target";
const MOST_MESSAGE_LINES: usize = 40;

/// The first line of each is its headline.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot find a C compiler: {0}\nhelp: name one with --cc or CC\n")]
    NotFound(String),
    #[error("cannot run the C compiler `{compiler}`: {reason}\nhelp: {help}\n")]
    Missing { compiler: String, reason: io::Error, help: &'static str },
    #[error("the C compiler `{compiler}` failed ({status})\n{messages}help: {help}\n")]
    Failed { compiler: String, status: ExitStatus, messages: String, help: &'static str },
    #[error(
        "the C compiler `{0}` wrote no executable\nhelp: check CFLAGS, or name another compiler with --cc or CC\n"
    )]
    NoExecutable(String),
    #[error(
        "the C compiler `{compiler}` does not build for {target}\n\
         help: name a compiler for that platform with --cc or CC\n"
    )]
    WrongTarget { compiler: String, target: String },
    #[error("cannot run the program: {}\nhelp: {}\n", .0, advice::cannot_run(.0))]
    CannotRun(io::Error),
    #[error("cannot work in a temporary folder: {0}\nhelp: set TMPDIR to a writable folder\n")]
    Io(#[from] io::Error),
    /// With the status to exit with.
    #[error(
        "the system stopped the program\n\
         help: it may lack the memory for it; lower --stack-size or --heap-size\n"
    )]
    Crashed(u8),
    /// With the number of the signal.
    #[error("interrupted")]
    Interrupted(u8),
}

pub struct Build<'a> {
    /// The text of `--cc`.
    pub compiler: Option<&'a str>,
    pub target: Option<&'a Target>,
    pub options: &'a Options,
    pub quiet: bool,
    pub verbose: bool,
}

pub struct Executable {
    workspace: Workspace,
    path: PathBuf,
}

impl Build<'_> {
    pub fn compile(&self, c: &str) -> Result<Executable, Error> {
        let workspace = Workspace::new()?;
        let source = workspace.path().join("program.c");
        let log = workspace.path().join("messages");
        let path = workspace.path().join(format!("program{}", executable_suffix(self.target)));
        let mut file = File::create(&source)?;
        file.write_all(c.as_bytes())?;
        if let Some(target) = self.target {
            // Only the compiler itself knows what it builds for.
            writeln!(file, "#if !({})\n#error {WRONG_TARGET}\n#endif", target.test())?;
        }
        drop(file);

        let mut command = self.command(&source, c.len(), &path)?;
        let compiler = command.get_program().to_string_lossy().into_owned();
        if self.verbose {
            let _ = writeln!(io::stderr(), "{}", spell(&command));
        }
        let sink = File::create(&log)?;
        command.stdin(Stdio::null()).stdout(sink.try_clone()?).stderr(sink);
        let child = match command.spawn() {
            Ok(child) => child,
            Err(reason) => return Err(Error::Missing { compiler, reason, help: advice::missing(self) }),
        };
        let progress = self.progress(&compiler, c.len());
        let status = workspace.wait(child, |elapsed| {
            if elapsed > Duration::from_secs(1) {
                progress.tick();
            }
        });
        progress.finish_and_clear();
        let status = status?;

        let messages = String::from_utf8_lossy(&fs::read(&log)?).into_owned();
        if let Some(target) = self.target.filter(|_| messages.contains(WRONG_TARGET)) {
            let target = target.gnu_triple();
            return Err(Error::WrongTarget { compiler, target });
        }
        if !status.success() {
            let help = advice::failed(self, &compiler, &messages);
            let lines = messages.lines().take(MOST_MESSAGE_LINES);
            let messages = lines.map(|line| format!("  {line}\n")).collect();
            return Err(Error::Failed { compiler, status, messages, help });
        }
        if self.verbose {
            let _ = io::stderr().write_all(messages.as_bytes());
        }
        // A compiler for Windows adds the extension unasked.
        let path = [path.with_extension("exe"), path].into_iter().find(|path| path.is_file());
        let path = path.ok_or(Error::NoExecutable(compiler))?;
        Ok(Executable { workspace, path })
    }

    /// A spinner, which draws only on a terminal.
    fn progress(&self, compiler: &str, size: usize) -> ProgressBar {
        match ProgressStyle::with_template("{spinner} {msg}, {elapsed}") {
            Ok(style) if !self.quiet => {
                let message = format!("{compiler} is compiling {} KiB of C", size >> 10);
                ProgressBar::new_spinner().with_style(style).with_message(message)
            }
            _ => ProgressBar::hidden(),
        }
    }
}

impl Executable {
    pub fn into_bytes(self) -> Result<Vec<u8>, Error> {
        Ok(fs::read(&self.path)?)
    }

    /// Runs it on this process's standard streams, and returns the status that a shell would see.
    pub fn run(self) -> Result<u8, Error> {
        let child = Command::new(&self.path).spawn().map_err(Error::CannotRun)?;
        let status = self.workspace.wait(child, |_| {})?;
        #[cfg(unix)]
        if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
            use signal_hook::consts::{SIGKILL, SIGSEGV};
            let status = 128 + signal as u8;
            // These are how a program ends whose static memory cannot be had.
            return if matches!(signal, SIGKILL | SIGSEGV) {
                Err(Error::Crashed(status))
            } else {
                Ok(status)
            };
        }
        Ok(status.code().and_then(|code| code.try_into().ok()).unwrap_or(1))
    }
}

/// A command as a shell would take it. Its `Debug` form would show the environment too.
fn spell(command: &Command) -> String {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    let quote = |word: &str| shlex::try_quote(word).map_or(word.to_owned(), String::from);
    words.map(|word| quote(&word.to_string_lossy())).collect::<Vec<_>>().join(" ")
}
