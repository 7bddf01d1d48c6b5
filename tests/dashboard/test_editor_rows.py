"""From the editor's state, which holds every edit so far, to what was newly typed."""

import pytest

from gpsched.dashboard.editor_rows import EditorRows

BLANK = {"name": None, "kg": None, "kind": "farm"}
START = [{"name": "Ash", "kg": "1", "kind": "farm"}, {"name": "Birch", "kg": "2", "kind": "farm"}]


@pytest.fixture
def take():
    """Gives each change with its row's meaning. A new row comes to mean its name."""
    rows = EditorRows(START, ["Ash", "Birch"], BLANK)

    def take_changes(edited=None, added=(), deleted=()):
        state = {"edited_rows": edited or {}, "added_rows": added, "deleted_rows": deleted}
        changes = rows.take_changes(state)
        found = [(row.meaning, cells) for row, cells in changes]
        for row, cells in changes:
            row.meaning = None if cells is None else row.meaning or cells["name"]
        return found

    return take_changes


def test_an_edit_is_given_once(take):
    take({0: {"kg": "5"}})
    assert take({0: {"kg": "5", "name": "Alder"}}) == [("Ash", {"name": "Alder"})]


def test_a_cell_that_is_typed_back_is_a_change(take):
    take({0: {"kg": "5"}})
    assert take() == [("Ash", {"kg": "1"})]


def test_a_deletion_is_given_once(take):
    assert take(deleted=[0]) == [("Ash", None)]
    assert take({1: {"kg": "5"}}, deleted=[0]) == [("Birch", {"kg": "5"})]


def test_a_row_whose_cells_are_all_cleared_is_deleted(take):
    assert take({0: {"name": None, "kg": "", "kind": None}}) == [("Ash", None)]


def test_a_new_row_is_no_change_until_something_is_typed(take):
    assert take(added=[{"kind": "farm"}]) == []
    assert take(added=[{"kind": "farm", "name": "Cedar"}]) == [(None, {"name": "Cedar"})]


def test_deleting_a_new_row_does_not_hand_its_place_to_the_next(take):
    cedar, damson, elm = ({"name": name, "kg": name[0]} for name in ("Cedar", "Damson", "Elm"))
    take(added=[cedar, damson, elm])
    assert take(added=[damson | {"kg": "9"}, elm]) == [("Cedar", None), ("Damson", {"kg": "9"})]
