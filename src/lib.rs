//! Compiles the esoteric language tru, and TRNG, Truth and Turi ip ip ip, to standalone C.
//!
//! A build script can turn a program into a C function, and hand that to the `cc` crate:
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

mod c;
mod cli;
mod compiler;
mod diagnostic;
mod languages;
mod limits;
mod machine;
mod nesting;
mod options;
mod parallel;
mod source;
mod toolchain;

#[doc(hidden)]
pub use cli::command_line;
pub use compiler::{Compiled, Compiler, Error};
pub use options::{Bits, Dialect, Language, WordBits};
