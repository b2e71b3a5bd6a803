//! The choices that shape a compilation.

use std::path::Path;

/// A source language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Language {
    /// tru, by Sung Won Cho
    #[default]
    Tru,
    /// TRNG, by Lukas Pfeifer
    Trng,
    /// Truth, by Sam Savitz
    Truth,
    /// Turi ip ip ip, by LEOMOK
    Turi,
    /// tru spelt with names
    Truasm,
}

impl Language {
    /// The language that a file's extension names, in any letter case; otherwise tru.
    pub(crate) fn of_path(path: &Path) -> Self {
        let extension = path.extension().unwrap_or_default();
        let others = [Self::Trng, Self::Truth, Self::Turi, Self::Truasm];
        others.into_iter().find(|other| extension.eq_ignore_ascii_case(other.extension())).unwrap_or_default()
    }

    /// Also its name after `--lang`.
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Tru => "tru",
            Self::Trng => "trng",
            Self::Truth => "truth",
            Self::Turi => "turi",
            Self::Truasm => "truasm",
        }
    }

    /// Whether this is tru, in either spelling.
    pub(crate) fn is_tru(self) -> bool {
        matches!(self, Self::Tru | Self::Truasm)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Tru => "tru",
            Self::Trng => "TRNG",
            Self::Truth => "Truth",
            Self::Turi => "Turi ip ip ip",
            Self::Truasm => "truasm",
        }
    }
}

/// What tru's two input instructions mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Dialect {
    /// `<><>>>` reads an integer, and `<><><` a character
    #[default]
    Spec,
    /// The other way round; each read prompts, and takes a whole line
    Pytru,
}

/// How Truth's bits are read and written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Bits {
    /// The characters 0 and 1
    #[default]
    Text,
    /// Eight to a byte, highest first
    Packed,
}

/// The width of a machine word in the generated C. Results are exact with either.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum WordBits {
    /// C99, with `long long`
    #[default]
    #[cfg_attr(feature = "cli", value(name = "64"))]
    Bits64,
    /// C89, with no type wider than `long`
    #[cfg_attr(feature = "cli", value(name = "32"))]
    Bits32,
}

impl WordBits {
    pub(crate) fn bits(self) -> u32 {
        match self {
            Self::Bits64 => 64,
            Self::Bits32 => 32,
        }
    }

    /// The greatest magnitude held in a word. The sum of two such values still fits one.
    pub(crate) fn small_max(self) -> i64 {
        (1 << (self.bits() - 2)) - 1
    }

    /// Keeps a stack's depth well within a small integer. A larger `--stack-size` is refused.
    fn most_cells(self) -> u64 {
        match self {
            Self::Bits64 => 1 << 32,
            Self::Bits32 => 1 << 26,
        }
    }

    /// Keeps an offset into the heap within a big integer's handle. A larger `--heap-size` is refused.
    fn most_heap_bytes(self) -> u64 {
        match self {
            Self::Bits64 => 1 << 36,
            Self::Bits32 => 1 << 30,
        }
    }

    /// The decimal digits in one limb of a big integer.
    pub(crate) fn limb_digits(self) -> usize {
        match self {
            Self::Bits64 => 18,
            Self::Bits32 => 8,
        }
    }
}

/// How much to optimise: `-O0`, `-O1` or `-O2`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Level {
    /// One C statement for each instruction
    #[cfg_attr(feature = "cli", value(name = "0"))]
    Plain,
    /// Values in C locals
    #[cfg_attr(feature = "cli", value(name = "1"))]
    Locals,
    /// Everything
    #[default]
    #[cfg_attr(feature = "cli", value(name = "2"))]
    Full,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub level: Level,
    pub dialect: Option<Dialect>,
    pub bits: Option<Bits>,
    /// In cells. `None` leaves the size to the target.
    pub stack_size: Option<u64>,
    /// In bytes. `None` leaves the size to the target.
    pub heap_size: Option<u64>,
    /// A bound on all static memory, in bytes. It sets the sizes that are not given.
    pub memory: Option<u64>,
    /// The most instructions that one run may carry out.
    pub max_steps: Option<u64>,
    pub unbuffered: bool,
    pub word: WordBits,
    pub library: Option<String>,
    pub debug: bool,
    pub trace: bool,
    /// Counts the rounds of each loop, and lists the hottest at the end.
    pub profile: bool,
    /// The names of the passes not to run.
    pub disabled_passes: Vec<String>,
    /// The name of the pass after which the IR is listed.
    pub ir_after: Option<String>,
}

impl Options {
    /// The defaults of a 64-bit target, which the interpreters follow.
    pub const STACK_CELLS: u64 = 1 << 24;
    pub const HEAP_BYTES: u64 = 128 << 20;

    /// More than the largest stacks and heap take together. A larger `--memory` is refused as a slip.
    const MOST_MEMORY: u64 = 1 << 40;
    /// Keeps the count of steps within a signed 64-bit integer. A larger `--max-steps` is refused.
    const MOST_STEPS: u64 = i64::MAX as u64;

    pub fn stack_cells(&self) -> u64 {
        self.stack_size.unwrap_or(Self::STACK_CELLS)
    }

    /// These options with what they imply, or else which is out of range or means nothing in `language`.
    pub fn settle(mut self, language: Language) -> Result<Self, String> {
        self.validate(language)?;
        if self.debug || self.trace || self.max_steps.is_some() {
            self.level = Level::Plain;
        }
        Ok(self)
    }

    fn validate(&self, language: Language) -> Result<(), String> {
        use Language::{Trng, Tru, Truth, Turi};
        let specific: [(&str, bool, &[Language]); 9] = [
            ("--dialect", self.dialect.is_some(), &[Tru]),
            ("-g", self.debug, &[Tru]),
            ("--trace", self.trace, &[Tru]),
            ("--profile", self.profile, &[Tru]),
            ("--disable-pass", !self.disabled_passes.is_empty(), &[Tru]),
            ("--ir-after", self.ir_after.is_some(), &[Tru]),
            ("--bits", self.bits.is_some(), &[Truth]),
            ("--stack-size", self.stack_size.is_some(), &[Tru, Trng, Turi]),
            ("--heap-size", self.heap_size.is_some(), &[Tru, Turi]),
        ];
        let family = if language.is_tru() { Tru } else { language };
        for (flag, given, languages) in specific {
            if given && !languages.contains(&family) {
                return Err(format!("{flag} does not apply to {}", language.name()));
            }
        }
        let (most_cells, most_bytes) = (self.word.most_cells(), self.word.most_heap_bytes());
        for (flag, size, most) in [
            ("--stack-size", self.stack_size, most_cells),
            ("--heap-size", self.heap_size, most_bytes),
            ("--memory", self.memory, Self::MOST_MEMORY),
            ("--max-steps", self.max_steps, Self::MOST_STEPS),
        ] {
            if size.is_some_and(|size| !(1..=most).contains(&size)) {
                return Err(format!("{flag} must be from 1 to {most}"));
            }
        }
        match &self.library {
            Some(name) if !is_c_name(name) => Err(format!(
                "--library needs a name of letters, digits and `_` that starts with a letter, not `{name}`"
            )),
            _ => Ok(()),
        }
    }
}

fn is_c_name(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}
