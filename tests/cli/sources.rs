//! Where programs come from, and how they were saved.

use crate::support::{STRICT_C99, Sandbox, run};
use crate::{ANSWER, FAILING, assert_contains};

#[test]
fn a_dash_reads_standard_input() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.tru2c("--run -", ANSWER.as_bytes()).success(), "42");
    assert!(
        sandbox.tru2c("--interpret -q -", FAILING.as_bytes()).failure(1).starts_with("<stdin>:2:1: error:")
    );
    sandbox.tru2c("--build -", ANSWER.as_bytes()).success();
    assert_eq!(sandbox.names(), [format!("a{}", std::env::consts::EXE_SUFFIX)]);
}

#[test]
fn an_unreadable_source_is_named() {
    let sandbox = Sandbox::with("folder/a.tru", ANSWER);
    for path in ["absent.tru", "folder"] {
        assert_contains(&sandbox.tru2c(path, b"").failure(1), &[&format!("cannot read `{path}`")]);
    }
}

#[test]
fn any_other_extension_is_tru() {
    for (name, flags) in [("a.TRU", ""), ("a.txt", ""), ("a", ""), ("a.trng", "--lang TRU")] {
        let outcome = Sandbox::with(name, ANSWER).tru2c(&format!("--interpret {name} {flags}"), b"");
        assert_eq!(outcome.success(), "42");
    }
}

#[test]
fn however_a_file_was_saved_it_means_the_same() {
    let text = "# café\n(1)\u{A0}<><>><>\n\t<><<\n";
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let marked = format!("\u{FEFF}{text}");
    let files: [(&str, Vec<u8>); 11] = [
        ("UTF-8", text.into()),
        ("UTF-8 with a mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE without a mark", utf16(text, u16::to_le_bytes)),
        ("UTF-32LE", marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect()),
        ("Windows-1252", text.chars().map(|character| character as u8).collect()),
        ("Shift JIS", b"# \x95\x5C\x8E\xA6\n(1) <><>><>\n\t<><<\n".into()),
        ("CR LF and Ctrl-Z", (text.replace('\n', "\r\n") + "\x1A").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no last line break", text.trim_end().into()),
    ];
    for (form, bytes) in files {
        let outcome = Sandbox::with("a.tru", bytes).tru2c("--interpret -q a.tru", b"");
        assert_eq!(outcome.stdout, b"1", "{form}");
        assert!(outcome.failure(1).starts_with("a.tru:3:2: error: stack underflow"), "{form}");
    }
}

fn assert_name_survives(name: &str) {
    let sandbox = Sandbox::with(name, FAILING);
    for flags in ["", "-g"] {
        let mut command = sandbox.tru2c_command(&format!("--run -q {flags} --cc '{STRICT_C99}' --"));
        let message = run(command.arg(name), b"").failure(1);
        assert!(message.starts_with(&format!("{name}:2:1: error:")), "{message}");
    }
}

#[test]
fn odd_file_names_appear_as_they_are() {
    for name in ["-o.tru", "it's 100%n %s.tru", "größe 世界.tru"] {
        assert_name_survives(name);
    }
}

#[cfg(unix)]
#[test]
fn c_syntax_in_a_file_name_stays_text() {
    assert_name_survives("a*/*b??/\"c\\\n#error.tru");
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_name_need_not_be_unicode() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;
    let sandbox = Sandbox::new();
    let stem = sandbox.path("").join(OsStr::from_bytes(b"caf\xE9"));
    std::fs::write(stem.with_extension("tru"), ANSWER).unwrap();
    run(sandbox.tru2c_command("--build").arg(stem.with_extension("tru")), b"").success();
    assert_eq!(run(&mut sandbox.command(stem), b"").success(), "42");
}

#[cfg(unix)]
#[test]
fn a_script_runs_by_its_first_line() {
    let sandbox = Sandbox::new();
    sandbox.install_script("echo", &format!("#!/usr/bin/env -S tru2c --run\n{}", crate::ECHO));
    let mut script = sandbox.command(sandbox.path("echo"));
    assert_eq!(run(script.env("PATH", crate::support::path_with_tru2c()), b"12").success(), "12");
}

#[cfg(unix)]
#[test]
fn a_script_may_be_in_any_language_and_keeps_its_line_numbers() {
    let sandbox = Sandbox::new();
    for (name, text) in crate::support::programs::copiers() {
        let language = name.strip_prefix("a.").unwrap();
        sandbox.install_script(
            language,
            &format!("#!/usr/bin/env -S tru2c --interpret --lang {language}\n{text}"),
        );
        let mut script = sandbox.command(sandbox.path(language));
        assert_eq!(run(script.env("PATH", crate::support::path_with_tru2c()), b"0110").success(), "0110");
    }
    for language in ["trng", "turi"] {
        let check = |text: &str| sandbox.tru2c(&format!("--check --lang {language} -"), text.as_bytes());
        check("#!tru2c").success();
        assert_contains(&check("#!tru2c\n#!tru2c").failure(1), &["<stdin>:2:1"]);
    }
}

#[cfg(unix)]
#[test]
fn a_source_may_come_slowly_through_a_stream_that_does_not_block() {
    use std::io::Write;
    use std::os::fd::OwnedFd;
    use std::os::unix::net::UnixStream;
    let (mut ours, theirs) = UnixStream::pair().unwrap();
    theirs.set_nonblocking(true).unwrap();
    let sandbox = Sandbox::new();
    let mut child =
        sandbox.tru2c_command("- --emit min -o a.tru").stdin(OwnedFd::from(theirs)).spawn().unwrap();
    for piece in ["(40) ", "(2) ", "<<<"] {
        std::thread::sleep(std::time::Duration::from_millis(100));
        ours.write_all(piece.as_bytes()).unwrap();
    }
    ours.shutdown(std::net::Shutdown::Write).unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(sandbox.read("a.tru"), "(40)(2)<<<");
}

#[test]
fn text_on_the_command_line_leaves_standard_input_to_the_program() {
    let sandbox = Sandbox::new();
    for action in ["--run", "--interpret"] {
        let outcome = sandbox.tru2c(&format!("{action} -e '-2 read-integer add print-integer'"), b"44");
        assert_eq!(outcome.success(), "42");
    }
    sandbox.tru2c("--build -e 1", b"").success();
    assert_eq!(sandbox.names(), [format!("a{}", std::env::consts::EXE_SUFFIX)]);
    assert_contains(&sandbox.tru2c("a.tru -e 1", b"").failure(2), &["--eval"]);
}

#[test]
fn text_is_truasm_unless_it_is_plainly_tru_or_said_to_be_other() {
    let sandbox = Sandbox::new();
    for arguments in [
        "-e '(40)(2)<<< <><>><>'",
        "-e '# a comment' -e '(-1)(43)<<< <><>><>'",
        "-e '<><>>> <><>><>'",
        "-e '40 2 add # a comment' -e print-integer",
        "-e '\"42\"'",
        "--lang trng -e 'inc 42 wrtu8'",
    ] {
        assert_eq!(sandbox.tru2c(&format!("--interpret {arguments}"), b"42").success(), "42", "{arguments}");
    }
    assert_eq!(sandbox.tru2c("--interpret -e ''", b"").success(), "");
    assert_contains(&sandbox.tru2c("-e '(1) >>'", b"").failure(1), &["not a whole instruction"]);
    let message = sandbox.tru2c("--interpret -q -e '' -e ' drop'", b"").failure(1);
    assert!(message.starts_with("<command-line>:2:2: error:"), "{message}");
}

#[test]
fn a_source_name_makes_the_c_the_same_wherever_the_source_is() {
    let sandbox = Sandbox::new();
    for (name, text) in crate::support::programs::copiers() {
        let paths = ["here", "there/too"].map(|folder| format!("{folder}/{name}"));
        paths.iter().for_each(|path| sandbox.write(path, &text));
        for flags in ["", "--library guest -o -", if name == "a.tru" { "-g" } else { "-O0" }] {
            let written = paths.each_ref().map(|path| {
                let c = sandbox.tru2c(&format!("{path} {flags} --source-name given.txt"), b"").success();
                (c, flags.contains("guest").then(|| sandbox.read("guest.h")))
            });
            assert_eq!(written[0], written[1]);
            assert_contains(&written[0].0, &["given.txt"]);
        }
        let compiled = tru2c::Compiler::new().source_name("given.txt").compile_file(sandbox.path(&paths[0]));
        let c = sandbox.tru2c(&format!("{} --source-name given.txt", paths[1]), b"").success();
        assert_eq!(compiled.unwrap().c(), c);
    }
}

#[test]
fn a_source_name_is_for_run_time_errors_and_not_for_diagnostics() {
    let sandbox = Sandbox::with("a.tru", FAILING);
    for action in ["--run", "--interpret"] {
        let messages = sandbox.tru2c(&format!("a.tru {action} --source-name given"), b"").failure(1);
        assert_contains(&messages, &["--> a.tru:2:1", "given:2:1: error:"]);
    }
}
