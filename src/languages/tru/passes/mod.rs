//! The optimisations of the IR, a file each. `plan` puts them in order.

pub mod batch;
pub mod cells;
pub mod dead_code;
pub mod hoist;
mod known_cells;
pub mod labels;
pub mod ranges;
pub mod selects;
pub mod simplify;
pub mod streams;
pub mod threading;
pub mod transfer;
pub mod versions;
pub mod watch;
