//! Runs tru2c and the programs that it makes.

// Each test crate uses its own part of this.
#![allow(dead_code, unused_imports)]

mod conversation;
pub mod programs;
mod seeds;

use std::ffi::OsString;
use std::fs;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub use conversation::Conversation;
pub use seeds::{in_parallel, seeds};

pub const TRU2C: &str = env!("CARGO_BIN_EXE_tru2c");
pub const STRICT_C99: &str = "cc -std=c99 -pedantic -Wall -Wextra -Wconversion -Wshadow -Werror -O1";
pub const STRICT_C89: &str = "cc -std=c89 -pedantic -Wall -Wextra -Wconversion -Wshadow -Werror -O1";

#[derive(Clone, PartialEq, Eq)]
pub struct Outcome {
    /// Negative if a signal ended the process.
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl std::fmt::Debug for Outcome {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let stdout = self.stdout.escape_ascii();
        write!(f, "status {:?}, stdout \"{stdout}\", stderr {:?}", self.status, self.stderr)
    }
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        let status = output.status.code();
        #[cfg(unix)]
        let status =
            status.or(std::os::unix::process::ExitStatusExt::signal(&output.status).map(|signal| -signal));
        Self { status, stdout: output.stdout, stderr }
    }
}

impl Outcome {
    /// Drops the line in which tru's interpreter and debug builds show the stacks after an error.
    pub fn without_stacks(mut self) -> Self {
        self.stderr =
            self.stderr.split_inclusive('\n').filter(|line| !line.contains(": note: stacks | ")).collect();
        self
    }

    /// Standard output, of a run that must have succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        String::from_utf8(self.stdout).unwrap()
    }

    /// Standard error, of a run that must have exited with `status`.
    #[track_caller]
    pub fn failure(self, status: i32) -> String {
        assert_eq!(self.status, Some(status), "{}", self.stderr);
        self.stderr
    }
}

pub fn run(command: &mut Command, stdin: &[u8]) -> Outcome {
    let mut input = tempfile::tempfile().unwrap();
    input.write_all(stdin).unwrap();
    input.rewind().unwrap();
    command
        .stdin(input)
        .output()
        .unwrap_or_else(|error| panic!("{:?}: {error}", command.get_program()))
        .into()
}

/// A pipe that nothing will ever read.
pub fn closed_pipe() -> std::io::PipeWriter {
    let (reader, mut writer) = std::io::pipe().unwrap();
    drop(reader);
    // A child that another thread is just starting may hold the reader for a moment.
    while writer.write(b".").is_ok() {}
    writer
}

/// `PATH`, with the tru2c under test first.
pub fn path_with_tru2c() -> OsString {
    let folder = Path::new(TRU2C).parent().unwrap().to_owned();
    let usual = std::env::var_os("PATH").unwrap();
    std::env::join_paths(std::iter::once(folder).chain(std::env::split_paths(&usual))).unwrap()
}

pub fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The entries of one of the project's folders, sorted.
pub fn files_in(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let entries = fs::read_dir(project().join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    assert!(!paths.is_empty());
    paths
}

/// A temporary folder to run commands in.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write(name, contents);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    /// Another process writes it: a file that any of our threads' children held open could not run.
    #[cfg(unix)]
    pub fn install_script(&self, name: &str, text: &str) {
        let install = ["-c", "cat > \"$0\" && chmod +x \"$0\"", name];
        run(self.command("sh").args(install), text.as_bytes()).success();
    }

    /// What the folder holds, sorted.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env_remove("CLICOLOR_FORCE");
        // The tests fill the cores already, and it is the whole file that must be free of warnings.
        command.env("TRU2C_JOBS", "1").env("TRU2C_NO_CACHE", "1");
        for jobserver in ["CARGO_MAKEFLAGS", "MAKEFLAGS", "MFLAGS"] {
            command.env_remove(jobserver);
        }
        command
    }

    /// A tru2c command. `arguments` is split as a shell would.
    pub fn tru2c_command(&self, arguments: &str) -> Command {
        let mut command = self.command(TRU2C);
        command.args(shlex::split(arguments).unwrap());
        command
    }

    pub fn tru2c(&self, arguments: &str, stdin: &[u8]) -> Outcome {
        run(&mut self.tru2c_command(arguments), stdin)
    }

    /// Runs any command line. A program in the sandbox starts with `./`.
    pub fn execute(&self, line: &str, stdin: &[u8]) -> Outcome {
        let words = shlex::split(line).unwrap();
        let program = words[0].strip_prefix("./").map_or(words[0].clone().into(), |name| self.path(name));
        run(self.command(program).args(&words[1..]), stdin)
    }

    /// Builds `file` under strict warnings, and checks that on each input it does just what the
    /// interpreter does.
    #[track_caller]
    pub fn assert_compiled_matches_interpreted(&self, file: &str, flags: &str, inputs: &[impl AsRef<[u8]>]) {
        let cc = if flags.contains("--word-bits 32") { STRICT_C89 } else { STRICT_C99 };
        let built = self.tru2c(&format!("{file} -q {flags} --build -o built --cc '{cc}'"), b"");
        assert_eq!(built.status, Some(0), "{flags}: {}\n{}", built.stderr, self.read(file));
        for input in inputs.iter().map(AsRef::as_ref) {
            let expected = self.tru2c(&format!("{file} -q {flags} --interpret"), input);
            let shows_stacks = flags.split(' ').any(|flag| ["--trace", "-g"].contains(&flag));
            let expected = if shows_stacks { expected } else { expected.without_stacks() };
            let shown = input.escape_ascii();
            assert_eq!(
                self.execute("./built", input),
                expected,
                "{flags} on \"{shown}\":\n{}",
                self.read(file)
            );
        }
    }

    /// Builds `file` as a freestanding library and runs it twice, with no input. Each run's output
    /// is followed by `[STATUS LINE:COLUMN]`.
    #[track_caller]
    pub fn run_library_twice(&self, file: &str, flags: &str) -> String {
        self.write("host.c", include_str!("twice.c"));
        self.tru2c(&format!("{file} {flags} --library guest"), b"").success();
        self.execute(&format!("{STRICT_C99} -ffreestanding -c guest.c"), b"").success();
        self.execute(&format!("{STRICT_C99} host.c guest.o -o host"), b"").success();
        self.execute("./host", b"").success()
    }
}
