//! What to suggest when a build or a run fails.

use std::io::{self, ErrorKind};

use super::flags::has_large_data;
use super::probe::Family;
use super::processes::Ending;
use super::{Build, Sizes};
use crate::options::WordBits;

pub const TEMPORARY_VARIABLE: &str = temporary_variable(cfg!(windows));

/// The variable that says where temporary files go.
const fn temporary_variable(is_windows: bool) -> &'static str {
    if is_windows { "TMP" } else { "TMPDIR" }
}

pub fn missing(build: &Build<'_>) -> &'static str {
    match build.target {
        Some(_) => "install it, or name another with --cc or CC",
        None => "install it, or name another with --cc or CC; --interpret needs none",
    }
}

const OUT_OF_TIME: &str = "it used up its processor time; raise the limit that `ulimit -t` shows";

/// How gcc and clang say that a step of theirs was killed, or could get no more memory.
#[rustfmt::skip]
const STOPPED: &[&str] = &[
    "Killed", "signal 9", "CPU time limit exceeded", "out of memory", "memory exhausted", "Cannot allocate memory",
];

/// How linkers say that data lies too far from the code that uses it.
#[rustfmt::skip]
const OUT_OF_REACH: &[&str] = &[
    "relocation truncated to fit", "out of range", "relocation overflow", "failed to convert GOTPCREL", "overflow in relocation",
];

/// Advice on a failure that another way of building would only repeat.
pub fn hopeless(build: &Build<'_>, ending: Ending, messages: &str) -> Option<String> {
    let says = |phrases: &[&str]| phrases.iter().any(|phrase| messages.contains(phrase));
    // A wrapper script passes a signal on as its status.
    let signal = ending.signal().or_else(|| u8::try_from(ending.status.code()?.checked_sub(128)?).ok());
    let is_stopped = says(STOPPED) || signal.is_some_and(is_from_system);
    if is_stopped && is_out_of_time(ending, signal) {
        Some(format!("{OUT_OF_TIME}, or use --interpret"))
    } else if is_stopped {
        Some(
            "it was killed or lacked memory; set TRU2C_JOBS=1 to run one at a time, or use --interpret"
                .into(),
        )
    } else if says(OUT_OF_REACH) && (has_large_data(build.options) || messages.contains("bss")) {
        Some(format!("this linker cannot place static memory past about 2 GiB; lower {}", build.sizes))
    } else {
        None
    }
}

pub fn failed(build: &Build<'_>, family: Family, messages: &str) -> String {
    let lacks_long_long = family == Family::Cc65 || messages.contains("long long");
    if build.options.word == WordBits::Bits64 && lacks_long_long {
        "for a compiler without C99's `long long`, pass --word-bits 32".into()
    } else if messages.contains("overflows memory area") {
        format!("the program does not fit this platform; try another -O level, or a lower {}", build.sizes)
    } else if has_large_data(build.options) {
        format!("not every compiler can place so much static memory; lower {}", build.sizes)
    } else {
        "-v shows its command; check CFLAGS and LDFLAGS, or name another compiler with --cc or CC".into()
    }
}

/// Why the system may have stopped the program, if it was the system.
pub fn stopped(ending: Ending, sizes: Sizes) -> Option<String> {
    let signal = ending.signal()?;
    if is_from_system(signal) && is_out_of_time(ending, Some(signal)) {
        return Some(OUT_OF_TIME.into());
    }
    // These are how a program ends whose static memory cannot be had.
    let lacks_memory = is_from_system(signal) || i32::from(signal) == signal_hook::consts::SIGSEGV;
    lacks_memory.then(|| format!("it may lack the memory for it; lower {sizes}"))
}

/// Whether this is how the system ends a process that is over a limit.
fn is_from_system(signal: u8) -> bool {
    #[cfg(unix)]
    let signals = [signal_hook::consts::SIGKILL, signal_hook::consts::SIGXCPU];
    #[cfg(not(unix))]
    let signals: [i32; 0] = [];
    signals.contains(&signal.into())
}

/// At its hard limit a process gets SIGKILL, just as when memory runs out, so only its time tells.
#[cfg(unix)]
fn is_out_of_time(ending: Ending, signal: Option<u8>) -> bool {
    let limit = rustix::process::getrlimit(rustix::process::Resource::Cpu).current;
    // The limit is kept by a coarser clock than the one that is reported.
    let is_near = |seconds| ending.time.as_secs_f64() >= 0.75 * seconds as f64;
    signal == Some(signal_hook::consts::SIGXCPU as u8) || limit.is_some_and(is_near)
}

#[cfg(not(unix))]
fn is_out_of_time(_ending: Ending, _signal: Option<u8>) -> bool {
    false
}

pub fn cannot_run(reason: &io::Error) -> String {
    match reason.kind() {
        ErrorKind::PermissionDenied => {
            format!("set {TEMPORARY_VARIABLE} to a folder that allows executables, or use --interpret")
        }
        _ => "if --cc or CC names a cross compiler, use --build, and run the result on its platform".into(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_system_is_told_the_variable_that_it_reads() {
        assert_eq!([false, true].map(super::temporary_variable), ["TMPDIR", "TMP"]);
    }
}
