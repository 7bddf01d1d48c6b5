"""Guiding penalties, which lead the search towards gains that no single step can make.

Saving a truck, or fitting in one more farm, needs a truckful or a farmful of spare room in one place.
The penalties enter no reported cost.
"""

import numpy as np

from gpsched.search.kernels.problem_data import NONE, Indices
from gpsched.search.lns.kernels.state import State

# In trucks' costs: the penalty on half-full trucks, and on a full load when not all farms can fit.
PACKING, LIGHTNESS = 3.5, 50.0
# The temperature levels below which the search no longer packs to save a truck, and is left to the true cost.
SAVING_LEVEL, SERVING_LEVEL = 0.45, 0.2
# A fleet cannot be packed much tighter than this share of spare room.
_LEAST_SPARE_SHARE = 0.01
# With this few visits left over, the search serves the most kg, as in bin packing, and not the most farms.
_LAST_JOBS = 3
# The share of steps that start from one of the lightest farms for which the fleet is short of room.
_WAITING_SHARE = 0.4


def guide(s: State, level: float, least_truck_cost: float, seeds: Indices) -> Indices:
    """Set the penalties for the plan as it stands, and return the seeds to draw from."""
    s.prices["packing"] = s.prices["per_kg"] = s.absence_cost[:] = 0.0
    if level <= SERVING_LEVEL:
        return seeds
    jobs, types, placed = s.jobs, s.vehicle_types, s.visits["route"] != NONE
    waiting = ~placed & (jobs["drop_weight"] > 0)
    if waiting.any():
        # Only those for which every truck that could take them is in use.
        takes = s.allowed & (jobs["kg"][:, None] <= types["capacity_kg"])
        waiting &= takes.any(axis=1) & ~takes[:, s.used < types["count"]].any(axis=1)
    for service in range(2):
        own, its = types["service"] == service, jobs["service"] == service
        fleet, used, prices = types[own], s.used[own], s.prices[service]
        if not used.any():
            continue
        capacity_kg, load_kg = used @ fleet["day_kg"], jobs["kg"][its & placed].sum()
        truck_kg, truck_cost = capacity_kg / used.sum(), used @ fleet["fixed_cost"].clip(0) / used.sum()
        if (short := waiting & its).any():
            truck_cost = max(truck_cost, least_truck_cost)
            prices["packing"] = PACKING * truck_cost
            # If all could fit, leaving out the heavy farms would only make the last one harder to place.
            if load_kg + jobs["kg"][short].sum() > fleet["count"] @ fleet["day_kg"]:
                prices["per_kg"] = LIGHTNESS * truck_cost / truck_kg
        elif level > SAVING_LEVEL and capacity_kg - truck_kg >= (1 + _LEAST_SPARE_SHARE) * load_kg:
            prices["packing"] = PACKING * truck_cost
    if 0 < waiting.sum() <= _LAST_JOBS and not s.prices["per_kg"].any():
        s.absence_cost[:] = s.totals["drop_cost"] * jobs["drop_weight"] * jobs["kg"] / jobs["kg"].mean()
    first = seeds[waiting[seeds]]
    first = first[np.argsort(jobs["kg"][first], kind="stable")[: 3 + len(first) // 5]]
    return np.concatenate([seeds, np.resize(first, int(_WAITING_SHARE * len(seeds)) if len(first) else 0)])
