"""Closing and reopening days, with figures worked by hand. The farmers are made up."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from gpsched.day import Planned
from gpsched.day.closing_table import closing_rows
from gpsched.errors import InputError
from gpsched.model import Settings, Truck, VisitId, price
from gpsched.model.sites import Lot
from gpsched.running import Checklist, VisitDone
from gpsched.running.day import apply
from gpsched.season import Fees, statements
from gpsched.season.measuring import Measure, Measured
from gpsched.service import CENTRE, ChangedElsewhere, book, days, ledger
from gpsched.service.steps import DayClosed, read_day
from gpsched.storage import LedgerStore
from gpsched.weights import weight_unit
from tests.days import route
from tests.service import season
from tests.service.days import TABLE, TODAY, TOMORROW, at
from tests.service.season import (
    EVENING,
    MORNING,
    change_table,
    close,
    delete,
    edit,
    farmer,
    linked_day,
    reopen,
    type_in,
    visits_by_account,
    with_site,
)

WANG, ZHANG, LI = (VisitId(farm, "grading") for farm in "123")
GRADERS = Truck("grader", "陕J1"), Truck("grader", "陕J2")


@pytest.fixture
def today(store):
    """At 0.30 yuan a kg for grading and at least 200, and nothing for pre-cooling: 270 + 360 + 200."""
    ledger.set_fee(store, MORNING, "grading_per_kg", 0.3)
    ledger.set_fee(store, MORNING, "grading_minimum", 200)
    return linked_day(store)


def billed(store, visit, date=TODAY):
    return next((v for v in ledger.closed_day(store, date).visits if (v.farm, v.service) == visit), None)


def row(store, visit):
    return next(row for row in closing_rows(read_day(store, TODAY).day) if row.visit == visit)


def with_routes(store, stored, *routes):
    planned = Planned(stored.day.inputs, price(stored.day.problem, routes))
    return store.put(stored.key, replace(stored.day, planned=planned))


@pytest.fixture
def reported(store, today):
    """The first farm's grading, planned for 08:00, was reported as 880 kg from 08:20 to 08:55."""
    day = with_routes(store, today, route("grader", ("1", 480), ("3", 840))).day
    after = apply(day.running, VisitDone(540, *WANG, 880, 500, 535), iterations=5, workers=1)
    inputs = day.inputs.for_problem(after.problem)
    planned = Planned(inputs, after.plan)
    return store.put(
        TODAY, replace(day, inputs=inputs, planned=planned, events=after.events, status=after.status)
    )


def test_closing_bills_the_plan_as_it_was_corrected(store, today):
    with weight_unit("jin"):
        type_in(store, WANG, kg="2000", start="8:05", end="0840")
    type_in(store, ZHANG, done=False)
    assert close(store).closed
    assert billed(store, WANG)[9:13] == (1000, 300, 485, 520)
    assert ledger.closed_day(store, TODAY).fee_total == 300 + 200


def test_a_cell_that_cannot_be_read_is_kept_and_stops_the_closing(store, today):
    type_in(store, WANG, kg="很多")
    with pytest.raises(InputError, match="王建军 · 北梁村 · Grading “很多”"):
        close(store)
    assert row(store, WANG).kg == "很多"


def test_two_tabs_type_in_the_same_row(store, today):
    ledger.type_in_closing_table(store, today, EVENING, {WANG: {"kg": "1000"}})
    ledger.type_in_closing_table(store, today, EVENING, {WANG: {"start": "08:05"}})
    assert (row(store, WANG).kg, row(store, WANG).start) == (1000, "08:05")


def test_a_typed_cell_can_be_undone(store, today):
    days.undo(store, type_in(store, WANG, kg="1000"), EVENING)
    assert row(store, WANG).kg == 900


def test_a_typed_weight_does_not_pass_to_another_farmer_who_gets_the_id(store, today):
    type_in(store, WANG, kg="1000")
    stranger = with_site(today.day.table, "1", name="周新民", phone="", x=109.3, book_number=None)
    change_table(store, TODAY, stranger)
    assert (row(store, WANG).kg, row(store, WANG).done) == (900, False)


def test_a_typed_weight_outlasts_a_merge(store, today):
    type_in(store, ZHANG, kg="1000")
    book.merge_farmers(store, EVENING, farmer(store, 1), farmer(store, 2))
    assert (row(store, ZHANG).kg, row(store, ZHANG).done) == (1000, True)


def test_a_table_that_another_tab_has_changed_is_not_closed(store, today):
    type_in(store, WANG, kg="1000")
    with pytest.raises(ChangedElsewhere):
        ledger.close_day(store, today, EVENING)


def test_a_day_is_not_closed_at_fees_that_the_user_has_not_seen(store, today):
    with pytest.raises(ChangedElsewhere):
        ledger.close_day(store, today, EVENING, Fees(0.2))


def test_a_corrected_phone_does_not_stop_another_tab_closing(store, today):
    edit(store, 1, phone="13655556666")
    assert ledger.close_day(store, today, EVENING).closed


@pytest.mark.parametrize(
    "action",
    [
        ledger.close_day,
        ledger.use_present_fees,
        days.undo,
        lambda *common: ledger.type_in_closing_table(*common, {WANG: {"kg": "1"}}),
        lambda *common: ledger.adopt_rates(*common, Measured({"grader": Measure(24, 20)}, {})),
    ],
)
def test_a_closed_day_refuses_a_tab_that_still_shows_it_open(store, today, action):
    seen = type_in(store, WANG, kg="1000")
    close(store)
    with pytest.raises(DayClosed):
        action(store, seen, EVENING)


def test_a_closing_that_fails_halfway_leaves_the_day_open(store, today, monkeypatch):
    def refuse(*_arguments):
        raise InputError("The disk is full.")

    monkeypatch.setattr(store, "put", refuse)
    with pytest.raises(InputError, match="full"):
        close(store)
    assert not ledger.closed_days(store)


def test_a_day_that_was_closed_anew_is_not_reopened_from_an_old_screen(store, today):
    seen = close(store)
    reopen(store)
    close(store)
    with pytest.raises(ChangedElsewhere):
        ledger.reopen_day(store, seen, EVENING)


def test_a_reopened_day_closes_as_it_was_confirmed_whatever_its_plan_and_the_fees_now_are(store, today):
    type_in(store, WANG, kg="1000", start="08:05")
    type_in(store, ZHANG, done=False)
    close(store)
    confirmed = {visit[:13] for visit in ledger.closed_day(store, TODAY).visits}
    ledger.set_fee(store, EVENING, "grading_per_kg", 1)
    with_routes(store, reopen(store), route("grader", ("2", 540)))
    close(store)
    assert {visit[:13] for visit in ledger.closed_day(store, TODAY).visits} == confirmed


def test_a_reopened_day_can_take_the_present_fees(store, today):
    close(store)
    ledger.set_fee(store, EVENING, "grading_per_kg", 1)
    ledger.use_present_fees(store, reopen(store), EVENING)
    close(store)
    assert ledger.closed_day(store, TODAY).fee_total == 900 + 1200 + 600


def test_undo_does_not_reach_behind_a_closing(store, today):
    type_in(store, WANG, kg="1000")
    close(store)
    assert reopen(store).last_step is None


def test_a_day_from_before_book_numbers_reopens_to_the_accounts_that_it_was_billed_to(store, today):
    close(store)
    store.put(TODAY, today.day.changed(with_site(TABLE, "1", name="老王", phone="", x=109.3)))
    reopen(store)
    close(store)
    assert (billed(store, WANG).book_number, len(book.farm_book(store).farms)) == (1, 3)


def test_an_order_that_changed_after_the_plan_is_billed_as_it_now_is(store, today):
    change_table(store, TODAY, with_site(with_site(today.day.table, "1", grading_kg=2000), "3", grading_kg=0))
    close(store)
    assert (billed(store, WANG).fee, billed(store, LI)) == (600, None)


def test_an_order_that_came_after_the_plan_has_a_row_to_tick(store, today):
    late = replace(TABLE.sites[3], id="4", name="周新民", x=109.3, grading_kg=1000)
    change_table(store, TODAY, replace(today.day.table, sites=(*today.day.table.sites, late)))
    visit = VisitId("4", "grading")
    assert not row(store, visit).done
    type_in(store, visit, done=True)
    close(store)
    assert (billed(store, visit).name, billed(store, visit).fee) == ("周新民", 300)


def test_a_reported_visit_is_billed_as_reported_although_its_order_changed(store, reported):
    change_table(store, TODAY, with_site(reported.day.table, "1", grading_kg=2000))
    close(store)
    assert billed(store, WANG)[9:13] == (880, 264, 500, 535)


def test_the_planned_time_of_a_reported_visit_is_the_plans_before_the_report(store, reported):
    close(store)
    assert billed(store, WANG).planned_start_min == 480


def test_the_planned_time_is_what_the_farmer_was_first_told(store, today):
    sent = with_routes(store, today, route("grader", ("1", 480))).day
    told = store.put(TODAY, replace(sent, told=Checklist.of(sent.problem, sent.running)))
    with_routes(store, told, route("grader", ("1", 530)))
    close(store)
    assert billed(store, WANG).planned_start_min == 480


def test_what_is_typed_over_a_report_is_marked(store, reported):
    type_in(store, WANG, kg="1000", start="8:20")
    assert row(store, WANG).corrected == ["kg"]


def test_closing_corrects_the_boards_report_too(store, reported):
    type_in(store, WANG, kg="1000", end="09:00")
    report = close(store).day.running.done[WANG]
    assert (report.kg, report.start_min, report.end_min) == (1000, 500, 540)
    assert billed(store, WANG)[9:13] == (1000, 300, 500, 540)


def test_the_boards_timeline_shows_a_correction_that_lies_after_the_report(store, reported):
    type_in(store, WANG, kg="1000", start="09:10", end="09:50")
    visit = close(store).day.planned.plan.visits[WANG]
    assert (visit.kg, visit.start_min, visit.end_min) == (1000, 550, 590)


def test_an_unticked_report_leaves_the_boards_timeline(store, reported):
    type_in(store, WANG, done=False)
    assert WANG not in close(store).day.planned.plan.visits


def test_a_reported_visit_cannot_be_left_without_a_truck(store, reported):
    type_in(store, WANG, truck=None)
    with pytest.raises(InputError, match="Choose the truck"):
        close(store)


def test_a_corrected_day_closes_alike_after_a_reopening(store, reported):
    type_in(store, WANG, kg="1000", end="09:30")
    close(store)
    first = ledger.closed_day(store, TODAY)
    reopen(store)
    close(store)
    assert replace(ledger.closed_day(store, TODAY), revision=first.revision) == first


def test_closing_takes_back_a_report_that_was_unticked(store, reported):
    type_in(store, WANG, done=False)
    assert (close(store).day.running.done, billed(store, WANG)) == ({}, None)


def test_the_boards_report_can_be_used_after_all(store, reported):
    ledger.use_reports(store, type_in(store, WANG, kg="1000"), EVENING, [WANG])
    assert row(store, WANG).kg == 880


def test_a_reopened_day_has_no_second_record_of_a_reported_visit(store, reported):
    close(store)
    assert WANG not in {cells.visit for cells in reopen(store).day.closing.typed}


def test_statements_show_a_renamed_farmer_as_the_book_does(store, today):
    close(store)
    edit(store, 1, name="王建国", village="东沟村", phone="13655556666")
    assert visits_by_account(store)["王建国 · 东沟村 · 13655556666"] == 2


def test_merged_farmers_have_one_account_after_a_reopening(store, today):
    close(store)
    book.merge_farmers(store, EVENING, farmer(store, 3), farmer(store, 2))
    reopen(store)
    close(store)
    assert visits_by_account(store) == {
        "王建军 · 北梁村 · 13000000001": 2,
        "李富贵 · 南坡村 · 13000000002": 3,
    }


def test_a_deleted_farmers_statement_keeps_their_last_name_through_a_reopening(store, today):
    close(store)
    edit(store, 3, name="李福贵")
    delete(store, 3)
    reopen(store)
    close(store)
    assert visits_by_account(store)["李福贵 · 南坡村"] == 1


def split_in(count, kg):
    """The table with the third order alone, in lots."""
    lots = (
        replace(TABLE.sites[3], id=f"3-{n}", order_id="3", lot=Lot(n, count), grading_kg=kg / count)
        for n in range(1, count + 1)
    )
    return replace(TABLE, sites=(TABLE.sites[0], *lots))


@pytest.mark.parametrize(("kg", "fee"), [(1000, 300), (600, 200), (1000.1, 300.03)])
def test_a_split_order_is_one_line_of_one_farmers_bill_with_one_minimum(store, today, kg, fee):
    linked_day(store, TOMORROW, split_in(3, kg))
    close(store, TOMORROW)
    (account,) = ledger.accounts(store)
    line, total = statements.statement(account, ledger.closed_days(store)).rows
    assert (account.label, line.cells[3], line.cells[5], total.cells[5]) == ("李富贵 · 南坡村", kg, fee, fee)


def closed_with(store, date, trucks, number):
    """The day, closed after its grader of this number has served the third farm."""
    stored = linked_day(store, date, settings=Settings(trucks=trucks))
    with_routes(store, stored, replace(route("grader", ("3", 840)), number=number))
    close(store, date)


def days_out(store):
    return [row.cells[:2] for row in statements.by_truck(ledger.closed_days(store)).rows[:-1]]


def test_a_trucks_totals_stay_one_when_its_number_and_plate_change(store):
    trucks = Settings(trucks=GRADERS).trucks
    closed_with(store, TODAY, trucks, 2)
    closed_with(store, TOMORROW, (replace(trucks[1], plate="陕J22"),), 1)
    assert days_out(store) == [("grader 1 · 陕J22", 2)]


def test_a_truck_that_was_typed_in_anew_on_each_day_has_one_total(store):
    for date, key in ((TODAY, "typed today"), (TOMORROW, "typed tomorrow")):
        closed_with(store, date, (replace(GRADERS[1], key=key),), 1)
    assert days_out(store) == [("grader 1 · 陕J2", 2)]


@pytest.mark.parametrize("later", [GRADERS[1], replace(GRADERS[1], key="another")])
def test_a_truck_adds_up_with_its_days_from_before_trucks_had_keys(store, later):
    closed_with(store, TODAY, GRADERS, 2)
    entry = LedgerStore(store).day(TODAY)
    LedgerStore(store).reopen(entry)
    visits, trucks = (tuple(e._replace(truck_key="") for e in own) for own in (entry.visits, entry.trucks))
    LedgerStore(store).close(replace(entry, visits=visits, trucks=trucks))
    closed_with(store, TOMORROW, (later,), 1)
    assert days_out(store) == [("grader 1 · 陕J2", 2)]


def test_a_price_that_a_statement_could_not_print_is_refused(store):
    with pytest.raises(InputError, match="at most 4 decimals"):
        ledger.set_fee(store, MORNING, "grading_per_kg", 1 / 3)


def test_measured_rates_are_for_that_day_only(store, today):
    standing = read_day(store, CENTRE).day.settings
    adopted = ledger.adopt_rates(store, today, at(4), Measured({"grader": Measure(24.5, 20)}, {}))
    assert adopted.day.settings.vehicles[0].rate_kg_per_min == 24.5
    assert read_day(store, CENTRE).day.settings == standing


def test_a_day_that_the_last_release_closed_closes_alike_after_a_reopening(store):
    store.path.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(Path(__file__).parents[1] / "storage" / "samples" / "3321319-store.sqlite", store.path)
    first = ledger.closed_days(store)[0]
    reopen(store, first.date)
    close(store, first.date)
    again = ledger.closed_day(store, first.date)
    assert {visit[:13] for visit in again.visits} == {visit[:13] for visit in first.visits}


def test_a_stale_screens_statement_has_the_correction_and_the_merged_account(store, today):
    close(store)
    period, li = ledger.closed_days(store), next(a for a in ledger.accounts(store) if a.key == "3")
    reopen(store)
    type_in(store, ZHANG, kg=1000.0)
    close(store)
    book.merge_farmers(store, EVENING, farmer(store, 2), farmer(store, 3))
    account, _days = ledger.account_now(store, li, period)
    assert (account.key, account.fee_total) == ("2", 300 + 200)


def test_a_stale_screen_gets_no_ledger_of_a_day_that_was_reopened(store, today):
    close(store)
    period = ledger.closed_days(store)
    reopen(store)
    with pytest.raises(InputError, match="No closed day"):
        ledger.period_now(store, period)


def test_the_closing_table_tells_namesakes_of_one_village_apart(store):
    day = linked_day(store, table=with_site(TABLE, "2", name="王建军", village="北梁村")).day
    assert {row.farm_label for row in closing_rows(day)} == {
        "王建军 · 北梁村 · 13000000001",
        "王建军 · 北梁村 · 13000000002",
        "李富贵 · 南坡村",
    }


@pytest.mark.parametrize(
    "change",
    [
        lambda store: season.edit(store, 1, phone="13900000000"),
        lambda store: season.delete(store, 1, from_ledger=True),
        lambda store: book.merge_farmers(store, MORNING, season.farmer(store, 1), season.farmer(store, 2)),
        lambda store: (season.reopen(store), season.close(store)),
    ],
)
def test_the_state_of_the_accounts_changes_with_them(store, change):
    season.linked_day(store)
    season.close(store)
    before = ledger.state_of_accounts(store)
    assert ledger.state_of_accounts(store) == before
    change(store)
    assert ledger.state_of_accounts(store) != before
