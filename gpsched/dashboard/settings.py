"""A field for every setting. Each change is one action that sets only that field, and counts at once."""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from secrets import token_hex
from typing import Any

import streamlit as st

from gpsched.dashboard import widgets
from gpsched.dashboard.fleet_scope import Scope
from gpsched.dashboard.messages import bind, bind_gently, callback, plain_errors, tell
from gpsched.dashboard.uploads import uploaded
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.model import SPECS, Spec
from gpsched.readers import parse_settings, settings_to_toml
from gpsched.readers.settings import SETTINGS_LIMIT_MB
from gpsched.readers.settings_values import shown_size, shown_unit
from gpsched.readers.tables.new_crops import has_assumed_values
from gpsched.service import fleet

FIELD_PX = 188
_LINE_FIELD_PX, _LINE_NAME_PX = 178, 100


@dataclass
class _Renamed:
    """A type's or crop's fields keep their keys when it is renamed, or what is being typed there is lost."""

    # By the start of the fields' keys, the present name.
    names: dict[str, str] = field(default_factory=dict)

    def stem(self, prefix: str, name: str) -> str:
        for stem, present in self.names.items():
            if present == name and stem.startswith(f"{prefix}-"):
                return stem
        stem = f"{prefix}-{name}"
        if stem in self.names:
            stem += token_hex(3)
        self.names[stem] = name
        return stem


def fields(
    scope: Scope,
    section: str,
    owner: str | None = None,
    keys: Iterable[str] = (),
    field_px: int = FIELD_PX,
    then: Callable[[], None] | None = None,
) -> None:
    """All of a section's fields, or only `keys`. `owner` names one of the crops or the vehicle types.

    `then` is called after a change, such as to plan again.
    """
    part, problem = getattr(scope.settings, section), scope.day.problem
    renamed, stem = scope.work.view(_Renamed), scope.key(section)
    if owner is not None:
        part, stem = next(entry for entry in part if entry.name == owner), renamed.stem(stem, owner)

    def change(key: str, value: Any) -> None:
        before, name = scope.settings, renamed.names.get(stem, owner)
        if key == "name" and name:
            scope.do(fleet.rename_entry, section, name, value)
            renamed.names = {other: known for other, known in renamed.names.items() if known != value.strip()}
            renamed.names[stem] = value.strip()
        else:
            scope.do(fleet.set_setting, section, name, key, value)
        if then and scope.settings != before:
            then()

    with st.container(horizontal=True, vertical_alignment="bottom"):
        for key in sorted(keys or SPECS[section], key=lambda key: SPECS[section][key].kind == "switch"):
            spec, value = SPECS[section][key], part.label if key == "name" else getattr(part, key)
            if key == "count" and owner in problem.listed_trucks:
                _listed_count(spec, f"listed-{stem}", str(problem.trucks_on_duty(part)), field_px)
                continue
            if key == "depot":
                depots = {"": _("The first depot")} | {
                    depot.id: depot.label for depot in problem.table.depots
                }
                spec, value = replace(spec, kind="choice", choices=depots, help=""), value or ""
            else:
                spec = translated(spec)
            setting_field(spec, f"{stem}-{key}", value, partial(change, key), field_px, scope.read_only)


def _listed_count(spec: Spec, key: str, on_duty: str, width_px: int) -> None:
    advice = _("Those that are on duty in the table of trucks.")
    st.text_input(_(spec.label), on_duty, key=f"{key}-{on_duty}", help=advice, disabled=True, width=width_px)


def translated(spec: Spec) -> Spec:
    """The spec with its choices as `setting_field` shows them."""
    return replace(spec, choices={choice: _(label) for choice, label in spec.choices.items()})


def setting_field(
    spec: Spec, key: str, value: Any, change: Callable[[Any], Any], width_px: int, disabled: bool
) -> None:
    """The widget for one setting. `change` gets a number as the text that was typed."""
    label = _(spec.label)
    if spec.unit:
        label = _("{label} ({unit})").format(label=label, unit=shown_unit(spec.unit))
    if shown_size(spec) != 1:
        # A number that was typed in one unit must not be sent under the other.
        key += "-jin"
    look: dict[str, Any] = {"help": _(spec.help) if spec.help else None, "disabled": disabled}
    if spec.kind == "switch":
        st.toggle(label, **look, **bind(key, value, change))
    elif spec.kind == "choice":
        # A narrower box would cut its choices short.
        names = spec.choices.__getitem__
        st.selectbox(
            label, spec.choices, format_func=names, width=FIELD_PX, **look, **bind(key, value, change)
        )
    else:
        # Numbers are text fields too: those can be emptied, take units, and our messages are translated.
        hint = _("No limit") if spec.unlimited else _("Default") if value is None else None
        bound = bind_gently(key, value_text(spec, value), change)
        st.text_input(label, placeholder=hint, autocomplete="off", width=width_px, **look, **bound)


def value_text(spec: Spec, value: Any) -> str:
    """A number, time or text as its field shows it."""
    if value in (None, math.inf):
        return ""
    return str(spec.written(value)) if spec.kind in ("text", "time") else f"{value / shown_size(spec):.12g}"


def named_line(
    scope: Scope,
    name: str,
    section: str,
    owner: str | None,
    keys: Collection[str],
    then: Callable[[], None] | None = None,
) -> None:
    """`fields` after a name. Such lines make a table."""
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.markdown(f"**{markdown_text(name)}**", width=_LINE_NAME_PX)
        fields(scope, section, owner, keys, _LINE_FIELD_PX, then)


def type_lines(scope: Scope, keys: Collection[str], then: Callable[[], None] | None = None) -> None:
    """A line of these fields for each vehicle type."""
    for vehicle in scope.settings.vehicles:
        named_line(scope, vehicle.label, "vehicles", vehicle.name, keys, then)


def entries(scope: Scope, section: fleet.Listed, add_label: str, without: Collection[str] = ()) -> None:
    """A card for each crop or vehicle type. A new one starts as a copy of the last."""
    listed = getattr(scope.settings, section)
    with_trucks = scope.day.problem.listed_trucks if section == "vehicles" else {}
    for entry in listed:
        with st.container(border=True, horizontal=True, wrap=False):
            fields(scope, section, entry.name, [key for key in SPECS[section] if key not in without])
            if section == "crops" and has_assumed_values(entry):
                st.badge(_("Assumed: peach's values"), color="orange")
            st.button(
                _("Remove"),
                key=scope.key(f"remove-{section}-{entry.name}"),
                icon=":material/delete:",
                type="tertiary",
                disabled=scope.read_only or len(listed) == 1 or entry.name in with_trucks,
                help=_("Remove its trucks from the table first.") if entry.name in with_trucks else None,
                on_click=callback(partial(scope.do, fleet.remove_entry, section, entry.name)),
            )
    add = callback(partial(scope.do, fleet.add_entry, section))
    key = scope.key(f"add-{section}")
    st.button(add_label, key=key, icon=":material/add:", disabled=scope.read_only, on_click=add)


def files_and_reset(scope: Scope) -> None:
    """Load, download and reset all the settings. Put them in a horizontal container."""
    settings = scope.settings
    with st.popover(_("Load a settings file"), icon=":material/upload:", disabled=scope.read_only):
        label = _("A settings file (TOML), or a plan's workbook")
        for file in uploaded(label, scope.key("settings"), SETTINGS_LIMIT_MB, width=360):
            with plain_errors():
                _load(scope, *file)
    widgets.download(_("Download the settings"), lambda: settings_to_toml(settings), "settings.toml")
    with st.popover(_("Reset"), icon=":material/restart_alt:", disabled=scope.read_only):
        st.write(_("Replace the rules and costs with the paper's Luochuan peach case? Your trucks stay."))
        reset = callback(partial(_reset, scope))
        st.button(_("Reset to the paper's values"), key=scope.key("reset"), type="primary", on_click=reset)


def _load(scope: Scope, name: str, data: bytes) -> None:
    loaded, named_files = parse_settings(name, data)
    scope.do(fleet.load_settings, loaded)
    tell(_("The settings are loaded."))
    if scope.settings.trucks and not loaded.trucks:
        tell(_("The file lists no trucks, so yours stay."))
    if named_files:
        tell(_("The distance tables named in it were not opened: see Roads and maps."))
    st.rerun()


def _reset(scope: Scope) -> None:
    scope.do(fleet.reset_settings)
    tell(_("The paper's values are back."))
