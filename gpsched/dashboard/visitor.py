"""What is known of a browser tab before sign-in: its language, its unit of weight and its clock."""

import datetime
from dataclasses import dataclass, field
from urllib.parse import parse_qsl

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from gpsched.i18n import language_of, set_language
from gpsched.weights import set_weight_unit

# Of the hidden field that says which day the screen shows.
ADDRESS_KEY = "address-on-screen"


@dataclass
class Visitor:
    """What is known of a tab before sign-in."""

    language: str
    came_from_tab: str
    came_from_date: str = ""
    # What the page that is being drawn says of its day.
    address: str = ""
    # The server forgot the tab while it was away, and has not yet drawn its page again.
    has_lost_session: bool = False
    signed_in: bool = False
    has_navigation: bool = False
    runs: int = 0
    # Shown at the next run, since a rerun would wipe them.
    toasts: list[str] = field(default_factory=list)
    weight_unit: str = "kg"

    def apply_choices(self) -> None:
        """Make the tab's language and unit of weight those of the current thread."""
        set_language(self.language)
        set_weight_unit(self.weight_unit)


def visitor() -> Visitor:
    """This tab's, made on first use from the address and the browser's language."""
    if "visitor" not in st.session_state:
        on_screen = _address_on_screen()
        asked = dict(parse_qsl(on_screen)) if on_screen else st.query_params.to_dict()
        language = language_of(asked.get("lang") or st.context.locale)
        st.session_state["visitor"] = Visitor(
            language, asked.get("tab", ""), asked.get("day", ""), has_lost_session=bool(on_screen)
        )
    return st.session_state["visitor"]


def _address_on_screen() -> str:
    """Of a page that an earlier session drew. `st.session_state` has a field only once this one draws it."""
    context = get_script_run_ctx()
    sent = context.session_state.get_widget_states() if context else []
    return next((field.string_value for field in sent if field.id.endswith(f"-{ADDRESS_KEY}")), "")


def now() -> datetime.datetime:
    """The time where the browser is, since a server may run on UTC."""
    offset_min = st.context.timezone_offset
    if not isinstance(offset_min, int):
        return datetime.datetime.now()
    return datetime.datetime.now(datetime.UTC).replace(tzinfo=None) - datetime.timedelta(minutes=offset_min)


def today() -> datetime.date:
    """The date where the browser is."""
    return now().date()
