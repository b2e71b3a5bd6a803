//! Rewrites of the list of instructions, before it is analysed and lifted.

pub mod fuse;
pub mod prefix;
pub mod words;
