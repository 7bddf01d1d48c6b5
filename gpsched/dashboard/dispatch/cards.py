"""Finding a truck or a farmer, and the card on which the dispatcher acts on them."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from gpsched.dashboard.dispatch import reporting
from gpsched.dashboard.dispatch.asking import explanation
from gpsched.dashboard.dispatch.board_day import BoardDay
from gpsched.dashboard.dispatch.moving import FALLBACK_TITLES, move_form
from gpsched.dashboard.dispatch.previews import propose_event
from gpsched.dashboard.dispatch.whole_day import replan_form
from gpsched.dashboard.messages import callback, plain_errors
from gpsched.dashboard.workspace import widget_value
from gpsched.figures import markdown_text, span, truck_name
from gpsched.i18n import _
from gpsched.model import SERVICE_LABELS, Site, VehicleId, VisitId
from gpsched.model.book import BookFarm
from gpsched.running import (
    Cancelled,
    Repaired,
    VisitMissed,
    doing,
    in_hand,
    left_to_fallback,
    trucks_of,
)
from gpsched.service import late_orders
from gpsched.service.late_orders import Hit
from gpsched.weights import weight

# By a tool's name, its button's label and its form.
Tools = dict[str, tuple[str, Callable[[], None]]]
_MOST_HITS, _MOST_TRUCKS = 10, 30


def search_box(board: BoardDay) -> str:
    """The text that is searched for. A single hit opens at once."""
    key = f"find-{board.selection.searches}"

    def typed() -> None:
        hits = _hits(board, widget_value(key))
        if len(hits) == 1 and not isinstance(hits[0], BookFarm):
            _open(board, hits[0])
        else:
            board.selection.choose()

    label = _("Name, village, plate, or the end of a phone number")
    options: dict[str, Any] = {
        "icon": ":material/search:",
        "label_visibility": "collapsed",
        "autocomplete": "off",
    }
    return st.text_input(
        label, key=key, placeholder=label, live="400ms", on_change=callback(typed), **options
    ).strip()


def _hits(board: BoardDay, text: str) -> list[Hit]:
    hits = board.work.call(late_orders.callers, board.work.day, text)
    return [hit for hit in hits if not isinstance(hit, BookFarm)] if board.work.closed else hits


def _open(board: BoardDay, hit: Hit) -> None:
    if isinstance(hit, BookFarm):
        board.selection.late_order(hit)
    elif isinstance(hit, Site):
        board.selection.choose(farm=hit.id)
    else:
        board.selection.choose(truck=hit)


def hit_list(board: BoardDay, text: str) -> None:
    hits = _hits(board, text)
    _buttons(board, hits, _MOST_HITS)
    if not hits:
        st.caption(_("No truck or farmer of this day fits."))
    if not (hits or board.work.closed):
        order = callback(lambda: board.selection.late_order(text))
        st.button(
            _("Take a late order from this caller"), key="order-for", icon=":material/add:", on_click=order
        )


def truck_list(board: BoardDay) -> None:
    trucks = sorted(trucks_of(board.running), key=lambda truck: truck not in board.running.status.broken)
    _buttons(board, [*trucks], _MOST_TRUCKS)


def _buttons(board: BoardDay, hits: list[Hit], most: int) -> None:
    with st.container(
        key="hits", gap="xxsmall", height=470 if len(hits[:most]) > _MOST_HITS else "content", border=False
    ):
        for number, hit in enumerate(hits[:most]):
            if isinstance(hit, BookFarm):
                name, more = hit.label, f":blue[{_('No order today. Take one?')}]"
            elif isinstance(hit, Site):
                name, more = hit.label, markdown_text(" · ".join(filter(None, (hit.village, hit.phone))))
            else:
                name, more = truck_name(hit), _doing(board, hit)
            label = f"**{markdown_text(name)}** &ensp; {more}"
            st.button(
                label, key=f"hit-{number}", width="stretch", on_click=callback(partial(_open, board, hit))
            )
    if len(hits) > most:
        st.caption(_("{count} more: type to narrow them down.").format(count=len(hits) - most))


def _doing(board: BoardDay, truck: VehicleId) -> str:
    text = markdown_text(doing(board.running, truck, board.now_min))
    return f":red[{text}]" if truck in board.running.status.broken else text


class InView(NamedTuple):
    """What the card is about. `visit` is one that is ordered, be it planned or not."""

    farm: Site | None
    visit: VisitId | None
    truck: VehicleId | None


def in_view(board: BoardDay) -> InView:
    """Choosing a farm, a visit or a truck brings the others with it."""
    chosen, day, problem = board.selection, board.running, board.work.problem
    if chosen.truck and not chosen.farm and (at_hand := in_hand(day, chosen.truck, board.now_min)):
        chosen.farm, chosen.service = at_hand.id
    farm = problem.site(chosen.farm) if chosen.farm in problem.table.index else None
    visit = min(
        (VisitId(farm.id, service) for service in farm.services) if farm else (),
        key=lambda key: (key.service != chosen.service, key not in day.plan.visits, key in day.done),
        default=None,
    )
    if visit and chosen.tool:
        # An open form stays with its visit, whatever another tab reports meanwhile.
        chosen.service = visit.service
    truck = day.plan.visits[visit].vehicle if visit in day.plan.visits else None
    truck = chosen.truck or truck
    return InView(farm, visit, truck and problem.vehicle(*truck))


def card(board: BoardDay, shown: InView) -> None:
    tools: Tools = {}
    with st.container(border=True, gap="xsmall", key="card"):
        # What was looked for comes first.
        for part in ("truck", "farm") if board.selection.truck else ("farm", "truck"):
            if part == "farm" and shown.farm:
                with st.container(gap="xsmall", key="card-farm"):
                    tools |= _farm_part(board, shown.farm, shown.visit)
            elif part == "truck" and shown.truck:
                with st.container(gap="xsmall", key="card-truck"):
                    tools |= _truck_part(board, shown.truck)
    if board.selection.tool in tools:
        with plain_errors():
            tools[board.selection.tool][1]()


def _farm_part(board: BoardDay, farm: Site, visit: VisitId | None) -> Tools:
    facts = [farm.village, farm.phone, span(farm.window_start_min, farm.window_end_min)]
    st.markdown(f"**{markdown_text(farm.label)}** &ensp; {markdown_text(' · '.join(filter(None, facts)))}")
    for key in (VisitId(farm.id, service) for service in farm.services):
        st.button(
            _visit_line(board, farm, key),
            key=f"visit-{key.service}",
            type="tertiary",
            icon=":material/radio_button_checked:" if key == visit else ":material/radio_button_unchecked:",
            on_click=callback(partial(board.selection.choose_visit, key)),
        )
    if not visit:
        st.caption(_("Cancelled"))
    return _tool_buttons(board, _farm_tools(board, farm, visit))


def _visit_line(board: BoardDay, farm: Site, key: VisitId) -> str:
    day, ordered = board.running, weight(farm.kg(key.service))
    planned, service = day.plan.visits.get(key), _(SERVICE_LABELS[key.service])
    if not planned:
        state = _(FALLBACK_TITLES[key.service]) if left_to_fallback(day, key) else _("Unserved")
        return f"{markdown_text(f'{service} {ordered}')} · :red[{state}]"
    amount = weight(day.done[key].kg if key in day.done else planned.kg)
    if amount != ordered:
        amount = _("{weight} (ordered: {ordered})").format(weight=amount, ordered=ordered)
    hours = span(planned.start_min, planned.end_min)
    line = markdown_text(f"{service} {amount} · {hours} · {planned.vehicle.label}")
    return f"{line} :green-badge[{_('Done')}]" if key in day.done else line


def _farm_tools(board: BoardDay, farm: Site, visit: VisitId | None) -> Tools:
    change = _("Change order"), partial(reporting.changed, board, farm)
    if not visit:
        return {"changed": change}
    day = board.running
    planned = day.plan.visits.get(visit)
    has_begun = planned is not None and planned.start_min < (board.now_min or 0)
    tools: Tools = {"done": (_("Mark done"), partial(reporting.done, board, visit))}
    if has_begun and visit not in day.done:
        tools["missed"] = _("Not made"), partial(propose_event, board, VisitMissed(None, *visit))
    tools["changed"] = change
    tools["cancelled"] = _("Cancel order"), partial(propose_event, board, Cancelled(None, farm.id))
    if planned and not has_begun:
        tools["move"] = _("Move"), partial(move_form, board, planned)
    if not board.work.settings.rules.fallback and any(left.farm == farm.id for left in day.plan.unserved):
        title = _("Use hand grading and the cold store today")
        tools["fallback"] = title, partial(replan_form, board, title, day.problem.with_rules(fallback=True))
    tools["explain"] = _("Explain"), partial(explanation, board, farm)
    return tools


def _truck_part(board: BoardDay, truck: VehicleId) -> Tools:
    name = markdown_text(truck_name(truck))
    st.markdown(f"**{name}** &ensp; {markdown_text(truck.phone)}  \n{_doing(board, truck)}")
    if truck in board.running.status.broken:
        repaired = partial(propose_event, board, Repaired(None, truck))
        return _tool_buttons(board, {"repaired": (_("Repaired"), repaired)})
    late, broken = (partial(form, board, truck) for form in (reporting.late, reporting.broken))
    return _tool_buttons(board, {"late": (_("Running late"), late), "broken": (_("Breakdown"), broken)})


def _tool_buttons(board: BoardDay, tools: Tools) -> Tools:
    if board.work.closed:
        return {}
    with st.container(horizontal=True, gap="xxsmall"):
        for name, (label, _form) in tools.items():
            is_open = board.selection.tool == name
            toggle = callback(partial(board.selection.open_tool, None if is_open else name))
            with st.container(key=f"open-tool-{name}" if is_open else None, width="content"):
                st.button(label, key=f"tool-{name}", on_click=toggle)
    return tools
