"""Routes sorted by window start: their times and cost, and putting a job in or taking it out."""

from gpsched.search.kernels.costs import gap_cost, running_cost, start_cost, work_minutes
from gpsched.search.kernels.jit import inline, inner
from gpsched.search.kernels.problem_data import NO_WAY, NONE, SLACK, ProblemData, Records
from gpsched.search.kernels.rng import Rng, uniform
from gpsched.search.paper.state import BROKEN, GRADED_TOO_LATE, PRECOOLS, Layout


@inner
def time_route(data: ProblemData, stops: Records, head: int, type_index: int) -> float:
    """Start every visit as early as it can, and return the route's cost."""
    vehicle_type = data.vehicle_types[type_index]
    hold_min = 0.0
    while True:
        here, index, free_min = vehicle_type.depot, head, vehicle_type.set_off_min
        km = drive_min = work_min = wait_min = load_kg = farm_costs = leave_min = 0.0
        while index != NONE:
            job, stop = data.jobs[index], stops[index]
            leg_min = data.time_units[here, job.site] * vehicle_type.minutes_per_unit
            visit_min = work_minutes(vehicle_type, job)
            start_min = max(free_min + leg_min, max(stop.opens_min, stop.first_end_min - visit_min))
            if index == head:
                start_min += hold_min
                leave_min = start_min - leg_min
            else:
                wait_min += start_min - free_min - leg_min
            free_min = start_min + visit_min
            stop.start_min, stop.end_min = start_min, free_min
            km += data.km[here, job.site]
            load_kg += job.kg
            if (
                km >= NO_WAY
                or not data.allowed[index, type_index]
                or load_kg > vehicle_type.capacity_kg + SLACK
                or start_min > job.last_start_min + SLACK
            ):
                return BROKEN
            if free_min > job.last_end_min + SLACK:
                return GRADED_TOO_LATE
            farm_costs += start_cost(data.hinges, job, start_min, visit_min, 0)
            if job.service == PRECOOLS and job.partner != NONE:
                if start_min - stop.opens_min > job.gap_limit_min + SLACK:
                    return BROKEN
                farm_costs += gap_cost(job, start_min - stop.opens_min)
            drive_min += leg_min
            work_min += visit_min
            here, index = job.site, stop.after
        leg_min = data.time_units[here, vehicle_type.depot] * vehicle_type.minutes_per_unit
        km += data.km[here, vehicle_type.depot]
        back_min = free_min + leg_min
        if (
            km >= NO_WAY
            or drive_min + leg_min > vehicle_type.max_drive_min + SLACK
            or back_min > vehicle_type.closes_min + SLACK
        ):
            return BROKEN
        overtime_min = back_min - leave_min - vehicle_type.max_shift_min
        if overtime_min <= SLACK:
            return vehicle_type.fixed_cost + running_cost(vehicle_type, km, work_min, wait_min) + farm_costs
        if hold_min > 0 or overtime_min > wait_min:
            return BROKEN
        # Leaving later turns waiting into a shorter shift.
        hold_min = overtime_min


@inline
def _link(stops: Records, head: int, job: int) -> tuple[int, int]:
    """Put the job at the one place that keeps the list sorted. Returns the head and the job before."""
    before, after = NONE, head
    while after != NONE and stops[after].opens_min <= stops[job].opens_min:
        before, after = after, stops[after].after
    stops[job].after = after
    if before == NONE:
        return job, before
    stops[before].after = job
    return head, before


@inline
def _duty_min(data: ProblemData, type_index: int) -> float:
    return data.vehicle_types[type_index].closes_min - data.vehicle_types[type_index].set_off_min


@inner
def cost_with(layout: Layout, route_index: int, job: int) -> tuple[float, int]:
    """What the job would add to the route's cost, and the cheapest vehicle type at hand for both."""
    data, stops, route = layout.data, layout.stops, layout.routes[route_index]
    head, before = _link(stops, route.head, job)
    least, chosen = BROKEN, NONE
    for index in range(len(data.vehicle_types)):
        vehicle_type = data.vehicle_types[index]
        if (
            vehicle_type.service == data.jobs[job].service
            and (index == route.type or layout.used[index] < vehicle_type.count)
            and route.load_kg + data.jobs[job].kg <= vehicle_type.capacity_kg + SLACK
        ):
            cost = time_route(data, stops, head, index)
            # Of equally cheap trucks, those with long hours are kept for the routes that need them.
            is_tie = cost == least and cost < GRADED_TOO_LATE
            if cost < least or (is_tie and _duty_min(data, index) < _duty_min(data, chosen)):
                least, chosen = cost, index
    if before != NONE:
        stops[before].after = stops[job].after
    return least - route.cost, chosen


@inline
def spare_route(layout: Layout) -> int:
    """An empty route after the last. It comes into use with its first job."""
    route = layout.routes[layout.used[-1]]
    route.head, route.type, route.cost, route.load_kg = NONE, NONE, 0.0, 0.0
    return layout.used[-1]


@inline
def add(layout: Layout, route_index: int, job: int, vehicle_type: int, added_cost: float) -> None:
    route = layout.routes[route_index]
    if route.type != NONE:
        layout.used[route.type] -= 1
    layout.used[vehicle_type] += 1
    layout.used[-1] = max(layout.used[-1], route_index + 1)
    route.head, route.type = _link(layout.stops, route.head, job)[0], vehicle_type
    route.cost += added_cost
    route.load_kg += layout.data.jobs[job].kg
    layout.stops[job].route = route_index


@inner
def insert(layout: Layout, rng: Rng, job: int, first_route: int, cheapest: bool) -> bool:
    """Put the job where it costs least, or else in any route that can take it, a new one as a last resort."""
    spare = spare_route(layout)
    chosen, chosen_type, chosen_cost, offers = NONE, NONE, BROKEN, 0
    for route in range(first_route, spare + 1):
        if (layout.routes[route].head == NONE) != (route == spare):
            continue
        cost, vehicle_type = cost_with(layout, route, job)
        if cost < GRADED_TOO_LATE:
            offers += 1
            if cheapest:
                taken = cost < chosen_cost
            else:
                taken = offers == 1 or (route != spare and uniform(rng) * offers < 1)
            if taken:
                chosen, chosen_type, chosen_cost = route, vehicle_type, cost
    if chosen != NONE:
        add(layout, chosen, job, chosen_type, chosen_cost)
    return chosen != NONE


@inner
def reprice(layout: Layout, route_index: int) -> None:
    """Time a route afresh. One that cannot be driven, as when a road went with a farm, is given up."""
    route, stops = layout.routes[route_index], layout.stops
    if route.type == NONE:
        return
    route.cost = BROKEN if route.head == NONE else time_route(layout.data, stops, route.head, route.type)
    if route.cost >= GRADED_TOO_LATE:
        while route.head != NONE:
            stops[route.head].route = NONE
            route.head = stops[route.head].after
        layout.used[route.type] -= 1
        route.type, route.cost = NONE, 0.0


@inline
def remove(layout: Layout, job: int) -> None:
    """Take the job out of its route, if it has one. The route must then be repriced."""
    stops = layout.stops
    if stops[job].route == NONE:
        return
    route = layout.routes[stops[job].route]
    if route.head == job:
        route.head = stops[job].after
    else:
        before = route.head
        while stops[before].after != job:
            before = stops[before].after
        stops[before].after = stops[job].after
    route.load_kg -= layout.data.jobs[job].kg
    stops[job].route = NONE
