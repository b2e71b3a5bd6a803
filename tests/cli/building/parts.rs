//! A large program is compiled in parts, on every core.

use super::tru2c_with;
use crate::assert_contains;
use crate::support::{STRICT_C89, STRICT_C99, Sandbox};

/// Each program reads all the way through, so that none of it can be worked out in advance.
pub fn large_programs() -> [(&'static str, String); 4] {
    let cells =
        (5..4000).map(|cell| format!("{cell}: i: {} 0110 {} {}\n", cell % 3 % 2, cell - 1, cell / 2 + 2));
    [
        ("a.tru", "<><>>> >><< [ >><< <><>><> (1)>>>> >><< ] <><<\n".repeat(400)),
        ("a.trng", "rdi lop wrt dec 1 pol\n".repeat(1200)),
        ("a.truth", format!("1: 1111 1\n2: 0011 3999\n3: 1111 3\n{}", String::from_iter(cells))),
        (
            "a.turi",
            "eugh ip ip ip ip ip ip, ip; eugh ip ip ip ip, ip, ip; eugh ip ip ip ip, ip\n".repeat(1200),
        ),
    ]
}

/// Builds `file`, checks it against the interpreter, and returns the compiler's commands.
fn commands(sandbox: &Sandbox, file: &str, flags: &str) -> Vec<String> {
    let built =
        tru2c_with(sandbox, &[("TRU2C_JOBS", "3")], &format!("{file} -O0 -qv --build -o a.exe {flags}"));
    assert_eq!(built.status, Some(0), "{}", built.stderr);
    // The input ends early, so a run-time error has to cross from part to part too.
    let input = if file.ends_with(".truth") { "01101".repeat(300) } else { "3\n".repeat(350) };
    let expected = sandbox.tru2c(&format!("{file} -q --interpret"), input.as_bytes());
    assert!(expected.stdout.len() >= 350, "{expected:?}");
    assert_eq!(
        sandbox.execute("./a.exe", input.as_bytes()).without_stacks(),
        expected.without_stacks(),
        "{file}"
    );
    built.stderr.lines().map(String::from).collect()
}

#[test]
fn in_every_language() {
    for (file, source) in large_programs() {
        let sandbox = Sandbox::with(file, source);
        for flags in [format!("--cc '{STRICT_C99} -O0'"), format!("--word-bits 32 --cc '{STRICT_C89} -O0'")] {
            let commands = commands(&sandbox, file, &flags);
            assert_contains(commands.last().unwrap(), &["part0.o", "part1.o", "part2.o"]);
        }
    }
}

#[cfg(unix)]
#[test]
fn a_compiler_that_cannot_link_parts_gets_the_whole_file() {
    let [(file, source), ..] = large_programs();
    let sandbox = Sandbox::with(file, source);
    sandbox.write("one-step-cc", "case \" $* \" in *' -c '*) exit 1 ;; esac; exec cc \"$@\"");
    let commands = commands(&sandbox, file, "--cc 'sh one-step-cc -O0'");
    assert_contains(commands.last().unwrap(), &["program.c"]);
    let outcome = tru2c_with(&sandbox, &[("TRU2C_JOBS", "2")], "a.tru -O0 --build --cc 'sh one-step-cc -O0'");
    assert_contains(&outcome.failure(0), &["built again as one file"]);
}

#[test]
fn a_debug_build_is_one_file() {
    let [(file, source), ..] = large_programs();
    assert_eq!(
        commands(&Sandbox::with(file, source), file, "-g")
            .iter()
            .filter(|line| line.contains(" -c "))
            .count(),
        1
    );
}

#[cfg(unix)]
#[test]
fn the_parts_are_compiled_at_the_same_time() {
    let [(file, source), ..] = large_programs();
    let sandbox = Sandbox::with(file, source);
    // Neither end of the pipe opens until the other does.
    let meet =
        "case \"$*\" in *part0.c*) echo met > meeting ;; *part1.c*) cat meeting ;; esac; exec cc \"$@\"";
    sandbox.write("meeting-cc", meet);
    sandbox.execute("mkfifo meeting", b"").success();
    let mut command = sandbox.tru2c_command(&format!("{file} -O0 -qv --build --cc 'sh meeting-cc -O0'"));
    let outcome = crate::support::Conversation::start(command.env("TRU2C_JOBS", "2")).finish();
    assert_contains(&outcome.stderr, &["\nmet\n"]);
    outcome.success();
}

#[test]
fn the_jobs_follow_the_cores_or_the_variable() {
    let [(file, source), ..] = large_programs();
    let sandbox = Sandbox::with(file, source);
    let build = |jobs| tru2c_with(&sandbox, &[("TRU2C_JOBS", jobs)], "a.tru -O0 -qv --build --cc 'cc -O0'");
    let has_several_cores = std::thread::available_parallelism().unwrap().get() > 1;
    assert_eq!(build("").stderr.contains("part1.o"), has_several_cores);
    assert_contains(&build("1").stderr, &["program.c"]);
    for wrong in ["0", "many"] {
        assert_contains(&build(wrong).failure(1), &["TRU2C_JOBS must be a number", wrong]);
    }
}
