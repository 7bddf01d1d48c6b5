"""Made-up days in a store, for tests of the service layer."""

import datetime

from gpsched.day import Day, Inputs, Planned
from gpsched.model import FarmTable, Settings, Site
from gpsched.search import solve
from gpsched.service.steps import read_day

TODAY = datetime.date(2026, 7, 15)
TOMORROW = TODAY + datetime.timedelta(days=1)
TABLE = FarmTable(
    (
        Site("0", 109.43, 35.76, 300, 1440, name="冷链中心", is_depot=True),
        Site("1", 109.45, 35.78, 480, 600, 900, 450, name="王建军", village="北梁村", phone="13000000001"),
        Site("2", 109.40, 35.74, 540, 720, 1200, 600, name="张建国", village="南坡村", phone="13000000002"),
        Site("3", 109.47, 35.73, 840, 960, 600, name="李富贵", village="南坡村"),
    )
)


def at(hour, minute=0, date=TODAY):
    return datetime.datetime.combine(date, datetime.time(hour, minute))


def searched(problem, seed=1):
    return solve(problem, iterations=30, seed=seed, workers=1, algorithm="lns")


def planned_day(store, date=TODAY, table=TABLE, settings=None, planned_at=None):
    """Stored under `date`, with a plan that was made at 04:00."""
    inputs = Inputs.build(table, settings or Settings())
    day = Day("", inputs).with_plan(Planned(inputs, searched(inputs.problem)), planned_at or at(4, date=date))
    store.put(date, day)
    return read_day(store, date)
