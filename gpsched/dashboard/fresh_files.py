"""Downloads that are made and named at the click, since another tab may have outdated the screen."""

from collections.abc import Callable
from contextvars import copy_context
from typing import Any

import streamlit as st
from streamlit import runtime

from gpsched.errors import InputError
from gpsched.i18n import _


def fresh_download(
    label: str, shown_name: str, named_content: Callable[[], tuple[str, bytes]], **options: Any
) -> None:
    """`named_content` runs in this tab's language, and may not use `st`."""
    context = copy_context()

    def file_or_refusal() -> tuple[str, bytes]:
        try:
            return named_content()
        except InputError as refusal:
            # Streamlit would only say, in English, that it has failed.
            return _("No file could be made") + ".txt", str(refusal).encode("utf-8-sig")

    def build() -> bytes:
        file_name, data = context.copy().run(file_or_refusal)
        _rename(build, file_name)
        return data

    options.setdefault("icon", ":material/download:")
    options.setdefault("on_click", "ignore")
    st.download_button(label, build, shown_name, **options)


def _rename(build: Callable[[], bytes], file_name: str) -> None:
    """Streamlit fixes the name when the button is drawn."""
    if not runtime.exists():
        return
    for entry in list(runtime.get_instance().media_file_mgr._deferred_callables.values()):
        if entry["callable"] is build:
            entry["filename"] = file_name
