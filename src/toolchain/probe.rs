//! Asks a C compiler what it is. Its name only settles what it does not say.

use std::ffi::OsStr;
use std::fs;
use std::path::Path;

use super::compiler::Compiler;
use super::workspace::Workspace;
use super::{Error, Target};

/// Compilers that spell their flags in their own way.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Family {
    /// gcc, and every compiler that takes `-O2` and `-o` as it does.
    #[default]
    Unix,
    Clang,
    Zig,
    /// `cl`, and clang where it stands in for that.
    Msvc,
    Cc65,
}

impl Family {
    fn of_program(path: &OsStr) -> Option<Self> {
        // Either separator, as a Windows compiler may be run from another system.
        let name = path.to_str()?.rsplit(['/', '\\']).next()?.to_ascii_lowercase();
        match name.strip_suffix(".exe").unwrap_or(&name) {
            "cl" | "clang-cl" => Some(Self::Msvc),
            "cl65" => Some(Self::Cc65),
            "zig" | "ziglang" | "python-zig" => Some(Self::Zig),
            "clang" | "clang++" => Some(Self::Clang),
            "cc" | "gcc" | "g++" | "tcc" => Some(Self::Unix),
            _ => None,
        }
    }
}

/// What a compiler's preprocessor says of it, under the user's flags.
#[derive(Clone, Copy, Default)]
pub struct Traits {
    pub family: Family,
    /// Whether it takes gcc's flags and attributes, as clang does too.
    pub is_gnu: bool,
    pub is_clang: bool,
    pub is_x86_64: bool,
    pub is_apple: bool,
    pub is_windows: bool,
    is_microsoft: bool,
    is_sanitized: bool,
    deprecates_wasi: bool,
}

/// Each marker survives preprocessing only if its trait holds.
const PROBE: &str = include_str!("probe.c");

pub struct Probe<'a> {
    pub compiler: &'a Compiler,
    pub workspace: &'a Workspace,
    /// Is called now and then while the compiler runs.
    pub tick: &'a dyn Fn(),
}

impl Probe<'_> {
    /// The traits of the compiler before it is told that it builds for `cross`.
    pub fn identify(&self, cross: Option<&Target>) -> Result<Traits, Error> {
        // The first word may be a wrapper, such as ccache.
        let named = self.compiler.words().find_map(Family::of_program).unwrap_or_default();
        if named == Family::Cc65 {
            // It has no `-E` that writes where it is told.
            return Ok(Traits { family: named, ..Traits::default() });
        }
        let mut traits = self.traits(&[])?;
        if let Some(target) = cross.filter(|_| !(traits.is_gnu || traits.is_clang || traits.is_microsoft)) {
            // clang refuses a flag such as `-mcpu=` until it knows the target.
            traits = self.traits(&[&format!("--target={}", target.gnu_triple())])?;
        }
        let family = if !traits.is_clang {
            match (traits.is_gnu, traits.is_microsoft) {
                (true, _) => Family::Unix,
                (_, true) => Family::Msvc,
                _ => named,
            }
        } else if named == Family::Zig || traits.is_sanitized && !self.traits(&["-O2"])?.is_sanitized {
            // Only zig sanitizes whatever is not optimised.
            Family::Zig
        } else if traits.is_microsoft && self.traits(&["/DTRU2C"])?.is_clang {
            // clang's usual driver may build for Windows too, but takes that flag for a missing file.
            Family::Msvc
        } else {
            Family::Clang
        };
        Ok(Traits { family, is_gnu: traits.is_gnu && family != Family::Msvc, ..traits })
    }

    /// The same compiler's traits, once `flags` have told it the target.
    pub fn retarget(&self, identity: Traits, flags: &[String]) -> Result<Traits, Error> {
        if !matches!(identity.family, Family::Clang | Family::Zig) {
            return Ok(identity);
        }
        let flags: Vec<_> = flags.iter().map(String::as_str).collect();
        Ok(Traits { family: identity.family, ..self.traits(&flags)? })
    }

    /// How this compiler spells `target`.
    pub fn triple(&self, target: &Target, identity: Traits) -> Result<String, Error> {
        if identity.family == Family::Zig {
            return Ok(target.zig_triple());
        }
        if !target.is_wasi() || identity.family != Family::Clang {
            return Ok(target.gnu_triple());
        }
        // WASI was renamed, and clang looks for the C library in a folder with the name that it is given.
        let (old, new) = ("wasm32-wasi", "wasm32-wasip1");
        for triple in [new, old] {
            let found = self.ask(&[&format!("--target={triple}"), "-print-file-name=libc.a"], &[])?;
            if found.lines().any(|path| path.contains(triple) && Path::new(path).is_file()) {
                return Ok(triple.into());
            }
        }
        Ok(if identity.deprecates_wasi { new } else { old }.into())
    }

    /// A compiler that fails here has no traits, and its messages come when it fails to compile.
    fn traits(&self, flags: &[&str]) -> Result<Traits, Error> {
        let [source, result] = ["probe.c", "probe.i"].map(|name| self.workspace.path().join(name));
        fs::write(&source, PROBE)?;
        // Under `-Werror`, clang would fail on a flag that only linking uses. `cl` ignores `-o`.
        let arguments = ["-w".as_ref(), "-E".as_ref(), source.as_os_str(), "-o".as_ref(), result.as_os_str()];
        let mut text = self.ask(flags, &arguments)?;
        text += &String::from_utf8_lossy(&fs::read(&result).unwrap_or_default());
        let _ = fs::remove_file(result);
        let has = |marker| text.contains(marker);
        Ok(Traits {
            family: Family::Unix,
            is_gnu: has("tru2c_gnu"),
            is_clang: has("tru2c_clang"),
            is_x86_64: has("tru2c_x86_64"),
            is_apple: has("tru2c_apple"),
            is_windows: has("tru2c_windows"),
            is_microsoft: has("tru2c_microsoft"),
            is_sanitized: has("tru2c_sanitized"),
            deprecates_wasi: has("tru2c_deprecates_wasi"),
        })
    }

    /// What the compiler prints, unless it fails.
    fn ask(&self, flags: &[&str], arguments: &[&OsStr]) -> Result<String, Error> {
        let mut command = self.compiler.command(flags);
        command.args(arguments);
        match self.workspace.run_all(vec![command], 1, self.tick) {
            Ok(report) if report.failure.is_none() => Ok(report.messages),
            Err(interruption @ Error::Interrupted(_)) => Err(interruption),
            _ => Ok(String::new()),
        }
    }
}
