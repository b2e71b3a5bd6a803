//! The standard streams, as a compiled program uses them in `templates/runtime/stdio.c`.
//!
//! Rust's own streams fail when one that does not block is empty or full, and call it a success when
//! one is closed. These wait in the first case, and fail in the second.

use std::io::{self, Read, Write};

/// Standard input, output or error.
pub struct Stream<S>(pub S);

/// Writes text, with its colours only where they are wanted.
#[cfg(unix)]
pub fn write_styled<S: anstream::stream::RawStream + std::os::fd::AsFd>(
    stream: S,
    text: &str,
) -> io::Result<()> {
    match anstream::AutoStream::choice(&stream) {
        anstream::ColorChoice::Never => {
            Stream(stream).write_all(anstream::adapter::strip_str(text).to_string().as_bytes())
        }
        _ => Stream(stream).write_all(text.as_bytes()),
    }
}

/// The same, where an old console may need calls in place of escape codes.
#[cfg(not(unix))]
pub fn write_styled<S: anstream::stream::RawStream + anstream::stream::AsLockedWrite>(
    stream: S,
    text: &str,
) -> io::Result<()> {
    let mut stream = anstream::AutoStream::auto(stream);
    stream.write_all(text.as_bytes()).and_then(|()| stream.flush())
}

#[cfg(unix)]
mod unix {
    use std::os::fd::AsFd;

    use rustix::event::{PollFd, PollFlags, poll};
    use rustix::io::{Errno, read, write};

    use super::{Read, Stream, Write, io};

    impl<S: AsFd> Stream<S> {
        fn when_ready(
            &self,
            readiness: PollFlags,
            mut attempt: impl FnMut(&S) -> Result<usize, Errno>,
        ) -> io::Result<usize> {
            loop {
                match attempt(&self.0) {
                    Err(Errno::AGAIN) => poll(&mut [PollFd::new(&self.0, readiness)], None)?,
                    result => return Ok(result?),
                };
            }
        }
    }

    impl<S: AsFd> Read for Stream<S> {
        fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
            self.when_ready(PollFlags::IN, |stream| read(stream, &mut *bytes))
        }
    }

    impl<S: AsFd> Write for Stream<S> {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.when_ready(PollFlags::OUT, |stream| write(stream, bytes))
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
}

#[cfg(not(unix))]
impl<S: Read> Read for Stream<S> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.0.read(bytes)
    }
}

#[cfg(not(unix))]
impl<S: Write> Write for Stream<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
