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
    output: Receiver<u8>,
}

impl Conversation {
    pub fn start(command: &mut Command) -> Self {
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let stdout = std::io::BufReader::new(child.stdout.take().unwrap());
        let (sender, output) = channel();
        std::thread::spawn(move || stdout.bytes().try_for_each(|byte| sender.send(byte.unwrap())));
        Self { child, output }
    }

    pub fn say(&mut self, text: &str) {
        self.child.stdin.as_ref().unwrap().write_all(text.as_bytes()).unwrap();
    }

    #[track_caller]
    pub fn expect(&mut self, reply: &str) {
        let heard: Vec<u8> = std::iter::from_fn(|| self.hear()).take(reply.len()).collect();
        assert_eq!(String::from_utf8_lossy(&heard), reply);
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
