"""Time and memory of reading made-up farm tables and matrices: python -m benchmarks.reading"""

import random
import time
import tracemalloc
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from gpsched.errors import InputError
from gpsched.exports import table_bytes
from gpsched.model import Settings, clock
from gpsched.readers import FARM_LIMIT, read_matrices, read_tables

HEADERS = ("编号", "农户名称", "经度", "纬度", "分级量(斤)", "预冷量(斤)", "时间窗", "电话")


def farm_table(farms: int, ending: str) -> bytes:
    rng = random.Random(1)
    rows: list[tuple[object, ...]] = [("0", "中心", 109.4269, 35.762, "", "", "05:00-24:00", "")]
    for number in range(1, farms + 1):
        place = round(rng.uniform(109.2, 109.7), 5), round(rng.uniform(35.5, 36), 5)
        opens, jin = rng.randrange(420, 1080, 5), rng.randrange(1000, 4000, 10)
        window = f"{clock(opens)}～{clock(opens + 60)}"
        rows.append(
            (
                f"{number:04d}",
                f"{number}号果园",
                *place,
                jin,
                rng.choice([jin, "无"]),
                window,
                f"0911{number:07d}",
            )
        )
    return table_bytes(HEADERS, rows, ending)


def matrix(places: int) -> bytes:
    rng = random.Random(1)
    lines = ["," + ",".join(map(str, range(places)))]
    lines += [
        f"{row}," + ",".join(f"{rng.uniform(0, 60):.3f}" for _ in range(places)) for row in range(places)
    ]
    return "\n".join(lines).encode()


def refuse(data: bytes) -> None:
    with suppress(InputError):
        read_tables([("farms", data)], Settings())
        raise SystemExit("This table should have been refused.")


def measure(label: str, size: int, work: Callable[[], object]) -> None:
    began = time.process_time()
    work()
    seconds = time.process_time() - began
    tracemalloc.start()
    work()
    peak_mb = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    print(f"{label:<32}{size / 2**20:>9.2f}{seconds:>9.2f}{peak_mb:>16.1f}")


def main() -> None:
    print(f"{'':<32}{'file MB':>9}{'CPU s':>9}{'Python heap MB':>16}")
    for ending in (".csv", ".xlsx"):
        for farms in (FARM_LIMIT // 10, FARM_LIMIT):
            data = farm_table(farms, ending)
            measure(
                f"{farms} farms, {ending}", len(data), partial(read_tables, [("farms", data)], Settings())
            )
    data = farm_table(FARM_LIMIT, ".csv") * 40
    measure("200,000 farms, refused", len(data), partial(refuse, data))
    data = matrix(1000)
    measure("1000 x 1000 matrix, .csv", len(data), partial(read_matrices, ("km", data)))


if __name__ == "__main__":
    main()
