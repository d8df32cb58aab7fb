"""A plain web host on loopback, and headless Chromium to visit it."""

import contextlib
import http.server
import os
import shutil
import threading
from functools import partial

CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
_OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


class _Handler(http.server.SimpleHTTPRequestHandler):
    """It knows only the oldest types, as some hosts do."""

    def guess_type(self, path):
        types = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
        return types.get(os.path.splitext(path)[1], "application/octet-stream")

    def copyfile(self, source, output):
        self.server.sent.append((self.path, os.fstat(source.fileno()).st_size))
        with contextlib.suppress(ConnectionError):
            super().copyfile(source, output)

    def log_message(self, *arguments):
        pass


@contextlib.contextmanager
def hosted(folder):
    """Yield the address, and a growing list of the paths and sizes of the files sent."""
    handler = partial(_Handler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        server.sent = []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/", server.sent
        finally:
            server.shutdown()


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_OFFLINE)
        yield browser
        browser.close()
