"""The cost formulas that every compiled search shares. `gpsched.model.rules` is the truth."""

from gpsched.search.kernels.jit import inline
from gpsched.search.kernels.problem_data import Record, Records


@inline
def work_minutes(vehicle_type: Record, job: Record) -> float:
    return vehicle_type.setup_min + job.kg * vehicle_type.minutes_per_kg


@inline
def running_cost(vehicle_type: Record, km: float, work_min: float, wait_min: float) -> float:
    """Travel, service and waiting; a truck that is used costs its `fixed_cost` besides."""
    return (
        vehicle_type.cost_per_km * km
        + vehicle_type.cost_per_service_min * work_min
        + vehicle_type.cost_per_wait_min * wait_min
    )


@inline
def kink_min(hinge: Record, work_min: float) -> float:
    """The start time at which the hinge begins to cost."""
    return hinge.at_min - hinge.on_end * work_min


@inline
def start_cost(hinges: Records, job: Record, start_min: float, work_min: float, skipped: int) -> float:
    """What the job's start time costs by itself, leaving out its first `skipped` hinges."""
    cost = 0.0
    for k in range(job.first_hinge + skipped, job.end_hinge):
        hinge = hinges[k]
        cost += min(hinge.cap, hinge.price * max(0.0, hinge.side * (start_min - kink_min(hinge, work_min))))
    return cost


@inline
def gap_cost(job: Record, gap_min: float) -> float:
    return job.gap_cost_per_min * max(0.0, gap_min - job.gap_free_min)
