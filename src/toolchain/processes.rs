//! A child process, which ends together with all that it started, as `cc` starts `cc1`.
//!
//! A process group would do that in one call, but would hide the compiler from Ctrl-Z, and from a
//! SIGKILL sent to tru2c's own group.

use std::process::{Child, Command, ExitStatus};
use std::thread;
use std::time::{Duration, Instant};

use signal_hook::consts::SIGINT;
use wait4::Wait4;

use super::Error;
use super::signals::Signals;

/// How long a process has to end by itself, so that it can report or remove its temporary files.
const GRACE: Duration = Duration::from_millis(500);

/// It is ended if it is dropped while it runs.
pub struct Process {
    child: Child,
    ending: Option<Ending>,
}

#[derive(Clone, Copy)]
pub struct Ending {
    pub status: ExitStatus,
    /// The processor time of the process and its children.
    #[cfg_attr(not(unix), expect(dead_code, reason = "only Unix limits it"))]
    pub time: Duration,
}

impl Ending {
    pub fn signal(self) -> Option<u8> {
        #[cfg(unix)]
        return std::os::unix::process::ExitStatusExt::signal(&self.status).map(|signal| signal as u8);
        #[cfg(not(unix))]
        None
    }
}

impl Process {
    pub fn start(command: &mut Command) -> Result<Self, Error> {
        Ok(Self { child: command.spawn().map_err(Error::CannotRun)?, ending: None })
    }

    /// Ctrl-C reaches the child too, and its end is then no failure of its own.
    pub fn poll(&mut self, signals: &Signals) -> Result<Option<Ending>, Error> {
        let ending = self.reap()?;
        signals.caught().map_or(Ok(ending), |signal| Err(Error::Interrupted(signal)))
    }

    pub fn wait(mut self, signals: &Signals) -> Result<Ending, Error> {
        loop {
            match self.poll(signals) {
                Ok(None) => signals.pause(),
                Ok(Some(ending)) => return Ok(ending),
                Err(error) => {
                    // A program may have more to say after Ctrl-C.
                    if signals.caught() == Some(SIGINT as u8) {
                        within_grace(|| self.has_ended());
                    }
                    return Err(error);
                }
            }
        }
    }

    fn reap(&mut self) -> std::io::Result<Option<Ending>> {
        if self.ending.is_none() {
            let used = self.child.try_wait4()?;
            self.ending =
                used.map(|it| Ending { status: it.status, time: it.rusage.utime + it.rusage.stime });
        }
        Ok(self.ending)
    }

    fn has_ended(&mut self) -> bool {
        !matches!(self.reap(), Ok(None))
    }

    /// Asks the whole tree to end, and kills what is left of it after a while.
    #[cfg(unix)]
    fn end_tree(&mut self) {
        use rustix::process::{Pid, Signal, kill_process, test_kill_process};

        let pid = |id: u32| id.try_into().ok().and_then(Pid::from_raw);
        let send = |id: u32, signal| {
            let _ = pid(id).map(|pid| kill_process(pid, signal));
        };
        // A stopped process starts no more children, and cannot free the number of one that has ended.
        let stop_with_descendants = |mut tree: Vec<u32>| {
            let mut next = 0;
            while let Some(&parent) = tree.get(next) {
                send(parent, Signal::STOP);
                let found: Vec<_> = children(parent).into_iter().filter(|id| !tree.contains(id)).collect();
                tree.extend(found);
                next += 1;
            }
            tree
        };
        let mut tree = stop_with_descendants(vec![self.child.id()]);
        for signal in [Signal::TERM, Signal::CONT] {
            tree.iter().for_each(|&id| send(id, signal));
        }
        within_grace(|| {
            let has_ended = self.has_ended();
            tree.retain(|&id| pid(id).is_some_and(|pid| test_kill_process(pid).is_ok()));
            has_ended && tree.is_empty()
        });
        stop_with_descendants(tree).into_iter().rev().for_each(|id| send(id, Signal::KILL));
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Windows sends Ctrl-C to every process of the console, and has no other signal to catch.
        #[cfg(unix)]
        if !self.has_ended() {
            self.end_tree();
        }
        if !self.has_ended() {
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }
}

fn within_grace(mut is_done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_done() && start.elapsed() < GRACE {
        thread::sleep(GRACE / 100);
    }
}

#[cfg(any(target_os = "linux", target_os = "android"))]
fn children(parent: u32) -> Vec<u32> {
    let parent_of = |id: u32| -> Option<u32> {
        let status = std::fs::read(format!("/proc/{id}/status")).ok()?;
        let status = String::from_utf8_lossy(&status);
        status.lines().find_map(|line| line.strip_prefix("PPid:"))?.trim().parse().ok()
    };
    let entries = std::fs::read_dir("/proc").into_iter().flatten().flatten();
    let ids = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
    ids.filter(|&id| parent_of(id) == Some(parent)).collect()
}

#[cfg(all(unix, not(any(target_os = "linux", target_os = "android"))))]
fn children(parent: u32) -> Vec<u32> {
    let listing = Command::new("pgrep").arg("-P").arg(parent.to_string()).output();
    let ids = listing.map(|listing| listing.stdout).unwrap_or_default();
    String::from_utf8_lossy(&ids).lines().filter_map(|id| id.parse().ok()).collect()
}
