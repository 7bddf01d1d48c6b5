"""The kernels' invariants, which are checked after every kept step when GPSCHED_DEBUG_KERNELS is set."""

from gpsched.search.kernels.jit import inner
from gpsched.search.kernels.problem_data import NONE, SLACK
from gpsched.search.lns.kernels.state import ROUTES, State
from gpsched.search.lns.kernels.timing import ROUNDING, flow, flow_range, link_ends, reduced_cost


@inner
def check_step(s: State) -> None:
    """Raise AssertionError unless the routes that the step touched are sound and optimally timed."""
    tiny = 100 * s.totals.hard_price * ROUNDING
    for k in range(s.totals.saved_routes):
        r = s.changed[ROUTES, k]
        route = s.routes[r]
        assert 0 <= s.used[route.type] <= s.vehicle_types[route.type].count, "too many trucks of a type"
        size, before, j = 0, NONE, route.first
        while j != NONE:
            visit = s.visits[j]
            assert visit.route == r and visit.prev == before, "a route's links disagree"
            assert visit.earliest_min - 4 * SLACK <= visit.start_min <= visit.latest_min + 4 * SLACK, (
                "a start is out of bounds"
            )
            for link in range(3 if s.totals.timed else 0):
                tail, head = link_ends(s, j, link)
                least, most = flow_range(s, tail, head, link)
                assert tail == head or least - tiny <= flow(s.visits[head], link) <= most + tiny, (
                    "a flow does not suit its link"
                )
            if s.totals.timed:
                assert min(reduced_cost(s, j, 1.0)[0], reduced_cost(s, j, -1.0)[0]) >= -tiny, (
                    "a start is not optimal"
                )
            size, before, j = size + 1, j, visit.next
        assert (
            size == route.size
            and before == route.last
            and route.load_kg <= s.vehicle_types[route.type].day_kg + SLACK
        ), "a route's totals are wrong"
