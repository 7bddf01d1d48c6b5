"""From a sequence of farms to the routes of both fleets, and back (section 2.1 of the paper)."""

from gpsched.search.kernels.jit import inline, inner
from gpsched.search.kernels.problem_data import NONE
from gpsched.search.kernels.rng import below
from gpsched.search.paper.routes import (
    add,
    cost_with,
    insert,
    remove,
    reprice,
    spare_route,
)
from gpsched.search.paper.state import (
    BROKEN,
    CHEAPEST,
    FIRST_ROUTE,
    FOLLOWS,
    GRADED_TOO_LATE,
    GRADES,
    PRECOOLS,
    Layout,
    Pool,
)


@inline
def _clear(layout: Layout) -> None:
    for job in range(len(layout.stops)):
        layout.stops[job].route = NONE
    for vehicle_type in range(len(layout.used)):
        layout.used[vehicle_type] = 0


@inline
def _open_route(layout: Layout, job: int) -> None:
    route = spare_route(layout)
    cost, vehicle_type = cost_with(layout, route, job)
    if cost < GRADED_TOO_LATE:
        add(layout, route, job, vehicle_type, cost)


@inner
def decode_grading(layout: Layout, pool: Pool, length: int) -> None:
    """Fill one grader after another from the first `length` jobs of the queue."""
    _clear(layout)
    queue, position, end = pool.queue, 0, length
    while position < end:
        job, route = queue[position], layout.used[-1] - 1
        position += 1
        if layout.data.jobs[job].service != GRADES:
            continue
        cost, vehicle_type = cost_with(layout, route, job) if route >= 0 else (BROKEN, NONE)
        if cost < GRADED_TOO_LATE:
            add(layout, route, job, vehicle_type, cost)
        elif cost < BROKEN and position <= length:
            queue[end] = job
            end += 1
        else:
            _open_route(layout, job)


@inner
def load_grading(layout: Layout, pool: Pool, row: int) -> None:
    """Lay out the grading routes that an individual has stored."""
    _clear(layout)
    route = vehicle_type = NONE
    for gene in pool.genes[row]:
        if gene.type >= 0:
            route, vehicle_type = spare_route(layout), gene.type
        if gene.type != NONE:
            add(layout, route, gene.job, vehicle_type, 0.0)
    for route in range(layout.used[-1]):
        reprice(layout, route)


@inner
def insert_missing(layout: Layout, pool: Pool, cheapest: bool) -> None:
    """Offer every farm that has no grader to the routes, in random order."""
    queue, missing = pool.queue, 0
    for job in range(len(layout.stops)):
        if layout.data.jobs[job].service == GRADES and layout.stops[job].route == NONE:
            other = below(pool.rng, missing + 1)
            queue[missing] = queue[other]
            queue[other] = job
            missing += 1
    for position in range(missing):
        insert(layout, pool.rng, queue[position], FIRST_ROUTE, cheapest)


@inline
def _follow_grader(layout: Layout, pool: Pool, job: int, graders: int) -> bool:
    """Add the job to the pre-cooler being filled, unless a new one costs less; failing both, to any."""
    route = spare_route(layout)
    cost, vehicle_type = cost_with(layout, route, job)
    if route > graders:
        joining_cost, joining_type = cost_with(layout, route - 1, job)
        if joining_cost <= cost:
            route, cost, vehicle_type = route - 1, joining_cost, joining_type
    if cost >= GRADED_TOO_LATE:
        return insert(layout, pool.rng, job, graders, CHEAPEST)
    add(layout, route, job, vehicle_type, cost)
    return True


@inner
def _decode_precooling(layout: Layout, pool: Pool, graders: int) -> bool:
    """Follow the grading routes.

    A farm that finds no pre-cooler and has no cold store loses its grader, and the answer is False.
    """
    jobs, stops = layout.data.jobs, layout.stops
    for job in range(len(jobs)):
        if jobs[job].service == PRECOOLS:
            stops[job].route = NONE
    for vehicle_type in range(len(layout.data.vehicle_types)):
        if layout.data.vehicle_types[vehicle_type].service == PRECOOLS:
            layout.used[vehicle_type] = 0
    layout.used[-1] = graders
    complete = True
    for route in range(graders):
        reprice(layout, route)
        job = layout.routes[route].head
        while job != NONE:
            partner = jobs[job].partner
            if partner != NONE:
                stops[partner].opens_min = stops[job].end_min
                if not _follow_grader(layout, pool, partner, graders) and not jobs[partner].falls_back:
                    remove(layout, job)
                    complete = False
            job = stops[job].after
    return complete


@inner
def finish(layout: Layout, pool: Pool, row: int) -> None:
    """Derive the pre-cooling from the grading routes, and store the individual with its score.

    The row's genes give the order of the farms that are on no grading route.
    """
    genes, stops, queue, graders = pool.genes[row], layout.stops, pool.queue, layout.used[-1]
    while not _decode_precooling(layout, pool, graders):
        continue
    others = unserved = 0
    for gene in genes:
        if stops[gene.job].route == NONE:
            queue[others] = gene.job
            others += 1
            precooling_only = layout.data.jobs[gene.job].service == PRECOOLS
            placed = precooling_only and insert(layout, pool.rng, gene.job, graders, CHEAPEST)
            if not placed and not layout.data.jobs[gene.job].falls_back:
                unserved += 1
    position, cost, dropped = 0, 0.0, 0.0
    for job in range(len(stops)):
        if stops[job].route == NONE:
            cost += layout.data.jobs[job].skip_cost
            dropped += layout.data.jobs[job].drop_weight
    for route in range(layout.used[-1]):
        cost += layout.routes[route].cost
        job, vehicle_type = layout.routes[route].head, layout.routes[route].type
        while route < graders and job != NONE:
            genes[position].job, genes[position].type = job, vehicle_type
            job, vehicle_type, position = stops[job].after, FOLLOWS, position + 1
    for other in range(others):
        genes[position + other].job, genes[position + other].type = queue[other], NONE
    score = pool.scores[row]
    score.unserved, score.cost, score.dropped = unserved, cost, dropped


@inline
def decode(layout: Layout, pool: Pool, row: int) -> None:
    """Make an individual of the row's sequence."""
    genes = pool.genes[row]
    for position in range(len(genes)):
        pool.queue[position] = genes[position].job
    decode_grading(layout, pool, len(genes))
    insert_missing(layout, pool, CHEAPEST)
    finish(layout, pool, row)
