# shellcheck shell=bash disable=SC2154
# Checks --build among the real tools of other people's builds. Sourced by .ci/checks.

# Builds with the options given, and checks the result.
build_fibonacci() {
    "$tru2c" -q --build "$examples/fibonacci.tru" "$@"
    [[ $(./fibonacci <<< 10) == 55 ]] || fail "the program built with $* is wrong"
}

check_compiler_caches() {
    local flags
    export CCACHE_DIR="$PWD/ccache" SCCACHE_DIR="$PWD/sccache" SCCACHE_SERVER_UDS="$PWD/socket"
    for flags in "" -g -O1; do
        CC='ccache gcc' CFLAGS=$flags build_fibonacci
        ccache --zero-stats > /dev/null
        CC='ccache gcc' CFLAGS=$flags build_fibonacci
        ccache --print-stats > statistics
        grep -qP '^cache_miss\t0$' statistics || fail "ccache missed with CFLAGS=$flags"
        grep -qP '_cache_hit\t[1-9]' statistics || fail "ccache had no hit with CFLAGS=$flags"
    done
    echo "a second build hits in ccache"

    # The first build starts the server, which must still work once that build's folder is gone.
    (
        trap 'sccache --stop-server > /dev/null' EXIT
        CC='sccache gcc' build_fibonacci
        echo 'int main(void) { return 0; }' > other.c
        sccache gcc -c other.c
        CC='sccache gcc' build_fibonacci
        sccache --show-stats > statistics
        grep -qP '^Cache hits +[1-9]' statistics || fail "sccache had no hit: $(< statistics)"
    )
    echo "an sccache server outlives the build that started it"
}

# Each build would run three compilers. Debian's make passes on a pipe's descriptors, and make 4.4 its name.
check_make() {
    local make row mark goals most
    write_large_program
    cat > counting-cc << 'SH'
case " $* " in *' -c '*) ;; *) exec gcc "$@" ;; esac
touch running/$$; sleep 0.5; ls running | wc -l >> counts
gcc "$@"; status=$?; rm running/$$; exit $status
SH
    mkdir running
    for make in make make-4.4; do
        for row in '+|a b' '|a b' '+|a'; do
            IFS='|' read -r mark goals <<< "$row"
            printf 'a b:\n\t%s"%s" -q -O0 --build large.tru --cc "sh counting-cc -O0" -o $@.exe\n' "$mark" "$tru2c" > Makefile
            rm -f counts
            # shellcheck disable=SC2086
            TRU2C_JOBS=3 "$make" -s -j2 $goals 2> messages
            most=$(sort -n counts | tail -1)
            # make says so if it ends with too few tokens or too many.
            [[ $most == 2 && ! -s messages ]] || fail "$make -j2 $goals ran $most compilers at once. $(< messages)"
        done
        echo "$make -j2 runs two compilers at once"
    done
}

check_same_bytes() {
    local cc
    mkdir one two
    for cc in gcc clang 'gcc -flto' 'gcc -O1' gcc-16 clang-23; do
        CFLAGS=-g TMPDIR=$PWD/one build_fibonacci --cc "$cc"
        mv fibonacci first
        CFLAGS=-g TMPDIR=$PWD/two build_fibonacci --cc "$cc"
        cmp first fibonacci || fail "two builds with $cc -g differ"
    done
    echo "builds with -g are the same bytes"
}

# Linking would need Microsoft's libraries, so only the flags are checked.
check_clang_cl() {
    local cc commands
    ln -s "$(command -v clang)" clang-cl-14
    # conda's configuration adds paths in gcc's spelling, which cl's driver takes for source files.
    for cc in 'clang --driver-mode=cl' ./clang-cl-14 'clang-23 --no-default-config --driver-mode=cl'; do
        commands=$("$tru2c" -qv --build "$examples/hello.tru" --cc "$cc" 2>&1) || true
        [[ $commands == *' -nologo -O2 '*' -Fe'* && $commands != *-funroll-loops* ]] || fail "$commands"
    done
    commands=$("$tru2c" -qv --build "$examples/hello.tru" --cc 'clang --target=x86_64-pc-windows-msvc' 2>&1) || true
    [[ $commands == *' -funroll-loops '* ]] || fail "$commands"
    echo "clang gets cl's flags just when it takes them"
}

# Debian's C library and compiler runtime, under WASI's new name.
check_new_wasi() {
    local runner=run-wasi flags runtime
    runtime=$(clang --target=wasm32-wasi -print-libgcc-file-name)
    local -r root=$PWD/.root
    mkdir -p "$root"/{include,lib} empty
    ln -s /usr/include/wasm32-wasi "$root/include/wasm32-wasip1"
    ln -s /usr/lib/wasm32-wasi "$root/lib/wasm32-wasip1"
    cd empty || return
    flags="-Werror -mcpu=mvp --sysroot='$root' -nodefaultlibs -fuse-ld='$(command -v wasm-ld)' -Wno-fuse-ld-path"
    LDLIBS="-lc '$runtime'" expect_fibonacci fibonacci.wasm --target wasm32-wasip1 --cc "clang-23 $flags"
}

# Each either works, or says which option to lower.
check_large_memory() {
    local row cc runner message
    for row in 'gcc -static|' 'clang|' 'clang-23|' 'aarch64-linux-gnu-gcc -static|qemu-aarch64' \
        'riscv64-linux-gnu-gcc -static|qemu-riscv64'; do
        IFS='|' read -r cc runner <<< "$row"
        if message=$("$tru2c" -q --build "$examples/fibonacci.tru" --cc "$cc -O1" --heap-size 5G 2>&1); then
            [[ $(${runner:+"$runner"} ./fibonacci <<< 100) == 354224848179261915075 ]] || fail "$cc built a wrong program"
            echo "$cc links 5 GiB"
        else
            [[ $message == *'past about 2 GiB; lower --heap-size' ]] || fail "$cc: $message"
            echo "$cc cannot link 5 GiB, and the message names the option"
        fi
    done
}

check_builds() {
    local part
    for part in compiler_caches make same_bytes clang_cl new_wasi large_memory; do
        in_empty_folder "check_$part"
    done
}

# The program prints `?`, and then copies a character.
check_nohup_without_proc() {
    local mark
    mkfifo input output
    # shellcheck disable=SC2016
    unshare -rm sh -c 'mount -t tmpfs none /proc && exec nohup "$@"' sh \
        "$tru2c" -q --run -e '"?" read-character print-character' < input > output &
    exec 3> input 4< output
    read -rN1 mark <&4
    kill -HUP $!
    sleep 0.2
    echo ! >&3
    [[ $mark$(cat <&4) == '?!' ]] || fail "SIGHUP ended a program under nohup"
    echo "nohup holds where there is no /proc"
}

# Each program has more constants than an Uno has RAM.
check_flash() {
    local file bytes language
    local -r host=$examples/microcontroller
    printf '"Line %d of a text that is far too long for RAM.\\n"\n' {1..60} > text.truasm
    { echo 'read-character drop' && sed 's/\\n"/ é\\n" read-character drop/; 40q' text.truasm; } > pieces.truasm
    { sed 's/RAM/é/' text.truasm && seq 20 && echo 'read-character [ print-integer 0 ] add print-integer'; } > table.truasm
    printf 'set Line_%d_of_a_text_that_is_too_long_for_RAM_in_an_Arduino_Uno_too pbw 64 rdi wrt pfw 5 wrt pbw 5\n' {10..39} > set.trng
    { printf 'x%.0s' {1..70} && printf '\4'; } > input
    for file in *.tr*; do
        for language in c c++; do
            "$tru2c" -q --library guest --word-bits 32 --memory 768 "$file"
            avr-gcc -mmcu=atmega328p -Os -Wall -Wextra -Werror -x $language -c guest.c
            avr-gcc -mmcu=atmega328p -Os -I. guest.o "$host"/{host,atmega328p}.c -o guest.elf
            bytes=$(avr-size guest.elf | awk 'NR == 2 { print $2 }')
            ((bytes < 512)) || fail "$file has $bytes bytes of constants in RAM"
            cmp <(run-avr guest.elf < input 2> /dev/null) <("$tru2c" -q --interpret "$file" < input)
        done
    done
    echo "text stays in an AVR's flash"
}
