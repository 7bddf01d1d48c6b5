"""The clustered start, the crossover and the three searches (sections 2.1, 2.3 and 2.4 of the paper)."""

import math

from gpsched.search.kernels.jit import inline, inner
from gpsched.search.kernels.problem_data import NONE, Records
from gpsched.search.kernels.rng import below, uniform
from gpsched.search.paper.decoding import decode, decode_grading, finish, insert_missing, load_grading
from gpsched.search.paper.routes import remove, reprice
from gpsched.search.paper.state import CHEAPEST, PRECOOLS, TRIAL, Layout, Pool

REINSERT, REVERSE, SWAP_SIMILAR = range(3)
NEIGHBOURHOODS = 3
# The paper gives none of these figures.
_TRIES_PER_SEARCH = 6
_MOST_REMOVED = 10
_CHANCE_OF_COMPARING = 0.3


@inline
def copy(pool: Pool, source: int, target: int) -> None:
    for position in range(pool.genes.shape[1]):
        old, new = pool.genes[source, position], pool.genes[target, position]
        new.job, new.type = old.job, old.type
    pool.scores[target].unserved = pool.scores[source].unserved
    pool.scores[target].cost = pool.scores[source].cost
    pool.scores[target].dropped = pool.scores[source].dropped


@inner
def keep_if_better(pool: Pool, source: int, target: int) -> bool:
    new, old = pool.scores[source], pool.scores[target]
    better = new.dropped < old.dropped or (new.dropped == old.dropped and new.cost < old.cost - 1e-7)
    if better:
        copy(pool, source, target)
    return better


@inline
def swap(genes: Records, first: int, second: int) -> None:
    genes[first].job, genes[second].job = genes[second].job, genes[first].job


@inline
def draw_slice(pool: Pool) -> tuple[int, int]:
    """Its first and its last position."""
    one, other = below(pool.rng, pool.genes.shape[1]), below(pool.rng, pool.genes.shape[1])
    return min(one, other), max(one, other)


@inline
def _km(layout: Layout, origin: int, target: int) -> float:
    return layout.data.km[layout.data.jobs[origin].site, layout.data.jobs[target].site]


@inline
def _nearest(layout: Layout, genes: Records, job: int, first: int, end: int) -> int:
    nearest = first
    for position in range(first + 1, end):
        if _km(layout, job, genes[position].job) < _km(layout, job, genes[nearest].job):
            nearest = position
    return nearest


@inline
def cluster(layout: Layout, pool: Pool, row: int) -> None:
    """Draw centres, chain them by nearness, and list each one's farms in turn."""
    genes, farms = pool.genes[row], pool.genes.shape[1]
    for position in range(farms):
        swap(genes, position, below(pool.rng, position + 1))
    centres = 1 + below(pool.rng, (farms + 2) // 3)
    for position in range(1, centres):
        swap(genes, position, _nearest(layout, genes, genes[position - 1].job, position, centres))
    for position in range(farms):
        job = genes[position].job
        pool.queue[position] = job
        pool.marks[job] = _nearest(layout, genes, job, 0, centres)
    filled = 0
    for centre in range(centres):
        for position in range(farms):
            if pool.marks[pool.queue[position]] == centre:
                genes[filled].job = pool.queue[position]
                filled += 1


@inline
def cross(
    layout: Layout, pool: Pool, parents: tuple[int, int], cut: tuple[int, int], child: int, cheapest: bool
) -> None:
    """The first parent with the second's slice. Doubles are dropped, and missing farms put back."""
    own, given, genes = pool.genes[parents[0]], pool.genes[parents[1]], pool.genes[child]
    first, last = cut
    in_slice, length = pool.marks, 0
    for position in range(len(own)):
        in_slice[given[position].job] = first <= position <= last
    for position in range(len(own)):
        inside = first <= position <= last
        if inside or not in_slice[own[position].job]:
            genes[length].job = pool.queue[length] = given[position].job if inside else own[position].job
            length += 1
    decode_grading(layout, pool, length)
    for position in range(first, last + 1):
        if not in_slice[own[position].job]:
            genes[length].job = own[position].job
            length += 1
    insert_missing(layout, pool, cheapest)
    finish(layout, pool, child)


@inline
def _reinsert(layout: Layout, pool: Pool, row: int) -> None:
    genes = pool.genes[row]
    load_grading(layout, pool, row)
    for _ in range(1 + below(pool.rng, min(len(genes), _MOST_REMOVED))):
        position = below(pool.rng, len(genes))
        remove(layout, genes[position].job)
        if layout.data.jobs[genes[position].job].service == PRECOOLS:
            # Such farms are put where they cost least in the order of their genes.
            swap(genes, position, len(genes) - 1)
    for route in range(layout.used[-1]):
        reprice(layout, route)
    insert_missing(layout, pool, CHEAPEST)
    finish(layout, pool, row)


@inline
def _similar(layout: Layout, pool: Pool, genes: Records, position: int) -> int:
    """Among a random share of the farms, the one nearest to this in place and window start."""
    jobs, job = layout.data.jobs, genes[position].job
    least, chosen = math.inf, NONE
    for candidate in range(len(genes)):
        if candidate != position and uniform(pool.rng) < _CHANCE_OF_COMPARING:
            other = genes[candidate].job
            apart_min = abs(jobs[job].ready_min - jobs[other].ready_min)
            unlikeness = _km(layout, job, other) / pool.spans[0] + apart_min / pool.spans[1]
            if unlikeness < least:
                least, chosen = unlikeness, candidate
    return position if chosen == NONE else chosen


@inner
def move(layout: Layout, pool: Pool, source: int, target: int, neighbourhood: int) -> None:
    """Make `target` a random neighbour of `source`."""
    copy(pool, source, target)
    genes = pool.genes[target]
    if neighbourhood == REINSERT:
        _reinsert(layout, pool, target)
        return
    if neighbourhood == REVERSE:
        first, last = draw_slice(pool)
        for step in range((last - first + 1) // 2):
            swap(genes, first + step, last - step)
    else:
        position = below(pool.rng, len(genes))
        swap(genes, position, _similar(layout, pool, genes, position))
    decode(layout, pool, target)


@inline
def improve(layout: Layout, pool: Pool, row: int) -> None:
    """The three searches in turn, each keeping only improvements."""
    for neighbourhood in range(NEIGHBOURHOODS):
        for _ in range(_TRIES_PER_SEARCH):
            move(layout, pool, row, TRIAL, neighbourhood)
            keep_if_better(pool, TRIAL, row)
