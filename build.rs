//! Links `src/cli/closed_streams.c` into the `tru2c` command. The library alone needs nothing.

const SOURCE: &str = "src/cli/closed_streams.c";

fn main() {
    println!("cargo::rerun-if-changed={SOURCE}");
    #[cfg(feature = "cli")]
    if std::env::var_os("CARGO_CFG_UNIX").is_some() {
        match compile() {
            // Nothing refers to the constructor, so a linker would not take it out of an archive.
            Ok(object) => println!("cargo::rustc-link-arg-bins={}", object.display()),
            Err(error) => println!("cargo::warning=tru2c will not notice a closed standard stream: {error}"),
        }
    }
}

#[cfg(feature = "cli")]
fn compile() -> Result<std::path::PathBuf, Box<dyn std::error::Error>> {
    let object = std::path::Path::new(&std::env::var("OUT_DIR")?).join("closed_streams.o");
    let compiler = cc::Build::new().try_get_compiler()?;
    // Rust's linker finds no code in an object made with `-flto`. The cc crate would put CFLAGS last.
    for last in [&["-fno-lto"][..], &[]] {
        if compiler.to_command().args(last).args(["-c", SOURCE, "-o"]).arg(&object).output()?.status.success()
        {
            return Ok(object);
        }
    }
    Err(format!("`{}` cannot compile {SOURCE}", compiler.path().display()).into())
}
