"""All that one annealer reads and writes, as arrays of records."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpsched.model import Matrix
from gpsched.search.kernels.problem_data import Indices, Record, Records, record
from gpsched.search.kernels.rng import Rng

# What the leg into a visit may hold. A route with no BREAK has it after its work, and one with a BREAK on
# its first leg has it before, unless the truck is under way.
RETURN, BREAK = 1, 2
# The most ways in which one place can share out a return and a break.
WAYS_TO_MARK = 4

# Where and when a job is done. A route is a linked list of these.
VISIT = record(
    integers="route prev next marks saved_in",
    # busy_min is the driving and work before its start. earliest_min and latest_min follow from its own
    # route alone. A start after free_until_min costs it and the rest of the route at least delay_price a
    # minute. The flows are the dual values of the leg into it, and of a pre-cooling's precedence. Its trip
    # has had trip_kg with it, and has trip_rest_kg from it on.
    floats="start_min leg_km leg_min work_min busy_min earliest_min latest_min free_until_min "
    "delay_price leg_flow precedence_flow leg_drive_min trip_kg trip_rest_kg",
)

ROUTE = record(
    # frozen: it lies in another worker's region. rests: one of its legs holds the break.
    integers="type first last size returns rests frozen saved_in edited_in",
    # It is back no sooner than back_min, and leaves no later than leave_by_min. untimed_cost needs no start
    # times; least_cost adds what even the earliest times cost, and cost adds timing_cost, the rest. Gaps
    # belong to no route.
    floats="room_kg load_kg km work_min drive_min home_km home_min busy_min back_min leave_by_min "
    "untimed_cost least_cost timing_cost cost",
)

# A job's time penalty function: its own hinges and those that stand for its partner, between two bounds.
# The first early_hinges cost before their time, and the others after it.
PENALTY = record(
    integers="early_hinges hinges", floats="low_min high_min free_until_min delay_price best_start_min"
)
# The most hinges that stand for a partner's place in time, beside the partner's own.
PARTNER_HINGES = 4

# A route's time cost as last worked out, and the last search for candidates that met the route.
CACHED = record(integers="made_in tried_in", floats="time_cost")

# A place where a job might go, with the least that it can cost there, and its cost but for timing.
PLACE = record(
    integers="route type before marks_in marks_on",
    floats="least_cost untimed_cost in_min on_min earliest_min latest_min",
)

# A node of the search tree for an augmenting path.
NODE = record(integers="seen_in parent link")

TOTALS = record(
    # step and mark only ever rise: a record stamped with an older one is out of date, and needs no clearing.
    # timed is 0 on a day whose only time cost is waiting, which each route can work out by itself.
    # restricted: some type of a job's service may not do it. committed: there are promises or pinned routes.
    # mixed: some family has several types. Insertion counts upgrade_share of the price of a larger type.
    # A job that may fall back is inserted if it costs less than `optimism` times its fallback.
    # No route from route_end on has been used. The last fields of each kind size the ruin.
    integers="step mark saved_visits saved_routes pooled unkept route_end timed restricted committed mixed "
    "longest_string most_fallbacks_tried",
    floats="cost dropped best_cost best_dropped drop_cost hard_price optimism upgrade_share penalty_work_min "
    "removal_share partners_chance",
)

# For each service: the weights of `guiding_cost`, and what it is taken to cost to move one of its
# visits a minute later or earlier, usually and in this step.
PRICES = record(floats="packing per_kg usual_delay usual_hurry delay hurry")

# The best plan so far. unkept marks a visit that has changed since.
BEST = record(integers="route next marks type unkept", floats="start_min")

# The rows of `State.changed`: this step's visits and routes, and the visits since the best plan.
VISITS, ROUTES, UNKEPT = 0, 1, 2


class State(NamedTuple):
    """A kernel that Python calls hands this on through `by_reference`."""

    totals: Record
    rng: Rng
    jobs: Records
    hinges: Records
    vehicle_types: Records
    allowed: NDArray[np.bool_]
    km: Matrix
    time_units: Matrix
    # The same two, from column to row: an insertion then reads only its own job's rows.
    km_back: Matrix
    time_units_back: Matrix
    visits: Records
    routes: Records
    # By vehicle type: the trucks in use, and the route that last took one.
    used: Indices
    route_of_type: Indices
    prices: Records
    # By job: a guiding penalty on leaving it out.
    absence_cost: Matrix
    # Records as they were before this step, for undoing it.
    old_visits: Records
    old_routes: Records
    changed: Indices
    penalties: Records
    penalty_hinges: Matrix
    cached: Records
    kinks: Matrix
    tree: Records
    queue: Indices
    # The jobs that this step has yet to insert.
    pool: Indices
    sort_keys: Matrix
    places: Records
