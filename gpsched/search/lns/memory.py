"""Makes and resets the arrays that an annealer's kernels work in."""

import numpy as np

from gpsched.search.kernels.problem_data import NONE, Record, Records
from gpsched.search.kernels.rng import Rng
from gpsched.search.lns.kernels import state
from gpsched.search.lns.neighbours import SearchData

# A step removes about 7 jobs where routes have 6 stops, and up to 11 where they are longer.
_RUIN = {"removal_share": 0.7, "longest_string": 10, "most_fallbacks_tried": 6, "partners_chance": 0.1}
# With two fleets, a route with returns or a break is long and tightly timed, so a large ruin seldom pays.
_SMALL_RUIN = {"removal_share": 0.28, "longest_string": 3, "most_fallbacks_tried": 3, "partners_chance": 0.25}


def new_state(shared: SearchData, rng: Rng) -> state.State:
    """Arrays that are large enough for any plan of this problem, with no job placed."""
    data, jobs, types = shared.data, len(shared.data.jobs), len(shared.data.vehicle_types)
    # Every job may need its own truck, and the last route stays empty.
    routes = jobs + 2
    hinges = 2 * int((data.jobs["end_hinge"] - data.jobs["first_hinge"]).max()) + state.PARTNER_HINGES
    s = state.State(
        **data._replace(vehicle_types=data.vehicle_types.copy())._asdict(),
        totals=_totals(shared),
        rng=rng,
        km_back=shared.km_back,
        time_units_back=shared.time_units_back,
        visits=np.zeros(jobs, state.VISIT),
        routes=np.zeros(routes, state.ROUTE),
        used=np.zeros(types, np.int64),
        route_of_type=np.zeros(types, np.int64),
        prices=_prices(shared),
        absence_cost=np.zeros(jobs),
        old_visits=np.zeros(jobs, state.VISIT),
        old_routes=np.zeros(routes, state.ROUTE),
        changed=np.zeros((3, routes), np.int64),
        penalties=np.zeros(jobs, state.PENALTY),
        penalty_hinges=np.zeros((jobs, hinges, 2)),
        cached=np.zeros(routes, state.CACHED),
        kinks=np.zeros(((hinges + 1) * jobs + 3, 2)),
        tree=np.zeros(jobs, state.NODE),
        queue=np.zeros(routes, np.int64),
        pool=np.zeros(jobs + 1, np.int64),
        sort_keys=np.zeros(jobs),
        places=np.zeros(state.WAYS_TO_MARK * (jobs + routes + types), state.PLACE),
    )
    clear(s, shared)
    return s


def _totals(shared: SearchData) -> Record:
    (jobs, hinges, types, *_arrays), totals = shared.data, np.zeros(1, state.TOTALS)[0]
    paired = jobs["partner"] != NONE
    # A late hinge at or beyond a strict window's end never costs.
    last_start_min = np.repeat(jobs["last_start_min"], jobs["end_hinge"] - jobs["first_hinge"])
    in_reach = (hinges["side"] < 0) | (hinges["on_end"] > 0) | (hinges["at_min"] < last_start_min)
    totals["timed"] = in_reach.any() or paired.any()
    prices = types["cost_per_wait_min"], hinges["price"][in_reach], jobs["gap_cost_per_min"][paired]
    # Each must outweigh all ordinary costs: breaking a rule for a minute, and an unserved farm.
    totals["hard_price"] = 1e5 * np.concatenate(prices).max(initial=10.0)
    totals["drop_cost"] = 1e3 * max(totals["hard_price"], 1e3 * types["fixed_cost"].max())
    totals["restricted"] = (shared.data.allowed != (jobs["service"][:, None] == types["service"])).any()
    totals["mixed"] = (types["family"] != np.arange(len(types))).any()
    totals["committed"] = (jobs["rank"] != NONE).any() or (jobs["move_cost"] > 0).any()
    for name, size in (_SMALL_RUIN if paired.any() and types["marked"].any() else _RUIN).items():
        totals[name] = size
    return totals


def _prices(shared: SearchData) -> Records:
    """A visit that moves takes others with it, so its minute costs a few times the going rate."""
    types, prices = shared.data.vehicle_types, np.zeros(2, state.PRICES)
    wait_prices = [
        types["cost_per_wait_min"][types["service"] == service].max(initial=0) for service in (0, 1)
    ]
    prices["usual_hurry"] = np.multiply(2.5, wait_prices)
    prices["usual_delay"] = 5 * shared.late_cost_per_min, 2 * wait_prices[1]
    return prices


def clear(s: state.State, shared: SearchData) -> None:
    """Leave every job unserved and every truck at home."""
    s.visits[:], s.routes[:], s.used[:], s.vehicle_types[:] = 0, 0, 0, shared.data.vehicle_types
    s.absence_cost[:] = 0.0
    s.totals["route_end"] = 0
    s.visits["route"] = s.routes["first"] = s.routes["last"] = NONE
    s.totals["cost"], s.totals["dropped"] = (
        shared.past_cost + s.jobs["skip_cost"].sum(),
        s.jobs["drop_weight"].sum(),
    )
