"""How quickly the dashboard answers, in real Chromium on loopback. It needs the `test` extra.

python -m benchmarks.dashboard [slider] [draw] [crowd] [memory] [--solves N]
"""

import argparse
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import psutil
from playwright.sync_api import Browser, Page, expect

from gpsched.search import prepare
from tests.chromium import chromium, open_tab
from tests.dashboard.server import Server, go_to, headline, serve, settle, visit

REPEATS = 7
BROWSERS = 5
CROWD_SEARCH = "10 s"


def _timed(action: Callable[[], Any]) -> float:
    began_s = time.perf_counter()
    action()
    return time.perf_counter() - began_s


def _summary(times_s: list[float]) -> str:
    return f"median {median(times_s):.2f} s, worst {max(times_s):.2f} s, of {len(times_s)}"


def _open_sample(page: Page, server: Server, name: str) -> None:
    visit(page, f"{server.url}/farms")
    page.get_by_role("button", name="Samples").click()
    page.locator(f".st-key-sample-{name} button").click()
    page.locator(".headlines").wait_for()
    settle(page)


def _wait_until_drawn(page: Page) -> None:
    page.wait_for_function(
        """() => document.querySelector('[data-test-script-state=notRunning] .st-key-gantt .point')
            && document.querySelector('iframe')?.contentDocument?.querySelector('path.route')
            && !document.querySelector('[data-testid="stProgress"]')""",
        polling=20,
    )


def _move_slider(page: Page, key: str) -> None:
    """Returns when the search has ended and its plan is on the map and in the chart."""
    page.locator(".st-key-gap input").press(key)
    page.wait_for_function("document.querySelector('[data-test-script-state=running]')", polling=10)
    _wait_until_drawn(page)


def slider(browser: Browser, server: Server, _options: argparse.Namespace) -> None:
    with open_tab(browser) as tab:
        visit(tab.page, server.url)
        times_s = []
        for key in ("Home", "End") * REPEATS:
            times_s.append(_timed(partial(_move_slider, tab.page, key)))
            assert (headline(tab.page, "longest_gap") < 10) == (key == "Home")
            settle(tab.page)
    print(f"Slider to new plan, county-25: {_summary(times_s)}")


def draw(browser: Browser, server: Server, _options: argparse.Namespace) -> None:
    with open_tab(browser) as tab:
        page, times_s = tab.page, []
        _open_sample(page, server, "county-500")
        for _repeat in range(REPEATS):
            go_to(page, "Saved days")
            page.get_by_test_id("stTopNavLink").filter(has_text="Plan").first.click()
            times_s.append(_timed(lambda: _wait_until_drawn(page)))
    print(f"Plan page drawn, county-500: {_summary(times_s)}")


def crowd(browser: Browser, server: Server, _options: argparse.Namespace) -> None:
    """Each browser has its own longest gap, which its plan must show. One more turns pages meanwhile."""
    with ExitStack() as stack:
        *solvers, reader = (stack.enter_context(open_tab(browser)).page for _tab in range(BROWSERS + 1))
        _open_sample(reader, server, "mixed-100")
        for number, page in enumerate(solvers):
            visit(page, f"{server.url}/fleet")
            page.get_by_role("radio", name="This sample only").click()
            settle(page)
            page.get_by_text("Rules and penalties").click()
            page.locator(".st-key-rules-max_gap_min input").fill(str(5 * number))
            page.locator(".st-key-rules-strict_gap label").first.click()
            settle(page)
            go_to(page, "Plan")
            page.locator(".st-key-effort-seconds input").click()
            page.get_by_role("option", name=CROWD_SEARCH).click()
            settle(page)
        began_s, times_s = time.perf_counter(), []
        for page in solvers:
            page.locator(".st-key-search button").click()
        solvers[-1].get_by_test_id("stProgress").wait_for()
        while any(page.get_by_test_id("stProgress").count() for page in solvers):
            for title, text in (("Fleet and costs", "Other settings"), ("Farm book", "A new farmer")):
                reader.get_by_test_id("stTopNavLink").filter(has_text=title).click()
                times_s.append(_timed(reader.get_by_text(text).wait_for))
        all_s = time.perf_counter() - began_s
        for page in solvers:
            expect(page.get_by_text("have changed since")).to_have_count(0)
        gaps = [headline(page, "longest_gap") for page in solvers]
    assert all(gap <= 5 * number for number, gap in enumerate(gaps))
    print(f"{BROWSERS} searches of {CROWD_SEARCH}, mixed-100: all done in {all_s:.0f} s, longest gaps {gaps}")
    print(f"Another page meanwhile: {_summary(times_s)}")


def memory(browser: Browser, server: Server, options: argparse.Namespace) -> None:
    with open_tab(browser) as tab:
        visit(tab.page, server.url)
        for solves in range(1, options.solves + 1):
            _move_slider(tab.page, "Home" if solves % 2 else "End")
            if solves % max(1, options.solves // 10) == 0:
                resident_mb = psutil.Process(server.process.pid).memory_info().rss / 2**20
                print(f"Server memory after {solves} solves: {resident_mb:.0f} MB")


def main() -> None:
    parts = {part.__name__: part for part in (slider, draw, crowd, memory)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)} (default: all)")
    parser.add_argument("--solves", type=int, default=200)
    options = parser.parse_args()
    prepare()
    with chromium() as browser:
        for name in options.parts or parts:
            with TemporaryDirectory() as folder, serve(Path(folder)) as server:
                parts[name](browser, server, options)


if __name__ == "__main__":
    main()
