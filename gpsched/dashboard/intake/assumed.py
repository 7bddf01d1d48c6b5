"""What was assumed so that a plain table could be planned, and the ways to put it right."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from gpsched.dashboard import depots
from gpsched.dashboard.intake.state import IntakeView, change_upload, last_taken, reading_of
from gpsched.dashboard.messages import callback
from gpsched.dashboard.shell import page_path
from gpsched.dashboard.workspace import Workspace
from gpsched.figures import markdown_text
from gpsched.i18n import _, join_sentences
from gpsched.readers import Reading
from gpsched.readers.tables.new_crops import crops_for, has_assumed_values
from gpsched.service.intake import Review


def notice(work: Workspace, on_farms_page: bool = False) -> None:
    """All of it in one box, from the upload until the user has seen it."""
    sentences, view = _unnoted_sentences(work), work.view(IntakeView)
    if not sentences:
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="assumed"):
        st.info(markdown_text(join_sentences(sentences)))
        depot = depots.assumed_depot(work)
        if depot and st.button(_("Set the depot"), key="set-depot", icon=":material/location_on:"):
            depots.ask_for_depot(work, depot)
        if _assumed_crops(work):
            st.page_link(page_path("fleet"), label=_("Set the crops"), icon=":material/arrow_forward:")
        if not on_farms_page:
            st.page_link(page_path("farms"), label=_("Edit the table"), icon=":material/arrow_forward:")
        st.button(_("Got it"), key="assumed-noted", on_click=lambda: setattr(view, "assumed_noted", True))


def depot_reminder(work: Workspace) -> None:
    """Once the box has gone, a few words until the depot is set."""
    if _unnoted_sentences(work):
        return
    if depot := depots.assumed_depot(work):
        label = _("The depot's place is assumed")
        if st.button(f":orange[{label}]", key="set-depot", icon=":material/location_on:", type="tertiary"):
            depots.ask_for_depot(work, depot)


def offer_new_crops(work: Workspace, review: Review, names: Sequence[str]) -> None:
    """The one click that adds them."""
    crops = _(", ").join(crop.label for crop in crops_for(names, review.settings.crops))
    text = _("Not among your crops yet: {names}. Peach's values can stand in until you set the real ones.")
    add = callback(lambda: change_upload(work, review, lambda upload: replace(upload, adds_crops=True)))
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.info(markdown_text(text.format(names=crops or _(", ").join(names))))
        label = _("Add with peach's values, for later days too")
        st.button(label, key="add-new-crops", type="primary", on_click=add)


def _unnoted_sentences(work: Workspace) -> list[str]:
    """Those on the depot and the crops go by the day, since the user may have set them since."""
    taken = last_taken(work)
    if not (taken and reading_of(taken).assumptions) or work.view(IntakeView).assumed_noted:
        return []
    sentences = _about_the_table(reading_of(taken))
    if depots.assumed_depot(work):
        sentences.append(_("No depot is given, so the trucks are taken to start in the middle of the farms."))
    if names := _assumed_crops(work):
        sentences.append(_("The values of peach are assumed for: {names}.").format(names=names))
    return sentences


def _about_the_table(reading: Reading) -> list[str]:
    """Each assumption once, however many rows and files it concerns. The reading's notes name the rows."""
    row_counts: Counter[str] = Counter()
    for fault in reading.assumptions:
        if fault.file:
            rows = getattr(fault, "rows", ()) or ([fault.row] if fault.row else [])
            row_counts[fault.message] += len(rows)
    total, for_some = len(reading.table.farms), _("{text} (Farms: {count} of {total})")
    return [
        for_some.format(text=text, count=count, total=total) if 0 < count < total else text
        for text, count in row_counts.items()
    ]


def _assumed_crops(work: Workspace) -> str:
    """The names of those that the day's farms grow."""
    grown = dict.fromkeys(work.problem.crop(farm) for farm in work.table.farms)
    return _(", ").join(crop.label for crop in grown if has_assumed_values(crop))
