//! Turns C into an executable.

mod advice;
mod cache;
mod compiler;
mod debugging;
mod driver;
mod executable;
mod flags;
mod jobserver;
mod plan;
mod probe;
mod processes;
mod settings;
mod signals;
mod split;
mod target;
mod words;
mod workspace;

use std::ffi::OsStr;
use std::process::ExitStatus;
use std::{fmt, io};

pub use target::{Target, executable_suffix};

use crate::options::Options;
use cache::{Entry, Key};
use compiler::Compiler;
use driver::Driver;
use executable::Executable;
use signals::Signals;
use workspace::Workspace;

/// The first line of each is its headline.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot find a C compiler: {0}\nhelp: name one with --cc or CC\n")]
    NotFound(String),
    #[error(
        "{name} opens a quote with {quote} and does not close it\nhelp: close it, or write \\{quote} for the character\n"
    )]
    OpenQuote { name: String, quote: char },
    #[error("{0} is not valid UTF-8\n")]
    NotUnicode(String),
    #[error("TRU2C_JOBS must be a number from 1 up, not `{0}`\n")]
    BadJobs(String),
    #[error("cannot run the C compiler `{compiler}`: {reason}\nhelp: {help}\n")]
    Missing { compiler: String, reason: io::Error, help: &'static str },
    #[error("the C compiler `{compiler}` failed ({status})\n{messages}help: {help}\n")]
    Failed { compiler: String, status: ExitStatus, messages: String, help: String },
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
    #[error("cannot work in a temporary folder: {}\nhelp: set {} to a writable folder\n", .0, advice::TEMPORARY_VARIABLE)]
    Io(#[from] io::Error),
    #[error("the system stopped the program\nhelp: {help}\n")]
    Stopped { status: u8, help: String },
    /// With the number of the signal.
    #[error("interrupted")]
    Interrupted(u8),
}

/// Which options the user set the size of static memory with. It displays as those to lower.
#[derive(Clone, Copy, Default)]
pub struct Sizes {
    pub memory: bool,
    pub stack: bool,
    pub heap: bool,
}

impl fmt::Display for Sizes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = [(self.memory, "--memory"), (self.stack, "--stack-size"), (self.heap, "--heap-size")];
        let given: Vec<_> =
            names.into_iter().filter_map(|(is_given, name)| is_given.then_some(name)).collect();
        f.write_str(&if given.is_empty() { "--stack-size or --heap-size".into() } else { given.join(" or ") })
    }
}

#[derive(Clone, Copy)]
pub struct Build<'a> {
    /// The text of `--cc`.
    pub compiler: Option<&'a str>,
    pub target: Option<&'a Target>,
    pub options: &'a Options,
    pub sizes: Sizes,
    /// The name of the file that the executable is to become.
    pub name: Option<&'a OsStr>,
    pub quiet: bool,
    pub verbose: bool,
    /// Writes to standard error.
    pub tell: fn(&str),
}

/// The place in the cache for one program's executable.
pub struct Cached(Entry);

impl<'a> Build<'a> {
    pub fn compile(&self, c: &str) -> Result<Executable, Error> {
        let workspace = Workspace::for_source(c)?;
        let path = Driver::new(self, &workspace, c)?.make()?;
        Ok(Executable { workspace, path })
    }

    /// `program` holds all that decides the C. There is no place if the cache is off, or is not safe.
    pub fn cached(&self, program: &[&str]) -> Option<Cached> {
        Entry::of(|| Key::new(program, &Compiler::find(self.compiler, self.cross()).ok()?)).map(Cached)
    }

    /// The target, unless that is this machine.
    fn cross(&self) -> Option<&'a Target> {
        self.target.filter(|&target| Some(target) != Target::host().as_ref())
    }
}

impl Cached {
    /// Runs the executable and gives its status, or nothing if it must be built first.
    pub fn run(&self, build: &Build<'_>) -> Result<Option<u8>, Error> {
        let Some(path) = self.0.find() else { return Ok(None) };
        if build.verbose {
            (build.tell)(&format!("running {} from the cache\n", path.display()));
        }
        match executable::run(path, &Signals::catch()?, build.sizes) {
            // Another run may have just removed it, or its folder may allow no executables.
            Err(Error::CannotRun(_)) => Ok(None),
            result => result.map(Some),
        }
    }

    pub fn store(&self, executable: &Executable) {
        let _ = self.0.store(&executable.path);
    }
}
