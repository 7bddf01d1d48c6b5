"""A field for every setting. Each change goes through the reader of settings files, and counts at once."""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from itertools import count
from typing import Any

import streamlit as st

from gpsched.dashboard import widgets
from gpsched.dashboard.messages import bind, bind_gently, callback, plain_errors, tell
from gpsched.dashboard.uploads import uploaded
from gpsched.dashboard.workspace import Workspace
from gpsched.errors import InputError
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.model import SPECS, Settings, Spec, VehicleType
from gpsched.readers import parse_settings, settings_from_dict, settings_to_dict, settings_to_toml
from gpsched.readers.new_crops import has_assumed_values
from gpsched.readers.settings import SETTINGS_LIMIT_MB
from gpsched.readers.settings_values import shown_size, shown_unit, typed_value
from gpsched.readers.trucks import with_keys_of

_FIELD_PX, _LINE_FIELD_PX, _LINE_NAME_PX = 188, 178, 100


def fields(
    work: Workspace,
    section: str,
    position: int | None = None,
    keys: Iterable[str] = (),
    field_px: int = _FIELD_PX,
    apply: Callable[[Settings], None] | None = None,
) -> None:
    """All of a section's fields, or only `keys`. `position` picks one of the crops or the vehicle types.

    Changed settings go to `apply`, or else straight into the day.
    """
    part = getattr(work.settings, section)
    part = part if position is None else part[position]

    def setter(key: str) -> Callable[[Any], None]:
        def change(value: Any) -> None:
            if section == "vehicles" and key == "name":
                _rename_type(work, part, value.strip())
                return
            document = settings_to_dict(work.settings)
            values = document[section] if position is None else document[section][position]
            values[key] = typed_value(SPECS[section][key], value) if isinstance(value, str) else value
            changed = settings_from_dict(document)
            if apply:
                apply(changed)
            else:
                work.change(settings=changed)

        return change

    with st.container(horizontal=True, vertical_alignment="bottom"):
        for key in sorted(keys or SPECS[section], key=lambda key: SPECS[section][key].kind == "switch"):
            spec, value = SPECS[section][key], part.label if key == "name" else getattr(part, key)
            if key == "count" and part.name in work.problem.listed_trucks:
                advice = _("Those that are on duty in the table of trucks.")
                on_duty = str(work.problem.trucks_on_duty(part))
                st.text_input(
                    _(spec.label),
                    on_duty,
                    key=f"listed-{position}-{on_duty}",
                    help=advice,
                    disabled=True,
                    width=field_px,
                )
                continue
            if key == "depot":
                depots = {"": _("The first depot")} | {depot.id: depot.label for depot in work.table.depots}
                spec, value = replace(spec, kind="choice", choices=depots, help=""), value or ""
            elif spec.choices:
                spec = replace(spec, choices={choice: _(label) for choice, label in spec.choices.items()})
            in_jin = "-jin" if shown_size(spec) != 1 else ""
            _field(spec, f"{section}-{position}-{key}{in_jin}", value, setter(key), field_px)


def _rename_type(work: Workspace, vehicle: VehicleType, name: str) -> None:
    """Its trucks, and the farms that it cannot reach, follow the new name."""
    pins, old = work.day.pins, vehicle.name
    if work.has_begun or old in {truck.type for truck in (*pins.visits.values(), *pins.routes)}:
        raise InputError(_("A type keeps its name while its trucks are pinned or out. Rename it tomorrow."))
    document = settings_to_dict(work.settings)
    for section, key in (("vehicles", "name"), ("trucks", "type")):
        for entry in document.get(section, ()):
            entry[key] = name if entry[key] == old else entry[key]
    sites = tuple(
        replace(site, barred_types=tuple(name if barred == old else barred for barred in site.barred_types))
        for site in work.table.sites
    )
    work.change(table=replace(work.table, sites=sites), settings=settings_from_dict(document))


def _field(spec: Spec, key: str, value: Any, change: Callable[[Any], None], width_px: int) -> None:
    label = _(spec.label)
    if spec.unit:
        label = _("{label} ({unit})").format(label=label, unit=shown_unit(spec.unit))
    look: dict[str, Any] = {"help": _(spec.help) or None, "width": width_px}
    if spec.kind == "switch":
        st.toggle(label, help=_(spec.help), **bind(key, value, change))
    elif spec.kind == "choice":
        # A narrower box would cut its choices short.
        look["width"] = _FIELD_PX
        st.selectbox(
            label, spec.choices, format_func=spec.choices.__getitem__, **look, **bind(key, value, change)
        )
    else:
        # Numbers are text fields too: those can be emptied, and the reader's messages are translated.
        as_typed = spec.kind in ("text", "time")
        text = (
            ""
            if value in (None, math.inf)
            else spec.written(value)
            if as_typed
            else f"{value / shown_size(spec):.12g}"
        )
        hint = _("No limit") if spec.unlimited else _("Default") if value is None else None
        st.text_input(label, placeholder=hint, autocomplete="off", **look, **bind_gently(key, text, change))


def named_line(
    work: Workspace,
    name: str,
    section: str,
    position: int | None,
    keys: Collection[str],
    apply: Callable[[Settings], None] | None = None,
) -> None:
    """`fields` after a name. Such lines make a table."""
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.markdown(f"**{markdown_text(name)}**", width=_LINE_NAME_PX)
        fields(work, section, position, keys, _LINE_FIELD_PX, apply)


def type_lines(
    work: Workspace, keys: Collection[str], apply: Callable[[Settings], None] | None = None
) -> None:
    """A line of these fields for each vehicle type."""
    for position, vehicle in enumerate(work.settings.vehicles):
        named_line(work, vehicle.label, "vehicles", position, keys, apply)


def whose_fleet(work: Workspace) -> None:
    """Say so where the settings on the page are not the centre's own, and offer either for the other."""


def entries(work: Workspace, section: str, add_label: str, without: Collection[str] = ()) -> None:
    """A card for each crop or vehicle type. A new one starts as a copy of the last."""
    listed = getattr(work.settings, section)
    in_use = work.problem.listed_trucks if section == "vehicles" else {}

    def becoming(changed: Any) -> Callable[[], None]:
        return callback(lambda: work.change(settings=replace(work.settings, **{section: changed})))

    for position in range(len(listed)):
        with st.container(border=True, horizontal=True, wrap=False):
            fields(work, section, position, [key for key in SPECS[section] if key not in without])
            if section == "crops" and has_assumed_values(listed[position]):
                st.badge(_("Assumed: peach's values"), color="orange")
            st.button(
                _("Remove"),
                key=f"remove-{section}-{position}",
                icon=":material/delete:",
                type="tertiary",
                disabled=len(listed) == 1 or listed[position].name in in_use,
                help=_("Remove its trucks from the table first.")
                if listed[position].name in in_use
                else None,
                on_click=becoming(listed[:position] + listed[position + 1 :]),
            )
    names = (f"{listed[-1].label} {number}" for number in count(2))
    added = replace(listed[-1], name=next(name for name in names if all(name != e.name for e in listed)))
    st.button(add_label, key=f"add-{section}", icon=":material/add:", on_click=becoming((*listed, added)))


def files_and_reset(work: Workspace) -> None:
    """Load, download and reset all the settings. Put them in a horizontal container."""
    settings = work.settings
    with st.popover(_("Load a settings file"), icon=":material/upload:"):
        files = uploaded(
            _("A settings file (TOML), or a plan's workbook"), "settings", SETTINGS_LIMIT_MB, width=360
        )
        for file in files:
            with plain_errors():
                loaded, named_files = parse_settings(*file)
                if not loaded.trucks and settings.trucks:
                    loaded = _with_trucks_kept(loaded, settings)
                work.change(settings=with_keys_of(settings, loaded))
                tell(_("The settings are loaded."))
                if named_files:
                    tell(_("The distance tables named in it were not opened: see Roads and maps."))
                st.rerun()
    widgets.download(_("Download the settings"), lambda: settings_to_toml(settings), "settings.toml")
    with st.popover(_("Reset"), icon=":material/restart_alt:"):
        st.write(_("Replace the rules and costs with the paper's Luochuan peach case? Your trucks stay."))
        st.button(
            _("Reset to the paper's values"),
            key="reset",
            type="primary",
            on_click=callback(lambda: _reset(work)),
        )


def _with_trucks_kept(loaded: Settings, present: Settings) -> Settings:
    """A file that lists no trucks says nothing against those in the table, or against their types."""
    lacking = {truck.type for truck in present.trucks} - {vehicle.name for vehicle in loaded.vehicles}
    vehicles = (*loaded.vehicles, *(vehicle for vehicle in present.vehicles if vehicle.name in lacking))
    tell(_("The file lists no trucks, so yours stay."))
    return replace(loaded, vehicles=vehicles, trucks=present.trucks)


def _with_crops_grown(work: Workspace, settings: Settings) -> Settings:
    grown = {farm.crop for farm in work.table.farms} - {crop.name for crop in settings.crops}
    return replace(settings, crops=(*settings.crops, *(c for c in work.settings.crops if c.name in grown)))


def _reset(work: Workspace) -> None:
    """The trucks and their types stay, and so do the table's crops and what is set on the page of roads."""
    now, listed = work.settings, work.problem.listed_trucks.keys() - {t.name for t in Settings.vehicles}
    vehicles = (*Settings.vehicles, *(vehicle for vehicle in now.vehicles if vehicle.name in listed))
    usual = Settings(travel=now.travel, vehicles=vehicles, trucks=now.trucks)
    work.change(settings=_with_crops_grown(work, usual))
    tell(_("The paper's values are back."))
