"""The table of trucks on the Fleet page.

It is made of plain fields and not of a grid, which would drop a pasted value that it does not know, and the
first key of a Chinese input method. A row's fields go by its truck's key, wherever the row moves.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from gpsched.dashboard import widgets
from gpsched.dashboard.fleet_scope import Scope
from gpsched.dashboard.messages import bind, bind_gently, callback, guarded, plain_errors, show_faults, tell
from gpsched.dashboard.uploads import uploaded
from gpsched.day.truck_rows import BLANK, TruckRow, truck_rows
from gpsched.errors import Fault
from gpsched.exports import table_bytes
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.model import SPECS, Settings
from gpsched.model.settings import type_label
from gpsched.readers.trucks import (
    KEYS,
    TRUCKS_LIMIT_MB,
    is_on_duty,
    named_again,
    new_truck_key,
    parse_trucks,
    truck_cells,
)
from gpsched.service import fleet

_WIDTHS_PX = {
    "plate": 150,
    "type": 200,
    "driver": 140,
    "phone": 160,
    "from": 110,
    "until": 110,
    "on_duty": 120,
}
_ROWS_A_PAGE = 12


@dataclass
class _View:
    # The key of the empty row. Its truck takes it, so the fields stay as they are while the user types on.
    new_key: str = field(default_factory=new_truck_key)
    # What the last list left unused or assumed, for the day (False) and for the standing fleet.
    notes: dict[bool, list[str]] = field(default_factory=dict)


def ways_in(scope: Scope) -> None:
    """Paste, upload and download. Put them in a horizontal container."""
    label, icon = _("Paste a list of trucks"), ":material/content_paste:"
    if st.button(label, key="paste-trucks", icon=icon, disabled=scope.read_only):
        st.dialog(label, width="large")(guarded(_paste))(scope)
    with st.popover(_("Upload a list of trucks"), icon=":material/upload:", disabled=scope.read_only):
        for file in uploaded(_("An Excel, WPS or CSV file"), scope.key("trucks"), TRUCKS_LIMIT_MB, width=360):
            with plain_errors():
                _take(scope, *file)
    label = _("Download this table") if scope.settings.trucks else _("Template")
    build = partial(_workbook, scope.settings)
    widgets.download(label, build, _("trucks") + ".xlsx", key="trucks-file", type="tertiary")


def truck_table(scope: Scope) -> None:
    """A line of fields for each truck, and an empty one for the next."""
    view, rows = scope.work.view(_View), truck_rows(scope.day)
    if any(row.key == view.new_key for row in rows):
        view.new_key = new_truck_key()
    is_today = scope.stored.date == scope.work.now.date()
    with st.container(key="notices-trucks"):
        _notes(scope)
    with st.container(border=True, gap="xsmall", key="trucks"):
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            for column in KEYS:
                spec = SPECS["trucks"][column]
                advice = _(spec.help) if column in ("from", "until") else None
                label = _("On duty") if column == "on_duty" and not is_today else _(spec.label)
                st.markdown(f"**{label}**", help=advice, width=_WIDTHS_PX[column])
        lines, pages = st.container(gap="xsmall"), -(-len(rows) // _ROWS_A_PAGE)
        page = st.pagination(pages, key=scope.key("truck-page")) if pages > 1 else 1
        shown = rows[(page - 1) * _ROWS_A_PAGE : page * _ROWS_A_PAGE]
        if page >= pages and not scope.read_only:
            shown.append(TruckRow(view.new_key, BLANK))
        for row in shown:
            with lines.container(gap=None, key=scope.key(f"truck-{row.key}")):
                _line(scope, row, is_new=row.key == view.new_key)
        if hidden := [str(n) for n, row in enumerate(rows, 1) if row.faults and row not in shown]:
            st.error(_("Unfinished rows on other pages: {numbers}").format(numbers=", ".join(hidden)))
        st.caption(markdown_text(_on_duty(scope)))


def _line(scope: Scope, row: TruckRow, is_new: bool) -> None:
    hints = {"plate": _("Add a truck here") if is_new else "", "from": _("No limit"), "until": _("No limit")}
    with st.container(horizontal=True, wrap=False, gap="xsmall", vertical_alignment="center"):
        for column in KEYS:
            key, label = scope.key(f"trucks-{row.key}-{column}"), _(SPECS["trucks"][column].label)
            change = partial(_change, scope, row, column)
            look: dict[str, Any] = {"label_visibility": "collapsed", "width": _WIDTHS_PX[column]}
            look["disabled"] = scope.read_only or (is_new and column == "on_duty")
            if column == "on_duty":
                st.checkbox(label, **look, **bind(key, is_on_duty(row.cells), change))
            elif column == "type":
                _type_field(scope, row, label, look, partial(bind, key, on_change=change))
            else:
                bound = bind_gently(key, row.cells[column], change)
                st.text_input(label, placeholder=hints.get(column), autocomplete="off", **look, **bound)
        if not (is_new or scope.read_only):
            remove = callback(partial(_remove, scope, row))
            key = scope.key(f"remove-truck-{row.key}")
            st.button(_("Remove"), key=key, icon=":material/delete:", type="tertiary", on_click=remove)
    if row.faults:
        lead = _("This change does not count yet.") if row.truck else _("This truck does not count yet.")
        said = " ".join(_fault_text(fault) for fault in row.faults)
        st.markdown(f":red[{markdown_text(f'{lead} {said}')}]")


def _type_field(scope: Scope, row: TruckRow, label: str, look: dict[str, Any], bound_to: Any) -> None:
    types = {vehicle.name: vehicle.label for vehicle in scope.settings.vehicles}
    bound = bound_to(row.cells["type"] if row.cells["type"] in types else None)
    if len(types) == 2 and all(len(shown) < 11 for shown in types.values()):
        labels = {choice: markdown_text(shown) for choice, shown in types.items()}
        st.segmented_control(label, types, format_func=labels.__getitem__, required=True, **look, **bound)
    else:
        st.selectbox(label, types, None, types.__getitem__, placeholder=label, **look, **bound)


def _fault_text(fault: Fault) -> str:
    """The field stands just above, so its label is place enough."""
    label = f"{fault.column} “{fault.value}”" if fault.value else fault.column
    text = str(Fault(fault.message, fault.remedy))
    return _("{place}: {text}").format(place=label, text=text) if label else text


def _change(scope: Scope, row: TruckRow, column: str, value: str | bool | None) -> None:
    text = ("yes" if value else "no") if isinstance(value, bool) else value or ""
    if "\t" in text.strip():
        # A field has only one line, so the rows can no longer be told apart.
        tell(_("That is several cells. Use “Paste a list of trucks” for them."))
    elif row.truck:
        scope.do(fleet.edit_truck, row.key, column, text)
    else:
        scope.do(fleet.add_truck, row.key, {column: text})


def _remove(scope: Scope, row: TruckRow) -> None:
    pins = scope.day.pins
    vehicle = scope.day.problem.vehicle_with_key(row.key)
    scope.do(fleet.remove_truck, row.key)
    if vehicle in (*pins.routes, *pins.visits.values()):
        tell(_("{truck} is removed, and what was pinned to it is free again.").format(truck=row.name))


def _on_duty(scope: Scope) -> str:
    """What the plan may use, as a type without rows is easily overlooked."""
    problem, parts = scope.day.problem, []
    for vehicle in scope.settings.vehicles:
        count = problem.trucks_on_duty(vehicle)
        if vehicle.name in problem.listed_trucks:
            text = _("{type}: {count} on duty.")
        elif count is None:
            text = _("{type}: none is listed, so a plan may use any number.")
        else:
            text = _("{type}: none is listed, so a plan may use the {count} set under Vehicle types.")
        parts.append(text.format(type=vehicle.label, count=count))
    if scope.is_standing and not all(truck.on_duty for truck in scope.settings.trucks):
        parts.append(_("A truck stays off duty until you tick it again."))
    return " ".join(parts)


def _paste(scope: Scope) -> None:
    example = _("陕J·00001 分级车 王师傅 13000000001\n陕J·00002 预冷车 李师傅 13000000002 下午")
    with st.form("pasted-trucks", border=False):
        label = _(
            "Paste rows from Excel or WPS, with or without their headers, or type a line for each truck."
        )
        text = st.text_area(label, key="trucks-text", height=260, placeholder=example)
        if st.form_submit_button(_("Read the list"), key="read-trucks", type="primary"):
            _take(scope, _("Pasted list"), text.encode(errors="replace"))


def _take(scope: Scope, name: str, data: bytes) -> None:
    given, notes = parse_trucks(name, data, scope.settings)
    before = truck_rows(scope.day)
    scope.do(fleet.take_trucks, given)
    updated = set(named_again({row.key: row.cells for row in before}, given)) - {None}
    text = _("Trucks added: {added}. Trucks updated: {updated}.")
    tell(text.format(added=len(given) - len(updated), updated=len(updated)))
    absent = [row for row in before if row.key not in updated and row.truck and row.truck.on_duty]
    scope.work.view(_View).notes[scope.is_standing] = [*map(str, notes), *_absence_note(absent)]
    st.rerun()


def _absence_note(absent: Sequence[TruckRow]) -> list[str]:
    names = _(", ").join(row.name for row in absent)
    return [_("Not in this list, and still on duty: {trucks}.").format(trucks=names)] if absent else []


def _notes(scope: Scope) -> None:
    notes = scope.work.view(_View).notes
    if notes.get(scope.is_standing):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            with st.container():
                show_faults(notes[scope.is_standing], st.warning)
            st.button(_("Got it"), key="trucks-noted", on_click=notes[scope.is_standing].clear)


def _workbook(settings: Settings) -> bytes:
    rows = (
        truck_cells(truck)
        | {"type": type_label(truck.type), "on_duty": _("Yes") if truck.on_duty else _("No")}
        for truck in settings.trucks
    )
    headers = [_(SPECS["trucks"][key].label) for key in KEYS]
    return table_bytes(headers, [list(row.values()) for row in rows], ".xlsx")
