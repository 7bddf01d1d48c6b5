"""Made-up days for the tests."""

import math
import random
from dataclasses import replace

import numpy as np

from gpsched.model import (
    GRADER,
    PRECOOLER,
    Crop,
    Distances,
    FarmTable,
    Problem,
    Route,
    Rules,
    Settings,
    Site,
    Stop,
    Truck,
)
from gpsched.travel import build_problem

DEPOT = Site("0", 0, 0, 300, 1440, is_depot=True)


def plane_day(*farms, depot=DEPOT, **settings):
    return build_problem(FarmTable((depot, *farms), geographic=False), Settings(**settings))


def route(vehicle_type, *stops):
    """Stops are farm ids, or pairs of an id and a start time."""
    return Route(vehicle_type, tuple(Stop(s) if isinstance(s, str) else Stop(*s) for s in stops))


def random_day(seed, farms=8):
    """An awkward day: any mix of strict rules, limits, depots, types, crops and one-way roads."""
    rng = random.Random(seed)

    def sometimes(value, otherwise, chance=0.3):
        return value if rng.random() < chance else otherwise

    crops = (Crop(), Crop("cherry", 150, sometimes(170, 300), sometimes(0.1, 6)))
    sites = [
        replace(DEPOT, window_end_min=sometimes(1100, 1440)),
        Site("S", 15, 10, 420, 1380, is_depot=True),
    ]
    for number in range(1, farms + 1):
        opens, kg = rng.randrange(400, 1000, 5), rng.randrange(300, 2600, 10)
        sites.append(
            Site(
                str(number),
                rng.uniform(-20, 20),
                rng.uniform(-20, 20),
                opens,
                opens + rng.choice([0, 30, 60, 180]),
                grading_kg=sometimes(0, kg, 0.15),
                precooling_kg=sometimes(0, kg * rng.choice([0.5, 1]), 0.35),
                crop=sometimes("cherry", None),
                picked_at_min=sometimes(opens + rng.randint(-90, 20), None),
            )
        )
    vehicles = []
    for usual in (GRADER, PRECOOLER):
        vehicles.append(
            replace(
                usual,
                count=sometimes(rng.randint(1, 1 + farms // 4), None),
                setup_min=sometimes(10, 0),
                max_drive_min=sometimes(150, math.inf),
                max_shift_min=sometimes(330, math.inf),
            )
        )
        if rng.random() < 0.4:
            light = {"capacity_kg": 2500, "fixed_cost": 180, "rate_kg_per_min": 22, "time_factor": 0.8}
            vehicles.append(
                replace(usual, name=f"light {usual.name}", depot="S", count=2, speed_kmh=45, **light)
            )
    rules = Rules(
        max_gap_min=rng.choice([0, 20, 100]),
        late_cost_per_min=sometimes(0.1, 1.5),
        strict_gap=sometimes(True, False),
        strict_windows=sometimes(True, False),
        delay_until=sometimes("start", "end"),
    )
    table = FarmTable(tuple(sites), geographic=False)
    problem = build_problem(table, Settings(rules=rules, crops=crops, vehicles=tuple(vehicles)))
    if rng.random() < 0.35:
        noise = np.random.default_rng(seed)
        km = problem.distances.km * noise.uniform(1, 1.8, problem.distances.km.shape)
        km[noise.random(km.shape) < 0.06] = np.inf
        np.fill_diagonal(km, 0)
        minutes = sometimes(km * noise.uniform(1, 2, km.shape), None, 0.6)
        problem = Problem(table, problem.settings, Distances(km, minutes, "matrix"))
    return problem


def peak_day(seed, farms=8):
    """A `random_day` with any mix of trips, breaks, listed trucks, barred types, fallback and priority."""
    problem, rng = random_day(seed, farms), random.Random(f"peak {seed}")

    def sometimes(value, otherwise, chance=0.5):
        return value if rng.random() < chance else otherwise

    vehicles, trucks = [], []
    for usual in problem.settings.vehicles:
        begins = rng.choice([600, 660, 720])
        vehicles.append(
            replace(
                usual,
                capacity_kg=sometimes(2700, usual.capacity_kg),
                count=sometimes(1 + farms // 10, usual.count),
                max_trips=rng.choice([1, 2, 3]),
                turnaround_min=sometimes(25, 0),
                break_min=sometimes(45, 0, 0.6),
                break_from=begins,
                break_until=begins + rng.choice([0, 60, 150]),
            )
        )
        for number in range(sometimes(rng.randint(1, 2 + farms // 6), 0, 0.3)):
            hours = sometimes(700, None, 0.3), sometimes(1000, None, 0.3)
            trucks.append(
                Truck(usual.name, f"{usual.name} {number}", "", "", sometimes(False, True, 0.2), *hours)
            )
    sites = [
        replace(
            site,
            must_serve=sometimes(True, False, 0.15),
            barred_types=sometimes((rng.choice(vehicles).name,), (), 0.15),
            fallback_cost=sometimes(rng.choice([0, 300, 3000]), None, 0.2),
        )
        if site.services
        else site
        for site in problem.table.sites
    ]
    rules = replace(
        problem.settings.rules,
        fallback=sometimes(True, False),
        freshness_from=sometimes("window_end", "window_start", 0.3),
        margin_min=random.Random(seed).choice([0, 0, 0, 30]),
    )
    settings = replace(problem.settings, rules=rules, vehicles=tuple(vehicles), trucks=tuple(trucks))
    return replace(problem, table=replace(problem.table, sites=tuple(sites)), settings=settings)


def without_breaks(problem):
    vehicles = tuple(replace(vehicle, break_min=0.0) for vehicle in problem.settings.vehicles)
    return replace(problem, settings=replace(problem.settings, vehicles=vehicles))


def any_day(seed, farms=8):
    """The paper's model for an even seed, and a peak day for an odd one."""
    return (peak_day if seed % 2 else random_day)(seed, farms)
