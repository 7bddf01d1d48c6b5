"""From an OpenStreetMap extract to a measured road network, by way of a cache on disk."""

import hashlib
import io
import math
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

from gpsched import __version__
from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import FarmTable, Matrix, Settings
from gpsched.travel.packing import FORMAT_VERSION, dump_source, load_source
from gpsched.travel.roads.files import osm_format
from gpsched.travel.roads.network import RoadNetwork, road_points
from gpsched.travel.roads.osm import OnProgress, read_area
from gpsched.travel.roads.snapping import home_segment
from gpsched.travel.roads.speeds import checked_speeds
from gpsched.travel.roads.ways import Area

MARGIN_KM = 15.0
CACHED_NETWORKS = 8


def read_roads(
    file: str | os.PathLike[str] | bytes,
    table: FarmTable,
    settings: Settings,
    *,
    name: str = "",
    speeds_kmh: Mapping[str, object] | None = None,
    estimate_last_stretch: bool = True,
    on_progress: OnProgress | None = None,
) -> RoadNetwork:
    """The roads round the table's places, with the trips between them measured.

    `name` names an upload in messages. `on_progress` is given the share done and a note.
    """
    report = on_progress or (lambda _share, _note: None)
    points, speeds = road_points(table, settings), checked_speeds(speeds_kmh or {})
    area = _area_round(points)
    name = name or ("" if isinstance(file, bytes) else Path(file).name)
    try:
        with io.BytesIO(file) if isinstance(file, bytes) else Path(file).open("rb") as opened:
            file_format = osm_format(opened, name)
            cache = _cache_file(opened, area)
            if cached := _load(cache):
                ways, landmarks = cached.ways, cached.landmarks
            else:
                ways, landmarks = read_area(
                    opened, file_format, name, area, lambda at, note: report(at / 2, note)
                )
    except OSError as error:
        message = _("The map file cannot be opened.")
        raise InputError(Fault(message, _("Check its name and folder."), file=name)) from error
    home = home_segment(ways, area, points) if len(ways.sizes) else None
    if home is None:
        message = _("The map file has no roads for trucks within {km:g} km of the farms.")
        remedy = _("Use an extract that covers the farms, and check their coordinates.")
        raise InputError(Fault(message.format(km=MARGIN_KM), remedy, file=name))
    network = cached if cached and cached.home == home else RoadNetwork(name, ways, area, home, landmarks)
    network = network.with_options(speeds, estimate_last_stretch)
    network.name = name
    network.distances(table, settings, lambda at, note: report((1 + at) / 2, note))
    if not cached or network.trips is not cached.trips:
        _store(cache, network)
    return network


def _area_round(points: Matrix) -> Area:
    """Rounded outward to a tenth of a degree, so that the days of one county share a cached network."""
    west, south, east, north = (10 * edge for edge in Area.round(points).grown(MARGIN_KM))
    return Area(math.floor(west) / 10, math.floor(south) / 10, math.ceil(east) / 10, math.ceil(north) / 10)


def _cache_file(extract: io.BytesIO | io.BufferedReader, area: Area) -> Path:
    extract.seek(0)
    digest = hashlib.file_digest(extract, "sha256")
    digest.update(f"{__version__} {FORMAT_VERSION} {area}".encode())
    return user_cache_path("gpsched", appauthor=False) / "roads" / f"{digest.hexdigest()[:32]}.zip"


def _load(cache: Path) -> RoadNetwork | None:
    """A file that is half written fails its checksum, and is written again."""
    with suppress(OSError, InputError):
        source = load_source(cache.read_bytes())
        return source if isinstance(source, RoadNetwork) else None
    return None


def _store(cache: Path, network: RoadNetwork) -> None:
    with suppress(OSError):
        cache.parent.mkdir(parents=True, exist_ok=True)
        cache.write_bytes(dump_source(network))
        by_age = sorted(cache.parent.glob("*.zip"), key=lambda path: path.stat().st_mtime_ns)
        for stale in by_age[:-CACHED_NETWORKS]:
            stale.unlink()
