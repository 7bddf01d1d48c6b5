"""Downloads of the plan. Each is made at the click, from the plan that is then in force."""

from collections.abc import Callable
from typing import Any

from gpsched.dashboard.fresh_files import fresh_download
from gpsched.dashboard.workspace import Workspace
from gpsched.service import calls
from gpsched.service.calls import HandOut


def shown_hand_out(work: Workspace) -> HandOut:
    """For what is drawn on the page. The day must have a plan."""
    return HandOut.of(work.day, work.preferences.get(calls.CENTRE_PHONE) or "")


def has_plan_to_hand_out(work: Workspace) -> bool:
    return work.planned is not None and bool(work.table.farms)


def download(
    work: Workspace,
    label: str,
    name: Callable[[HandOut], str],
    content: Callable[[HandOut], bytes],
    **options: Any,
) -> None:
    """A button for a file of the plan. `name` and `content` may not use `st`."""
    seen = work.stored

    def named_content() -> tuple[str, bytes]:
        in_force = work.call(calls.hand_out, seen)
        return name(in_force), content(in_force)

    fresh_download(label, name(shown_hand_out(work)), named_content, **options)
