"""The one Undo button, and after it has been used, the way back."""

import streamlit as st

from gpsched.dashboard.messages import callback, tell
from gpsched.dashboard.workspace import Workspace
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.service import days


def undo_button(work: Workspace, *, of_centre: bool = False, disabled: bool = False) -> None:
    """Takes back the last change to the open day, or to the standing fleet, on whichever page it was made."""
    stored = work.centre if of_centre else work.stored
    step, undone = (None, None) if stored.closed else (stored.last_step, stored.undone_step)

    def undo() -> None:
        assert step
        work.act(days.undo, stored, work.now)
        tell(_("Undone: {step}").format(step=step.title))

    # Undo ends its line, and must stay under the pointer for a second click. So Redo comes before it.
    if undone:
        st.button(
            _("Redo"),
            key="redo",
            type="tertiary",
            help=markdown_text(undone.title),
            disabled=disabled,
            on_click=callback(lambda: work.act(days.redo, stored, work.now)),
        )
    st.button(
        _("Undo"),
        key="undo",
        icon=":material/undo:",
        help=markdown_text(step.title) if step else None,
        disabled=disabled or step is None,
        on_click=callback(undo),
    )
