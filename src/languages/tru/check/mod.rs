//! What an author is told about a program before it runs.

pub mod foresight;
pub mod samples;
pub mod shape;
pub mod warnings;
