"""Saving, opening, copying, deleting and comparing days."""

import re
from dataclasses import replace
from datetime import datetime

import streamlit as st

from gpsched.dashboard import dates, widgets
from gpsched.dashboard.farms import undo_button
from gpsched.dashboard.messages import guarded, plain_errors, show_faults, tell
from gpsched.dashboard.season.backups import backup_buttons
from gpsched.dashboard.shell import page_path
from gpsched.dashboard.uploads import uploaded
from gpsched.dashboard.visitor import today
from gpsched.dashboard.workspace import Workspace
from gpsched.figures import date_text, markdown_text, shown
from gpsched.i18n import _
from gpsched.storage import (
    DAY_ENDING,
    DAY_LIMIT_MB,
    DatedDay,
    Day,
    Inputs,
    NameTaken,
    SavedDay,
    comparison,
    day_bytes,
    read_day_file,
)

_DAYS_A_PAGE = 8


def save_bar(work: Workspace) -> None:
    """Save a copy, and take days or backups to and from files."""
    day = work.day
    suggested = work.memory.get("day-name", (work.date or today()).isoformat())
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input(_("Save a copy of this day as"), suggested, max_chars=80, width=220).strip()
        saving = st.button(_("Save"), key="save", type="primary", icon=":material/save:")
        st.space("stretch")
        undo_button(work)
        file_name = re.sub(r'[\\/:*?"<>|]', "-", name or suggested) + DAY_ENDING
        widgets.download(_("Download as one file"), lambda: day_bytes(day), file_name, key="day-file")
        with st.popover(_("Open a day's file"), icon=":material/upload:"):
            for file in uploaded(_("A file that gpsched downloaded"), "day", DAY_LIMIT_MB, width=360):
                with plain_errors():
                    work.open(read_day_file(*file))
                    st.switch_page(page_path("plan"))
        backup_buttons(work)
    if saving:
        with plain_errors():
            try:
                _save(work, name, work.memory.get("day-revision"))
            except NameTaken as taken:
                st.dialog(_("Replace the saved day?"))(guarded(_confirm_replacing))(work, name, taken)


def _save(work: Workspace, name: str, replacing: str | None) -> None:
    revision = work.store.save(name, replace(work.day, title=name), replacing)
    if not work.date:
        work.change(title=name)
    work.memory |= {"day-name": name, "day-revision": revision}
    tell(_("Saved as “{name}”.").format(name=name))
    st.rerun()


def _confirm_replacing(work: Workspace, name: str, taken: NameTaken) -> None:
    show_faults(taken.faults, st.warning)
    if _confirmed(_("Replace it")):
        _save(work, name, taken.revision)


def _confirm_deleting(work: Workspace, kept: SavedDay | DatedDay) -> None:
    name = kept.name if isinstance(kept, SavedDay) else date_text(kept.date)
    st.write(markdown_text(_("“{name}” will be gone for good.").format(name=name)))
    if _confirmed(_("Delete it")):
        work.store.delete(kept)
        if isinstance(kept, DatedDay) and kept.date == work.date:
            work.open(work.day)
        st.rerun()


def _confirmed(label: str) -> bool:
    with st.container(horizontal=True, horizontal_alignment="right"):
        if st.button(_("Keep it"), key="keep"):
            st.rerun()
        return st.button(label, key="confirm", type="primary")


def day_list(work: Workspace) -> None:
    """The season's days, the latest first, and then the copies that were saved by name."""
    days: list[SavedDay | DatedDay] = [*work.store.dated_days(), *work.store.saved_days()]
    if not days:
        st.info(_("No day has been saved yet. A day with your own farms is kept by itself, under its date."))
        return
    pages, rows = -(-len(days) // _DAYS_A_PAGE), st.container(gap="xsmall")
    first = (st.pagination(pages) - 1) * _DAYS_A_PAGE if pages > 1 else 0
    for saved in days[first : first + _DAYS_A_PAGE]:
        with rows.container(border=True, horizontal=True, vertical_alignment="center"):
            _day_row(work, saved)


def _name(kept: SavedDay | DatedDay) -> str:
    return kept.name if isinstance(kept, SavedDay) else dates.date_label(kept.date)


def _load(work: Workspace, kept: SavedDay | DatedDay) -> Day:
    return work.store.open(kept.name) if isinstance(kept, SavedDay) else work.store.dated_day(kept.date)[0]


def _day_row(work: Workspace, kept: SavedDay | DatedDay) -> None:
    st.markdown(f"**{markdown_text(_name(kept))}**", width=300)
    facts = [
        _("Farms: {count}").format(count=kept.farms),
        _("No plan") if kept.cost is None else _("{amount} yuan").format(amount=shown(kept.cost, "money")),
    ]
    if isinstance(kept, SavedDay):
        time = f"{datetime.fromtimestamp(kept.changed_at):%Y-%m-%d %H:%M}"
        facts.append(_("A copy, saved {time}").format(time=time))
    closed = isinstance(kept, DatedDay) and kept.closed
    st.caption(" · ".join(facts + [_("Closed")] * closed))
    if st.button(_("Open"), key=f"open-{kept.revision}"):
        if isinstance(kept, SavedDay):
            work.open(work.store.open(kept.name))
            work.memory |= {"day-name": kept.name, "day-revision": kept.revision}
        else:
            work.open_date(kept.date)
        st.switch_page(page_path("plan" if kept.farms else "farms"))
    explained = _("Start from its farms, fleet and roads, without its plan.")
    if st.button(_("Copy for tomorrow"), key=f"copy-{kept.revision}", help=explained):
        _copy_for_tomorrow(work, _load(work, kept).inputs)
        st.switch_page(page_path("farms"))
    reopen = _("Reopen it in the ledger first.") if closed else None
    if st.button(_("Delete"), key=f"delete-{kept.revision}", disabled=closed, help=reopen):
        st.dialog(_("Delete the saved day?"))(guarded(_confirm_deleting))(work, kept)


def _copy_for_tomorrow(work: Workspace, inputs: Inputs) -> None:
    dates.start_day(work, Day("", inputs), tomorrow := today() + dates.ONE_DAY)
    earlier = work.previous
    if earlier and earlier.date == tomorrow and (count := len(earlier.day.inputs.problem.table.farms)):
        text = _("This table has replaced the earlier one for {earlier}, which had {count} farms.")
        tell(text.format(earlier=date_text(tomorrow), count=count))


def compare(work: Workspace) -> None:
    """Any two plans side by side."""
    others: list[SavedDay | DatedDay] = [
        *work.store.saved_days(),
        *(day for day in work.store.dated_days() if day.date != work.date),
    ]
    days = {kept.revision: kept for kept in others if kept.cost is not None}
    names = {revision: _name(kept) for revision, kept in days.items()}
    names |= {"": _("The current plan")} if work.planned else {}
    if len(names) < 2:
        st.info(_("Save a day that has a plan, and it can be compared with the current plan or another."))
        return
    chosen = [
        column.selectbox(label, names, position, names.__getitem__)
        for column, label, position in zip(
            st.columns(2), (_("First plan"), _("Second plan")), (0, len(names) - 1), strict=True
        )
    ]
    first, second = (_load(work, days[key]).planned if key else work.planned for key in chosen)
    if not (first and second):
        st.rerun()
    tables = comparison(first, second)
    places = [*st.columns(2), st.container(), st.container()]
    for number, (place, table) in enumerate(zip(places, tables, strict=True)):
        with place:
            st.markdown(f"**{table.title}**")
            if table.rows:
                height = "content" if len(table.rows) < 15 else 420
                widgets.table(table, figures_as_text=number < 2, height=height, row_height=28)
            else:
                st.caption(_("There are none."))
