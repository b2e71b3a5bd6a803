# shellcheck shell=bash disable=SC2154
# Checks --build, --target and --cc with real compilers. Sourced by .ci/checks.

# Each row: the platform that runs it | the default file name | spellings of the target.
declare -ra TARGETS=(
    "gcc|fibonacci|x86_64-unknown-linux-gnu x86_64-linux-gnu"
    "musl|fibonacci|x86_64-unknown-linux-musl x86_64-linux-musl"
    "aarch64|fibonacci|aarch64-unknown-linux-gnu aarch64-linux-gnu"
    "arm|fibonacci|armv7-unknown-linux-gnueabihf arm-linux-gnueabihf"
    "i686|fibonacci|i686-unknown-linux-gnu i686-linux-gnu"
    "riscv64|fibonacci|riscv64gc-unknown-linux-gnu riscv64-linux-gnu"
    "s390x|fibonacci|s390x-unknown-linux-gnu s390x-linux-gnu"
    "powerpc|fibonacci|powerpc-unknown-linux-gnu powerpc-linux-gnu"
    "windows|fibonacci.exe|x86_64-pc-windows-gnu x86_64-w64-mingw32"
    "wasi|fibonacci.wasm|wasm32-wasip1 wasm32-wasi"
    "6502|fibonacci|sim6502"
)

# Builds with the options after `file`, which must be all that appears, and runs it.
expect_fibonacci() {
    local file=$1 answer
    shift
    echo "${CC:+CC=$CC }tru2c --build $*"
    "$tru2c" -q --build "$examples/fibonacci.tru" "$@"
    [[ $(ls -A) == "$file" ]] || fail "expected $file, but found: $(ls -A)"
    answer=$(with_runner ${runner:+"$runner"} "./$file" <<< 100)
    [[ $answer == 354224848179261915075 ]] || fail "$file printed: $answer"
    rm "$file"
}

# The command after `wanted` must fail to build `source`, say that, and write nothing.
expect_refusal() {
    local wanted=$1 message
    shift
    if message=$("$@" -q --build "${source:-$examples/fibonacci.tru}" 2>&1); then fail "this should fail: $*"; fi
    [[ $message == *"$wanted"* && -z $(ls -A) ]] || fail "expected '$wanted' and no file from $*: $message"
}

# Everything about building for one platform, but for the language cases.
check_building_for() {
    local cc runner flags
    load_platform "$1"
    check_target "$1"
    check_sizes "$1"
    case $1 in
        6502) check_long_programs ;;
        tcc)
            CC=tcc expect_fibonacci fibonacci
            check_large_program whole
            ;;
        *) check_large_program "in parts" ;;
    esac
}

check_target() {
    local row name file triples triple
    for row in "${TARGETS[@]}"; do
        IFS='|' read -r name file triples <<< "$row"
        [[ $name == "$1" ]] || continue
        for triple in $triples; do
            expect_fibonacci "$file" --target "$triple"
            [[ $name != gcc ]] || continue
            expect_refusal "does not build for" "$tru2c" --target "$triple" --cc gcc
            expect_refusal "does not build for" env CC=gcc "$tru2c" --target "$triple"
        done
    done
}

# Each size is one that a cast to the target's `size_t` would turn into a small one.
check_sizes() {
    local source
    case $1 in
        6502)
            expect_refusal "lower --heap-size" "$tru2c" --target sim6502 --heap-size 262144
            for source in "$examples"/{quine.tru,mirror.trng}; do
                expect_refusal "lower --stack-size" "$tru2c" -O0 --target sim6502 --stack-size 65600
            done
            source=$examples/collatz.turi
            expect_refusal "need an IEEE 754 double" "$tru2c" --target sim6502
            ;;
        wasi) expect_refusal "lower --heap-size" "$tru2c" --target wasm32-wasi --heap-size 34359738368 ;;
        powerpc)
            source=$examples/pi.turi
            expect_refusal "lower --stack-size" "$tru2c" --target powerpc-linux-gnu --stack-size 4294967296
            ;;
        gcc | aarch64) expect_fibonacci fibonacci --cc "$cc" --heap-size 2400000000 ;;
    esac
}

# Writes large.tru, which has enough code to be compiled in parts, and its input.
write_large_program() {
    for _ in {1..400}; do echo '<><>>> >><< [ >><< <><>><> (1)>>>> >><< ] <><<'; done > large.tru
    printf '3 %.0s' {1..400} > input
}

# Builds large.tru with the options after `way`, which is `whole` or `in parts`.
build_large_program() {
    local way=$1 commands found=whole
    shift
    commands=$(TRU2C_JOBS=2 "$tru2c" -qv -O0 --build large.tru -o large.exe "$@" 2>&1) || fail "$commands"
    [[ $commands == *program.c* ]] || found="in parts"
    [[ $found == "$way" ]] || fail "large.tru was not built $way: $commands"
    echo "a large program was built $found"
}

check_large_program() {
    write_large_program
    # shellcheck disable=SC2086
    build_large_program "$1" --cc "$cc -O0" $flags
    cmp <(with_runner ${runner:+"$runner"} ./large.exe < input) <("$tru2c" -q --interpret large.tru < input)
}

# Compiled whole, these would overflow the 6502.
check_long_programs() {
    local step
    for step in '<><>< <<< >><< <><>><>' '<><>>> >><< [ >><> >><< <<< >><> (1)>>>> >><< ] <><< >><< <><>><>'; do
        { echo '(1)' && for _ in {1..150}; do echo "$step"; done; } > long.tru
        printf '1 %.0s' {1..150} > input
        "$tru2c" -q --build --target sim6502 long.tru
        cmp <(sim65 long < input) <("$tru2c" -q --interpret long.tru < input)
    done
    echo "long programs fit the 6502"
}

# Compilers other than the usual one for a target, named in both ways.
check_compilers() {
    local cc runner flags
    export CCACHE_DIR="$project/target/ccache"
    load_platform aarch64
    expect_fibonacci fibonacci --target aarch64-linux-gnu --cc clang
    load_platform wasi
    expect_fibonacci fibonacci.wasm --target wasm32-wasi --cc 'ccache clang'
    CC='ccache clang' expect_fibonacci fibonacci.wasm --target wasm32-wasi
}

# Nothing here can run the result, so its Mach-O header has to do: magic number, processor, file type.
check_macos() {
    local row architecture processor source
    local -r zig="'$PYTHON_TOOLS/bin/python' -m ziglang cc -std=c99 $STRICT"
    export ZIG_GLOBAL_CACHE_DIR="$project/target/zig" ZIG_LOCAL_CACHE_DIR="$project/target/zig"
    for row in aarch64:0100000c x86_64:01000007; do
        IFS=: read -r architecture processor <<< "$row"
        for source in fibonacci.tru mirror.trng adder.truth pi.turi; do
            "$tru2c" -q --build --cc "$zig" --target "$architecture-apple-darwin" "$examples/$source" -o program
            [[ $(od -An -tx4 -N16 program) == " feedfacf $processor "*" 00000002" ]] ||
                fail "$source is no macOS executable for $architecture"
            echo "zig cc linked $source for macOS on $architecture"
        done
    done
    write_large_program
    build_large_program "in parts" --cc "$zig" --target aarch64-apple-darwin

    # With no level given, the cold unit is not optimised. The compiler's name gives nothing away.
    printf '#!/bin/sh\nexec "%s" -m ziglang cc "$@"\n' "$PYTHON_TOOLS/bin/python" > renamed
    chmod +x renamed
    row=$("$tru2c" -qv --build --cc ./renamed --target aarch64-apple-darwin "$examples/fibonacci.tru" 2>&1)
    [[ $row == *' -O0 '*-fno-sanitize=undefined* && $row != *program.c* ]] || fail "$row"
    echo "zig cc is known under another name, and links a unit that is not optimised"

    "$tru2c" -q --build -g --cc ./renamed --target aarch64-apple-darwin "$examples/gcd.truasm" -o debugged
    llvm-dwarfdump --debug-line debugged.dSYM > lines
    grep -q gcd.truasm lines || fail "debugged.dSYM has no lines of the source"
    echo "-g for macOS leaves its information beside the executable"
}
