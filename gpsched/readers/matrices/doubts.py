"""What is suspicious about a matrix, beside the straight lines between the day's places."""

from collections.abc import Sequence

import numpy as np

from gpsched.errors import Fault
from gpsched.i18n import _
from gpsched.model import FarmTable, Matrix, Site
from gpsched.travel import Matrices
from gpsched.travel.straight import great_circle_km

# Places are moved to the nearest road, so near ones may be nearer by road than in a straight line.
_SNAP_KM = 1.0
_MOST_NAMED, _SITES_SAMPLED, _ROWS_AT_ONCE = 6, 200, 256


def cell_names(pairs: Sequence[tuple[str, str]], count: int) -> str:
    """The first few cells, each by its row's id and its column's."""
    return _(", ").join([f"{a} → {b}" for a, b in pairs[:_MOST_NAMED]] + ["…"] * (count > _MOST_NAMED))


def doubts_about(matrices: Matrices, table: FarmTable) -> list[Fault]:
    """Warnings where the numbers suggest metres, seconds, the table of another day, or cells never filled."""
    position = {site_id: k for k, site_id in enumerate(matrices.ids)}
    sites = [site for site in table.sites if site.id in position]
    order = [position[site.id] for site in sites]
    sample = sites[:_SITES_SAMPLED]
    straight = _straight_km(sample, sample, table.geographic)
    doubts = []
    for values, least, message in (
        (
            matrices.km,
            0.5,
            _("The distances are {ratio:.3g} times the straight lines. Are they in km, and for these farms?"),
        ),
        (
            matrices.minutes,
            0.3,
            _("Driving takes {ratio:.3g} minutes for each km of straight line. Are the times in minutes?"),
        ),
    ):
        if values is None or not sites:
            continue
        sampled = values[np.ix_(order[:_SITES_SAMPLED], order[:_SITES_SAMPLED])]
        known = np.isfinite(sampled) & (sampled > 0) & (straight > 0)
        ratio = float(np.median(sampled[known] / straight[known])) if known.any() else 1.0
        if least <= ratio <= 20:
            doubts += _odd_cells(values, order, sites, table.geographic, least, max(ratio, 1))
        else:
            doubts.append(Fault(message.format(ratio=ratio)))
    if any(m is not None and np.isinf(m).mean() > 0.3 for m in (matrices.km, matrices.minutes)):
        message = _("Much of the distance table is empty, and an empty cell means that there is no way.")
        doubts.append(Fault(message, _("Fill in both directions.")))
    return list(dict.fromkeys(doubts))


def _straight_km(origins: Sequence[Site], destinations: Sequence[Site], geographic: bool) -> Matrix:
    x, y = (np.array([getattr(site, axis) for site in origins])[:, None] for axis in "xy")
    to_x, to_y = (np.array([getattr(site, axis) for site in destinations]) for axis in "xy")
    return great_circle_km(x, y, to_x, to_y) if geographic else np.hypot(x - to_x, y - to_y)


def _odd_cells(
    values: Matrix, order: list[int], sites: list[Site], geographic: bool, least: float, usual: float
) -> list[Fault]:
    """`least` and `usual` are for each km of straight line."""
    messages = (
        _("Cells of the distance table are far below the straight line: {cells} ({count} in all)."),
        _("Cells of the distance table are far above the straight line: {cells} ({count} in all)."),
    )
    counts = [0, 0]
    firsts: list[list[tuple[str, str]]] = [[], []]
    for top in range(0, len(sites), _ROWS_AT_ONCE):
        straight = _straight_km(sites[top : top + _ROWS_AT_ONCE], sites, geographic)
        block = values[np.ix_(order[top : top + _ROWS_AT_ONCE], order)]
        too_low = block < least * (straight - _SNAP_KM)
        too_high = np.isfinite(block) & (block > usual * (10 * straight + 100))
        for side, odd in enumerate((too_low, too_high)):
            counts[side] += int(odd.sum())
            firsts[side] += [(sites[top + a].id, sites[b].id) for a, b in np.argwhere(odd)[:_MOST_NAMED]]
    remedy = _("Correct them, or leave them empty where there is no way.")
    return [
        Fault(message.format(cells=cell_names(pairs, count), count=count), remedy)
        for message, pairs, count in zip(messages, firsts, counts, strict=True)
        if count
    ]
