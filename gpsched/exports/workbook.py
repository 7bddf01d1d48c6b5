"""The plan as a workbook: results, a sheet for each driver, and the inputs that were used."""

import json
from collections.abc import Collection
from typing import Any

from gpsched import figures
from gpsched.exports.driver_sheets import add_driver_sheet
from gpsched.exports.farm_sheet import add_farm_sheet
from gpsched.exports.messages import message_table, village_message_table
from gpsched.exports.plan_json import plan_document
from gpsched.exports.settings_sheet import settings_table
from gpsched.exports.xlsx_writer import ALERT_STYLE, Book
from gpsched.figures import Column, Row, Table
from gpsched.i18n import _, join_sentences
from gpsched.model import Plan, Problem, VehicleId, VisitId
from gpsched.readers.plan_sheet import PLAN_SHEET

# Of the plan's JSON, well within what a cell holds.
_PIECE_LENGTH = 30_000


def plan_workbook(
    problem: Problem,
    plan: Plan,
    broken: Collection[VehicleId] = (),
    other_truck: Collection[VisitId] = (),
    **parts: Any,
) -> bytes:
    """It reads back as the farm table, the settings and the plan. `parts` are added to the plan's JSON."""
    book = Book(figures.date_line(problem))
    _add_summary(book, problem, plan)
    for table in (
        *([figures.broken_rule_table(plan)] if plan.violations else []),
        figures.vehicle_table(problem, plan, broken),
        figures.stop_table(problem, plan),
        figures.farm_table(plan),
        *([figures.fallback_table(problem, plan)] if plan.fallback else []),
        figures.unserved_table(problem, plan),
        message_table(problem, plan, other_truck),
        village_message_table(problem, plan, other_truck),
    ):
        _add_table(book, table, bool(plan.violations))
    for trip in plan.trips:
        add_driver_sheet(book, problem, plan, trip, broken)
    add_farm_sheet(book, problem.table, problem.settings.travel.datum)
    _add_table(book, settings_table(problem.settings), breaks_a_rule=False)
    _add_plan(book, plan_document(problem, plan) | parts)
    return book.finish()


def _add_plan(book: Book, document: dict[str, Any]) -> None:
    """The other sheets round their times, and are in the reader's language."""
    # With no spaces, a piece loses nothing when its cell is trimmed.
    text = json.dumps(document, separators=(",", ":"), allow_nan=False).replace(" ", r"\u0020")
    sheet = book.sheet(PLAN_SHEET)
    sheet.worksheet.hide()
    for row, start in enumerate(range(0, len(text), _PIECE_LENGTH)):
        sheet.cell(row, 0, text[start : start + _PIECE_LENGTH])


def _add_table(book: Book, table: Table, breaks_a_rule: bool) -> None:
    sheet = book.sheet(table.title)
    sheet.fit(table, widest=110 if len(table.columns) == 2 else 44)
    sheet.table(table)
    sheet.worksheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
    if breaks_a_rule:
        sheet.worksheet.set_tab_color(figures.ALERT)
        sheet.worksheet.set_header(f"&C&B{_('This plan breaks a rule.')}")


def _add_summary(book: Book, problem: Problem, plan: Plan) -> None:
    headlines = figures.headlines_in_use(problem, plan)
    costs, baseline = figures.cost_table(plan), figures.baseline_table(problem, plan)
    columns = Column(_("Figure")), Column(_("Value"), "money")
    sheet = book.sheet(_("Summary"))
    sheet.worksheet.hide_gridlines(2)
    sheet.worksheet.set_portrait()
    sheet.fit(Table("", columns, tuple(Row((h.label, h.value)) for h in headlines)), costs, baseline)
    sheet.line(figures.dated(_("Harvest day plan"), problem), bold=True, font_size=16)
    if plan.violations:
        sheet.line(_("This plan breaks a rule."), bold=True, **ALERT_STYLE)
    sheet.line(figures.distance_note(problem), font_color=figures.MUTED)
    if search := plan.search:
        seed = _("{place}: {text}").format(place=_("Random seed"), text=search.seed)
        sheet.line(join_sentences([*figures.search_notes(plan), seed]), font_color=figures.MUTED)
    sheet.table(Table("", columns, ()), frozen=False)
    for headline in headlines:
        sheet.row(Row((headline.label, headline.value), alert=headline.alert), ("text", headline.kind))
    for table in (costs, baseline):
        sheet.next_row += 1
        sheet.line(table.title, bold=True, font_size=12)
        sheet.table(table, frozen=False)
