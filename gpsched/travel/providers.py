"""Addresses of map providers: tiles for the base map, and links for a driver's phone."""

import re
from dataclasses import dataclass, field
from itertools import accumulate
from urllib.parse import quote, urlsplit

from gpsched.errors import Fault, InputError
from gpsched.i18n import N_, _
from gpsched.model import Datum, Site
from gpsched.travel.datums import convert

OSM_ATTRIBUTION = "© OpenStreetMap contributors"
OSM_COPYRIGHT_URL = "https://www.openstreetmap.org/copyright"
# Older Excel and WPS take no longer address in a cell's link.
_LONGEST_LINK = 255


@dataclass(frozen=True)
class BaseMap:
    """Web Mercator tiles. No base map is `None`."""

    # Leaflet address templates, bottom layer first. They may hold the user's key, so no export has them.
    layers: tuple[str, ...] = field(repr=False)
    # Plain text, to be escaped by whoever draws it.
    attribution: str
    attribution_url: str = ""
    # Show it through `_`.
    name: str = N_("My own tiles")
    datum: Datum = "wgs84"
    min_zoom: int = 0
    max_zoom: int = 18
    subdomains: str = "abc"
    # The likely causes of missing tiles, when the server answers and when it does not. Show them through `_`.
    when_refused: str = N_("Check the tile address, and any key in it.")
    when_unreachable: str = N_("Check the connection and the tile address.")


def openstreetmap() -> BaseMap:
    address = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
    return BaseMap(
        (address,),
        OSM_ATTRIBUTION,
        OSM_COPYRIGHT_URL,
        name=N_("OpenStreetMap"),
        max_zoom=19,
        when_refused=N_("OpenStreetMap limits heavy use. Try later, or choose another base map."),
        when_unreachable=N_("OpenStreetMap is often unreachable in mainland China. Try Tianditu."),
    )


def tianditu_streets(key: str) -> BaseMap:
    return _tianditu(N_("Tianditu streets"), key, "vec", "cva")


def tianditu_imagery(key: str) -> BaseMap:
    return _tianditu(N_("Tianditu imagery"), key, "img", "cia")


def _tianditu(name: str, key: str, *ground_and_names: str) -> BaseMap:
    key = key.strip()
    if not (key.isascii() and key.isalnum()):
        raise InputError(
            Fault(
                _("A Tianditu key is made of letters and digits only."),
                _("Copy your browser key from the console at tianditu.gov.cn."),
            )
        )
    layers = tuple(
        f"https://t{{s}}.tianditu.gov.cn/{layer}_w/wmts?SERVICE=WMTS&REQUEST=GetTile&VERSION=1.0.0"
        f"&LAYER={layer}&STYLE=default&TILEMATRIXSET=w&FORMAT=tiles"
        f"&TILEMATRIX={{z}}&TILEROW={{y}}&TILECOL={{x}}&tk={key}"
        for layer in ground_and_names
    )
    # Its datum, CGCS2000, is within a metre or two of WGS-84.
    credit = "© 天地图 Tianditu"
    return BaseMap(
        layers,
        credit,
        "https://www.tianditu.gov.cn/",
        name=name,
        min_zoom=1,
        subdomains="01234567",
        when_refused=N_(
            "The key may be wrong, a server key instead of a browser key, or over its daily quota."
        ),
        when_unreachable=N_("Check the connection."),
    )


def own_tiles(address: str, datum: Datum, attribution: str = "") -> BaseMap:
    """The user's tile server. `{s}` stands for a, b or c; a range such as `{1-4}` names other servers."""
    address, subdomains = address.strip(), "abc"
    if servers := re.search(r"\{(\d-\d|[a-z]-[a-z])\}", address):
        subdomains = "".join(map(chr, range(ord(servers[1][0]), ord(servers[1][2]) + 1)))
        address = address.replace(servers[0], "{s}")
    slots = r"\{(?:[szxyr]|-y)\}"
    try:
        parts = urlsplit(address)
        host = parts.hostname if parts.scheme in ("http", "https") else None
    except ValueError:
        host = None
    complete = {"{z}", "{x}", "{y}"} <= set(re.findall(slots, address.replace("{-y}", "{y}")))
    stray = re.search(r"""[\s\x00-\x1f{}<>"'`\\]""", re.sub(slots, "", address))
    if not (host and complete and subdomains) or stray:
        # The address is not repeated, since it may hold a key.
        raise InputError(
            Fault(
                _("This is not a tile address."),
                _("Write one like {example}, with no spaces or quotation marks.").format(
                    example="https://tiles.example.com/{z}/{x}/{y}.png"
                ),
            )
        )
    credit = attribution.strip() or host.replace("{s}", subdomains[0])
    return BaseMap((address,), credit, datum=datum, subdomains=subdomains)


def navigation_link(site: Site, datum: Datum) -> str:
    """Opens Amap with a route from where the driver is. `datum` is that of the site's coordinates."""
    lon, lat = convert(site.x, site.y, datum, "gcj02")
    start = f"https://uri.amap.com/navigation?to={lon:.6f},{lat:.6f},"
    end = "&mode=car&src=gpsched&callnative=1"
    # Amap splits the destination at commas. A Chinese character takes nine places, and is never cut in two.
    letters = [quote(letter, safe="", errors="replace") for letter in site.label.replace(",", " ")]
    room = _LONGEST_LINK - len(start) - len(end)
    fitting = sum(length <= room for length in accumulate(map(len, letters)))
    return start + "".join(letters[:fitting]) + end
