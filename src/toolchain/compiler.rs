//! Finds the C compiler, and spells its commands.

use std::env;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::Command;

use super::probe::Family;
use super::settings::Settings;
use super::{Error, Target};

pub struct Compiler {
    /// Its `compiler` is never empty.
    settings: Settings,
    environment: Vec<(OsString, OsString)>,
}

impl Compiler {
    /// `cross` is the target, unless that is this machine.
    pub fn find(option: Option<&str>, cross: Option<&Target>) -> Result<Self, Error> {
        let mut settings = Settings::read(option, cross)?;
        // English messages are the ones that the advice can read.
        let mut environment = vec![("LC_ALL".into(), "C".into())];
        if settings.compiler.is_empty() {
            settings.compiler.push(match cross.map_or_else(usual_compiler, Target::cross_compiler) {
                Some(name) => name.into(),
                None => {
                    let tool = search(cross)?;
                    environment.extend(tool.get_envs().map(|(name, value)| (name.into(), value.into())));
                    tool.path().into()
                }
            });
        }
        Ok(Self { settings, environment })
    }

    pub fn name(&self) -> String {
        self.settings.compiler[0].to_string_lossy().into_owned()
    }

    /// The words of `--cc` or `CC`.
    pub fn words(&self) -> impl Iterator<Item = &OsStr> {
        self.settings.compiler.iter().map(OsString::as_os_str)
    }

    /// Those, and the words of each kind of variable.
    pub fn all_words(&self) -> [&[OsString]; 4] {
        let Settings { compiler, flags, link_flags, libraries } = &self.settings;
        [compiler, flags, link_flags, libraries]
    }

    /// Whether `--cc` or `CC` holds a flag that starts with `prefix`.
    pub fn was_given(&self, prefix: &str) -> bool {
        has_flag(&self.settings.compiler[1..], prefix)
    }

    /// The same, or else `CFLAGS` does.
    pub fn has_flag(&self, prefix: &str) -> bool {
        self.was_given(prefix) || has_flag(&self.settings.flags, prefix)
    }

    /// Makes an executable of one C file, in one step.
    pub fn build(&self, family: Family, flags: &[String], source: &Path, executable: &Path) -> Command {
        let mut command = self.command(flags);
        if family == Family::Msvc {
            command
                .arg(source)
                .arg(joined("-Fe", executable))
                .arg(joined("-Fo", &source.with_extension("obj")));
            // `-link` makes all that follows the linker's.
            command.args(&self.settings.link_flags).args(&self.settings.libraries);
        } else {
            command.args(&self.settings.link_flags).arg(source).args(&self.settings.libraries);
            command.arg("-o").arg(executable);
        }
        command
    }

    /// Makes an object file, with a compiler like gcc.
    pub fn compile(&self, flags: &[String], source: &Path, object: &Path) -> Command {
        let mut command = self.command(flags);
        command.args(hide_folder(source)).arg("-c").arg(source).arg("-o").arg(object);
        command
    }

    /// Makes an executable of object files, with a compiler like gcc.
    pub fn link(&self, flags: &[String], objects: &[PathBuf], executable: &Path) -> Command {
        let mut command = self.command(flags);
        // The user's `-x c++` would apply to the objects.
        command.args(&self.settings.link_flags).args(["-x", "none"]).args(objects);
        command.args(&self.settings.libraries).arg("-o").arg(executable);
        command
    }

    /// The user's flags come last, and so override ours.
    pub fn command(&self, flags: &[impl AsRef<OsStr>]) -> Command {
        let Settings { compiler, flags: user_flags, .. } = &self.settings;
        let mut command = Command::new(&compiler[0]);
        command.args(&compiler[1..]).args(flags).args(user_flags).envs(self.environment.clone());
        command
    }
}

fn has_flag(words: &[OsString], prefix: &str) -> bool {
    words.iter().any(|word| word.as_encoded_bytes().starts_with(prefix.as_bytes()))
}

/// Keeps the temporary folder out of any debugging information, so that two builds are alike.
fn hide_folder(source: &Path) -> Option<OsString> {
    let mut flag = joined("-fdebug-prefix-map=", source.parent()?);
    flag.push("=.");
    Some(flag)
}

/// `cc`, where there is one. The cc crate would give the same answer, but only after running it.
fn usual_compiler() -> Option<String> {
    let is_found = env::split_paths(&env::var_os("PATH")?).any(|folder| folder.join("cc").is_file());
    (cfg!(unix) && is_found).then(|| "cc".into())
}

/// Asks the cc crate, which knows each system's compiler, and where Visual Studio keeps its own.
fn search(cross: Option<&Target>) -> Result<cc::Tool, Error> {
    let folder = tempfile::tempdir()?;
    let triple = cross.and_then(Target::rust_triple).unwrap_or(target_tuple::TARGET.into());
    let mut finder = cc::Build::new();
    finder.host(target_tuple::TARGET).target(&triple).opt_level(2).debug(false);
    finder.out_dir(&folder).cargo_metadata(false).cargo_warnings(false);
    finder.no_default_flags(true).inherit_rustflags(false);
    finder.try_get_compiler().map_err(|error| Error::NotFound(error.to_string()))
}

fn joined(flag: &str, path: &Path) -> OsString {
    let mut word = OsString::from(flag);
    word.push(path);
    word
}
