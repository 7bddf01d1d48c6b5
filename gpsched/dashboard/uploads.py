"""An uploader that hands its files over once, and is then empty again."""

from typing import Any

import streamlit as st
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

from gpsched.dashboard.messages import callback, tell
from gpsched.dashboard.workspace import widget_value, workspace
from gpsched.i18n import _

File = tuple[str, bytes]


def uploaded(label: str, name: str, limit_mb: int, **options: Any) -> list[File]:
    """The files that have just arrived. Readers judge by content, so any ending will do."""
    work = workspace()
    number = work.uploads
    key = f"upload-{name}-{number}"

    def take() -> None:
        given = widget_value(key) or []
        listed = given if isinstance(given, list) else [given]
        # Streamlit gives a placeholder for a file that it no longer has, as after a lost connection.
        files = [file for file in listed if isinstance(file, UploadedFile)]
        if len(files) == len(listed):
            work.memory[f"upload-{name}"] = [(file.name, file.getvalue()) for file in files]
        elif work.uploads == number:
            tell(_("The upload did not arrive whole, so nothing was read. Choose the file again."))
        work.uploads += 1
        context = get_script_run_ctx()
        if context and isinstance(context.uploaded_file_mgr, MemoryUploadedFileManager):
            # Streamlit would hold every upload in memory until the tab is closed.
            for file in files:
                context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)

    st.file_uploader(label, key=key, on_change=callback(take), max_upload_size=limit_mb, **options)
    return list(work.memory.pop(f"upload-{name}", []))
