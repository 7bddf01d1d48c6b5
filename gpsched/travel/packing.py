"""A source of distances as bytes, so that a saved day reopens with them on any computer.

The bytes are a zip of `header.json` and NumPy arrays. Nothing is unpickled.
"""

import io
import json
import lzma
import zipfile
import zlib
from dataclasses import fields
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpsched.errors import Fault, InputError
from gpsched.i18n import _
from gpsched.model import Landmark
from gpsched.travel.matrices import Matrices
from gpsched.travel.roads.clearances import NO_LIMITS
from gpsched.travel.roads.network import RoadNetwork, Trips
from gpsched.travel.roads.speeds import ROAD_CLASSES
from gpsched.travel.roads.ways import Area, Ways
from gpsched.travel.source import TravelSource

FORMAT_VERSION = 3
MAX_UNPACKED_MB = 600
_MAX_HEADER_BYTES = 4 * 2**20
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError),
    *(ValueError, TypeError, LookupError, OverflowError, MemoryError, SyntaxError, TokenError),
)


def dump_source(source: TravelSource) -> bytes:
    """The same source always gives the same bytes."""
    header: dict[str, Any]
    arrays: dict[str, NDArray[Any]]
    if isinstance(source, Matrices):
        # Later versions changed only the roads, so older releases can still open a table.
        header = {"format_version": 1, "kind": "matrix", "ids": source.ids}
        given = {"km": source.km, "minutes": source.minutes}
        arrays = {name: np.asarray(matrix, float) for name, matrix in given.items() if matrix is not None}
    elif isinstance(source, RoadNetwork):
        header = {
            "format_version": FORMAT_VERSION,
            "kind": "roads",
            "name": source.name,
            "area": source.area,
            "home": source.home,
            "speeds_kmh": dict(source.speeds_kmh),
            "estimate_last_stretch": source.estimate_last_stretch,
            "landmarks": source.landmarks,
        }
        arrays = {field.name: getattr(source.ways, field.name) for field in fields(Ways)}
        arrays |= source.trips._asdict()
    else:
        raise TypeError(f"{type(source).__name__} cannot be saved")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        with archive.open("header.json", "w") as file:
            file.write(json.dumps(header).encode())
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w") as file:
                np.save(file, array, allow_pickle=False)
    return packed.getvalue()


def load_source(data: bytes) -> Matrices | RoadNetwork:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _require(sum(entry.file_size for entry in archive.infolist()) <= MAX_UNPACKED_MB * 2**20)
            with archive.open("header.json") as file:
                header = json.loads(file.read(_MAX_HEADER_BYTES))
            if header["format_version"] <= FORMAT_VERSION:
                return _matrices(header, archive) if header["kind"] == "matrix" else _network(header, archive)
    except _DAMAGE as error:
        remedy = _("Load the map file or the distance table again.")
        raise InputError(Fault(_("The saved distances are damaged."), remedy)) from error
    raise InputError(Fault(_("These distances were saved by a newer gpsched."), _("Update gpsched.")))


def _require(condition: object) -> None:
    if not condition:
        raise ValueError("the parts do not fit together")


def _array(archive: zipfile.ZipFile, name: str, dtype: type, *shape: int | None) -> NDArray[Any]:
    """None in `shape` is any length."""
    with archive.open(f"{name}.npy") as file:
        array = np.lib.format.read_array(file, allow_pickle=False)
        # Reading to the end makes the archive compare its checksum.
        _require(not file.read(1))
    _require(array.dtype == dtype)
    _require(all(wanted in (None, size) for wanted, size in zip(shape, array.shape, strict=True)))
    return array


def _matrices(header: dict[str, Any], archive: zipfile.ZipFile) -> Matrices:
    ids = tuple(header["ids"])
    _require(all(isinstance(site_id, str) for site_id in ids))
    km, minutes = (
        _array(archive, name, np.float64, len(ids), len(ids)) if f"{name}.npy" in archive.namelist() else None
        for name in ("km", "minutes")
    )
    present = [matrix for matrix in (km, minutes) if matrix is not None]
    _require(present and all((matrix >= 0).all() for matrix in present))
    return Matrices(ids, km, minutes)


def _ways(archive: zipfile.ZipFile, version: int) -> Ways:
    sizes = _array(archive, "sizes", np.int32, None)
    if version == 1:
        # It left private roads out, and knew no limits on trucks.
        private, clearances = np.zeros(len(sizes), bool), np.tile(NO_LIMITS, (len(sizes), 1))
    else:
        private = _array(archive, "private", np.bool_, len(sizes))
        clearances = _array(archive, "clearances", np.float64, len(sizes), len(NO_LIMITS))
    ways = Ways(
        locations=_array(archive, "locations", np.int32, None, 2),
        nodes=_array(archive, "nodes", np.int32, int(sizes.sum())),
        sizes=sizes,
        road_class=_array(archive, "road_class", np.int32, len(sizes)),
        limits_kmh=_array(archive, "limits_kmh", np.float64, len(sizes), 2),
        local=_array(archive, "local", np.bool_, len(sizes)),
        stoppable=_array(archive, "stoppable", np.bool_, len(sizes)),
        private=private,
        clearances=clearances,
    )
    _require((clearances >= 0).all())
    _require(sizes.min() >= 2 and ((ways.limits_kmh == 0) | (ways.limits_kmh >= 1)).all())
    _require(ways.nodes.min() >= 0 and ways.nodes.max() < len(ways.locations))
    _require(ways.road_class.min() >= 0 and ways.road_class.max() < len(ROAD_CLASSES))
    _require((np.abs(ways.points) <= (180, 90)).all())
    return ways


def _landmarks(header: dict[str, Any]) -> tuple[Landmark, ...]:
    if header["format_version"] < 3:
        # It kept no names of places.
        return ()
    landmarks = tuple(
        Landmark(str(name), float(lon), float(lat), bool(is_town))
        for name, lon, lat, is_town in header["landmarks"]
    )
    _require(all(abs(landmark.lon) <= 180 and abs(landmark.lat) <= 90 for landmark in landmarks))
    return landmarks


def _network(header: dict[str, Any], archive: zipfile.ZipFile) -> RoadNetwork:
    ways = _ways(archive, header["format_version"])
    area, home = Area(*map(float, header["area"])), int(header["home"])
    _require((np.abs(area) < 360).all())
    _require(home in ways.segments[ways.pieces >= 0] and ways.stoppable[ways.way_at[home]])
    points = _array(archive, "points", np.float64, None, 2)
    km, minutes = (_array(archive, name, np.float32, len(points), len(points)) for name in ("km", "minutes"))
    _require(all(((matrix >= 0) & (matrix < np.inf)).all() for matrix in (km, minutes)))
    network = RoadNetwork(str(header["name"]), ways, area, home, _landmarks(header))
    network = network.with_options(dict(header["speeds_kmh"]), bool(header["estimate_last_stretch"]))
    network.trips = Trips(points, km, minutes)
    return network
