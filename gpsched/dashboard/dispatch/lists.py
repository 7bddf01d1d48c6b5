"""The call list, and the list of the day's events."""

from functools import partial

import streamlit as st

from gpsched.dashboard import widgets
from gpsched.dashboard.dispatch.board_day import BoardDay
from gpsched.dashboard.dispatch.previews import propose
from gpsched.dashboard.messages import callback, plain_errors
from gpsched.dispatch.calls import heading_of
from gpsched.exports import call_text, table_bytes, with_centre_phone
from gpsched.figures import file_name, markdown_text
from gpsched.i18n import _
from gpsched.model import clock
from gpsched.running import Call, Checklist, take_back

_MOST_SHOWN = 25
_LIST_PX = 450


def call_list(board: BoardDay) -> None:
    calls, checklist = board.calls, board.checklist
    words = partial(call_text, with_centre_phone(board.planned.problem, widgets.centre_phone()))

    def tick(made: list[Call]) -> None:
        board.selection.panel = "calls"
        board.change_checklist(lambda listed: listed.ticked(made))

    if not calls:
        st.success(
            _("Nobody needs a call.")
            if checklist
            else _("Once the plan changes during the day, whom to ring is listed here.")
        )
    else:
        with st.container(horizontal=True, vertical_alignment="center", gap="small"):
            st.caption(_("The most urgent first. Tick each once told."), width="stretch")
            headers = _("Whom to call"), _("Phone"), _("What to say")
            build = partial(
                table_bytes, headers, [(call.heading, call.phone, words(call)) for call in calls], ".xlsx"
            )
            name = file_name(_("Whom to call"), board.work.problem, ".xlsx")
            widgets.download(_("Download"), build, name, key="calls", type="tertiary")
            st.button(_("Tick all"), key="tick-all", type="tertiary", on_click=callback(partial(tick, calls)))
        with st.container(
            height=_LIST_PX if len(calls) > 3 else "content", border=False, gap="xsmall", key="call-list"
        ):
            for call in calls[:_MOST_SHOWN]:
                with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                    st.markdown(
                        f"**{markdown_text(call.heading)}** &ensp; {markdown_text(call.phone)}",
                        width="stretch",
                    )
                    told = callback(partial(tick, [call]))
                    st.button(
                        _("Told"),
                        key=f"tick-{call.person.key}",
                        icon=":material/check_box_outline_blank:",
                        on_click=told,
                    )
                st.code(words(call), language=None, wrap_lines=True)
            if len(calls) > _MOST_SHOWN:
                st.caption(_("{count} more").format(count=len(calls) - _MOST_SHOWN))
    if checklist and checklist.before_tick:
        _ticked(board, checklist)


def _ticked(board: BoardDay, checklist: Checklist) -> None:
    with st.expander(_("Already told: {count}").format(count=len(checklist.before_tick))):
        st.caption(_("Click one to take its tick off."))
        for key in list(reversed(list(checklist.before_tick)))[:_MOST_SHOWN]:
            st.button(
                markdown_text(heading_of(checklist.told[key])),
                key=f"untick-{key}",
                type="tertiary",
                icon=":material/check_box:",
                on_click=callback(partial(board.change_checklist, partial(Checklist.unticked, key=key))),
            )


def event_list(board: BoardDay) -> None:
    day, now_min, chosen = board.running, board.now_min, board.selection
    if not day.events:
        st.caption(
            _("Nothing has been reported yet. Click a bar in the chart, or search for a truck or a farmer.")
        )
    tools = {f"take-back-{event.id}": event for event in day.events}
    if asked := tools.get(chosen.tool or ""):
        title = _("Take back: {event}").format(event=asked.words(day.problem))
        with plain_errors():
            propose(board, title, chosen.tool, lambda **search: take_back(day, asked.id, now_min, **search))
    with st.container(
        height=_LIST_PX if len(tools) > 10 else "content", border=False, gap="xxsmall", key="event-list"
    ):
        for tool, event in reversed(tools.items()):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                text = f"**{clock(event.at_min or 0)}** &ensp; {markdown_text(event.words(day.problem))}"
                st.markdown(text, width="stretch")
                if event.replaced:
                    ask = callback(partial(chosen.open_tool, tool))
                    st.button(_("Take back"), key=tool, type="tertiary", icon=":material/undo:", on_click=ask)
