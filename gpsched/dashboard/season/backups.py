"""Backing everything up into one file, and restoring it."""

import streamlit as st

from gpsched.dashboard import widgets
from gpsched.dashboard.messages import guarded, plain_errors, tell
from gpsched.dashboard.uploads import File, uploaded
from gpsched.dashboard.visitor import now
from gpsched.dashboard.workspace import Workspace, start_afresh
from gpsched.i18n import _
from gpsched.storage import BACKUP_ENDING, BACKUP_LIMIT_MB, backup_bytes, backup_contents, restore
from gpsched.storage.backup import Contents


def backup_buttons(work: Workspace) -> None:
    """Put them in a horizontal container."""
    store, name = work.store, f"gpsched-{now():%Y-%m-%d-%H%M}{BACKUP_ENDING}"
    advice = _("Days, the farm book, the ledger, fleet and fees, in one file. Keep it on another disk.")
    label = _("Back everything up")
    widgets.download(
        label, lambda: backup_bytes(store), name, key="backup", help=advice, icon=":material/backup:"
    )
    with st.popover(_("Restore a backup"), icon=":material/history:"):
        files = uploaded(_("A backup that gpsched made"), "backup", BACKUP_LIMIT_MB, width=360)
    for file in files:
        with plain_errors():
            st.dialog(_("Restore this backup?"))(guarded(_confirm))(work, file, backup_contents(*file))


def _confirm(work: Workspace, file: File, contents: Contents) -> None:
    text = _("Farmers: {farmers} · Days: {days} · Closed days: {closed_days}")
    st.markdown(f"**{text.format_map(contents._asdict())}**")
    st.write(_("It replaces all that is stored now, which is first copied to a file in the data folder."))
    if st.button(_("Restore it"), key="confirm-restore", type="primary"):
        kept = restore(work.store, *file)
        start_afresh()
        tell(_("The backup is restored."))
        if kept:
            tell(_("What was stored before is kept in {path}.").format(path=kept))
        st.rerun()
