"""What earlier releases wrote opens whole. The expected facts are those that their own code read."""

import datetime
import json

import pytest

from gpsched.day import phase
from gpsched.day.sending import calls_left
from gpsched.model import VehicleId
from gpsched.service import CENTRE, Draft, Saved, Store, book, days, ledger, preferences
from gpsched.service.steps import read_day
from gpsched.storage.upload_store import UploadStore
from tests.season.days import DAY, MONDAY
from tests.service.season import edit
from tests.storage.days import assert_same, small_day
from tests.storage.sample_facts import SAMPLES, facts_of, opened, opened_file

FACTS = json.loads((SAMPLES / "3321319-facts.json").read_text("utf-8"))
NOW = datetime.datetime.fromisoformat(FACTS["running"]["now"])
REOPENED, RUNNING, PREPARED = (datetime.date(2026, 9, day) for day in (16, 17, 18))
DAY_FILES = {REOPENED: "reopened", RUNNING: "running", PREPARED: "prepared"}


@pytest.fixture(scope="module", params=["3321319-store.sqlite", "3321319.gpsched-backup"])
def season(request, tmp_path_factory):
    """For tests that change nothing."""
    return opened(request.param, tmp_path_factory.mktemp("season"))


@pytest.fixture
def own_season():
    return opened("3321319-store.sqlite")


def old_facts(date):
    facts = {name: fact for name, fact in FACTS["days"][str(date)].items() if name != "parts"}
    if date == REOPENED:
        # The order of the farmer who was erased has lost his name, as his rows in the ledger have.
        facts["orders"] = facts["orders"] | {"6": ["6", *facts["orders"]["6"][1:]]}
    return facts


@pytest.mark.parametrize("date", [datetime.date.fromisoformat(date) for date in FACTS["days"]], ids=str)
def test_a_day_keeps_its_orders_plan_events_and_pins(season, date):
    assert facts_of(read_day(season, date).day) == old_facts(date)


@pytest.mark.parametrize("date", DAY_FILES, ids=str)
def test_a_days_file_keeps_the_same_and_its_date(date):
    day = opened_file(Store(), f"3321319-{DAY_FILES[date]}.gpsched").day
    assert (facts_of(day), day.copy_of) == (old_facts(date), date)


def test_the_book_is_whole(season):
    farms = book.farm_book(season).farms
    assert {str(f.number): [f.name, f.village, f.phone, list(f.aliases)] for f in farms} == FACTS["book"]


def test_every_account_keeps_its_total(season):
    totals = {str(account.visits[0].book_number): account.fee_total for account in ledger.accounts(season)}
    assert totals == FACTS["accounts"]
    assert {str(day.date): day.fee_total for day in ledger.closed_days(season)} == FACTS["closed"]


def test_the_calls_that_were_left_are_still_to_be_made(season):
    day = read_day(season, RUNNING).day
    calls = {call.person.key: call.message for call in calls_left(day, NOW)}
    assert set(calls) == {call["key"] for call in FACTS["running"]["calls"]}
    assert "18:07 instead of 14:25" in calls["farm:6"]
    assert list(day.told.before_tick) == FACTS["running"]["ticked"]


def test_a_time_that_was_set_still_holds(season):
    assert phase.now_min(read_day(season, RUNNING).day, NOW) == FACTS["running"]["set_min"]


def test_the_lower_bound_and_the_unfinished_rows_stay(season):
    day = read_day(season, PREPARED).day
    assert day.planned.bound.cost == 1500
    assert [(row.replaces, row.cells["name"]) for row in day.unfinished_rows] == [
        ("1", "王建军"),
        (None, "田禾"),
    ]


def test_a_split_order_is_one_farmers_lots(season):
    lots = [farm for farm in read_day(season, PREPARED).day.table.farms if farm.lot]
    assert [(lot.name, lot.order_id) for lot in lots] == [("何秀兰", "4")] * 2


def test_a_day_remembers_that_it_took_over_the_unserved_farms(season):
    assert read_day(season, datetime.date(2026, 9, 15)).day.carried_over


def test_the_copy_the_draft_and_the_standing_fleet_stay(season):
    cost = read_day(season, Saved("示例副本")).day.planned.plan.cost.total
    assert round(cost, 2) == FACTS["saved"]["示例副本"]
    assert read_day(season, Draft(FACTS["draft_tab"])).day.title == "示例草稿"
    assert [truck.driver[0] for truck in read_day(season, CENTRE).day.settings.trucks] == list("甲乙丙丁戊")


def test_the_fees_the_delays_and_the_questions_stay(season):
    assert (ledger.centre_fees(season).grading_per_kg, ledger.own_spreads(season).driving) == (0.35, 0.25)
    assert [moved.known.number for moved in book.moved_farms(season)] == FACTS["moved"]
    kept = preferences.preferences(season)
    assert (kept["weight_unit"], kept["centre_phone"]) == ("jin", "0911-0000000")


def test_the_waiting_list_keeps_its_corrections(season):
    (chosen,) = UploadStore(season).get(PREPARED).choices.values()
    assert (chosen.edits.cells, chosen.edits.left_out) == ({("", 2, 0): "老王 分级600斤"}, {("", 3)})


def test_a_reopened_day_closes_as_it_did_before(own_season):
    ledger.close_day(own_season, read_day(own_season, REOPENED), NOW)
    visits = ledger.closed_day(own_season, REOPENED).visits
    found = [[v.farm, v.service, v.book_number, v.kg, v.fee, v.start_min, v.end_min] for v in visits]
    assert sorted(found) == sorted(FACTS["reopened"]["visits"])
    assert len(book.farm_book(own_season).farms) == len(FACTS["book"])


def test_a_closed_day_that_is_reopened_and_closed_bills_the_same_accounts(own_season):
    for date in map(datetime.date.fromisoformat, FACTS["closed"]):
        reopened = ledger.reopen_day(own_season, read_day(own_season, date), NOW)
        ledger.close_day(own_season, reopened, NOW)
    test_every_account_keeps_its_total(own_season)
    assert "赵德柱" not in {visit.name for day in ledger.closed_days(own_season) for visit in day.visits}
    assert len(book.farm_book(own_season).farms) == len(FACTS["book"])


def test_every_step_of_the_running_day_can_still_be_undone(own_season):
    stored, event_counts = read_day(own_season, RUNNING), []
    assert stored.last_step.title == FACTS["running"]["undo_title"]
    while stored.last_step:
        stored = days.undo(own_season, stored, NOW)
        event_counts.append(len(stored.day.events))
    assert event_counts == list(range(13, -1, -1))


def test_a_search_can_still_be_undone(own_season):
    day = days.undo(own_season, read_day(own_season, PREPARED), NOW)
    assert day.day.settings.rules.max_gap_min == 100


def test_a_days_file_brings_no_book_number_along(own_season):
    """This one has the number of a farmer who was deleted on the computer that wrote it."""
    day = opened_file(own_season, "3321319-reopened.gpsched").day
    assert {site.book_number for site in (*day.table.sites, *day.planned.problem.table.sites)} == {None}


@pytest.mark.parametrize("sample", ["store-v2.sqlite", "backup-v2.gpsched-backup"])
def test_the_first_samples_of_store_version_2_open(sample):
    store = opened(sample)
    assert read_day(store, MONDAY).day.planned.plan.routes == DAY.planned.plan.routes
    assert_same(read_day(store, Saved("Monday")).day, small_day())
    assert [farm.aliases for farm in book.farm_book(store).farms] == [(), (), ("老王",)]
    assert [day.fee_total for day in ledger.closed_days(store)] == [1096.48]


def test_the_first_dated_days_file_keeps_its_date():
    assert opened_file(Store(), "dated-day-v1.gpsched").day.planned.problem.date == MONDAY


def first_releases_day(way):
    if way == "file":
        return opened_file(Store(), "ea78fbe-running.gpsched").day
    return read_day(opened("ea78fbe-store.sqlite"), Saved("Made up")).day


@pytest.mark.parametrize("way", ["file", "store"])
def test_the_first_releases_running_day_keeps_its_events_pins_and_margin(way):
    day = first_releases_day(way)
    assert [(str(event), event.planned) for event in day.events] == [
        ("10:20: precooler 1 broke down", True),
        ("10:40: grader 1 is 15 min late", False),
        ("10:40: C changed its order", False),
        ("10:40: B cancelled", False),
        ("10:40: New order from D", False),
    ]
    assert (day.pins.visits, day.status.broken) == (
        {("C", "grading"): ("grader", 1)},
        {VehicleId("precooler", 1)},
    )
    assert (day.stale, day.settings.rules.margin_min, day.planned.plan.cost.total) == (True, 10, 1283.5)
    assert phase.last_report_min(day) == 640


def test_correcting_an_old_day_does_not_offer_to_move_the_book_back(own_season):
    reopened = ledger.reopen_day(own_season, read_day(own_season, datetime.date(2026, 9, 14)), NOW)
    ledger.close_day(own_season, reopened, NOW)
    assert [moved.known.number for moved in book.moved_farms(own_season)] == FACTS["moved"]


@pytest.mark.parametrize("correction", [{}, {"lat": 35.74}])
def test_an_order_that_two_namesakes_fit_is_billed_to_neither(own_season, correction):
    edit(own_season, 13, **correction)
    closed = ledger.close_day(own_season, read_day(own_season, PREPARED), NOW)
    assert [closed.day.problem.site(farm).book_number for farm in "23"] == [15, 13]
