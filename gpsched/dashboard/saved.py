"""Saving, opening, copying, deleting and comparing days."""

import re
from dataclasses import dataclass
from datetime import datetime

import streamlit as st

from gpsched.dashboard import dates, widgets
from gpsched.dashboard.messages import guarded, plain_errors, show_faults, tell
from gpsched.dashboard.season.backups import backup_bar
from gpsched.dashboard.shell import page_path
from gpsched.dashboard.uploads import uploaded
from gpsched.dashboard.visitor import today
from gpsched.dashboard.workspace import Workspace
from gpsched.day import Day
from gpsched.day.compare import comparison
from gpsched.figures import date_text, markdown_text, shown
from gpsched.i18n import _
from gpsched.service import DAY_ENDING, DAY_LIMIT_MB, DatedDay, SavedDay, days, steps
from gpsched.service.days import NameTaken

_DAYS_A_PAGE = 8


@dataclass
class _SavedAs:
    """The saved copy that this tab last wrote or opened, which it may overwrite without a question."""

    name: str = ""
    revision: str = ""


def save_bar(work: Workspace) -> None:
    """Save a copy, and take days or backups to and from files."""
    seen, saved_as = work.stored, work.view(_SavedAs)
    suggested = saved_as.name or (work.date or work.day.copy_of or today()).isoformat()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input(_("Save a copy of this day as"), suggested, max_chars=80, width=220).strip()
        saving = st.button(_("Save"), key="save", type="primary", icon=":material/save:")
        st.space("stretch")
        file_name = re.sub(r'[\\/:*?"<>|]', "-", name or suggested) + DAY_ENDING
        widgets.download(
            _("Download as one file"), lambda: work.call(days.day_file, seen), file_name, key="day-file"
        )
        with st.popover(_("Open a day's file"), icon=":material/upload:"):
            for file in uploaded(_("A file that gpsched downloaded"), "day", DAY_LIMIT_MB, width=360):
                with plain_errors():
                    work.show(work.act(days.open_day_file, work.now, work.draft, *file))
                    st.switch_page(page_path("plan"))
    backup_bar(work)
    if saving:
        with plain_errors():
            try:
                _save(work, name, saved_as.revision)
            except NameTaken as taken:
                st.dialog(_("Replace the saved day?"))(guarded(_confirm_replacing))(work, name, taken)


def _save(work: Workspace, name: str, replacing: str) -> None:
    saved_as = work.view(_SavedAs)
    saved_as.name, saved_as.revision = name, work.do(days.save_copy, name, replacing).revision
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
        work.act(days.delete_day, work.now, kept)
        st.rerun()


def _confirmed(label: str) -> bool:
    with st.container(horizontal=True, horizontal_alignment="right"):
        if st.button(_("Keep it"), key="keep"):
            st.rerun()
        return st.button(label, key="confirm", type="primary")


def day_list(work: Workspace) -> None:
    """The season's days, the latest first, and then the copies that were saved by name."""
    listed: list[SavedDay | DatedDay] = [*work.call(days.dated_days), *work.call(days.saved_days)]
    if not listed:
        st.info(_("No day has been saved yet. A day with your own farms is kept by itself, under its date."))
        return
    pages, rows = -(-len(listed) // _DAYS_A_PAGE), st.container(gap="xsmall")
    first = (st.pagination(pages) - 1) * _DAYS_A_PAGE if pages > 1 else 0
    for saved in listed[first : first + _DAYS_A_PAGE]:
        with rows.container(border=True, horizontal=True, vertical_alignment="center"):
            _day_row(work, saved)


def _name(kept: SavedDay | DatedDay) -> str:
    return kept.name if isinstance(kept, SavedDay) else dates.date_label(kept.date)


def _load(work: Workspace, kept: SavedDay | DatedDay) -> Day:
    return work.call(steps.read_day, kept.key).day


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
    if closed:
        facts.append(_("Closed"))
    st.caption(" · ".join(facts))
    if st.button(_("Open"), key=f"open-{kept.revision}"):
        if isinstance(kept, SavedDay):
            work.open_copy(_load(work, kept))
            saved_as = work.view(_SavedAs)
            saved_as.name, saved_as.revision = kept.name, kept.revision
        else:
            work.open_date(kept.date)
        st.switch_page(page_path("plan" if kept.farms else "farms"))
    explained = _("Start from its farms, fleet and roads, without its plan.")
    if st.button(_("Copy for tomorrow"), key=f"copy-{kept.revision}", help=explained):
        _copy_for_tomorrow(work, kept)
        st.switch_page(page_path("farms"))
    reopen = _("Reopen it in the ledger first.") if closed else None
    if st.button(_("Delete"), key=f"delete-{kept.revision}", disabled=closed, help=reopen):
        st.dialog(_("Delete the saved day?"))(guarded(_confirm_deleting))(work, kept)


def _copy_for_tomorrow(work: Workspace, kept: SavedDay | DatedDay) -> None:
    tomorrow = today() + dates.ONE_DAY
    replaced = work.call(steps.read_day, tomorrow)
    work.show(work.act(days.copy_to_date, replaced, work.now, kept))
    if count := len(replaced.day.table.farms):
        text = _("This table has replaced the earlier one for {earlier}, which had {count} farms.")
        tell(text.format(earlier=date_text(tomorrow), count=count))


def compare(work: Workspace) -> None:
    """Any two plans side by side."""
    others: list[SavedDay | DatedDay] = [
        *work.call(days.saved_days),
        *(day for day in work.call(days.dated_days) if day.date != work.date),
    ]
    planned = {kept.revision: kept for kept in others if kept.cost is not None}
    names = {revision: _name(kept) for revision, kept in planned.items()}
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
    first, second = (_load(work, planned[key]).planned if key else work.planned for key in chosen)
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
