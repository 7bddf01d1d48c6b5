"""Closed days, with figures worked by hand."""

import io
import random
from dataclasses import replace

import openpyxl
import pytest

from gpsched.errors import InputError
from gpsched.i18n import language
from gpsched.model import Settings
from gpsched.model.book import FarmBook
from gpsched.season import DoneVisit, Fees, statements
from gpsched.season.charts import season_charts
from gpsched.season.measuring import measure, with_rates
from gpsched.season.trucks import LedgerTruck
from gpsched.season.workbooks import ledger_workbook, statement_workbook
from gpsched.storage import BookStore, ChangedElsewhere, LedgerStore, Store
from gpsched.weights import weight_unit
from tests.season.days import DONE, FARMS, PLAN, closed


@pytest.fixture
def days():
    """Monday, and a Tuesday at other fees on which the third farm was graded outside the plan."""
    book, ledger = BookStore(Store()), LedgerStore(Store())
    book.enrol(FARMS)
    ledger.close(closed(book.book()))
    ledger.close(closed(book.book(), 1, [DONE[0], DoneVisit("3", "grading", 900)], Fees(0.4)))
    return ledger.days()


def cells(table):
    return [row.cells for row in table.rows]


def test_fees_have_a_minimum_and_a_half_fen_goes_up(days):
    # 1480 x 0.3; 1005.5 x 0.45 = 452.475; and 500 x 0.3 = 150, which is below the minimum.
    assert [visit.fee for visit in days[0].visits] == [444, 452.48, 200]
    assert (days[0].fee_total, days[0].unserved, days[1].fee_total) == (1096.48, 1, 592 + 360)
    with pytest.raises(InputError, match="A fee must be"):
        Fees(float("nan"))


def test_a_statement_keeps_namesakes_apart_and_each_day_at_its_own_fees(days):
    found = {account.label: account for account in statements.accounts(days)}
    assert [account.fee_total for account in found.values()] == [360, 1488.48, 200]
    with weight_unit("jin"):
        table = statements.statement(found["张建军 · 东沟村 · 13000000001"], days)
    assert [row[3:6] for row in cells(table)] == [
        (2960, 0.15, 444),
        (2011, 0.225, 452.48),
        (2960, 0.2, 592),
        (None, None, 1488.48),
    ]


def test_every_total_comes_to_the_same_season(days):
    assert cells(statements.by_village(days)) == [
        ("东沟村", 2, 4, 3860, 1005.5, 1848.48),
        ("南坡村", 1, 1, 500, 0, 200),
        ("Total", 3, 5, 4360, 1005.5, 2048.48),
    ]
    cost = pytest.approx(2 * (PLAN.cost.total - PLAN.cost.lateness - PLAN.cost.freshness), abs=0.03)
    assert cells(statements.by_truck(days))[-1][4:] == (5, 4360, 1005.5, 2048.48, cost)
    assert cells(statements.by_day(days))[-1][3:8] == (5, 4360, 1005.5, 2048.48, cost)
    assert cells(statements.by_farmer(days))[-1][3:] == (5, 4360, 1005.5, 2048.48)
    weights, money, trucks, _use = season_charts(days)
    assert [tuple(chart.data[0].y) for chart in (weights, money, trucks)] == [
        (1980, 2380),
        (1096.48, 952),
        (1, 1),
    ]


def test_a_truck_is_one_in_whichever_language_its_days_were_closed():
    with language("zh"):
        chinese = closed(FarmBook())
    days = [chinese, closed(FarmBook(), 1)]
    with language("zh"):
        assert [row[:2] for row in cells(statements.by_truck(days))[:-1]] == [
            ("分级车 1", 2),
            ("预冷车 1", 2),
        ]


def test_the_workbooks_hold_the_totals_and_a_name_stays_text(days):
    ledger = openpyxl.load_workbook(io.BytesIO(ledger_workbook(days)))
    assert ledger.sheetnames == ["By day", "By farmer", "By village", "By truck", "All visits"]
    assert [cell.data_type for sheet in ledger for row in sheet for cell in row if cell.value == "=王建"] == [
        "s",
        "s",
    ]
    sheet = openpyxl.load_workbook(io.BytesIO(statement_workbook(statements.accounts(days)[1], days))).active
    assert "张建军 · 东沟村" in sheet["A1"].value and list(sheet.values)[-1][5] == 1488.48


def test_a_day_is_closed_once_and_reopened_only_as_it_was_seen(days):
    ledger = LedgerStore(Store())
    with pytest.raises(InputError, match="already closed"):
        ledger.close(days[0])
    ledger.reopen(days[0])
    ledger.close(days[0])
    with pytest.raises(ChangedElsewhere):
        ledger.reopen(days[0])
    assert ledger.days()[0].visits == days[0].visits


def test_a_visit_with_no_weight_or_that_ends_before_it_starts_is_named():
    with pytest.raises(InputError) as refusal:
        closed(FarmBook(), done=[DoneVisit("3", "grading", 0), DoneVisit("1", "precooling", 9, 600, 590)])
    assert [str(fault).split(":")[0] for fault in refusal.value.faults] == [
        "=王建 · Grading",
        "张建军 · Pre-cooling",
    ]


def test_a_precooler_cannot_have_graded():
    with pytest.raises(InputError, match="precooler 1 does not give this service"):
        closed(FarmBook(), done=[DoneVisit("1", "grading", 9, truck=LedgerTruck("precooler 1"))])


def simulated(count):
    """Graders do 24 kg a minute, within a tenth; drives vary by a quarter; picking is 12 minutes late."""
    rng, days = random.Random(1), []
    for number in range(count):
        start = 480 + rng.expovariate(1 / 12)
        end = start + 1500 / 24 * rng.gauss(1, 0.1)
        arrives = end + 30 * rng.gauss(1, 0.25)
        done = (
            DoneVisit("1", "grading", 1500, start, end),
            DoneVisit("2", "grading", 500, arrives, arrives + 500 / 24 * rng.gauss(1, 0.1)),
        )
        day = closed(FarmBook(), number, done)
        days.append(replace(day, visits=(day.visits[0], day.visits[1]._replace(drive_min=30))))
    return days


def test_rates_and_spreads_are_recovered_once_there_are_enough_times():
    assert measure(simulated(9), Settings()).rates["grader"] == (None, 18)
    slip = closed(FarmBook(), 400, [DoneVisit("2", "grading", 500, 60, 800)])
    found = measure([*simulated(300), slip], Settings())
    assert found.rates == {"grader": (pytest.approx(24, rel=0.02), 600), "precooler": (None, 0)}
    spreads = {name: figure.value for name, figure in found.spreads.items()}
    assert spreads == pytest.approx({"service": 0.1, "driving": 0.25, "picking_min": 12}, rel=0.15)
    rates = [vehicle.rate_kg_per_min for vehicle in with_rates(Settings(), found).vehicles]
    assert rates == [found.rates["grader"].value, 15]
