"""A day small enough to work by hand.

Farms A, B and C lie 10, 20 and 30 km east of the depot. A grader takes 20 min for 10 km and 30 min for a
farm's 900 kg; a pre-cooler takes 15 min for 10 km and 40 min for 600 kg.
"""

from dataclasses import replace

from gpsched import evaluate
from gpsched.dispatch import with_sites
from gpsched.model import Site, VehicleId
from tests.days import plane_day, route

GRADER_1, GRADER_2 = VehicleId("grader", 1), VehicleId("grader", 2)
COOLER_1 = VehicleId("precooler", 1)
QUICK = {"iterations": 500, "workers": 1}


def three_farms(**settings):
    """The grader leaves at 580 and is back at 790. The pre-cooler leaves at 615 and is back at 815."""
    problem = plane_day(
        Site("A", 10, 0, 600, 660, 900, 600, phone="0911-000"),
        Site("B", 20, 0, 600, 660, 900, 0),
        Site("C", 30, 0, 660, 720, 900, 600),
        **settings,
    )
    routes = route("grader", ("A", 600), ("B", 650), ("C", 700)), route("precooler", ("A", 630), ("C", 730))
    return problem, evaluate(problem, routes)


def changed(problem, farm, **fields):
    return with_sites(problem, [replace(problem.site(farm), **fields)])


def stops(plan):
    return {t.vehicle: [(v.farm.id, round(v.start_min, 3)) for v in t.visits] for t in plan.trips}
