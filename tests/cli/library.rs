//! `--library`. `.ci/platforms` also calls one from C++.

use crate::support::{STRICT_C89, STRICT_C99, Sandbox};
use crate::{ANSWER, assert_contains};

const FIBONACCI: &str = include_str!("../../examples/fibonacci.tru");

#[test]
fn the_example_host_carries_on_after_errors() {
    let sandbox = Sandbox::with("fibonacci.tru", FIBONACCI);
    sandbox.write("host.c", include_str!("../../examples/library/host.c"));
    for (flags, cc) in [("", STRICT_C99), ("--word-bits 32", STRICT_C89)] {
        sandbox.tru2c(&format!("fibonacci.tru --library fibonacci {flags}"), b"").success();
        sandbox.execute(&format!("{cc} host.c fibonacci.c -o host"), b"").success();
        let outcome = sandbox.execute("./host 10 ten 2000 100", b"");
        assert_eq!(outcome.stdout, b"F(10) = 55\nF(100) = 354224848179261915075\n");
        let expected =
            "F(ten) failed at 5:8: the input is not an integer\nF(2000) failed: cannot write the output\n";
        assert_eq!(outcome.failure(1), expected);
    }
}

#[test]
fn two_libraries_keep_the_headers_promises() {
    // Reads n, and prints the integer after it, doubled, from stack n. It ends with both in use.
    let sandbox =
        Sandbox::with("twice.tru", "<><>>> <><>>> >><< <<< >><>\n><> >><< <><>><> >><< >>><> (1)><>");
    sandbox.write("cat.tru", include_str!("../../examples/cat.tru"));
    sandbox.write("host.c", include_str!("library_host.c"));
    for level in ["-O0", "-O2"] {
        sandbox.tru2c(&format!("twice.tru --library twice --heap-size 256 {level}"), b"").success();
        sandbox.tru2c(&format!("cat.tru --library cat --word-bits 32 {level}"), b"").success();
        sandbox.execute(&format!("{STRICT_C99} host.c twice.c cat.c -o host"), b"").success();
        assert_eq!(sandbox.execute("./host", b"").success(), "all kept\n");
    }
}

#[test]
fn a_library_is_freestanding_and_exports_one_name() {
    let sandbox = Sandbox::with("a.tru", format!("{FIBONACCI} % <><>< <><>><<"));
    sandbox.tru2c("a.tru --library fib", b"").success();
    sandbox.execute(&format!("{STRICT_C99} -ffreestanding -fno-stack-protector -c fib.c"), b"").success();
    let symbols = sandbox.execute("nm -g fib.o", b"").success();
    let names = symbols.lines().filter_map(|line| line.split(' ').next_back());
    // A C compiler may call these even in freestanding code.
    let implied = ["memcpy", "memmove", "memset", "GLOBAL_OFFSET_TABLE_"];
    let names = names.map(|name| name.trim_start_matches('_')).filter(|name| !implied.contains(name));
    assert_eq!(names.collect::<Vec<_>>(), ["fib_run"]);
}

#[test]
fn the_header_goes_beside_the_c() {
    for (output, c) in [("out", "out/answer.c"), ("out/other.c", "out/other.c")] {
        let sandbox = Sandbox::with("out/a.tru", ANSWER);
        sandbox.tru2c(&format!("out/a.tru --library answer -o {output}"), b"").success();
        assert_contains(&sandbox.read(c), &["#include \"answer.h\""]);
        assert_contains(&sandbox.read("out/answer.h"), &["int answer_run("]);
    }
}

#[test]
fn neither_file_is_written_unless_both_can_be() {
    for obstacle in ["answer.c", "answer.h"] {
        let sandbox = Sandbox::with(&format!("{obstacle}/a.tru"), ANSWER);
        let outcome = sandbox.tru2c(&format!("{obstacle}/a.tru --library answer"), b"");
        assert_contains(&outcome.failure(1), &[obstacle, "it is a folder"]);
        assert_eq!(sandbox.names(), [obstacle]);
    }
}

#[test]
fn a_library_may_be_named_like_the_runtime() {
    for name in ["tru", "tru_put", "TRU"] {
        let sandbox = Sandbox::with("a.tru", FIBONACCI);
        sandbox.write(
            "host.c",
            format!("#include \"{name}.h\"\nint main(void) {{ return !{name}_run(0, 0, 0, 0); }}\n"),
        );
        sandbox.tru2c(&format!("a.tru --library {name}"), b"").success();
        sandbox.execute(&format!("{STRICT_C99} host.c {name}.c -o host"), b"").success();
        sandbox.execute("./host", b"").success();
    }
}

#[test]
fn libraries_share_a_translation_unit() {
    let sandbox = Sandbox::new();
    let (mut includes, mut calls, mut expected) = (String::new(), String::new(), String::new());
    let examples = crate::support::files_in("examples");
    let names =
        ["fibonacci.tru", "gcd.truasm", "mirror.trng", "adder.truth", "pi.turi", "collatz.turi", "quine.tru"];
    let flags = ["", "--word-bits 32 --max-steps 99999999", "-O0 --unbuffered"];
    let files = examples.iter().filter(|path| names.iter().any(|name| path.ends_with(name)));
    for (number, (path, flags)) in files.flat_map(|path| flags.map(|flags| (path, flags))).enumerate() {
        let name = if number == 1 { "tru".into() } else { format!("guest{number}") };
        let arguments = format!("'{}' -q {flags} --memory 16M", path.display());
        sandbox.tru2c(&format!("{arguments} --library {name}"), b"").success();
        includes += &format!("#include \"{name}.c\"\n");
        calls += &format!("input = \"10 11\"; {name}_run(give, take, 0, 0);\n");
        expected +=
            &String::from_utf8(sandbox.tru2c(&format!("{arguments} --interpret"), b"10 11").stdout).unwrap();
    }
    sandbox.write(
        "host.c",
        include_str!("unity_host.c").replace("INCLUDES", &includes).replace("CALLS", &calls),
    );
    for setting in ["", "-DGIVEN -DTRU_BUFFER_SIZE=77"] {
        sandbox.execute(&format!("{STRICT_C99} -O0 {setting} host.c -o host"), b"").success();
        assert_eq!(sandbox.execute("./host", b"").success(), expected);
    }
}
