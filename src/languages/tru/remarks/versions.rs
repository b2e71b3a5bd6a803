//! Tells apart the copies that one loop of the source may have in a region.

use crate::languages::tru::ir::{Kind, Statement};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    Only,
    /// On words, for as long as its guards pass.
    Fast,
    /// It finishes the rounds that a fast version leaves.
    Exact,
    /// It runs where a formula does not apply.
    Fallback,
}

/// Visits every statement with the version that it belongs to, each before those within it.
pub fn walk<'a>(block: &'a [Statement], around: Version, visit: &mut impl FnMut(&'a Statement, Version)) {
    for statement in block {
        let version = match &statement.kind {
            _ if around == Version::Fallback => around,
            Kind::Fast(_) => Version::Fast,
            Kind::Loop(repeat) if repeat.has_version() => Version::Exact,
            _ => around,
        };
        visit(statement, version);
        let is_shortcut = matches!(&statement.kind, Kind::If(branch) if branch.is_shortcut());
        for (arm, inner) in statement.kind.blocks().iter().enumerate() {
            walk(inner, if is_shortcut && arm == 1 { Version::Fallback } else { version }, visit);
        }
    }
}
