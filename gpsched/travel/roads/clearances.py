"""A road's limits on the weight, height and width of a truck."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

from gpsched.i18n import _


class Clearance(NamedTuple):
    """Infinity is no limit. A height of 0 is a height bar whose height is not mapped."""

    weight_t: float
    height_m: float
    width_m: float

    def describe(self) -> str:
        texts = (
            _("weight {limit:g} t"),
            _("height {limit:g} m") if self.height_m else _("a height bar of unknown height"),
            _("width {limit:g} m"),
        )
        limits = zip(texts, self, strict=True)
        return _(", ").join(text.format(limit=limit) for text, limit in limits if limit < math.inf)


NO_LIMITS = Clearance(math.inf, math.inf, math.inf)
# About the largest rigid truck on the road. A limit that lets it through is not worth a notice.
_LARGEST_TRUCK = Clearance(32.0, 4.2, 2.6)
_KEY = re.compile(r"max(weight|height|width)(?:rating)?(?::(?:hgv|goods|physical|forward|backward))*")
_AMOUNT = re.compile(r"""(\d{1,6}(?:[.,]\d+)?)\s*(kg|lbs?|st|cm|ft|')?\s*(?:(\d{1,2})\s*(?:"|in))?""")
# In tonnes or metres, which need no unit.
_UNITS = {"kg": 0.001, "lb": 0.0004536, "lbs": 0.0004536, "st": 0.9072, "cm": 0.01, "ft": 0.3048, "'": 0.3048}
_METRES_PER_INCH = 0.0254


def clearance_of(tags: Mapping[str, str]) -> Clearance:
    """The tightest limits in the tags of a way or a node, in either direction."""
    limits: dict[str, float] = {}
    for key, text in tags.items():
        if (named := _KEY.fullmatch(key)) and (amount := _AMOUNT.match(text.strip())):
            number, unit, inches = amount.groups()
            limit = (
                float(number.replace(",", ".")) * _UNITS.get(unit, 1) + int(inches or 0) * _METRES_PER_INCH
            )
            limits[named[1]] = min(round(limit, 2) or math.inf, limits.get(named[1], math.inf))
    if tags.get("barrier") == "height_restrictor" or tags.get("maxheight") == "below_default":
        limits.setdefault("height", 0.0)
    if not limits:
        return NO_LIMITS
    found = (limits.get(name, math.inf) for name in ("weight", "height", "width"))
    return Clearance(
        *(limit if limit < most else math.inf for limit, most in zip(found, _LARGEST_TRUCK, strict=True))
    )
