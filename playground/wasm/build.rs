//! Gives the module the stack of a native main thread, where the linker's default is 1 MiB.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-link-arg=-zstack-size={}", 8 << 20);
}
