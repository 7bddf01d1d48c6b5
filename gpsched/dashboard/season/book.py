"""The farm book's page: search, edit, merge, delete, import and export, and the questions about places."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import streamlit as st

from gpsched.dashboard import widgets
from gpsched.dashboard.messages import callback, guarded, plain_errors, show_faults, tell
from gpsched.dashboard.season import centre
from gpsched.dashboard.season.farmer_form import (
    MOST_ON_THE_MAP,
    book_map,
    edit_farmer,
    new_farmer,
    tell_followed,
)
from gpsched.dashboard.uploads import uploaded
from gpsched.dashboard.workspace import Workspace
from gpsched.errors import Fault
from gpsched.figures import date_text, markdown_text
from gpsched.i18n import _
from gpsched.model.book import BookFarm
from gpsched.model.settings import type_label
from gpsched.readers import TABLE_LIMIT_MB
from gpsched.readers.tables.book_matching import Who
from gpsched.season import MovedFarm, search
from gpsched.season.enrolment import metres_apart
from gpsched.season.workbooks import book_workbook
from gpsched.service import book as service

_MOVES_AT_ONCE = 3
_TABLE_PX = 480


@dataclass
class _BookView:
    import_warnings: Sequence[Fault | str] = ()


def book_page(work: Workspace) -> None:
    book = centre.farm_book(work)
    with st.container(horizontal=True, vertical_alignment="center"):
        hint = _("Name, village, phone or pinyin")
        words = st.text_input(
            hint,
            key="book-search",
            placeholder=hint,
            icon=":material/search:",
            label_visibility="collapsed",
            width=300,
        )
        if st.button(_("A new farmer"), key="new-farmer", icon=":material/person_add:"):
            _open(_("A new farmer"), "large", new_farmer, work, Who())
        actions = st.container(horizontal=True, width="stretch")
        _import_and_export(work)
    with st.container(key="notices-book"):
        show_faults(work.view(_BookView).import_warnings, st.warning)
        moved_questions(work)
    if not book.farms:
        st.info(_("The book is empty. Import your register, or upload a day's table with coordinates."))
        return
    found = search(book, words)
    left, right = st.columns([3, 2])
    with left:
        chosen = _table(work, found, f"book-{hash(tuple(found))}")
        text = _("Farmers shown: {shown} of {all}. Tick one to edit or delete, or two to merge.")
        st.caption(text.format(shown=len(found), all=len(book.farms)))
    with actions:
        _actions(work, found if len(found) == 1 else chosen)
    with right:
        book_map(work, chosen or found, "book-map", _TABLE_PX)
        if len(chosen or found) > MOST_ON_THE_MAP:
            st.caption(
                _("The map has the first {count}. Search to see others.").format(count=MOST_ON_THE_MAP)
            )


def _open(title: str, width: Literal["small", "large"], body: Callable[..., None], *arguments: Any) -> None:
    """A run without the dialog follows its dismissal, which makes Streamlit forget what was typed in it."""
    st.dialog(title, width=width, on_dismiss="rerun")(guarded(body))(*arguments)


def _table(work: Workspace, farms: Sequence[BookFarm], key: str) -> list[BookFarm]:
    crops, rough = {crop.name: crop.label for crop in work.settings.crops}, _("Approximate")
    columns = {
        _("Id"): [farm.id for farm in farms],
        _("Farmer's name"): [farm.name for farm in farms],
        _("Village"): [farm.village for farm in farms],
        _("Phone"): [farm.phone for farm in farms],
        _("Coordinates"): [
            rough if farm.approximate else f"{farm.lon:.5f}, {farm.lat:.5f}" for farm in farms
        ],
        _("Crop"): [crops.get(farm.crop, farm.crop) for farm in farms],
        _("Barred types"): ["; ".join(map(type_label, farm.barred_types)) for farm in farms],
        _("About the farm"): [farm.notes for farm in farms],
        _("Also written as"): ["; ".join(farm.aliases) for farm in farms],
    }
    if not farms:
        st.info(_("Nobody in the book fits these words."))
        return []
    filled = {title: cells for title, cells in columns.items() if any(cells)}
    state = st.dataframe(filled, key=key, on_select="rerun", hide_index=True, height=_TABLE_PX, row_height=30)
    return [farms[row] for row in state["selection"]["rows"]]


def _actions(work: Workspace, chosen: Sequence[BookFarm]) -> None:
    if st.button(_("Edit"), key="edit-farmer", icon=":material/edit:", disabled=len(chosen) != 1):
        _open(_("Edit the farmer"), "large", edit_farmer, work, chosen[0])
    if st.button(_("Merge"), key="merge-farmers", icon=":material/merge:", disabled=len(chosen) != 2):
        dates = work.call(service.dates_ordered_by_both, *chosen)
        _open(_("Merge two entries of one farmer"), "small", _merge, work, chosen, dates)
    if st.button(_("Delete"), key="delete-farmer", icon=":material/delete:", disabled=len(chosen) != 1):
        orders = work.call(service.open_orders, work.now, chosen[0])
        _open(_("Delete the farmer?"), "small", _delete, work, chosen[0], orders)


def _merge(work: Workspace, pair: Sequence[BookFarm], both_ordered: Sequence[datetime.date]) -> None:
    labels = [markdown_text(f"{farm.id} · {farm.label}") for farm in pair]
    kept = st.radio(_("Whose name and place stay?"), (0, 1), format_func=labels.__getitem__)
    text = _(
        "They are {metres:,.0f} m apart. Their visits will be on one statement, and this cannot be undone."
    )
    st.caption(text.format(metres=metres_apart(*pair)))
    if both_ordered:
        text = _(
            "Each has an order for {date}, and both stay. If they are one order, remove the other afterwards."
        )
        st.warning(text.format(date=_(", ").join(map(date_text, both_ordered))))
    if st.button(_("Merge"), key="confirm", type="primary"):
        tell_followed(work.act(service.merge_farmers, work.now, pair[kept], pair[1 - kept]))
        st.rerun()


def _delete(work: Workspace, farm: BookFarm, orders: Sequence[service.OpenOrder]) -> None:
    st.write(markdown_text(_("“{name}” will be gone for good.").format(name=farm.label)))
    cancel_orders = _ask_about_orders(farm, orders)
    label = _("Take the name and phone off the ledger too")
    from_ledger = st.checkbox(label, key=f"from-ledger-{farm.number}")
    st.caption(_("Weights and fees stay in the ledger. Saved days and backups keep their own copies."))
    if st.button(_("Delete it"), key="confirm", type="primary", disabled=cancel_orders is None):
        dates = work.act(
            service.delete_farmer,
            work.now,
            farm,
            orders,
            cancel_orders=bool(cancel_orders),
            from_ledger=from_ledger,
        )
        if dates:
            tell(_("The order for {date} was cancelled.").format(date=_(", ").join(map(date_text, dates))))
        st.rerun()


def _ask_about_orders(farm: BookFarm, orders: Sequence[service.OpenOrder]) -> bool | None:
    """Whether to cancel them. None until that is answered."""

    def dates(can_be_cancelled: bool) -> str:
        own = (date_text(order.date) for order in orders if order.can_be_cancelled == can_be_cancelled)
        return _(", ").join(dict.fromkeys(own))

    if begun := dates(False):
        text = _("The order for {date} stays, as that day has begun. Cancel it on Dispatch if need be.")
        st.warning(text.format(date=begun))
    if not (coming := dates(True)):
        return False
    answers = {True: _("Cancel the order"), False: _("Keep the order, and bill it as usual")}
    question = _("This farmer has an order for {date}.").format(date=coming)
    return st.radio(question, answers, None, answers.__getitem__, key=f"orders-of-{farm.number}")


def _import_and_export(work: Workspace) -> None:
    with st.popover(_("Import"), icon=":material/upload:"):
        label = _("A table with names, villages, phones and coordinates")
        for file in uploaded(label, "book", TABLE_LIMIT_MB, width=360):
            with plain_errors():
                imported = work.act(service.import_register, work.now, *file, work.settings)
                work.view(_BookView).import_warnings = imported.warnings
                text = _("New farmers: {new}. Already in the book: {known}.")
                tell(text.format(new=imported.new, known=imported.known))
                st.rerun()
    depots, datum = centre.own_depots(work), work.settings.travel.datum

    def content() -> bytes:
        return book_workbook(replace(centre.farm_book(work), depots=depots), datum)

    name = _("farm-book") + f"-{work.now.date()}.xlsx"
    widgets.download(_("Export"), content, name, key="export-book")


def moved_questions(work: Workspace) -> None:
    """A table put these farmers somewhere else than the book has them."""
    moves = centre.moved_farms(work)

    def button(label: str, answer: service.PlaceAnswer, which: Sequence[MovedFarm], key: object) -> None:
        act = callback(lambda: tell_followed(work.act(service.answer_places, work.now, which, answer)))
        st.button(label, key=f"{answer}-{key}", on_click=act)

    for moved in moves[:_MOVES_AT_ONCE]:
        text = _("A table puts {farmer} {metres:,.0f} m from the place in the farm book.")
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(markdown_text(text.format(farmer=moved.known.label, metres=metres_apart(*moved))))
            button(_("Move it in the book"), "move", [moved], moved.known.number)
            button(_("Use the book's place"), "stay", [moved], moved.known.number)
            button(_("It is another farm"), "another", [moved], moved.known.number)
    if len(moves) > _MOVES_AT_ONCE:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(_("Changed places in all: {count}").format(count=len(moves)), width="content")
            button(_("Move all of them"), "move", moves, "all")
            button(_("Use all the book's places"), "stay", moves, "all")
