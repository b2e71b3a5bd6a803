//! Carries out a command line.

mod args;
mod manual;
mod output;

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use annotate_snippets::{Level, Renderer};
use clap::{CommandFactory, Parser, ValueEnum, error::ErrorKind};
use same_file::Handle;

use crate::diagnostic::{Diagnostics, headline};
use crate::languages::{self, Program, tru};
use crate::machine::Console;
use crate::options::{Language, Options};
use crate::source::Source;
use crate::toolchain::{self, Build};
use args::{Args, Emit};
use output::{Kind, Output};

enum Failure {
    Usage(String),
    Message(String),
    /// There is nothing more to say.
    Reported,
    Status(u8),
    Signal(u8),
}

impl From<toolchain::Error> for Failure {
    fn from(error: toolchain::Error) -> Self {
        match error {
            toolchain::Error::Interrupted(signal) => Self::Signal(signal),
            toolchain::Error::Crashed(status) => {
                tell_error(&error.to_string());
                Self::Status(status)
            }
            error => Self::Message(error.to_string()),
        }
    }
}

/// The `tru2c` command. It is public for the binary's sake, and is no part of the library's API.
pub fn command_line() -> ExitCode {
    match Args::try_parse().map_or_else(|instead| print_help_or_mistake(&instead), |args| execute(&args)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Usage(message)) => Args::command().error(ErrorKind::ArgumentConflict, message).exit(),
        Err(Failure::Message(message)) => {
            tell_error(&message);
            ExitCode::FAILURE
        }
        Err(Failure::Reported) => ExitCode::FAILURE,
        Err(Failure::Status(status)) => ExitCode::from(status),
        Err(Failure::Signal(signal)) => {
            // A shell stops its script on Ctrl-C only if the command died of it.
            let _ = signal_hook::low_level::emulate_default_handler(signal.into());
            ExitCode::from(128 + signal)
        }
    }
}

/// clap's own way out would call help that could not be written a success.
fn print_help_or_mistake(message: &clap::Error) -> Result<(), Failure> {
    if message.use_stderr() {
        message.exit();
    }
    match message.print() {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Output::Stdout.failure(error)),
        _ => Ok(()),
    }
}

/// Writes to standard error, in colour only where that is wanted. If it is closed, so be it.
fn tell(text: &str) {
    let _ = anstream::stderr().write_all(text.as_bytes());
}

/// The first line of `message` is its headline.
fn tell_error(message: &str) {
    let (title, details) = message.split_once('\n').unwrap_or((message, ""));
    tell(&(headline(Level::ERROR, title, &Renderer::styled()) + details));
}

fn execute(args: &Args) -> Result<(), Failure> {
    let Some(path) = &args.file else {
        return write_support_file(args);
    };
    let language = args.lang.unwrap_or_else(|| Language::of_path(path));
    let options = args.options(language).map_err(Failure::Usage)?;
    let (source, handle) = read(path)?;
    let mut diagnostics = Diagnostics::default();
    if args.target.is_some() && !(args.build || args.check || args.library.is_some() || args.emit.is_some()) {
        diagnostics.note("this writes C, which suits any target; --build makes an executable");
    }
    let program = languages::parse(language, &source, &options, &mut diagnostics);
    tell(&diagnostics.render(&source, &Renderer::styled(), args.quiet));
    let Some(program) = program else {
        suggest_language(args, language, &source);
        return Err(Failure::Reported);
    };
    let job = Job { args, language, options, source, handle };
    match args.emit.unwrap_or_default() {
        _ if args.check => Ok(()),
        _ if args.interpret => job.interpret(&*program),
        Emit::C if args.build || args.run => job.build(path, program),
        Emit::C => job.write_c(program),
        Emit::Ir => job.write_text(&program.into_listing(&job.options)),
        Emit::Min => job.write_text(&tru::minify(&job.source)),
        Emit::Pretty => job.write_text(&tru::prettify(&job.source, job.options.dialect.unwrap_or_default())),
    }
}

fn suggest_language(args: &Args, tried: Language, source: &Source) {
    // A warning rules a language out too, as Truth takes any text for a comment.
    let accepts = |&&other: &&Language| {
        let mut diagnostics = Diagnostics::default();
        languages::parse(other, source, &Options::default(), &mut diagnostics);
        diagnostics.first_span().is_none()
    };
    if args.lang.is_none()
        && let Some(other) = Language::value_variants().iter().filter(|&&other| other != tried).find(accepts)
        && let Some(value) = other.to_possible_value()
    {
        let (tried, name, value) = (tried.name(), other.name(), value.get_name());
        let advice = format!("this was read as {tried}, but it is valid {name}: pass --lang {value}");
        tell(&headline(Level::HELP, &advice, &Renderer::styled()));
    }
}

fn write_support_file(args: &Args) -> Result<(), Failure> {
    let mut text = Vec::new();
    match args.completions {
        Some(shell) => clap_complete::generate(shell, &mut Args::command(), "tru2c", &mut text),
        None => manual::write(&mut text).map_err(|error| Failure::Message(error.to_string()))?,
    }
    Output::new(args.output.as_deref(), None)?.write(&text, Kind::Text)
}

/// The source, and the identity of its file.
fn read(path: &Path) -> Result<(Source, Option<Handle>), Failure> {
    let read = if path == Path::new("-") {
        Source::read("<stdin>", io::stdin().lock()).map(|source| (source, Handle::stdin().ok()))
    } else {
        File::open(path).and_then(|file| {
            let source = Source::read(&path.to_string_lossy(), &file)?;
            Ok((source, Handle::from_file(file).ok()))
        })
    };
    read.map_err(|error| Failure::Message(crate::Error::Read(path.into(), error).to_string()))
}

struct Job<'a> {
    args: &'a Args,
    language: Language,
    options: Options,
    source: Source,
    handle: Option<Handle>,
}

impl Job<'_> {
    fn output(&self, path: Option<&Path>) -> Result<Output, Failure> {
        Output::new(path, self.handle.as_ref())
    }

    fn c(&self, program: Box<dyn Program>) -> String {
        program.into_c(&self.source.name, &self.options).assemble(
            &self.source.name,
            self.language,
            &self.options,
        )
    }

    fn write_text(&self, text: &str) -> Result<(), Failure> {
        self.output(self.args.output.as_deref())?.write(text.as_bytes(), Kind::Text)
    }

    fn write_c(&self, program: Box<dyn Program>) -> Result<(), Failure> {
        let c = self.c(program);
        let Some(name) = &self.options.library else {
            return self.write_text(&c);
        };
        let c_path = match self.args.output.clone().unwrap_or_default() {
            folder
                if folder.is_dir()
                    || folder.to_string_lossy().chars().last().is_none_or(std::path::is_separator) =>
            {
                folder.join(format!("{name}.c"))
            }
            path => path,
        };
        let c_output = self.output(Some(&c_path))?;
        let header_path = match c_output {
            Output::File(_) => c_path.with_file_name(format!("{name}.h")),
            _ => format!("{name}.h").into(),
        };
        if c_path.extension().is_some_and(|extension| extension == "h") {
            return Err(Failure::Usage("-o names the C file, and the header goes beside it".into()));
        }
        let header_output = self.output(Some(&header_path))?;
        let header = crate::c::header(name, &self.source.name);
        let staged_header = header_output.stage(header.as_bytes(), Kind::Text)?;
        c_output.write(c.as_bytes(), Kind::Text)?;
        staged_header.commit()
    }

    fn build(&self, path: &Path, program: Box<dyn Program>) -> Result<(), Failure> {
        let args = self.args;
        let output = args.build.then(|| self.output(Some(&self.executable_path(path)))).transpose()?;

        let build = Build {
            compiler: args.cc.as_deref(),
            target: args.target.as_ref(),
            options: &self.options,
            quiet: args.quiet,
            verbose: args.verbose,
        };
        let executable = build.compile(&self.c(program))?;
        match output {
            Some(output) => output.write(&executable.into_bytes()?, Kind::Executable),
            None => match executable.run()? {
                0 => Ok(()),
                status => Err(Failure::Status(status)),
            },
        }
    }

    fn executable_path(&self, source: &Path) -> PathBuf {
        self.args.output.clone().unwrap_or_else(|| {
            let stem = source.file_stem().filter(|stem| *stem != "-");
            let mut name = stem.unwrap_or("a".as_ref()).to_owned();
            name.push(toolchain::executable_suffix(self.args.target.as_ref()));
            name.into()
        })
    }

    fn interpret(&self, program: &dyn Program) -> Result<(), Failure> {
        let (mut input, mut output, mut log) = (io::stdin().lock(), io::stdout().lock(), io::stderr());
        let terminals = (input.is_terminal(), output.is_terminal());
        let mut console = Console::new(&mut input, &mut output, &mut log);
        (console.input_is_terminal, console.output_is_terminal) = terminals;
        let result = program.interpret(&self.options, &mut console);
        result.and(console.flush()).map_err(|fault| {
            #[cfg(unix)]
            if console.pipe_is_closed {
                return Failure::Status(128 + signal_hook::consts::SIGPIPE as u8);
            }
            let _ = io::stderr().write_all(fault.report(&self.source.name).as_bytes());
            Failure::Reported
        })
    }
}
