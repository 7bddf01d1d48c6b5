"""What a sheet shows beyond its values: errors, formulas, number formats, merges and what is hidden."""

from dataclasses import dataclass, field

from gpsched.readers.cells.sheets import Cell, Sheet, Span

# A row that counts from 1, and a column that counts from 0.
Address = tuple[int, int]


@dataclass
class Marks:
    height: int = 0
    width: int = 0
    # The cells that are not what their value says: errors, and numbers shown as 007 or 2000斤.
    cells: dict[Address, Cell] = field(default_factory=dict)
    # Formulas whose result is 0 or empty, as programs write it that cannot calculate.
    blank_formulas: dict[Address, str] = field(default_factory=dict)
    # The columns in which a formula has any other result.
    calculated_columns: set[int] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[Span] = field(default_factory=list)

    def apply(self, sheet: Sheet) -> None:
        sheet.merged, sheet.hidden_rows = self.merged, self.hidden_rows
        sheet.hidden_columns = self.hidden_columns
        for (row, column), cell in self.cells.items():
            sheet.put(row, column, cell)
        for (row, column), formula in self.blank_formulas.items():
            if column in self.calculated_columns:
                sheet.unsure.add((row, column))
            else:
                sheet.put(row, column, f"={formula or '…'}")
        sheet.rows = dict(sorted(sheet.rows.items()))


def trust_if_calculated(marks: list[Marks], known_to_be: bool = False) -> None:
    """One true result shows that the workbook was calculated, and so that its zeros are true as well."""
    if known_to_be or any(sheet.calculated_columns for sheet in marks):
        for sheet in marks:
            sheet.blank_formulas.clear()
