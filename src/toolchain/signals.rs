//! Holds back the signals that would end tru2c, until it has cleaned up.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use signal_hook::consts::signal;
use signal_hook::flag;

const FATAL: &[i32] = &[
    signal::SIGINT,
    signal::SIGTERM,
    #[cfg(unix)]
    signal::SIGHUP,
    #[cfg(unix)]
    signal::SIGQUIT,
];

/// The longest sleep, which sets the spinner's pace. On Unix a child's end cuts it short. Elsewhere
/// it is also how late that end may be noticed.
const PAUSE: Duration = Duration::from_millis(if cfg!(unix) { 100 } else { 5 });

/// Signals are held back for as long as this lives.
pub struct Signals(&'static Handlers);

/// A handler cannot be taken off again, so there is one set for the whole process.
struct Handlers {
    /// The number of the signal that arrived, or 0.
    caught: Arc<AtomicUsize>,
    /// While set, signals act as usual.
    released: Arc<AtomicBool>,
    /// Receives a byte for each signal, and for each child that ends.
    #[cfg(unix)]
    wake_ups: std::os::unix::net::UnixStream,
}

impl Handlers {
    fn install() -> io::Result<Self> {
        let (caught, released) = (Arc::default(), Arc::default());
        let ignored = ignored_signals();
        let fatal = FATAL.iter().copied().filter(|signal| ignored >> (signal - 1) & 1 == 0);
        for signal in fatal.clone() {
            flag::register_conditional_default(signal, Arc::clone(&released))?;
            flag::register_usize(signal, Arc::clone(&caught), signal as usize)?;
        }
        #[cfg(unix)]
        let wake_ups = {
            let (reader, writer) = std::os::unix::net::UnixStream::pair()?;
            reader.set_read_timeout(Some(PAUSE))?;
            for signal in fatal.chain([signal::SIGCHLD]) {
                signal_hook::low_level::pipe::register(signal, writer.try_clone()?)?;
            }
            reader
        };
        Ok(Self {
            caught,
            released,
            #[cfg(unix)]
            wake_ups,
        })
    }
}

impl Signals {
    pub fn catch() -> io::Result<Self> {
        static HANDLERS: OnceLock<io::Result<Handlers>> = OnceLock::new();
        let handlers = HANDLERS.get_or_init(Handlers::install).as_ref().map_err(io::Error::kind)?;
        handlers.released.store(false, Ordering::Relaxed);
        Ok(Self(handlers))
    }

    pub fn caught(&self) -> Option<u8> {
        Some(self.0.caught.load(Ordering::Relaxed) as u8).filter(|&signal| signal != 0)
    }

    /// Sleeps until there may be news of a child or a signal.
    pub fn pause(&self) {
        #[cfg(unix)]
        let _ = io::Read::read(&mut &self.0.wake_ups, &mut [0]);
        #[cfg(not(unix))]
        std::thread::sleep(PAUSE);
    }
}

impl Drop for Signals {
    fn drop(&mut self) {
        self.0.released.store(true, Ordering::Relaxed);
    }
}

/// A bit for each signal that this process ignores, as under `nohup`. Catching one would undo
/// that, for the child too. Safe Rust cannot ask the system directly.
#[cfg(unix)]
fn ignored_signals() -> u64 {
    let listed = || {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
        u64::from_str_radix(mask.trim(), 16).ok()
    };
    listed().or_else(|| ignored_by(&mut std::process::Command::new("/bin/sh"))).unwrap_or(0)
}

#[cfg(not(unix))]
fn ignored_signals() -> u64 {
    0
}

/// A shell inherits the signals that are ignored, and cannot trap those. So it sends itself each.
#[cfg(unix)]
fn ignored_by(shell: &mut std::process::Command) -> Option<u64> {
    let trials = FATAL.iter().map(|signal| format!("trap 'echo {signal}' {signal}; kill -{signal} $$; "));
    let output = shell.arg("-c").arg(trials.collect::<String>() + ":").output().ok()?;
    let trapped = String::from_utf8(output.stdout).ok().filter(|_| output.status.success())?;
    let ignored = FATAL.iter().filter(|signal| !trapped.lines().any(|line| line == signal.to_string()));
    Some(ignored.map(|signal| 1 << (signal - 1)).sum())
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_shell_finds_the_ignored_signals() {
        let under = |prelude: &str| {
            let mut command = std::process::Command::new("sh");
            ignored_by(command.args(["-c", &format!("{prelude} exec sh \"$@\""), "sh"])).unwrap()
        };
        let terminate = 1 << (signal::SIGTERM - 1);
        assert_eq!([under(""), under("trap '' TERM;")].map(|mask| mask & terminate), [0, terminate]);
    }
}
