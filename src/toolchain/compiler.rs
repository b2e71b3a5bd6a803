//! Finds the C compiler, and spells its command.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::{Build, Error, Target};
use crate::options::Options;

/// Past this much C, `-O1` builds in half the time of `-O2`, and runs about as fast.
const LARGE_C: usize = 256 << 10;
/// Past this much, `-Og` halves the time again, for code that is a little slower.
const HUGE_C: usize = 2 << 20;

/// Past this much static data, x86-64's default code model no longer links.
const LARGE_DATA: u64 = 3 << 29;
/// No language needs more static data than this for each cell of `--stack-size`.
const MOST_BYTES_PER_CELL: u64 = 32;

/// Compilers that spell their flags in their own way. The cc crate takes tcc for MSVC, so the
/// name decides.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Family {
    Unix,
    Msvc,
    Cc65,
}

impl Build<'_> {
    /// The command that makes `executable` from `source`, a file of `size` bytes.
    pub(super) fn command(&self, source: &Path, size: usize, executable: &Path) -> Result<Command, Error> {
        let folder = source.parent().unwrap_or(source);
        let cross = self.target.filter(|&target| Some(target) != Target::host().as_ref());
        let (tool, own_flags) = self.find(cross, folder)?;
        let name = tool.path().file_stem().unwrap_or_default().to_ascii_lowercase();
        let family = match name.to_str() {
            Some("cl" | "clang-cl") => Family::Msvc,
            Some("cl65") => Family::Cc65,
            _ => Family::Unix,
        };

        // The tool's command ends with CFLAGS, which must follow our flags to override them.
        let base = tool.to_command();
        let wrapper = base.get_args().len().saturating_sub(tool.args().len());
        let mut command = Command::new(base.get_program());
        command.args(base.get_args().take(wrapper));
        command.envs(tool.get_envs());
        // Whatever a killed compiler leaves behind goes with the folder.
        command.env("TMPDIR", folder);
        let mut user_flags = tool.args().to_vec();
        // Told to add no warnings, the cc crate silences even those that the user asks for.
        if let Some(silencer) = user_flags.iter().position(|flag| flag == "-w" || flag == "-W0") {
            user_flags.remove(silencer);
        }
        let leading = own_flags.iter().take_while(|word| !word.starts_with('-')).count();
        command.args(&own_flags[..leading]).args(self.flags(family, size));
        if let Some(target) = cross {
            // Another compiler would trip over cl65's flags before it could be told apart.
            if target.needs_cc65() == (family == Family::Cc65) {
                command.args(target.cross_flags());
            }
            if tool.is_like_clang() {
                command.arg(format!("--target={}", target.gnu_triple()));
            }
        }
        command.args(&own_flags[leading..]).args(user_flags).arg(source);
        if family == Family::Msvc {
            command.arg(joined("-Fe", executable)).arg(joined("-Fo", &source.with_extension("obj")));
        } else {
            command.arg("-o").arg(executable);
        }

        Ok(command)
    }

    /// The compiler, and the words that followed its name in `--cc`.
    fn find(&self, cross: Option<&Target>, folder: &Path) -> Result<(cc::Tool, Vec<String>), Error> {
        let triple = cross.and_then(Target::rust_triple).unwrap_or(target_tuple::TARGET.into());
        let mut finder = cc::Build::new();
        finder.host(target_tuple::TARGET).target(&triple).opt_level(2).debug(false);
        finder.out_dir(folder).cargo_metadata(false).cargo_warnings(false).warnings(false);
        finder.no_default_flags(true).inherit_rustflags(false).shell_escaped_flags(true);
        let mut words = match self.compiler {
            Some(path) if Path::new(path).is_file() => vec![path.to_owned()],
            Some(text) => {
                shlex::split(text).filter(|words| !words.is_empty()).unwrap_or(vec![text.to_owned()])
            }
            None if named_by_environment(&triple) => Vec::new(),
            None => cross.and_then(Target::cross_compiler).into_iter().collect(),
        };
        if !words.is_empty() {
            finder.compiler(PathBuf::from(words.remove(0)));
        }
        let tool = finder.try_get_compiler().map_err(|error| Error::NotFound(error.to_string()))?;
        Ok((tool, words))
    }

    fn flags(&self, family: Family, size: usize) -> Vec<&'static str> {
        let options = self.options;
        let mut flags = match (family, options.debug) {
            (Family::Msvc, true) => vec!["-nologo", "-Z7", "-Od"],
            (Family::Msvc, false) => vec!["-nologo", "-O2"],
            (Family::Cc65, _) => vec![],
            (Family::Unix, true) => vec!["-g", "-O0"],
            (Family::Unix, false) if size > HUGE_C => vec!["-Og"],
            (Family::Unix, false) if size > LARGE_C => vec!["-O1"],
            // Loops of a few instructions are common, and spend much of their time on the jump back.
            (Family::Unix, false) => vec!["-O2", "-funroll-loops"],
        };
        let target = self.target.cloned().or_else(Target::host);
        if family == Family::Unix
            && has_large_data(options)
            && target.is_some_and(|target| target.is_x86_64())
        {
            flags.push("-mcmodel=medium");
        }
        flags
    }
}

pub(super) fn has_large_data(options: &Options) -> bool {
    options.stack_cells() * MOST_BYTES_PER_CELL + options.heap_size.unwrap_or(Options::HEAP_BYTES)
        > LARGE_DATA
}

/// Whether one of the variables that the cc crate reads names a compiler.
fn named_by_environment(triple: &str) -> bool {
    let own = format!("CC_{triple}");
    let names = [&own, &own.replace('-', "_"), "TARGET_CC", "CC"];
    names.iter().any(|name| env::var_os(name).is_some_and(|value| !value.is_empty()))
}

fn joined(flag: &str, path: &Path) -> OsString {
    let mut word = OsString::from(flag);
    word.push(path);
    word
}
