"""Made-up days to store."""

from dataclasses import replace

import numpy as np

from gpsched.day import Day, Inputs, Planned
from gpsched.model import (
    GRADER,
    PRECOOLER,
    DayParts,
    FarmTable,
    Route,
    Rules,
    Settings,
    Site,
    Stop,
    Truck,
    price,
)
from gpsched.travel import Matrices
from tests.days import DEPOT, route

TABLE = FarmTable(
    (
        DEPOT,
        Site("007", 3, 4, 600, 700, 900, 450, name="=王 '老' 三", phone="013800"),
        Site("2", 6, 8, 600, 900, 600, crop="peach", picked_at_min=590.5),
    ),
    geographic=False,
)
KM = np.array([[0, 6, 12], [7, 0, 5], [11, np.inf, 0]], float)
ROUTES = route("grader", ("007", 600), ("2", 640)), route("precooler", ("007", 630))


def small_day(title="Monday", routes=ROUTES, **settings):
    inputs = Inputs.build(TABLE, Settings(**settings), Matrices(("0", "007", "2"), KM, None))
    return Day(title, inputs, Planned(inputs, price(inputs.problem, routes)))


def crews_day():
    """With all that version 2 of the settings and of a plan holds."""
    stops = Stop("007", 600, work_min=40), Stop("2", 780, 15, return_before=True, break_before=True)
    return small_day(
        "Peak",
        [Route("grader", stops, 2)],
        rules=Rules(fallback=True, freshness_from="window_end", margin_min=20),
        vehicles=(replace(GRADER, max_trips=2, turnaround_min=25, break_min=45, break_from=640), PRECOOLER),
        trucks=(
            Truck("grader", "陕J·示例1", on_duty=False),
            Truck("grader", "陕J·示例2", "王师傅", "013000000102", from_=420, until=1500),
        ),
        day_parts=DayParts(morning_from=390),
    )


def assert_same(found, day):
    assert (found.title, found.stale) == (day.title, day.stale)
    for ours, theirs in ((found.inputs, day.inputs), (found.planned.inputs, day.planned.inputs)):
        assert (ours.problem.table, ours.problem.settings) == (theirs.problem.table, theirs.problem.settings)
        assert np.array_equal(ours.problem.distances.km, theirs.problem.distances.km)
    assert (found.planned.plan, found.planned.plan.search) == (day.planned.plan, day.planned.plan.search)


def with_gap(day, gap_min):
    settings = day.inputs.problem.with_rules(max_gap_min=gap_min).settings
    return replace(day, inputs=day.inputs.changed(settings=settings))
