//! The command line.

use std::ffi::OsString;
use std::num::IntErrorKind;
use std::path::PathBuf;

use clap::builder::{NonEmptyStringValueParser, PossibleValuesParser};
use clap::{ArgAction, ArgGroup, Command, CommandFactory, Parser, ValueEnum, ValueHint};
use clap_complete::Shell;

use crate::languages::tru;
use crate::options::{Bits, Dialect, Language, Level, Options, WordBits};
use crate::toolchain::Target;

pub const EXAMPLES: &str = "\
Examples:
  tru2c prog.tru -o prog.c    write standalone C
  tru2c --build prog.tru      make ./prog
  tru2c --run prog.tru        build it and run it";

/// Compile tru, truasm, TRNG, Truth and Turi ip ip ip to standalone C
#[derive(Debug, Parser)]
#[command(name = "tru2c", version, after_help = EXAMPLES, max_term_width = 100)]
#[command(arg_required_else_help = true, args_override_self = true)]
#[command(disable_help_flag = true, disable_version_flag = true)]
#[command(override_usage = "tru2c [OPTIONS] <FILE>")]
#[command(group(ArgGroup::new("action").args(["build", "run", "interpret", "check", "emit"])))]
pub struct Args {
    /// The program, or - for standard input
    ///
    /// --check takes several.
    #[arg(id = "file", value_name = "FILE", value_hint = ValueHint::FilePath, required_unless_present_any = ["eval", "completions", "lsp", "man"])]
    pub files: Vec<PathBuf>,

    /// The program itself, in truasm or tru, in place of FILE
    ///
    /// Standard input is left to the program. Each -e adds a line, and --lang names another language.
    #[arg(short, long, value_name = "TEXT", value_hint = ValueHint::Other, allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["file", "completions", "man"])]
    pub eval: Vec<OsString>,

    /// Where to write the result
    ///
    /// By default C goes to standard output, an executable to ./NAME, and a library to ./NAME.c.
    #[arg(short, long, value_name = "PATH", conflicts_with_all = ["run", "interpret", "check"])]
    pub output: Option<PathBuf>,

    /// Make an executable
    #[arg(long)]
    pub build: bool,

    /// Build and run
    ///
    /// The executable is kept in a cache, so the next run starts at once.
    #[arg(long)]
    pub run: bool,

    /// Run at once, with no C compiler
    ///
    /// This does not optimise, so every round of every loop is run.
    #[arg(long)]
    pub interpret: bool,

    /// Only report errors and warnings, in one file or several
    #[arg(long)]
    pub check: bool,

    /// What to write: c, ir, remarks, min, pretty or truasm
    ///
    /// c is standalone C, and the default. ir is the intermediate representation. remarks says what became of
    /// each loop, and why. min is tru with nothing between its instructions, and pretty is tru with an instruction a
    /// line, each named. truasm has names in place of codes, and notes on the depths of the stacks.
    #[arg(long, value_name = "WHAT", hide_possible_values = true)]
    pub emit: Option<Emit>,

    /// Show no warnings, notes or progress
    #[arg(short, long, hide_short_help = true)]
    pub quiet: bool,

    /// Show the C compiler's command and messages
    #[arg(short, long, hide_short_help = true)]
    pub verbose: bool,

    /// Print this summary; --help has the rest
    #[arg(short, long, action = ArgAction::Help, long_help = "Print help; -h is a summary")]
    help: (),

    /// Print the version
    #[arg(short = 'V', long, action = ArgAction::Version, hide_short_help = true)]
    version: (),

    /// tru, truasm, trng, truth or turi [default: by extension]
    #[arg(long, help_heading = "Program", hide_possible_values = true, ignore_case = true)]
    pub lang: Option<Language>,

    /// How tru reads input
    ///
    /// The default is spec. Most programs in the wild were written for pytru.
    #[arg(long, value_name = "NAME", help_heading = "Program")]
    pub dialect: Option<Dialect>,

    /// How Truth reads and writes bits [default: text]
    #[arg(long, help_heading = "Program", hide_short_help = true)]
    pub bits: Option<Bits>,

    /// The cells in each of tru's stacks or in all of Turi's [default: 16777216 on 64-bit targets], or on
    /// TRNG's tape [30000]
    #[arg(long, value_name = "CELLS", help_heading = "Program", hide_short_help = true)]
    #[arg(value_hint = ValueHint::Other, value_parser = size)]
    pub stack_size: Option<u64>,

    /// Room for integers past a machine word [default: 134217728 on 64-bit targets]
    #[arg(long, value_name = "BYTES", help_heading = "Program", hide_short_help = true)]
    #[arg(value_hint = ValueHint::Other, value_parser = size)]
    pub heap_size: Option<u64>,

    /// Fit all of the program's static memory within SIZE bytes
    ///
    /// This and the two sizes above accept K, M and G, which are powers of 1024.
    #[arg(long, value_name = "SIZE", help_heading = "Program", hide_short_help = true)]
    #[arg(value_hint = ValueHint::Other, value_parser = size)]
    pub memory: Option<u64>,

    /// Stop with an error rather than run more than N instructions; implies -O0
    #[arg(long, value_name = "N", help_heading = "Program", hide_short_help = true)]
    #[arg(value_hint = ValueHint::Other, value_parser = count)]
    pub max_steps: Option<u64>,

    /// Write output at once, so that none is lost if the program is killed
    #[arg(long, help_heading = "Program", hide_short_help = true)]
    pub unbuffered: bool,

    /// Log each instruction and the stacks (tru, truasm)
    ///
    /// This implies -O0.
    #[arg(long, help_heading = "Program", hide_short_help = true)]
    pub trace: bool,

    /// List the hottest loops when the program ends (tru, truasm)
    ///
    /// The program is optimised as usual, and counts the rounds of its loops. This works with truasm too.
    #[arg(long, help_heading = "Program", hide_short_help = true)]
    #[arg(conflicts_with_all = ["interpret", "trace", "debug", "max_steps", "library"])]
    pub profile: bool,

    /// For contributors: do not run these passes
    #[arg(long, value_name = "PASS", hide = true, value_delimiter = ',', value_parser = pass)]
    pub disable_pass: Vec<String>,

    /// For contributors: with --emit ir, show the IR after this pass
    #[arg(long, value_name = "PASS", hide = true, value_parser = pass)]
    pub ir_after: Option<String>,

    /// How much to optimise
    #[arg(short = 'O', default_value = "2", help_heading = "Compiling", hide_short_help = true)]
    pub level: Level,

    /// Let a debugger step through the source (tru, truasm)
    ///
    /// This implies -O0.
    #[arg(short = 'g', help_heading = "Compiling", hide_short_help = true, conflicts_with = "interpret")]
    pub debug: bool,

    /// What the generated C and run-time errors call the source [default: FILE]
    ///
    /// With this, the C is the same wherever the source is kept.
    #[arg(long, value_name = "NAME", help_heading = "Compiling", hide_short_help = true)]
    #[arg(value_hint = ValueHint::Other, value_parser = NonEmptyStringValueParser::new())]
    pub source_name: Option<String>,

    /// The width of a machine word [default: 64]
    #[arg(long, value_name = "BITS", help_heading = "Compiling", hide_short_help = true)]
    pub word_bits: Option<WordBits>,

    /// Write NAME.c and NAME.h, with NAME_run in place of main
    #[arg(long, value_name = "NAME", value_hint = ValueHint::Other, help_heading = "Compiling")]
    #[arg(conflicts_with_all = ["build", "run", "interpret", "trace"])]
    pub library: Option<String>,

    /// The C compiler, with any flags; CC and CFLAGS work too
    #[arg(long, value_name = "PROGRAM", help_heading = "Compiling")]
    #[arg(value_hint = ValueHint::CommandName)]
    pub cc: Option<String>,

    /// Have --run build afresh, and keep nothing
    #[arg(long, help_heading = "Compiling", hide_short_help = true)]
    pub no_cache: bool,

    /// The platform, such as aarch64-linux-gnu or wasm32-wasi
    ///
    /// --run and --interpret work on this machine, so they refuse it.
    #[arg(long, value_name = "TRIPLE", help_heading = "Compiling")]
    #[arg(conflicts_with_all = ["run", "interpret"])]
    pub target: Option<Target>,

    /// Be an editor's language server, on standard input and output
    #[arg(long, help_heading = "Installing", hide_short_help = true)]
    #[arg(conflicts_with_all = ["file", "eval", "action", "completions", "man", "output"])]
    pub lsp: bool,

    /// Some editors pass this to every language server.
    #[arg(long, hide = true, requires = "lsp")]
    stdio: bool,

    /// Write completions for a shell
    #[arg(long, value_name = "SHELL", help_heading = "Installing", hide_short_help = true)]
    #[arg(conflicts_with_all = ["file", "action", "man"])]
    pub completions: Option<Shell>,

    /// Write the manual page
    #[arg(long, help_heading = "Installing", hide_short_help = true)]
    #[arg(conflicts_with_all = ["file", "action"])]
    pub man: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Emit {
    /// Standalone C (the default)
    #[default]
    C,
    /// The intermediate representation
    Ir,
    /// What became of each loop, and why
    Remarks,
    /// tru with nothing between its instructions
    Min,
    /// tru with an instruction a line, each named
    Pretty,
    /// Names in place of codes, with notes on the depths of the stacks
    Truasm,
}

fn pass(name: &str) -> Result<String, String> {
    let names = tru::pass_names();
    names.iter().find(|known| *known == name).cloned().ok_or(format!("the passes are {}", names.join(", ")))
}

fn size(text: &str) -> Result<u64, &'static str> {
    let units = [(['k', 'K'], 1 << 10), (['m', 'M'], 1 << 20), (['g', 'G'], 1 << 30)];
    let scaled = units.into_iter().find_map(|(letter, unit)| Some((text.strip_suffix(letter)?, unit)));
    let (digits, unit) = scaled.unwrap_or((text, 1));
    let number = count(digits).map_err(|_| "expected a whole number, such as 65536, 64K, 16M or 1G")?;
    Ok(number.saturating_mul(unit))
}

fn count(text: &str) -> Result<u64, &'static str> {
    match text.parse::<u64>() {
        // The range check words this better.
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => Ok(u64::MAX),
        parsed => parsed.map_err(|_| "expected a plain number, such as 65536"),
    }
}

impl Args {
    /// The command as a shell should complete it. Any spelling of a target is valid, and these are offered.
    pub fn command_to_complete() -> Command {
        Self::command()
            .mut_arg("target", |target| target.value_parser(PossibleValuesParser::new(Target::KNOWN)))
    }

    /// The options for `language`, or what is wrong with them.
    pub fn options(&self, language: Language) -> Result<Options, String> {
        if !language.is_tru() && matches!(self.emit, Some(Emit::Min | Emit::Pretty | Emit::Truasm)) {
            return Err(format!("--emit min, pretty and truasm do not apply to {}", language.name()));
        }
        if !language.is_tru() && self.emit == Some(Emit::Remarks) {
            return Err(format!("--emit remarks does not apply to {}", language.name()));
        }
        if self.ir_after.is_some() && self.emit != Some(Emit::Ir) {
            return Err("--ir-after needs --emit ir".into());
        }
        let narrow = self.target.as_ref().is_some_and(Target::needs_32_bit_words);
        let word = match self.word_bits {
            Some(WordBits::Bits64) if narrow => return Err("this --target needs --word-bits 32".into()),
            None if narrow => WordBits::Bits32,
            given => given.unwrap_or_default(),
        };
        let options = Options {
            level: self.level,
            // Minifying keeps each code as it is, so it needs no note that asks for a dialect.
            dialect: self.dialect.or((self.emit == Some(Emit::Min)).then_some(Dialect::Spec)),
            bits: self.bits,
            stack_size: self.stack_size,
            heap_size: self.heap_size,
            memory: self.memory,
            max_steps: self.max_steps,
            unbuffered: self.unbuffered,
            word,
            library: self.library.clone(),
            debug: self.debug,
            trace: self.trace,
            profile: self.profile,
            disabled_passes: self.disable_pass.clone(),
            ir_after: self.ir_after.clone(),
        };
        options.settle(language)
    }
}
