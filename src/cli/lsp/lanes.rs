//! The threads of one open file. Slow work in one lane holds up no other lane, and no other file.

use std::panic::{self, AssertUnwindSafe};
use std::{io, thread};

use crossbeam_channel::Sender;

/// As much as the command's main thread usually has, for the optimiser.
const STACK_BYTES: usize = 8 << 20;

#[derive(Clone, Copy)]
pub enum Lane {
    /// Checking runs the program for a while.
    Messages,
    /// A loop's remark runs the optimiser, and a conversion writes a file.
    Slow,
    Quick,
}

type Job = Box<dyn FnOnce() + Send>;

/// A thread starts with its first job, and ends once this is dropped.
#[derive(Default)]
pub struct Lanes([Option<Sender<Job>>; 3]);

impl Lanes {
    pub fn run(&mut self, lane: Lane, job: impl FnOnce() + Send + 'static) -> io::Result<()> {
        let sender = match &mut self.0[lane as usize] {
            Some(sender) => sender,
            idle => {
                let (sender, jobs) = crossbeam_channel::unbounded::<Job>();
                thread::Builder::new()
                    .stack_size(STACK_BYTES)
                    .spawn(|| jobs.into_iter().for_each(|job| job()))?;
                idle.insert(sender)
            }
        };
        sender.send(Box::new(job)).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}

/// A bug costs one answer, and not the editor's server. Its message goes to standard error, which editors log.
pub fn survive<T>(work: impl FnOnce() -> T) -> Option<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).ok()
}
