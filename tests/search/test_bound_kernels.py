"""The pricing kernels beside a twin that tries every path at every whole minute."""

import math
from dataclasses import replace

import numpy as np
import pytest

from gpsched.search.bound import pricing
from gpsched.search.bound.ng_sets import NgSets
from gpsched.search.bound.relaxation import Ramps, Relaxation
from tests.days import peak_day

MINUTES = np.arange(1500)


def least_cost(network, constant, ramps, max_drive_min):
    """Of any path that visits no farm twice. `by_start` is its cost for each start of its last visit."""
    risen = np.clip(MINUTES - ramps.from_min[:, None], 0, (ramps.until_min - ramps.from_min)[:, None])
    visit = [
        constant[farm] + ramps.slope[ramps.farm == farm] @ risen[ramps.farm == farm] for farm in network.farm
    ]
    waiting = network.cost_per_wait_min * MINUTES

    def best_from(node, on_arrival, seen, load_kg, trips, drive_min):
        if network.farm[node] in seen or load_kg > network.capacity_kg or trips > network.max_trips:
            return math.inf
        is_open = (network.earliest_min[node] <= MINUTES) & (network.latest_min[node] >= MINUTES)
        by_start = np.where(is_open, on_arrival + visit[node], math.inf)
        best = (
            by_start[network.last_latest_min[node] >= MINUTES].min(initial=math.inf) + network.last_cost[node]
        )
        best = best if drive_min + network.last_drive_min[node] <= max_drive_min else math.inf
        waited = np.minimum.accumulate(by_start - waiting) + waiting
        for arc in range(*network.arcs_from[node : node + 2]) if by_start.min() < math.inf else ():
            head, reloads = network.head[arc], network.reloads[arc]
            later = np.append(np.full(int(network.arc_min[arc]), math.inf), waited)[: len(MINUTES)]
            loaded_kg = network.kg[head] + load_kg * (not reloads)
            state = (
                {*seen, network.farm[node]},
                loaded_kg,
                trips + reloads,
                drive_min + network.arc_drive_min[arc],
            )
            best = min(best, best_from(head, later + network.arc_cost[arc], *state))
        return best

    return min(
        best_from(node, np.where(from_min <= MINUTES, cost, math.inf), set(), kg, 1, drive_min)
        for node, (from_min, cost, kg, drive_min) in enumerate(
            zip(
                network.first_earliest_min,
                network.first_cost,
                network.kg,
                network.first_drive_min,
                strict=True,
            )
        )
    )


def priced(seed, monkeypatch):
    """A pricer with whole minutes and random costs that rise and fall, and its true least cost."""
    rng, relaxation = np.random.default_rng(seed), Relaxation(peak_day(seed, 5))
    index, farms = seed % len(relaxation.groups), len(relaxation.farms)
    group = relaxation.groups[index]
    wait_cost = rng.choice([0, 0.5, 3])
    network = relaxation.network(
        replace(group, vehicle_type=replace(group.vehicle_type, cost_per_wait_min=wait_cost))
    )
    times = "earliest_min", "latest_min", "first_earliest_min", "last_latest_min", "arc_min"
    network = network._replace(**{name: getattr(network, name).round() for name in times})
    monkeypatch.setattr(relaxation, "network", lambda _group: network)
    pricer = pricing.Pricer(relaxation, index, NgSets(relaxation, group.fleet), pricing.Memory())
    pricer.max_drive_min = rng.choice([math.inf, 200])
    from_min = rng.integers(400, 1200, 30).astype(float)
    ramps = Ramps(
        rng.integers(0, farms, 30), from_min, from_min + rng.integers(5, 200, 30), rng.normal(0, 1, 30)
    )
    constant = rng.uniform(-900, 0, farms)
    pricer.set_costs(constant, ramps)
    return pricer, least_cost(network, constant, ramps, pricer.max_drive_min)


@pytest.mark.parametrize("seed", range(20))
def test_the_full_search_finds_the_least_cost_and_the_beam_brackets_it(seed, monkeypatch):
    monkeypatch.setattr(pricing, "FIRST_BEAM_WIDTH", 1)
    monkeypatch.setattr(pricing, "FIRST_STEPS_PER_ARC", [1, 20, 500][seed % 3])
    pricer, least = priced(seed, monkeypatch)
    least = min(least, cutoff := 2000)
    pricer.search_beam(cutoff)
    assert pricer.bound <= least <= pricer.least_found + 1e-6
    pricer.search_fully(0)
    assert least - 0.02 <= pricer.bound <= least == pytest.approx(pricer.least_found, abs=0.02)


@pytest.mark.parametrize(
    ("limit", "value"), [("FIRST_COMPARISONS", 1), ("MOST_LABELS", 6), ("MOST_SETTLED", 10)]
)
def test_a_search_that_runs_out_of_time_or_memory_still_gives_a_bound(limit, value, monkeypatch):
    monkeypatch.setattr(pricing, limit, value)
    for seed in range(5):
        pricer, least = priced(seed, monkeypatch)
        pricer.search_beam(2000)
        pricer.search_fully(0)
        assert -math.inf < pricer.bound <= least
