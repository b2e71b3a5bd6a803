"""Runs a command on a terminal, types at it, and checks what it shows.

usage: on-console.py TYPED EXPECTED... -- COMMAND...
"""

import os
import pty
import re
import select
import signal
import sys
import termios
import time

PATIENCE_SECONDS = 60
POLL_SECONDS = 0.1
LOCAL_MODES = 3
CONTROL_SEQUENCE = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")


def transcript(command: list[str], typed: str) -> str:
    child, terminal = pty.fork()
    if child == 0:
        os.execvpe(command[0], command, {**os.environ, "LC_ALL": "C.UTF-8", "TERM": "xterm"})
    shown = b""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < deadline:
        # Wine takes over line editing once the program waits for input.
        if typed and not termios.tcgetattr(terminal)[LOCAL_MODES] & termios.ICANON:
            os.write(terminal, typed.encode())
            typed = ""
        if select.select([terminal], [], [], POLL_SECONDS)[0]:
            try:
                piece = os.read(terminal, 4096)
            except OSError:
                break
            if not piece:
                break
            shown += piece
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
    return CONTROL_SEQUENCE.sub("", shown.decode(errors="replace"))


def main() -> None:
    separator = sys.argv.index("--")
    typed, *expected = sys.argv[1:separator]
    shown = transcript(sys.argv[separator + 1 :], typed)
    for text in expected:
        if text not in shown:
            sys.exit(f"error: the console shows no {text!r} in {shown!r}")


if __name__ == "__main__":
    main()
