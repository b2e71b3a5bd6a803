//! Settles what the emitter needs: which regions are compiled, and how each collects garbage.

pub mod budget;
pub mod bytes;
pub mod collections;
mod verify;

pub use verify::verify;
