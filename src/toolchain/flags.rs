//! The flags that tru2c gives the C compiler. One that `--cc` or `CC` contradicts is left out.

use super::Target;
use super::compiler::Compiler;
use super::probe::{Family, Traits};
use super::split::Tier;
use crate::options::Options;

/// Past this many tokens of code, `-O1` builds in half the time of `-O2`, and runs about as fast.
const LARGE_CODE: usize = 50_000;
/// Past this many, `-Og` halves the time again, for code that is a little slower.
const HUGE_CODE: usize = 400_000;

/// Past this many bytes of static data, x86-64's default code model may no longer link.
const LARGE_DATA: u64 = 3 << 29;
/// No language needs more static data than this for each cell of `--stack-size`.
const MOST_BYTES_PER_CELL: u64 = 32;

/// How hard gcc and its kin optimise a program whose functions hold `tokens` tokens.
fn optimisation(tokens: usize) -> &'static [&'static str] {
    if tokens > HUGE_CODE {
        &["-Og"]
    } else if tokens > LARGE_CODE {
        &["-O1"]
    } else {
        // Loops of a few instructions are common, and spend much of their time on the jump back.
        // A vector load of cells that were just stored one by one stalls.
        &["-O2", "-funroll-loops", "-fno-tree-slp-vectorize"]
    }
}

/// With more tokens than this in functions that seldom run, some of them may well do real work.
const MUCH_COLD_CODE: usize = 20_000;

/// The same for a program's functions that seldom run, where they are compiled apart.
fn cold_optimisation(tokens: usize) -> &'static [&'static str] {
    if tokens > MUCH_COLD_CODE { &["-Og"] } else { &["-O0"] }
}

#[derive(Clone)]
pub struct Flags<'a> {
    compiler: &'a Compiler,
    family: Family,
    pub words: Vec<String>,
}

impl<'a> Flags<'a> {
    pub fn new(compiler: &'a Compiler, family: Family) -> Self {
        Self { compiler, family, words: Vec::new() }
    }

    pub fn optimise(&mut self, is_debug: bool, tier: Tier, tokens: usize) {
        let (debug, level): (&[&str], &[&str]) = match (self.family, is_debug) {
            (Family::Msvc, true) => (&["-nologo", "-Z7"], &["-Od"]),
            (Family::Msvc, false) => (&["-nologo"], &["-O2"]),
            (Family::Cc65, _) => (&[], &[]),
            (_, true) => (&["-g"], &["-O0"]),
            // Unrolling would nearly double the time, and gains its loops nothing.
            (_, false) if tier == Tier::Runtime => (&[], &["-O2"]),
            (_, false) if tier == Tier::Cold => (&[], cold_optimisation(tokens)),
            (_, false) => (&[], optimisation(tokens)),
        };
        self.add_unless(&["-g0"], debug);
        self.add_unless(&["-O", "/O"], level);
        // zig sanitizes what it does not optimise, and links the sanitizer only if it is not optimising.
        if self.family == Family::Zig
            && !is_debug
            && tier == Tier::Cold
            && !self.compiler.has_flag("-fsanitize")
        {
            self.add_unless(&[], &["-fno-sanitize=undefined"]);
        }
        for (given, ours) in
            [("-fno-unroll-loops", "-funroll-loops"), ("-ftree-slp-vectorize", "-fno-tree-slp-vectorize")]
        {
            if self.compiler.was_given(given) {
                self.words.retain(|word| word != ours);
            }
        }
    }

    /// `triple` is the compiler's own spelling of `target`.
    pub fn cross_compile(&mut self, target: &Target, triple: &str, traits: Traits) {
        let family = self.family;
        match family {
            _ if traits.is_clang || matches!(family, Family::Clang | Family::Zig) => {
                self.add_unless(&["-target", "--target"], &[&format!("--target={triple}")]);
            }
            Family::Cc65 if target.needs_cc65() => {
                self.add_unless(&["-t", "--target"], &["-t", "sim6502"]);
                self.add_unless(&[], &["--static-locals"]);
            }
            _ => {}
        }
        if matches!(family, Family::Cc65 | Family::Msvc) {
            return;
        }
        // The other machine may not have this one's C library. zig has no static glibc, and links
        // musl statically by itself.
        if target.is_linux() && family != Family::Zig {
            self.add_unless(&[], &["-static"]);
        }
        // The x87 keeps extra precision, which would change the results of floats.
        if target.has_x87() {
            self.add_unless(&["-mfpmath="], &["-msse2", "-mfpmath=sse"]);
        }
    }

    pub fn place_data(&mut self, options: &Options, traits: Traits) {
        if has_large_data(options) && traits.is_gnu && traits.is_x86_64 {
            self.add_unless(&["-mcmodel="], &["-mcmodel=medium"]);
        }
    }

    /// Goes with `debugging::hide_runtime`, whose line 0 draws a warning.
    pub fn hide_runtime(&mut self) {
        self.add_unless(&[], &["-w"]);
    }

    /// For compiling and linking in separate steps, where clang warns of the other step's flags.
    pub fn separate_steps(&mut self, traits: Traits) {
        if traits.is_clang {
            self.add_unless(&[], &["-Qunused-arguments"]);
        }
    }

    /// Adds `flags`, unless the user gave one that starts with any of `rivals`.
    fn add_unless(&mut self, rivals: &[&str], flags: &[&str]) {
        if !rivals.iter().any(|rival| self.compiler.was_given(rival)) {
            self.words.extend(flags.iter().map(|&flag| flag.to_owned()));
        }
    }
}

pub fn has_large_data(options: &Options) -> bool {
    let sizes =
        options.stack_cells() * MOST_BYTES_PER_CELL + options.heap_size.unwrap_or(Options::HEAP_BYTES);
    options.memory.unwrap_or(sizes) > LARGE_DATA
}
