"""Streamlit's own test driver cannot type into a grid."""

from unittest.mock import patch

from gpsched.dashboard import grid
from gpsched.dashboard.messages import callback


def the_editor(app):
    return app.session_state["workspace"].view(grid._Grid).editor


def edit_grid(app, edited=None, added=(), deleted=()):
    """On the Farms page. Like the editor itself, give every edit since the grid was drawn."""
    state = {"edited_rows": edited or {}, "added_rows": added, "deleted_rows": deleted}
    work, editor, draw = app.session_state["workspace"], the_editor(app), grid.farm_grid
    take_edits = callback(lambda: grid._take_edits(work, editor, state))

    def edit_and_draw(*given):
        take_edits()
        draw(*given)

    with patch.object(grid, "farm_grid", edit_and_draw):
        return app.run()
