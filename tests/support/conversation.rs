//! Talks to a program while it runs.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use super::Outcome;

/// Only turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Conversation {
    child: Child,
    input: Box<dyn Write>,
    output: Receiver<u8>,
}

impl Conversation {
    pub fn start(command: &mut Command) -> Self {
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        Self { child, input: Box::new(input), output: listen(output) }
    }

    /// Gives the program one terminal for all three streams, which neither echoes nor adds CRs.
    #[cfg(target_os = "linux")]
    pub fn start_on_terminal(mut command: Command) -> Self {
        use rustix::pty::{OpenptFlags, ioctl_tiocgptpeer, openpt, unlockpt};
        use rustix::termios::{LocalModes, OptionalActions, OutputModes, tcgetattr, tcsetattr};

        let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
        let ours = std::fs::File::from(openpt(flags).unwrap());
        unlockpt(&ours).unwrap();
        let theirs = ioctl_tiocgptpeer(&ours, flags).unwrap();
        let mut settings = tcgetattr(&theirs).unwrap();
        settings.local_modes.remove(LocalModes::ECHO);
        settings.output_modes.remove(OutputModes::OPOST);
        tcsetattr(&theirs, OptionalActions::Now, &settings).unwrap();
        let stream = || theirs.try_clone().unwrap();
        command.env("TERM", "xterm").stdin(stream()).stdout(stream()).stderr(stream());
        let child = command.spawn().unwrap();
        Self { child, input: Box::new(ours.try_clone().unwrap()), output: listen(ours) }
    }

    pub fn say(&mut self, text: &str) {
        self.input.write_all(text.as_bytes()).unwrap();
    }

    #[track_caller]
    pub fn expect(&mut self, reply: &str) {
        let heard: Vec<u8> = std::iter::from_fn(|| self.hear()).take(reply.len()).collect();
        assert_eq!(String::from_utf8_lossy(&heard), reply);
    }

    #[track_caller]
    pub fn skip_past(&mut self, text: &str) {
        let mut heard = Vec::new();
        while !heard.ends_with(text.as_bytes()) {
            let Some(byte) = self.hear() else { panic!("no {text:?} in \"{}\"", heard.escape_ascii()) };
            heard.push(byte);
        }
    }

    #[cfg(unix)]
    pub fn signal(&self, signal: i32) {
        let kill = format!("kill -{signal} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Waits for the program to end by itself, with its input still open.
    pub fn finish(mut self) -> Outcome {
        let stdout = std::iter::from_fn(|| self.hear()).collect();
        Outcome { stdout, ..self.child.wait_with_output().unwrap().into() }
    }

    fn hear(&mut self) -> Option<u8> {
        let heard = self.output.recv_timeout(PATIENCE);
        if heard == Err(RecvTimeoutError::Timeout) {
            self.child.kill().unwrap();
            panic!("the program is stuck");
        }
        heard.ok()
    }
}

/// A terminal whose program has ended gives an error, where a pipe gives an end.
fn listen(stream: impl Read + Send + 'static) -> Receiver<u8> {
    let (sender, receiver) = channel();
    let mut bytes = std::io::BufReader::new(stream).bytes().map_while(Result::ok);
    std::thread::spawn(move || bytes.try_for_each(|byte| sender.send(byte)));
    receiver
}
