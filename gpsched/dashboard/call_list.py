"""Whom to ring since the plan was sent, with the words to say and a tick for each."""

from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from gpsched.dashboard import plan_files
from gpsched.dashboard.messages import callback
from gpsched.dashboard.workspace import Workspace
from gpsched.day import phase
from gpsched.day.sending import calls_left
from gpsched.dispatch import Call
from gpsched.dispatch.calls import heading_of
from gpsched.exports import call_text, table_bytes
from gpsched.figures import file_name, markdown_text
from gpsched.i18n import N_, _, get_language
from gpsched.running import Checklist
from gpsched.service import calls as service
from gpsched.service.calls import HandOut
from gpsched.weights import get_weight_unit

REPLAN_FOR_CALLS = N_("Plan again to see whom to ring.")
_MOST_SHOWN = 25
_LIST_PX = 450


@dataclass
class _Listed:
    """The calls, and all that they were worked out from."""

    made_from: object = None
    calls: list[Call] = field(default_factory=list)


def calls(work: Workspace) -> list[Call]:
    """The calls that are left, the most urgent first. A closed day has none."""
    if work.closed:
        return []
    listed, now = work.view(_Listed), work.now
    made_from = work.day, phase.now_min(work.day, now), get_language(), get_weight_unit()
    if listed.made_from != made_from:
        listed.made_from, listed.calls = made_from, calls_left(work.day, now)
    return listed.calls


def panel(work: Workspace) -> None:
    """The list, and under it those who have been told."""
    told = work.day.told
    if told is None:
        st.info(_("Once the plan has been sent, a change lists here whom to ring."))
        return
    if left := calls(work):
        _tools(work, left)
        _calls(work, left)
    else:
        st.success(_("Nobody needs a call."))
    if told.before_tick:
        _ticked(work, told)
    elif left:
        unsend_button(work, key="unsend-calls")


def unsend_button(work: Workspace, key: str) -> None:
    """Shown for as long as sending can be taken back. It asks first where that would drop calls."""
    if work.closed or not service.can_unsend(work.day):
        return
    label, unsend = _("Nothing was sent"), callback(partial(work.do, service.unsend))
    if not calls(work):
        st.button(label, key=key, type="tertiary", icon=":material/undo:", on_click=unsend)
        return
    with st.popover(label, type="tertiary", icon=":material/undo:"):
        st.write(
            _("If nobody was given the earlier plan, nobody needs a call. Undo cannot bring the list back.")
        )
        st.button(_("Empty the call list"), key=key, on_click=unsend)


def _tools(work: Workspace, left: list[Call]) -> None:
    # The file is made apart from the page, where the browser's time zone is not known.
    now = work.now

    def name(hand_out: HandOut) -> str:
        return file_name(_("Whom to call"), hand_out.problem, ".xlsx")

    def content(hand_out: HandOut) -> bytes:
        in_force = calls_left(hand_out.day, now)
        rows = [(call.heading, call.phone, call_text(hand_out.problem, call)) for call in in_force]
        return table_bytes((_("Whom to call"), _("Phone"), _("What to say")), rows, ".xlsx")

    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        st.caption(_("The most urgent first. Tick each once told."), width="stretch")
        plan_files.download(work, _("Download"), name, content, key="calls", type="tertiary")
        tick_all = callback(partial(work.do, service.tick, left))
        st.button(_("Tick all"), key="tick-all", type="tertiary", on_click=tick_all)


def _calls(work: Workspace, left: list[Call]) -> None:
    problem = plan_files.shown_hand_out(work).problem
    with st.container(
        height=_LIST_PX if len(left) > 3 else "content", border=False, gap="xsmall", key="call-list"
    ):
        for call in left[:_MOST_SHOWN]:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                heading = f"**{markdown_text(call.heading)}** &ensp; {markdown_text(call.phone)}"
                st.markdown(heading, width="stretch")
                st.button(
                    _("Told"),
                    key=f"tick-{call.person.key}",
                    icon=":material/check_box_outline_blank:",
                    on_click=callback(partial(work.do, service.tick, [call])),
                )
            st.code(call_text(problem, call), language=None, wrap_lines=True)
        if len(left) > _MOST_SHOWN:
            st.caption(_("{count} more").format(count=len(left) - _MOST_SHOWN))


def _ticked(work: Workspace, told: Checklist) -> None:
    with st.expander(_("Already told: {count}").format(count=len(told.before_tick))):
        st.caption(_("Click one to take its tick off."))
        for key in list(reversed(list(told.before_tick)))[:_MOST_SHOWN]:
            st.button(
                markdown_text(heading_of(told.told[key])),
                key=f"untick-{key}",
                type="tertiary",
                icon=":material/check_box:",
                disabled=work.closed,
                on_click=callback(partial(work.do, service.untick, key)),
            )
