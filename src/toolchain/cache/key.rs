//! A digest of everything that decides an executable, found without running the compiler.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::{env, fs};

use sha2::{Digest, Sha256};

use crate::toolchain::compiler::Compiler;

/// What compilers and linkers read themselves. The flags from `CFLAGS` and the like count as words.
#[rustfmt::skip]
const VARIABLES: &[&str] = &[
    "PATH", "CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH", "LIBRARY_PATH", "COMPILER_PATH", "GCC_EXEC_PREFIX",
    "LD_LIBRARY_PATH", "LD_RUN_PATH", "LDEMULATION", "GNUTARGET", "REALGCC", "CCC_OVERRIDE_OPTIONS",
    "SDKROOT", "DEVELOPER_DIR", "MACOSX_DEPLOYMENT_TARGET", "CONDA_BUILD_SYSROOT",
    "CL", "_CL_", "INCLUDE", "LIB", "LINK", "_LINK_", "TRU2C_JOBS",
];
const VARIABLE_PREFIXES: &[&str] = &["CCACHE_", "NIX_", "ZIG_"];

/// What a compiler or a wrapper script is likely to run, though no word of the command names it.
const TOOLS: &[&str] = &["cc", "gcc", "clang", "as", "ld"];

/// Options that a path may follow with nothing between.
const PATH_OPTIONS: &[&str] = &["-I", "-L", "-B", "-T", "-isystem", "-include", "@"];

pub struct Key(Sha256);

impl Key {
    /// `program` holds all that decides the C, but for tru2c itself.
    pub fn new(program: &[&str], compiler: &Compiler) -> Option<Self> {
        let mut key = Self(Sha256::new());
        key.add(env!("CARGO_PKG_VERSION"));
        key.add_file(&env::current_exe().ok()?)?;
        program.iter().for_each(|part| key.add(part));

        let is_read = |name: &str| {
            VARIABLES.iter().any(|known| known.eq_ignore_ascii_case(name))
                || VARIABLE_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
        };
        let mut variables: Vec<_> =
            env::vars_os().filter(|(name, _)| name.to_str().is_some_and(is_read)).collect();
        variables.sort();
        variables.iter().flat_map(|(name, value)| [name, value]).for_each(|text| key.add(text));

        // Every match counts, as the first may be a wrapper that runs the next.
        let folders: Vec<_> = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
        for name in compiler.words().chain(TOOLS.iter().map(OsStr::new)) {
            for path in folders.iter().map(|folder| folder.join(name)) {
                key.add_file(&path)
                    .or_else(|| key.add_file(&path.with_added_extension(env::consts::EXE_EXTENSION)));
            }
        }
        for words in compiler.all_words() {
            key.add(words.len().to_string());
            for word in words {
                key.add(word);
                paths_in(word).iter().for_each(|path| key.add_named(path));
            }
        }
        Some(key)
    }

    pub fn finish(self) -> String {
        hexadecimal(&self.0.finalize())
    }

    fn add(&mut self, text: impl AsRef<OsStr>) {
        let bytes = text.as_ref().as_encoded_bytes();
        self.0.update((bytes.len() as u64).to_le_bytes());
        self.0.update(bytes);
    }

    /// Adds what changes when a file does, if it is one.
    fn add_file(&mut self, path: &Path) -> Option<()> {
        let found = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
        self.add(path);
        self.add(format!("{} {:?}", found.len(), found.modified().ok()));
        // A package manager may give every version the same date.
        #[cfg(unix)]
        {
            use std::os::unix::fs::MetadataExt;
            self.add(format!("{} {} {}", found.ino(), found.ctime(), found.ctime_nsec()));
        }
        Some(())
    }

    /// Adds a file, or the headers and libraries right in a folder.
    fn add_named(&mut self, path: &Path) {
        let is_input = |path: &PathBuf| {
            path.extension()
                .is_some_and(|it| ["h", "a", "o", "so", "dylib", "lib"].iter().any(|known| it == *known))
        };
        let entries = fs::read_dir(path).into_iter().flatten().flatten();
        let mut inputs: Vec<_> = entries.map(|entry| entry.path()).filter(is_input).collect();
        inputs.sort();
        for file in inputs.iter().map(PathBuf::as_path).chain([path]) {
            self.add_file(file);
        }
    }
}

/// Whatever in a word may be a path, as in `-Iinclude`, `--sysroot=root` or `-Wl,-T,script`.
fn paths_in(word: &OsStr) -> Vec<PathBuf> {
    let text = word.to_string_lossy();
    let pieces = text.split([',', '=']).skip(1).chain([&*text]);
    let bare = pieces
        .map(|piece| PATH_OPTIONS.iter().find_map(|option| piece.strip_prefix(option)).unwrap_or(piece));
    bare.map(PathBuf::from).collect()
}

pub fn checksum(bytes: &[u8]) -> String {
    hexadecimal(&Sha256::digest(bytes))
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
