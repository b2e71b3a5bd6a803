# shellcheck shell=bash disable=SC2034
# The tested platforms, and how to run programs on them. Sourced from the project's root.

readonly STRICT="-pedantic -Wall -Wextra -Wconversion -Wshadow -Werror -O1"
readonly SANITIZERS="-fsanitize=address,undefined -fno-sanitize-recover=all"

# Each row: name | C compiler | what runs its programs | options for tru2c.
declare -ra PLATFORMS=(
    "gcc|gcc -std=c99 $STRICT||"
    "sanitizers|gcc -std=c99 $STRICT $SANITIZERS||"
    "clang|clang -std=c99 $STRICT||"
    "gcc-16|gcc-16 -std=c99 $STRICT -O2||"
    "clang-23|clang-23 -std=c99 $STRICT||"
    "tcc|tcc -Wall -Werror||"
    "c++|g++ -x c++ $STRICT||"
    "musl|musl-gcc -static -std=c99 $STRICT||"
    "aarch64|aarch64-linux-gnu-gcc -static -std=c99 $STRICT|qemu-aarch64|"
    "arm|arm-linux-gnueabihf-gcc -static -std=c99 $STRICT|qemu-arm|"
    "i686|i686-linux-gnu-gcc -static -msse2 -mfpmath=sse -std=c99 $STRICT|qemu-i386|"
    "riscv64|riscv64-linux-gnu-gcc -static -std=c99 $STRICT|qemu-riscv64|"
    "s390x|s390x-linux-gnu-gcc -static -std=c99 $STRICT|qemu-s390x|"
    "powerpc|powerpc-linux-gnu-gcc -static -std=c99 $STRICT|qemu-ppc|"
    "windows|x86_64-w64-mingw32-gcc -std=c99 $STRICT|wine|"
    "wasi|clang --target=wasm32-wasi -std=c99 $STRICT|run-wasi|"
    "c89|gcc -std=c89 $STRICT||--word-bits 32"
    "6502|cl65 -t sim6502 --static-locals|sim65|--word-bits 32"
)

# These run a library, with no operating system. tests/platforms/boards.py says how.
declare -ra BOARDS=(atmega328p z80 cortex-m wasm)

# The runners that this project supplies. With this folder itself on the path, its `gdb` would hide the real one.
readonly RUNNERS="$PWD/target/runners"
mkdir -p "$RUNNERS"
ln -sf "$PWD/tests/platforms/run-wasi" "$RUNNERS"

export PATH="$RUNNERS:$PATH" PYTHONDONTWRITEBYTECODE=1 TRU2C_NO_CACHE=1
export WINEPREFIX="$PWD/target/wine" WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml="

heading() {
    printf '\n== %d:%02d %s\n' $((SECONDS / 60)) $((SECONDS % 60)) "$*"
}

fail() {
    echo "error: $*" >&2
    exit 1
}

# Sets `cc`, `runner` and `flags` to those of a platform.
load_platform() {
    local row name
    for row in "${PLATFORMS[@]}"; do
        IFS='|' read -r name cc runner flags <<< "$row"
        [[ $name != "$1" ]] || return 0
    done
    fail "no platform is called $1"
}

# Runs a command with Wine's services up. Left to start with each program, they take seconds, and
# hold its pipes open.
with_wine() (
    mkdir -p "$WINEPREFIX"
    wineserver --persistent
    trap 'wineserver --kill; wineserver --wait' EXIT
    wineboot > "$WINEPREFIX.log" 2>&1 < /dev/null
    "$@"
)

# Runs a command where the platform just loaded can run programs.
with_runner() {
    if [[ $runner == wine ]]; then with_wine "$@"; else "$@"; fi
}

in_empty_folder() (
    folder=$(mktemp -d)
    trap 'rm -rf "$folder"' EXIT
    cd "$folder" || exit
    "$@"
)
