//! How `--cc` and the variables become the compiler's command.

use super::tru2c_with;
use crate::support::Sandbox;
use crate::{ANSWER, assert_contains};

/// A compiler that preprocesses with the macros in `$MACROS`, has a C library for the `$SYSROOTS`, and
/// otherwise only logs the arguments of a build in one step.
const RECORDER: &str = r#"#!/bin/sh
for last; do :; done
case " $* " in
    *" /DTRU2C "*) [ -n "$CL_MODE" ] && cc -E -undef $MACROS "${last%.i}.c" ;;
    *" -E "*) cc -E -undef $MACROS "${last%.i}.c" -o "$last" ;;
    *" -print-file-name="*) for triple in $SYSROOTS; do case "$*" in *"=$triple "*) touch "$triple"; echo "$triple" ;; esac; done ;;
    *" -c "*) exit 1 ;;
    *" -Fe"*) for word; do case $word in -Fe*) printf '[%s]' "$(basename "$0")" "$@" > "${word#-Fe}" ;; esac; done ;;
    *) printf '[%s]' "$(basename "$0")" "$@" > "$last" ;;
esac
"#;

/// The words of the command up to the source file, each in brackets.
fn recorded(variables: &[(&str, &str)], arguments: &str) -> String {
    let sandbox = Sandbox::with("a.tru", ANSWER);
    for name in ["mine", "other", r"C:\bin\gcc.exe"] {
        sandbox.install_script(name, RECORDER);
    }
    let path = format!("{}:{}", sandbox.path("").display(), std::env::var("PATH").unwrap());
    let variables = [variables, &[("PATH", &path)]].concat();
    tru2c_with(&sandbox, &variables, &format!("a.tru --build -o log {arguments}")).success();
    sandbox.read("log").rsplitn(4, '[').last().unwrap().to_owned()
}

#[test]
fn the_option_and_the_variable_mean_the_same() {
    for (compiler, arguments, expected) in [
        (r#"mine -DX="a b""#, "", "[mine][-DX=a b][-O2][-funroll-loops][-fno-tree-slp-vectorize]"),
        ("mine -Os", "", "[mine][-Os]"),
        ("mine -fno-unroll-loops", "", "[mine][-fno-unroll-loops][-O2][-fno-tree-slp-vectorize]"),
        ("mine -O1", "-g", "[mine][-O1][-g]"),
        (r"C:\bin\gcc.exe -g", "", r"[C:\bin\gcc.exe][-g][-O2][-funroll-loops][-fno-tree-slp-vectorize]"),
        ("nice -n 1 mine -O1", "", "[mine][-O1]"),
        ("mine clang -O1", "--target wasm32-wasi", "[mine][clang][-O1][--target=wasm32-wasi]"),
        ("mine clang -O1 -target x", "--target wasm32-wasi", "[mine][clang][-O1][-target][x]"),
        ("mine zig cc -O1", "--target aarch64-apple-darwin", "[mine][zig][cc][-O1][--target=aarch64-macos]"),
        ("mine zig cc -O1", "--target s390x-linux-gnu", "[mine][zig][cc][-O1][--target=s390x-linux-gnu]"),
        ("mine cl65", "--target sim6502", "[mine][cl65][-t][sim6502][--static-locals]"),
    ] {
        assert_eq!(recorded(&[("CC", compiler)], arguments), expected);
        assert_eq!(recorded(&[], &format!("--cc '{compiler}' {arguments}")), expected);
    }
}

#[test]
fn clang_is_known_under_any_name() {
    let arguments = "--cc 'mine -O1' --target wasm32-wasi";
    assert_eq!(recorded(&[("MACROS", "-D__clang__")], arguments), "[mine][-O1][--target=wasm32-wasi]");
    assert_eq!(recorded(&[], arguments), "[mine][-O1]");
}

#[test]
fn the_flags_follow_what_the_compiler_says_it_is() {
    let clang_for_windows = ("MACROS", "-D__clang__ -D_MSC_VER");
    assert_eq!(recorded(&[clang_for_windows, ("CL_MODE", "1")], "--cc mine"), "[mine][-nologo][-O2]");
    assert_eq!(recorded(&[("MACROS", "-D_MSC_VER")], "--cc mine"), "[mine][-nologo][-O2]");
    assert_eq!(recorded(&[clang_for_windows], "--cc 'mine -O1'"), "[mine][-O1]");
    assert_eq!(recorded(&[("MACROS", "-D__GNUC__")], "--cc 'mine cl -O1'"), "[mine][cl][-O1]");
}

#[test]
fn wasi_is_spelled_as_clang_needs() {
    for (version, sysroots, triple) in [
        (14, "", "wasm32-wasi"),
        (23, "", "wasm32-wasip1"),
        (23, "wasm32-wasi", "wasm32-wasi"),
        (19, "wasm32-wasi wasm32-wasip1", "wasm32-wasip1"),
    ] {
        let variables =
            [("MACROS", &*format!("-D__clang__ -D__clang_major__={version}")), ("SYSROOTS", sysroots)];
        for given in ["wasm32-wasi", "wasm32-wasip1"] {
            let words = recorded(&variables, &format!("--cc 'mine -O1' --target {given}"));
            assert_eq!(words, format!("[mine][-O1][--target={triple}]"));
        }
    }
}

#[test]
fn the_code_model_follows_the_compiler() {
    let large = "--cc 'mine -O1' --heap-size 1200000000";
    let x86_64 = [("MACROS", "-D__GNUC__ -D__x86_64__")];
    assert_eq!(recorded(&x86_64, large), "[mine][-O1][-mcmodel=medium]");
    assert_eq!(recorded(&x86_64, "--cc 'mine -O1'"), "[mine][-O1]");
    assert_eq!(recorded(&[("MACROS", "-D__GNUC__ -D__aarch64__")], large), "[mine][-O1]");
}

#[test]
fn the_most_specific_variable_wins() {
    let all = [("CC", "other"), ("HOST_CC", "mine -O1"), ("TARGET_CC", "mine -O3")];
    assert_eq!(recorded(&all, ""), "[mine][-O1]");
    assert_eq!(recorded(&all, "--target wasm32-wasi"), "[mine][-O3]");
    let specific = [("TARGET_CC", "other"), ("CC_wasm32_wasip1", "mine -Os")];
    assert_eq!(recorded(&specific, "--target wasm32-wasi"), "[mine][-Os]");
    assert_eq!(
        recorded(&[("HOST_CC", " "), ("CC", "mine -Os"), ("RUSTC_WRAPPER", "sccache")], ""),
        "[mine][-Os]"
    );

    let flags = [("HOST_CFLAGS", "-DC"), ("CFLAGS", "-DB"), ("CPPFLAGS", "-DA"), ("TARGET_CFLAGS", "-DD")];
    assert_eq!(recorded(&flags, "--cc 'mine -O1'"), "[mine][-O1][-DA][-DB][-DC]");
}

#[test]
fn an_open_quote_is_an_error() {
    let sandbox = Sandbox::with("a.tru", ANSWER);
    for name in ["CC", "CFLAGS", "CPPFLAGS", "HOST_CFLAGS", "LDFLAGS", "LDLIBS"] {
        let message = tru2c_with(&sandbox, &[(name, "cc -DX=\"a")], "a.tru --run").failure(1);
        assert_contains(&message, &[&format!("error: {name} opens a quote with \"")]);
    }
    let message = tru2c_with(&sandbox, &[], "a.tru --run --cc \"cc -DX='a\"").failure(1);
    assert_contains(&message, &["--cc opens a quote with '"]);
}

#[test]
fn a_small_build_asks_compiles_and_links_once_each() {
    let sandbox = Sandbox::with("a.tru", ANSWER);
    sandbox.install_script("counted", "#!/bin/sh\necho run >> log\nexec cc \"$@\"\n");
    assert_eq!(tru2c_with(&sandbox, &[], "a.tru --run --cc ./counted").success(), "42");
    assert_eq!(sandbox.read("log"), "run\n".repeat(3));
}
