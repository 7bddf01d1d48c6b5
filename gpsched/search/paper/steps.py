"""The kernels that Python calls. Each does a batch of work, and notes the best individual that it meets."""

from gpsched.search.kernels.jit import entry
from gpsched.search.kernels.problem_data import Indices
from gpsched.search.kernels.rng import uniform
from gpsched.search.paper import operators
from gpsched.search.paper.decoding import decode, finish, insert_missing, load_grading
from gpsched.search.paper.routes import reprice
from gpsched.search.paper.state import BEST, SHAKEN, Layout, Pool

# The paper gives neither.
_CROSSOVER_CHANCE = 0.9
_MUTATION_CHANCE = 0.2


@entry
def start_clustered(layout: Layout, pool: Pool, row: int) -> None:
    operators.cluster(layout, pool, row)
    decode(layout, pool, row)
    operators.keep_if_better(pool, row, BEST)


@entry
def lay_out(layout: Layout, pool: Pool, row: int, repair: bool) -> None:
    """Leave the row's routes in the layout, timed. `repair` first finds graders for farms without one."""
    load_grading(layout, pool, row)
    if repair:
        insert_missing(layout, pool, repair)
    finish(layout, pool, row)
    for route in range(layout.used[-1]):
        reprice(layout, route)
    operators.keep_if_better(pool, row, BEST)


@entry
def breed(layout: Layout, pool: Pool, parents: Indices, first_child: int, hybrid: bool) -> None:
    """Two children for each two parents, in the rows from `first_child` on."""
    for pair in range(0, len(parents), 2):
        crossing, cut = uniform(pool.rng) < _CROSSOVER_CHANCE, operators.draw_slice(pool)
        for side in range(2):
            own, other, child = parents[pair + side], parents[pair + 1 - side], first_child + pair + side
            if crossing:
                operators.cross(layout, pool, (own, other), cut, child, hybrid)
            else:
                operators.copy(pool, own, child)
            if uniform(pool.rng) < _MUTATION_CHANCE:
                if hybrid:
                    operators.improve(layout, pool, child)
                else:
                    first, second = operators.draw_slice(pool)
                    operators.swap(pool.genes[child], first, second)
                    decode(layout, pool, child)
            operators.keep_if_better(pool, child, BEST)


@entry
def shake(layout: Layout, pool: Pool, neighbourhood: int, rounds: int) -> int:
    """Rounds of VNS on the best individual. Returns the neighbourhood to go on with."""
    for _ in range(rounds):
        operators.move(layout, pool, BEST, SHAKEN, neighbourhood)
        operators.improve(layout, pool, SHAKEN)
        neighbourhood = (
            0
            if operators.keep_if_better(pool, SHAKEN, BEST)
            else (neighbourhood + 1) % operators.NEIGHBOURHOODS
        )
    return neighbourhood
