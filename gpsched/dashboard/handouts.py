"""Sending the plan out: each driver's route, and the farmers' messages, one click from being pasted."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

import streamlit as st

from gpsched import exports, figures
from gpsched.dashboard import widgets
from gpsched.dashboard.messages import bind_gently, guarded, show_faults
from gpsched.dashboard.workspace import workspace
from gpsched.errors import InputError
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.model import Plan, Problem, Trip

T = TypeVar("T")
_COLUMNS, _CARDS_A_PAGE, _CARD_PX = 3, 6, 190
_FARMERS_A_PAGE = 20
# Streamlit shows its copy button only under the mouse, and nobody would find it.
_STYLE = """<style>
.st-key-handouts [data-testid="stCode"] > div { opacity: 1 !important; visibility: visible !important; }
.st-key-handouts [data-testid="stCode"] * { font-family: inherit; }
.st-key-handouts [data-testid="stCode"] pre { padding: 0.5rem 2.6rem 0.5rem 0.7rem; }
</style>"""


def button(problem: Problem, plan: Plan, *, key: str = "hand-out") -> None:
    """Opens the hand-outs. Any page that shows a plan can have it."""
    if st.button(_("Send to phones"), key=key, icon=":material/send_to_mobile:"):
        # The page is drawn again on closing, so that its workbook has a phone number typed meanwhile.
        st.dialog(_("Send to drivers and farmers"), width="large", on_dismiss="rerun")(_dialog)(problem, plan)


@guarded
def _dialog(problem: Problem, plan: Plan) -> None:
    work, parts = (
        workspace(),
        {"drivers": _("Drivers"), "villages": _("Village groups"), "farmers": _("Each farmer")},
    )
    with st.container(key="handouts", gap="xsmall"):
        st.html(_STYLE)
        if work.stale:
            st.warning(_("The farms or settings have changed since this plan was made."))
        with st.container(horizontal=True, vertical_alignment="center"):
            part = _choice(_("Send to"), parts, "handout-part")
            sought = st.text_input(
                _("Find"),
                key="handout-search",
                placeholder=_("Name, village, plate or phone"),
                icon=":material/search:",
                label_visibility="collapsed",
                width=260,
            )
            st.space("stretch")
            st.markdown(_("The centre's phone"), width="content")
            st.text_input(
                _("The centre's phone"),
                placeholder=exports.centre_phone(problem) or _("Type it once, for every message"),
                label_visibility="collapsed",
                width=220,
                **bind_gently(
                    "centre-phone", widgets.centre_phone(), partial(work.prefer, widgets.CENTRE_PHONE)
                ),
            )
        problem = exports.with_centre_phone(problem, widgets.centre_phone())
        {"drivers": _drivers, "villages": _villages, "farmers": _farmers}[part](problem, plan, sought)


def _choice(label: str, options: dict[str, str], key: str) -> str:
    first = next(iter(options))
    chosen = st.segmented_control(
        label,
        options,
        format_func=options.__getitem__,
        default=first,
        required=True,
        key=key,
        label_visibility="collapsed",
    )
    return chosen or first


def _drivers(problem: Problem, plan: Plan, sought: str) -> None:
    broken = workspace().day.status.broken
    with st.container(horizontal=True, vertical_alignment="center"):
        as_picture = (
            _choice(_("Form"), {"text": _("Text"), "picture": _("Picture")}, "handout-form") == "picture"
        )
        st.caption(
            _("Right-click a picture, copy it, and paste it into WeChat.") if as_picture else _copy_hint()
        )
        no_font = _font_fault()
        widgets.download(
            _("All drivers (zip)"),
            lambda: exports.drivers_zip(problem, plan, pictures=no_font is None, broken=broken),
            figures.file_name(_("drivers"), problem, ".zip"),
            key="handout-zip",
            disabled=not plan.trips,
        )
    if no_font:
        show_faults(no_font.faults, st.warning)

    def words(trip: Trip) -> str:
        farms = (f"{visit.farm.label} {visit.farm.village} {visit.farm.phone}" for visit in trip.visits)
        return " ".join([figures.truck_name(trip.vehicle), trip.vehicle.phone, *farms])

    def card(trip: Trip) -> None:
        sheet = exports.route_sheet(problem, plan, trip, broken)
        if as_picture and not no_font:
            with st.container(height=_CARD_PX, border=False):
                st.image(exports.driver_file(sheet, ".png"), width="stretch", output_format="PNG")
        else:
            st.code(exports.route_text(sheet), None, wrap_lines=True, height=_CARD_PX)
        with st.container(horizontal=True):
            for ending, label in ((".png", _("Picture")), (".html", _("Page with calls and navigation"))):
                widgets.download(
                    label,
                    partial(exports.driver_file, sheet, ending),
                    exports.driver_file_name(problem, trip.vehicle, ending),
                    key=f"handout-{plan.trips.index(trip)}{ending}",
                    type="tertiary",
                    disabled=ending == ".png" and no_font is not None,
                )

    _cards(_page(plan.trips, words, sought, _CARDS_A_PAGE, "drivers"), card)


def _font_fault() -> InputError | None:
    """Farms have Chinese names even where the interface is in English."""
    from gpsched.exports.fonts import font_for

    try:
        font_for("果园")
    except InputError as error:
        return error
    return None


def _villages(problem: Problem, plan: Plan, sought: str) -> None:
    st.caption(_copy_hint())
    if not any(farm.village for farm in problem.table.farms):
        st.caption(_("Give the farm table a column “Village”, and each village gets a message of its own."))

    def card(message: exports.VillageMessage) -> None:
        st.markdown(f"**{markdown_text(message.title)}**")
        st.code(message.text, None, wrap_lines=True, height=_CARD_PX)

    messages = exports.village_messages(problem, plan)
    _cards(_page(messages, lambda message: message.text, sought, _CARDS_A_PAGE, "villages"), card)


def _farmers(problem: Problem, plan: Plan, sought: str) -> None:
    st.caption(_copy_hint())
    messages = exports.farmer_messages(problem, plan)

    def words(farm: str) -> str:
        return " ".join([farm, problem.site(farm).village, problem.site(farm).phone, messages[farm]])

    for farm in _page(list(messages), words, sought, _FARMERS_A_PAGE, "farmers"):
        who, message = st.columns([1, 4], vertical_alignment="center")
        site = problem.site(farm)
        who.markdown(
            f"**{markdown_text(site.label)}**  \n{markdown_text(' '.join((site.village, site.phone)))}"
        )
        message.code(messages[farm], None, wrap_lines=True)


def _copy_hint() -> str:
    return _("Click the button in a message's corner to copy it, and paste it into WeChat.")


def _page(things: Sequence[T], words: Callable[[T], str], sought: str, size: int, key: str) -> Sequence[T]:
    """The open page of the things whose words hold all that was typed."""
    if typed := sought.casefold().split():
        things = [thing for thing in things if all(part in words(thing).casefold() for part in typed)]
    if not things:
        st.info(_("Nothing found."))
    count = -(-len(things) // size)
    number = st.pagination(count, key=f"handout-{key}-{count}") if count > 1 else 1
    return things[(number - 1) * size : number * size]


def _cards(things: Sequence[T], card: Callable[[T], None]) -> None:
    for first in range(0, len(things), _COLUMNS):
        for column, thing in zip(st.columns(_COLUMNS), things[first : first + _COLUMNS], strict=False):
            with column, st.container(gap="xxsmall"):
                card(thing)
