"""Km and minutes between places: straight lines, matrices and roads."""

from gpsched.travel.datums import DATUM_LABELS, convert, wgs84_points
from gpsched.travel.extracts import read_roads
from gpsched.travel.matrices import Matrices
from gpsched.travel.packing import dump_source, load_source
from gpsched.travel.providers import (
    OSM_ATTRIBUTION,
    OSM_COPYRIGHT_URL,
    BaseMap,
    navigation_link,
    openstreetmap,
    own_tiles,
    tianditu_imagery,
    tianditu_streets,
)
from gpsched.travel.roads.files import MAX_OSM_MB
from gpsched.travel.roads.network import OffRoad, RoadNetwork
from gpsched.travel.roads.speeds import ROAD_CLASS_LABELS, ROAD_SPEEDS_KMH, SPEED_RANGE_KMH
from gpsched.travel.source import TravelSource, build_problem
