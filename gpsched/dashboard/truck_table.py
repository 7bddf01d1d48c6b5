"""The table of trucks on the Fleet page.

It is made of plain fields and not of a grid, which would drop a pasted value that it does not know, and the
first key of a Chinese input method.
"""

from functools import partial
from typing import Any

import streamlit as st

from gpsched.dashboard import roster, widgets
from gpsched.dashboard.messages import bind, bind_gently, callback, guarded, plain_errors, show_faults, tell
from gpsched.dashboard.uploads import uploaded
from gpsched.dashboard.workspace import Workspace
from gpsched.errors import Fault
from gpsched.exports import table_bytes
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.model import SPECS, Settings
from gpsched.model.settings import type_label
from gpsched.readers.trucks import KEYS, TRUCKS_LIMIT_MB, is_on_duty, parse_trucks, truck_cells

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
_NOTES = "truck-notes"


def ways_in(work: Workspace) -> None:
    """Paste, upload and download. Put them in a horizontal container."""
    if st.button(_("Paste a list of trucks"), key="paste-trucks", icon=":material/content_paste:"):
        st.dialog(_("Paste a list of trucks"), width="large")(guarded(_paste))(work)
    with st.popover(_("Upload a list of trucks"), icon=":material/upload:"):
        for file in uploaded(_("An Excel, WPS or CSV file"), "trucks", TRUCKS_LIMIT_MB, width=360):
            with plain_errors():
                _take(work, *file)
    label = _("Download this table") if work.settings.trucks else _("Template")
    build = partial(_workbook, work.settings)
    widgets.download(label, build, _("trucks") + ".xlsx", key="trucks-file", type="tertiary")


def truck_table(work: Workspace) -> None:
    """A line of fields for each truck, and an empty one for the next."""
    rows = [*roster.rows_of(work), roster.Row(roster.BLANK)]
    with st.container(key="notices-trucks"):
        _notes(work)
    with st.container(border=True, gap="xsmall", key="trucks"):
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            for key in KEYS:
                spec = SPECS["trucks"][key]
                advice = _(spec.help) if key in ("from", "until") else None
                st.markdown(f"**{_(spec.label)}**", help=advice, width=_WIDTHS_PX[key])
        lines, pages = st.container(gap="xsmall"), -(-(len(rows) - 1) // _ROWS_A_PAGE)
        page = st.pagination(pages, key="truck-page") if pages > 1 else 1
        shown = range((page - 1) * _ROWS_A_PAGE, len(rows) if page >= pages else page * _ROWS_A_PAGE)
        for position in shown:
            with lines.container(gap=None):
                _line(work, position, rows[position], is_new=position == len(rows) - 1)
        if hidden := [str(n + 1) for n, row in enumerate(rows) if row.faults and n not in shown]:
            st.error(_("Unfinished rows on other pages: {numbers}").format(numbers=", ".join(hidden)))
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(markdown_text(_on_duty(work)))
            if cells := roster.last_removed(work):
                name = cells["plate"] or cells["driver"] or type_label(cells["type"])
                label = markdown_text(_("Put {truck} back").format(truck=name))
                back = callback(partial(roster.put_back, work))
                st.button(label, key="put-back", icon=":material/undo:", type="tertiary", on_click=back)


def _line(work: Workspace, position: int, row: roster.Row, is_new: bool) -> None:
    types = {vehicle.name: vehicle.label for vehicle in work.settings.vehicles}
    hints = {"plate": _("Add a truck here") * is_new, "from": _("No limit"), "until": _("No limit")}
    with st.container(horizontal=True, wrap=False, gap="xsmall", vertical_alignment="center"):
        for key in KEYS:
            name, label, text = f"trucks-{position}-{key}", _(SPECS["trucks"][key].label), row.cells[key]
            change = partial(_change, work, position, key)
            look: dict[str, Any] = {"label_visibility": "collapsed", "width": _WIDTHS_PX[key]}
            if key == "on_duty":
                st.checkbox(label, disabled=is_new, **look, **bind(name, is_on_duty(row.cells), change))
            elif key != "type":
                bound = bind_gently(name, text, change)
                st.text_input(label, placeholder=hints.get(key), autocomplete="off", **look, **bound)
            elif len(types) == 2 and all(len(shown) < 11 for shown in types.values()):
                labels = {choice: markdown_text(shown) for choice, shown in types.items()}
                bound = bind(name, text if text in types else None, change)
                st.segmented_control(
                    label, types, format_func=labels.__getitem__, required=True, **look, **bound
                )
            else:
                bound = bind(name, text if text in types else None, change)
                st.selectbox(label, types, None, types.__getitem__, placeholder=label, **look, **bound)
        if not is_new:
            remove = callback(partial(roster.remove, work, position))
            key = f"remove-truck-{position}"
            st.button(_("Remove"), key=key, icon=":material/delete:", type="tertiary", on_click=remove)
    if row.faults:
        lead = _("This change does not count yet.") if row.truck else _("This truck does not count yet.")
        said = " ".join(_fault_text(fault) for fault in row.faults)
        st.markdown(f":red[{markdown_text(f'{lead} {said}')}]")


def _fault_text(fault: Fault) -> str:
    """The field stands just above, so its label is place enough."""
    label = f"{fault.column} “{fault.value}”" if fault.value else fault.column
    text = str(Fault(fault.message, fault.remedy))
    return _("{place}: {text}").format(place=label, text=text) if label else text


def _change(work: Workspace, position: int, key: str, value: str | bool | None) -> None:
    text = ("yes" if value else "no") if isinstance(value, bool) else value or ""
    if "\t" in text.strip():
        # A field has only one line, so the rows can no longer be told apart.
        tell(_("That is several cells. Use “Paste a list of trucks” for them."))
    else:
        roster.edit(work, position, key, text)


def _on_duty(work: Workspace) -> str:
    """What the plan may use, as a type without rows is easily overlooked."""
    parts = []
    for vehicle in work.settings.vehicles:
        count = work.problem.trucks_on_duty(vehicle)
        if vehicle.name in work.problem.listed_trucks:
            text = _("{type}: {count} on duty.")
        elif count is None:
            text = _("{type}: none is listed, so a plan may use any number.")
        else:
            text = _("{type}: none is listed, so a plan may use the {count} set under Vehicle types.")
        parts.append(text.format(type=vehicle.label, count=count))
    if not all(truck.on_duty for truck in work.settings.trucks):
        parts.append(_("A truck stays off duty until you tick it again."))
    return " ".join(parts)


def _paste(work: Workspace) -> None:
    example = _("陕J·00001 分级车 王师傅 13000000001\n陕J·00002 预冷车 李师傅 13000000002 下午")
    with st.form("pasted-trucks", border=False):
        label = _(
            "Paste rows from Excel or WPS, with or without their headers, or type a line for each truck."
        )
        text = st.text_area(label, key="trucks-text", height=260, placeholder=example)
        if st.form_submit_button(_("Read the list"), key="read-trucks", type="primary"):
            _take(work, _("Pasted list"), text.encode(errors="replace"))


def _take(work: Workspace, name: str, data: bytes) -> None:
    rows, notes = parse_trucks(name, data, work.settings)
    merged = roster.merge(work, rows)
    tell(_("Trucks added: {added}. Trucks updated: {updated}.").format(**merged._asdict()))
    said = list(map(str, notes))
    if merged.absent:
        names = _(", ").join(t.plate or t.driver or type_label(t.type) for t in merged.absent)
        said.append(_("Not in this list, and still on duty: {trucks}.").format(trucks=names))
    work.memory[_NOTES] = said
    st.rerun()


def _notes(work: Workspace) -> None:
    if notes := work.memory.get(_NOTES):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            with st.container():
                show_faults(notes, st.warning)
            st.button(_("Got it"), key="trucks-noted", on_click=lambda: work.memory.pop(_NOTES, None))


def _workbook(settings: Settings) -> bytes:
    rows = (
        truck_cells(truck)
        | {"type": type_label(truck.type), "on_duty": _("Yes") if truck.on_duty else _("No")}
        for truck in settings.trucks
    )
    headers = [_(SPECS["trucks"][key].label) for key in KEYS]
    return table_bytes(headers, [list(row.values()) for row in rows], ".xlsx")
