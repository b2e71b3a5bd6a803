//! What the user says about the C compiler, in `--cc` and in variables.

use std::ffi::OsString;
use std::path::Path;
use std::{env, thread};

use super::{Error, Target, words};

/// Bounds the memory of all the compilers together. Further cores stay idle, unless the user asks.
const MOST_JOBS: usize = 32;

/// How many compilers may run at once.
pub fn jobs() -> Result<usize, Error> {
    let Some(text) = env::var_os("TRU2C_JOBS").filter(|text| !text.is_empty()) else {
        return Ok(thread::available_parallelism().map_or(1, usize::from).min(MOST_JOBS));
    };
    let text = text.to_string_lossy();
    text.parse().ok().filter(|&jobs| jobs > 0).ok_or_else(|| Error::BadJobs(text.into_owned()))
}

pub struct Settings {
    /// The compiler, with any wrapper and flags. Empty if the user names none.
    pub compiler: Vec<OsString>,
    /// `CPPFLAGS`, then `CFLAGS`.
    pub flags: Vec<OsString>,
    /// `LDFLAGS`, which come before the objects.
    pub link_flags: Vec<OsString>,
    /// `LDLIBS`, which come after them.
    pub libraries: Vec<OsString>,
}

impl Settings {
    /// `cross` is the target, unless that is this machine.
    pub fn read(option: Option<&str>, cross: Option<&Target>) -> Result<Self, Error> {
        let given = option.map(|text| ("--cc".to_owned(), OsString::from(text)));
        let mut named = given.into_iter().chain(variables("CC", cross));
        let compiler = match named.find(|(_, text)| !text.to_string_lossy().trim().is_empty()) {
            Some((_, path)) if is_program(Path::new(&path)) => vec![path],
            Some(setting) => split(setting)?,
            None => Vec::new(),
        };
        let words = |names: &[&str]| {
            let settings = names.iter().flat_map(|name| variables(name, cross).rev());
            settings.map(split).collect::<Result<Vec<_>, _>>().map(|words| words.concat())
        };
        let flags = words(&["CPPFLAGS", "CFLAGS"])?;
        Ok(Self { compiler, flags, link_flags: words(&["LDFLAGS"])?, libraries: words(&["LDLIBS"])? })
    }
}

/// The forms of the variable `name` that are set, most specific first, as Rust's build scripts read them.
fn variables(name: &str, cross: Option<&Target>) -> impl DoubleEndedIterator<Item = (String, OsString)> {
    let (kind, triple) = match cross {
        Some(target) => ("TARGET", target.rust_triple().unwrap_or_else(|| target.gnu_triple())),
        None => ("HOST", target_tuple::TARGET.to_owned()),
    };
    let specific = format!("{name}_{triple}");
    let mut names = vec![specific.clone(), specific.replace('-', "_"), format!("{kind}_{name}"), name.into()];
    names.dedup();
    names.into_iter().filter_map(|name| env::var_os(&name).map(|value| (name, value)))
}

/// The path of a program needs no quotes, even if it holds spaces.
fn is_program(path: &Path) -> bool {
    path.is_file() || cfg!(windows) && path.with_added_extension("exe").is_file()
}

fn split((name, text): (String, OsString)) -> Result<Vec<OsString>, Error> {
    let Some(text) = text.to_str() else {
        return Err(Error::NotUnicode(name));
    };
    let words = words::split(text).map_err(|quote| Error::OpenQuote { name, quote })?;
    Ok(words.into_iter().map(OsString::from).collect())
}
