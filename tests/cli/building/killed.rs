//! A compiler or a program that the system stops.

use signal_hook::consts::{SIGKILL, SIGXCPU};

use super::parts::large_programs;
use super::tru2c_with;
use crate::assert_contains;
use crate::support::{Sandbox, TRU2C};

#[test]
fn a_killed_unit_is_not_tried_again() {
    let [(file, source), ..] = large_programs();
    let sandbox = Sandbox::with(file, source);
    // The compiler itself, one behind a script, and gcc's report of its `cc1`.
    for death in
        ["kill -9 $$", "exit 137", "echo 'cc: fatal error: Killed signal terminated program cc1'; exit 1"]
    {
        sandbox.write("dying-cc", format!("case \"$*\" in *part1.c*) {death} ;; esac; exec cc \"$@\""));
        let arguments = "a.tru -O0 -qv --build --cc 'sh dying-cc -O0'";
        let message = tru2c_with(&sandbox, &[("TRU2C_JOBS", "2")], arguments).failure(1);
        assert_contains(&message, &["killed or lacked memory", "TRU2C_JOBS=1"]);
        assert!(!message.contains("program.c"), "{message}");
    }
}

#[test]
fn a_limit_on_processor_time_is_not_blamed_on_memory() {
    let sandbox = Sandbox::with("a.tru", "(1)[(1)]");
    sandbox.write("busy-cc", "case \"$*\" in *' -c '*) while :; do :; done ;; esac; exec cc \"$@\"");
    for (limit, arguments, status) in [
        ("-t 1", "--run", 128 + SIGKILL),
        ("-S -t 1", "--run", 128 + SIGXCPU),
        ("-t 1", "--build --cc \"sh busy-cc\"", 1),
    ] {
        let line = format!("sh -c 'ulimit -c 0; ulimit {limit}; exec \"{TRU2C}\" -q a.tru {arguments}'");
        let message = sandbox.execute(&line, b"").failure(status);
        assert!(message.contains("`ulimit -t`") && !message.contains("memory"), "{message}");
    }
}
