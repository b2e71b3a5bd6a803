//! Lets several libraries be included in one translation unit, as unity builds do.
//!
//! Each takes back its macros at its end, and each but the first renames its functions, variables and
//! types. So a library that is compiled alone keeps the names that a debugger is told to look for.

use std::collections::BTreeSet;

use askama::Template;

use super::{prune, render};

/// What the header declares, after the library's name and `_`.
const PUBLIC: [&str; 4] = ["run", "reader", "writer", "error"];

#[derive(Template)]
#[template(path = "unity.c", escape = "none")]
struct Enclosed<'a> {
    library: &'a str,
    c: &'a str,
    renamed: Vec<&'a str>,
    macros: Vec<&'a str>,
    /// The macros that the user may define first, and that then apply to every library.
    settings: Vec<&'a str>,
}

pub fn enclose(c: &str, library: &str) -> String {
    let after = |directive: &str| -> BTreeSet<&str> {
        let lines = c.lines().filter_map(|line| line.strip_prefix(directive));
        lines.filter_map(|rest| prune::names(rest).next().filter(|name| rest.starts_with(name))).collect()
    };
    let (defined, settings) = (after("#define "), after("#ifndef "));
    let tested: BTreeSet<_> =
        c.lines().filter(|line| line.starts_with("#if")).flat_map(prune::names).collect();
    let is_public = |name: &str| {
        name.strip_prefix(library)
            .and_then(|rest| rest.strip_prefix('_'))
            .is_some_and(|it| PUBLIC.contains(&it))
    };
    let mut names: BTreeSet<_> = prune::names(c).collect();
    names.retain(|name| !defined.contains(name) && !tested.contains(name) && !is_public(name));
    render(&Enclosed {
        library,
        c: c.trim_end(),
        renamed: names.into_iter().collect(),
        macros: defined.difference(&settings).copied().collect(),
        settings: defined.intersection(&settings).copied().collect(),
    })
}
