"""How far the lower bound lies below the best known cost, and below a plan of our own search."""

import argparse
import math
import statistics
import sys
import time
from pathlib import Path

import gpsched
from benchmarks.routing.runs import Case, read_cases
from gpsched.search import bound as bounding

# A best known cost is given to two decimals.
ROUNDING = 0.01


def measure(case: Case, cpu_seconds: float) -> tuple[float, float, float]:
    """The cost of a plan, its bound, and the CPU seconds that the bound took."""
    plan = gpsched.solve(case.problem, seconds=case.seconds, workers=1)
    bounding.prepare()
    began_s = time.process_time()
    bound = bounding.lower_bound(case.problem, plan, 1e9, lambda: time.process_time() - began_s > cpu_seconds)
    return plan.cost.total, bound or 0.0, time.process_time() - began_s


def main(arguments: list[str] | None = None) -> int:
    """Print a Markdown table. The status is 1 if a bound exceeds a best known cost."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path(__file__).parent / "cases")
    parser.add_argument("--cases", nargs="+", default=["*"], help="names or patterns")
    parser.add_argument("--seconds", type=float, default=30, help="CPU seconds for each bound")
    parser.add_argument("--search-seconds", type=float, help="for each plan; by default the case's own")
    options = parser.parse_args(arguments)
    try:
        cases = read_cases(options.folder, options.cases, options.search_seconds)
    except gpsched.InputError as error:
        parser.error(str(error))
    print("| Case | Bound | Best known | Above the bound | Our plan | Above the bound | CPU s |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    own_percents, exceeded = [], []
    for case in cases:
        cost, bound, cpu_s = measure(case, options.seconds)
        own_percents.append(_percent_above(cost, bound))
        known = " | "
        if case.best_known is not None:
            known = f"{case.best_known:.2f} | {_percent_above(case.best_known, bound):.2f} %"
            exceeded += [case.name] * (bound > case.best_known + ROUNDING)
        own = f"{cost:.2f} | {own_percents[-1]:.2f} %"
        print(f"| `{case.name}` | {bound:.2f} | {known} | {own} | {cpu_s:.1f} |", flush=True)
    print(f"\nOur plans are {statistics.mean(own_percents):.2f} % above their bounds on average.")
    if exceeded:
        print(f"The bound exceeds the best known cost of: {', '.join(exceeded)}.", file=sys.stderr)
    return int(bool(exceeded))


def _percent_above(cost: float, bound: float) -> float:
    return 100 * (cost / bound - 1) if bound > 0 else math.inf


if __name__ == "__main__":
    sys.exit(main())
