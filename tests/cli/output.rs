//! Where results go, and what a failure leaves.

use crate::support::Sandbox;
use crate::{ANSWER, assert_contains};

#[test]
fn a_bad_source_leaves_the_old_output() {
    let sandbox = Sandbox::with("a.tru", "[");
    sandbox.write("old", "precious");
    for action in ["", "--build", "--emit pretty", "--library a"] {
        sandbox.tru2c(&format!("a.tru -o old {action}"), b"").failure(1);
        assert_eq!(sandbox.read("old"), "precious");
    }
    assert_eq!(sandbox.names(), ["a.tru", "old"]);
}

#[test]
fn the_source_is_never_overwritten() {
    let sandbox = Sandbox::with("a.h", ANSWER);
    std::fs::hard_link(sandbox.path("a.h"), sandbox.path("linked")).unwrap();
    for flags in ["-o a.h", "-o ./a.h", "-o linked", "--build -o a.h", "--emit min -o a.h", "--library a"] {
        assert_contains(&sandbox.tru2c(&format!("a.h {flags}"), b"").failure(1), &["it is the source"]);
    }
    assert_eq!(sandbox.read("a.h"), ANSWER);
    assert_eq!(sandbox.names(), ["a.h", "linked"]);
}

#[test]
fn a_path_that_cannot_be_written_is_explained() {
    let sandbox = Sandbox::with("in/a.tru", ANSWER);
    for (path, reason) in [("in", "it is a folder"), ("absent/a.c", "its folder does not exist")] {
        let message = sandbox.tru2c(&format!("in/a.tru -o {path}"), b"").failure(1);
        assert_eq!(message, format!("error: cannot write `{path}`: {reason}\n"));
    }
}

#[cfg(unix)]
mod unix {
    use std::fs::{self, File};
    use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};

    use super::*;
    use crate::support::{Conversation, Outcome, closed_pipe, run};

    const MINIFIED: &str = "(40)(2)<<<<><>><>";

    #[test]
    fn the_source_is_recognised_in_disguise() {
        let sandbox = Sandbox::with("prog", ANSWER);
        symlink("prog", sandbox.path("link")).unwrap();
        for arguments in ["--build prog", "prog -o link", "link -o prog"] {
            assert_contains(&sandbox.tru2c(arguments, b"").failure(1), &["it is the source"]);
        }
        let redirected =
            sandbox.tru2c_command("- -o prog").stdin(File::open(sandbox.path("prog")).unwrap()).output();
        assert_contains(&Outcome::from(redirected.unwrap()).failure(1), &["it is the source"]);
        assert_eq!(sandbox.read("prog"), ANSWER);
    }

    #[test]
    fn a_symbolic_link_is_written_through() {
        let sandbox = Sandbox::with("a.tru", ANSWER);
        sandbox.write("out/existing", "old");
        for target in ["existing", "dangling"] {
            let link = format!("out/to-{target}");
            symlink(target, sandbox.path(&link)).unwrap();
            sandbox.tru2c(&format!("a.tru --emit min -o {link}"), b"").success();
            assert!(sandbox.path(&link).is_symlink());
            assert_eq!(sandbox.read(&format!("out/{target}")), MINIFIED);
        }
    }

    #[test]
    fn a_path_that_leads_nowhere_is_refused() {
        let sandbox = Sandbox::with("a.tru", ANSWER);
        symlink("circle", sandbox.path("circle")).unwrap();
        for (path, reason) in [("circle", "symbolic links"), ("a.tru/a.c", "Not a directory")] {
            assert_contains(&sandbox.tru2c(&format!("a.tru -o {path}"), b"").failure(1), &[path, reason]);
        }
        assert!(sandbox.path("circle").is_symlink());
    }

    #[test]
    fn a_replaced_file_keeps_its_permissions() {
        let sandbox = Sandbox::with("a.tru", ANSWER);
        sandbox.write("a.c", "old");
        fs::set_permissions(sandbox.path("a.c"), fs::Permissions::from_mode(0o640)).unwrap();
        sandbox.tru2c("a.tru -o a.c", b"").success();
        assert_eq!(fs::metadata(sandbox.path("a.c")).unwrap().permissions().mode() & 0o777, 0o640);
    }

    #[test]
    fn a_named_pipe_is_written_to_and_not_replaced() {
        let sandbox = Sandbox::with("a.tru", ANSWER);
        sandbox.execute("mkfifo pipe", b"").success();
        let reader = Conversation::start(sandbox.command("cat").arg("pipe"));
        sandbox.tru2c("a.tru --emit min -o pipe", b"").success();
        assert_eq!(reader.finish().success(), MINIFIED);
        assert!(fs::metadata(sandbox.path("pipe")).unwrap().file_type().is_fifo());
    }

    #[test]
    fn devices_are_written_to() {
        let sandbox = Sandbox::with("a.tru", ANSWER);
        assert_eq!(sandbox.tru2c("a.tru --emit min -o /dev/stdout", b"").success(), MINIFIED);
        assert_eq!(sandbox.tru2c("a.tru --build -o /dev/null", b"").success(), "");
        assert!(fs::metadata("/dev/null").unwrap().file_type().is_char_device());
    }

    #[test]
    fn redirected_standard_output_is_appended_to() {
        let sandbox = Sandbox::with("a.tru", ANSWER);
        sandbox.write("log", "first ");
        let log = File::options().append(true).open(sandbox.path("log")).unwrap();
        run(sandbox.tru2c_command("a.tru --emit min -o /dev/stdout").stdout(log), b"").success();
        assert_eq!(sandbox.read("log"), format!("first {MINIFIED}"));
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_full_device_is_reported() {
        let sandbox = Sandbox::with("a.tru", ANSWER);
        assert_contains(&sandbox.tru2c("a.tru -o /dev/full", b"").failure(1), &["cannot write `/dev/full`"]);
        for arguments in ["a.tru", "--man", "--help", "--version"] {
            let full = File::create("/dev/full").unwrap();
            let outcome = run(sandbox.tru2c_command(arguments).stdout(full), b"");
            assert_contains(&outcome.failure(1), &["cannot write to standard output"]);
        }
    }

    #[test]
    fn a_closed_pipe_is_no_panic() {
        let sandbox = Sandbox::with("a.tru", ANSWER);
        for (arguments, status) in [("a.tru", 1), ("--man", 1), ("--completions zsh", 1), ("--help", 0)] {
            let outcome = run(sandbox.tru2c_command(arguments).stdout(closed_pipe()), b"");
            assert_eq!((outcome.status, &*outcome.stderr), (Some(status), ""), "{arguments}");
        }
        assert_eq!(run(sandbox.tru2c_command("-").stderr(closed_pipe()), b"?").status, Some(1));
    }
}
