//! Carries out a command line.

mod args;
mod input;
mod job;
mod language_hint;
mod lsp;
mod manual;
mod output;

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use annotate_snippets::{Level, Renderer};
use clap::{CommandFactory, Parser, error::ErrorKind};

use crate::diagnostic::{Diagnostics, headline};
use crate::languages;
use crate::languages::tru::format::{self, Text};
use crate::languages::tru::{self, Spelling};
use crate::options::{Dialect, Language};
use crate::toolchain;
use args::{Args, Emit};
use input::Input;
use job::Job;
use job::streams::write_styled;
use output::{Kind, Output};

const BAD_USAGE: u8 = 2;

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
            toolchain::Error::Stopped { status, .. } => {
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
        Err(Failure::Usage(message)) => {
            tell(&Args::command().error(ErrorKind::ArgumentConflict, message).render().ansi().to_string());
            ExitCode::from(BAD_USAGE)
        }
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

/// clap's own way out would call help that could not be written a success, and never waits for room.
fn print_help_or_mistake(message: &clap::Error) -> Result<(), Failure> {
    let text = message.render().ansi().to_string();
    if message.use_stderr() {
        tell(&text);
        return Err(Failure::Status(BAD_USAGE));
    }
    match write_styled(io::stdout(), &text) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Output::Stdout.failure(error)),
        _ => Ok(()),
    }
}

/// Writes to standard error. If it is closed, so be it.
fn tell(text: &str) {
    let _ = write_styled(io::stderr(), text);
}

/// The first line of `message` is its headline.
fn tell_error(message: &str) {
    let (title, details) = message.split_once('\n').unwrap_or((message, ""));
    tell(&(headline(Level::ERROR, title, &Renderer::styled()) + details));
}

fn tell_line(level: Level<'_>, message: &str) {
    tell(&headline(level, message, &Renderer::styled()));
}

fn execute(args: &Args) -> Result<(), Failure> {
    match &args.files[..] {
        [] if args.lsp => lsp::serve(args.dialect).map_err(Failure::Message),
        [] if args.eval.is_empty() => write_support_file(args),
        [] => process(args, Input::Text(&args.eval)),
        [path] => process(args, Input::of_path(path)),
        paths if args.check => check_all(args, paths),
        [_, extra, ..] => {
            Err(Failure::Usage(format!("unexpected `{}`: only --check takes several files", extra.display())))
        }
    }
}

/// Carries on after a file that fails, so that one run reports them all.
fn check_all(args: &Args, paths: &[PathBuf]) -> Result<(), Failure> {
    let mut result = Ok(());
    for path in paths {
        match process(args, Input::of_path(path)) {
            Ok(()) => continue,
            Err(Failure::Usage(message)) => {
                return Err(Failure::Usage(format!("{}: {message}", path.display())));
            }
            Err(Failure::Message(message)) => tell_error(&message),
            Err(_) => {}
        }
        result = Err(Failure::Reported);
    }
    result
}

fn process(args: &Args, input: Input<'_>) -> Result<(), Failure> {
    let language = args.lang.unwrap_or_else(|| input.language());
    let options = args.options(language).map_err(Failure::Usage)?;
    let (source, handle) = input.read()?;
    let mut diagnostics = if args.quiet { Diagnostics::quiet() } else { Diagnostics::default() };
    if args.target.is_some() && !(args.build || args.check || args.library.is_some() || args.emit.is_some()) {
        diagnostics.note("this writes C, which suits any target; --build makes an executable");
    }
    let program = languages::parse(language, &source, &options, &mut diagnostics);
    if args.files.len() > 1 {
        diagnostics.name_notes(&source);
    }
    tell(&diagnostics.render(&source, &Renderer::styled()));
    let Some(program) = program else {
        let failed_at = diagnostics.first_error().filter(|_| args.lang.is_none());
        if let Some(advice) = failed_at.and_then(|offset| language_hint::advise(&source, language, offset)) {
            tell_line(Level::HELP, &advice);
        }
        return Err(Failure::Reported);
    };
    warn_of_executable_named_as_c(args);
    let job = Job { args, language, options, source, handle };
    match args.emit.unwrap_or_default() {
        _ if args.check => Ok(()),
        _ if args.interpret => job.interpret(&*program),
        Emit::C if args.run => job.run(program),
        Emit::C if args.build => job.build(input.stem(), program),
        Emit::C => job.write_c(program),
        Emit::Ir => job.write_text(&program.into_listing(&job.options)),
        Emit::Remarks => {
            drop(program);
            let inquiry = tru::remarks::Inquiry::Thorough;
            let remarks = tru::remarks(&job.source, Spelling::of(language), &job.options, inquiry);
            job.write_text(&tru::remarks::render(&remarks, &job.source))
        }
        form @ (Emit::Min | Emit::Pretty | Emit::Truasm) => {
            drop(program);
            job.write_text(&reformat(&job, form))
        }
    }
}

fn reformat(job: &Job<'_>, form: Emit) -> String {
    let dialect = job.options.dialect.unwrap_or_default();
    let text = Text::new(&job.source, Spelling::of(job.language), dialect);
    if form == Emit::Truasm {
        return format::to_truasm(&text);
    }
    let is_for_pytru = job.language == Language::Truasm && dialect == Dialect::Pytru && !job.args.quiet;
    if let Some(defect) = is_for_pytru.then(|| format::pytru_defect(&text)).flatten() {
        tell_line(Level::NOTE, &format!("pytru itself may not run this: {defect}"));
    }
    if form == Emit::Min { format::minify(&text, dialect) } else { format::prettify(&text, dialect) }
}

fn warn_of_executable_named_as_c(args: &Args) {
    if let Some(path) = args.output.as_ref().filter(|_| args.build && !args.quiet)
        && path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("c"))
    {
        let warning =
            format!("--build writes an executable to `{}`; leave it out to write C", path.display());
        tell_line(Level::WARNING, &warning);
    }
}

fn write_support_file(args: &Args) -> Result<(), Failure> {
    let mut text = Vec::new();
    match args.completions {
        Some(shell) => clap_complete::generate(shell, &mut Args::command_to_complete(), "tru2c", &mut text),
        None => manual::write(&mut text).map_err(|error| Failure::Message(error.to_string()))?,
    }
    Output::new(args.output.as_deref(), None)?.write(&text, Kind::Text)
}
