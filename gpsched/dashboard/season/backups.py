"""The backups on the page Saved days: how they stand, downloading, restoring, and the second folder."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import streamlit as st

from gpsched.dashboard import widgets
from gpsched.dashboard.messages import bind_gently, guarded, plain_errors, show_faults
from gpsched.dashboard.store_notices import after_replacing, moment_text, start_anew_button
from gpsched.dashboard.uploads import uploaded
from gpsched.dashboard.workspace import Workspace
from gpsched.errors import InputError
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.service import BACKUP_ENDING, BACKUP_LIMIT_MB, StoreLost, backups, outages

_MENU_PX = 420


@dataclass
class _RefusedFolder:
    """What was typed stays in the field, with the reason."""

    text: str = ""
    error: InputError | None = None


def backup_bar(work: Workspace) -> None:
    """One line: when the last good backup was made, and what can be done with backups."""
    state = work.call(backups.backup_state, work.now)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(markdown_text(_standing(state)), width="stretch")
        _second_folder_field(work, state)
        _download_button(work)
        _restore_menu(work, state)
    refused = work.view(_RefusedFolder).error
    if refused:
        show_faults(refused.faults)
    elif state.second_fault:
        show_faults([state.second_fault], st.warning)


def _standing(state: backups.BackupState) -> str:
    if not state.good_copies:
        return _("No backup yet. They are made by themselves, on each day that you work.")
    text = _("Last good backup: {time}").format(time=moment_text(state.good_copies[0].made_at))
    if not state.second_folder or not state.second_copy:
        return text
    if state.second_copy.made_at == state.good_copies[0].made_at:
        return f"{text} · {_('Also in the second folder')}"
    return f"{text} · " + _("In the second folder: {time}").format(
        time=moment_text(state.second_copy.made_at)
    )


def _second_folder_field(work: Workspace, state: backups.BackupState) -> None:
    refused = work.view(_RefusedFolder)

    def change(text: str) -> None:
        try:
            work.act(backups.set_second_folder, work.now, text)
            refused.error = None
        except InputError as error:
            refused.text, refused.error = text, error

    label = _("Second folder")
    st.caption(label, width="content")
    st.text_input(
        label,
        placeholder=_("For a second copy, such as E:\\"),
        label_visibility="collapsed",
        width=260,
        autocomplete="off",
        **bind_gently("second-folder", refused.text if refused.error else state.second_folder, change),
    )


def _download_button(work: Workspace) -> None:
    widgets.download(
        _("Download a backup"),
        lambda: work.call(backups.backup_bytes),
        f"gpsched-{work.now:%Y-%m-%d-%H%M}{BACKUP_ENDING}",
        key="backup",
        help=_("Days, the farm book, the ledger, fleet and fees, in one file. Keep it on another disk."),
        icon=":material/backup:",
        # It would have next to nothing in it.
        disabled=work.call(outages.lacks_the_file),
    )


def _restore_menu(work: Workspace, state: backups.BackupState) -> None:
    chosen = None
    with st.popover(_("Restore a backup"), icon=":material/history:"):
        if state.good_copies:
            by_name = {copy.path.name: copy for copy in state.good_copies}
            times = {name: moment_text(copy.made_at) for name, copy in by_name.items()}
            with st.container(horizontal=True, vertical_alignment="bottom", wrap=False, width=_MENU_PX):
                name = st.selectbox(_("An automatic backup"), times, 0, times.__getitem__, "backup-copy")
                if st.button(_("Restore…"), key="restore-copy"):
                    chosen = by_name[name]
        files = uploaded(_("A backup that gpsched made"), "backup", BACKUP_LIMIT_MB, width=_MENU_PX)
        if isinstance(work.store_error, StoreLost):
            start_anew_button(work, "start-anew-instead")
    ask = st.dialog(_("Restore this backup?"))(guarded(_confirm))
    with plain_errors():
        if chosen:
            contents = work.call(backups.copy_contents, chosen)
            ask(
                moment_text(chosen.made_at),
                contents,
                partial(work.act, backups.restore_copy, work.now, chosen),
            )
        for file in files:
            contents = work.call(backups.backup_contents, *file)
            ask(file[0], contents, partial(work.act, backups.restore, work.now, *file))


def _confirm(name: str, contents: backups.Contents, restore: Callable[[], Path | None]) -> None:
    st.markdown(markdown_text(name))
    text = _("Farmers: {farmers} · Days: {days} · Closed days: {closed_days}")
    st.markdown(f"**{text.format_map(contents._asdict())}**")
    if contents.damaged:
        names = _(", ").join(backups.name_of_day(damaged.key) for damaged in contents.damaged)
        st.warning(markdown_text(_("This backup is not whole. Damaged in it: {names}").format(names=names)))
    st.write(_("It replaces all that is stored now, which is first copied to a file in the data folder."))
    if st.button(_("Restore it"), key="confirm-restore", type="primary"):
        after_replacing(_("The backup is restored."), restore())
        st.rerun()
