//! Compiles a tru program to a C function, and links that in.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use tru2c::{Compiler, Dialect};

const PROGRAM: &str = "../../examples/fibonacci.tru";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={PROGRAM}");
    let compiler =
        Compiler::new().library("fibonacci").dialect(Dialect::Spec).memory(1 << 20).max_steps(100_000);
    let compiled = compiler.compile_file(PROGRAM)?;
    for message in compiled.messages() {
        println!("cargo::warning={PROGRAM}:{}: {}", message.line.unwrap_or(1), message.message);
    }
    let folder = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(folder.join("fibonacci.c"), compiled.c())?;
    fs::write(folder.join("fibonacci.h"), compiled.header().unwrap_or_default())?;
    cc::Build::new().file(folder.join("fibonacci.c")).compile("fibonacci");
    Ok(())
}
