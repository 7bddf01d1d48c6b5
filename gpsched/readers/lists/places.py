"""A place that was pasted: two coordinates, or a link from Amap, Baidu or Tencent. No link is opened."""

import math
import re
from typing import NamedTuple
from urllib.parse import unquote

from gpsched.i18n import _
from gpsched.model import Datum
from gpsched.readers.cells.values import BadCell, degrees, pair, typed
from gpsched.travel import convert

LINK = re.compile(r"(?:https?|androidamap|iosamap|amapuri|baidumap|bdapp|qqmap)://\S+", re.I)
_NUMBER = r"(-?\d{1,3}\.\d+)"
_MAKERS: dict[Datum, str] = {"bd09": r"baidu|bdapp", "gcj02": r"amap|gaode|autonavi|qq\.com|qqmap"}
_STATED: dict[Datum, str] = {"wgs84": "wgs84", "gcj02": "gcj02", "bd09": "bd09"}
# Baidu's pages count metres on a Mercator projection of the Clarke 1866 ellipsoid.
_CLARKE_RADIUS_M, _CLARKE_ECCENTRICITY = 6378206.4, 0.0822718542


class Place(NamedTuple):
    lon: float
    lat: float
    # None where the text does not say.
    datum: Datum | None = None

    def in_datum(self, datum: Datum) -> tuple[float, float]:
        """The coordinates in `datum`, which is also taken for those that name none."""
        if self.datum in (None, datum):
            return self.lon, self.lat
        lon, lat = convert(self.lon, self.lat, self.datum or datum, datum)
        return round(float(lon), 6), round(float(lat), 6)


def read_place(text: str) -> Place:
    """Raises `BadCell` for text that holds no place."""
    if link := LINK.search(text):
        place = _in_link(unquote(unquote(link[0])).lower())
    else:
        (first, first_side), (second, _side) = map(degrees, pair(typed(text)))
        place = Place(second, first) if first_side in ("n", "s") else _in_order(first, second)
    if abs(place.lon) > 180 or abs(place.lat) > 90 or place.lon == place.lat == 0:
        raise BadCell(_("Longitude runs to 180 and latitude to 90."), _("Look the place up on a map again."))
    return place


def _in_order(first: float, second: float, datum: Datum | None = None) -> Place:
    """Maps differ in which comes first, and no orchard lies north of 73°N."""
    return (
        Place(second, first, datum) if abs(first) <= 66 and abs(second) >= 73 else Place(first, second, datum)
    )


def _in_link(link: str) -> Place:
    datum = next((datum for datum, words in _MAKERS.items() if re.search(words, link.split("?")[0])), None)
    for stated, word in _STATED.items():
        datum = stated if re.search(f"(?:coordinate|coord_?type)={word}", link) else datum
    lon = re.search(rf"[?&#](?:d?lon|lng|longitude|pointx|x)={_NUMBER}", link)
    lat = re.search(rf"[?&#](?:d?lat|latitude|pointy|y)={_NUMBER}", link)
    if lon and lat:
        return Place(float(lon[1]), float(lat[1]), datum)
    # A route's link has the sender's own place first.
    both = rf"{_NUMBER}\s*,\s*{_NUMBER}"
    if found := re.search(rf"[?&](?:to|dest|destination)=\D*{both}", link) or re.search(
        rf"(?<![\d.]){both}", link
    ):
        return _in_order(float(found[1]), float(found[2]), datum)
    if datum == "bd09" and (found := re.search(r"@(\d{7,8}(?:\.\d+)?),(\d{7}(?:\.\d+)?)", link)):
        return _from_baidu_metres(float(found[1]), float(found[2]))
    remedy = _("Open it in a browser and copy the long address, or click the place on the map.")
    raise BadCell(_("This link holds no coordinates."), remedy)


def _from_baidu_metres(east_m: float, north_m: float) -> Place:
    ratio, lat = math.exp(-north_m / _CLARKE_RADIUS_M), 0.0
    for _round in range(6):
        flattening = _CLARKE_ECCENTRICITY * math.sin(lat)
        lat = math.pi / 2 - 2 * math.atan(
            ratio * ((1 - flattening) / (1 + flattening)) ** (_CLARKE_ECCENTRICITY / 2)
        )
    return Place(round(math.degrees(east_m / _CLARKE_RADIUS_M), 6), round(math.degrees(lat), 6), "bd09")
