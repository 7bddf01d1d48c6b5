"""Made-up OpenStreetMap files. Points are (km east, km north) of a spot in Luochuan."""

import math

import osmium

from gpsched.model import FarmTable, Settings, Site, Travel
from gpsched.travel import read_roads

ORIGIN = (109.4, 35.7)
KM_PER_DEGREE = (111.195 * math.cos(math.radians(ORIGIN[1])), 111.195)
NO_DETOUR = Settings(travel=Travel(detour_factor=1.0))


def degrees(point):
    return tuple(round(ORIGIN[axis] + point[axis] / KM_PER_DEGREE[axis], 7) for axis in (0, 1))


def way(*points, highway="unclassified", **tags):
    return points, {"highway": highway, **tags}


def osm(*ways, node_tags=None, sign=1, missing=(), ways_first=False):
    """Ways that share a point share a node."""
    points = dict.fromkeys(point for line, _tags in ways for point in line)
    ids = {point: sign * number for number, point in enumerate(points, 1)}

    def xml(tags):
        return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())

    nodes = [
        '<node id="{}" lon="{}" lat="{}">{}</node>'.format(
            ids[point], *degrees(point), xml((node_tags or {}).get(point, {}))
        )
        for point in points
        if point not in missing
    ]
    lines = [
        f'<way id="{number}">' + "".join(f'<nd ref="{ids[point]}"/>' for point in line) + f"{xml(tags)}</way>"
        for number, (line, tags) in enumerate(ways, 1)
    ]
    body = "\n".join(lines + nodes if ways_first else nodes + lines)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n{body}\n</osm>'.encode()


def as_pbf(data, folder, file_format="pbf"):
    with osmium.SimpleWriter(osmium.io.File(str(folder / "made.pbf"), file_format)) as writer:
        osmium.apply(osmium.io.FileBuffer(data, "osm"), writer)
    return (folder / "made.pbf").read_bytes()


def places(*points):
    """The first is the depot; ids count from 0."""
    return FarmTable(
        tuple(
            Site(str(k), *degrees(point), 300, 1440, 1000, is_depot=k == 0) for k, point in enumerate(points)
        )
    )


def network(data, *points, **options):
    return read_roads(data, places(*points), NO_DETOUR, **options)


def drive(data, *points, **options):
    return network(data, *points, **options).distances(places(*points), NO_DETOUR)


# From (0, 0) to (1, 0) is 1 km across the gully, and 7 km round its head.
ROUND_THE_GULLY = way((0, 0), (0, 3), (1, 3), (1, 0))
GULLY = osm(ROUND_THE_GULLY)
