"""Which day a tab's screen shows, so that a reload or a lost session returns to it, and no click strays.

The browser's address names the day, but Streamlit goes on sending the one that the page was loaded with.
So a hidden field holds it too, and the browser sends that field along with every click.
"""

import streamlit as st

from gpsched.dashboard.visitor import ADDRESS_KEY, visitor
from gpsched.dashboard.workspace import open_workspace, show_in_widget, widget_value
from gpsched.i18n import language_of

_HIDDEN = """<style>
[data-testid="stLayoutWrapper"]:has(> .st-key-address-field) { display: none; }
</style>"""
# After a break in the connection the server may have forgotten the tab, and only a run mends its downloads.
# A run closes any dialog, so one that is open is left alone unless the break was too long for its session.
_RUN_ON_RECONNECTING = """
if (!window.watchesConnection) {
  window.watchesConnection = true;
  let wasCut = false, seenAt = Date.now(), awayMs = 0;
  const look = () => {
    if (!document.querySelector('[data-test-connection-state="CONNECTED"]')) return void (wasCut = true);
    awayMs = Math.max(awayMs, Date.now() - seenAt);
    seenAt = Date.now();
    const button = document.querySelector('.st-key-reconnected button:enabled');
    if (!wasCut || !button || (awayMs < 100000 && document.querySelector('[role="dialog"]'))) return;
    [wasCut, awayMs] = [false, 0];
    button.click();
  };
  const watched = {subtree: true, attributeFilter: ['data-test-connection-state']};
  new MutationObserver(look).observe(document.body, watched);
  setInterval(look, 200);
}
"""


def draw_field() -> None:
    """Before any page. A click on another day's screen ends here, since a rerun forgets it."""
    is_stray = not shows_open_day()
    st.html(_HIDDEN)
    visitor().address = _address()
    show_in_widget(ADDRESS_KEY, visitor().address)
    st.container(key="address-field").text_input("?", key=ADDRESS_KEY)
    if is_stray:
        st.rerun()


def shows_open_day() -> bool:
    """Whether the screen from which this run was started shows the day that the tab has open."""
    shown = widget_value(ADDRESS_KEY)
    return not shown or shown.partition("&")[0] == _address().partition("&")[0]


def catch_up() -> None:
    """Start the run again if the tab has since gone to another day, or the click was for a lost session."""
    if visitor().has_lost_session or visitor().address != _address():
        visitor().has_lost_session, visitor().address = False, _address()
        st.rerun()


def show_in_browser() -> None:
    """The address is all that a reload keeps. `st.query_params` would do, but it traps the Back button."""
    # Only a script that differs from the last is run.
    visitor().runs += 1
    script = f"history.replaceState({visitor().runs}, '', '?{_address()}');{_RUN_ON_RECONNECTING}"
    with st.container(key="address"):
        st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)
        st.button("↻", key="reconnected")


def _address() -> str:
    """Until the tab is signed in and has a day, the one that it came with."""
    work = open_workspace()
    date, tab = (work.date, work.draft.tab) if work else (visitor().came_from_date, visitor().came_from_tab)
    address = f"day={date}" if date else f"tab={tab}"
    if visitor().language != language_of(st.context.locale):
        address += f"&lang={visitor().language}"
    return address
