//! The `tru2c` command and the library's API, as their users see them.

#[path = "../support/mod.rs"]
mod support;

mod api;
mod building;
mod formatting;
mod help;
mod library;
mod limits;
mod messages;
mod output;
#[cfg(unix)]
mod signals;
mod sources;
mod streams;
mod tracing;
mod usage;

/// Prints 42.
const ANSWER: &str = "(40)(2)<<< <><>><>\n";

/// Prints the integer that it reads.
const ECHO: &str = "<><>>> <><>><>\n";

/// Prints 1, then fails at 2:1.
const FAILING: &str = "(1)<><>><>\n<><<\n";

/// Prints `y` for ever.
#[cfg(unix)]
const ENDLESS: &str = "(1)[ (121)<><>><< (1)]\n";

#[track_caller]
fn assert_contains(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}
