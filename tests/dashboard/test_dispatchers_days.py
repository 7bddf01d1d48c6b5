"""What went wrong when several days were worked through from the list to the ledger."""

from gpsched.model import Settings, Truck
from gpsched.readers import parse_plan, read_tables
from gpsched.service import calls
from gpsched.weights import weight_unit
from tests.dashboard import test_dispatch_page as board
from tests.dashboard.server import finish_jobs, open_app
from tests.dashboard.test_pages import click, go, said, upload, work
from tests.dashboard.test_season_pages import TABLE, paste, press
from tests.dispatch.small_days import three_farms


def test_a_faulty_table_is_not_told_to_add_the_depot_that_the_page_will_ask_for():
    no_depot = "\n".join(line for line in TABLE.splitlines() if not line.startswith("0,"))
    app = upload(open_app("farms"), ("day.csv", no_depot.replace(",1500,", ",两三千,")))
    assert "两三千" in said(app.error) and "no depot" not in said(app.error)


def test_a_newcomer_takes_one_click_and_the_ledger_says_that_tomorrow_has_not_come():
    app = click(upload(open_app("farms"), ("day.csv", TABLE)), "tomorrow")
    press(paste(app, "东沟村 周新民 500斤"), "Add at the village's centre")
    (farm,) = work(app).table.farms
    assert (farm.name, round(farm.x, 6), farm.approximate) == ("周新民", 109.473315, True)
    assert "has not come yet" in said(go(finish_jobs(go(app, "plan")), "ledger").warning)


def test_any_truck_is_one_click_and_the_workbook_keeps_the_pin_and_the_time(set_clock):
    set_clock(10, 10)
    trucks = tuple(Truck("grader", f"T{number}") for number in range(1, 10))
    app = board.click(board.find(board.opened(*three_farms(trucks=trucks)), "C"), "Move")
    finish_jobs(board.field(app.button_group, "Move it to").set_value("grader 9 · T9").run())
    board.click(app, "Accept")
    kept = parse_plan("plan.xlsx", work(app).call(calls.hand_out, work(app).stored).file(".xlsx")).dispatch
    assert (
        kept["pins"] == work(app).day.pins.to_dict() and work(app).day.pins.visits["C", "grading"].number == 9
    )
    assert kept["standing"]["now_min"] == 610


def test_a_wrong_total_is_told_in_the_users_unit():
    table = (
        "编号,经度,纬度,分级量(斤),预冷量(斤),时间\n0,109.4,35.7,,,\n1,109.5,35.8,2000,0,上午\n合计,,,3000,0,"
    )
    with weight_unit("jin"):
        found = read_tables([("t.csv", table.encode())], Settings())
    assert "total is 3000 jin, but the rows add up to 2000 jin" in str(found.warnings[0])
