"""What every page says of a store that fails, is lost or has a damaged day, with the way out."""

import datetime
from functools import partial
from pathlib import Path

import streamlit as st

from gpsched.dashboard.messages import callback, show_faults, tell
from gpsched.dashboard.visitor import visitor
from gpsched.dashboard.workspace import Workspace, start_afresh, workspace
from gpsched.errors import InputError
from gpsched.figures import date_text, markdown_text
from gpsched.i18n import _
from gpsched.service import DamagedDay, StoreLost, backups, outages

_DAMAGED_DAYS_SHOWN = 2


def store_notices(work: Workspace) -> None:
    """Nothing while all is well."""
    if not (work.store_error or work.call(backups.has_trouble)):
        return
    state = work.call(backups.backup_state, work.now)
    if work.store_error:
        if work.call(outages.lacks_the_file):
            advice = _(
                "You can go on planning, without the other days and the farm book. Keep gpsched running."
            )
        else:
            advice = _("You can go on. Keep gpsched running, and it is saved as soon as that can be done.")
        _failure(work, state, work.store_error, _("Your work is not being saved."), advice)
    elif state.failure:
        _failure(work, state, state.failure, _("No backup could be made."))
    for damaged in state.damaged_days[:_DAMAGED_DAYS_SHOWN]:
        _damaged_day(work, damaged, has_backups=bool(state.good_copies))
    if others := state.damaged_days[_DAMAGED_DAYS_SHOWN:]:
        names = _(", ").join(backups.name_of_day(damaged.key) for damaged in others)
        st.error(markdown_text(_("Also damaged: {names}").format(names=names)))


def moment_text(moment: datetime.datetime) -> str:
    return f"{date_text(moment.date())} {moment:%H:%M}"


def after_replacing(done: str, kept: Path | None) -> None:
    """The store is another now, so the tab starts as a new one would, on the same date."""
    date = workspace().date
    start_afresh()
    visitor().came_from_date = date.isoformat() if date else ""
    tell(done)
    if kept:
        tell(_("What was stored before is kept in {path}.").format(path=kept))


def start_anew_button(work: Workspace, key: str) -> None:
    """For a store that is lost."""

    def start() -> None:
        after_replacing(_("A new store is started."), work.act(backups.start_anew, work.now))

    advice = _("It has no days and no farmers. What is left of the old one stays in the data folder.")
    st.button(_("Start a new store"), key=key, help=advice, on_click=callback(start))


def _failure(
    work: Workspace, state: backups.BackupState, error: InputError, lead: str, advice: str = ""
) -> None:
    said = [_("{message} {remedy}").format(message=error, remedy=advice).strip()]
    if not isinstance(error, StoreLost):
        show_faults(said, st.warning, lead)
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        show_faults(said, st.error, lead)
        if not state.good_copies:
            start_anew_button(work, "start-anew")
            return
        copy = state.good_copies[0]

        def restore() -> None:
            after_replacing(
                _("The backup is restored."), work.act(backups.restore_lost_store, work.now, copy)
            )

        label = _("Restore the backup of {time}").format(time=moment_text(copy.made_at))
        st.button(markdown_text(label), key="restore-last-good", type="primary", on_click=callback(restore))


def _damaged_day(work: Workspace, damaged: DamagedDay, *, has_backups: bool) -> None:
    name = backups.name_of_day(damaged.key)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        text = _("“{name}” is damaged in the store, and shows as empty. No new backup is whole meanwhile.")
        st.error(markdown_text(text.format(name=name)))
        if has_backups:
            restore = callback(partial(_restore_day, work, damaged))
            st.button(
                _("Restore it from the last good backup"),
                key=f"restore-{damaged.revision}",
                type="primary",
                on_click=restore,
            )
        advice = _("Deletes what is left of it. The ledger and all other days stay.")
        give_up = callback(partial(_give_up_day, work, damaged))
        st.button(_("Give it up"), key=f"give-up-{damaged.revision}", help=advice, on_click=give_up)


def _restore_day(work: Workspace, damaged: DamagedDay) -> None:
    copy = work.act(backups.restore_day, work.now, damaged)
    text = _("“{name}” is as it was on {time}.")
    tell(text.format(name=backups.name_of_day(damaged.key), time=moment_text(copy.made_at)))


def _give_up_day(work: Workspace, damaged: DamagedDay) -> None:
    kept = work.act(backups.give_up_day, work.now, damaged)
    tell(_("What was stored before is kept in {path}.").format(path=kept))
