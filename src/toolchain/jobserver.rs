//! Shares the cores with make or Cargo, by GNU make's protocol: a pipe holds a byte for each job that
//! may start, beyond the one that tru2c itself counts as.
//!
//! The jobserver crate can only join in `unsafe` code, as it adopts descriptors. This opens them anew.

use std::env;
use std::fs::File;
use std::io::Write;

/// The variables that may name a jobserver. The first that is set decides.
const VARIABLES: [&str; 3] = ["CARGO_MAKEFLAGS", "MAKEFLAGS", "MFLAGS"];

pub enum Jobserver {
    Absent,
    /// There is one, but it has not let this command in. As make does, tru2c then runs one job at a time.
    Closed,
    #[cfg_attr(not(unix), expect(dead_code))]
    Pipe {
        reader: File,
        writer: File,
    },
}

/// Leave to run one more job, until it is dropped.
pub struct Token<'a>(Option<(u8, &'a File)>);

impl Jobserver {
    pub fn inherited() -> Self {
        let flags = VARIABLES.into_iter().find_map(env::var_os).unwrap_or_default();
        address(&flags.to_string_lossy())
            .map_or(Self::Absent, |address| open(address).unwrap_or(Self::Closed))
    }

    /// A token, if one is free now.
    pub fn acquire(&self) -> Option<Token<'_>> {
        match self {
            Self::Absent => Some(Token(None)),
            Self::Closed => None,
            Self::Pipe { reader, writer } => take_byte(reader).map(|byte| Token(Some((byte, writer)))),
        }
    }
}

impl Drop for Token<'_> {
    fn drop(&mut self) {
        if let Some((byte, mut writer)) = self.0 {
            let _ = writer.write_all(&[byte]);
        }
    }
}

/// The value of the last option that names a jobserver. Variables follow the options, after `--`.
fn address(flags: &str) -> Option<&str> {
    let options = flags.split_ascii_whitespace().take_while(|word| *word != "--");
    options
        .filter_map(|word| word.strip_prefix("--jobserver-auth=").or(word.strip_prefix("--jobserver-fds=")))
        .last()
}

#[cfg(unix)]
fn open(address: &str) -> Option<Jobserver> {
    use std::fs::{OpenOptions, metadata};
    use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt};

    let descriptor = |number: &str| number.parse::<u32>().ok().map(|number| format!("/dev/fd/{number}"));
    let paths = match address.strip_prefix("fifo:") {
        Some(path) => [path.to_owned(), path.to_owned()],
        None => address.split_once(',').and_then(|(from, to)| Some([descriptor(from)?, descriptor(to)?]))?,
    };
    // make closes the pipe for a command without `+`, and its numbers may since have been reused.
    let [from, to] = paths.each_ref().map(|path| metadata(path).ok().filter(|it| it.file_type().is_fifo()));
    if from?.ino() != to?.ino() && cfg!(target_os = "linux") {
        return None;
    }
    let never_blocking = rustix::fs::OFlags::NONBLOCK.bits() as i32;
    let reader = OpenOptions::new().read(true).custom_flags(never_blocking).open(&paths[0]).ok()?;
    Some(Jobserver::Pipe { reader, writer: OpenOptions::new().write(true).open(&paths[1]).ok()? })
}

#[cfg(unix)]
fn take_byte(pipe: &File) -> Option<u8> {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};

    // Except on Linux, `/dev/fd` gives the inherited descriptor as it is, which may block.
    let ready = poll(&mut [PollFd::new(pipe, PollFlags::IN)], Some(&Timespec::default()));
    let mut byte = [0];
    (ready == Ok(1) && rustix::io::read(pipe, &mut byte) == Ok(1)).then_some(byte[0])
}

/// On Windows it is a semaphore, which safe Rust cannot open.
#[cfg(not(unix))]
fn open(_address: &str) -> Option<Jobserver> {
    None
}

#[cfg(not(unix))]
fn take_byte(_pipe: &File) -> Option<u8> {
    None
}

#[cfg(test)]
mod tests {
    use super::address;

    #[test]
    fn the_last_option_names_the_jobserver() {
        assert_eq!(address("s -j2 --jobserver-fds=3,4 --jobserver-auth=fifo:/a"), Some("fifo:/a"));
        assert_eq!(address("-j --jobserver-fds=3,4"), Some("3,4"));
        assert_eq!(address("k -- NOTE=a\\ --jobserver-auth=3,4"), None);
    }
}
