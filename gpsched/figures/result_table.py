"""A result table, apart from where it is shown: a page, the workbook or the report."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from gpsched.i18n import _
from gpsched.model import clock

if TYPE_CHECKING:
    from pandas import DataFrame

# A time is minutes from midnight, a share runs from 0 to 1, and a rate is money for each kg or jin.
Kind = Literal["text", "time", "whole", "km", "tonnes", "money", "rate", "fine_rate", "share"]
DECIMALS: dict[Kind, int] = {"whole": 0, "km": 1, "tonnes": 2, "money": 2, "rate": 3, "fine_rate": 5}


def shown(value: Any, kind: Kind) -> str:
    if value is None:
        return ""
    if kind == "text" or isinstance(value, str):
        return str(value)
    if kind == "time":
        return clock(value)
    if kind == "share":
        return f"{value:.1%}"
    return f"{value:z,.{DECIMALS[kind]}f}"


class Column(NamedTuple):
    header: str
    kind: Kind = "text"


class Row(NamedTuple):
    """None is an empty cell. `colour` is that of the row's vehicle; an `alert` row needs a look."""

    cells: tuple[Any, ...]
    colour: str = ""
    alert: bool = False


@dataclass(frozen=True)
class Table:
    title: str
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]

    def without_empty(self, *headers: str) -> "Table":
        """The table less those of the named columns that no row fills."""
        kept = [
            position
            for position, column in enumerate(self.columns)
            if column.header not in headers or any(row.cells[position] for row in self.rows)
        ]
        rows = (row._replace(cells=tuple(row.cells[n] for n in kept)) for row in self.rows)
        return Table(self.title, tuple(self.columns[n] for n in kept), tuple(rows))

    def frame(self) -> "DataFrame":
        """For a page: times as HH:MM, shares as percentages, and rounded numbers that still sort."""
        from pandas import DataFrame, Series

        series = {}
        for position, (header, kind) in enumerate(self.columns):
            values = [row.cells[position] for row in self.rows]
            if kind in ("text", "time"):
                series[header] = Series([shown(value, kind) for value in values], dtype=str)
            elif kind == "share":
                series[_("{label} ({unit})").format(label=header, unit="%")] = (
                    Series(values, dtype=float) * 100
                ).round(1)
            else:
                numbers = Series(values, dtype=float).round(DECIMALS[kind])
                series[header] = numbers.astype("Int64") if kind == "whole" else numbers
        return DataFrame(series)
