//! Snapshots of diagnostics, IR and generated C. `INSTA_UPDATE=always cargo test` rewrites them.

mod support;

use std::fs;
use std::path::Path;

use support::{Outcome, Sandbox};

fn tru2c(path: &Path, flags: &str) -> Outcome {
    let name = path.file_name().unwrap().to_str().unwrap();
    Sandbox::with(name, fs::read(path).unwrap()).tru2c(&format!("{name} {flags}"), b"")
}

#[test]
fn diagnostics() {
    insta::glob!("diagnostics/*", |path| {
        let outcome = tru2c(path, "--check");
        assert_eq!(outcome.status, Some(outcome.stderr.contains("error").into()));
        insta::assert_snapshot!(outcome.stderr);
    });
}

#[test]
fn ir() {
    insta::glob!("generated/*", |path| insta::assert_snapshot!(tru2c(path, "--emit ir").success()));
}

/// Only the program: the runtime before it is a copy of `templates/`.
#[test]
fn c() {
    insta::glob!("generated/*", |path| {
        let c = tru2c(path, "").success();
        let (_, from_main) = c.split_once("\nint main(void)").unwrap();
        insta::assert_snapshot!(from_main.split_once("\n}\n\n").unwrap().1);
    });
}
