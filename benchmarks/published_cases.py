"""Builds benchmark cases from published instances, which are not part of this project.

benchmarks/README.md lists the families, and the files from which each is made.
"""

import argparse
import csv
import math
import random
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w
import vrplib

from benchmarks.routing.runs import BEST_KNOWN_FILE, read_best_known
from gpsched.model import GRADER, MINUTES_PER_DAY, PRECOOLER, Matrix, clock

# The paper's sizes, and how many farms of each need both services.
_TWO_SERVICE_FARMS = {25: 10, 50: 25, 100: 50}
# The classic depots close too early for a second service.
_MORE_DEPOT_MIN = 120
# Liu and Shen's fleets of type A for Solomon's classes, as capacity and fixed cost.
_LIU_SHEN_FLEETS = {
    "C1": {100: 300, 200: 800, 300: 1350},
    "R1": {30: 50, 50: 80, 80: 140, 120: 250, 200: 500},
    "R2": {300: 450, 400: 700, 600: 1200, 1000: 2500},
    "RC1": {40: 60, 80: 150, 150: 300, 200: 450},
}
# As Koç, Bektaş, Jabali and Laporte (2015) report them.
_LIU_SHEN_BEST = {"C101": 7226.51, "R101": 4536.40, "R201": 3753.42, "RC101": 5217.90}
# Where there are no time windows, this is fast enough for any route to fit in a day.
_UNTIMED_KMH = 1000
VAN = {
    "service": "grading",
    "speed_kmh": 60,
    "rate_kg_per_min": math.inf,
    "fixed_cost": 0,
    "cost_per_km": 1,
    "cost_per_service_min": 0,
    "cost_per_wait_min": 0,
}
_ONE_FLEET = {
    "rules": {"strict_windows": True},
    "crops": [{"name": "peach", "best_within_min": 10_000, "useless_after_min": 20_000}],
}

Instance = dict[str, Any]


@dataclass(frozen=True)
class Case:
    name: str
    rows: list[dict[str, Any]]
    settings: dict[str, Any]
    matrices: dict[str, Matrix] = field(default_factory=dict)
    best_known: float | None = None

    def write(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        _write_csv(folder / "farms.csv", [self.rows[0], *(row.values() for row in self.rows)])
        travel = {f"{unit}_file": f"{unit}.csv" for unit in self.matrices}
        text = tomli_w.dumps(self.settings | {"travel": travel})
        (folder / "settings.toml").write_text(text, encoding="utf-8")
        for unit, matrix in self.matrices.items():
            lines = ([node, *row] for node, row in enumerate(matrix.round(6).tolist()))
            _write_csv(folder / f"{unit}.csv", [["id", *range(len(matrix))], *lines])


def _write_csv(path: Path, rows: Iterable[Iterable[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)


def _rows(instance: Instance, more_depot_min: int = 0) -> list[dict[str, Any]]:
    depots, rows = set(instance.get("depot", [0])), []
    for node, ((x, y), kg) in enumerate(zip(instance["node_coord"], instance["demand"], strict=True)):
        opens_min, closes_min = (
            instance["time_window"][node] if "time_window" in instance else (0, MINUTES_PER_DAY)
        )
        window = clock(opens_min), clock(closes_min + more_depot_min * (node in depots))
        rows.append(
            {"id": node, "kind": "depot" if node in depots else "", "x": x, "y": y, "grading_kg": kg}
            | {"precooling_kg": 0, "window_start": window[0], "window_end": window[1]}
        )
    return rows


def _vans(*types: dict[str, Any]) -> dict[str, Any]:
    return _ONE_FLEET | {"vehicles": [{"name": f"type {n}"} | VAN | own for n, own in enumerate(types, 1)]}


def straight_km(instance: Instance) -> Matrix:
    return np.linalg.norm(instance["node_coord"][:, None] - instance["node_coord"], axis=2)


def _cut_km(instance: Instance) -> dict[str, Matrix]:
    """The published costs of Solomon's and the prize-collecting instances cut distances to one decimal."""
    return {"km": np.floor(10 * straight_km(instance) + 1e-9) / 10}


def _solomon_cases(name: str, instance: Instance, best: float | None) -> Iterator[Case]:
    if len(np.unique(np.atleast_1d(instance["service_time"])[1:])) > 1:
        raise ValueError("its service times differ between customers")
    rows, van = _rows(instance), {"setup_min": float(np.max(instance["service_time"]))}
    yield Case(
        f"plain-{name}", rows, _vans(van | {"capacity_kg": instance["capacity"]}), _cut_km(instance), best
    )
    if len(rows) != 101:
        return
    yield from (_two_fleets(f"solomon-{name}-{size}", instance, size) for size in _TWO_SERVICE_FARMS)
    if fleet := _LIU_SHEN_FLEETS.get(name[:-2]):
        types = (
            van | {"capacity_kg": kg, "fixed_cost": cost, "cost_per_wait_min": 1}
            for kg, cost in fleet.items()
        )
        yield Case(f"fleet-{name}", rows, _vans(*types), best_known=_LIU_SHEN_BEST.get(name))
    if name[:-2] in ("C2", "R2", "RC2"):
        small = {"count": 8, "capacity_kg": 100, "max_trips": 9, "turnaround_min": 10}
        yield Case(f"trips-{name}", rows, _vans(van | small))


def _two_fleets(name: str, instance: Instance, size: int) -> Case:
    """After the recipe in section 3.1 of the paper."""
    rng, (depot, *rows) = random.Random(name), _rows(instance, _MORE_DEPOT_MIN)
    farms = sorted(rng.sample(rows, size), key=lambda row: row["id"])
    for row in rng.sample(farms, _TWO_SERVICE_FARMS[size]):
        row["precooling_kg"] = row["grading_kg"]
    vehicles = [
        {
            "name": usual.name,
            "service": usual.service,
            "capacity_kg": instance["capacity"],
            "speed_kmh": 60,
            "rate_kg_per_min": rate,
            "fixed_cost": fixed_cost,
            "cost_per_wait_min": wait_cost,
            "max_drive_min": 200,
        }
        for usual, rate, fixed_cost, wait_cost in ((GRADER, 2, 200, 0.04), (PRECOOLER, 1, 300, 0.8))
    ]
    rules = {"max_gap_min": 30, "late_cost_per_min": 0.06}
    return Case(name, [depot, *farms], {"rules": rules, "vehicles": vehicles})


def _prizes_case(name: str, instance: Instance, best: float | None) -> Case:
    rows = [
        row | {"fallback_cost": "" if row["kind"] else prize}
        for row, prize in zip(_rows(instance), instance["prize"], strict=True)
    ]
    van = {"count": instance["vehicles"], "capacity_kg": instance["capacity"]}
    settings = _vans(van | {"setup_min": instance["service_time"]})
    settings["rules"] = settings["rules"] | {"fallback": True}
    return Case(f"prizes-{name}", rows, settings, _cut_km(instance), best and best / 10)


def _listed_fleet_case(name: str, instance: Instance, best: float | None) -> Case:
    """An instance that lists each vehicle's depot, costs or customers. Like vehicles become one type."""
    count, rows = instance["vehicles"], _rows(instance)
    keys = {
        "capacity_kg": instance["capacity"],
        "fixed_cost": np.divide(instance.get("vehicles_fixed_cost", 0), 100),
        "cost_per_km": np.divide(instance.get("vehicles_unit_distance_cost", 100), 100),
        "max_shift_min": instance.get("vehicles_max_duration", math.inf),
        "depot": np.subtract(instance.get("vehicles_depot", 1), 1),
    }
    allowed = map(frozenset, instance.get("vehicles_allowed_clients", [range(len(rows) + 1)] * count))
    fleet = Counter(
        zip(*(np.broadcast_to(value, count).tolist() for value in keys.values()), allowed, strict=True)
    )
    types = [dict(zip(keys, values, strict=False)) | {"count": n} for values, n in fleet.items()]
    if instance["type"] == "HFVRP":
        return Case(f"fleet-{name}", rows, _vans(*(t | {"speed_kmh": _UNTIMED_KMH} for t in types)), {}, best)
    # Service times differ by customer, so each is put on the legs that leave it.
    km = straight_km(instance).round(3)
    minutes = (km + instance["service_time"][:, None]) * ~np.eye(len(km), dtype=bool)
    case = Case(f"depots-{name}", rows, _vans(*types), {"km": km, "minutes": minutes}, best and best / 1000)
    if instance["type"] == "MDVRPTW":
        return case
    for row in rows:
        barred = (
            n for n, values in enumerate(fleet, 1) if not row["kind"] and row["id"] + 1 not in values[-1]
        )
        row["barred_types"] = ";".join(f"type {n}" for n in barred)
    return replace(case, name=f"barred-{name}")


def _golden_case(path: Path) -> Case:
    lines = (line.split() for line in path.read_text(encoding="utf-8").splitlines() if "//" not in line)
    (_customers, type_count, *_limits, best), *numbers = ([*map(float, line)] for line in lines if line)
    fleet, (depot, *customers) = numbers[: int(type_count)], numbers[int(type_count) :]
    nodes = np.array([[*depot[:2], 0], *customers])
    keys = "count", "capacity_kg", "fixed_cost", "cost_per_km"
    types = (dict(zip(keys, values, strict=True)) | {"speed_kmh": _UNTIMED_KMH} for values in fleet)
    rows = _rows({"node_coord": nodes[:, :2], "demand": nodes[:, 2]})
    return Case(f"fleet-golden{re.sub(r'[^0-9]', '', path.stem)}", rows, _vans(*types), {}, best)


def cases_of(path: Path) -> list[Case]:
    """The cases that one file gives. A .sol file beside a .vrp file has its best known cost."""
    try:
        if path.suffix == ".txt":
            return [_golden_case(path)]
        instance, solution = vrplib.read_instance(path, compute_edge_weights=False), path.with_suffix(".sol")
        best = vrplib.read_solution(solution).get("cost") if solution.exists() else None
        if instance.get("type") in ("HFVRP", "MDVRPTW", "SDVRPTW"):
            return [_listed_fleet_case(path.stem, instance, best)]
        if "prize" in instance:
            return [_prizes_case(path.stem, instance, best)]
        return list(_solomon_cases(path.stem, instance, best))
    except KeyError as error:
        raise ValueError(f"{path} has no {error}.") from error
    except (OSError, ValueError, RuntimeError, IndexError) as error:
        raise ValueError(f"{path} cannot be read as an instance: {error}") from error


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.published_cases", description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help=".vrp files, or Golden's mixed fleets as .txt")
    parser.add_argument("--out", type=Path, required=True, help="the folder of cases to make or add to")
    options = parser.parse_args(arguments)
    try:
        cases = [case for path in options.files for case in cases_of(path)]
    except ValueError as error:
        print(error, file=sys.stderr)
        return 2
    known = {c: (row["seconds"], row["best_known"]) for c, row in read_best_known(options.out).items()}
    for case in cases:
        case.write(options.out / case.name)
        seconds = 10 if len(case.rows) < 200 else 30 if len(case.rows) < 1000 else 60
        known[case.name] = str(seconds), str(case.best_known or "")
    rows = [(case, *figures) for case, figures in sorted(known.items())]
    _write_csv(options.out / BEST_KNOWN_FILE, [("case", "seconds", "best_known"), *rows])
    return 0


if __name__ == "__main__":
    sys.exit(main())
