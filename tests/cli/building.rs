//! Finding and running the C compiler.

#[cfg(unix)]
mod cache;
#[cfg(unix)]
mod commands;
#[cfg(unix)]
mod jobserver;
#[cfg(unix)]
mod killed;
mod parts;

use crate::support::{Outcome, Sandbox, run};
use crate::{ANSWER, assert_contains};

/// Runs tru2c with some variables set, and checks that it leaves no temporary file.
fn tru2c_with(sandbox: &Sandbox, variables: &[(&str, &str)], arguments: &str) -> Outcome {
    let temporary = Sandbox::new();
    let mut command = sandbox.tru2c_command(arguments);
    for name in ["CC", "CFLAGS", "CPPFLAGS", "LDFLAGS", "LDLIBS"] {
        command.env_remove(name);
    }
    command.env("TMPDIR", temporary.path(""));
    let outcome = run(command.envs(variables.iter().copied()), b"");
    assert_eq!(temporary.names(), [""; 0]);
    outcome
}

#[test]
fn a_missing_compiler_is_named_with_what_to_do() {
    let sandbox = Sandbox::with("a.tru", ANSWER);
    for outcome in [
        tru2c_with(&sandbox, &[], "a.tru --build --cc no-such-cc"),
        tru2c_with(&sandbox, &[("CC", "no-such-cc")], "a.tru --run"),
    ] {
        assert_contains(&outcome.failure(1), &["`no-such-cc`", "--cc", "--interpret"]);
    }
    assert_eq!(sandbox.names(), ["a.tru"]);
}

#[test]
fn only_building_needs_a_compiler() {
    let sandbox = Sandbox::with("a.tru", ANSWER);
    let nothing = [("PATH", "nowhere")];
    assert_eq!(tru2c_with(&sandbox, &nothing, "a.tru --interpret").success(), "42");
    assert_contains(&tru2c_with(&sandbox, &nothing, "a.tru").success(), &["int main(void)"]);
    assert_contains(&tru2c_with(&sandbox, &nothing, "a.tru --run").failure(1), &["C compiler"]);
}

#[test]
fn a_missing_cross_compiler_is_named() {
    let sandbox = Sandbox::with("a.tru", ANSWER);
    for (target, compiler) in [
        ("s390x-unknown-linux-gnu", "`s390x-linux-gnu-gcc`"),
        ("powerpc-linux-gnu", "`powerpc-linux-gnu-gcc`"),
        ("i686-pc-windows-gnu", "`i686-w64-mingw32-gcc`"),
        ("wasm32-wasi", "`clang`"),
        ("sim6502", "`cl65`"),
    ] {
        let outcome =
            tru2c_with(&sandbox, &[("PATH", "nowhere")], &format!("a.tru --build --target {target}"));
        assert_contains(&outcome.failure(1), &[compiler]);
    }
}

#[test]
fn the_host_compiler_is_refused_for_another_target() {
    let sandbox = Sandbox::with("a.tru", ANSWER);
    let outcome = tru2c_with(&sandbox, &[], "a.tru --build --target sim6502 --cc cc");
    assert_contains(&outcome.failure(1), &["`cc`", "sim6502"]);
    assert_eq!(sandbox.names(), ["a.tru"]);
}

#[test]
fn a_failing_compiler_is_quoted_and_the_old_output_kept() {
    let sandbox = Sandbox::with("a.tru", ANSWER);
    sandbox.write("old", "precious");
    let variables = [("CFLAGS", "-include absent.h"), ("UNRELATED", "private-value")];
    let message = tru2c_with(&sandbox, &variables, "a.tru --build -o old").failure(1);
    assert_contains(&message, &["the C compiler `cc` failed", "absent.h", "CFLAGS"]);
    assert!(!message.contains("private-value"));
    assert_eq!(sandbox.read("old"), "precious");
    assert_eq!(sandbox.names(), ["a.tru", "old"]);
}

#[test]
fn the_advice_fits_the_failure() {
    let sandbox = Sandbox::with("a.tru", crate::ECHO);
    sandbox.write("cramped-cc", "echo \"Segment 'CODE' overflows memory area 'MAIN'\"; exit 1");
    sandbox.write("foreign-cc", "for last; do :; done; printf '\\177ELF' > \"$last\"; chmod +x \"$last\"");
    for (arguments, advice) in [
        ("--build --cc 'cc -std=c89 -pedantic-errors'", "pass --word-bits 32"),
        ("--build --cc 'sh cramped-cc'", "does not fit"),
        ("--build --cc false --heap-size 3000000000", "lower --heap-size\n"),
        ("--build --cc false --memory 3G", "lower --memory\n"),
        ("--run --cc 'sh foreign-cc'", "names a cross compiler"),
    ] {
        assert_contains(&tru2c_with(&sandbox, &[], &format!("a.tru {arguments}")).failure(1), &[advice]);
    }
}

#[test]
fn a_compiler_that_writes_nothing_is_a_failure() {
    let sandbox = Sandbox::with("a.tru", ANSWER);
    let outcome = tru2c_with(&sandbox, &[], "a.tru --build --cc 'cc -fsyntax-only'");
    assert_contains(&outcome.failure(1), &["wrote no executable"]);
}

#[test]
fn flags_reach_the_compiler_from_each_place() {
    // Stacks up the numbers from n down, then prints them.
    let sandbox = Sandbox::with("a.tru", "(0) <><>>> >><< [ >><< (1)>>>> >><< ] <><< >><< [ <><>><> >><< ]");
    let depth_100_overflows = |variables: &[(&str, &str)], flags: &str| {
        tru2c_with(&sandbox, variables, &format!("a.tru --build -o a.exe {flags}")).success();
        sandbox.execute("./a.exe", b"100").stderr.contains("the stack is full")
    };
    assert!(!depth_100_overflows(&[], ""));
    assert!(depth_100_overflows(&[], "--cc 'cc -DTRU_STACK_SIZE=10'"));
    assert!(depth_100_overflows(&[("CC", "cc -DTRU_STACK_SIZE=10")], ""));
    assert!(depth_100_overflows(&[("CFLAGS", "-DTRU_STACK_SIZE=10")], ""));
    assert!(!depth_100_overflows(&[("CFLAGS", "-DTRU_STACK_SIZE=1000")], "--stack-size 10"));
}

#[test]
fn the_heap_macro_sizes_the_heap() {
    let sandbox = Sandbox::with("a.tru", crate::ECHO);
    tru2c_with(&sandbox, &[("CFLAGS", "-DTRU_HEAP_SIZE=64")], "a.tru --build -o a.exe").success();
    assert_contains(&sandbox.execute("./a.exe", &[b'9'; 500]).failure(1), &["the heap is full"]);
}

#[test]
fn the_option_outranks_the_variable() {
    let sandbox = Sandbox::with("a.tru", ANSWER);
    assert_eq!(tru2c_with(&sandbox, &[("CC", "no-such-cc")], "a.tru --run --cc cc").success(), "42");
}

#[test]
fn verbose_shows_the_command_with_the_users_flags_last() {
    let sandbox = Sandbox::with("a.tru", ANSWER);
    let variables = [("CFLAGS", "-Os '-DNOTE=a b'"), ("UNRELATED", "private-value")];
    let outcome = tru2c_with(&sandbox, &variables, "a.tru --run -v");
    assert!(
        outcome.stderr.starts_with("cc -O2 -funroll-loops -fno-tree-slp-vectorize -Os '-DNOTE=a b' "),
        "{}",
        outcome.stderr
    );
    assert!(!outcome.stderr.contains("private-value"));
    assert_eq!(outcome.success(), "42");
}

#[cfg(unix)]
#[test]
fn an_extension_that_the_compiler_adds_is_found() {
    let sandbox = Sandbox::with("a.tru", ANSWER);
    sandbox.write("like-mingw", "for last; do :; done; echo built > \"$last.exe\"");
    tru2c_with(&sandbox, &[], "a.tru --build -o a.exe --cc 'sh like-mingw'").success();
    assert_eq!(sandbox.read("a.exe"), "built\n");
}

#[cfg(unix)]
#[test]
fn a_compilers_path_may_hold_spaces() {
    let sandbox = Sandbox::with("a.tru", ANSWER);
    sandbox.install_script("my cc", "#!/bin/sh\nexec cc \"$@\"\n");
    assert_eq!(tru2c_with(&sandbox, &[], "a.tru --run --cc './my cc'").success(), "42");
}

#[cfg(unix)]
#[test]
fn an_unusable_temporary_folder_is_explained() {
    let sandbox = Sandbox::with("a.tru", ANSWER);
    let outcome = tru2c_with(&sandbox, &[("TMPDIR", "absent")], "a.tru --run");
    assert_contains(&outcome.failure(1), &["set TMPDIR"]);
    std::fs::create_dir(sandbox.path("absent")).unwrap();
    assert_eq!(tru2c_with(&sandbox, &[("TMPDIR", "absent")], "a.tru --run").success(), "42");
}

#[cfg(target_os = "linux")]
#[test]
fn two_builds_are_identical() {
    let sandbox = Sandbox::with("a.tru", crate::ECHO);
    for (flags, cflags) in [("", ""), ("-g", ""), ("", "-g"), ("", "-g3 -flto")] {
        // Each has another temporary folder.
        let build = || {
            tru2c_with(&sandbox, &[("CFLAGS", cflags)], &format!("a.tru --build -o a.exe {flags}")).success();
            std::fs::read(sandbox.path("a.exe")).unwrap()
        };
        assert!(build() == build(), "{flags} {cflags}");
    }
}

/// The interpreter that calls a region is cold, and gcc optimises what it inlines there for size.
#[test]
fn one_file_keeps_its_regions_out_of_the_interpreter() {
    let sandbox = Sandbox::with("a.truasm", "read-integer dup [ dup print-integer 1 sub dup ]");
    sandbox.tru2c("a.truasm -q -o a.c", b"").success();
    assert_contains(&sandbox.execute("cc -O2 -S a.c -o -", b"").success(), &["tru_region_0"]);
}

#[cfg(target_os = "linux")]
#[test]
fn the_linker_gets_its_flags_and_then_its_libraries() {
    let sandbox = Sandbox::with("a.tru", ANSWER);
    // An archive serves only the objects that come before it.
    sandbox.write(
        "wrap.c",
        "#include <stdio.h>\nint __wrap_isatty(int descriptor) { fputs(\"wrapped\", stderr); return 0; }\n",
    );
    sandbox.execute("sh -c 'cc -c wrap.c && ar rc libwrap.a wrap.o'", b"").success();
    sandbox.write("one-step-cc", "case \" $* \" in *' -c '*) exit 1 ;; esac; exec cc \"$@\"");
    for cc in ["cc", "sh one-step-cc"] {
        let variables = [("CC", cc), ("LDFLAGS", "-L. -Wl,--wrap=isatty"), ("LDLIBS", "-lwrap")];
        assert_eq!(tru2c_with(&sandbox, &variables, "a.tru --run").failure(0), "wrapped");
    }
}

#[cfg(unix)]
#[test]
fn the_compiler_keeps_the_users_temporary_folder_and_sees_the_same_paths_again() {
    let (sandbox, temporary) = (Sandbox::with("a.tru", ANSWER), Sandbox::new());
    sandbox.write("telling-cc", "echo \"[$TMPDIR]\" >&2; exec cc \"$@\"");
    let build = || {
        let mut command = sandbox.tru2c_command("a.tru --build -v --cc 'sh telling-cc'");
        run(command.env("TMPDIR", temporary.path("")), b"").failure(0)
    };
    let first = build();
    assert_contains(&first, &[&format!("[{}]", temporary.path("").display()), " -c "]);
    assert_eq!(build(), first);

    // Another build, or another user, has the folder. It is neither used nor removed.
    let taken = first.split(['/', '=']).find(|part| part.starts_with("tru2c-")).unwrap();
    temporary.write(&format!("{taken}/theirs"), "");
    assert!(!build().contains(taken));
    assert_eq!(temporary.names(), [taken]);
}

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn memory_that_cannot_be_linked_names_its_option_after_one_attempt() {
    let sandbox = Sandbox::with("a.tru", include_str!("../../examples/fibonacci.tru"));
    for option in ["--heap-size", "--memory"] {
        let arguments = format!("a.tru --build -v --cc 'cc -O0 -mcmodel=small' {option} 8G");
        let message = tru2c_with(&sandbox, &[], &arguments).failure(1);
        assert_contains(&message, &[&format!("past about 2 GiB; lower {option}\n")]);
        assert_eq!(message.lines().filter(|line| line.starts_with("cc ")).count(), 2, "{message}");
    }
}
