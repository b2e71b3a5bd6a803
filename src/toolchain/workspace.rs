//! A temporary folder that is removed even when a signal ends the work in it.

use std::io;
use std::path::Path;
use std::process::{Child, ExitStatus};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use signal_hook::consts::signal;
use signal_hook::flag;
use tempfile::TempDir;

use super::Error;

const SIGNALS: &[i32] = &[
    signal::SIGINT,
    signal::SIGTERM,
    #[cfg(unix)]
    signal::SIGHUP,
    #[cfg(unix)]
    signal::SIGQUIT,
];

pub struct Workspace {
    folder: TempDir,
    /// The number of the signal that arrived, or 0.
    caught: Arc<AtomicUsize>,
    /// Once set, signals act as usual again.
    closed: Arc<AtomicBool>,
}

impl Workspace {
    pub fn new() -> io::Result<Self> {
        let (caught, closed) = (Arc::default(), Arc::default());
        let ignored = ignored_signals().unwrap_or(0);
        for &signal in SIGNALS.iter().filter(|&signal| ignored >> (signal - 1) & 1 == 0) {
            flag::register_conditional_default(signal, Arc::clone(&closed))?;
            flag::register_usize(signal, Arc::clone(&caught), signal as usize)?;
        }
        let folder = tempfile::Builder::new().prefix("tru2c").tempdir()?;
        Ok(Self { folder, caught, closed })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Waits for `child`, and calls `tick` now and then with the time so far. A signal kills it.
    pub fn wait(&self, mut child: Child, mut tick: impl FnMut(Duration)) -> Result<ExitStatus, Error> {
        let start = Instant::now();
        loop {
            let status = child.try_wait()?;
            let signal = self.caught.load(Ordering::Relaxed);
            if signal != 0 {
                let _ = child.kill();
                let _ = child.wait();
                return Err(Error::Interrupted(signal as u8));
            }
            if let Some(status) = status {
                return Ok(status);
            }
            tick(start.elapsed());
            // Short jobs are noticed promptly, and long ones cost few wake-ups.
            let pause = start.elapsed() / 64;
            std::thread::sleep(pause.clamp(Duration::from_micros(500), Duration::from_millis(50)));
        }
    }
}

/// A bit for each signal that this process ignores, as under `nohup`. Catching one would undo
/// that, for the child too. Safe Rust can only find out where there is a `/proc`.
fn ignored_signals() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u64::from_str_radix(mask.trim(), 16).ok()
}

impl Drop for Workspace {
    fn drop(&mut self) {
        self.closed.store(true, Ordering::Relaxed);
    }
}
