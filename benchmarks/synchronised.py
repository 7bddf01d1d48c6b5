"""Runs the two-fleet benchmark of Hojabri et al. (2018) and Hà et al. (2020) from instances that you supply.

A set is named CLASS-CUSTOMERS-SPECIAL, such as R1-100-50. benchmarks/README.md has the rule that builds it.
"""

import argparse
import csv
import math
import re
import sys
import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np
import vrplib

from benchmarks.published_cases import VAN, Case, Instance, straight_km
from benchmarks.routing.runs import read_cases, run_once
from gpsched.model import clock
from gpsched.search import prepare
from gpsched.search.algorithms import DEFAULT_ALGORITHM, GENERAL_ALGORITHMS
from gpsched.studies.executor import run_tasks

# Every so many customers, from the first on, also need the special vehicle.
_SPECIAL_EVERY = (20, 4, 2)
_MOST_GAP_MIN = 10
_SOLOMON_CUSTOMERS = 100


class InstanceSet(NamedTuple):
    name: str
    family: str
    customers: int
    special_every: int


def instance_set(name: str) -> InstanceSet:
    if found := re.fullmatch(r"((?:C|R|RC)[12])-(25|50|100|200)-(\d+)", name):
        for every in _SPECIAL_EVERY:
            if math.ceil(int(found[2]) / every) == int(found[3]):
                return InstanceSet(name, found[1], int(found[2]), every)
    raise ValueError(f"{name} is no published set. Those are named like R1-100-50 or RC2-200-10.")


def files_of(wanted: InstanceSet, files: Sequence[Path]) -> list[Path]:
    """Solomon's R101 and so on, or at 200 customers Gehring and Homberger's R1_2_1 and so on."""
    number = r"\d\d" if wanted.customers <= _SOLOMON_CUSTOMERS else r"_2_\d+"
    found = {path.stem.upper(): path for path in files}
    if not (own := [found[name] for name in sorted(found) if re.fullmatch(wanted.family + number, name)]):
        raise ValueError(f"None of the files is an instance of {wanted.name}.")
    return own


def _read(path: Path) -> Instance:
    try:
        form = "vrplib" if path.suffix == ".vrp" else "solomon"
        instance: Instance = vrplib.read_instance(path, form, compute_edge_weights=False)
    except (OSError, ValueError, RuntimeError, IndexError) as error:
        raise ValueError(f"{path} cannot be read as an instance: {error}") from error
    if missing := {"node_coord", "demand", "time_window", "service_time", "capacity"} - instance.keys():
        raise ValueError(f"{path} has no {', '.join(sorted(missing))}.")
    return instance


def case_of(path: Path, wanted: InstanceSet) -> Case:
    """Grading is the regular vehicle and pre-cooling the special one, each from a depot of its own.

    The benchmark's gap runs from start to start. So a visit takes no time, and its minutes go on the legs
    that leave it. The special vehicle may start last, so its depot closes one gap later.
    """
    instance = _read(path)
    if len(instance["demand"]) <= wanted.customers:
        raise ValueError(f"{path} has fewer than {wanted.customers} customers.")
    nodes, rows = np.array([0, *range(wanted.customers + 1)]), []
    for at, node in enumerate(nodes):
        (x, y), (opens_min, closes_min) = instance["node_coord"][node], instance["time_window"][node]
        kg, special = instance["demand"][node], node > 0 and (node - 1) % wanted.special_every == 0
        rows.append(
            {"id": at, "kind": "" if node else "depot", "x": x, "y": y}
            | {"grading_kg": kg, "precooling_kg": kg * special, "window_start": clock(opens_min)}
            | {"window_end": clock(closes_min + _MOST_GAP_MIN * (at == 1))}
        )
    km = straight_km(instance)[np.ix_(nodes, nodes)]
    work_min = np.broadcast_to(instance["service_time"], len(instance["demand"]))[nodes] * (nodes > 0)
    minutes = (km + work_min[:, None]) * ~np.eye(len(nodes), dtype=bool)
    settings = {
        "rules": {"max_gap_min": _MOST_GAP_MIN, "strict_gap": True, "strict_windows": True}
        | {"late_cost_per_min": 0, "gap_cost_per_min": 0},
        "crops": [{"name": "any", "best_within_min": 10_000, "useless_after_min": 20_000, "loss_per_kg": 0}],
        "vehicles": [
            VAN | {"name": "regular", "depot": "0", "capacity_kg": int(instance["capacity"])},
            VAN | {"name": "special", "depot": "1", "capacity_kg": 100_000, "service": "precooling"},
        ],
    }
    return Case(f"{wanted.name}-{path.stem}", rows, settings, {"km": km, "minutes": minutes})


def read_means(path: Path) -> dict[str, float]:
    """The lower published mean of each set. A row with a note is not for the whole class, and is left out."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = [row for row in csv.DictReader(file) if not row.get("note")]
    try:
        return {
            f"{row['class']}-{row['size']}-{row['special_customers']}": min(
                float(value) for column, value in row.items() if column.endswith("mean")
            )
            for row in rows
        }
    except (KeyError, ValueError) as error:
        message = "needs the columns size, class, special_customers, and one of numbers that ends in mean"
        raise ValueError(f"{path} {message}.") from error


def _costs(cases: Sequence[Case], seconds: float, options: argparse.Namespace) -> list[float]:
    with tempfile.TemporaryDirectory() as scratch:
        for case in cases:
            case.write(Path(scratch, case.name))
        days = read_cases(Path(scratch), ["*"], seconds)
    tasks = [partial(run_once, day, options.solver, seed) for day in days for seed in options.seeds]
    costs = []
    for outcome in run_tasks(tasks, jobs=options.jobs, processes=True):
        assert outcome
        if outcome.cost is None or outcome.unserved:
            raise ValueError(f"{outcome.case} was not served in full, so its set has no mean.")
        costs.append(outcome.cost)
    return costs


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.synchronised", description=__doc__)
    add = parser.add_argument
    add("files", nargs="+", type=Path, help="instances, in Solomon's text form or as .vrp")
    add("--sets", nargs="+", required=True, metavar="SET", help="such as R1-100-50")
    add("--means", type=Path, metavar="CSV", help="the published class means, to compare with")
    add("--solver", default=DEFAULT_ALGORITHM, choices=GENERAL_ALGORITHMS)
    add("--seeds", nargs="+", type=int, default=[1], metavar="K", help="default: 1")
    add("--seconds", type=float, metavar="S", help="for each run (default: 10, and 30 at 200 customers)")
    add("--jobs", type=int, default=1, metavar="N", help="one-core runs at a time (default: 1)")
    return parser


def _benchmark(options: argparse.Namespace) -> None:
    means = read_means(options.means) if options.means else {}
    sets = {
        wanted: [case_of(path, wanted) for path in files_of(wanted, options.files)]
        for wanted in map(instance_set, options.sets)
    }
    prepare(options.solver)
    print("| Set | Instances | Seconds | Mean cost | Published | Above it |\n|---|---:|---:|---:|---:|---:|")
    for wanted, cases in sets.items():
        seconds = options.seconds or (10 if wanted.customers <= _SOLOMON_CUSTOMERS else 30)
        mean, published = fmean(_costs(cases, seconds, options)), means.get(wanted.name)
        compared = f"{published:,.2f} | {100 * (mean / published - 1):+.2f} %" if published else "– | –"
        print(f"| `{wanted.name}` | {len(cases)} | {seconds:g} | {mean:,.2f} | {compared} |", flush=True)


def main(arguments: list[str] | None = None) -> int:
    try:
        _benchmark(_parser().parse_args(arguments))
    except (ValueError, OSError) as error:
        print(error, file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
