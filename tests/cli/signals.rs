//! A signal ends the work, and leaves nothing behind.

use std::process::Command;
use std::sync::Arc;

use signal_hook::consts::{SIGINT, SIGKILL, SIGTERM};

use crate::ANSWER;
use crate::support::{Conversation, Sandbox};

/// Prints `?`, then waits for a character to print.
const WAITING: &str = "(63)<><>><< <><>< <><>><<";

fn start_waiting(command: &mut Command) -> Conversation {
    let mut conversation = Conversation::start(command);
    conversation.expect("?");
    conversation
}

/// A shell's background job ignores SIGINT, and so would its children. They inherit no handler.
fn ending_signals() -> [i32; 2] {
    signal_hook::flag::register_conditional_default(SIGINT, Arc::new(true.into())).unwrap();
    [SIGINT, SIGTERM]
}

#[test]
fn during_a_build() {
    for signal in ending_signals() {
        let (sandbox, temporary) = (Sandbox::with("a.tru", ANSWER), Sandbox::new());
        sandbox.write("old", "precious");
        // As a compiler does, it removes its own files when it is asked to end.
        let tidy = "trap 'rm \"$TMPDIR/litter\"; exit' TERM; touch \"$TMPDIR/litter\"";
        sandbox.write("slow-cc", format!("{tidy}; sleep 600 & kill -{signal} $PPID; wait"));
        let mut command = sandbox.tru2c_command("a.tru --build -o old --cc 'sh slow-cc'");
        let outcome = Conversation::start(command.env("TMPDIR", temporary.path(""))).finish();
        assert_eq!(outcome.failure(-signal), "");
        assert_eq!(temporary.names(), [""; 0]);
        assert_eq!(sandbox.read("old"), "precious");
    }
}

#[test]
fn the_compilers_own_children_end_too() {
    let sandbox = Sandbox::with("a.tru", ANSWER);
    sandbox.execute("mkfifo held", b"").success();
    // A grandchild sends the signal, and holds the pipe open for as long as it lives.
    sandbox.write("cc1", "trap '' TERM; echo started; kill -TERM $1; exec sleep 600");
    sandbox.write("slow-cc", "(sh cc1 $PPID; :) > held; :");
    let listener = Conversation::start(sandbox.command("cat").arg("held"));
    assert_eq!(sandbox.tru2c("a.tru --build --cc 'sh slow-cc'", b"").failure(-SIGTERM), "");
    assert_eq!(listener.finish().success(), "started\n");
}

#[test]
fn during_a_run() {
    for signal in ending_signals() {
        let (sandbox, temporary) = (Sandbox::with("a.tru", WAITING), Sandbox::new());
        let conversation =
            start_waiting(sandbox.tru2c_command("a.tru -q --run").env("TMPDIR", temporary.path("")));
        assert_eq!(temporary.names().len(), 1);
        conversation.signal(signal);
        assert_eq!(conversation.finish().failure(-signal), "");
        assert_eq!(temporary.names(), [""; 0]);
    }
}

#[test]
fn a_program_that_the_system_stops_is_explained() {
    let sandbox = Sandbox::with("a.tru", ANSWER);
    sandbox.write("killed.c", "#include <signal.h>\nint main(void) { return raise(SIGKILL); }\n");
    sandbox.write("other-cc", "for last; do :; done; cc killed.c -o \"$last\"");
    let message = sandbox.tru2c("a.tru --run --cc 'sh other-cc'", b"").failure(128 + SIGKILL);
    crate::assert_contains(&message, &["the system stopped the program", "--stack-size"]);
}

#[cfg(target_os = "linux")]
#[test]
fn nohup_is_respected() {
    let sandbox = Sandbox::with("a.tru", WAITING);
    let mut conversation =
        start_waiting(sandbox.command("nohup").args([crate::support::TRU2C, "a.tru", "--run"]));
    conversation.signal(signal_hook::consts::SIGHUP);
    conversation.say("!");
    assert_eq!(conversation.finish().success(), "!");
}
