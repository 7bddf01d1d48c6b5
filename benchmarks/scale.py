"""Start-up, wall time, steps a second and memory of `gpsched solve`: `python -m benchmarks.scale`.

It needs the `test` extra. The 5000-farm day is five copies of `county-1000`, each farm moved a little.
"""

import csv
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from statistics import median

import psutil

import gpsched

CASES = Path(__file__).parent / "cases"
BEST_OF_COUNTY_25 = 6595.11


def measured(*arguments: object, **environment: str) -> tuple[float, float]:
    """A command's wall seconds and peak resident megabytes."""
    began, peak = time.perf_counter(), 0
    command = [sys.executable, "-m", "gpsched", *map(str, arguments)]
    process = psutil.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=os.environ | environment
    )
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, process.memory_info().rss)
        time.sleep(0.01)
    if process.returncode:
        sys.exit(f"{command} ended with status {process.returncode}")
    return time.perf_counter() - began, peak / 1e6


def write_5000_farms(path: Path) -> None:
    with (CASES / "county-1000" / "farms.csv").open(encoding="utf-8") as file:
        depot, *farms = csv.DictReader(file)
    rng = random.Random(1)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, depot)
        writer.writeheader()
        writer.writerow(depot)
        for number, farm in enumerate(farms * 5, 1):
            moved = {axis: round(float(farm[axis]) + rng.gauss(0, 0.01), 5) for axis in ("lon", "lat")}
            writer.writerow(farm | moved | {"id": number})


def main() -> None:
    small = CASES / "county-25" / "farms.csv"
    print(f"--help: {median(measured('--help')[0] for _ in range(5)):.2f} s")
    with tempfile.TemporaryDirectory() as scratch:
        print(f"first start: {measured('solve', small, '--iterations=1', NUMBA_CACHE_DIR=scratch)[0]:.1f} s")
        huge, out = Path(scratch) / "county-5000" / "farms.csv", Path(scratch) / "plan.json"
        huge.parent.mkdir()
        write_5000_farms(huge)
        measured("solve", small, "--iterations=1")
        for farms, seconds in (
            (CASES / "county-100" / "farms.csv", 10),
            (CASES / "county-1000" / "farms.csv", 10),
            (huge, 45),
        ):
            wall_s, peak_mb = measured("solve", farms, f"--seconds={seconds}", "--workers=1", f"--out={out}")
            plan = json.loads(out.read_text(encoding="utf-8"))
            rate = plan["search"]["iterations"] / plan["search"]["seconds"]
            print(
                f"{farms.parent.name}, --seconds {seconds}: {wall_s:.1f} s, {peak_mb:.0f} MB, "
                f"{rate:,.0f} steps a second, {len(plan['unserved'])} unserved"
            )
    day = gpsched.read(small)
    costs = [gpsched.solve(day, seconds=1, seed=seed, workers=1).cost.total for seed in range(1, 11)]
    hits = sum(cost < BEST_OF_COUNTY_25 + 0.01 for cost in costs)
    print(f"county-25 in 1 s: best known in {hits} of 10 seeds")
    measured("solve", small, "--algorithm=hga", "--iterations=1")
    for algorithm, case in (("hga", "county-25"), ("exact", "county-10")):
        wall_s = measured("solve", CASES / case / "farms.csv", f"--algorithm={algorithm}")[0]
        print(f"{algorithm} with no limit, {case}: {wall_s:.1f} s")


if __name__ == "__main__":
    main()
