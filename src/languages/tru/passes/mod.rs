//! The optimisations, a file each. `plan` puts them in order.

// On the list of instructions.
pub mod fuse;
pub mod prefix;

// On the IR.
pub mod batch;
pub mod closed_form;
pub mod dead_code;
pub mod hoist;
pub mod ranges;
pub mod selects;
pub mod simplify;
pub mod transfer;
