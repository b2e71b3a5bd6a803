//! Writes, builds or runs a program that has no errors.

mod memory_limit;
pub mod streams;

use std::ffi::OsStr;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::Failure;
use super::args::Args;
use super::output::{Kind, Output};
use crate::c::Unit;
use crate::diagnostic::Diagnostics;
use crate::languages::{self, Program};
use crate::machine::Console;
use crate::options::{Language, Options};
use crate::source::Source;
use crate::toolchain::{self, Build, Sizes};
use streams::Stream;

pub struct Job<'a> {
    pub args: &'a Args,
    pub language: Language,
    pub options: Options,
    pub source: Source,
    pub handle: Option<Handle>,
}

impl Job<'_> {
    /// What the program calls its source. Diagnostics keep the real path, which an editor can open.
    fn name(&self) -> &str {
        self.args.source_name.as_deref().unwrap_or(&self.source.name)
    }

    fn output(&self, path: Option<&Path>) -> Result<Output, Failure> {
        Output::new(path, self.handle.as_ref())
    }

    /// The C file, and the options with the sizes that it was given.
    fn c(&self, program: Box<dyn Program>) -> Result<(String, Options), Failure> {
        let unit = program.into_c(self.name(), &self.options);
        let mut options = self.fit_memory(&unit)?;
        if let Some(limit) = memory_limit::inherited().filter(|_| self.args.run) {
            let room = limit.saturating_sub(memory_limit::SYSTEM_BYTES + unit.program.len() as u64);
            if unit.static_bytes(&options) > room {
                let limited = Options { memory: Some(room), ..self.options.clone() };
                let explain = |reason| {
                    Failure::Message(format!("{reason}\nraise the limit that `ulimit -v` or `-d` shows\n"))
                };
                options = unit.fit_memory(self.language, &limited).map_err(explain)?;
            }
        }
        Ok((unit.assemble(self.name(), self.language, &options), options))
    }

    fn fit_memory(&self, unit: &Unit) -> Result<Options, Failure> {
        unit.fit_memory(self.language, &self.options)
            .map_err(|reason| Failure::Usage(format!("--memory is too small: {reason}")))
    }

    /// How `--memory` is divided depends on the C, and the interpreter must fill up at the same point.
    fn options_as_compiled(&self) -> Result<Options, Failure> {
        let parse =
            |_| languages::parse(self.language, &self.source, &self.options, &mut Diagnostics::default());
        match self.options.memory.and_then(parse) {
            Some(program) => self.fit_memory(&program.into_c(self.name(), &self.options)),
            None => Ok(self.options.clone()),
        }
    }

    pub fn write_text(&self, text: &str) -> Result<(), Failure> {
        self.output(self.args.output.as_deref())?.write(text.as_bytes(), Kind::Text)
    }

    pub fn write_c(&self, program: Box<dyn Program>) -> Result<(), Failure> {
        let (c, _) = self.c(program)?;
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
        let header = crate::c::header(name, self.name());
        let staged_header = header_output.stage(header.as_bytes(), Kind::Text)?;
        c_output.write(c.as_bytes(), Kind::Text)?;
        staged_header.commit()
    }

    fn toolchain(&self) -> Build<'_> {
        let args = self.args;
        let (memory, stack, heap) =
            (args.memory.is_some(), args.stack_size.is_some(), args.heap_size.is_some());
        Build {
            compiler: args.cc.as_deref(),
            target: args.target.as_ref(),
            options: &self.options,
            sizes: Sizes { memory, stack, heap },
            name: None,
            quiet: args.quiet,
            verbose: args.verbose,
            tell: super::tell,
        }
    }

    pub fn build(&self, stem: &OsStr, program: Box<dyn Program>) -> Result<(), Failure> {
        let output = self.output(Some(&self.executable_path(stem)))?;
        let file = if let Output::File(path) = &output { Some(path) } else { None };
        let (c, options) = self.c(program)?;
        let build =
            Build { options: &options, name: file.and_then(|path| path.file_name()), ..self.toolchain() };
        let (executable, companions) = build.compile(&c)?.into_files()?;
        let staged = output.stage(&executable, Kind::Executable)?;
        for (name, contents) in &companions {
            let path = file.map_or(name.clone(), |file| file.with_file_name(name));
            // If the folder cannot be made, the write fails and says so.
            let _ = path.parent().map(std::fs::create_dir_all);
            self.output(Some(&path))?.write(contents, Kind::Text)?;
        }
        staged.commit()
    }

    pub fn run(&self, program: Box<dyn Program>) -> Result<(), Failure> {
        let build = self.toolchain();
        let settings = format!("{:?}", (self.language, &self.options, memory_limit::inherited()));
        let cached = (!self.args.no_cache)
            .then(|| build.cached(&[&self.source.text, self.name(), &settings]))
            .flatten();
        let status = match cached.as_ref().map_or(Ok(None), |cached| cached.run(&build))? {
            Some(status) => status,
            None => {
                let (c, options) = self.c(program)?;
                let executable = Build { options: &options, ..build }.compile(&c)?;
                cached.inspect(|cached| cached.store(&executable));
                executable.run(build.sizes)?
            }
        };
        if status == 0 { Ok(()) } else { Err(Failure::Status(status)) }
    }

    fn executable_path(&self, stem: &OsStr) -> PathBuf {
        self.args.output.clone().unwrap_or_else(|| {
            let mut name = stem.to_owned();
            name.push(toolchain::executable_suffix(self.args.target.as_ref()));
            name.into()
        })
    }

    pub fn interpret(&self, program: &dyn Program) -> Result<(), Failure> {
        let (mut input, mut output, mut log) =
            (Stream(io::stdin()), Stream(io::stdout()), Stream(io::stderr()));
        let mut console = Console::new(&mut input, &mut output, &mut log);
        console.input_is_terminal = io::stdin().is_terminal();
        console.output_is_terminal = io::stdout().is_terminal();
        console.log_is_terminal = io::stderr().is_terminal();
        console.unbuffered = self.options.unbuffered;
        let result = program.interpret(&self.options_as_compiled()?, &mut console);
        result.and(console.flush()).map_err(|fault| {
            #[cfg(unix)]
            if console.pipe_is_closed {
                return Failure::Status(128 + signal_hook::consts::SIGPIPE as u8);
            }
            let report = fault.report(self.name()) + &console.error_note;
            let _ = console.log(&report);
            Failure::Reported
        })
    }
}
