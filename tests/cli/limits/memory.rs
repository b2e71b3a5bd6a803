//! `--memory`, and programs under a limit on memory.

use crate::assert_contains;
use crate::support::programs::{copiers, turi};
use crate::support::{Outcome, STRICT_C99, Sandbox, TRU2C, files_in, in_parallel};

/// The bytes of the variables in an object file or executable.
fn static_bytes(sandbox: &Sandbox, file: &str) -> u64 {
    let report = sandbox.execute(&format!("size {file}"), b"").success();
    let columns = report.lines().nth(1).unwrap().split_whitespace();
    columns.skip(1).take(2).map(|bytes| bytes.parse::<u64>().unwrap()).sum()
}

fn under_limit(sandbox: &Sandbox, limit: &str, command: &str, stdin: &[u8]) -> Outcome {
    sandbox.execute(&format!("sh -c 'ulimit {limit}; exec {command}'"), stdin)
}

/// Programs that print 1, and then fill their stack or tape.
fn growing() -> [(&'static str, String); 3] {
    [
        ("a.tru", "(1)<><>><> <><>>> (1)[ >><< >><< <<< <><< >><< (1)]".into()),
        ("a.trng", "inc 1 wrtu8 lop pfw 1 inc 1 pol".into()),
        ("a.turi", turi("1 e30 1 [ e100 1 e1 e100 e2000 e400 e3000 ]")),
    ]
}

#[test]
fn every_example_fits() {
    let examples: Vec<_> = files_in("examples").into_iter().filter(|path| path.is_file()).collect();
    in_parallel(&examples, |path| {
        let sandbox = Sandbox::new();
        for (flags, bytes) in [("--memory 64K", 64 << 10), ("--memory 8K --word-bits 32 -O0", 8 << 10)] {
            sandbox.tru2c(&format!("'{}' -q {flags} -o a.c", path.display()), b"").success();
            sandbox.execute("cc a.c -o a", b"").success();
            assert!(static_bytes(&sandbox, "a") <= bytes, "{path:?} {flags}");
        }
    });
}

#[test]
fn the_parts_in_use_get_most_of_it() {
    let [tru, _, turi] = growing();
    let only_stacks = ("a.tru", "(1)[ <><>< (1)]".to_owned());
    for (file, source) in [tru, turi, only_stacks] {
        let sandbox = Sandbox::with(file, source);
        for flags in ["", "--heap-size 1K", "--stack-size 100 -O0"] {
            sandbox.tru2c(&format!("{file} -q --memory 1M {flags} -o a.c"), b"").success();
            sandbox.execute("cc -c a.c", b"").success();
            let has_room_to_give =
                !flags.contains("--stack-size") || sandbox.read("a.c").contains("tru_reserve");
            let least = if has_room_to_give { 900 << 10 } else { 0 };
            assert!((least..=1 << 20).contains(&static_bytes(&sandbox, "a.o")), "{file} {flags}");
        }
    }
}

/// The value that generated C gives a macro, if it is a number.
fn size_in(c: &str, name: &str) -> Option<u64> {
    c.lines().find_map(|line| line.strip_prefix("#define ")?.strip_prefix(name)?.trim().parse().ok())
}

/// Programs that read a count, hold that many values and a few more, and print `ok`.
fn holders() -> Vec<String> {
    let walks = "0 move 1 [ dup [ move dup ] 1 select dup [ move dup ] 0 select read-character 1 add ]";
    let cells = ["dup", "1", "300"].map(|cell| {
        let fill = if cell == "dup" { "dup".to_owned() } else { format!("{cell} swap") };
        format!("0 read-integer dup [ {fill} 1 sub dup ] drop")
    });
    let far = format!("{} dup print-integer {}", "move ".repeat(30), "1 select move 0 select ".repeat(30));
    let mut programs = Vec::from_iter(cells.iter().map(|fill| format!("{fill} {walks} \"ok\"")));
    programs.push(format!("{} {far} \"ok\"", cells[0]));
    programs.push("0 read-character 1 add [ 1 read-character 1 add ] ".to_owned() + walks + " \"ok\"");
    programs
}

#[test]
fn optimising_leaves_no_less_stack_or_heap() {
    in_parallel(&holders(), |source| {
        for word in [tru2c::WordBits::Bits32, tru2c::WordBits::Bits64] {
            for memory in [2500, 8 << 10, 40_011, 1 << 30] {
                let [plain, optimised] = [tru2c::Level::Plain, tru2c::Level::Full].map(|level| {
                    let compiler = tru2c::Compiler::new().level(level).word_bits(word).memory(memory);
                    compiler.compile("a.truasm", source).unwrap()
                });
                for name in ["TRU_STACK_SIZE", "TRU_HEAP_SIZE"] {
                    let (least, own) = (size_in(plain.c(), name), size_in(optimised.c(), name));
                    assert!(own.is_none() || own >= least, "{name} {own:?} {least:?} {memory} {source}");
                }
                assert!(memory < 40_000 || optimised.c().contains("tru_region_0"), "{memory} {source}");
            }
        }
    });
}

#[test]
fn a_tape_holds_the_most_that_plain_code_can() {
    in_parallel(&holders()[..3], |source| {
        let sandbox = Sandbox::with("a.truasm", source);
        sandbox.tru2c("a.truasm -q --memory 64K -O0 -o plain.c", b"").success();
        sandbox.tru2c("a.truasm -q --memory 64K -o a.c", b"").success();
        assert_contains(&sandbox.read("a.c"), &["tru_tape"]);
        sandbox.execute("cc plain.c -o plain", b"").success();
        sandbox.execute(&format!("{STRICT_C99} a.c -o a"), b"").success();
        assert!(static_bytes(&sandbox, "a") <= 64 << 10);
        // The marker, the count and the 1 that is taken from it are on top of the cells.
        let most = size_in(&sandbox.read("plain.c"), "TRU_STACK_SIZE").unwrap() - 3;
        let run = |program, count: u64| sandbox.execute(program, format!("{count} ab").as_bytes());
        assert_contains(&run("./plain", most + 1).failure(1), &["stack is full"]);
        assert_eq!(run("./plain", most).success(), "ok");
        assert_eq!(run("./a", most).success(), "ok");
    });
}

#[test]
fn the_interpreter_fills_up_at_the_same_point() {
    let counting = [("a.tru", "(1)[ (7) >><< <><>><> (1)]".into()), ("a.turi", turi("1 [ e100 e100 e30 ]"))];
    for (file, source) in counting.into_iter().chain(growing()) {
        Sandbox::with(file, source).assert_compiled_matches_interpreted(file, "-O0 --memory 8K", &["5"]);
    }
}

#[test]
fn the_api_fits_as_the_command_does() {
    let [(file, source), ..] = growing();
    let compile = |bytes| tru2c::Compiler::new().memory(bytes).compile(file, &source);
    let c = Sandbox::with(file, &source).tru2c(&format!("{file} -q --memory 1M"), b"").success();
    assert!(compile(1 << 20).unwrap().c() == c);
    assert!(matches!(compile(100), Err(tru2c::Error::Setting(_))));
}

#[test]
fn too_little_is_refused() {
    let sandbox = Sandbox::with("a.trng", "rdi wrt");
    assert_contains(
        &sandbox.tru2c("a.trng --memory 100", b"").failure(2),
        &["--memory is too small", "at least"],
    );
    assert_contains(&sandbox.tru2c("a.trng --memory 8K --stack-size 8K", b"").failure(2), &["--stack-size"]);
}

#[test]
fn a_program_starts_under_a_limit_of_its_own_memory() {
    in_parallel(&growing(), |(file, source)| {
        let sandbox = Sandbox::with(file, source);
        sandbox.tru2c(&format!("{file} -q --build -o a --memory 256M"), b"").success();
        let outcome = under_limit(&sandbox, "-v 262144", "./a", b"5");
        assert_eq!(outcome.stdout, b"1");
        assert_contains(&outcome.failure(1), &["raise --stack-size"]);
    });
}

#[test]
fn run_fits_itself_to_the_limit() {
    let [tru, _, turi] = growing();
    for ((file, source), limit) in [(tru, "-v 262144"), (turi, "-d 200000")] {
        let sandbox = Sandbox::with(file, source);
        let outcome = under_limit(&sandbox, limit, &format!("\"{TRU2C}\" -q --run {file}"), b"5");
        assert_eq!(outcome.stdout, b"1", "{outcome:?}");
        assert_contains(&outcome.failure(1), &["raise --stack-size"]);
        let outcome =
            under_limit(&sandbox, limit, &format!("\"{TRU2C}\" -q --run {file} --heap-size 1G"), b"");
        assert_contains(&outcome.failure(1), &["needs at least", "ulimit"]);
    }
}

#[test]
fn turi_of_bounded_depth_has_small_stacks() {
    let sandbox = Sandbox::with("a.turi", turi("1 e30 e400 1 e1000 2 0 [ e100 e30 ] e30"));
    sandbox.tru2c("a.turi --build -o a", b"").success();
    assert!(static_bytes(&sandbox, "a") < 128 << 10);
    assert_eq!(sandbox.execute("./a", b"").success(), "10");
    for flags in ["--stack-size 3", "--stack-size 2"] {
        sandbox.assert_compiled_matches_interpreted("a.turi", flags, &[""]);
    }
}

#[test]
fn four_libraries_link_when_each_has_its_share() {
    let sandbox = Sandbox::with("pi.turi", include_str!("../../../examples/pi.turi"));
    for name in ["a", "b", "c", "d"] {
        sandbox.tru2c(&format!("pi.turi --library {name} --memory 256M"), b"").success();
    }
    let headers = "#include \"a.h\"\n#include \"b.h\"\n#include \"c.h\"\n#include \"d.h\"\n";
    let calls = "a_run(0, 0, 0, 0) + b_run(0, 0, 0, 0) + c_run(0, 0, 0, 0) + d_run(0, 0, 0, 0)";
    sandbox.write("host.c", format!("{headers}int main(void) {{ return {calls}; }}\n"));
    sandbox.execute("cc host.c a.c b.c c.c d.c -o host", b"").success();
    // Without input, each fails.
    sandbox.execute("./host", b"").failure(4);
}

#[test]
fn a_macro_sets_the_size_of_the_buffers() {
    let input = "0110".repeat(100);
    in_parallel(&copiers(), |(file, source)| {
        let sandbox = Sandbox::with(file, source);
        sandbox.tru2c(&format!("{file} -q -o a.c"), b"").success();
        for size in [1, 64] {
            let sizes = format!("-DTRU_BUFFER_SIZE={size} -DTRU_STACK_SIZE=500 -DTRU_HEAP_SIZE=64");
            sandbox.execute(&format!("{STRICT_C99} {sizes} a.c -o a"), b"").success();
            assert!(static_bytes(&sandbox, "a") < 16 << 10, "{file}");
            assert_eq!(sandbox.execute("./a", input.as_bytes()).success(), input, "{file}");
        }
    });
}

#[test]
fn a_stack_size_that_fits_unoptimised_fits_optimised() {
    let source = "read-integer dup [ 1 swap 1 sub dup ] 0 move read-character 1 add [ dup [ move dup ] \
                  1 select move move 0 select dup [ 1 select move 0 select dup ] move read-character 1 add ] add print-integer";
    let sandbox = Sandbox::with("a.truasm", source);
    for level in ["-O0", "-O2"] {
        sandbox.tru2c(&format!("a.truasm -q {level} --memory 64K --stack-size 3700 -o a.c"), b"").success();
    }
}
