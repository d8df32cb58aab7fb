"""The site's download size and its time to the first result. Needs npm, Playwright and Chromium."""

import os
import platform
import statistics
import sys
import tempfile
import time
from pathlib import Path

from common import table

from sympy_pfd.teaching.gallery import EXAMPLES
from sympy_pfd.web.assembling import build_site

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "web"))
from hosting import chromium, hosted  # noqa: E402

RUNS = 3


def until_shown(page, action, *arguments) -> float:
    start = time.perf_counter()
    action(*arguments)
    page.wait_for_function("() => document.querySelector('#solution[aria-busy=false]')")
    seconds = time.perf_counter() - start
    assert page.is_visible("#summary"), page.inner_text("#error")
    return seconds


def visit(address: str, sent: list[tuple[str, int]], megabits: int | None) -> list[float]:
    """A new browser, so that its cache is empty."""
    with chromium() as browser:
        page = browser.new_page()
        page.set_default_timeout(180_000)
        if megabits:
            tools = page.context.new_cdp_session(page)
            tools.send("Network.enable")
            speed = {"downloadThroughput": megabits * 1e6 / 8, "uploadThroughput": -1}
            tools.send(
                "Network.emulateNetworkConditions", {"offline": False, "latency": 40, **speed}
            )
        sent.clear()
        first = until_shown(page, page.goto, address)
        size = sum(size for _, size in sent) / 1e6
        examples = [until_shown(page, page.select_option, "#examples", t) for _, t in EXAMPLES[1:]]
        return [size, first, max(examples)]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, hosted(folder) as (address, sent):
        build_site(Path(folder), print)
        with chromium() as browser:
            print(f"{platform.machine()}, {os.cpu_count()} cores, Chromium {browser.version}")
        rows = (
            [
                name,
                *map(statistics.median, zip(*(visit(address, sent, speed) for _ in range(RUNS)))),
            ]
            for name, speed in [("loopback", None), ("20 Mbit/s", 20)]
        )
        header = ["connection", "download, MB", "first result, s", "slowest later example, s"]
        table(f"Medians of {RUNS} first visits", header, rows)


if __name__ == "__main__":
    main()
