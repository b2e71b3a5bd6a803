//! The library's interface.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use annotate_snippets::Renderer;

use crate::diagnostic::{Diagnostics, Message};
use crate::languages::Program;
use crate::options::{Bits, Dialect, Language, Level, Options, WordBits};
use crate::source::Source;
use crate::{c, languages};

/// Compiles programs to C. Each setting has the meaning and default of its command-line option.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Compiler {
    language: Option<Language>,
    source_name: Option<String>,
    options: Options,
}

/// The result of a compilation.
#[derive(Clone, Debug)]
pub struct Compiled {
    c: String,
    header: Option<String>,
    warnings: String,
    messages: Vec<Message>,
}

/// Why a compilation failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is out of range, or does not apply to the language.
    #[error("{0}")]
    Setting(String),
    /// The file cannot be read, or is too large.
    #[error("cannot read `{}`: {}", .0.display(), .1)]
    Read(PathBuf, io::Error),
    /// The program has errors. This holds their text, with excerpts. [`Compiler::check`] gives them as data.
    #[error("{0}")]
    Program(String),
}

impl Compiler {
    /// A compiler with every default.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the language, in place of the one that the file's extension names.
    pub fn language(mut self, language: Language) -> Self {
        self.language = Some(language);
        self
    }

    /// Sets what tru's input instructions mean.
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.options.dialect = Some(dialect);
        self
    }

    /// Sets how Truth reads and writes bits.
    pub fn bits(mut self, bits: Bits) -> Self {
        self.options.bits = Some(bits);
        self
    }

    /// Sets how much to optimise.
    pub fn level(mut self, level: Level) -> Self {
        self.options.level = level;
        self
    }

    /// Sets the cells in each stack.
    pub fn stack_size(mut self, cells: u64) -> Self {
        self.options.stack_size = Some(cells);
        self
    }

    /// Sets the room for integers past a machine word.
    pub fn heap_size(mut self, bytes: u64) -> Self {
        self.options.heap_size = Some(bytes);
        self
    }

    /// Fits all static memory within `bytes`.
    pub fn memory(mut self, bytes: u64) -> Self {
        self.options.memory = Some(bytes);
        self
    }

    /// Makes it a run-time error to carry out more than `steps` instructions. This turns optimisation off.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.options.max_steps = Some(steps);
        self
    }

    /// Sets whether output is written at once.
    pub fn unbuffered(mut self, unbuffered: bool) -> Self {
        self.options.unbuffered = unbuffered;
        self
    }

    /// Sets the width of a machine word.
    pub fn word_bits(mut self, word: WordBits) -> Self {
        self.options.word = word;
        self
    }

    /// Emits the function `NAME_run` in place of `main`. The C includes its header as `NAME.h`.
    pub fn library(mut self, name: &str) -> Self {
        self.options.library = Some(name.to_owned());
        self
    }

    /// Sets what the C calls the source, so that the C is the same wherever the source is kept.
    /// Errors and warnings still name the real file.
    pub fn source_name(mut self, name: &str) -> Self {
        self.source_name = Some(name.to_owned());
        self
    }

    /// Compiles a file.
    pub fn compile_file(&self, path: impl AsRef<Path>) -> Result<Compiled, Error> {
        self.parse(path.as_ref(), open(path.as_ref())?)?.compile(self.source_name.as_deref())
    }

    /// Compiles `source` as if it were the contents of a file called `name`.
    pub fn compile(&self, name: &str, source: impl AsRef<[u8]>) -> Result<Compiled, Error> {
        self.parse(Path::new(name), source.as_ref())?.compile(self.source_name.as_deref())
    }

    /// A file's errors, warnings and notes. This never gives [`Error::Program`].
    pub fn check_file(&self, path: impl AsRef<Path>) -> Result<Vec<Message>, Error> {
        Ok(self.parse(path.as_ref(), open(path.as_ref())?)?.messages())
    }

    /// Checks `source` as if it were the contents of a file called `name`.
    pub fn check(&self, name: &str, source: impl AsRef<[u8]>) -> Result<Vec<Message>, Error> {
        Ok(self.parse(Path::new(name), source.as_ref())?.messages())
    }

    fn parse(&self, path: &Path, reader: impl Read) -> Result<Parsed, Error> {
        let language = self.language.unwrap_or_else(|| Language::of_path(path));
        let options = self.options.clone().settle(language).map_err(Error::Setting)?;
        let source =
            Source::read(&path.to_string_lossy(), reader).map_err(|error| Error::Read(path.into(), error))?;
        let mut diagnostics = Diagnostics::default();
        let program = languages::parse(language, &source, &options, &mut diagnostics);
        Ok(Parsed { language, options, source, diagnostics, program })
    }
}

fn open(path: &Path) -> Result<File, Error> {
    File::open(path).map_err(|error| Error::Read(path.into(), error))
}

/// What a front end made of a source.
struct Parsed {
    language: Language,
    options: Options,
    source: Source,
    diagnostics: Diagnostics,
    /// `None` if there were errors.
    program: Option<Box<dyn Program>>,
}

impl Parsed {
    fn messages(&self) -> Vec<Message> {
        self.diagnostics.messages(&self.source)
    }

    fn compile(self, source_name: Option<&str>) -> Result<Compiled, Error> {
        let (text, messages) = (self.diagnostics.render(&self.source, &Renderer::plain()), self.messages());
        let Self { language, options, source, program: Some(program), .. } = self else {
            return Err(Error::Program(text));
        };
        let file = source_name.unwrap_or(&source.name);
        let unit = program.into_c(file, &options);
        let options = unit.fit_memory(language, &options).map_err(Error::Setting)?;
        Ok(Compiled {
            c: unit.assemble(file, language, &options),
            header: options.library.as_ref().map(|name| c::header(name, file)),
            warnings: text,
            messages,
        })
    }
}

impl Compiled {
    /// The C file.
    pub fn c(&self) -> &str {
        &self.c
    }

    /// The header, if this is a library.
    pub fn header(&self) -> Option<&str> {
        self.header.as_deref()
    }

    /// Warnings and notes as the command shows them, or nothing.
    pub fn warnings(&self) -> &str {
        &self.warnings
    }

    /// The same warnings and notes, as data.
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }
}
