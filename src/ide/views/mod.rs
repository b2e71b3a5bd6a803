//! What the compiler makes of a document, to be shown beside it: the C, the IR, plain tru and remarks.

mod origins;
mod remarks;
#[cfg(test)]
mod tests;

pub use remarks::LoopRemark;

use super::Document;
use crate::diagnostic::Diagnostics;
use crate::languages::tru::Spelling;
use crate::languages::tru::format::{self, Text};
use crate::languages::{self, Program};
use crate::options::{Bits, Level, Options};

/// The choices that change the C and the IR, besides the document's dialect.
#[derive(Clone, Copy, Debug, Default)]
pub struct Build {
    pub level: Level,
    pub bits: Option<Bits>,
}

/// The same text as the command writes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct View {
    pub text: String,
    /// How many lines at its start are the runtime, and not the program's own.
    pub runtime_lines: usize,
    /// For each line of the text, the line of the source that it came from, counted from 0.
    pub origins: Vec<Option<u32>>,
}

/// Each view is `None` if the program has errors.
impl Document {
    /// The C, whose run-time errors call the source `file`.
    pub fn c(&self, file: &str, build: Build) -> Option<View> {
        let (program, options) = self.program_for(build)?;
        let unit = program.into_c(file, &options);
        let own = origins::of_c(unit.program.trim_end());
        let text = unit.assemble(file, self.language, &options);
        let runtime_lines = text.lines().count().saturating_sub(own.len());
        let origins = std::iter::repeat_n(None, runtime_lines).chain(own).collect();
        Some(View { text, runtime_lines, origins })
    }

    pub fn ir(&self, build: Build) -> Option<View> {
        let (program, options) = self.program_for(build)?;
        let text = program.into_listing(&options);
        Some(View { origins: origins::of_ir(&text), text, runtime_lines: 0 })
    }

    /// A tru or truasm program as plain tru, with an instruction a line.
    pub fn plain_tru(&self) -> Option<View> {
        self.program_for(Build::default()).filter(|_| self.language.is_tru())?;
        let dialect = self.options.dialect.unwrap_or_default();
        let text = format::prettify(&Text::new(&self.source, Spelling::of(self.language), dialect), dialect);
        Some(View { text, ..View::default() })
    }

    pub(super) fn program_for(&self, Build { level, bits }: Build) -> Option<(Box<dyn Program>, Options)> {
        self.ensure_valid().ok()?;
        let options = Options { level, bits, ..self.options.clone() };
        let program = languages::parse(self.language, &self.source, &options, &mut Diagnostics::quiet());
        Some((program?, options))
    }
}
