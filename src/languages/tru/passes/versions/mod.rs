//! Loop versioning.
//!
//! An innermost loop with exact arithmetic gets a fast version on words, which each of its rounds
//! tries first. When a guard of that fails, it jumps to the same point of the exact version, which
//! finishes the round. So one big value costs a round its speed, and never more.

mod fast;
mod invariants;

pub use fast::add_versions;
