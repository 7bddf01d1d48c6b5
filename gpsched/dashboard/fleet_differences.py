"""In what the open day differs from the standing fleet: the line on the Fleet page, and links to it."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from gpsched.dashboard.fleet_scope import Scope, day_name
from gpsched.dashboard.messages import callback, tell
from gpsched.dashboard.settings import value_text
from gpsched.dashboard.shell import page_path
from gpsched.dashboard.workspace import Workspace
from gpsched.day.fleet_differences import Difference, differences
from gpsched.figures import markdown_text, text_width
from gpsched.i18n import _
from gpsched.model import SPECS, Settings, Truck
from gpsched.model.settings import type_label
from gpsched.readers.settings_values import shown_unit
from gpsched.service import fleet
from gpsched.specs import value_of

# In Latin letters. The line must not wrap, or the fields below would move under the user's hand.
_SUMMARY_WIDTH = 84
_LIST_PX, _LINES_LISTED = 860, 40


def differences_line(work: Workspace) -> None:
    """What differs, with one click either way for the usual things, and a list to take them one by one."""
    found = differences(work.settings, work.centre.day.settings)
    with st.container(
        horizontal=True, wrap=False, vertical_alignment="center", border=True, key="fleet-differences"
    ):
        if not found:
            st.caption(
                _("{day} has the same fleet and costs as the standing fleet.").format(day=day_name(work))
            )
            return
        # That a sample differs is no news.
        colour = "orange" if work.date else "gray"
        st.markdown(f":{colour}[{markdown_text(_summary(work, found))}]", width="stretch")
        for to_standing in (True, False):
            usual = [difference for difference in found if difference.is_usual(to_standing)]
            _button(work, usual, to_standing, "all")
        with st.popover(_("One by one ({count})").format(count=len(found)), key="differences-listed"):
            _one_by_one(work, found)


def truck_links(work: Workspace) -> None:
    """For the Plan page: trucks that were entered on one side, by a user who may have meant both."""
    if work.date is None or work.date < work.now.date() or work.closed:
        return
    found = differences(work.settings, work.centre.day.settings)
    trucks = [difference for difference in found if difference.section == "trucks" and not difference.key]
    texts = {
        True: _("Trucks that the days to come will not have: {count}"),
        False: _("Standing trucks that this day does not have: {count}"),
    }
    for to_standing, text in texts.items():
        if count := sum(truck.is_usual(to_standing) for truck in trucks):
            label = f":orange[{text.format(count=count)}]"
            st.page_link(page_path("fleet"), label=label, icon=":material/local_shipping:")


def _one_by_one(work: Workspace, found: Sequence[Difference]) -> None:
    with st.container(width=_LIST_PX, gap="xsmall"):
        st.caption(
            _(
                "Taken only one by one: removals, who is on duty and when, and what a remedy may have added, "
                "such as an unnamed truck or more trips."
            )
        )
        for difference in found[:_LINES_LISTED]:
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                st.markdown(markdown_text(_sentence(difference)), width="stretch")
                for to_standing in (True, False):
                    _button(work, [difference], to_standing, difference.id)
        if len(found) > _LINES_LISTED:
            st.caption(_("{count} more").format(count=len(found) - _LINES_LISTED))


def _button(work: Workspace, chosen: Sequence[Difference], to_standing: bool, name: str) -> None:
    target, source = Scope(work, to_standing), Scope(work, not to_standing)
    if len(chosen) == 1 and chosen[0].source(to_standing) is None:
        label = _("Remove from the standing fleet") if to_standing else _("Remove from this day")
    else:
        label = _("Keep for the days to come") if to_standing else _("Take from the standing fleet")
    st.button(
        label,
        key=f"{'to-standing' if to_standing else 'to-day'}-{name}",
        disabled=not chosen or target.read_only,
        on_click=callback(partial(_take_over, target, source.settings, chosen)),
    )


def _take_over(target: Scope, source: Settings, chosen: Sequence[Difference]) -> None:
    target.do(fleet.take_over, source, chosen)
    text = (
        _("Changed for the days to come: {what}") if target.is_standing else _("Changed for this day: {what}")
    )
    tell(text.format(what=_shortened([_subject(difference) for difference in chosen])))


def _summary(work: Workspace, found: Sequence[Difference]) -> str:
    if len(found) == 1 and text_width(_sentence(found[0])) <= _SUMMARY_WIDTH:
        return _sentence(found[0])
    day, lead = day_name(work), _("{day} and the standing fleet differ in: {what}")
    if work.date and all(difference.on_day for difference in found):
        lead = _("{day} only, and not the days to come: {what}")
    used_width = text_width(lead.format(day=day, what=""))
    return lead.format(day=day, what=_shortened([_subject(difference) for difference in found], used_width))


def _shortened(names: Sequence[str], used_width: int = 0) -> str:
    text = _(", ").join(names)
    room = _SUMMARY_WIDTH - used_width
    if text_width(text) <= room:
        return text
    text = text[:room]
    while text_width(text) > room:
        text = text[:-1]
    return text + "…"


def _subject(difference: Difference) -> str:
    entry = difference.on_day or difference.standing
    owner = getattr(entry, "label", "")
    if isinstance(entry, Truck):
        owner = entry.plate or entry.driver or _("an unnamed {type}").format(type=type_label(entry.type))
    label = _(SPECS[difference.section][difference.key].label) if difference.key else ""
    return " · ".join(filter(None, (owner, label)))


def _sentence(difference: Difference) -> str:
    if not difference.key:
        text = _("{name}: only on this day") if difference.on_day else _("{name}: only in the standing fleet")
        return text.format(name=_subject(difference))
    return _("{name}: {on_day} on this day, {standing} in the standing fleet").format(
        name=_subject(difference),
        on_day=_value(difference, difference.on_day),
        standing=_value(difference, difference.standing),
    )


def _value(difference: Difference, entry: Any) -> str:
    spec, value = SPECS[difference.section][difference.key], value_of(entry, difference.key)
    if value in (None, "", math.inf):
        return _("No limit") if spec.unlimited or spec.kind == "time" else "—"
    if spec.kind == "switch":
        return _("Yes") if value else _("No")
    if spec.choices:
        return _(spec.choices[value])
    if difference.key in ("name", "type"):
        return getattr(entry, "label", None) or type_label(value)
    return f"{value_text(spec, value)} {shown_unit(spec.unit)}" if spec.unit else value_text(spec, value)
