"""Finding a truck or a farmer, and the card on which the dispatcher acts on them."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from gpsched.dashboard.dispatch import reporting
from gpsched.dashboard.dispatch.asking import explanation
from gpsched.dashboard.dispatch.board_day import BoardDay
from gpsched.dashboard.dispatch.moving import FALLBACK_TITLES, move_form
from gpsched.dashboard.dispatch.whole_day import replan_form
from gpsched.dashboard.messages import callback, plain_errors
from gpsched.dashboard.season.centre import farm_book
from gpsched.dashboard.workspace import widget_value
from gpsched.figures import markdown_text, span, truck_name
from gpsched.i18n import _
from gpsched.model import SERVICE_LABELS, Site, VehicleId, Visit, VisitId
from gpsched.model.book import BookFarm
from gpsched.running import doing, find, in_hand, left_to_fallback, trucks_of
from gpsched.season.enrolment import search
from gpsched.weights import weight

Hit = VehicleId | Site | BookFarm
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
    """Today's trucks and farms, and then the book's farmers who have no order today."""
    work = board.work
    if not text.strip():
        return []
    known = search(farm_book(work), text) if work.date and work.table.geographic else []
    present = {(site.name, site.village) for site in work.table.sites}
    return [*find(board.running, text), *(farm for farm in known if (farm.name, farm.village) not in present)]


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


def in_view(board: BoardDay) -> tuple[Site | None, Visit | None, VehicleId | None]:
    """The farm, the visit and the truck that the card is about. Choosing one brings the others with it."""
    chosen, day, problem = board.selection, board.running, board.work.problem
    if chosen.truck and not chosen.farm and (visit := in_hand(day, chosen.truck, board.now_min)):
        chosen.farm, chosen.service = visit.id
    farm = problem.site(chosen.farm) if chosen.farm in problem.table.index else None
    keys = [VisitId(farm.id, service) for service in farm.services] if farm else []
    keys.sort(key=lambda key: (key.service != chosen.service, key in day.done))
    visit = next((day.plan.visits[key] for key in keys if key in day.plan.visits), None)
    truck = visit.vehicle if visit else chosen.truck
    return farm, visit, truck and problem.vehicle(*truck)


def card(board: BoardDay, farm: Site | None, visit: Visit | None, truck: VehicleId | None) -> None:
    tools: Tools = {}
    with st.container(border=True, gap="xsmall", key="card"):
        # What was looked for comes first.
        for part in ("truck", "farm") if board.selection.truck else ("farm", "truck"):
            if part == "farm" and farm:
                with st.container(gap="xsmall", key="card-farm"):
                    tools |= _farm_part(board, farm, visit)
            elif part == "truck" and truck:
                with st.container(gap="xsmall", key="card-truck"):
                    tools |= _truck_part(board, truck)
    if board.selection.tool in tools:
        with plain_errors():
            tools[board.selection.tool][1]()


def _farm_part(board: BoardDay, farm: Site, visit: Visit | None) -> Tools:
    day, facts = board.running, [farm.village, farm.phone, span(farm.window_start_min, farm.window_end_min)]
    st.markdown(f"**{markdown_text(farm.label)}** &ensp; {markdown_text(' · '.join(filter(None, facts)))}")
    for key in (VisitId(farm.id, service) for service in farm.services):
        planned, text = (
            day.plan.visits.get(key),
            f"{_(SERVICE_LABELS[key.service])} {weight(farm.kg(key.service))}",
        )
        if not planned:
            state = _(FALLBACK_TITLES[key.service]) if left_to_fallback(day, key) else _("Unserved")
            st.markdown(f"{markdown_text(text)} · :red[{state}]")
            continue
        text = markdown_text(f"{text} · {span(planned.start_min, planned.end_min)} · {planned.vehicle.label}")
        st.button(
            text + f" :green-badge[{_('Done')}]" * (key in day.done),
            key=f"visit-{key.service}",
            type="tertiary",
            icon=":material/radio_button_checked:"
            if planned is visit
            else ":material/radio_button_unchecked:",
            on_click=callback(partial(board.selection.choose_visit, key)),
        )
    tools: Tools = {"done": (_("Mark done"), partial(reporting.done, board, visit))} if visit else {}
    has_begun = visit is not None and visit.start_min < (board.now_min or 0)
    if visit and has_begun and visit.id not in day.done:
        tools["missed"] = _("Not made"), partial(reporting.missed, board, visit)
    tools["changed"] = _("Change order"), partial(reporting.changed, board, farm)
    if farm.services:
        tools["cancelled"] = _("Cancel order"), partial(reporting.cancelled, board, farm)
        tools |= {"move": (_("Move"), partial(move_form, board, visit))} if visit and not has_begun else {}
        if not board.work.settings.rules.fallback and any(left.farm == farm.id for left in day.plan.unserved):
            title = _("Use hand grading and the cold store today")
            tools["fallback"] = (
                title,
                partial(replan_form, board, day.problem.with_rules(fallback=True), title),
            )
        tools["explain"] = _("Explain"), partial(explanation, board, farm)
    else:
        st.caption(_("Cancelled"))
    return _tool_buttons(board, tools)


def _truck_part(board: BoardDay, truck: VehicleId) -> Tools:
    name = markdown_text(truck_name(truck))
    st.markdown(f"**{name}** &ensp; {markdown_text(truck.phone)}  \n{_doing(board, truck)}")
    if truck in board.running.status.broken:
        return _tool_buttons(board, {"repaired": (_("Repaired"), partial(reporting.repaired, board, truck))})
    late, broken = (partial(form, board, truck) for form in (reporting.late, reporting.broken))
    return _tool_buttons(board, {"late": (_("Running late"), late), "broken": (_("Breakdown"), broken)})


def _tool_buttons(board: BoardDay, tools: Tools) -> Tools:
    with st.container(horizontal=True, gap="xxsmall"):
        for name, (label, _form) in tools.items():
            is_open = board.selection.tool == name
            toggle = callback(partial(board.selection.open_tool, None if is_open else name))
            with st.container(key=f"open-tool-{name}" if is_open else None, width="content"):
                st.button(label, key=f"tool-{name}", on_click=toggle)
    return tools
