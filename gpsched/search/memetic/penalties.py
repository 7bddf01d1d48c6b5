"""Guiding penalties, which lead the search towards gains that no single step can make.

Saving a truck, or fitting in one more farm, needs a truckful or a farmful of spare room in one place.
The penalties enter no reported cost.
"""

import numpy as np

from gpsched.search.kernels.problem_data import NONE, Indices
from gpsched.search.memetic.kernels.state import State

# In trucks' costs: the penalty on half-full trucks, and on a full load when not all farms can fit.
PACKING, LIGHTNESS = 3.5, 50.0
# The temperature level below which the search is left to the true cost.
SAVING_LEVEL, SERVING_LEVEL = 0.45, 0.2
# A fleet cannot be packed much tighter than this share of spare room.
_LEAST_SPARE_SHARE = 0.01
# The share of steps that start from one of the lightest farms for which the fleet is short of room.
_WAITING_SHARE = 0.15


def guide(s: State, level: float, least_truck_cost: float, seeds: Indices) -> Indices:
    """Set the penalties for the plan as it stands, and return the seeds to draw from."""
    s.prices["packing"] = s.prices["per_kg"] = 0.0
    placed = s.visits["route"] != NONE
    waiting = np.zeros(len(placed), bool)
    for service in range(2):
        own, jobs = s.vehicle_types["service"] == service, s.jobs["service"] == service
        fleet, used, prices = s.vehicle_types[own], s.used[own], s.prices[service]
        if not used.any():
            continue
        capacity_kg, load_kg = used @ fleet["day_kg"], s.jobs["kg"][jobs & placed].sum()
        truck_kg, truck_cost = capacity_kg / used.sum(), used @ fleet["fixed_cost"].clip(0) / used.sum()
        short = jobs & ~placed & (s.jobs["drop_weight"] > 0) & (s.jobs["kg"] <= fleet["capacity_kg"].max())
        if level > SERVING_LEVEL and short.any() and (used >= fleet["count"]).all():
            waiting |= short
            truck_cost = max(truck_cost, least_truck_cost)
            prices["packing"] = PACKING * truck_cost
            # If all could fit, leaving out the heavy farms would only make the last one harder to place.
            if load_kg + s.jobs["kg"][short].sum() > capacity_kg:
                prices["per_kg"] = LIGHTNESS * truck_cost / truck_kg
        elif level > SAVING_LEVEL and capacity_kg - truck_kg >= (1 + _LEAST_SPARE_SHARE) * load_kg:
            prices["packing"] = PACKING * truck_cost
    first = seeds[waiting[seeds]]
    first = first[np.argsort(s.jobs["kg"][first], kind="stable")[: 3 + len(first) // 5]]
    return (
        np.concatenate([seeds, np.resize(first, int(_WAITING_SHARE * len(seeds)))]) if len(first) else seeds
    )
