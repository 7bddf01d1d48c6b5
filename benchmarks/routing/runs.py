"""Cases, and one run of one solver on one of them."""

import csv
import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

import gpsched
from gpsched import InputError, Problem
from gpsched.search import prepare
from gpsched.search.algorithms import extensions_used, why_refused

# Each peer's library, and its module and function here.
PEERS = {
    "pyvrp": ("pyvrp", "with_pyvrp", "solve"),
    "ortools": ("ortools", "with_ortools", "solve"),
    "ortools-joint": ("ortools", "with_ortools", "solve_jointly"),
}
BEST_KNOWN_FILE = "best_known.csv"
DEFAULT_SECONDS = 10.0


@dataclass(frozen=True)
class Case:
    name: str
    problem: Problem
    seconds: float
    best_known: float | None


@dataclass(frozen=True)
class Outcome:
    """A row of the CSV. `cost` is None where the solver gave no plan that keeps the rules."""

    case: str
    solver: str
    seed: int
    seconds: float
    wall_seconds: float
    cost: float | None
    unserved: int | None
    vehicles: int | None
    best_known: float | None


def read_best_known(folder: Path) -> dict[str, dict[str, str]]:
    if not (folder / BEST_KNOWN_FILE).exists():
        return {}
    with (folder / BEST_KNOWN_FILE).open(encoding="utf-8-sig", newline="") as file:
        return {row["case"]: row for row in csv.DictReader(file)}


def read_cases(folder: Path, patterns: list[str], seconds: float | None) -> list[Case]:
    """The subfolders with a farms.csv whose names match a pattern."""
    known, cases = read_best_known(folder), []
    for farms in sorted(folder.glob("*/farms.csv")):
        if any(farms.parent.match(pattern) for pattern in patterns):
            row, settings = known.get(farms.parent.name, {}), farms.with_name("settings.toml")
            problem = gpsched.read(farms, settings=settings if settings.exists() else None)
            limit_s = seconds or float(row.get("seconds") or DEFAULT_SECONDS)
            best_known = float(row["best_known"]) if row.get("best_known") else None
            cases.append(Case(farms.parent.name, problem, limit_s, best_known))
    if not cases:
        raise InputError(f"{folder} has no case that matches {' or '.join(patterns)}.")
    return cases


def _can_plan(problem: Problem, solver: str) -> bool:
    if solver in PEERS:
        return solver == "pyvrp" or not extensions_used(problem)
    return not why_refused(problem, solver)


def run_once(case: Case, solver: str, seed: int, should_stop: Callable[[], bool]) -> Outcome:
    """Imports and compiling are not timed; building the model and the final retiming are."""
    if not _can_plan(case.problem, solver):
        return Outcome(case.name, solver, seed, case.seconds, 0.0, None, None, None, case.best_known)
    if solver in PEERS:
        _library, module, function = PEERS[solver]
        solve = getattr(import_module(f"benchmarks.routing.{module}"), function)
        began_s = time.perf_counter()
        plan = solve(case.problem, case.seconds, seed)
    else:
        prepare(solver)
        began_s = time.perf_counter()
        plan = gpsched.solve(
            case.problem,
            algorithm=solver,
            seconds=case.seconds,
            seed=seed,
            workers=1,
            should_stop=should_stop,
        )
    wall_s = round(time.perf_counter() - began_s, 2)
    run = case.name, solver, seed, case.seconds, wall_s
    if plan.violations or (solver in PEERS and not plan.routes):
        return Outcome(*run, None, None, None, case.best_known)
    return Outcome(*run, round(plan.cost.total, 2), len(plan.unserved), len(plan.routes), case.best_known)
