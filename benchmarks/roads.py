"""Time and peak memory for road distances on a made-up network.

    python -m benchmarks.roads [--nodes 1000000] [--farms 500] [--bends 4]

The network is a bent grid about 100 km across, with a few gaps, one-way streets and tracks. `--bends` is the
number of nodes between two junctions; with 0 every node is a junction, which is the hardest case.
"""

import argparse
import multiprocessing
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from unittest.mock import patch

import numpy as np
import osmium
from osmium.osm.mutable import Node, Way

from gpsched.model import FarmTable, Settings, Site
from gpsched.travel import dump_source, load_source, read_roads

SOUTH_WEST = np.array([109.0, 35.3])
BLOCKS_PER_WAY = 4


def write_network(path: Path, nodes: int, bends: int) -> None:
    rng = np.random.default_rng(1)
    side = int(np.ceil(np.sqrt(nodes / (1 + 2 * bends)))) + 1
    step = bends + 1
    ids = np.zeros(((side - 1) * step + 1,) * 2, np.int32)
    ids[::step] = ids[:, ::step] = 1
    cells = np.argwhere(ids)
    ids[tuple(cells.T)] = np.arange(1, len(cells) + 1)
    points = SOUTH_WEST + (cells + rng.uniform(-0.3, 0.3, cells.shape)) / len(ids)
    streets = [(number, row) for grid in (ids, ids.T) for number, row in enumerate(grid[::step])]
    with osmium.SimpleWriter(path) as writer:
        for number, point in enumerate(points.tolist(), 1):
            writer.add_node(Node(id=number, location=tuple(point)))
        ways = 0
        for number, street in streets:
            main_road = "primary" if number % 40 == 0 else "tertiary" if number % 8 == 0 else None
            for start in range(0, len(street) - 1, BLOCKS_PER_WAY * step):
                luck = rng.random()
                tags = {"highway": main_road or ("track" if luck < 0.35 else "unclassified")}
                if luck > 0.95 and not main_road:
                    tags["oneway"] = "yes"
                if main_road or luck > 0.05:
                    ways += 1
                    way_nodes = street[start : start + BLOCKS_PER_WAY * step + 1].tolist()
                    writer.add_way(Way(id=ways, nodes=way_nodes, tags=tags))
    print(f"{len(cells):,} nodes, {side**2:,} junctions, {ways:,} ways")


def peak_mb() -> float:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 2**20
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


@contextmanager
def timed(step: str) -> Iterator[None]:
    wall, cpu = time.perf_counter(), time.process_time()
    yield
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    print(f"{step:<32}{wall:7.1f} s{cpu:7.1f} s CPU{peak_mb():7.0f} MB peak", flush=True)


def measure(path: Path, farms: int) -> None:
    points = SOUTH_WEST + np.random.default_rng(2).uniform(0.02, 0.98, (farms + 1, 2))
    sites = [Site(str(k), x, y, 0, 1440, 1000, is_depot=k == 0) for k, (x, y) in enumerate(points.tolist())]
    table, settings = FarmTable(tuple(sites)), Settings()
    with timed(f"read the file, {farms} farms"):
        network = read_roads(path, table, settings)
        shapes = network.distances(table, settings).shapes
    assert shapes
    # Routes of six farms, taken along strips, as a plan would take neighbours.
    order = [site.id for site in sorted(sites[1:], key=lambda site: (round(site.x * 10), site.y))]
    legs = [leg for start in range(0, farms, 6) for leg in pairwise(["0", *order[start : start + 6], "0"])]
    with timed(f"draw {len(legs)} legs"):
        shapes.legs(legs)
    with timed("draw the background"):
        shapes.background()
    with timed("read it again, cached"):
        read_roads(path, table, settings)
    with timed("move one farm"):
        network.distances(FarmTable((*sites[:-1], replace(sites[-1], x=109.5))), settings)
    with timed("save and reopen"):
        load_source(saved := dump_source(network))
    print(f"saved size {len(saved) / 2**20:.1f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--nodes", type=int, default=1_000_000)
    parser.add_argument("--farms", type=int, default=500)
    parser.add_argument("--bends", type=int, default=4)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "grid.osm.pbf"
        # In a process of its own, so that writing does not count toward the peak.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            pool.submit(write_network, path, options.nodes, options.bends).result()
        with patch("gpsched.travel.extracts.user_cache_path", return_value=Path(folder)):
            measure(path, options.farms)


if __name__ == "__main__":
    main()
