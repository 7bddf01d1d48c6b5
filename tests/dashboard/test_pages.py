"""The pages without a browser."""

import datetime
import io
import threading
import zipfile
from dataclasses import replace

import pytest

from gpsched.dashboard import jobs, planning
from gpsched.day import SetTime
from gpsched.dispatch import FleetStatus, Pins
from gpsched.exports import PLAN_ENDINGS, plan_bytes
from gpsched.model import SPECS, Settings, VehicleId, VisitId
from gpsched.service import plans
from gpsched.storage import Store, day_bytes
from tests.dashboard.server import finish_jobs, open_app
from tests.travel.maps import GULLY, degrees

HEADER = "id,lon,lat,grading_kg,precooling_kg,window_start,window_end\n"
DEPOT = "0,{},{},0,0,05:00,24:00\n".format(*degrees((0, 0)))
FARM = "1,{},{},900,600,14:00,16:00\n".format(*degrees((1, 0)))


def work(app):
    return app.session_state["workspace"]


def upload(app, *files, position=0):
    given = [(name, text if isinstance(text, bytes) else text.encode(), "text/plain") for name, text in files]
    uploader = app.file_uploader[position]
    return finish_jobs(uploader.set_value(given if uploader.accept_multiple_files else given[0]).run())


def go(app, name):
    return finish_jobs(app.switch_page(f"pages/{name}.py").run())


def click(app, key):
    return finish_jobs(app.button(key=key).click().run())


def put(app, **fields):
    """Set fields of the open day, as another tab might."""
    Store().put(work(app).stored.key, replace(work(app).day, **fields))
    return app.run()


def said(elements):
    return " ".join(element.value for element in elements).replace("\\", "")


@pytest.fixture
def small():
    return upload(open_app("farms"), ("day.csv", HEADER + DEPOT + FARM))


def test_a_stale_plan_says_so_is_still_shown_and_is_planned_again(small):
    app = go(small, "plan")
    cost = work(app).planned.plan.cost.total
    go(app, "fleet").text_input(key="vehicles-grader-fixed_cost").set_value("600").run()
    assert "have changed" in said(go(app, "plan").warning) and app.get("plotly_chart")
    assert work(app).planned.plan.cost.total == cost
    assert not click(app, "plan-again").warning
    assert work(app).planned.plan.cost.total == pytest.approx(cost + 100)


def test_the_slider_replans_round_the_pins():
    app = open_app()
    problem, plan = work(app).problem, work(app).planned.plan
    truck = VehicleId("grader", 9)
    put(app, pins=Pins.on(problem, plan, visits=[("1", truck)]))
    finish_jobs(app.slider(key="gap").set_value(20).run())
    planned = work(app).planned
    assert planned.problem.settings.rules.max_gap_min == 20 and not work(app).stale
    assert planned.plan.visits["1", "grading"].vehicle == truck


def test_undo_brings_back_the_plan_and_the_gap_from_before_the_slider(small):
    app = go(small, "plan")
    before = work(app).planned
    finish_jobs(app.slider(key="gap").set_value(20).run())
    click(app, "undo")
    assert (work(app).planned.plan, app.slider(key="gap").value, work(app).stale) == (before.plan, 100, False)


def test_the_slider_searches_longer_on_a_large_day(small, monkeypatch):
    app, efforts = go(small, "plan"), []
    monkeypatch.setattr(planning, "search", lambda _work, effort: efforts.append(effort.seconds))
    app.slider(key="gap").set_value(20).run()
    farms = [replace(work(app).table.farms[0], id=str(number)) for number in range(1, 301)]
    table = replace(work(app).table, sites=(*work(app).table.depots, *farms))
    put(app, inputs=work(app).day.inputs.changed(table))
    app.slider(key="gap").set_value(40).run()
    assert efforts == [planning.TUNING_SEARCH_S, 2]


def test_undo_takes_back_the_last_edit_of_any_page_first(small):
    app = go(small, "plan")
    finish_jobs(app.slider(key="gap").set_value(20).run())
    go(app, "fleet").text_input(key="vehicles-grader-fixed_cost").set_value("600").run()
    settings = work(click(go(app, "plan"), "undo")).settings
    assert (settings.vehicles[0].fixed_cost, settings.rules.max_gap_min) == (500, 20)


def test_a_search_keeps_the_margin(small):
    app = go(small, "fleet").text_input(key="rules-margin_min").set_value("30").run()
    finish_jobs(go(app, "plan").slider(key="gap").set_value(40).run())
    assert work(app).planned.problem.settings.rules.margin_min == 30 and "replans keep it" in said(
        app.markdown
    )


def test_each_search_for_a_better_plan_has_a_new_seed_and_more_time(small, monkeypatch):
    app, asked, optimise = go(small, "plan"), [], planning.optimise

    def pretend_to_take_that_long(*given, seconds, seed, **options):
        asked.append((seconds, seed))
        plan = optimise(*given, **options | {"iterations": 1, "seed": seed})
        return replace(plan, search=replace(plan.search, seconds=seconds))

    monkeypatch.setattr(planning, "optimise", pretend_to_take_that_long)
    click(click(app, "search"), "search")
    assert asked[0][0] >= 2 and asked == [(asked[0][0], 2), (2 * asked[0][0], 3)]


def test_an_unserved_farm_leads_to_its_remedies_and_a_warning_can_be_put_away(small):
    heavy = "2,{},{},600,9000,14:00,16:00\n".format(*degrees((2, 0)))
    app = go(upload(small, ("day.csv", HEADER + DEPOT + FARM + heavy)), "plan")
    assert app.warning and not click(app, "noted").warning
    click(app, "remedies-red")
    assert "Split the order" in said(app.markdown) and "Apply" in [button.label for button in app.button]


@pytest.mark.parametrize(
    "noted", [{"status": FleetStatus(900)}, {"set_time": SetTime(900, datetime.datetime.max)}]
)
def test_a_day_under_way_is_not_planned_afresh(small, noted):
    app = go(small, "plan")
    put(app, **noted)
    assert not app.run().slider and "search" not in [button.key for button in app.button]


def test_a_browser_that_misses_a_run_still_shows_the_true_settings(small):
    slider = go(small, "plan").run().slider(key="gap")
    fleet = go(small, "fleet").run()
    assert list(slider.proto.default) == [100]
    assert fleet.text_input(key="vehicles-grader-max_drive_min").proto.default == "500"
    assert fleet.selectbox(key="vehicles-precooler-service").proto.set_value


def test_stop_keeps_the_best_plan_so_far(small):
    app = go(small, "plan")
    app.selectbox(key="effort-seconds").set_value(300).run().button(key="search").click().run()
    while work(app).jobs["plan"].detail is None:
        assert not work(app).jobs["plan"].done.wait(0.01)
    assert click(app, "stop-plan") and work(app).planned.plan.search.stopped


def test_a_waiting_search_says_so(small, monkeypatch):
    monkeypatch.setattr(jobs, "RUNNING_AT_ONCE", 0)
    app = small.switch_page("pages/plan.py").run()
    assert "number 1 in the queue" in app.get("progress")[0].proto.text
    assert "no plan" in said(click(app, "stop-plan").info)


def test_the_first_start_says_that_it_compiles(small, monkeypatch):
    compiled = threading.Event()
    monkeypatch.setattr(
        "gpsched.dashboard.background.prepare", lambda _name, notify: (notify(), compiled.wait())
    )
    app = small.switch_page("pages/plan.py").run()
    shown = app.get("progress")[0].proto.text
    compiled.set()
    assert "Compiling" in shown and work(finish_jobs(app)).planned


def test_an_unexpected_error_shows_no_traceback(small, monkeypatch, unexpected_errors):
    monkeypatch.setattr("gpsched.dashboard.planning.optimise", lambda *_args, **_options: 1 / 0)
    assert "Something went wrong" in said(go(small, "plan").error)
    assert "ZeroDivisionError" in unexpected_errors.take()


def test_every_setting_has_a_field(small):
    keys = set()
    for name in ("fleet", "roads"):
        app = go(small, name)
        keys |= {w.key for w in (*app.selectbox, *app.toggle, *app.text_input, *app.checkbox)}
        keys |= {w.key for w in app.segmented_control}
    row = next(key for key in keys if key.endswith("-plate")).removesuffix("-plate")
    stems = {"crops": "crops-peach", "vehicles": "vehicles-grader", "trucks": row}
    assert {f"{stems.get(section, section)}-{key}" for section in SPECS for key in SPECS[section]} <= keys


def test_settings_are_checked_can_be_unlimited_and_reset(small):
    app = go(small, "fleet")
    app.text_input(key="vehicles-grader-speed_kmh").set_value("-5").run()
    assert (
        "from 0.1 to 1000" in said(app.toast)
        and app.text_input(key="vehicles-grader-speed_kmh").value == "30"
    )
    app.text_input(key="vehicles-grader-max_drive_min").set_value("").run()
    vehicles = work(click(app, "add-vehicles")).settings.vehicles
    assert vehicles[0].max_drive_min == float("inf") and vehicles[2] == replace(
        vehicles[1], name="precooler 2"
    )
    assert work(click(app, "reset")).settings.vehicles == Settings.vehicles


def test_a_path_in_a_settings_file_is_not_followed(small, tmp_path):
    (matrix := tmp_path / "km.csv").write_text("id,0,1\n0,0,99\n1,99,0\n", encoding="utf-8")
    app = upload(
        go(small, "fleet"), ("s.toml", f"[rules]\nmax_gap_min=35\n[travel]\nkm_file='{matrix}'"), position=1
    )
    assert (work(app).settings.rules.max_gap_min, work(app).problem.distances.kind) == (35, "straight")
    assert "were not opened" in said(app.toast)


def test_roads_and_their_speeds_survive_a_reload(small, tmp_path, monkeypatch):
    monkeypatch.setattr("gpsched.travel.extracts.user_cache_path", lambda *_args, **_options: tmp_path)
    app = upload(go(small, "roads"), ("gully.osm", GULLY))
    next(field for field in app.text_input if field.label == "Country lane").set_value("15 km/h")
    finish_jobs(next(button for button in app.button if button.label == "Use these speeds").click().run())
    # 7 km round the gully at 15 km/h.
    assert work(open_app("roads")).problem.distances.minutes[0, 1] == pytest.approx(28, abs=0.1)


def test_a_matrix_in_metres_is_used_and_one_that_lacks_an_id_is_not(small):
    app = upload(go(small, "roads"), ("km.csv", "id,0,2\n0,0,5\n2,5,0\n"), position=1)
    assert "lacks these ids: 1" in said(click(app, "use-matrices").error) and work(app).source is None
    upload(app, ("m.csv", "id,0,1\n0,0,2500\n1,2600,0\n"), position=1).selectbox(key="unit-km").set_value("m")
    assert work(click(app, "use-matrices")).problem.distances.km.tolist() == [[0, 2.5], [2.6, 0]]
    assert work(click(app, "use-straight")).source is None


def test_a_map_key_enters_no_export_and_no_saved_day(small):
    app = go(go(small, "plan"), "roads").selectbox(key="base-map").set_value("tianditu_streets").run()
    app.text_input(key="base-map-key").set_value("madeupkey42").run()
    day = work(click(app, "use-base-map")).day
    assert Store().preferences()["base_map"]["key"] == "madeupkey42"
    for data in (
        day_bytes(day),
        *(plan_bytes(day.inputs.problem, day.planned.plan, e) for e in PLAN_ENDINGS),
    ):
        if data.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                data = b"".join(map(archive.read, archive.namelist()))
        assert b"madeupkey42" not in data


def test_two_tabs_overwrite_no_saved_copy(small):
    first, second = go(small, "days"), open_app("days")
    click(first, "save")
    work(second).do(plans.tune_rule, "max_gap_min", 5)
    assert "already saved" in said(click(second, "save").warning)
    assert Store().get(Store().saved_days()[0].key).day.settings.rules.max_gap_min == 100


def test_a_copy_for_tomorrow_has_the_farms_and_no_plan_or_pins(small):
    app = go(small, "plan")
    put(app, pins=Pins({VisitId("1", "grading"): VehicleId("grader", 1)}))
    click(go(app, "days"), "save")
    day = work(click(app, f"copy-{Store().saved_days()[0].revision}")).day
    assert (list(day.inputs.problem.table.index), day.planned, day.pins) == (["0", "1"], None, Pins())


def test_a_damaged_store_is_reported_and_planning_goes_on():
    path = Store().path
    path.parent.mkdir()
    path.write_bytes(b"damaged" * 200)
    app = open_app()
    assert "not being saved" in said(app.error) and work(app).planned
    assert path.read_bytes() == b"damaged" * 200
