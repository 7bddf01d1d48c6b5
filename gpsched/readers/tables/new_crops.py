"""Crops that a table names and the settings lack, which are added with peach's values."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from gpsched.i18n import _
from gpsched.model import Crop, Settings
from gpsched.readers.cells.sheets import TableFault
from gpsched.readers.cells.words import crop_family, family_name, match_crop
from gpsched.readers.tables.report import Reading, TableError


def has_assumed_values(crop: Crop) -> bool:
    """Whether it is another fruit that still has peach's default values. Nothing need be stored for that."""
    return crop == Crop(crop.name) and crop_family(crop.name) != Crop.name


def crops_for(names: Sequence[str], known: Sequence[Crop]) -> tuple[Crop, ...]:
    """The crops to add so that these names are known. Varieties of one fruit share a crop."""
    added: list[Crop] = []
    for name in names:
        if match_crop(name, [*known, *added]):
            continue
        family = crop_family(name)
        kin = [other for other in (*names, *(crop.name for crop in known)) if crop_family(other) == family]
        plain = family_name(family, in_chinese=not name.isascii()) if family and len(kin) > 1 else name
        is_taken = any(crop.name == plain for crop in (*known, *added))
        added.append(Crop(name if is_taken else plain))
    return tuple(added)


def read_adding_crops(read: Callable[[Settings], Reading], settings: Settings) -> Reading:
    """What `read` gives once the settings have the table's crops. Those are its `added_crops`."""
    added: tuple[Crop, ...] = ()
    while True:
        crops = (*settings.crops, *added)
        try:
            reading = read(replace(settings, crops=crops))
            break
        except TableError as refusal:
            more = crops_for(refusal.new_crops, crops)
            if not more:
                raise
            added += more
    if not added:
        return reading
    message = _("The values of peach are assumed for: {names}.")
    names = _(", ").join(crop.label for crop in added)
    remedy = _("Set how long each keeps, under the crops in the settings.")
    notice = TableFault(message.format(names=names), remedy, flag="--settings FILE ([[crops]])")
    return replace(reading, added_crops=added, assumptions=(*reading.assumptions, notice))
