"""Small made-up plans whose figures can be worked by hand."""

from dataclasses import replace

import numpy as np

from gpsched.model import (
    GRADER,
    PRECOOLER,
    Background,
    FarmTable,
    Route,
    Rules,
    Settings,
    Site,
    Stop,
    Travel,
    Truck,
    price,
)
from gpsched.search import evaluate
from gpsched.travel import build_problem
from tests.days import plane_day, route

AWKWARD_NAMES = (
    "=1+1",
    "<b>Li</b> & <img src=x>",
    "a`b${c}\\1",
    '王 "老" 三, 二组',
    "**[x](y)** :red[z]",
    "@SUM(A1)",
    "{{7*7}} {% x %}",
    "</script><!-- &amp;",
    "<r>rich & odd</r>",
    "%{x} $a$ map_div2",
    "https://a.invalid",
)


def worked_day(**settings):
    """The grader drives 15 km in 30 min, grades A 10:00-10:30, and is at B by 11:00, to start at 11:20.

    B's window closed at 11:10. A waits 130 min for the pre-cooler, 30 too long. C is too heavy.
    """
    problem = plane_day(
        Site("A", 15, 0, 600, 660, 900, 600, name="Apple Hill", phone="013800000000"),
        Site("B", 30, 0, 640, 670, 300),
        Site("C", 0, 10, 700, 760, 9000),
        **settings,
    )
    return problem, price(problem, [route("grader", ("A", 600), ("B", 680)), route("precooler", ("A", 760))])


def broken_day():
    """Pre-cooling at A starts 10 min before grading ends."""
    problem, plan = worked_day()
    return problem, price(problem, [plan.routes[0], route("precooler", ("A", 620))])


def peak_day():
    """The grader does A 10:00-10:30, restocks at the depot 11:00-11:20 and is at B by 11:40.

    Its crew rests there, and grades 12:10-12:30. B's fruit goes to the cold store, and C gets no truck.
    D must be served and is too heavy.
    """

    def contact(village, phone):
        return {"village": village, "phone": phone, "other_notes": (("price (yuan)", "7777"),)}

    problem = plane_day(
        Site("A", 15, 0, 600, 660, 900, 600, name="Wang", **contact("北梁村", "13800000001")),
        Site("B", 10, 0, 700, 760, 600, 300, name="Wang", **contact("北梁村三组", "138 0000 0002")),
        Site(
            "C",
            0,
            10,
            700,
            760,
            500,
            100,
            name="Zhao",
            **contact("南沟村", "13800000003"),
            fallback_cost=150,
        ),
        Site("D", 0, 5, 700, 760, 9000, name="Qian", must_serve=True, barred_types=("precooler",)),
        rules=Rules(fallback=True),
        vehicles=(replace(GRADER, capacity_kg=1000, max_trips=2, turnaround_min=20, break_min=30), PRECOOLER),
        trucks=(
            Truck("grader", "陕J·001", "Li", "013900000001", from_=480),
            Truck("grader", on_duty=False),
            Truck("precooler", "陕J·002", "Sun", "13900000002", until=1200),
        ),
    )
    stops = Stop("A", 600), Stop("B", 730, return_before=True, break_before=True)
    return problem, price(problem, [Route("grader", stops), route("precooler", ("A", 640))])


def county_day(names=AWKWARD_NAMES, datum="wgs84", per_truck=4):
    """Farms on a spiral round a depot in Luochuan, each with both services."""
    sites = [Site("0", 109.4269, 35.762, 300, 1440, name="冷链中心", is_depot=True)]
    for number, name in enumerate(names, 1):
        reach, angle = 0.02 + 0.1 * number / len(names), number * 0.7
        lon, lat = round(109.4269 + reach * np.cos(angle), 5), round(35.762 + reach * np.sin(angle), 5)
        phone = f"0911{number:07d}"
        sites.append(
            Site(f"{number:03d}", float(lon), float(lat), 600, 900, 1500, 900, name=name, phone=phone)
        )
    problem = build_problem(FarmTable(tuple(sites)), Settings(travel=Travel(datum=datum)))
    ids = [site.id for site in sites[1:]]
    groups = [ids[first : first + per_truck] for first in range(0, len(ids), per_truck)]
    routes = [route(name, *group) for name in ("grader", "precooler") for group in groups]
    return problem, evaluate(problem, routes, retime=True)


class Corners:
    """Roads that go east or west first, and then north or south."""

    def __init__(self, problem, landmarks=()):
        self.landmarks = landmarks
        self.at = {site.id: (site.x, site.y) for site in problem.table.sites}

    def legs(self, pairs):
        return [np.array([self.at[a], (self.at[b][0], self.at[a][1]), self.at[b]]) for a, b in pairs]

    def background(self):
        return Background(self.legs([("0", other) for other in self.at]), landmarks=self.landmarks)


def on_roads(problem, estimated=(), landmarks=()):
    distances = replace(
        problem.distances, kind="roads", shapes=Corners(problem, landmarks), estimated=estimated
    )
    return replace(problem, distances=distances)
