"""A large season: 5000 made-up farmers and 100 closed days of 100 orders. It needs the `test` extra.

python -m benchmarks.season [--keep FOLDER]
"""

import argparse
import datetime
import random
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import psutil
from playwright.sync_api import Page

from gpsched import solve
from gpsched.dashboard.shell import SECTIONS
from gpsched.day import Day, Inputs, Planned
from gpsched.model import FarmTable, Settings, Site
from gpsched.model.book import BookFarm
from gpsched.readers import TableError, depot_at, read_tables
from gpsched.readers.lists.lookup import site_of
from gpsched.season import DoneVisit, Fees, close_day
from gpsched.storage import CENTRE, BookStore, LedgerStore, Store
from tests.chromium import chromium, open_tab
from tests.dashboard.server import serve, settle, visit

FARMERS, VILLAGES, DAYS, ORDERS, LINES, REPEATS = 5000, 100, 100, 100, 200, 5
DEPOT = depot_at(109.4269, 35.762, "冷链中心")
_SURNAMES = "王李张刘陈杨赵黄周吴徐孙马朱胡郭何高林罗郑梁谢宋唐"
_GIVEN = "建志永秀桂新国文玉金海春", "军强刚英兰民华明平祥芳红亮成福"
_VILLAGE_NAMES = "东西南北上下前后大小", "沟塬坡梁河庄寨湾岭滩"
_LEDGER_VIEWS = (
    "Farmers' statements",
    "Totals",
    "Season charts",
    "Measured times",
    "Fees",
    "Confirm the visits",
)


def _farmers(rng: random.Random) -> list[BookFarm]:
    """There are fewer names than farmers, so most have a namesake in another village."""
    names = ["".join(parts) for parts in product(_SURNAMES, *_GIVEN)]
    farms: list[BookFarm] = []
    for village in product(*_VILLAGE_NAMES):
        lon, lat = DEPOT.x + rng.uniform(-0.2, 0.2), DEPOT.y + rng.uniform(-0.2, 0.2)
        for name in rng.sample(names, FARMERS // VILLAGES):
            place = round(rng.gauss(lon, 0.006), 5), round(rng.gauss(lat, 0.006), 5)
            farms.append(BookFarm("", name, *place, "".join(village) + "村", f"130{len(farms):08d}"))
    return farms


def fill(store: Store) -> None:
    """The last day is today, and is left open."""
    rng, settings, fees = random.Random(1), Settings(), Fees(0.3, 0.45)
    BookStore(store).enrol(_farmers(rng))
    book = BookStore(store).book()
    store.prefer("depot", (DEPOT.x, DEPOT.y))
    store.prefer("fees", vars(fees))
    for days_ago in range(DAYS, -1, -1):
        sites = []
        for farm in rng.sample(book.farms, ORDERS):
            kg, window = rng.randrange(500, 1500, 50), rng.choice([(420, 720), (780, 1080), (420, 1080)])
            sites.append(site_of(farm, Site(farm.id, 0, 0, *window, kg, kg * (rng.random() < 0.6)), settings))
        inputs = Inputs.build(FarmTable((DEPOT, *sites)), settings)
        plan = solve(inputs.problem, seconds=0.1, workers=1)
        date = datetime.date.today() - datetime.timedelta(days_ago)
        store.put(date, Day("", inputs, Planned(inputs, plan)))
        done = []
        for planned in plan.visits.values():
            start_min = planned.start_min + rng.gauss(4, 5)
            end_min = start_min + (planned.end_min - planned.start_min) * rng.uniform(0.9, 1.4)
            done.append(DoneVisit(planned.farm.id, planned.service, planned.kg, start_min, end_min))
        if days_ago:
            LedgerStore(store).close(close_day(date, inputs.problem, plan, done, fees))
    store.put(CENTRE, Day("", inputs.without_farms()))


def chain(store: Store, slips: int) -> str:
    """Of its lines, `slips` have a wrong character in the name."""
    farms = random.Random(2).sample(BookStore(store).book().farms, LINES)
    farms[:slips] = [replace(farm, name=farm.name[:2] + "瑛") for farm in farms[:slips]]
    orders = "3000斤 上午", "分级两千四百斤 预冷1200斤 下午2点到4点", "1.5吨 只分级", "800公斤 9点以后"
    return "#接龙\n" + "\n".join(f"{n}. {f.village}{f.name} {orders[n % 4]}" for n, f in enumerate(farms, 1))


def _cpu_s() -> dict[int, float]:
    """Of this process, the server and the browser, by process id."""
    used = {}
    for process in (psutil.Process(), *psutil.Process().children(recursive=True)):
        with suppress(psutil.Error):
            used[process.pid] = sum(process.cpu_times()[:2])
    return used


def _report(label: str, action: Callable[[], Any], before: Callable[[], Any] = lambda: None) -> None:
    wall_s, cpu_s = [], []
    for _repeat in range(REPEATS):
        before()
        earlier_s, began_s = _cpu_s(), time.perf_counter()
        action()
        wall_s.append(time.perf_counter() - began_s)
        cpu_s.append(sum(used_s - earlier_s.get(pid, 0) for pid, used_s in _cpu_s().items()))
    wall, cpu = (
        f"first {s[0]:.2f} s, median {median(s):.2f} s, worst {max(s):.2f} s" for s in (wall_s, cpu_s)
    )
    print(f"{label}: {wall}. CPU: {cpu}", flush=True)


def matching(store: Store) -> None:
    """From the text to the day or its questions, reading the book from the store each time."""

    def read(text: str, slips: int) -> None:
        book = replace(BookStore(store).book(), depots=(DEPOT,))
        try:
            lines = read_tables([("chain", text.encode())], Settings(), book=book).lines
        except TableError as refusal:
            lines = refusal.lines
        assert sum(bool(line.farm) for line in lines) == LINES - slips

    for slips in (0, 20, LINES):
        _report(
            f"Matching {LINES} lines, {slips} of them misspelt", partial(read, chain(store, slips), slips)
        )


def _click_until_drawn(page: Page, target: Any) -> None:
    runs = page.evaluate("history.state")
    target.click()
    page.wait_for_function(
        """runs => Number.isInteger(history.state) && history.state > runs
            && document.querySelector('[data-test-script-state=notRunning]')
            && !document.querySelector('[data-testid="stSkeleton"]')""",
        arg=runs,
        polling=20,
    )


def pages(folder: Path) -> None:
    """From the click until the server has finished the page and the browser has its elements."""
    with serve(folder) as server, chromium() as browser, open_tab(browser) as tab:
        page = tab.page
        visit(page, server.url)
        links = page.locator("[data-testid=stTopNavLink], [data-testid=stTopNavDropdownLink]")

        def leave(section: str, title: str) -> None:
            other = "Farms" if title == "Fleet and costs" else "Fleet and costs"
            links.filter(has_text=other, visible=True).click()
            settle(page)
            if section:
                page.get_by_test_id("stTopNavSection").filter(has_text=section, visible=True).click()
                page.wait_for_timeout(300)

        for section, titles in SECTIONS.items():
            for title in titles.values():
                link = links.filter(has=page.get_by_text(title, exact=True), visible=True)
                _report(
                    f"Page {title}", partial(_click_until_drawn, page, link), partial(leave, section, title)
                )
        links.filter(has_text="Ledger", visible=True).click()
        for title in _LEDGER_VIEWS:
            views = page.locator(".st-key-ledger-view")
            other = views.get_by_role("radio", name="Totals" if title == "Fees" else "Fees", exact=True)
            view = views.get_by_role("radio", name=title, exact=True)
            _report(
                f"Ledger, {title}",
                partial(_click_until_drawn, page, view),
                partial(_click_and_settle, page, other),
            )


def _click_and_settle(page: Page, target: Any) -> None:
    target.click()
    settle(page)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="make the store here once, and reuse it")
    options = parser.parse_args()
    with TemporaryDirectory() as temporary:
        store = Store(options.keep or Path(temporary))
        if not store.dated_days():
            fill(store)
        print(f"Store: {store.path.stat().st_size / 2**20:.1f} MB")
        matching(store)
        pages(store.path.parent)


if __name__ == "__main__":
    main()
