//! Streams that are closed or do not block, and programs that are killed.

use std::io::{Read, Write, pipe};
use std::os::fd::AsFd;
use std::process::Stdio;
use std::thread;
use std::time::Duration;

use rustix::fs::{OFlags, fcntl_setfl};

use crate::support::programs::{copiers, endless};
use crate::support::{Conversation, Sandbox, TRU2C, in_parallel};

/// Long enough for a program to meet an empty or a full pipe. If it is slower, the test only checks less.
const PAUSE: Duration = Duration::from_millis(300);

/// Shell commands that run `file` in each way.
fn three_ways(sandbox: &Sandbox, file: &str, flags: &str) -> [String; 3] {
    sandbox.tru2c(&format!("{file} -q {flags} --build -o built"), b"").success();
    let tru2c = |action| format!("exec '{TRU2C}' {file} -q {flags} {action}");
    ["exec ./built".into(), tru2c("--run"), tru2c("--interpret")]
}

fn never_blocking<End: AsFd>(end: End) -> End {
    fcntl_setfl(&end, OFlags::NONBLOCK).unwrap();
    end
}

#[test]
fn unbuffered_output_comes_while_the_program_runs() {
    in_parallel(&endless(), |(file, source)| {
        let sandbox = Sandbox::with(file, source);
        let [built, _, interpreted] = three_ways(&sandbox, file, "--unbuffered");
        for line in [built, interpreted] {
            let mut conversation = Conversation::start(sandbox.command("sh").args(["-c", &line]));
            conversation.expect("1");
            conversation.signal(signal_hook::consts::SIGKILL);
            assert_eq!(conversation.finish().status, Some(-signal_hook::consts::SIGKILL));
        }
    });
}

#[test]
fn an_unbuffered_library_writes_each_piece_at_once() {
    let sandbox = Sandbox::with("a.trng", "rdi inc 7 wrtu8 lop pol");
    sandbox.tru2c("a.trng --unbuffered --library guest", b"").success();
    let host = "#include \"guest.h\"\n\
                static int stop(void *seen, const unsigned char *bytes, size_t count) { return *(int *)seen = *bytes; }\n\
                int main(void) { int seen = 0; guest_run(0, stop, &seen, 0); return seen; }\n";
    sandbox.write("host.c", host);
    sandbox.execute("cc host.c guest.c -o host", b"").success();
    sandbox.execute("./host", b"").failure(b'7'.into());
}

#[test]
fn input_and_output_that_do_not_block_are_waited_for() {
    let digits = "0110".repeat(20);
    in_parallel(&copiers(), |(file, source)| {
        let sandbox = Sandbox::with(file, source);
        let [built, _, interpreted] = three_ways(&sandbox, file, "");
        for line in [built, interpreted] {
            let ((input, mut feed), (mut drain, output)) = (pipe().unwrap(), pipe().unwrap());
            let mut command = sandbox.command("sh");
            command.args(["-c", &line]).stdin(never_blocking(input)).stdout(never_blocking(output));
            let mut child = command.spawn().unwrap();
            drop(command);
            let (text, mut printed) = (format!("{digits}\n").repeat(4000), String::new());
            thread::scope(|scope| {
                thread::sleep(PAUSE);
                scope.spawn(move || feed.write_all(text.as_bytes()));
                thread::sleep(PAUSE);
                drain.read_to_string(&mut printed).unwrap();
            });
            assert!(child.wait().unwrap().success(), "{line}");
            assert!(printed.replace('\n', "") == digits.repeat(4000), "{line}");
        }
    });
}

#[test]
fn an_error_waits_for_room_in_a_full_standard_error() {
    let sandbox = Sandbox::with("a.trng", "dec 1");
    let [built, _, interpreted] = three_ways(&sandbox, "a.trng", "");
    for line in [built, interpreted] {
        let (mut drain, log) = pipe().unwrap();
        let mut log = never_blocking(log);
        while log.write(b".").is_ok() {}
        let mut child =
            sandbox.command("sh").args(["-c", &line]).stdin(Stdio::null()).stderr(log).spawn().unwrap();
        thread::sleep(PAUSE);
        let mut logged = String::new();
        drain.read_to_string(&mut logged).unwrap();
        assert_eq!(logged.trim_start_matches('.'), "a.trng:1:1: error: the cell would go below 0\n");
        assert_eq!(child.wait().unwrap().code(), Some(1));
    }
}

#[test]
fn a_closed_stream_fails_alike_in_every_way_of_running() {
    in_parallel(&copiers(), |(file, source)| {
        let sandbox = Sandbox::with(file, source);
        for line in three_ways(&sandbox, file, "") {
            let run = |redirection| {
                let mut command = sandbox.command("sh");
                crate::support::run(command.args(["-c", &format!("{line} {redirection}")]), b"01\n")
                    .without_stacks()
            };
            assert_eq!(run(">&-").failure(1), format!("{file}: error: cannot write the output\n"), "{line}");
            assert!(run("<&-").failure(1).ends_with("error: cannot read the input\n"), "{line}");
            assert_eq!(run("1<>/dev/null 2>&-").success(), "", "{line}");
        }
    });
}

#[test]
fn diagnostics_and_help_wait_for_room_too() {
    let sandbox = Sandbox::with("a.tru", "]");
    sandbox.write("good.tru", crate::ANSWER);
    let lines =
        ["a.tru", "--help", "--version", "--biuld", "a.tru --bits text", "good.tru --build -v --cc false"];
    in_parallel(&lines, |arguments| {
        let (mut drain, pipe) = pipe().unwrap();
        let mut pipe = never_blocking(pipe);
        while pipe.write(b"\0").is_ok() {}
        let mut child =
            sandbox.tru2c_command(arguments).stdout(pipe.try_clone().unwrap()).stderr(pipe).spawn().unwrap();
        thread::sleep(PAUSE);
        let mut printed = String::new();
        drain.read_to_string(&mut printed).unwrap();
        let status = child.wait().unwrap().code();
        let expected = sandbox.tru2c(arguments, b"");
        assert_eq!(status, expected.status);
        assert_eq!(
            printed.trim_start_matches('\0'),
            expected.stderr + str::from_utf8(&expected.stdout).unwrap()
        );
    });
}
