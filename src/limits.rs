//! The largest input that tru2c accepts. `docs/command-line.md` states each to users.

pub const SOURCE_BYTES: usize = 128 << 20;
pub const INSTRUCTIONS: usize = 1 << 25;
pub const NESTING: usize = 1_000_000;
pub const LITERAL_DIGITS: usize = 1_000_000;

/// After this many errors, more are mostly noise.
pub const ERRORS: usize = 20;

/// Deeper loops in C and IR are indented no further, so that output stays linear in size.
pub const MOST_INDENT: usize = 12;
