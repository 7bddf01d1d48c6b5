"""A field for every setting. Each change goes through the reader of settings files, and counts at once."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import Any

import streamlit as st

from gpsched.dashboard import widgets
from gpsched.dashboard.messages import bind, bind_gently, callback, plain_errors, tell
from gpsched.dashboard.uploads import uploaded
from gpsched.dashboard.workspace import Workspace
from gpsched.i18n import N_, _
from gpsched.model import SPECS, Settings, Spec
from gpsched.readers import parse_settings, settings_from_dict, settings_to_dict, settings_to_toml
from gpsched.readers.settings import SETTINGS_LIMIT_MB
from gpsched.weights import get_weight_unit, in_unit, per_unit

_FIELD_PX = 188
_JIN_UNITS = {"kg": N_("jin"), "kg/min": N_("jin/min"), "yuan/kg": N_("yuan/jin")}


def fields(work: Workspace, section: str, position: int | None = None, keys: Iterable[str] = ()) -> None:
    """All of a section's fields, or only `keys`. `position` picks one of the crops or the vehicle types."""
    part = getattr(work.settings, section)
    part = part if position is None else part[position]

    def setter(key: str) -> Callable[[Any], None]:
        def change(value: Any) -> None:
            document = settings_to_dict(work.settings)
            values = document[section] if position is None else document[section][position]
            values[key] = "inf" if value == "" and SPECS[section][key].unlimited else value
            work.change(settings=settings_from_dict(document))

        return change

    with st.container(horizontal=True, vertical_alignment="bottom"):
        for key in sorted(keys or SPECS[section], key=lambda key: SPECS[section][key].kind == "switch"):
            spec, value = SPECS[section][key], part.label if key == "name" else getattr(part, key)
            if key == "depot":
                depots = {"": _("The first depot")} | {depot.id: depot.label for depot in work.table.depots}
                spec, value = replace(spec, kind="choice", choices=depots, help=""), value or ""
            elif spec.choices:
                spec = replace(spec, choices={choice: _(label) for choice, label in spec.choices.items()})
            draw = _field_in_jin if spec.unit in _JIN_UNITS and get_weight_unit() == "jin" else _field
            draw(spec, f"{section}-{position}-{key}", value, setter(key))


def _field_in_jin(spec: Spec, key: str, value: Any, change: Callable[[Any], None]) -> None:
    factor = per_unit(1) if spec.unit.endswith("/kg") else in_unit(1)

    def change_in_kg(typed: Any) -> None:
        # What is no number goes on as it is, for the reader to refuse.
        with suppress(ValueError):
            typed = float(typed) / factor
        change(typed)

    _field(replace(spec, unit=_JIN_UNITS[spec.unit]), f"{key}-jin", value and value * factor, change_in_kg)


def _field(spec: Spec, key: str, value: Any, change: Callable[[Any], None]) -> None:
    label = _(spec.label)
    if spec.unit:
        label = _("{label} ({unit})").format(label=label, unit=_(spec.unit))
    look: dict[str, Any] = {"help": _(spec.help) or None, "width": _FIELD_PX}
    if spec.kind == "switch":
        st.toggle(label, help=_(spec.help), **bind(key, value, change))
    elif spec.kind == "choice":
        st.selectbox(
            label, spec.choices, format_func=spec.choices.__getitem__, **look, **bind(key, value, change)
        )
    else:
        # Numbers are text fields too: those can be emptied, and the reader's messages are translated.
        as_typed = spec.kind in ("text", "time")
        text = "" if value in (None, math.inf) else spec.written(value) if as_typed else f"{value:.12g}"
        hint = _("No limit") if spec.unlimited else _("Default") if value is None else None
        st.text_input(label, placeholder=hint, autocomplete="off", **look, **bind_gently(key, text, change))


def entries(work: Workspace, section: str, add_label: str) -> None:
    """A card for each crop or vehicle type. A new one starts as a copy of the last."""
    listed = getattr(work.settings, section)

    def becoming(changed: Any) -> Callable[[], None]:
        return callback(lambda: work.change(settings=replace(work.settings, **{section: changed})))

    for position in range(len(listed)):
        with st.container(border=True, horizontal=True, wrap=False):
            fields(work, section, position)
            st.button(
                _("Remove"),
                key=f"remove-{section}-{position}",
                icon=":material/delete:",
                type="tertiary",
                disabled=len(listed) == 1,
                on_click=becoming(listed[:position] + listed[position + 1 :]),
            )
    names = (f"{listed[-1].label} {number}" for number in count(2))
    added = replace(listed[-1], name=next(name for name in names if all(name != e.name for e in listed)))
    st.button(add_label, key=f"add-{section}", icon=":material/add:", on_click=becoming((*listed, added)))


def files_and_reset(work: Workspace) -> None:
    settings = work.settings
    with st.popover(_("Load a settings file"), icon=":material/upload:"):
        files = uploaded(
            _("A settings file (TOML), or a plan's workbook"), "settings", SETTINGS_LIMIT_MB, width=360
        )
        for file in files:
            with plain_errors():
                loaded, named_files = parse_settings(*file)
                work.change(settings=loaded)
                tell(_("The settings are loaded."))
                if named_files:
                    tell(_("The distance tables named in it were not opened: see Roads and maps."))
                st.rerun()
    widgets.download(_("Download the settings"), lambda: settings_to_toml(settings), "settings.toml")
    with st.popover(_("Reset"), icon=":material/restart_alt:"):
        st.write(_("Replace the fleet, rules and costs with the paper's Luochuan peach case?"))
        st.button(
            _("Reset to the paper's values"),
            key="reset",
            type="primary",
            on_click=callback(lambda: _reset(work)),
        )


def _reset(work: Workspace) -> None:
    """Crops that the table names stay, and so does what is set on the page of roads."""
    grown = {farm.crop for farm in work.table.farms} - {crop.name for crop in Settings.crops}
    crops = (*Settings.crops, *(crop for crop in work.settings.crops if crop.name in grown))
    work.change(settings=Settings(crops=crops, travel=work.settings.travel))
    tell(_("The paper's values are back."))
