"""The list of the day's events."""

from functools import partial

import streamlit as st

from gpsched.dashboard.dispatch.board_day import BoardDay
from gpsched.dashboard.dispatch.previews import propose
from gpsched.dashboard.messages import callback, plain_errors
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.model import clock
from gpsched.service import reports

_LIST_PX = 450
_ROWS_IN_VIEW = 10
# The name of the tool is this and the event's id.
_TAKE_BACK = "take-back-"


def event_list(board: BoardDay) -> None:
    day, tool = board.work.day, board.selection.tool or ""
    if not day.events:
        st.caption(
            _("Nothing has been reported yet. Click a bar in the chart, or search for a truck or a farmer.")
        )
    if tool.startswith(_TAKE_BACK):
        with plain_errors():
            event_id = tool.removeprefix(_TAKE_BACK)
            propose(board, event_id, partial(reports.propose_taking_back, day, board.clock, event_id))
    height = _LIST_PX if len(day.events) > _ROWS_IN_VIEW else "content"
    with st.container(height=height, border=False, gap="xxsmall", key="event-list"):  # type: ignore[arg-type]
        for event in reversed(day.events):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                text = f"**{clock(event.at_min or 0)}** &ensp; {markdown_text(event.words(day.problem))}"
                st.markdown(text, width="stretch")
                if event.replaced and not board.work.closed:
                    key = _TAKE_BACK + event.id
                    ask = callback(partial(board.selection.open_tool, key))
                    st.button(_("Take back"), key=key, type="tertiary", icon=":material/undo:", on_click=ask)
