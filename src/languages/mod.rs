//! The languages. Each is a folder that knows nothing of the others.

#[cfg(test)]
mod tests;
mod trng;
pub mod tru;
mod truth;
mod turi;

use crate::c;
use crate::diagnostic::Diagnostics;
use crate::machine::{Console, Fault};
use crate::options::{Language, Options};
use crate::source::Source;

/// A program that has no errors.
pub trait Program {
    /// The IR as text, after the passes that the options ask for.
    fn into_listing(self: Box<Self>, options: &Options) -> String;

    fn into_c(self: Box<Self>, file: &str, options: &Options) -> c::Unit;

    /// Runs the program as written, with no pass applied. The caller flushes the console.
    fn interpret(&self, options: &Options, console: &mut Console<'_>) -> Result<(), Fault>;
}

/// Runs a front end. There is a program unless it reported an error.
pub fn parse(
    language: Language,
    source: &Source,
    options: &Options,
    diagnostics: &mut Diagnostics,
) -> Option<Box<dyn Program>> {
    let program: Box<dyn Program> = match language {
        Language::Tru | Language::Truasm => {
            Box::new(tru::parse(source, tru::Spelling::of(language), options, diagnostics))
        }
        Language::Trng => Box::new(trng::parse(source, diagnostics)),
        Language::Truth => Box::new(truth::parse(source, diagnostics)),
        Language::Turi => Box::new(turi::parse(source, options, diagnostics)),
    };
    (!diagnostics.has_errors()).then_some(program)
}
