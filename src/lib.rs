//! Compiles the esoteric language tru, and TRNG, Truth and Turi ip ip ip, to standalone C.
//!
//! A build script can turn a program into a C function, and hand that to the `cc` crate. It should
//! turn off the default feature, `cli`, which only the `tru2c` command needs.
//!
//! ```
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let folder = tempfile::tempdir()?;
//! # let out_dir = folder.path();
//! let compiled = tru2c::Compiler::new().library("hello").compile_file("examples/hello.tru")?;
//! std::fs::write(out_dir.join("hello.c"), compiled.c())?;
//! std::fs::write(out_dir.join("hello.h"), compiled.header().unwrap_or_default())?;
//! assert!(compiled.c().contains("int hello_run("));
//! # Ok(())
//! # }
//! ```

// The interpreters' I/O and the formatters serve only the command.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod c;
mod candidates;
#[cfg(feature = "cli")]
mod cli;
mod compiler;
mod diagnostic;
#[doc(hidden)]
pub mod ide;
mod languages;
mod limits;
mod machine;
mod nesting;
mod options;
mod parallel;
mod source;
#[cfg(feature = "cli")]
mod toolchain;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::command_line;
pub use compiler::{Compiled, Compiler, Error};
pub use diagnostic::{Message, Severity};
pub use options::{Bits, Dialect, Language, Level, WordBits};
