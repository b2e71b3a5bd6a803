//! A build runs no more compilers than make allows. `tests/platforms/builds.sh` tries make itself.

use std::fs::OpenOptions;
use std::io::{Read, Write};

use super::parts::large_programs;
use super::tru2c_with;
use crate::support::{Conversation, Sandbox, TRU2C};

/// Fails if another is running.
const LONELY_CC: &str = "mkdir busy || exit 137; cc \"$@\"; status=$?; rmdir busy; exit $status";
/// Neither end of the pipe opens until the other does.
const MEETING_CC: &str =
    "case \"$*\" in *part0.c*) echo > meeting ;; *part1.c*) cat meeting ;; esac; exec cc \"$@\"";

fn sandbox() -> Sandbox {
    let [(file, source), ..] = large_programs();
    let sandbox = Sandbox::with(file, source);
    sandbox.write("lonely-cc", LONELY_CC);
    sandbox.write("meeting-cc", MEETING_CC);
    sandbox.execute("mkfifo tokens meeting", b"").success();
    sandbox
}

#[test]
fn without_a_token_one_compiler_runs_at_a_time() {
    let sandbox = sandbox();
    // An empty pipe, descriptors that were closed, and ones that are something else.
    for (name, address) in [("CARGO_MAKEFLAGS", "fifo:tokens"), ("MAKEFLAGS", "98,99"), ("MFLAGS", "0,1")] {
        let variables = [("TRU2C_JOBS", "3"), (name, &format!("-j2 --jobserver-auth={address}"))];
        let outcome = tru2c_with(&sandbox, &variables, "a.tru -O0 -qv --build --cc 'sh lonely-cc -O0'");
        crate::assert_contains(&outcome.failure(0), &["part2.o"]);
    }
}

#[test]
fn a_token_is_used_and_given_back() {
    let sandbox = sandbox();
    let mut tokens = OpenOptions::new().read(true).write(true).open(sandbox.path("tokens")).unwrap();
    for address in ["fifo:tokens", "7,8"] {
        tokens.write_all(b"x").unwrap();
        let line = format!("exec '{TRU2C}' a.tru -O0 -q --build --cc 'sh meeting-cc -O0' 7<tokens 8>tokens");
        let mut command = sandbox.command("sh");
        command
            .args(["-c", &line])
            .env("TRU2C_JOBS", "2")
            .env("MAKEFLAGS", format!("--jobserver-auth={address}"));
        Conversation::start(&mut command).finish().success();
        tokens.write_all(b".").unwrap();
        let mut left = [0; 8];
        let count = tokens.read(&mut left).unwrap();
        assert_eq!(&left[..count], b"x.");
    }
}
