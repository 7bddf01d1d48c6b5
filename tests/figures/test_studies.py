from dataclasses import replace

import pytest

from gpsched.figures.studies import study_charts, study_table
from gpsched.i18n import language
from gpsched.model import GRADER, PRECOOLER, Site
from gpsched.studies import GAP, Effort, coordination_study, demand_study, finding, race, sweep, truck_count
from tests.days import plane_day, random_day

QUICK = Effort(iterations=400)
STUDIES = {
    "gap": lambda day: sweep(day, {GAP: [0, 60]}, QUICK),
    "setting": lambda day: sweep(day, {truck_count(GRADER): [0, float("inf")]}, QUICK),
    "fleet": lambda day: sweep(day, {truck_count(GRADER): [0, 3], truck_count(PRECOOLER): [1, 3]}, QUICK),
    "demand": lambda day: demand_study(day, [0, 50], 2, QUICK),
    "coordination": lambda day: coordination_study(day, QUICK),
    "algorithms": lambda day: race(day, ["hga", "vns"], Effort(iterations=2), lambda *_at: None),
}


@pytest.mark.parametrize("code", ["en", "zh"])
@pytest.mark.parametrize("kind", STUDIES)
@pytest.mark.parametrize("day", [random_day(5), plane_day(Site("heavy", 1, 1, 480, 600, grading_kg=9000))])
def test_every_study_has_charts_a_table_and_a_sentence(kind, code, day):
    study = STUDIES[kind](day)
    with language(code):
        table = study_table(study)
        assert table.frame().shape == (len(study.rows) + (kind == "coordination"), len(table.columns))
        assert {bool(figure.data) for figure in study_charts(study)} == {True}
        assert finding(study).endswith("。" if code == "zh" else ".")


def test_the_gap_charts_show_the_whole_cost_and_every_farms_gap():
    study = STUDIES["gap"](random_day(5))
    cost, gaps = study_charts(study)
    stacks = zip(*(trace.y for trace in cost.data if trace.type == "bar"), strict=True)
    assert list(map(sum, stacks)) == pytest.approx([p.plan.cost.total for p in study.points], abs=0.02)
    assert list(gaps.data[0].y) == pytest.approx([g for p in study.points for g in p.gaps_min], abs=0.05)


def test_only_rows_that_serve_fewer_farms_than_another_are_red():
    day = plane_day(Site("A", 10, 0, 480, 900, 500), Site("heavy", 1, 1, 480, 600, 9000))
    assert [row.alert for row in study_table(STUDIES["setting"](day)).rows] == [True, False]


def test_the_fleet_chart_never_shades_a_fleet_as_cheap_for_leaving_farms_out():
    grader = replace(GRADER, name="<b>mine")
    farms = (Site(name, 10, 0, 480, 900, grading_kg=4500) for name in "AB")
    day = plane_day(*farms, vehicles=(grader, PRECOOLER))
    (figure,) = study_charts(sweep(day, {truck_count(grader): [1, 2], truck_count(PRECOOLER): [0]}, QUICK))
    assert list(figure.data[0].z[0]) == [-1, 0]
    assert list(figure.data[0].text[0]) == ["<b>765</b><br>1 unserved", "<b>1,530</b><br>all served"]
    assert "&lt;b&gt;mine" in figure.layout.xaxis.title.text
