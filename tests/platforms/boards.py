"""Runs the language cases as libraries, in the hosts of examples/, where there is no operating system.

    python3 tests/platforms/boards.py TRU2C BOARD [CASE...]

A CASE is a pattern such as 'tru/example-*', which replaces the board's usual share.
"""
import os
import re
import shlex
import subprocess
import sys
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

PROJECT = Path(__file__).resolve().parents[2]
STRICT = "-Wall -Wextra -Werror"
# Only turns a hang into a failure.
TIMEOUT_SECONDS = 600
CTRL_D = b"\x04"


@dataclass(frozen=True)
class Board:
    """How to build and run `guest.c`. The commands are for a shell, with $HOST the example's folder."""

    example: str
    flags: str
    build: str
    run: str
    cases: tuple[str, ...]
    left_out: tuple[str, ...] = ()
    end_of_input: bytes = CTRL_D


# Cases that the 8-bit boards have the memory and the speed for. Turi needs a 64-bit `double`.
SMALL_CASES = (
    "tru/example-hello", "tru/example-cat", "tru/example-fizzbuzz", "tru/example-fibonacci",
    "tru/error-integer-word", "tru/underflow-midway-through-a-loop", "tru/stack-exactly-full", "tru/utf8-read",
    "trng/example-*", "trng/walk-off-the-start", "truth/example-*", "truth/not-a-bit",
    "truasm/example-gcd",
)

BOARDS = {
    "atmega328p": Board(
        example="microcontroller",
        flags="--word-bits 32 --memory 768",
        build=f"avr-gcc -mmcu=atmega328p -Os {STRICT} -I. guest.c $HOST/host.c $HOST/atmega328p.c -o guest.elf",
        run="run-avr guest.elf < input > output",
        cases=SMALL_CASES,
    ),
    "z80": Board(
        example="microcontroller",
        flags="--word-bits 32 --memory 8K",
        build="for c in $HOST/host.c $HOST/z80.c guest.c; do sdcc -mz80 -I. -c $c; done;"
        "sdcc -mz80 --data-loc 0xC000 host.rel z80.rel guest.rel -o guest.ihx",
        run="sz80 -I 'if=rom[0xbfff],in=input,out=output' -e run guest.ihx < /dev/null",
        cases=SMALL_CASES,
    ),
    "cortex-m": Board(
        example="microcontroller",
        flags="--word-bits 32 --memory 56K",
        build=f"arm-none-eabi-gcc -mcpu=cortex-m3 -Os {STRICT} -ffreestanding -nostdlib -I. -T $HOST/cortex-m.ld"
        " guest.c $HOST/host.c $HOST/cortex-m.c -lgcc -o guest.elf",
        run="qemu-system-arm -M lm3s6965evb -nodefaults -nic none -display none -serial stdio -no-reboot"
        " -kernel guest.elf < input > output",
        cases=("*",),
        # Its input holds a Ctrl-D.
        left_out=("tru/bytes-pass-through",),
    ),
    "wasm": Board(
        example="web",
        flags="",
        build=f"clang --target=wasm32-unknown-unknown -O1 {STRICT} -ffreestanding -nostdlib -mbulk-memory"
        " -Wl,--no-entry -I. guest.c $HOST/host.c -o guest.wasm",
        run="node $PROJECT/tests/platforms/run-wasm.mjs guest.wasm < input > output",
        cases=("*",),
        end_of_input=b"",
    ),
}


def as_bytes(value: str | list[int]) -> bytes:
    return value.encode() if isinstance(value, str) else bytes(value)


def expected_output(case: dict[str, Any]) -> bytes:
    """A pattern for all that the host prints: the program's output, then its error."""
    pattern = re.escape(as_bytes(case.get("stdout", "")))
    if "error" in case:
        # A library's error is one line, without the notes that name a file.
        pattern += re.escape(f"{case['error'].splitlines()[0]}\n".encode())
    if "error_anywhere" in case:
        pattern += rb"\d+:\d+: error: " + re.escape(f"{case['error_anywhere']}\n".encode())
    return pattern


def failure(tru2c: Path, board: Board, path: Path, folder: Path) -> str | None:
    """What is wrong with the case at `path`, if anything."""
    case = tomllib.loads(path.read_text(encoding="utf-8"))
    source = f"guest.{path.parent.name}"
    example = PROJECT / "examples" / case.get("example", "")
    (folder / source).write_bytes(example.read_bytes() if "example" in case else case.get("source", "").encode())
    (folder / "input").write_bytes(as_bytes(case.get("stdin", "")) + board.end_of_input)
    translate = f"{shlex.quote(str(tru2c))} -q {source} --library guest {board.flags} {case.get('flags', '')}"
    # A link spares the commands from quoting the project's path.
    (folder / "project").symlink_to(PROJECT)
    variables = os.environ | {"PROJECT": "project", "HOST": f"project/examples/{board.example}"}
    for command in (translate, board.build, board.run):
        shell = ["timeout", str(TIMEOUT_SECONDS), "sh", "-ec", command]
        done = subprocess.run(shell, cwd=folder, env=variables, stdin=subprocess.DEVNULL, capture_output=True)
        if done.returncode:
            return f"status {done.returncode} from {command}\n{(done.stdout + done.stderr).decode(errors='replace')}"
    output = (folder / "output").read_bytes()
    return None if re.fullmatch(expected_output(case), output) else f"it printed {output[-300:]!r}"


def matching(patterns: tuple[str, ...]) -> set[Path]:
    paths = list(PROJECT.glob("tests/cases/*/*.toml"))
    found: set[Path] = set()
    for pattern in patterns:
        matches = {path for path in paths if fnmatch(f"{path.parent.name}/{path.stem}", pattern)}
        if not matches:
            sys.exit(f"error: no case matches {pattern}")
        found |= matches
    return found


def main(tru2c: str, name: str, *patterns: str) -> int:
    board = BOARDS[name]
    paths = sorted(matching(patterns) if patterns else matching(board.cases) - matching(board.left_out))

    def passes(path: Path) -> bool:
        with tempfile.TemporaryDirectory() as folder:
            problem = failure(Path(tru2c).resolve(), board, path, Path(folder))
        if problem:
            print(f"FAIL {path.parent.name}/{path.stem}: {problem}", flush=True)
        return not problem

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        passed = sum(pool.map(passes, paths))
    print(f"{passed} passed, {len(paths) - passed} failed")
    return int(passed < len(paths))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
