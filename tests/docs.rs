//! Runs the commands that the manual shows, and compares what they print.
//!
//! In a `console` block, each `$ ` line is a shell command, and the lines up to the next are its
//! standard output and error together; a last line of `...` stands for the rest. A block marked
//! `tru FILE` or `truasm FILE` is saved as that file first. Each page starts in a folder that holds
//! `examples/`.

#![cfg(unix)]

mod support;

use std::fs;

use support::{Sandbox, files_in, path_with_tru2c, project, run};

/// The info string and the text of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("\n```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap_or((block, "")))
}

fn check_command(sandbox: &Sandbox, command: &str, expected: &str) {
    let mut script = format!("exec 2>&1\n{command}");
    for cargo in ["cargo run -q --release --", "cargo run -q --", "cargo run --"] {
        script = script.replace(cargo, "tru2c");
    }
    let outcome = run(sandbox.command("sh").args(["-c", &script]).env("PATH", path_with_tru2c()), b"");
    let printed = String::from_utf8(outcome.stdout).unwrap();
    match expected.strip_suffix("\n...") {
        Some(start) => assert!(printed.starts_with(start), "$ {command}\n{printed}"),
        None => assert_eq!(printed.trim_end(), expected, "$ {command}"),
    }
    assert_eq!(outcome.status == Some(0), !expected.contains("error: "), "$ {command}");
}

#[test]
fn commands_print_what_the_pages_say() {
    let mut commands = 0;
    let pages = files_in("docs")
        .into_iter()
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    for path in pages.chain([project().join("README.md")]) {
        let page = fs::read_to_string(path).unwrap();
        let sandbox = Sandbox::new();
        run(sandbox.command("cp").arg("-R").arg(project().join("examples")).arg("."), b"").success();
        for (info, text) in blocks(&page) {
            if let Some(file) = info.strip_prefix("tru ").or(info.strip_prefix("truasm ")) {
                sandbox.write(file, format!("{text}\n"));
            } else if info == "console" {
                for exchange in text.strip_prefix("$ ").expect("a command comes first").split("\n$ ") {
                    let (command, expected) = exchange.split_once('\n').unwrap_or((exchange, ""));
                    check_command(&sandbox, command, expected.trim_end());
                    commands += 1;
                }
            }
        }
    }
    assert!(commands > 10);
}
