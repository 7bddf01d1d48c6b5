"""The study that replays the season's days with other fleets."""

from collections.abc import Callable

import streamlit as st

from gpsched.dashboard import background, widgets
from gpsched.dashboard.jobs import Report
from gpsched.dashboard.messages import plain_errors
from gpsched.dashboard.studies.running import StudiesView, remembered, run_button, seconds_field
from gpsched.dashboard.workspace import Workspace
from gpsched.exports import table_bytes
from gpsched.figures import markdown_text
from gpsched.i18n import _
from gpsched.season.replay_table import replay_findings, replay_table
from gpsched.service.days import dated_days, plans_between
from gpsched.studies import Effort
from gpsched.studies.replay import Replay, replay_season

_NAME = "study-of-season"


def season_replay(work: Workspace) -> None:
    """The fields and the result of the replay."""
    st.caption(_("What would one truck more, or one fewer, have done? Costs leave out the purchase price."))
    dates = [day.date for day in work.call(dated_days) if day.farms and day.cost is not None]
    if not dates:
        st.info(_("There is no day with a plan to replay."))
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        first, last = (
            st.date_input(label, format="YYYY-MM-DD", width=140, **remembered(work, key, date))
            for label, key, date in (
                (_("First day"), "replay-first", dates[-1]),
                (_("Last day"), "replay-last", dates[0]),
            )
        )
        seconds = seconds_field(work, _("Seconds for each run"))
        clicked = run_button(_NAME, _("Run the study"))
        days = sum(first <= date <= last for date in dates)
        runs = days * (1 + 2 * len(work.settings.vehicles))
        st.caption(_("Days: {days} · Runs: {runs}").format(days=days, runs=runs))

    def study(report: Report, should_stop: Callable[[], bool]) -> Replay | None:
        def count(done: int, runs: int) -> None:
            report(done / runs, _("Runs finished: {done} of {runs}").format(done=done, runs=runs))

        background.load_kernels(report)
        report(0)
        effort = Effort(seconds, on_progress=count, should_stop=should_stop)
        found = replay_season(work.call(plans_between, first, last), effort)
        return found if found.days else None

    with st.container(), plain_errors():
        if clicked:
            background.start(_NAME, study, lambda found: setattr(work.view(StudiesView), "replay", found))
            st.rerun()
        background.watch(_NAME)
    if replay := work.view(StudiesView).replay:
        _show(replay)


def _show(replay: Replay) -> None:
    lead = _("Days replayed: {count}.").format(count=len(replay.days))
    st.success(lead + "".join(f"\n- {markdown_text(line)}" for line in replay_findings(replay)))
    if replay.days_missing:
        st.warning(_("Days that had not finished are left out: {count}.").format(count=replay.days_missing))
    widgets.table(table := replay_table(replay))
    st.caption(_("A fleet that serves fewer orders costs less, so read the cost beside the orders."))
    headers, rows = [column.header for column in table.columns], [row.cells for row in table.rows]
    name = "-".join((_("study"), _("season"))) + ".xlsx"
    widgets.download(_("Download Excel"), lambda: table_bytes(headers, rows, ".xlsx"), name)
