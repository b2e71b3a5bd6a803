//! The platforms that `--target` names, in Rust's spelling or GNU's.

use std::str::FromStr;

#[derive(Debug, PartialEq, Eq)]
struct Architecture {
    /// Rust's name, GNU's name, then any others.
    names: &'static [&'static str],
    /// What a C compiler for it predefines.
    test: &'static str,
}

#[rustfmt::skip]
const ARCHITECTURES: &[Architecture] = &[
    Architecture { names: &["x86_64", "x86_64", "amd64"], test: "defined(__x86_64__) || defined(_M_X64)" },
    Architecture { names: &["i686", "i686", "i386", "i586"], test: "defined(__i386__) || defined(_M_IX86)" },
    Architecture { names: &["aarch64", "aarch64", "arm64"], test: "defined(__aarch64__) || defined(_M_ARM64)" },
    Architecture { names: &["armv7", "arm"], test: "defined(__arm__)" },
    Architecture { names: &["riscv64gc", "riscv64"], test: "__riscv_xlen == 64" },
    Architecture { names: &["s390x", "s390x"], test: "defined(__s390x__)" },
    Architecture { names: &["powerpc", "powerpc", "ppc"], test: "defined(__powerpc__) && !defined(__powerpc64__)" },
    Architecture { names: &["powerpc64le", "powerpc64le", "ppc64le"], test: "defined(__powerpc64__) && __LITTLE_ENDIAN__" },
    Architecture { names: &["wasm32", "wasm32"], test: "defined(__wasm32__)" },
    Architecture { names: &["sim6502", "sim6502"], test: "defined(__SIM6502__)" },
];

#[derive(Clone, Debug, PartialEq, Eq)]
enum System {
    /// With its C library and ABI, such as `gnu` or `musleabihf`.
    Linux(String),
    MinGw,
    Msvc,
    MacOs,
    Wasi,
    Sim65,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    architecture: &'static Architecture,
    system: System,
}

impl FromStr for Target {
    type Err = String;

    fn from_str(triple: &str) -> Result<Self, String> {
        let unknown = || {
            let known = Self::KNOWN.join(", ");
            format!(
                "known targets look like {known}; for another, leave out --target and name its compiler with --cc"
            )
        };
        let mut parts = triple.split('-');
        let name = parts.next().unwrap_or_default();
        let architecture = ARCHITECTURES.iter().find(|known| known.names.contains(&name));
        let is_vendor = |part: &&str| matches!(*part, "unknown" | "pc" | "w64" | "ibm" | "apple");
        let system = match (name, &parts.skip_while(is_vendor).collect::<Vec<_>>()[..]) {
            ("sim6502", []) => System::Sim65,
            ("wasm32", ["wasi" | "wasip1"]) => System::Wasi,
            ("sim6502" | "wasm32", _) => return Err(unknown()),
            (_, ["linux", abi @ ("gnu" | "musl" | "gnueabihf" | "musleabihf")]) => {
                System::Linux((*abi).into())
            }
            (_, ["mingw32"] | ["windows", "gnu"]) => System::MinGw,
            (_, ["windows", "msvc"]) => System::Msvc,
            (_, ["darwin" | "macos"]) => System::MacOs,
            _ => return Err(unknown()),
        };
        Ok(Self { architecture: architecture.ok_or_else(unknown)?, system })
    }
}

impl Target {
    /// The triples that shell completions offer.
    pub const KNOWN: &[&str] = &[
        "aarch64-apple-darwin",
        "aarch64-linux-gnu",
        "arm-linux-gnueabihf",
        "i686-linux-gnu",
        "powerpc-linux-gnu",
        "riscv64-linux-gnu",
        "s390x-linux-gnu",
        "sim6502",
        "wasm32-wasi",
        "x86_64-apple-darwin",
        "x86_64-linux-gnu",
        "x86_64-linux-musl",
        "x86_64-w64-mingw32",
    ];

    pub fn host() -> Option<Self> {
        target_tuple::TARGET.parse().ok()
    }

    pub fn needs_32_bit_words(&self) -> bool {
        self.needs_cc65()
    }

    pub(super) fn needs_cc65(&self) -> bool {
        self.system == System::Sim65
    }

    /// The spelling that the cc crate knows, where there is one.
    pub(super) fn rust_triple(&self) -> Option<String> {
        let system = match &self.system {
            System::Linux(abi) => &format!("unknown-linux-{abi}"),
            System::MinGw => "pc-windows-gnu",
            System::Msvc => "pc-windows-msvc",
            System::MacOs => "apple-darwin",
            System::Wasi => "wasip1",
            System::Sim65 => return None,
        };
        Some(format!("{}-{system}", self.architecture.names[0]))
    }

    /// The spelling that C compilers know.
    pub(super) fn gnu_triple(&self) -> String {
        let architecture = self.architecture.names[1];
        match &self.system {
            System::Linux(abi) => format!("{architecture}-linux-{abi}"),
            System::MinGw => format!("{architecture}-w64-mingw32"),
            System::Wasi => "wasm32-wasi".into(),
            _ => self.rust_triple().unwrap_or(architecture.into()),
        }
    }

    /// The spelling that `zig cc` knows.
    pub(super) fn zig_triple(&self) -> String {
        let architecture = if self.has_x87() { "x86" } else { self.architecture.names[1] };
        match &self.system {
            System::Linux(abi) => format!("{architecture}-linux-{abi}"),
            System::MinGw => format!("{architecture}-windows-gnu"),
            System::Msvc => format!("{architecture}-windows-msvc"),
            System::MacOs => format!("{architecture}-macos"),
            System::Wasi | System::Sim65 => self.gnu_triple(),
        }
    }

    /// The usual cross compiler, unless the cc crate knows better how to find it.
    pub(super) fn cross_compiler(&self) -> Option<String> {
        let native = Self::host().is_some_and(|host| host.architecture == self.architecture);
        match &self.system {
            System::Linux(abi) if abi.starts_with("musl") && native => Some("musl-gcc".into()),
            System::Linux(_) | System::MinGw => Some(self.gnu_triple() + "-gcc"),
            System::Wasi | System::MacOs => Some("clang".into()),
            System::Sim65 => Some("cl65".into()),
            System::Msvc => None,
        }
    }

    pub(super) fn is_linux(&self) -> bool {
        matches!(self.system, System::Linux(_))
    }

    pub(super) fn is_wasi(&self) -> bool {
        self.system == System::Wasi
    }

    pub(super) fn has_x87(&self) -> bool {
        self.architecture.names[0] == "i686"
    }

    /// A preprocessor condition that only a compiler for this target meets.
    pub(super) fn test(&self) -> String {
        let system = match &self.system {
            System::Linux(abi) if abi.starts_with("musl") => "defined(__linux__) && !defined(__GLIBC__)",
            System::Linux(_) => "defined(__GLIBC__)",
            System::MinGw | System::Msvc => "defined(_WIN32)",
            System::MacOs => "defined(__APPLE__)",
            System::Wasi => "defined(__wasi__)",
            System::Sim65 => "1",
        };
        format!("({}) && {system}", self.architecture.test)
    }
}

pub fn executable_suffix(target: Option<&Target>) -> &'static str {
    match target.map(|target| &target.system) {
        None => std::env::consts::EXE_SUFFIX,
        Some(System::MinGw | System::Msvc) => ".exe",
        Some(System::Wasi) => ".wasm",
        Some(_) => "",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_spellings_name_one_target() {
        for (rust, gnu) in [
            ("aarch64-unknown-linux-gnu", "aarch64-linux-gnu"),
            ("x86_64-unknown-linux-musl", "x86_64-linux-musl"),
            ("x86_64-pc-windows-gnu", "x86_64-w64-mingw32"),
            ("wasm32-wasip1", "wasm32-wasi"),
        ] {
            assert_eq!(rust.parse::<Target>().unwrap().gnu_triple(), gnu);
            assert_eq!(gnu.parse::<Target>().unwrap().rust_triple().unwrap(), rust);
        }
        for triple in Target::KNOWN {
            assert_eq!(triple.parse::<Target>().unwrap().gnu_triple(), *triple);
        }
        for wrong in ["", "vax-linux-gnu", "aarch64", "wasm32-unknown-unknown", "s390x-wasi"] {
            assert!(wrong.parse::<Target>().is_err());
        }
    }
}
