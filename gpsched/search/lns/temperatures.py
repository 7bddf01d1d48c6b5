"""Temperatures follow the day's own costs, so any currency and any size of county will do."""

import numpy as np

from gpsched.search.lns.neighbours import SearchData

# In the day's usual cost of a leg and of a truck.
_HOT_LEGS, _HOT_TRUCKS, _COLD_LEGS = 2.0, 0.15, 0.2
# Choosing the visits that fall back needs more heat: these are in the usual saving of a visit by truck.
_HOT_SAVINGS, _WARM_SAVINGS = 1.0, 0.02
_WARM_LEVEL = 0.1


class Temperatures:
    def __init__(self, shared: SearchData) -> None:
        jobs = shared.data.jobs
        savings = (jobs["skip_cost"] - jobs["least_service_cost"]).clip(0) * (jobs["drop_weight"] == 0)
        saving = 0.0 if shared.independent else savings.mean()
        hot = max(_HOT_LEGS * shared.leg_cost + _HOT_TRUCKS * shared.truck_cost, 1e-3)
        cold = max(_COLD_LEGS * shared.leg_cost, hot / 300)
        warm = cold * (hot / cold) ** _WARM_LEVEL
        self._logs = np.log([cold, warm + _WARM_SAVINGS * saving, hot + _HOT_SAVINGS * saving])

    def at(self, level: float) -> float:
        """`level` runs on a log scale from 1, where any plan dissolves, down to 0."""
        return float(np.exp(np.interp(level, (0.0, _WARM_LEVEL, 1.0), self._logs)))
