"""The settings as a table that people read, and that `--settings` reads back."""

import math
from typing import Any

from gpsched.figures import Column, Row, Table
from gpsched.i18n import _
from gpsched.model import SPECS, Settings, Spec
from gpsched.model.settings import type_label
from gpsched.readers.settings import FORMAT_VERSION
from gpsched.readers.versions import VERSION_KEY
from gpsched.specs import value_of


def settings_table(settings: Settings) -> Table:
    """A row for each setting, with its key, by which it is read back."""
    rows = []
    for section, specs in SPECS.items():
        part = getattr(settings, section)
        for item in part if isinstance(part, tuple) else (part,):
            owner = getattr(item, "label", None) or getattr(item, "plate", None)
            for key, spec in specs.items():
                if key != "name":
                    value = _said(spec, value_of(item, key))
                    if (section, key) == ("trucks", "type"):
                        value = type_label(value)
                    rows.append(Row((owner, _(spec.label), value, _(spec.unit), f"{section}.{key}")))
    rows.append(Row((None, _("Format version"), FORMAT_VERSION, "", VERSION_KEY)))
    headers = _("Applies to"), _("Setting"), _("Value"), _("Unit"), _("Key in a settings file")
    return Table(_("Settings used"), tuple(map(Column, headers)), tuple(rows))


def _said(spec: Spec, value: Any) -> Any:
    if value in (None, math.inf):
        return _("No limit") if spec.unlimited else _("Default")
    if spec.kind == "switch":
        return _("Yes") if value else _("No")
    return _(spec.choices[value]) if spec.choices else spec.written(value)
