"""An uploader that hands its files over once, and is then empty again."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from secrets import token_hex
from typing import Any

import streamlit as st
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import StopException, get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

from gpsched.dashboard.messages import callback, tell
from gpsched.dashboard.workspace import widget_value, workspace
from gpsched.i18n import _

File = tuple[str, bytes]


@dataclass
class _Uploaders:
    # In every uploader's key. A new one empties them.
    round: str = field(default_factory=lambda: token_hex(4))
    # By an uploader's name, the files that no run has finished with yet.
    arrived: dict[str, list[File]] = field(default_factory=dict)


# The files that this run of a page was given: the memory that holds them, and their key there.
_handed_over: ContextVar[list[tuple[dict[str, Any], str]] | None] = ContextVar("handed_over", default=None)


@contextmanager
def holding_uploads() -> Iterator[None]:
    """A click stops the run that is reading an upload, so the files stay until a run ends in another way."""
    handed: list[tuple[dict[str, Any], str]] = []
    token = _handed_over.set(handed)
    try:
        yield
    except StopException:
        handed.clear()
        raise
    finally:
        _handed_over.reset(token)
        for memory, key in handed:
            memory.pop(key, None)


def uploaded(label: str, name: str, limit_mb: int, **options: Any) -> list[File]:
    """The files that have just arrived. Readers judge by content, so any ending will do."""
    view = workspace().view(_Uploaders)
    drawn_in = view.round
    key = f"upload-{name}-{drawn_in}"

    def take() -> None:
        given = widget_value(key) or []
        listed = given if isinstance(given, list) else [given]
        # Streamlit gives a placeholder for a file that it no longer has, as after a lost connection.
        files = [file for file in listed if isinstance(file, UploadedFile)]
        if len(files) == len(listed):
            view.arrived[name] = [(file.name, file.getvalue()) for file in files]
        elif view.round == drawn_in:
            tell(_("The upload did not arrive whole, so nothing was read. Choose the file again."))
        view.round = token_hex(4)
        context = get_script_run_ctx()
        if context and isinstance(context.uploaded_file_mgr, MemoryUploadedFileManager):
            # Streamlit would hold every upload in memory until the tab is closed.
            for file in files:
                context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)

    st.file_uploader(label, key=key, on_change=callback(take), max_upload_size=limit_mb, **options)
    if (handed := _handed_over.get()) is None:
        return list(view.arrived.pop(name, []))
    if name in view.arrived:
        handed.append((view.arrived, name))
    return list(view.arrived.get(name, []))
