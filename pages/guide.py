"""The planner's guide from docs/, in the language of the page."""

import re

import streamlit as st

from gpsched.dashboard.shell import page
from gpsched.i18n import get_language
from gpsched.samples import sample_folder

with page(), st.container(key="guide"):
    docs = sample_folder().parent / "docs"
    guide = (docs / ("guide.zh.md" if get_language() == "zh" else "guide.md")).read_text(encoding="utf-8")
    # Markdown cannot reach a file on the server, so each picture is sent by itself.
    for block in re.split(r"^(!\[.*\))$", guide, flags=re.MULTILINE):
        if picture := re.fullmatch(r"!\[(.*)\]\((.*)\)", block):
            with st.container(border=True):
                st.image(docs / picture[2], picture[1], width="stretch", output_format="PNG")
        else:
            st.markdown(block, anchors=False)
