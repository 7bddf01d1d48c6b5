"""The season replayed with other fleets."""

import csv
import datetime
from dataclasses import replace

import pytest

import gpsched
from gpsched.cli import main
from gpsched.day import Day, Inputs, Planned
from gpsched.model import FarmTable, Settings, Site
from gpsched.season.replay_table import replay_findings, replay_table
from gpsched.storage import Store
from gpsched.studies import Effort
from gpsched.studies.replay import replay_season
from tests.dashboard.server import finish_jobs, open_app
from tests.days import DEPOT
from tests.storage.faults import damage_day

EFFORT = Effort(iterations=30)


def planned_day(farms, graders):
    """Each farm fills a grader, so as many are served as there are graders."""
    sites = [Site(str(number), number, 0, 480, 900, 6000) for number in range(1, farms + 1)]
    settings = Settings(vehicles=(replace(Settings().vehicles[0], count=graders),))
    inputs = Inputs.build(FarmTable((DEPOT, *sites), geographic=False), settings)
    return Planned(inputs, gpsched.solve(inputs.problem, iterations=30, workers=1))


@pytest.fixture
def _stored_days():
    for number, farms in enumerate((1, 2, 3, 4), 13):
        planned = planned_day(farms, 2)
        Store().put(datetime.date(2026, 7, number), Day("", planned.inputs, planned))


def test_a_type_with_no_limit_has_the_trucks_of_its_busiest_day():
    replay = replay_season(
        [(day.problem, day.plan) for day in (planned_day(1, None), planned_day(3, None))], EFFORT
    )
    assert [row.cells[1:5] for row in replay_table(replay).rows] == [
        (4, 0, 24000, 0),
        (3, -1, 18000, 1),
        (4, 0, 24000, 0),
    ]
    assert replay_findings(replay) == [
        "One grader fewer: 1 fewer orders served.",
        "One grader more: no difference.",
    ]


@pytest.mark.usefixtures("_stored_days")
def test_the_command_gives_the_same_here_and_on_a_cluster(tmp_path, cluster):
    for name, place in (("here", []), ("cluster", ["--scheduler", cluster.scheduler_address])):
        assert (
            main(
                [
                    "replay",
                    "--last",
                    "2026-07-15",
                    "--iterations",
                    "30",
                    "--out",
                    str(tmp_path / f"{name}.csv"),
                    *place,
                ]
            )
            == 0
        )
    here, there = ((tmp_path / f"{name}.csv").read_text(encoding="utf-8-sig") for name in ("here", "cluster"))
    # Days of 1, 2 and 3 farms, with two graders, one, and three.
    assert [row[1] for row in csv.reader(here.splitlines()[1:])] == ["5", "3", "6"] and here == there
    assert main(["replay", "--first", "2027-01-01"]) == 2


@pytest.mark.usefixtures("_stored_days")
def test_the_command_names_a_damaged_day_that_it_leaves_out(capsys):
    damage_day(Store(), "2026-07-14")
    assert main(["replay", "--last", "2026-07-14", "--iterations", "30", "--workers", "1"]) == 0
    said = capsys.readouterr()
    assert "14 Jul 2026” is damaged" in said.err and "Days replayed: 1." in said.out


@pytest.mark.usefixtures("_stored_days")
def test_the_page_runs_it(monkeypatch):
    monkeypatch.setattr("gpsched.dashboard.studies.replaying.Effort", lambda *_args, **_options: EFFORT)
    app = open_app("studies").segmented_control(key="study-kind").set_value("season").run()
    finish_jobs(app.button(key="run-study").click().run())
    assert "One grader more\\: 2 more orders" in app.success[0].value
