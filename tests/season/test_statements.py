"""What a farmer reads on a statement, and a manager on the charts."""

from decimal import ROUND_HALF_UP, Decimal

import pytest

from gpsched.figures import shown
from gpsched.model.book import FarmBook
from gpsched.season import DoneVisit, Fees, statements
from gpsched.season.charts import season_charts
from gpsched.weights import weight_unit
from tests.season.days import closed

MS_PER_DAY = 86_400_000


@pytest.mark.parametrize("unit", ["kg", "jin"])
@pytest.mark.parametrize(("kg", "price"), [(666.5, 0.3), (2000 / 3, 2.5), (1500, 0.125), (9000, 0.3333)])
def test_a_line_of_a_statement_multiplies_out_as_it_is_shown(unit, kg, price):
    days = [closed(FarmBook(), done=[DoneVisit("1", "grading", kg)], fees=Fees(price))]
    with weight_unit(unit):
        table = statements.statement(statements.accounts(days)[0], days)
    weight, price, fee = (
        Decimal(shown(table.rows[0].cells[n], table.columns[n].kind).replace(",", "")) for n in (3, 4, 5)
    )
    assert (weight * price).quantize(Decimal("0.01"), ROUND_HALF_UP) == fee


@pytest.mark.parametrize("days_later", [[0], [0, 6]])
def test_a_days_bars_stand_on_their_own_date(days_later):
    for chart in season_charts([closed(FarmBook(), later) for later in days_later]):
        assert chart.layout.xaxis.range[0] == "2026-07-12T12:00:00"
        for bar in chart.select_traces({"type": "bar"}):
            assert -MS_PER_DAY / 2 < bar.offset < bar.offset + bar.width < MS_PER_DAY / 2
