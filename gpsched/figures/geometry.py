"""Where sites and routes lie, for the map and for GeoJSON."""

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gpsched.figures.itinerary import itinerary
from gpsched.model import Datum, FarmTable, Matrix, Plan, Problem, VehicleId
from gpsched.travel import convert, wgs84_points


class Leg(NamedTuple):
    """`points` are (x, y). An `estimated` leg's length rests in part on a straight line."""

    points: Matrix
    estimated: bool
    touches_depot: bool


def site_points(table: FarmTable, datum: Datum) -> Matrix:
    """A row for each site: WGS-84 longitude and latitude, or km on a plane."""
    if table.geographic:
        return wgs84_points(table.sites, datum)
    return np.array([(site.x, site.y) for site in table.sites], dtype=float).reshape(-1, 2)


def trip_legs(problem: Problem, plan: Plan, broken: Collection[VehicleId] = ()) -> list[list[Leg]]:
    """Each truck's day from its depot and back, with its returns, along the roads where they are known."""
    tours = [
        list(pairwise(step.site.id for step in itinerary(problem, trip, broken) if step.site))
        for trip in plan.trips
    ]
    depots = {depot.id for depot in problem.table.depots}
    pairs = list(dict.fromkeys(pair for tour in tours for pair in tour))
    points, rows = site_points(problem.table, problem.settings.travel.datum), problem.table.index
    shapes, estimated = problem.distances.shapes, set(problem.distances.estimated)
    roads = shapes.legs(pairs) if shapes else [np.empty((0, 2))] * len(pairs)
    legs = {
        pair: Leg(
            road if len(road) > 1 else points[[rows[end] for end in pair]],
            not estimated.isdisjoint(pair),
            not depots.isdisjoint(pair),
        )
        for pair, road in zip(pairs, roads, strict=True)
    }
    return [[legs[pair] for pair in tour] for tour in tours]


def in_datum(lines: Sequence[Matrix], datum: Datum) -> list[Matrix]:
    """WGS-84 lines in another system, converted all at once."""
    if datum == "wgs84" or not lines:
        return list(lines)
    joined = np.concatenate(lines)
    moved = np.column_stack(convert(joined[:, 0], joined[:, 1], "wgs84", datum))
    return np.split(moved, np.cumsum([len(line) for line in lines[:-1]], dtype=int))
