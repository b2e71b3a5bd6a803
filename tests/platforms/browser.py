"""Uses the page of examples/web in Chromium, served from localhost: python3 tests/platforms/browser.py TRU2C"""
import shutil
import subprocess
import sys
import tempfile
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

from boards import BOARDS, PROJECT

# Only turns a hang into a failure.
TIMEOUT_MILLISECONDS = 120_000


class Handler(SimpleHTTPRequestHandler):
    def end_headers(self) -> None:
        # The module is replaced faster than its time stamp can tell.
        self.send_header("Cache-Control", "no-store")
        super().end_headers()

    def log_message(self, format: str, *arguments: object) -> None:
        pass


def check(page: Page, tru2c: Path, folder: Path) -> None:
    def build(source: str) -> None:
        subprocess.run([tru2c, "-q", "--library", "guest", "-"], input=source.encode(), cwd=folder, check=True)
        subprocess.run(f"HOST=.; {BOARDS['wasm'].build}", shell=True, cwd=folder, check=True)

    def run(text: str, status: str) -> None:
        page.get_by_label("Input").fill(text)
        page.get_by_role("button", name="Run").click()
        expect(page.get_by_role("status")).to_contain_text(status)

    def expect_output(text: str) -> None:
        printed = page.locator("#output").text_content()
        assert printed == text, f"the page shows {printed!r}"

    run("", "guest.wasm is missing")

    build((PROJECT / "examples/fibonacci.tru").read_text(encoding="utf-8"))
    run("100", "Done")
    expect_output("354224848179261915075\n")
    run("ten", "5:8: error: the input is not an integer")
    expect_output("")

    # Long enough that a character straddles two buffers.
    text = "<b>é€😀" * 5000
    build((PROJECT / "examples/cat.tru").read_text(encoding="utf-8"))
    run(text, "Done")
    expect_output(text)

    build("(1)[ (10)<><>><< (1)]")
    run("", "the output is too long")

    build("(1)[(1)]")
    run("", "Running")
    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_role("status")).to_have_text("Stopped")
    expect(page.get_by_role("button", name="Run")).to_be_enabled()


def main(tru2c: str) -> None:
    expect.set_options(timeout=TIMEOUT_MILLISECONDS)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        shutil.copytree(PROJECT / "examples/web", folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("*.wasm"))
        server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        # The page needs no name looked up, and this keeps the browser's own services from any.
        offline = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=offline)
        page = browser.new_page()
        page.set_default_timeout(TIMEOUT_MILLISECONDS)
        page.goto(f"http://127.0.0.1:{server.server_port}/")
        check(page, Path(tru2c).resolve(), Path(folder))
    print("Chromium ran programs in the example page")


if __name__ == "__main__":
    main(*sys.argv[1:])
