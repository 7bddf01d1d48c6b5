"""The source of a table's coordinates, where its headers, titles or cells name one."""

import re
from collections.abc import Iterable

from gpsched.errors import Fault
from gpsched.i18n import _
from gpsched.model import Datum
from gpsched.readers.cells.values import typed
from gpsched.readers.tables.headers import PLACES, meaning
from gpsched.readers.tables.report import Findings, Source

_NAMES: dict[Datum, str] = {
    "gcj02": r"gcj|高德|腾讯|amap|火星",
    "bd09": r"bd.?09|百度|baidu",
    "wgs84": r"wgs",
}
# In free text, 高德 may begin a farmer's name, and 腾讯 or 百度 a product that is no map.
_OF_A_MAP = r" ?(?:地图|坐标|定位|导航|位置|链接|经|纬|拾取|[取选]点|maps?\b|app)"
_IN_PROSE: dict[Datum, str] = {
    "gcj02": rf"gcj|\bamap|\bgaode|火星坐标|国测局|高德(?:[上里的]|\W|$)"
    rf"|(?:高德|腾讯|微信|tencent){_OF_A_MAP}",
    "bd09": rf"bd.?09|(?:百度|baidu)(?:{_OF_A_MAP}|[上里的]|[^\w ]|$)",
    "wgs84": r"wgs|cgcs|天地图",
}
_ABOUT_PLACES = re.compile(r"坐标|定位|地图|经纬|位置|datum|crs|coord|\bmap")


def _named(texts: Iterable[str], words: dict[Datum, str]) -> set[Datum]:
    lines = [typed(text) for text in texts]
    return {datum for datum, pattern in words.items() if any(re.search(pattern, line) for line in lines)}


def _stated(source: Source) -> tuple[set[Datum], set[Datum]]:
    """What the table says of its coordinates, and what it only mentions."""
    if headed := _named((c.header for c in source.columns if c.role in PLACES), _NAMES):
        return headed, set()
    stated = _named(source.remarks, _IN_PROSE)
    mentioned = _named((source.sheet, source.file), _IN_PROSE)
    for column in source.columns:
        # A second pair of coordinates, which was not chosen, says nothing of the first.
        if column.role or any(role in PLACES for role, sure in meaning(column.header).roles if sure):
            continue
        if _ABOUT_PLACES.search(typed(column.header)):
            stated |= _named((text for text in column.texts if len(text) < 20), _NAMES)
        mentioned |= _named((column.header, *column.texts), _IN_PROSE)
    return stated, mentioned


def named_datum(chosen: Datum, findings: Findings) -> Datum | None:
    """The one datum that the tables state. Warns of any that they name and the settings do not have."""
    stated: set[Datum] = set()
    named: set[Datum] = set()
    for source in findings.sources:
        own, mentioned = _stated(source)
        stated, named = stated | own, named | (own or mentioned)
    if len(named) > 1:
        message = _("The table names several sources of coordinates, {named}, but all are read as {chosen}.")
        remedy = _("Take every place from one source, and set it (datum).")
    else:
        message = _("The table says that the coordinates are {named}, but the settings say {chosen}.")
        remedy = _("Change the source of the coordinates (datum).")
    if named - {chosen}:
        findings.warnings.append(Fault(message.format(named=", ".join(sorted(named)), chosen=chosen), remedy))
    return next(iter(stated)) if len(named) == 1 and stated else None
