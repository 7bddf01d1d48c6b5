"""Downloads of the plan. Each is made at the click, from the plan that is then in force."""

from collections.abc import Callable
from contextvars import copy_context
from typing import Any

import streamlit as st
from streamlit import runtime

from gpsched.dashboard.workspace import Workspace
from gpsched.errors import InputError
from gpsched.i18n import _
from gpsched.service import calls
from gpsched.service.calls import HandOut


def shown_hand_out(work: Workspace) -> HandOut:
    """For what is drawn on the page. The day must have a plan."""
    return HandOut.of(work.day, work.preferences.get(calls.CENTRE_PHONE) or "")


def has_plan_to_hand_out(work: Workspace) -> bool:
    return work.planned is not None and bool(work.table.farms)


def download(
    work: Workspace,
    label: str,
    name: Callable[[HandOut], str],
    content: Callable[[HandOut], bytes],
    **options: Any,
) -> None:
    """A button for a file of the plan. `name` and `content` may not use `st`."""
    seen, context = work.stored, copy_context()

    def named_content() -> tuple[str, bytes]:
        try:
            in_force = work.call(calls.hand_out, seen)
            return name(in_force), content(in_force)
        except InputError as refusal:
            # Streamlit would only say, in English, that it has failed.
            return _("No file could be made") + ".txt", str(refusal).encode("utf-8-sig")

    def build() -> bytes:
        file_name, data = context.copy().run(named_content)
        _rename(build, file_name)
        return data

    options.setdefault("icon", ":material/download:")
    st.download_button(label, build, name(shown_hand_out(work)), on_click="ignore", **options)


def _rename(build: Callable[[], bytes], file_name: str) -> None:
    """The name holds the version, and Streamlit fixes it when the button is drawn."""
    if not runtime.exists():
        return
    for entry in list(runtime.get_instance().media_file_mgr._deferred_callables.values()):
        if entry["callable"] is build:
            entry["filename"] = file_name
